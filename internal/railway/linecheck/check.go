// Package linecheck holds a line against the signalling rules, and against what a
// train can brake.
package linecheck

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/vialibera/vialibera/internal/base/yamlfile"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/supervisor"
)

// Finding is one thing to say about a line.
type Finding struct {
	// Fault says that a rule is broken. Anything else is advice.
	Fault bool
	// Rule is empty where the file is at odds only with itself.
	Rule      supervisor.Rule
	PositionM float64
	// Kmh is the speed that the train must keep, where that is the advice.
	Kmh     *float64
	Message string
	// Path leads to the entry in the line file.
	Path yamlfile.Path
}

// The trackside's rules.
const (
	ruleAspectSequence   supervisor.Rule = "aspect-sequence"
	ruleShortSpacing     supervisor.Rule = "short-spacing"
	ruleShortSpacing1957 supervisor.Rule = "short-spacing-1957"
	ruleCodeFromAspect   supervisor.Rule = "code-from-aspect"
)

// Check returns a valid line's faults, and advice that needs no train, in
// order of position.
func Check(l *line.Line) []Finding {
	c := checker{line: l}
	c.checkExtent()
	c.checkNames()
	c.checkRanks()
	for i := range l.Signals {
		c.checkEdition(i)
		if l.Signals[i].Kind == line.Distant {
			c.checkDistant(i)
		} else {
			c.checkMain(i)
		}
	}
	c.checkSpacings()
	c.checkWrittenAspects()
	return Sorted(c.findings)
}

// Sorted puts findings in order of position, and returns them.
func Sorted(findings []Finding) []Finding {
	slices.SortStableFunc(findings, func(a, b Finding) int { return cmp.Compare(a.PositionM, b.PositionM) })
	return findings
}

// Faults returns the findings that are faults.
func Faults(findings []Finding) []Finding {
	return slices.DeleteFunc(slices.Clone(findings), func(f Finding) bool { return !f.Fault })
}

type severity bool

const fault, advice severity = true, false

type checker struct {
	line     *line.Line
	findings []Finding
}

func (c *checker) add(level severity, rule supervisor.Rule, atM float64, path yamlfile.Path, format string, args ...any) *Finding {
	c.findings = append(c.findings, Finding{
		Fault: bool(level), Rule: rule, PositionM: atM, Path: path, Message: fmt.Sprintf(format, args...),
	})
	return &c.findings[len(c.findings)-1]
}

// about adds a finding about a signal, whose name begins the message.
func (c *checker) about(index int, key string, level severity, rule supervisor.Rule, format string, args ...any) {
	s := &c.line.Signals[index]
	c.add(level, rule, s.AtM, yamlfile.Path{"signals", index, key}, "%s %s", name(s), fmt.Sprintf(format, args...))
}

func name(s *line.Signal) string {
	return [...]string{"signal", "distant", "buffer stop", "standing vehicle"}[s.Kind] + " " + s.Name()
}

func (c *checker) checkExtent() {
	l := c.line
	beyond := func(level severity, list string, index int, what string, atM float64) {
		if l.LengthM > 0 && atM > l.LengthM {
			c.add(level, "", atM, yamlfile.Path{list, index}, "%s is beyond the end of the line, at %.10g m", what, l.LengthM)
		}
	}
	for i := range l.Signals {
		beyond(fault, "signals", i, name(&l.Signals[i]), l.Signals[i].AtM)
	}
	for i, s := range l.Stations {
		beyond(fault, "stations", i, "station "+s.Name, s.AtM)
	}
	for i, s := range l.Slowdowns {
		beyond(fault, "slowdowns", i, "a slowdown", s.FromM)
	}
	for i, s := range l.Speeds {
		beyond(advice, "speeds", i, "a speed", s.AtM)
	}
	for i, g := range l.Gradients {
		beyond(advice, "gradients", i, "a gradient", g.AtM)
	}
	for i, z := range l.Coded {
		beyond(advice, "coded", i, "a coded zone", z.FromM)
	}
}

func (c *checker) checkNames() {
	firstM := map[string]float64{}
	for i := range c.line.Signals {
		s := &c.line.Signals[i]
		if atM, twice := firstM[s.Name()]; twice {
			c.about(i, "id", fault, "", "has the same id as the one at %.10g m", atM)
		} else {
			firstM[s.Name()] = s.AtM
		}
	}
}

func (c *checker) checkRanks() {
	for i, s := range c.line.Speeds {
		for rank := supervisor.RankB; rank <= supervisor.RankP; rank++ {
			if kmh, below := s.Kmh.For(rank), s.Kmh.For(rank-1); kmh < below {
				c.add(advice, supervisor.RuleLineSpeed, s.AtM, yamlfile.Path{"speeds", i},
					"rank %v has %v km/h, less than the %v of rank %v", rank, kmh, below, rank-1)
			}
		}
	}
}
