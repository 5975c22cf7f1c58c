package yamlfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"go.yaml.in/yaml/v3"
)

var (
	errEmpty   = errors.New("the file is empty")
	errTooMany = fmt.Errorf("the file has more values than the limit of %d, with aliases written out", MaxValues)
	errTooDeep = fmt.Errorf("values are nested deeper than the limit of %d", maxDepth)
)

// parseTree returns the file's one document, with aliases and merges resolved.
func parseTree(data []byte) (*yaml.Node, error) {
	if err := screen(data); err != nil {
		return nil, err
	}
	data = normalize(data)
	var root *yaml.Node
	for decoder := yaml.NewDecoder(bytes.NewReader(data)); ; {
		var doc yaml.Node
		err := decoder.Decode(&doc)
		switch {
		case errors.Is(err, io.EOF) && root == nil:
			return nil, &Error{Err: errEmpty}
		case errors.Is(err, io.EOF):
			budget := MaxValues
			return expand(root, 1, &budget)
		case err != nil:
			return nil, syntaxError(data, err)
		case isNull(doc.Content[0]):
		case root != nil:
			return nil, errorAt(&doc, `a second document begins here; a file holds one, so remove the "---" or split the file`)
		default:
			root = doc.Content[0]
		}
	}
}

var xmlStart = regexp.MustCompile(`^\s*<[?!\pL]`)

// screen refuses what the parser would name without a line, or only after it
// had filled the memory.
func screen(data []byte) error {
	if xmlStart.Match(data) {
		return &Error{Err: errors.New(`this is XML, not YAML; "onboard line import" reads a map, and "onboard replay" a trace`)}
	}
	line, values := 1, 0
	for _, r := range string(data) {
		switch {
		case r == '\n':
			line++
			values++
		case r == ',' || r == ':' || r == '[':
			values++
		case r != '\t' && unicode.IsControl(r), r == 0xFFFE, r == 0xFFFF:
			return &Error{Line: line, Err: fmt.Errorf("control character %U; is this a text file?", r)}
		}
	}
	if values > MaxValues {
		return &Error{Err: errTooMany}
	}
	return nil
}

var (
	parserMessage = regexp.MustCompile(`(?s)^yaml: (?:line (\d+): )?(.*)`)
	tabIndent     = regexp.MustCompile(`(?m)^ *-?\t[ \t]*[^#\s]`)
	unknownAnchor = regexp.MustCompile(`^unknown anchor '(.*)' referenced`)
)

func syntaxError(data []byte, err error) error {
	lineOf := func(offset int) int { return 1 + bytes.Count(data[:max(offset, 0)], []byte("\n")) }
	if tab := tabIndent.FindIndex(data); tab != nil {
		return &Error{Line: lineOf(tab[0]), Err: errors.New("this line is indented with a tab; YAML needs spaces")}
	}
	parts := parserMessage.FindStringSubmatch(err.Error())
	if parts == nil {
		return &Error{Err: err}
	}
	// The parser leaves the number out on the first line.
	line, _ := strconv.Atoi(parts[1])
	line, cause := max(line, 1), parts[2]
	if strings.Contains(cause, "max depth") {
		return &Error{Line: line, Err: errTooDeep}
	}
	if anchor := unknownAnchor.FindStringSubmatch(cause); anchor != nil {
		line = lineOf(bytes.Index(data, []byte("*"+anchor[1])))
	}
	cause = cmp.Or(plainCauses[cause], cause)
	return &Error{Line: line, Err: fmt.Errorf("not valid YAML at or just after this line: %s", cause)}
}

// plainCauses give the usual mistake behind the parser's commonest messages.
var plainCauses = map[string]string{
	"mapping values are not allowed in this context": "a line is indented too far, or text with a colon lacks its quotes",
	"did not find expected ',' or '}'":               `a "{" is not closed, or a comma is missing inside it`,
	"did not find expected ',' or ']'":               `a "[" is not closed, or a comma is missing inside it`,
	"did not find expected '-' indicator":            "the entries of a list are not indented alike",
	"did not find expected key":                      "keys that belong together are not indented alike, or something follows a closing quote or bracket",
	"could not find expected ':'":                    "a key lacks its colon, or the space after it",
	"found unexpected end of stream":                 "a quote is not closed",
}

// expand replaces aliases by what they stand for, and counts every value as
// often as it is used, and a long one as several.
func expand(n *yaml.Node, depth int, budget *int) (*yaml.Node, error) {
	const bytesPerValue = 64
	if *budget -= 1 + len(cmp.Or(n.Alias, n).Value)/bytesPerValue; *budget < 0 {
		return nil, &Error{Line: n.Line, Err: errTooMany}
	}
	if depth > maxDepth {
		return nil, &Error{Line: n.Line, Err: errTooDeep}
	}
	if n.Kind == yaml.AliasNode {
		n = n.Alias
	}
	for i, inner := range n.Content {
		expanded, err := expand(inner, depth+1, budget)
		if err != nil {
			return nil, err
		}
		n.Content[i] = expanded
	}
	if n.Kind != yaml.MappingNode {
		return n, nil
	}
	if err := checkKeys(n); err != nil {
		return nil, err
	}
	return n, merge(n)
}

var endsInDigit = regexp.MustCompile(`^[-+−]?[\d.]*\d$`)

func checkKeys(n *yaml.Node) error {
	seen := make(map[string]int, len(n.Content)/2)
	for i := 0; i < len(n.Content); i += 2 {
		key, value := n.Content[i], n.Content[i+1]
		if key.Kind != yaml.ScalarNode {
			return errorAt(key, "a key must be a word or a number")
		}
		// Inside braces a comma ends a value, so {at_m: 1,5} has a key "5".
		if n.Style&yaml.FlowStyle != 0 && isNull(value) && endsInDigit.MatchString(key.Value) {
			return errorAt(key, "a comma next to %s splits a number in two; write decimals with a point, and no thousands mark", quote(key.Value))
		}
		if first, twice := seen[fold(key.Value)]; twice {
			return errorAt(key, "key %s is given twice; the first is on line %d", quote(key.Value), first)
		}
		seen[fold(key.Value)] = key.Line
	}
	return nil
}

// merge applies a "<<" key: the mappings that it names fill in the keys that n lacks.
func merge(n *yaml.Node) error {
	var own, sources []*yaml.Node
	for i := 0; i < len(n.Content); i += 2 {
		switch key, value := n.Content[i], n.Content[i+1]; {
		case key.Tag != "!!merge":
			own = append(own, key, value)
		case value.Kind == yaml.SequenceNode:
			sources = value.Content
		default:
			sources = []*yaml.Node{value}
		}
	}
	n.Content = own
	if sources == nil {
		return nil
	}
	has := map[string]bool{}
	n.Content = nil
	for _, source := range append([]*yaml.Node{{Kind: yaml.MappingNode, Content: own}}, sources...) {
		if source.Kind != yaml.MappingNode {
			return errorAt(source, `"<<" must name keys and values`)
		}
		for i := 0; i < len(source.Content); i += 2 {
			if key := fold(source.Content[i].Value); !has[key] {
				has[key] = true
				n.Content = append(n.Content, source.Content[i:i+2]...)
			}
		}
	}
	return nil
}

// child returns the value of a key, or nil.
func child(n *yaml.Node, key string) *yaml.Node {
	if n.Kind != yaml.MappingNode {
		return nil
	}
	key = fold(key)
	for i := 0; i < len(n.Content); i += 2 {
		if fold(n.Content[i].Value) == key {
			return n.Content[i+1]
		}
	}
	return nil
}

// fold makes the spellings of a key or word equal: any letter case, and a
// hyphen or a space for an underscore.
func fold(word string) string {
	return strings.Map(func(r rune) rune {
		if r == '-' || r == ' ' {
			return '_'
		}
		return unicode.ToLower(r)
	}, strings.TrimSpace(word))
}

func isNull(n *yaml.Node) bool { return n.Kind == yaml.ScalarNode && n.Tag == "!!null" }
