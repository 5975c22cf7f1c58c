// Package yamlfile reads the YAML files that users write: lines, trains,
// parameters and scenarios. It is tolerant of how a file is saved (encoding,
// line ends, letter case) and strict about what it says, and each error names
// the file and the line.
//
// A file is described by a struct. These field tags count:
//
//	yaml:"key"         the key; ",omitempty" leaves a zero value out when writing,
//	                   and ",inline" takes the keys of an embedded struct
//	required:"true"    the key must be there
//	range:"0 600"      bounds of a number; 1.200 is refused where they allow 1200
//	words:"one two"    the valid words: a string gets the word, an integer its index
//	italian:"uno due"  the same words in Italian, which are read but never written
//	sort:"at_m"        a list is put in order of that key as it is read; with
//	                   "at_m kind", equals go in the order of that second key's words
//
// A number whose key ends in _m may be written as a kilometre post, 12+345.
// A key that is left out leaves its field as it was, so defaults are set
// before reading. Aspects and codes are known by name. A type with several
// forms implements [Unmarshaler] and [Marshaler], and one with rules of its own
// implements [Validator].
package yamlfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"reflect"

	"go.yaml.in/yaml/v3"

	"github.com/vialibera/vialibera/internal/base/text"
)

// Format is the newest value of the optional "format" key that is understood.
const Format = 1

// The limits on a file.
const (
	MaxBytes  = 8 << 20
	maxDepth  = 32
	MaxValues = 1_000_000 // with aliases written out
)

// Document is a file that has been read. It tells where its values stand.
type Document struct {
	name string
	root *yaml.Node
}

// Load reads the file at path into the struct that v points to.
func Load(path string, v any) (*Document, error) {
	data, err := ReadFile(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, data, v)
}

// ReadFile returns a file's bytes, or refuses it if it is over MaxBytes.
func ReadFile(path string) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, fileError(path, err)
	}
	defer func() { _ = f.Close() }() // Nothing was written.
	data, err := io.ReadAll(io.LimitReader(f, MaxBytes+1))
	if err != nil {
		return nil, fileError(path, err)
	}
	if len(data) > MaxBytes {
		return nil, &Error{File: path, Err: errTooLarge}
	}
	return data, nil
}

var errTooLarge = fmt.Errorf("the file is larger than the limit of %d MB", MaxBytes>>20)

func fileError(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return &Error{File: path, Err: err}
}

// Parse reads data into the struct that v points to. The name is for errors.
func Parse(name string, data []byte, v any) (*Document, error) {
	doc, err := Open(name, data)
	if err != nil {
		return nil, err
	}
	if err := doc.Decode(v); err != nil {
		return nil, err
	}
	return doc, nil
}

// Decode reads a file that [Open] has parsed into the struct that v points to.
func (d *Document) Decode(v any) error {
	if err := checkFormat(d.root); err != nil {
		return d.Locate(err)
	}
	target := reflect.ValueOf(v).Elem()
	if err := decode(d.root, target, field{}); err != nil {
		return d.Locate(cmp.Or(otherKind(d.root, target.Type()), err))
	}
	return nil
}

// Open parses data within the limits, and decodes nothing yet.
func Open(name string, data []byte) (*Document, error) {
	doc := &Document{name: name}
	if len(data) > MaxBytes {
		return nil, doc.Locate(errTooLarge)
	}
	clean, err := io.ReadAll(text.NewReader(bytes.NewReader(data)))
	if err == nil {
		doc.root, err = parseTree(clean)
	}
	if err != nil {
		return nil, doc.Locate(err)
	}
	markDecimalPoints(doc.root)
	return doc, nil
}

// Root returns the file's top value.
func (d *Document) Root() Node { return Node{d.root, ""} }

// Line returns the line of the value at path, or else of the nearest one
// around it that the file has.
func (d *Document) Line(path Path) int { return lineAt(d.root, path) }

// Locate gives err this file's name and, if err is from [At], its line. It
// returns nil for nil.
func (d *Document) Locate(err error) error {
	if err == nil {
		return nil
	}
	located := locate(d.root, err)
	if located.File == "" {
		located.File = d.name
	}
	return located
}

// checkFormat runs before decoding, since a newer file is likely to have keys
// that would be called unknown.
func checkFormat(root *yaml.Node) error {
	n := child(root, formatKey)
	if n == nil {
		return nil
	}
	format, err := number(n, formatKey)
	switch {
	case err != nil:
		return err
	case format > Format:
		return errorAt(n, "the file is in format %s, and this version reads up to format %d: use a newer onboard", n.Value, Format)
	case format != Format:
		return errorAt(n, "format is %s; it must be %d", n.Value, Format)
	}
	return nil
}

const formatKey = "format"
