package yamlfile

import (
	"reflect"
	"slices"

	"go.yaml.in/yaml/v3"
)

// kinds are the files that users mix up, each known by keys that it must have.
var kinds = []struct {
	keys []string
	is   string
}{
	{[]string{"speeds"}, `a line file; it goes with --line, or "line:" in a scenario`},
	{[]string{"max_kmh", "length_m"}, `a train file; it goes with --train, or "train:" in a scenario`},
	{[]string{"line"}, `a scenario; run it with "onboard sim"`},
	{[]string{"speed limits"}, `a TTOBench track; make a line file of it with "onboard line import"`},
	{[]string{"type", "features"}, `a GeoJSON map; make a line file of it with "onboard line import"`},
	{[]string{"paths", "schema"}, `a railtoolkit running path; make a line file of it with "onboard line import"`},
}

// otherKind explains a file that did not decode as t because it is another kind
// of file. It returns nil for one that has all that t requires, where a stray key
// is the likelier fault.
func otherKind(root *yaml.Node, t reflect.Type) error {
	lacks := func(key string) bool { return child(root, key) == nil }
	fields := fieldsOf(t)
	if slices.ContainsFunc(fields, func(f field) bool { return f.required }) &&
		!slices.ContainsFunc(fields, func(f field) bool { return f.required && lacks(f.key) }) {
		return nil
	}
	for _, kind := range kinds {
		own := slices.ContainsFunc(fields, func(f field) bool { return f.key == kind.keys[0] })
		if !own && !slices.ContainsFunc(kind.keys, lacks) {
			return errorAt(root, "this looks like %s", kind.is)
		}
	}
	return nil
}
