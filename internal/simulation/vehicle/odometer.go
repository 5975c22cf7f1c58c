package vehicle

import (
	"errors"
	"math"
	"math/rand/v2"

	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/supervisor"
)

const (
	// A wheel that slides or slips does so for gripLostS in every gripCycleS.
	gripLostS, gripCycleS = 1.0, 4.0
	// noiseBound is the largest noise, in standard deviations.
	noiseBound = 4
)

// Odometer is how a train measures its motion. The zero value is exact.
type Odometer struct {
	// ErrorPercent is how much it overstates distance, as worn wheels do.
	ErrorPercent float64 `yaml:"error_percent,omitempty" range:"-50 50"`
	// ResolutionKmh is the step to which the speed is rounded.
	ResolutionKmh float64 `yaml:"resolution_kmh,omitempty" range:"0 10"`
	// NoiseKmh and NoiseMS2 are the standard deviations of the noise on the speed
	// and on the acceleration of a moving train.
	NoiseKmh float64 `yaml:"noise_kmh,omitempty" range:"0 10"`
	NoiseMS2 float64 `yaml:"noise_ms2,omitempty" range:"0 2"`
	// SlidePercent is how much too slowly the wheel turns when it slides under the
	// brake, and SlipPercent how much too fast when it slips under heavy traction.
	// Speed and distance both suffer.
	SlidePercent float64 `yaml:"slide_percent,omitempty" range:"0 100"`
	SlipPercent  float64 `yaml:"slip_percent,omitempty" range:"0 100"`
	// JitterS is the most by which a reading is older than the time that it bears.
	JitterS float64 `yaml:"jitter_s,omitempty" range:"0 1"`
	// NoAcceleration and NoBrakeApplied leave those optional fields out.
	NoAcceleration bool `yaml:"no_acceleration,omitempty"`
	NoBrakeApplied bool `yaml:"no_brake_applied,omitempty"`
}

// Validate refuses a key that would have no effect.
func (o Odometer) Validate() error {
	if o.NoAcceleration && o.NoiseMS2 > 0 {
		return errors.New("noise_ms2 does not go with no_acceleration")
	}
	return nil
}

// WorstErrorPercent returns the most by which a long distance is measured wrongly.
func (o Odometer) WorstErrorPercent() float64 {
	const lostShare = gripLostS / gripCycleS
	return max(o.ErrorPercent+lostShare*o.SlipPercent, lostShare*o.SlidePercent-o.ErrorPercent)
}

// Wheel is the true motion that a Sensor measures.
type Wheel struct {
	// SpeedMS is negative backwards, and AccelerationMS2 is its rate of change.
	FrontM, SpeedMS, AccelerationMS2 float64
	// Braked says that the brake acts at all. Straining says that traction takes
	// more than half of the adhesion.
	Braked, Straining bool
}

// Sensor turns true motion into odometry. The same seed gives the same readings.
type Sensor struct {
	spec   Odometer
	random *rand.Rand

	// frontM is where the train was at the last Turn, and errorM how far the count of metres is out.
	frontM, errorM float64
	// cycleS is the time since the wheel could last begin to lose its grip.
	cycleS float64
	// creep is the share by which the wheel turns too fast.
	creep float64
	// ageS is how old the last reading was when it was sent, and sinceS the time since then.
	ageS, sinceS float64
}

// NewSensor returns a sensor whose odometer reads frontM at frontM.
func NewSensor(spec Odometer, frontM float64, seed uint64) *Sensor {
	const stream = 0x6f646f6d65746572 // "odometer"
	s := &Sensor{spec: spec, frontM: frontM, random: rand.New(rand.NewPCG(seed, stream))}
	s.cycleS = gripCycleS * s.random.Float64()
	return s
}

// Turn follows the wheel through dtS, at whose end it is as given.
func (s *Sensor) Turn(w Wheel, dtS float64) {
	creep := 0.0
	switch {
	case w.Braked:
		creep = -s.spec.SlidePercent / 100
	case w.Straining:
		creep = s.spec.SlipPercent / 100
	}
	// lostS is the time without grip from the start of a cycle up to a time in it or the next.
	lostS := func(atS float64) float64 { return min(atS, gripLostS) + min(max(atS-gripCycleS, 0), gripLostS) }
	lostShare := (lostS(s.cycleS+dtS) - lostS(s.cycleS)) / dtS
	s.errorM += (w.FrontM - s.frontM) * (s.spec.ErrorPercent/100 + creep*lostShare)
	if s.cycleS += dtS; s.cycleS >= gripCycleS {
		s.cycleS -= gripCycleS
	}
	if s.cycleS >= gripLostS {
		creep = 0
	}
	s.frontM, s.creep, s.sinceS = w.FrontM, creep, s.sinceS+dtS
}

// Carry takes the sensor to another place and adds jumpM to its count, as when the
// train has a new front.
func (s *Sensor) Carry(frontM, jumpM float64) {
	s.frontM, s.errorM = frontM, s.OdometerM()+jumpM-frontM
}

// OdometerM returns the count of metres at this very moment.
func (s *Sensor) OdometerM() float64 { return s.frontM + s.errorM }

// Read takes a reading of the wheel as it was at the last Turn. It has no stamp.
func (s *Sensor) Read(w Wheel) supervisor.Odometry {
	spec := &s.spec
	o := supervisor.Odometry{OdometerM: s.OdometerM(), BrakeApplied: w.Braked && !spec.NoBrakeApplied, HasAcceleration: !spec.NoAcceleration}
	if spec.JitterS > 0 {
		// A reading is never older than the one before it.
		s.ageS, s.sinceS = min(spec.JitterS*s.random.Float64(), s.ageS+s.sinceS), 0
	}
	if w.SpeedMS == 0 {
		return o
	}
	o.OdometerM -= (w.SpeedMS - w.AccelerationMS2*s.ageS/2) * s.ageS
	accelerationMS2 := w.AccelerationMS2 * math.Copysign(1, w.SpeedMS)
	speedMS := (math.Abs(w.SpeedMS) - accelerationMS2*s.ageS) * (1 + s.creep)
	o.SpeedKmh = max(0, speedMS*units.KmhPerMS+s.noise(spec.NoiseKmh))
	if spec.ResolutionKmh > 0 {
		o.SpeedKmh = spec.ResolutionKmh * math.Round(o.SpeedKmh/spec.ResolutionKmh)
	}
	if o.HasAcceleration {
		// It comes from an accelerometer, which a sliding wheel does not deceive.
		o.AccelerationMS2 = accelerationMS2 + s.noise(spec.NoiseMS2)
	}
	return o
}

func (s *Sensor) noise(deviation float64) float64 {
	if deviation == 0 {
		return 0
	}
	return deviation * min(max(s.random.NormFloat64(), -noiseBound), noiseBound)
}
