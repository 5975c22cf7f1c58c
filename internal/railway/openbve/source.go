package openbve

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/japanese"

	"github.com/vialibera/vialibera/internal/base/text"
)

// The limits on a route, with all that it includes.
const (
	maxBytes        = 64 << 20
	maxIncludes     = 20_000
	maxIncludeDepth = 16
	maxExpression   = 64 << 10
)

// expression is one command or track position, and where it stands.
type expression struct {
	text string
	file string
	line int
	// offsetM is added to the track positions of an included file.
	offsetM float64
	// random says that it is, or was chosen by, a number that the game draws at each start.
	random bool
}

func (e *expression) errorf(format string, args ...any) error {
	return fmt.Errorf("%s:%d: %s", e.file, e.line, fmt.Sprintf(format, args...))
}

// readFile returns a file's expressions, before any $ directive has been carried out.
func (p *preprocessor) readFile(path string) ([]expression, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, int64(maxBytes-p.bytes+1)))
	if err != nil {
		return nil, err
	}
	if p.bytes += len(data); p.bytes > maxBytes {
		return nil, fmt.Errorf("%s: the route is larger than the limit of %d MB", path, maxBytes>>20)
	}
	return split(path, decode(data)), nil
}

// decode reads Shift JIS, in which Japanese routes are written, besides what package text reads.
func decode(data []byte) string {
	if !utf8.Valid(data) {
		// Accents in Windows-1252 may pass for kanji, but hardly for kana as well.
		isKana := func(r rune) bool { return r >= 'ぁ' && r <= 'ヶ' }
		if s, err := japanese.ShiftJIS.NewDecoder().Bytes(data); err == nil && bytes.ContainsFunc(s, isKana) && !bytes.ContainsRune(s, utf8.RuneError) {
			data = s
		}
	}
	decoded, _ := io.ReadAll(text.NewReader(bytes.NewReader(data))) // Reading memory cannot fail.
	return string(decoded)
}

// split cuts each line at the commas outside brackets. A semicolon makes a comment
// of its own expression only, so a command after the next comma still counts.
func split(file, content string) (list []expression) {
	number := 0
	for row := range strings.Lines(content) {
		number++
		depth, from := 0, 0
		add := func(to int) {
			if s := strings.Trim(row[from:to], " \t\n\x00\x1a\u00a0\u3000"); s != "" && s[0] != ';' {
				list = append(list, expression{text: s, file: file, line: number})
			}
			from = to + 1
		}
		for i, c := range []byte(row) {
			switch {
			case c == '(':
				depth++
			case c == ')' && depth > 0:
				depth--
			case c == ',' && depth == 0:
				add(i)
			}
		}
		add(len(row))
	}
	return list
}

// findFile resolves a path as Windows would: with either slash, in any letter case.
func findFile(dir, relative string) (string, error) {
	path := dir
	for _, part := range strings.FieldsFunc(relative, func(r rune) bool { return r == '/' || r == '\\' }) {
		next := filepath.Join(path, strings.TrimSpace(part))
		if _, err := os.Stat(next); errors.Is(err, fs.ErrNotExist) {
			entries, _ := os.ReadDir(path) // What cannot be listed is reported below as missing.
			for _, entry := range entries {
				if strings.EqualFold(entry.Name(), strings.TrimSpace(part)) {
					next = filepath.Join(path, entry.Name())
				}
			}
		}
		path = next
	}
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return "", fmt.Errorf("there is no file %.200q in %s", relative, dir)
	}
	return path, nil
}

// looseNumber reads a number as the game does in arguments: blanks are ignored, and so is
// whatever follows the number.
func looseNumber(s string) (float64, bool) {
	const longest = 40
	s = strings.Join(strings.Fields(s), "")
	if end := strings.IndexFunc(s, func(r rune) bool { return !strings.ContainsRune("+-.0123456789eE", r) }); end >= 0 {
		s = s[:end]
	}
	for end := min(len(s), longest); end > 0; end-- {
		if v, err := strconv.ParseFloat(s[:end], 64); err == nil {
			return v, true
		}
	}
	return 0, false
}

// strictNumber reads a number and nothing else, as the game does in track positions.
func strictNumber(s string) (float64, bool) {
	s = strings.TrimSpace(s)
	v, err := strconv.ParseFloat(s, 64)
	return v, err == nil && strings.Trim(s, "+-.0123456789eE") == ""
}
