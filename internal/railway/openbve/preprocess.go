package openbve

import (
	"fmt"
	"path/filepath"
	"strings"
	"unicode/utf8"
)

// preprocessor carries out the directives that begin with $.
type preprocessor struct {
	// dir is the route's folder. Included files are found from there, however deep they are nested.
	dir      string
	notes    *notes
	subs     map[int]value
	branches []branch
	out      []expression

	bytes, includes int
}

// value is the text of a $Sub, and whether $Rnd had a part in it.
type value struct {
	text   string
	random bool
}

// branch is an open $If.
type branch struct {
	// taking says that this part is read, and taken that it or an earlier one was.
	taking, taken, random bool
}

func preprocess(path string, notes *notes) ([]expression, error) {
	p := &preprocessor{dir: filepath.Dir(path), notes: notes, subs: map[int]value{}}
	err := p.run(path, expression{}, 0)
	return p.out, err
}

func (p *preprocessor) run(path string, includer expression, depth int) error {
	list, err := p.readFile(path)
	if err != nil {
		return err
	}
	for _, e := range list {
		e.offsetM, e.random = includer.offsetM, includer.random
		if err := p.take(e, depth); err != nil {
			return err
		}
	}
	return nil
}

func (p *preprocessor) take(e expression, depth int) error {
	name, _, _ := strings.Cut(strings.ToLower(e.text[:min(len(e.text), len("$include  ("))]), "(")
	name = strings.TrimSpace(name)
	switch name {
	case "$if", "$elseif", "$else", "$endif":
		return p.branch(name, e)
	}
	if n := len(p.branches); n > 0 {
		if !p.branches[n-1].taking {
			return nil
		}
		e.random = e.random || p.branches[n-1].random
	}
	if name == "$include" {
		return p.include(e, depth)
	}
	if err := p.expand(&e); err != nil {
		return err
	}
	if e.text = strings.TrimSpace(e.text); e.text != "" && e.text[0] != ';' {
		p.out = append(p.out, e)
	}
	return nil
}

func (p *preprocessor) branch(name string, e expression) error {
	if name == "$if" {
		// Inside a part that is skipped, no part of this one is taken.
		outer := branch{taking: true}
		if n := len(p.branches); n > 0 {
			outer = p.branches[n-1]
		}
		p.branches = append(p.branches, branch{taken: !outer.taking, random: outer.random})
	}
	if len(p.branches) == 0 {
		p.notes.at(&e, "a $Else or $EndIf with no $If is ignored")
		return nil
	}
	b := &p.branches[len(p.branches)-1]
	switch {
	case name == "$endif":
		p.branches = p.branches[:len(p.branches)-1]
	case b.taken:
		b.taking = false
	case name == "$else":
		b.taking, b.taken = true, true
	default:
		condition, err := p.argument(&e)
		if err != nil {
			return err
		}
		v, ok := strictNumber(condition)
		if !ok {
			return e.errorf("the condition %.40q is not a number", condition)
		}
		b.taking, b.taken, b.random = v != 0, v != 0, b.random || e.random
	}
	return nil
}

// argument returns what stands in a directive's brackets, with the directives in it carried out.
func (p *preprocessor) argument(e *expression) (string, error) {
	_, inner, _ := strings.Cut(e.text, "(")
	if end := closing(inner); end >= 0 {
		inner = inner[:end]
	}
	e.text = inner
	err := p.expand(e)
	return strings.TrimSpace(e.text), err
}

// closing returns the index of the bracket that closes one opened just before s, or -1.
func closing(s string) int {
	depth := 1
	for i, c := range []byte(s) {
		switch c {
		case '(':
			depth++
		case ')':
			if depth--; depth == 0 {
				return i
			}
		}
	}
	return -1
}

// include reads "$Include(file:offset; weight; file; weight…)". Of several files the game draws one.
func (p *preprocessor) include(e expression, depth int) error {
	argument, err := p.argument(&e)
	if err != nil {
		return err
	}
	if p.includes++; p.includes > maxIncludes || depth >= maxIncludeDepth {
		return e.errorf("the limit is %d includes, nested %d deep; does a file include itself?", maxIncludes, maxIncludeDepth)
	}
	choices := strings.Split(argument, ";")
	e.random = e.random || len(choices) > 2
	name, offset, hasOffset := strings.Cut(choices[0], ":")
	if offsetM, ok := strictNumber(offset); ok {
		e.offsetM += offsetM
	} else if hasOffset {
		return e.errorf("the offset %.40q is not a number", offset)
	}
	path, err := findFile(p.dir, name)
	if err != nil {
		return e.errorf("$Include: %v", err)
	}
	return p.run(path, e, depth+1)
}

// expand replaces $Chr, $Rnd and $Sub, from the right, so that inner ones come first.
func (p *preprocessor) expand(e *expression) error {
	for at := strings.LastIndexByte(e.text, '$'); at >= 0; at = strings.LastIndexByte(e.text[:at], '$') {
		if len(e.text) > maxExpression {
			return e.errorf("the expression is longer than the limit of %d KB", maxExpression>>10)
		}
		name, rest, _ := strings.Cut(e.text[at+1:], "(")
		end := closing(rest)
		if end < 0 || strings.ContainsAny(name, `/\`) {
			continue // It is part of a file's name.
		}
		replaced, err := p.directive(e, strings.ToLower(strings.TrimSpace(name)), rest[:end], rest[end+1:])
		if err != nil {
			return err
		}
		if p.bytes += len(replaced); p.bytes > maxBytes {
			return e.errorf("the route grows larger than the limit of %d MB", maxBytes>>20)
		}
		e.text = e.text[:at] + replaced
	}
	return nil
}

// directive returns what replaces a directive and the text after it.
func (p *preprocessor) directive(e *expression, name, argument, after string) (string, error) {
	first, _, _ := strings.Cut(argument, ";")
	number, ok := looseNumber(first)
	switch name {
	case "chr", "chruni", "chrascii", "rnd", "sub":
		if !ok || number < -1e9 || number > 1e9 {
			return "", e.errorf("$%s needs a whole number, not %.40q", name, argument)
		}
	default:
		p.notes.at(e, fmt.Sprintf("the directive $%.20s is not supported", name))
		return after, nil
	}
	n := int(number)
	switch assigned, assigns := strings.CutPrefix(strings.TrimSpace(after), "="); {
	case name == "rnd":
		e.random = true
		return fmt.Sprint(n) + after, nil
	case name != "sub":
		return string(rune(min(max(n, 0), utf8.MaxRune))) + after, nil
	case assigns:
		end := closing(assigned)
		if end < 0 {
			end = len(assigned)
		}
		p.subs[n] = value{strings.TrimSpace(assigned[:end]), e.random}
		return assigned[end:], nil
	default:
		v, known := p.subs[n]
		if !known {
			p.notes.at(e, "a $Sub is used before it has a value, and counts as empty")
		}
		e.random = e.random || v.random
		return v.text + after, nil
	}
}
