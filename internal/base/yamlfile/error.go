package yamlfile

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/vialibera/vialibera/internal/base/text"
)

// Error is a fault in a file. Line is 0 if it concerns the whole file.
type Error struct {
	File string
	Line int
	Err  error
}

func (e *Error) Error() string {
	place := e.File
	if e.Line > 0 {
		place += ":" + strconv.Itoa(e.Line)
	}
	return text.Printable(place + ": " + e.Err.Error())
}

func (e *Error) Unwrap() error { return e.Err }

// Path leads to a value: a string for each key, an int for each list index.
type Path []any

// String returns the path as "signals[2].at_m".
func (p Path) String() string {
	var b strings.Builder
	for _, step := range p {
		if index, ok := step.(int); ok {
			fmt.Fprintf(&b, "[%d]", index)
		} else {
			fmt.Fprintf(&b, ".%s", step)
		}
	}
	return strings.TrimPrefix(b.String(), ".")
}

type pathError struct {
	path Path
	err  error
}

func (e *pathError) Error() string { return e.path.String() + ": " + e.err.Error() }
func (e *pathError) Unwrap() error { return e.err }

// At ties err to the value at path, so that it gets that value's line. The path
// starts at the value being validated. At returns nil for nil.
func At(err error, path ...any) error {
	if err == nil {
		return nil
	}
	if inner, ok := errors.AsType[*pathError](err); ok {
		return &pathError{append(append(Path{}, path...), inner.path...), inner.err}
	}
	return &pathError{path, err}
}

func errorAt(n *yaml.Node, format string, args ...any) error {
	return &Error{Line: n.Line, Err: fmt.Errorf(format, args...)}
}

// locate gives err the line of n, or of what its path leads to from n.
func locate(n *yaml.Node, err error) *Error {
	if located, ok := errors.AsType[*Error](err); ok {
		return located
	}
	if tied, ok := errors.AsType[*pathError](err); ok {
		return &Error{Line: lineAt(n, tied.path), Err: tied.err}
	}
	return &Error{Line: lineAt(n, nil), Err: err}
}

func lineAt(n *yaml.Node, path Path) int {
	if n == nil {
		return 0
	}
	for _, step := range path {
		var next *yaml.Node
		switch step := step.(type) {
		case string:
			next = child(n, step)
		case int:
			if n.Kind != yaml.SequenceNode {
				next = n // A list of one, written without brackets.
			} else if step < len(n.Content) {
				next = n.Content[step]
			}
		}
		if next == nil {
			break
		}
		n = next
	}
	return n.Line
}

// quote shows a user's word, cut short if it is not one.
func quote(word string) string { return `"` + text.Shorten(word, 40) + `"` }

// Unknown names a word that is not valid, and suggests the one that it is a likely
// slip for. If it is near none, a guess would mislead, so the valid words are listed.
func Unknown(what, word string, valid []string) error {
	const mostBesideGuess, mostAlone = 6, 30
	message := fmt.Sprintf("unknown %s %s", what, quote(word))
	if nearest := text.Nearest(word, valid); len(valid) > 0 && text.IsSlip(word, nearest) {
		message += fmt.Sprintf("; did you mean %q?", nearest)
		if len(valid) > mostBesideGuess {
			valid = nil
		}
	}
	switch {
	case len(valid) > mostAlone:
		message += fmt.Sprintf(" (valid: %s and %d more)", strings.Join(valid[:mostAlone], ", "), len(valid)-mostAlone)
	case len(valid) > 0:
		message += " (valid: " + strings.Join(valid, ", ") + ")"
	}
	return errors.New(message)
}
