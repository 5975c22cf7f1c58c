package yamlfile

import (
	"bytes"
	"cmp"
	"encoding"
	"fmt"
	"reflect"
	"slices"
	"strconv"

	"go.yaml.in/yaml/v3"
)

// Pair is a key with its value.
type Pair struct{ Key, Value any }

// Pairs is written as keys and values, in its own order.
type Pairs []Pair

// Marshal writes v as a tidy file that Parse reads back the same: short
// entries stand on one line each.
func Marshal(v any) ([]byte, error) {
	root, err := encode(reflect.ValueOf(v), field{})
	if err != nil {
		return nil, err
	}
	root.Style = 0
	var out bytes.Buffer
	encoder := yaml.NewEncoder(&out)
	encoder.SetIndent(2)
	if err := encoder.Encode(root); err != nil {
		return nil, err
	}
	err = encoder.Close()
	return out.Bytes(), err
}

func encode(v reflect.Value, f field) (*yaml.Node, error) {
	if !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil() {
		return plain("null"), nil
	}
	whole := v
	if v.CanAddr() {
		whole = v.Addr()
	}
	switch source := whole.Interface().(type) {
	case Pairs:
		return encodePairs(source)
	case Converted:
		n, err := encode(reflect.ValueOf(source.Value), f)
		if err != nil {
			return nil, err
		}
		return n, source.rewrite(n)
	case Marshaler:
		return encode(reflect.ValueOf(source.MarshalFile()), field{})
	case encoding.TextMarshaler:
		word, err := source.MarshalText()
		return quoted(string(word)), err
	}
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		return encode(v.Elem(), f)
	case reflect.Struct:
		return encodeStruct(v)
	case reflect.Slice:
		return encodeList(v, f)
	case reflect.Map:
		return encodeMap(v)
	default:
		return encodeScalar(v, f)
	}
}

func plain(value string) *yaml.Node { return &yaml.Node{Kind: yaml.ScalarNode, Value: value} }

// quoted gets quotes where it would otherwise read as something else.
func quoted(value string) *yaml.Node {
	n := &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: value}
	if strconv.Quote(value) != `"`+value+`"` {
		n.Style = yaml.DoubleQuotedStyle
	}
	return n
}

func encodeScalar(v reflect.Value, f field) (*yaml.Node, error) {
	switch {
	case v.Kind() == reflect.String:
		return quoted(v.String()), nil
	case v.CanFloat():
		return plain(plainNumber(v.Float())), nil
	case v.Kind() == reflect.Bool:
		return plain(strconv.FormatBool(v.Bool())), nil
	case !v.CanInt() && !v.CanUint():
		return nil, fmt.Errorf("%s: cannot write a %s", f.key, v.Type())
	case len(f.words) == 0:
		return plain(fmt.Sprintf("%d", v.Interface())), nil
	}
	if err := validateParts(v, f); err != nil {
		return nil, err
	}
	return plain(f.words[v.Convert(reflect.TypeFor[int]()).Int()]), nil
}

func encodeStruct(v reflect.Value) (*yaml.Node, error) {
	n := &yaml.Node{Kind: yaml.MappingNode}
	for _, f := range fieldsOf(v.Type()) {
		value := v.FieldByIndex(f.index)
		empty := value.IsZero() || value.Kind() == reflect.Slice && value.Len() == 0
		if empty && (f.omitEmpty || value.Kind() == reflect.Pointer) {
			continue
		}
		inner, err := encode(value, f)
		if err != nil {
			return nil, err
		}
		n.Content = append(n.Content, plain(f.key), inner)
	}
	return styled(n), nil
}

func encodeList(v reflect.Value, f field) (*yaml.Node, error) {
	n := &yaml.Node{Kind: yaml.SequenceNode}
	for i := range v.Len() {
		item, err := encode(v.Index(i), f)
		if err != nil {
			return nil, err
		}
		n.Content = append(n.Content, item)
	}
	return styled(n), nil
}

func encodeMap(v reflect.Value) (*yaml.Node, error) {
	var pairs Pairs
	for key, value := range v.Seq2() {
		pairs = append(pairs, Pair{key.Interface(), value.Interface()})
	}
	slices.SortFunc(pairs, func(a, b Pair) int { return cmp.Compare(fmt.Sprint(a.Key), fmt.Sprint(b.Key)) })
	return encodePairs(pairs)
}

func encodePairs(pairs Pairs) (*yaml.Node, error) {
	var flat []any
	for _, pair := range pairs {
		flat = append(flat, pair.Key, pair.Value)
	}
	n, err := encodeList(reflect.ValueOf(flat), field{})
	if err != nil {
		return nil, err
	}
	n.Kind, n.Style = yaml.MappingNode, 0
	return styled(n), nil
}

// styled puts n on one line if it is short and holds no list of entries.
func styled(n *yaml.Node) *yaml.Node {
	const mostColumns = 110
	for _, inner := range n.Content {
		if inner.Kind != yaml.ScalarNode && (n.Kind == yaml.SequenceNode || inner.Style != yaml.FlowStyle) {
			return n
		}
	}
	if width(n) <= mostColumns {
		n.Style = yaml.FlowStyle
	}
	return n
}

func width(n *yaml.Node) int {
	columns := len(n.Value)
	for _, inner := range n.Content {
		columns += width(inner) + len(", ")
	}
	return columns
}
