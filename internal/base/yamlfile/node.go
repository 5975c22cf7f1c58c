package yamlfile

import (
	"iter"
	"reflect"

	"go.yaml.in/yaml/v3"
)

// Unmarshaler is a type that reads itself, because it has several forms.
type Unmarshaler interface {
	UnmarshalFile(n Node) error
}

// Marshaler is a type that is written as another value, which may be [Pairs].
type Marshaler interface {
	MarshalFile() any
}

// Validator is a type with rules beyond its tags. Validate is called once the
// value has been read; an error from [At] gets the line that its path leads to.
type Validator interface {
	Validate() error
}

// Node is one value in a file.
type Node struct {
	node *yaml.Node
	key  string
}

// IsMap reports whether the value has keys.
func (n Node) IsMap() bool { return n.node.Kind == yaml.MappingNode }

// IsList reports whether the value is a list.
func (n Node) IsList() bool { return n.node.Kind == yaml.SequenceNode }

// IsScalar reports whether the value is one word, text or number.
func (n Node) IsScalar() bool { return n.node.Kind == yaml.ScalarNode }

// Text returns a scalar as it is written, without quotes.
func (n Node) Text() string { return n.node.Value }

// Get returns the value of a key, if n has keys and that one has a value.
func (n Node) Get(key string) (Node, bool) {
	value := child(n.node, key)
	return Node{value, key}, value != nil && !isNull(value)
}

// Entries yields the keys of a map with their values.
func (n Node) Entries() iter.Seq2[Node, Node] {
	return func(yield func(Node, Node) bool) {
		for i := 0; n.IsMap() && i < len(n.node.Content); i += 2 {
			if !yield(Node{n.node.Content[i], n.key}, Node{n.node.Content[i+1], n.key}) {
				return
			}
		}
	}
}

// Items returns the entries of a list, and none for any other value.
func (n Node) Items() []Node {
	if !n.IsList() {
		return nil
	}
	items := make([]Node, len(n.node.Content))
	for i, item := range n.node.Content {
		items[i] = Node{item, n.key}
	}
	return items
}

// Decode reads the value into what v points to. An Unmarshaler that wants its
// own keys read passes a type without its methods.
func (n Node) Decode(v any) error {
	return decode(n.node, reflect.ValueOf(v).Elem(), field{key: n.key})
}

// Number reads a number as a field with those bounds would, and calls it what.
func (n Node) Number(what string, low, high float64) (value float64, err error) {
	err = decode(n.node, reflect.ValueOf(&value).Elem(), field{key: what, bounded: true, low: low, high: high})
	return value, err
}

// Errorf returns an error with the value's line.
func (n Node) Errorf(format string, args ...any) error { return errorAt(n.node, format, args...) }
