package signals

import (
	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
	"github.com/vialibera/vialibera/supervisor/internal/way"
)

// Infill is the aspect of the next main signal, received before the train reaches it.
type Infill struct {
	way.Signal
	way.Display
	// Stood says that the train has stopped in front of the signal, as one with a head out demands.
	Stood bool
	// Code is the one in force, and CodesToCome says that a coded zone begins before the signal.
	Code        codes.Code
	CodesToCome bool
}

// TakeInfill implements approach-lifted for an infill. Against a code it lifts nothing.
func (m *Memory) TakeInfill(in *Infill) {
	e := &m.expected
	if e.hasInfill && e.infill == in.Signal && e.infillShows == in.Display {
		return
	}
	e.hasInfill, e.infill, e.infillShows = true, in.Signal, in.Display
	origin := rule.Origin{Aspect: in.Aspect, PositionM: m.Motion.FrontM()}
	if !in.Aspect.Valid() {
		origin.Aspect = codes.Dark
	}
	switch {
	case in.Aspect.Stop() || in.HeadOut && !in.Stood:
		if e.next[0].Demand != Stop || e.next[0].Presumed {
			e.next = [Horizon]Expectation{{Demand: Stop, Origin: origin}}
		}
		e.lifted = false
	case !m.codeApplied || in.Code != codes.Code75:
		m.liftApproach("infill of ", in.Aspect)
		m.expectByInfill(in, origin)
	}
}

// expectByInfill takes an infill of proceed. A code says less than an aspect, and will
// overwrite it. So where codes are to come, the infill promises no more than they will.
func (m *Memory) expectByInfill(in *Infill, origin rule.Origin) {
	e := &m.expected
	switch {
	case m.codeApplied && in.Code.Plain() == codes.Code120, e.next[0].Origin.Code.Plain() == codes.Code120:
		// The speed that the code asks for stands. AppendRouteTargets adds the aspect's own limits.
	case in.CodesToCome && (in.Aspect.Reduced() || in.LowHead):
		// A plain 120 will ask for the announced speed.
		e.next[0] = Expectation{Demand: Reduce, Kmh: max(e.announcedKmh, rule.LowRouteKmh), Rule: rule.CodeSpeed, Origin: origin}
	default:
		e.next[0] = Expectation{Demand: Proceed, Direct: true, Origin: origin}
	}
	green := in.Aspect.Warning() == codes.Green
	// Green says nothing against what a code has said of the signal after.
	if !green || e.next[1].Origin.Code == codes.AC {
		e.expect(1, &in.Display, origin)
	}
	if in.CodesToCome && !green && e.next[1].Demand != Stop {
		// A 180 will have the signal after supervised as at stop, whatever the warning.
		e.next[1] = Expectation{}
	}
}
