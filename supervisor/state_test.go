package supervisor

import (
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/codes"
)

// These tests look inside, for what no decision shows: work saved and memory given back.

func started(t *testing.T, way *Way) *Supervisor {
	params := DefaultParams()
	params.Recorded = true // so that a test may put the train anywhere
	s, err := New(params)
	require.NoError(t, err)
	s.Step(&Input{
		Train:    &Train{MaxKmh: 140, Brakes: braking.Train{LengthM: 200, Kind: braking.Passenger, BrakedPercent: 130}},
		Odometry: &Odometry{SpeedKmh: 20},
		Balises:  []Balise{{Signal: &Signal{Aspect: codes.RedGreen, Route: Route{Points: Span{ToM: 1000}}}, Way: way}},
	})
	return s
}

func TestTheLineIsForgotten500MBehindTheTail(t *testing.T) {
	s := started(t, &Way{
		Speeds:     []LineSpeed{{0, [4]float64{90}}, {1000, [4]float64{100}}},
		Gradients:  []Gradient{{0, 1}, {1000, 2}},
		Slowdowns:  []Slowdown{{Span: Span{900, 1000}, Kmh: 60}},
		CodedZones: []Span{{900, 1000}},
	})
	keptAt := func(frontM float64) []int {
		for range 2 {
			s.Step(&Input{Odometry: &Odometry{OdometerM: frontM, SpeedKmh: 20}, Balises: []Balise{{OdometerM: frontM}}})
		}
		l := s.unit.way.Lists()
		return []int{len(l.Speeds), len(l.Gradients), len(l.Slowdowns), len(l.Zones), len(s.unit.signals.Imposed())}
	}
	assert.Equal(t, []int{2, 2, 1, 1, 1}, keptAt(1705))
	assert.Equal(t, []int{1, 1, 0, 0, 0}, keptAt(1705.5))
	assert.Len(t, s.unit.limits.All(), 4, "the line's speed, the train's, and two for the next signal")
}

func TestLimitsAreDerivedOnlyWhenSomethingChanges(t *testing.T) {
	s := started(t, &Way{Complete: true, Speeds: []LineSpeed{
		{-500, [4]float64{90}}, {2000, [4]float64{60}}, {3000, [4]float64{60}}, {4000, [4]float64{100}},
	}, Slowdowns: []Slowdown{{Span: Span{-300, -195}}, {Span: Span{5000, 6000}, Kmh: 140}}})
	s.Step(&Input{Odometry: &Odometry{OdometerM: 10, SpeedKmh: 20}, Balises: []Balise{{OdometerM: 10}}})
	s.Step(&Input{Odometry: &Odometry{OdometerM: 10, SpeedKmh: 20}, Balises: []Balise{{OdometerM: 10}}})
	assert.Len(t, s.unit.limits.All(), 7, "the slowdown that the tail has left is dropped")
	s.Step(&Input{Odometry: &Odometry{OdometerM: 10}})
	infill := &Infill{Signal: Signal{Aspect: codes.Green}}
	s.Step(&Input{Infill: infill, Balises: []Balise{{OdometerM: 10}}})

	s.unit.limits.All()[0].Why = "kept"
	for _, frontM := range []float64{20, 20, 9.5} {
		s.Step(&Input{Odometry: &Odometry{OdometerM: frontM}, Infill: infill})
		assert.Equal(t, "kept", s.unit.limits.All()[0].Why)
	}
	d := s.Step(&Input{TimeS: 1, Odometry: &Odometry{OdometerM: 9, SpeedKmh: 2}})
	assert.NotEqual(t, "kept", s.unit.limits.All()[0].Why, "a train that sets back may meet limits that were left out")
	assert.Equal(t, []float64{1, 9, 2}, []float64{d.TimeS, d.OdometerM, d.SpeedKmh})
}

func TestATripNamesItsSignalAsAStop(t *testing.T) {
	d := started(t, nil).Step(&Input{Balises: []Balise{{OdometerM: 3, Signal: &Signal{ID: "1", Aspect: codes.Red}}}})
	want := Restriction{Rule: RuleSignalPassed, FromM: 3, ToM: 3, Stop: true, Origin: Origin{Signal: "1", Aspect: codes.Red, PositionM: 3}}
	assert.Equal(t, EventEmergencyBrake, d.Events[1].Kind)
	assert.Equal(t, want, d.Events[1].Restriction)
}

// At 145 km/h this train's service brake has 0.9 × 0.812 m/s², less 0.096 for the 10‰ assumed. Towards a speed it builds up
// in 1.2 × 6.4 s, and the warning and permitted curves add 5 s.
func TestTheLookAheadFollowsTheServiceBrake(t *testing.T) {
	assert.InDelta(t, 1968, started(t, nil).Decision().LookAheadM, 3)
}

func TestOnlySoManySignalsFromBeforeTheStartAreTaken(t *testing.T) {
	s := started(t, nil)
	for i := range 100 {
		d := s.Step(&Input{Balises: []Balise{{OdometerM: float64(-100 * (i + 1)), Signal: &Signal{ID: strconv.Itoa(i), Aspect: codes.Green}}}})
		assert.Equal(t, i < 64, d.Events[0].Kind == EventSignal, "signal %d", i)
	}
}

func TestTheHandoverTellsOfARunOnSight(t *testing.T) {
	for key, want := range map[Keys]Restart{KeySR: {OnSight: true}, KeyVigilance: {Tripped: true, OnSight: true}} {
		s := started(t, nil)
		s.Step(&Input{Driver: &Driver{Press: key}})
		assert.Zero(t, s.Handover())
		s.Step(&Input{Balises: []Balise{{OdometerM: 3, Signal: &Signal{ID: "1", Aspect: codes.Red}}}})
		assert.Equal(t, want, s.Handover())
	}
}

func TestTheHandoverTellsOfTheCodeOnSight(t *testing.T) {
	s, err := New(DefaultParams())
	require.NoError(t, err)
	s.Step(&Input{Restart: &Restart{OnSight: true, OnSightCode: codes.Code180}, Odometry: &Odometry{}, Driver: &Driver{Press: KeyRSC}})
	assert.Equal(t, Restart{OnSight: true, OnSightCode: codes.Code180}, s.Handover())
	s.Step(&Input{Code: &Code{Code: codes.Code75}})
	assert.Equal(t, codes.Code75, s.Handover().OnSightCode)
}
