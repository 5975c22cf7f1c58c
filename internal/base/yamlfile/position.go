package yamlfile

import (
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// positionKeys are the keys whose value is a place on the line, and not a length.
var positionKeys = []string{"at_m", "from_m", "to_m"}

// convertedColumn marks a position that has been converted, since an alias or a line
// written inside a scenario leads to the same value twice. No parsed value has it.
const convertedColumn = -1

// ConvertPositions replaces every position in or under n, before n is decoded. It
// serves a file whose positions are not plain metres. convert gets the number as
// written and what follows a "/" after it, and returns metres.
func (n Node) ConvertPositions(convert func(written float64, suffix string) (float64, error)) error {
	return replacePositions(n.node, func(key string, value *yaml.Node) (string, error) {
		figure := *value
		var suffix string
		figure.Value, suffix, _ = strings.Cut(value.Value, "/")
		written, err := Node{&figure, key}.Number(key, -maxPositionM, maxPositionM)
		if err != nil {
			return "", err
		}
		m, err := convert(written, strings.TrimSpace(suffix))
		if err != nil {
			return "", errorAt(value, "%s: %w", key, err)
		}
		return plainNumber(m), nil
	})
}

const maxPositionM = 10_000_000

// Converted is written as its Value, with each position as Write spells it. It is
// the reverse of [Node.ConvertPositions].
type Converted struct {
	Value any
	Write func(m float64) string
}

func (c Converted) rewrite(n *yaml.Node) error {
	return replacePositions(n, func(key string, value *yaml.Node) (string, error) {
		m, err := number(value, key)
		return c.Write(m), err
	})
}

func replacePositions(n *yaml.Node, replace func(key string, value *yaml.Node) (string, error)) error {
	for i, value := range n.Content {
		if value.Kind != yaml.ScalarNode {
			if err := replacePositions(value, replace); err != nil {
				return err
			}
			continue
		}
		if n.Kind != yaml.MappingNode || i%2 == 0 || isNull(value) || value.Column == convertedColumn {
			continue
		}
		if key := fold(n.Content[i-1].Value); slices.Contains(positionKeys, key) {
			written, err := replace(key, value)
			if err != nil {
				return err
			}
			n.Content[i] = &yaml.Node{Kind: yaml.ScalarNode, Value: written, Line: value.Line, Column: convertedColumn}
		}
	}
	return nil
}
