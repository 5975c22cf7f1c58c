package driver

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/internal/base/yamlfile"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/supervisor"
)

// MistakeKind is one way of driving badly.
type MistakeKind uint8

// The mistakes.
const (
	// Sleeps leaves the handles where they are and presses no key.
	Sleeps MistakeKind = iota
	// IgnoresYellow drives on as if no warning had been given.
	IgnoresYellow
	// ForgetsApproach stops at a red, but keeps no approach or release speed.
	ForgetsApproach
	// BrakesLate is down to each speed ByM too late.
	BrakesLate
	// ReleasesEarly lets go of the brake ByKmh above each speed ahead.
	ReleasesEarly
	// ForgetsTail speeds up as soon as the front has left a limit.
	ForgetsTail
	// Overspeeds runs ByKmh over each limit.
	Overspeeds
	// MissesRIC does not acknowledge codes.
	MissesRIC
	// HoldsKeys wedges RIC, PRE and the vigilance pedal down.
	HoldsKeys
	// RidesWarning brakes only while the warning sounds.
	RidesWarning
	// PassesRed does not stop at a stop signal.
	PassesRed
	mistakeKinds
)

var mistakeNames = [mistakeKinds]string{
	"sleeps", "ignores-yellow", "forgets-approach", "brakes-late", "releases-early", "forgets-tail",
	"overspeeds", "misses-ric", "holds-keys", "rides-warning", "passes-red",
}

// String returns the name that scenario files use.
func (k MistakeKind) String() string { return mistakeNames[k] }

// MistakeNames lists the names that ParseMistake takes.
func MistakeNames() []string { return slices.Clone(mistakeNames[:]) }

// ParseMistake returns the mistake of that name.
func ParseMistake(name string) (MistakeKind, error) {
	for i, known := range mistakeNames {
		if strings.EqualFold(name, known) {
			return MistakeKind(i), nil
		}
	}
	return 0, yamlfile.Unknown("mistake", name, mistakeNames[:])
}

// Mistake is made at one signal, between two places, or else everywhere. After
// an emergency brake the driver makes none until he is past the next main signal.
type Mistake struct {
	Kind   MistakeKind `yaml:"kind" required:"true" words:"sleeps ignores-yellow forgets-approach brakes-late releases-early forgets-tail overspeeds misses-ric holds-keys rides-warning passes-red"`
	Signal string      `yaml:"signal,omitempty"`
	FromM  float64     `yaml:"from_m,omitempty" range:"-10000000 10000000"`
	ToM    float64     `yaml:"to_m,omitempty" range:"-10000000 10000000"`
	// ByM is 300 if 0, and ByKmh 15.
	ByM   float64 `yaml:"by_m,omitempty" range:"1 5000"`
	ByKmh float64 `yaml:"by_kmh,omitempty" range:"0.1 300"`
}

type mistakeKeys Mistake

// UnmarshalFile reads a kind alone, or the keys.
func (m *Mistake) UnmarshalFile(n yamlfile.Node) error {
	if !n.IsScalar() {
		return n.Decode((*mistakeKeys)(m))
	}
	kind, err := ParseMistake(n.Text())
	if err != nil {
		return n.Errorf("%w", err)
	}
	m.Kind = kind
	return nil
}

// Validate refuses keys that would have no effect.
func (m Mistake) Validate() error {
	switch {
	case m.Signal != "" && (m.FromM != 0 || m.ToM != 0):
		return errors.New("a mistake takes either signal, or from_m and to_m")
	case m.ByM != 0 && m.Kind != BrakesLate:
		return errors.New("by_m goes with brakes-late")
	case m.ByKmh != 0 && m.Kind != Overspeeds && m.Kind != ReleasesEarly:
		return errors.New("by_kmh goes with overspeeds and releases-early")
	case m.ToM != 0:
		return line.Span{FromM: m.FromM, ToM: m.ToM}.Validate()
	}
	return nil
}

// placed returns the mistake with its stretch and its amounts filled in.
func (m Mistake) placed(r *route) Mistake {
	m.ByM, m.ByKmh = cmp.Or(m.ByM, 300), cmp.Or(m.ByKmh, 15)
	m.FromM, m.ToM = cmp.Or(m.FromM, math.Inf(-1)), cmp.Or(m.ToM, math.Inf(1))
	i, err := FindSignal(r.line, m.Signal)
	if m.Signal == "" || err != nil {
		return m
	}
	switch m.Kind {
	case ForgetsApproach, BrakesLate, ReleasesEarly, PassesRed:
		// These are made on the way to a main signal.
		main := r.mainFrom(i)
		m.FromM, m.ToM = r.mainM(main-1)-longSightM, r.mainM(main)
	default:
		m.FromM, m.ToM = r.line.Signals[i].AtM-longSightM, r.mainM(r.mainFrom(i+1))
	}
	return m
}

// erring is the mistakes that are being made now, by kind.
type erring [mistakeKinds]*Mistake

// conduct decides which mistakes the driver is making.
type conduct struct {
	mistakes []Mistake
	now      erring
	any      bool
	// carefulToM is how far the last emergency brake keeps him lawful.
	carefulToM float64
}

func (c *conduct) update(frontM float64) {
	if len(c.mistakes) == 0 {
		return
	}
	c.now, c.any = erring{}, false
	for i := range c.mistakes {
		if m := &c.mistakes[i]; frontM > c.carefulToM && frontM >= m.FromM && frontM <= m.ToM {
			c.now[m.Kind], c.any = m, true
		}
	}
}

// chasten makes the driver lawful for long enough to get going again.
func (c *conduct) chasten(frontM, nextMainM float64) {
	const leastM, mostM = 300, 2500
	c.carefulToM = min(max(nextMainM+earlyM, frontM+leastM), frontM+mostM)
	c.update(frontM)
}

// distort changes a limit into what the erring driver makes of it, and reports
// whether he heeds it at all.
func (e *erring) distort(l *limit, frontM, lengthM float64) bool {
	ahead := l.fromM > frontM
	switch {
	case l.kind == call:
		return true
	case l.kind == redSeen:
		return e[PassesRed] == nil
	case e[RidesWarning] != nil,
		e[PassesRed] != nil && l.kind == redExpected,
		e[IgnoresYellow] != nil && (l.kind == redExpected || fromWarning(l.rule) || ahead && fromRoute(l.rule)),
		e[ForgetsApproach] != nil && l.kind != redExpected && fromWarning(l.rule):
		return false
	}
	if m := e[BrakesLate]; m != nil {
		l.fromM, l.curveM = l.fromM+m.ByM, l.curveM+m.ByM
	}
	if m := e[ReleasesEarly]; m != nil && ahead && l.speedMS > 0 {
		l.raise(m.ByKmh / units.KmhPerMS)
	}
	if m := e[Overspeeds]; m != nil && l.speedMS > 0 {
		l.raise(m.ByKmh / units.KmhPerMS)
	}
	if e[ForgetsTail] != nil && l.tail {
		l.toM -= lengthM + earlyM
	}
	return l.toM > frontM
}

func fromWarning(rule supervisor.Rule) bool {
	switch rule {
	case supervisor.RuleStopCurve, supervisor.RuleApproachSpeed, supervisor.RuleApproachOnDescent,
		supervisor.RuleReleaseSpeed, supervisor.RuleEarlyWarning, supervisor.RuleDeparture:
		return true
	default:
		return false
	}
}

func fromRoute(rule supervisor.Rule) bool {
	switch rule {
	case supervisor.RuleAnnouncedSpeed, supervisor.RuleConfirmedSpeed, supervisor.RuleCodeSpeed, supervisor.RuleRappel:
		return true
	default:
		return false
	}
}
