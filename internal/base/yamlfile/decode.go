package yamlfile

import (
	"cmp"
	"encoding"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/vialibera/vialibera/codes"
)

func decode(n *yaml.Node, v reflect.Value, f field) error {
	if isNull(n) {
		return errorAt(n, "%s has no value", f.name())
	}
	if v.Kind() == reflect.Pointer {
		if v.IsNil() {
			v.Set(reflect.New(v.Type().Elem()))
		}
		return decode(n, v.Elem(), f)
	}
	err := decodeValue(n, v, f)
	if validator, ok := v.Addr().Interface().(Validator); ok && err == nil {
		err = validator.Validate()
	}
	if err != nil {
		return locate(n, err)
	}
	return nil
}

func (f field) name() string { return cmp.Or(f.key, "the file") }

func decodeValue(n *yaml.Node, v reflect.Value, f field) error {
	switch target := v.Addr().Interface().(type) {
	case Unmarshaler:
		return target.UnmarshalFile(Node{n, f.key})
	case *codes.Aspect:
		return decodeNamed(n, f, target, "aspect", codes.Aspects())
	case *codes.Code:
		return decodeNamed(n, f, target, "code", codes.Codes())
	case encoding.TextUnmarshaler:
		if err := wantScalar(n, f, "a word"); err != nil {
			return err
		}
		return target.UnmarshalText([]byte(n.Value))
	}
	switch v.Kind() {
	case reflect.Struct:
		return decodeStruct(n, v, f)
	case reflect.Slice:
		return decodeList(n, v, f)
	case reflect.Map:
		return decodeMap(n, v, f)
	default:
		return decodeScalar(n, v, f)
	}
}

func decodeNamed[T fmt.Stringer](n *yaml.Node, f field, target encoding.TextUnmarshaler, what string, all []T) error {
	if err := wantScalar(n, f, "a word"); err != nil {
		return err
	}
	if target.UnmarshalText([]byte(n.Value)) == nil {
		return nil
	}
	names := make([]string, len(all))
	for i, value := range all {
		names[i] = value.String()
	}
	return Unknown(what, n.Value, names)
}

func decodeStruct(n *yaml.Node, v reflect.Value, f field) error {
	fields := fieldsOf(v.Type())
	if n.Kind != yaml.MappingNode {
		return fmt.Errorf(`%s needs keys and values, such as "%s: …", but has %s`, f.name(), fields[0].key, describe(n))
	}
	for i := 0; i < len(n.Content); i += 2 {
		key, value := n.Content[i], n.Content[i+1]
		folded := fold(key.Value)
		at := slices.IndexFunc(fields, func(f field) bool { return f.folded == folded })
		var err error
		switch {
		case at >= 0:
			err = decodeField(value, v.FieldByIndex(fields[at].index), fields[at])
		case folded == formatKey:
			// A line or a train pasted into a scenario brings its own.
			err = checkFormat(n)
		default:
			err = locate(key, unknownKey(key.Value, fields))
		}
		if err != nil {
			return err
		}
	}
	for _, inner := range fields {
		if inner.required && child(n, inner.key) == nil {
			return fmt.Errorf("%s is missing", inner.key)
		}
	}
	return nil
}

func decodeField(n *yaml.Node, v reflect.Value, f field) error {
	// A heading with every entry commented out is an empty list, and a name may be
	// blank. A key with its number or word forgotten is a fault.
	_, custom := v.Addr().Interface().(Unmarshaler)
	container := v.Kind() == reflect.Slice || v.Kind() == reflect.Map || v.Kind() == reflect.Struct
	blank := v.Kind() == reflect.String && f.key == "name"
	if isNull(n) && (container || blank) && !custom && !f.required {
		return nil
	}
	return decode(n, v, f)
}

func unknownKey(key string, fields []field) error {
	keys := make([]string, len(fields))
	for i, f := range fields {
		keys[i] = f.key
		if strings.HasPrefix(fold(key), f.folded+":") {
			return fmt.Errorf("%s needs a space after the colon", quote(key))
		}
	}
	return Unknown("key", key, keys)
}

func decodeList(n *yaml.Node, v reflect.Value, f field) error {
	if n.Kind != yaml.SequenceNode {
		// One entry needs no brackets.
		n = &yaml.Node{Content: []*yaml.Node{n}}
	}
	if f.sortKey != "" {
		sortItems(n.Content, v.Type().Elem(), f)
	}
	v.SetZero()
	v.Grow(len(n.Content))
	v.SetLen(len(n.Content))
	for i, item := range n.Content {
		if err := decode(item, v.Index(i), f); err != nil {
			return err
		}
	}
	return nil
}

// sortItems sorts the tree itself, so that an index into the decoded list
// still leads to the right line. A key that is no number is reported later.
func sortItems(items []*yaml.Node, itemType reflect.Type, list field) {
	var tie field
	for _, f := range fieldsOf(itemType) {
		if f.key == list.tieKey {
			tie = f
		}
	}
	type rank struct {
		place float64
		tie   int
	}
	ranks := make(map[*yaml.Node]rank, len(items))
	for _, item := range items {
		var r rank
		if value := child(item, list.sortKey); value != nil {
			r.place, _ = number(value, list.sortKey)
		}
		if value := child(item, list.tieKey); value != nil {
			r.tie = tie.wordAt(value.Value)
		}
		ranks[item] = r
	}
	slices.SortStableFunc(items, func(a, b *yaml.Node) int {
		return cmp.Or(cmp.Compare(ranks[a].place, ranks[b].place), cmp.Compare(ranks[a].tie, ranks[b].tie))
	})
}

func decodeMap(n *yaml.Node, v reflect.Value, f field) error {
	if n.Kind != yaml.MappingNode {
		return fmt.Errorf("%s needs keys and values, but has %s", f.name(), describe(n))
	}
	v.Set(reflect.MakeMap(v.Type()))
	for i := 0; i < len(n.Content); i += 2 {
		key, value := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
		if err := decode(n.Content[i], key, field{key: f.key}); err != nil {
			return err
		}
		if err := decode(n.Content[i+1], value, f); err != nil {
			return err
		}
		v.SetMapIndex(key, value)
	}
	return nil
}

func describe(n *yaml.Node) string {
	switch n.Kind {
	case yaml.SequenceNode:
		return "a list"
	case yaml.MappingNode:
		return "keys and values"
	default:
		return quote(n.Value)
	}
}
