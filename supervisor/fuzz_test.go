package supervisor_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor"
)

// noise draws inputs in any order, most of them well formed and a few not.
type noise struct {
	t                     *rapid.T
	timeS, odometerM, kmh float64
	otherEnd, backwards   bool
}

func (n *noise) pick(count int) int   { return rapid.IntRange(0, count-1).Draw(n.t, "choice") }
func (n *noise) oneIn(count int) bool { return n.pick(count) == count-1 }

func (n *noise) number(low, high float64) float64 {
	if n.oneIn(200) {
		return []float64{math.NaN(), math.Inf(1), math.Inf(-1), -1e300, 1e300, 1e9, -1e9, 5e-324}[n.pick(8)]
	}
	return low + (high-low)*float64(n.pick(1001))/1000
}

func (n *noise) maybe(low, high float64) float64 {
	if n.oneIn(3) {
		return n.number(low, high)
	}
	return 0
}

func (n *noise) stamp() supervisor.Stamp {
	if !n.oneIn(20) {
		return supervisor.Stamp{}
	}
	return supervisor.Stamp{Source: string(rune('a' + n.pick(20))), Session: uint64(n.pick(3)), Seq: uint64(n.pick(100))}
}

func (n *noise) id() string { return []string{"", "1", "2", "3"}[n.pick(4)] }

func (n *noise) route() supervisor.Route {
	fromM := n.maybe(0, 300)
	return supervisor.Route{
		Points: supervisor.Span{FromM: fromM, ToM: 2 * fromM}, SpeedKmh: n.maybe(30, 130), TriangleKmh: n.maybe(30, 60),
		SideTrack: n.oneIn(4), Permissive: n.oneIn(4), Starting: n.oneIn(4), ReleaseKmh: n.maybe(5, 30), DangerM: n.maybe(0, 200),
	}
}

func (n *noise) signal() *supervisor.Signal {
	return &supervisor.Signal{
		ID: n.id(), Kind: supervisor.SignalKind(n.pick(2)), Aspect: codes.Aspect(16 - n.pick(17)), Head: supervisor.Head(n.pick(4)),
		HeadOut: n.oneIn(10), Semaphore: n.oneIn(5), Route: n.route(),
	}
}

// along calls add at a few rising distances.
func (n *noise) along(fromM float64, add func(distanceM float64)) {
	for range n.pick(5) {
		fromM += n.number(0, 1500)
		add(fromM)
	}
}

func (n *noise) way() *supervisor.Way {
	w := &supervisor.Way{Complete: n.oneIn(2), MoreSignals: n.oneIn(2), Block: supervisor.Block(n.pick(3)), Dispatcher: n.oneIn(4)}
	span := func(m float64) supervisor.Span { return supervisor.Span{FromM: m, ToM: m + n.number(0, 2000)} }
	n.along(0, func(m float64) {
		w.Signals = append(w.Signals, supervisor.SignalAhead{ID: n.id(), Kind: supervisor.SignalKind(n.pick(3)), DistanceM: m, Route: n.route()})
	})
	n.along(-500, func(m float64) {
		w.Speeds = append(w.Speeds, supervisor.LineSpeed{DistanceM: m, Kmh: [4]float64{n.number(10, 250), n.maybe(10, 250)}})
	})
	n.along(-500, func(m float64) {
		w.Gradients = append(w.Gradients, supervisor.Gradient{DistanceM: m, Permille: n.number(-90, 60)})
	})
	n.along(-500, func(m float64) {
		w.Slowdowns = append(w.Slowdowns, supervisor.Slowdown{Span: span(m), Kmh: n.maybe(10, 80), Stop: supervisor.SlowdownStop(n.pick(3))})
	})
	n.along(-500, func(m float64) { w.CodedZones = append(w.CodedZones, span(m)) })
	n.along(0, func(m float64) {
		w.Stations = append(w.Stations, supervisor.Station{DistanceM: m, Unstaffed: n.oneIn(3)})
	})
	return w
}

func (n *noise) input(first bool) *supervisor.Input {
	stepS := []float64{0.1, 0.1, 0.5, 0, 10}[n.pick(5)]
	n.timeS += stepS
	n.kmh = max(0, n.kmh+stepS*float64(n.pick(9)-4))
	if n.kmh == 0 {
		n.otherEnd, n.backwards = n.otherEnd != n.oneIn(4), n.oneIn(3)
	}
	if n.backwards {
		n.odometerM -= n.kmh / 3.6 * stepS
	} else {
		n.odometerM += n.kmh / 3.6 * stepS
	}
	in := &supervisor.Input{TimeS: n.number(n.timeS, n.timeS)}
	if first || n.oneIn(30) {
		in.Train = &supervisor.Train{MaxKmh: n.number(60, 200), Rank: supervisor.Rank(n.pick(4)), FourCodes: n.oneIn(4), Brakes: braking.Train{
			LengthM: n.number(40, 900), ReleaseS: n.maybe(1, 20), Kind: braking.Kind(1 + n.pick(3)), BrakedPercent: n.number(30, 250),
		}}
	}
	if !n.oneIn(10) {
		in.Odometry = &supervisor.Odometry{
			Stamp: n.stamp(), OdometerM: n.number(n.odometerM, n.odometerM), SpeedKmh: n.number(n.kmh, n.kmh),
			AccelerationMS2: n.number(-2, 2), HasAcceleration: n.oneIn(2), BrakeApplied: n.oneIn(2), OtherEnd: n.otherEnd,
		}
	}
	for n.oneIn(5) {
		b := supervisor.Balise{Stamp: n.stamp(), OdometerM: n.number(n.odometerM-50, n.odometerM), PositionM: n.odometerM + 1000, HasPosition: n.oneIn(2)}
		if n.oneIn(2) {
			b.Signal = n.signal()
		}
		if !n.oneIn(3) {
			b.Way = n.way()
		}
		in.Balises = append(in.Balises, b)
	}
	if n.oneIn(10) {
		in.Infill = &supervisor.Infill{Stamp: n.stamp(), Signal: *n.signal()}
	}
	if n.oneIn(2) {
		in.Code = &supervisor.Code{Stamp: n.stamp(), Code: codes.Code(n.pick(11)), OdometerM: n.number(n.odometerM-5, n.odometerM), HasOdometer: n.oneIn(2)}
	}
	if n.oneIn(20) {
		in.Pulses = &supervisor.Pulses{Edges: []codes.Edge{{TimeS: n.number(n.timeS, n.timeS), Carrier: codes.Carrier(n.pick(3)), On: n.oneIn(2)}}}
	}
	if n.oneIn(3) {
		in.Driver = &supervisor.Driver{Press: supervisor.Keys(n.pick(256)), Hold: supervisor.Keys(n.pick(4))}
		if n.oneIn(10) {
			in.Driver.Cab, in.Driver.Reverser = supervisor.Cab(n.pick(3)), supervisor.Reverser(n.pick(4))
			in.Driver.Selection, in.Driver.Exclusion = supervisor.Selection(n.pick(4)), supervisor.Exclusion(n.pick(4))
		}
	}
	return in
}

func staysSound(t *rapid.T) {
	params := supervisor.DefaultParams()
	n := &noise{t: t}
	params.Recorded, params.Vigilance, n.kmh = n.oneIn(2), n.oneIn(2), float64(n.pick(120))
	s, err := supervisor.New(params)
	require.NoError(t, err)
	twin, err := supervisor.New(params)
	require.NoError(t, err)

	braked := false
	for i := range 60 {
		in := n.input(i == 0)
		d := s.Step(in)
		// Looking at a supervisor does not change it.
		twin.SpeedsAt(d.PositionM + 500)
		twin.AppendRestrictions(nil)
		require.Equal(t, d, twin.Step(in))

		require.Empty(t, unsound(d), "%+v", d)
		emergency := d.Brake == supervisor.BrakeEmergency
		if d.Mode != supervisor.ModeIsolated && d.Brake == supervisor.BrakeReleased {
			require.LessOrEqual(t, d.SpeedKmh, d.EmergencyKmh, "over the emergency speed, and not braked")
		}
		rearmed := false
		for _, e := range d.Events {
			rearmed = rearmed || e.Kind == supervisor.EventRearmed
		}
		require.False(t, braked && !emergency && !rearmed, "the brake went off by itself")
		braked = emergency
	}
}

func TestAnyInputLeavesASoundDecision(t *testing.T) { rapid.Check(t, staysSound) }

func FuzzStep(f *testing.F) { f.Fuzz(rapid.MakeFuzz(staysSound)) }
