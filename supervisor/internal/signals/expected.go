package signals

import (
	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
	"github.com/vialibera/vialibera/supervisor/internal/way"
)

// Horizon is how many main signals ahead can matter. Code 270** speaks for four.
const Horizon = 6

// Demand is what a main signal ahead is known to ask.
type Demand uint8

// A signal may ask nothing, a speed or a stop.
const (
	Unknown Demand = iota
	Proceed
	Reduce
	Stop
)

// Expectation is what the train has been told of one main signal ahead.
type Expectation struct {
	Kmh float64
	// Rule is empty for a plain warning of stop.
	Rule   rule.Name
	Origin rule.Origin
	Demand Demand
	// Direct news is of the signal itself. Other news is the warning of the main signal
	// before it, which says nothing where a distant signal stands between the two.
	Direct bool
	// Green says that the warning was plain green.
	Green bool
	// Presumed marks a stop that nothing has warned of.
	Presumed bool
	// ZoneLeft says that the train has since left its coded zone, so no code will repeat this.
	ZoneLeft bool
}

// Expected is what is known of the main signals ahead. Aspects, codes and infill
// overwrite it in the order in which they come. It is a plain value, so that it can
// be compared, and put back.
type Expected struct {
	next [Horizon]Expectation // nearest first

	// The lineside warning of the next main signal, and what was wrong with the
	// distant signal that gave it, if anything.
	warning   codes.Aspect
	warnedAt  rule.Origin
	defect    string
	byDistant bool
	// announcedKmh is the speed that the warning named. A code may have annulled it,
	// and the train may have stood still since.
	announcedKmh         float64
	annulled, stoodSince bool
	// warnedOfStop brings points-after-yellow, and lifted lights the sign of approach-lifted.
	warnedOfStop, lifted bool
	// assumedM is where the next main signal is taken to be, if it is not announced.
	// sectionBegan says that this is one section from a signal that the train surely passed.
	assumedM     float64
	sectionBegan bool

	// starredKmh is the speed of a starred 120 code in this section, and ceilingKmh
	// is the ceiling of the section's code, which holds from the section's end.
	starredKmh, ceilingKmh float64

	hasInfill   bool
	infill      way.Signal
	infillShows way.Display
}

// Next returns what is known of main signal i, counted from 0.
func (e *Expected) Next(i int) Expectation { return e.next[i] }

// Assumed returns where the next main signal is taken to be, and whether that is
// one section from a signal that the train surely passed.
func (e *Expected) Assumed() (atM float64, sectionBegan bool) { return e.assumedM, e.sectionBegan }

// CeilingKmh is the ceiling of this section's code, or 0.
func (e *Expected) CeilingKmh() float64 { return e.ceilingKmh }

// Lifted reports whether a code or an infill has lifted a warning of stop.
func (e *Expected) Lifted() bool { return e.lifted }

// DefectAt says what was wrong with the distant signal that warned at a place, if anything.
func (e *Expected) DefectAt(placeM float64) string {
	if placeM != e.warnedAt.PositionM {
		return ""
	}
	return e.defect
}

// advance moves on past a main signal.
func (e *Expected) advance(atM float64) {
	next := e.next
	*e = Expected{assumedM: atM}
	copy(e.next[:], next[1:])
}

// PresumeStop takes the next main signal to be at stop until there is news of it (departure).
func (m *Memory) PresumeStop(name rule.Name) {
	e := &m.expected
	if e.next[0].Demand != Stop {
		e.next = [Horizon]Expectation{{Demand: Stop, Rule: name, Presumed: true}}
	}
	e.byDistant, e.lifted, e.hasInfill, m.codeApplied = false, false, false, false
}

// Begin is called at the first odometry. A train that starts at rest has had no
// warning of its first main signal.
func (m *Memory) Begin() {
	if m.Motion.Standing() && m.expected.next[0].Demand == Unknown {
		m.PresumeStop(rule.Departure)
	}
}

// NoteStandstill notes that the train stands, which annuls an announced speed (confirmed-speed).
func (m *Memory) NoteStandstill() {
	m.expected.stoodSince = m.expected.stoodSince || m.expected.announcedKmh > 0
}
