package supervisor_test

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/vialibera/vialibera/supervisor"
)

// clause is a verb and its words. Each is taken off as it is read, so that a
// misspelt one is left over and fails the script.
type clause struct {
	p      *player
	words  []string
	quoted string
}

// parseClauses splits a line at its semicolons, and after its motion.
func (p *player) parseClauses(text string) []*clause {
	c := &clause{p: p}
	clauses := []*clause{c}
	for i, part := range strings.Split(text, `"`) {
		if i%2 == 1 {
			c.quoted = part
			continue
		}
		for word := range strings.FieldsSeq(strings.ReplaceAll(part, ";", " ; ")) {
			afterMotion := slices.Contains(motionVerbs, c.verb()) && !strings.ContainsAny(word[:1], "-0123456789")
			if word == ";" || afterMotion {
				c = &clause{p: p}
				clauses = append(clauses, c)
			}
			if word != ";" {
				c.words = append(c.words, word)
			}
		}
	}
	return slices.DeleteFunc(clauses, func(c *clause) bool { return !c.more() })
}

func (c *clause) more() bool { return len(c.words) > 0 }

func (c *clause) verb() string {
	if !c.more() {
		return ""
	}
	return c.words[0]
}

func (c *clause) word() string {
	if !c.more() {
		c.p.failf("a word is missing")
	}
	word := c.words[0]
	c.words = c.words[1:]
	return word
}

func (c *clause) end() {
	if c.more() {
		c.p.failf("%q is not understood", c.words[0])
	}
}

// flag takes a word from anywhere in the clause.
func (c *clause) flag(word string) bool {
	i := slices.Index(c.words, word)
	if i >= 0 {
		c.words = slices.Delete(c.words, i, i+1)
	}
	return i >= 0
}

// option takes the value of key=value from anywhere in the clause.
func (c *clause) option(key string) (string, bool) {
	for _, word := range c.words {
		if value, ok := strings.CutPrefix(word, key+"="); ok {
			return value, c.flag(word)
		}
	}
	return "", false
}

func (c *clause) number() float64 { return c.parse(c.word()) }

func (c *clause) numberOr(key string, otherwise float64) float64 {
	if text, ok := c.option(key); ok {
		return c.parse(text)
	}
	return otherwise
}

func (c *clause) parse(text string) float64 {
	for _, unit := range []string{"km/h", "m/s²", "m", "s", "‰"} {
		text = strings.TrimSuffix(text, unit)
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		c.p.failf("%q is not a number", text)
	}
	return value
}

// span reads "100..300m". An end that is left out is infinite.
func (c *clause) span(text string) supervisor.Span {
	from, to, ok := strings.Cut(text, "..")
	if !ok {
		c.p.failf("%q is not a stretch, such as 100..300m", text)
	}
	span := supervisor.Span{FromM: math.Inf(-1), ToM: math.Inf(1)}
	if from != "" {
		span.FromM = c.parse(from)
	}
	if to != "" {
		span.ToM = c.parse(to)
	}
	return span
}

// choice returns the index of a word among those allowed.
func (c *clause) choice(word string, allowed ...string) uint8 {
	i := slices.Index(allowed, word)
	if i < 0 {
		c.p.failf("%q is none of %q", word, allowed)
	}
	return uint8(i)
}

// stamp reads "stamp=SOURCE/SESSION/NUMBER".
func (c *clause) stamp() supervisor.Stamp {
	text, ok := c.option("stamp")
	if !ok {
		return supervisor.Stamp{}
	}
	parts := strings.Split(text, "/")
	if len(parts) != 3 {
		c.p.failf("a stamp is SOURCE/SESSION/NUMBER")
	}
	return supervisor.Stamp{Source: parts[0], Session: uint64(c.parse(parts[1])), Seq: uint64(c.parse(parts[2]))}
}

// name reads a signal's name; "-" is none.
func (c *clause) name() string { return strings.TrimPrefix(c.word(), "-") }
