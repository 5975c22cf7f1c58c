package braking

import (
	"cmp"
	"errors"
	"math"
)

// Effort is how hard the brake is applied.
type Effort uint8

// The efforts.
const (
	Emergency Effort = iota
	Service
)

// ErrCannotHold says that a descent pulls at least as hard as the brake holds,
// so no distance is long enough.
var ErrCannotHold = errors.New("the descent is steeper than the brake can hold")

const (
	kmhPerMS   = 3.6
	gravityMS2 = 9.81

	defaultKv = 0.9
	defaultKr = 1.0
	defaultKt = 1.1

	// Rotating mass blunts a gradient's effect, so an unknown one is taken as
	// large where the gradient helps and as small where it does not.
	uphillRotatingPercent   = 15
	downhillRotatingPercent = 2
)

// Model is what a train's brake is sure to do: every figure from it has the
// safety factors in it. It never changes, so goroutines may share it.
type Model struct {
	brakes [2]brake // by Effort
	maxKmh float64
	// The deceleration that one permille adds.
	uphillMS2, downhillMS2 float64
}

type brake struct {
	bands             []safeBand
	toStopS, toSpeedS float64
}

// safeBand is a Band with the factors applied, and with both its ends.
type safeBand struct {
	fromKmh         float64
	fromMS, toMS    float64
	decelerationMS2 float64
}

// NewModel checks a train and returns its brake model, which keeps no reference
// to the train's tables. An error's text begins with the name that a train file
// has for the faulty value.
func NewModel(train Train) (*Model, error) {
	train.Kv = cmp.Or(train.Kv, defaultKv)
	train.Kr = cmp.Or(train.Kr, defaultKr)
	train.Kt = cmp.Or(train.Kt, defaultKt)
	if err := train.check(); err != nil {
		return nil, err
	}

	m := &Model{maxKmh: math.Inf(1)}
	var emergency, service Table
	toSpeed := 1.0
	if len(train.Emergency.Bands) > 0 {
		emergency, service = train.Emergency, train.serviceTable()
	} else {
		emergency.Bands = convertedBands(train.BrakedPercent)
		service.Bands = convertedBands(min(train.BrakedPercent, serviceMaxPercent))
		emergency.BuildUpS, service.BuildUpS = convertedBuildUpS(train.Kind, train.LengthM)
		toSpeed = toSpeedFactor(train.Kind)
		m.maxKmh = conversionMaxKmh
	}
	emergency.BuildUpS *= train.Kt
	adhesionMS2 := cmp.Or(train.Adhesion, math.Inf(1)) * gravityMS2
	m.brakes[Emergency] = newBrake(emergency, train.Kv*train.Kr, toSpeed, adhesionMS2)
	m.brakes[Service] = newBrake(service, train.Kv*train.Kr, toSpeed, adhesionMS2)

	m.uphillMS2, m.downhillMS2 = perPermille(uphillRotatingPercent), perPermille(downhillRotatingPercent)
	if train.HasRotatingMass {
		m.uphillMS2 = perPermille(train.RotatingMassPercent)
		m.downhillMS2 = m.uphillMS2
	}
	return m, nil
}

func newBrake(table Table, decelerationFactor, toSpeedFactor, adhesionMS2 float64) brake {
	bands := make([]safeBand, len(table.Bands))
	toMS := math.Inf(1)
	for i := len(bands) - 1; i >= 0; i-- {
		b := table.Bands[i]
		bands[i] = safeBand{b.FromKmh, b.FromKmh / kmhPerMS, toMS, min(decelerationFactor*b.DecelerationMS2, adhesionMS2)}
		toMS = bands[i].fromMS
	}
	return brake{bands, table.BuildUpS, table.BuildUpS * toSpeedFactor}
}

func perPermille(rotatingPercent float64) float64 {
	return gravityMS2 / (1000 + float64(10*rotatingPercent))
}

// bandsFrom returns the band that a speed is in, and the faster ones.
func (b *brake) bandsFrom(speedMS float64) []safeBand {
	bands := b.bands
	for len(bands) > 1 && speedMS >= bands[0].toMS {
		bands = bands[1:]
	}
	return bands
}

// MaxKmh returns the highest train speed for which the model holds: 200 for
// the conversion from braked percentage, +Inf for a train's own table. The
// other methods answer above it too, from the fastest band.
func (m *Model) MaxKmh() float64 { return m.maxKmh }

// BuildUpS returns the time from the command to full braking, during which the
// brake is taken to do nothing. toSpeed says that the target is a speed above 0.
func (m *Model) BuildUpS(effort Effort, toSpeed bool) float64 {
	if toSpeed {
		return m.brakes[effort].toSpeedS
	}
	return m.brakes[effort].toStopS
}

// DecelerationMS2 returns the deceleration at a speed on a gradient. It is 0 or
// less where the brake cannot hold the train.
func (m *Model) DecelerationMS2(effort Effort, speedMS, permille float64) float64 {
	return m.brakes[effort].bandsFrom(speedMS)[0].decelerationMS2 + m.GravityMS2(permille)
}

// GravityMS2 returns the deceleration that a gradient alone gives, which is
// negative on a descent.
func (m *Model) GravityMS2(permille float64) float64 {
	perPermilleMS2 := m.uphillMS2
	if math.Signbit(permille) {
		perPermilleMS2 = m.downhillMS2
	}
	return float64(perPermilleMS2 * permille)
}

// HoldKmh returns the lowest speed at which the emergency brake no longer slows
// the train on a gradient: 0 if it cannot even hold it at rest, +Inf if it
// slows it at every speed.
func (m *Model) HoldKmh(permille float64) float64 {
	gravity := m.GravityMS2(permille)
	for _, b := range m.brakes[Emergency].bands {
		if b.decelerationMS2+gravity <= 0 {
			return b.fromKmh
		}
	}
	return math.Inf(1)
}

// DistanceM returns the distance in which the fully applied brake slows the
// train from one speed to another on a steady gradient, without the build-up.
// It is 0 if the train is slow enough already. The only error is ErrCannotHold.
func (m *Model) DistanceM(effort Effort, fromMS, toMS, permille float64) (float64, error) {
	gravity := m.GravityMS2(permille)
	distanceM := 0.0
	for _, b := range m.brakes[effort].bands {
		low, high := max(b.fromMS, toMS), min(b.toMS, fromMS)
		if low >= high {
			continue
		}
		deceleration := b.decelerationMS2 + gravity
		if deceleration <= 0 {
			return math.Inf(1), ErrCannotHold
		}
		distanceM += (square(high) - square(low)) / (2 * deceleration)
	}
	return distanceM, nil
}

func square(x float64) float64 { return float64(x * x) }
