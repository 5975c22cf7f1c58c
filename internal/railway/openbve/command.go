package openbve

import (
	"strings"
	"unicode"
)

// command is an expression in its parts.
type command struct {
	*expression
	// name is in lower case, with its namespace: "track.limit".
	name string
	args []string
	atM  float64
}

// parseCommand reads any of the forms that the game takes:
//
//	.Limit 60;1    .Limit(60; 1)    .Limit (60,1)    Track.Limit 60
//
// with is the namespace of the last "With".
func parseCommand(e *expression, with string) command {
	end := strings.IndexFunc(e.text, func(r rune) bool { return r == '(' || unicode.IsSpace(r) })
	if end < 0 {
		end = len(e.text)
	}
	c := command{expression: e, name: strings.ToLower(strings.TrimRight(e.text[:end], ";"))}
	if strings.HasPrefix(c.name, ".") {
		c.name = with + c.name
	}
	rest := strings.TrimSpace(e.text[end:])
	if inner, bracketed := strings.CutPrefix(rest, "("); bracketed {
		rest = inner
		if end := closing(inner); end >= 0 {
			rest = inner[:end]
		}
	}
	if rest = strings.TrimRight(rest, "; \t"); rest != "" {
		for arg := range strings.SplitSeq(strings.ReplaceAll(rest, ",", ";"), ";") {
			c.args = append(c.args, strings.TrimSpace(arg))
		}
	}
	return c
}

func (c *command) arg(i int) string {
	if i < len(c.args) {
		return c.args[i]
	}
	return ""
}

// number returns an argument, or otherwise if it is left out.
func (c *command) number(i int, otherwise float64) (float64, error) {
	if c.arg(i) == "" {
		return otherwise, nil
	}
	v, ok := looseNumber(c.arg(i))
	if !ok {
		return 0, c.errorf("%s needs a number, not %.40q", c.name, c.arg(i))
	}
	return v, nil
}

// position reads a track position such as "1250" or, with several units of length, "12:50".
// The last part has the last unit.
func position(s string, unitsM []float64) (atM float64, ok bool) {
	parts := strings.Split(s, ":")
	if len(parts) > len(unitsM) {
		return 0, false
	}
	for i, part := range parts {
		v, ok := strictNumber(part)
		if !ok {
			return 0, false
		}
		atM += v * unitsM[len(unitsM)-len(parts)+i]
	}
	return atM, true
}
