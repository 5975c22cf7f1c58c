package yamlfile

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// field is what a struct field's tags say.
type field struct {
	key, folded         string
	index               []int
	required, omitEmpty bool
	bounded             bool
	low, high           float64
	words, italian      []string
	sortKey, tieKey     string
}

var fieldCache sync.Map // reflect.Type to []field

func fieldsOf(t reflect.Type) []field {
	if cached, ok := fieldCache.Load(t); ok {
		return cached.([]field)
	}
	var fields []field
	for f := range t.Fields() {
		tag, tagged := f.Tag.Lookup("yaml")
		if !tagged {
			// The core's types, which know nothing of YAML, name their keys so.
			tag = f.Tag.Get("json")
		}
		key, options, _ := strings.Cut(tag, ",")
		switch {
		case options == "inline":
			for _, inner := range fieldsOf(f.Type) {
				inner.index = slices.Concat(f.Index, inner.index)
				fields = append(fields, inner)
			}
		case key != "" && key != "-" && f.IsExported():
			fields = append(fields, newField(f, key, options))
		}
	}
	fieldCache.Store(t, fields)
	return fields
}

func newField(f reflect.StructField, key, options string) field {
	result := field{
		key: key, folded: fold(key), index: f.Index,
		required:  f.Tag.Get("required") == "true",
		omitEmpty: strings.Contains(options, "omitempty"),
		words:     strings.Fields(f.Tag.Get("words")),
		italian:   strings.Fields(f.Tag.Get("italian")),
	}
	result.sortKey, result.tieKey, _ = strings.Cut(f.Tag.Get("sort"), " ")
	if bounds, ok := f.Tag.Lookup("range"); ok {
		if _, err := fmt.Sscan(bounds, &result.low, &result.high); err != nil {
			panic(fmt.Sprintf("yamlfile: bad range tag on %s: %v", f.Name, err))
		}
		result.bounded = true
	}
	return result
}

// wordAt returns the index of a word in either language, or -1.
func (f field) wordAt(text string) int {
	folded := fold(text)
	same := func(word string) bool { return fold(word) == folded }
	return max(slices.IndexFunc(f.words, same), slices.IndexFunc(f.italian, same))
}

func (f field) checkRange(value float64) error {
	if f.bounded && !(value >= f.low && value <= f.high) {
		return fmt.Errorf("%s is %s; it must be from %s to %s", f.key, formatNumber(value), formatNumber(f.low), formatNumber(f.high))
	}
	return nil
}

// formatNumber writes the shortest text that reads back the same, without an
// exponent at the sizes that files have.
func formatNumber(value float64) string {
	if plain := strconv.FormatFloat(value, 'f', -1, 64); len(plain) <= 24 {
		return plain
	}
	return strconv.FormatFloat(value, 'g', -1, 64)
}
