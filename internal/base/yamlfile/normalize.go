package yamlfile

import (
	"bytes"
	"encoding/json"
	"regexp"
)

var (
	// The parser knows only YAML 1.1, and the two differ in nothing that counts here.
	versionDirective = regexp.MustCompile(`(?m)^%YAML 1\.2`)
	// Text copied from a page may bring its code fence, and no-break spaces in its
	// indentation and after its colons.
	codeFence    = regexp.MustCompile("(?m)^```\\w* *$")
	pastedLine   = regexp.MustCompile(`(?m)^[- ]*(\w+:)?\x{A0}`)
	pastedSpaces = regexp.MustCompile(`(?m)^[- \x{A0}]*\x{A0}|[:,]\x{A0}+`)
	// JSON has two escapes that the parser lacks: the slash and surrogate pairs. An
	// escaped backslash is matched so that it is stepped over.
	jsonEscape = regexp.MustCompile(`\\\\|\\/|(\\u[dD][89a-fA-F][[:xdigit:]]{2}){2}`)
)

// normalize rewrites what has one clear meaning, but would stop the parser. Every
// line keeps its number.
func normalize(data []byte) []byte {
	has := func(mark string) bool { return bytes.Contains(data, []byte(mark)) }
	if has("%YAML") {
		data = versionDirective.ReplaceAll(data, []byte("%YAML 1.1"))
	}
	if has("```") {
		data = codeFence.ReplaceAll(data, nil)
	}
	if has("\u00a0") && pastedLine.Match(data) {
		data = pastedSpaces.ReplaceAllFunc(data, func(run []byte) []byte {
			return bytes.ReplaceAll(run, []byte("\u00a0"), []byte(" "))
		})
	}
	if has(`\`) && json.Valid(data) {
		data = jsonEscape.ReplaceAllFunc(data, unescape)
	}
	return data
}

func unescape(escape []byte) []byte {
	var letter string
	if json.Unmarshal([]byte(`"`+string(escape)+`"`), &letter) != nil || letter == `\` {
		return escape
	}
	return []byte(letter)
}
