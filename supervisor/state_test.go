package supervisor

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/codes"
)

// These tests look inside, for what no decision shows: work saved and memory given back.

func started(t *testing.T, way *Way) *Supervisor {
	s, err := New(DefaultParams())
	require.NoError(t, err)
	s.params.Recorded = true // so that a test may put the train anywhere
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
		return []int{len(s.way.speeds), len(s.way.gradients), len(s.way.slowdowns), len(s.way.zones), len(s.imposed)}
	}
	assert.Equal(t, []int{2, 2, 1, 1, 1}, keptAt(1705))
	assert.Equal(t, []int{1, 1, 0, 0, 0}, keptAt(1705.5))
	assert.Len(t, s.limits.all, 4, "the line's speed, the train's, and two for the next signal")
}

func TestLimitsAreDerivedOnlyWhenSomethingChanges(t *testing.T) {
	s := started(t, &Way{Complete: true, Speeds: []LineSpeed{
		{-500, [4]float64{90}}, {2000, [4]float64{60}}, {3000, [4]float64{60}}, {4000, [4]float64{100}},
	}, Slowdowns: []Slowdown{{Span: Span{-300, -195}}, {Span: Span{5000, 6000}, Kmh: 140}}})
	s.Step(&Input{Odometry: &Odometry{OdometerM: 10, SpeedKmh: 20}, Balises: []Balise{{OdometerM: 10}}})
	s.Step(&Input{Odometry: &Odometry{OdometerM: 10, SpeedKmh: 20}, Balises: []Balise{{OdometerM: 10}}})
	assert.Len(t, s.limits.targets, 1, "only a drop in speed ahead needs a curve")
	assert.Len(t, s.limits.all, 7, "the slowdown that the tail has left is dropped")
	s.outlook.announcedKmh = 60
	s.Step(&Input{Odometry: &Odometry{OdometerM: 10}})
	infill := &Infill{Signal: Signal{Aspect: codes.Green}}
	s.Step(&Input{Infill: infill, Balises: []Balise{{OdometerM: 10}}})

	s.limits.all[0].why, s.way.lookAheadM = "kept", -1
	for _, frontM := range []float64{20, 20, 9.5} {
		s.Step(&Input{Odometry: &Odometry{OdometerM: frontM}, Infill: infill})
		assert.Equal(t, "kept", s.limits.all[0].why)
	}
	d := s.Step(&Input{TimeS: 1, Odometry: &Odometry{OdometerM: 9, SpeedKmh: 2}})
	assert.NotEqual(t, "kept", s.limits.all[0].why, "a train that sets back may meet limits that were left out")
	assert.Equal(t, []float64{1, 9, 2, -1}, []float64{d.TimeS, d.OdometerM, d.SpeedKmh, d.LookAheadM})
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
	assert.InDelta(t, 1968, started(t, nil).decision.LookAheadM, 3)
}

func TestAccelerationIsDerivedOverAboutASecond(t *testing.T) {
	s := started(t, nil)
	for _, c := range []struct{ timeS, gainedMS, wantMS2 float64 }{
		{0.25, 1, 2}, // over half a second at least, so that a rounded speed is no surge
		{0.5, 1, 2}, {0.75, 3, 4}, {1, 2, 2}, {1.25, 5, 4}, {1.5, 4, 3}, {2, 7, 5}, {2.25, 7, 4}, {5, 10, 1}, {5.5, 14, 2},
	} {
		s.Step(&Input{TimeS: c.timeS, Odometry: &Odometry{SpeedKmh: 20 + 3.6*c.gainedMS, AccelerationMS2: 9}})
		assert.InDelta(t, c.wantMS2, s.motion.accelerationMS2, 1e-9, "at %v s", c.timeS)
	}
}

func TestBrakingIsCountedAtTheWeakerOfItsBands(t *testing.T) {
	model, err := braking.NewModel(braking.Train{LengthM: 200, Kv: 1, Kt: 1, Emergency: braking.Table{
		Bands: []braking.Band{{DecelerationMS2: 0.5}, {FromKmh: 72, DecelerationMS2: 1}, {FromKmh: 108, DecelerationMS2: 2}}, BuildUpS: 4,
	}})
	require.NoError(t, err)
	s := &Supervisor{model: model, limits: limits{speedBuildUpS: 4}, motion: motion{accelerationMS2: -0.8}}
	// The build-up takes off 3.2 m/s, so from 21.6 m/s half of it is in the weakest band.
	for _, c := range []struct{ earlierMS, nowMS, wantMS2 float64 }{{26, 25, 0}, {22, 21.6, 0.2}, {31, 29, 0.4}, {31, 21.6, 0.5}} {
		s.motion.measuredFromMS = c.earlierMS
		assert.InDelta(t, c.wantMS2, s.fadeMS2(c.nowMS, -0.8), 1e-9, "%+v", c)
	}
}

func TestOnlySoManySignalsAreRecalled(t *testing.T) {
	s := started(t, nil)
	for i := range 100 {
		s.Step(&Input{Balises: []Balise{{OdometerM: float64(-100 * (i + 1)), Signal: &Signal{Aspect: codes.Green}}}})
	}
	assert.Len(t, s.passed.recalled, 64)
}

// At 31 m/s the brake gave 2 m/s², and at 29 it gives 1, so half of its share is lost. On 10‰ down that share is 0.8 + 0.0981.
func TestABrakeThatFadesIsCountedLess(t *testing.T) {
	s, err := New(DefaultParams())
	require.NoError(t, err)
	s.Step(&Input{
		Train: &Train{MaxKmh: 140, Brakes: braking.Train{LengthM: 200, HasRotatingMass: true, Kv: 1, Kt: 1, Emergency: braking.Table{
			Bands: []braking.Band{{DecelerationMS2: 1}, {FromKmh: 108, DecelerationMS2: 2}}, BuildUpS: 4,
		}}},
		Odometry: &Odometry{SpeedKmh: 29 * 3.6, AccelerationMS2: -0.8, HasAcceleration: true, BrakeApplied: true},
		Balises:  []Balise{{Way: &Way{Gradients: []Gradient{{Permille: -10}}, Signals: []SignalAhead{{DistanceM: 3000}}}}},
	})
	s.motion.measuredFromMS = 31
	assert.InDelta(t, -0.8+0.8981/2, s.viewNow().countedMS2, 1e-9)
}

func TestAnAccelerationThatIsGivenIsOfTheLastStepAlone(t *testing.T) {
	for given, wantKmh := range map[bool]float64{true: 18, false: 20} {
		s := started(t, nil)
		for i, kmh := range []float64{19, 18, 17} {
			s.Step(&Input{TimeS: float64(i+1) / 4, Odometry: &Odometry{SpeedKmh: kmh, HasAcceleration: given}})
		}
		assert.InDelta(t, wantKmh/3.6, s.motion.measuredFromMS, 1e-9)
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
