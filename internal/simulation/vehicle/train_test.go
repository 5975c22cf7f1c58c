package vehicle

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/supervisor"
)

const tickS = 0.1

var (
	regional = braking.Train{LengthM: 160, Kind: braking.Passenger, BrakedPercent: 130}
	freight  = braking.Train{LengthM: 1500, Kind: braking.FreightG, BrakedPercent: 70}
)

func physicsOn(t require.TestingT, brakes braking.Train, weakness, permille float64) *Physics {
	p, err := NewPhysics(brakes, Performance{BrakeWeakness: weakness}, []braking.Gradient{{Permille: permille}})
	require.NoError(t, err)
	return p
}

func run(p *Physics, m *Motion, c Controls, seconds float64) {
	for range int(math.Round(seconds / tickS)) {
		p.Step(m, c, tickS)
	}
}

func stoppingM(p *Physics, m Motion, c Controls) float64 {
	startM := m.FrontM
	for m.SpeedMS > 0 {
		p.Step(&m, c, tickS)
	}
	return m.FrontM - startM
}

func modelM(t require.TestingT, model *braking.Model, effort braking.Effort, speedMS, permille float64) float64 {
	distanceM, err := model.DistanceM(effort, speedMS, 0, permille)
	require.NoError(t, err)
	return distanceM + speedMS*model.BuildUpS(effort, false)
}

func TestTheWeakestBrakeIsNoWorseThanTheSafeModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		brakes := braking.Train{
			LengthM:       rapid.Float64Range(40, 900).Draw(t, "length"),
			Kind:          braking.Kind(rapid.IntRange(1, 3).Draw(t, "kind")),
			BrakedPercent: rapid.Float64Range(70, 200).Draw(t, "percent"),
		}
		permille := rapid.Float64Range(-25, 35).Draw(t, "permille")
		speedMS := rapid.Float64Range(1, 40).Draw(t, "speed")
		p := physicsOn(t, brakes, 1, permille)
		got := stoppingM(p, p.Steady(0, speedMS), Controls{Emergency: true})
		// Traction takes half a second to fall away.
		assert.LessOrEqual(t, got, modelM(t, p.Safe, braking.Emergency, speedMS, permille)+0.5)
	})
}

func TestStoppingDistancesAreTheModels(t *testing.T) {
	nominal := regional
	nominal.Kv, nominal.Kt = 1, 1
	for name, c := range map[string]struct {
		like     braking.Train
		weakness float64
		effort   braking.Effort
	}{
		"weakest emergency": {regional, 1, braking.Emergency},
		"weakest service":   {regional, 1, braking.Service},
		"nominal emergency": {nominal, 0, braking.Emergency},
		"nominal service":   {nominal, 0, braking.Service},
	} {
		p := physicsOn(t, regional, c.weakness, 0)
		want := modelM(t, physicsOn(t, c.like, 0, 0).Safe, c.effort, 35, 0)
		got := stoppingM(p, Motion{SpeedMS: 35}, Controls{Brake: 1, Emergency: false})
		if c.effort == braking.Emergency {
			got = stoppingM(p, Motion{SpeedMS: 35}, Controls{Emergency: true})
		}
		assert.InEpsilon(t, want, got, 0.025, name)
	}
}

func TestTheBrakeReleasesGraduallyAndNotAtAllInAnEmergency(t *testing.T) {
	p := physicsOn(t, freight, 1, -20)
	m := Motion{SpeedMS: 40}
	run(p, &m, Controls{Brake: 0.6}, 70)
	require.InDelta(t, 0.6, m.Brake(), 1e-9)
	run(p, &m, Controls{}, 6)
	require.InDelta(t, 0.5, m.Brake(), 1e-9)
	for range 300 {
		before := m.Brake()
		p.Step(&m, Controls{Emergency: true}, tickS)
		require.GreaterOrEqual(t, m.Brake(), before)
	}
	assert.Greater(t, m.Brake(), 0.7)
}

func TestTractionBuildsUpAndIsLimitedByAdhesionThenPower(t *testing.T) {
	p := physicsOn(t, regional, 0, 0)
	var m Motion
	run(p, &m, Controls{Power: 1}, 1.5)
	assert.InDelta(t, 0.5, m.Traction, 1e-9)
	run(p, &m, Controls{Power: 1}, 3)
	assert.InDelta(t, 0.79, m.AccelerationMS2, 0.01)
	m.SpeedMS = 40
	run(p, &m, Controls{Power: 1}, tickS)
	assert.InDelta(t, 16.0/40-ResistanceMS2(40), m.AccelerationMS2, 1e-6)
}

func TestATrainRollsBackOnAHillOnlyIfLet(t *testing.T) {
	p := physicsOn(t, freight, 1, 35)
	m := p.Steady(100, 0)
	run(p, &m, Controls{Brake: p.Holding(100)}, 60)
	require.InDelta(t, 100, m.FrontM, 0)

	climbing := m
	run(p, &climbing, Controls{Power: 1}, 120)
	assert.Greater(t, climbing.FrontM, 300.0)

	run(p, &m, Controls{}, 60)
	assert.Less(t, m.FrontM, 50.0)
}

func TestOnlyTheGradientUnderTheTrainPulls(t *testing.T) {
	p, err := NewPhysics(freight, Performance{}, []braking.Gradient{{}, {FromM: 1000, Permille: -20}})
	require.NoError(t, err)
	assert.InDelta(t, p.Safe.GravityMS2(-10), p.GravityMS2(1750), 1e-9)
}

func TestTheSupervisorOverrulesTheHandles(t *testing.T) {
	speedAfter := func(d *supervisor.Decision) float64 {
		train := New(physicsOn(t, regional, 0, 0), Odometer{}, 0, 72)
		for range 400 {
			if d != nil {
				train.Obey(d)
			}
			train.Step(Controls{Power: 1}, tickS)
		}
		return train.SpeedMS
	}
	assert.Greater(t, speedAfter(&supervisor.Decision{Brake: supervisor.BrakeReleased}), 35.0)
	assert.InDelta(t, 19, speedAfter(&supervisor.Decision{Brake: supervisor.BrakeReleased, TractionCut: true}), 0.5)
	assert.Zero(t, speedAfter(&supervisor.Decision{Brake: supervisor.BrakeEmergency}))
	assert.Zero(t, speedAfter(&supervisor.Decision{Brake: supervisor.BrakeHeld}))
	assert.Zero(t, speedAfter(nil), "a silent supervisor")
}

func TestOdometry(t *testing.T) {
	train := New(physicsOn(t, regional, 0, 0), Odometer{ErrorPercent: -2}, 500, 0)
	train.FrontM, train.SpeedMS, train.AccelerationMS2 = 1500, -10, -0.5
	train.Sensor.Turn(train.wheel(), tickS)
	assert.Equal(t, supervisor.Odometry{OdometerM: 1480, SpeedKmh: 36, AccelerationMS2: 0.5, HasAcceleration: true, BrakeApplied: true}, train.Odometry())

	train.Sensor = NewSensor(Odometer{NoAcceleration: true, NoBrakeApplied: true}, 1500, 0)
	assert.Equal(t, supervisor.Odometry{OdometerM: 1500, SpeedKmh: 36}, train.Odometry())
}

func TestAQuickBrakeLetsGoUnderAnEmergencyCommand(t *testing.T) {
	brakeAfter := func(releaseS float64) float64 {
		brakes := freight
		brakes.ReleaseS = releaseS
		p := physicsOn(t, brakes, 1, 0)
		m := p.Steady(0, 40)
		run(p, &m, Controls{Brake: 1}, 100)
		m.SpeedMS = 20
		run(p, &m, Controls{Emergency: true}, 2)
		return m.Brake()
	}
	assert.InDelta(t, 1, brakeAfter(0), 0.001)
	assert.InDelta(t, 0.5, brakeAfter(4), 0.001)
	assert.Zero(t, brakeAfter(1))
}

func TestAdhesionCapsEvenANominalBrake(t *testing.T) {
	brakes := regional
	brakes.Adhesion = 0.05
	p := physicsOn(t, brakes, 0, 0)
	m := p.Steady(0, 30)
	run(p, &m, Controls{Emergency: true}, 15)
	assert.InDelta(t, -0.05*9.81, m.AccelerationMS2, 0.001)
}
