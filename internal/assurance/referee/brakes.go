package referee

import (
	"cmp"
	"math"
	"sort"
)

// Brake is the brake position.
type Brake uint8

// The brake positions.
const (
	Passenger Brake = iota
	FreightP
	FreightG
)

// Table is a train's own brake. Each step of Decelerations is a speed in km/h
// and the m/s² that hold from it upwards.
type Table struct {
	Decelerations []Step
	BuildUpS      float64
}

// Train is the train data. A zero factor takes its default.
type Train struct {
	LengthM, MaxKmh float64
	FourCodes       bool
	Brake           Brake
	BrakedPercent   float64
	// RotatingPercent is nil if not given.
	RotatingPercent *float64
	Kv, Kr, Kt      float64
	// Adhesion is 0 where the rails bear whatever the brake can do.
	Adhesion float64
	// QuickRelease says that the data gives a release time, so the brake is no air brake.
	QuickRelease bool
	// Emergency replaces BrakedPercent if it has decelerations.
	Emergency, Service Table
}

// The referee needs a brake model only to find the approach speed on a descent,
// to find the release speed before a danger point, and to tell whether a
// sudden warning left a lawful driver room. Escapes are judged without one.

// Effort is what one of a train's two brakes is sure to do.
type Effort struct {
	BuildUpS float64
	// MS2 is the deceleration on the level.
	MS2 func(kmh float64) float64
}

// effort applies the train's factors and adhesion to a nominal deceleration.
func (t *Train) effort(buildUpS float64, nominal func(kmh float64) float64) Effort {
	factor, mostMS2 := cmp.Or(t.Kv, 0.9)*cmp.Or(t.Kr, 1), gravityMS2*cmp.Or(t.Adhesion, 1)
	return Effort{buildUpS, func(kmh float64) float64 { return min(factor*nominal(kmh), mostMS2) }}
}

// EmergencyBrake returns the emergency brake.
func (t *Train) EmergencyBrake() Effort {
	kt := cmp.Or(t.Kt, 1.1)
	if len(t.Emergency.Decelerations) > 0 {
		return t.effort(kt*t.Emergency.BuildUpS, t.Emergency.ms2)
	}
	x := t.LengthM / 100
	buildUpS := 2.3 + 0.17*max(x, 4)*max(x, 4)
	switch {
	case t.Brake != Passenger && x > 9:
		buildUpS = -0.4 + 1.6*x + 0.03*x*x
	case t.Brake == FreightG:
		buildUpS = 12 + 0.05*x*x
	}
	return t.effort(kt*buildUpS, converted(t.BrakedPercent))
}

// ServiceBrake returns the service brake.
func (t *Train) ServiceBrake() Effort {
	switch {
	case len(t.Service.Decelerations) > 0:
		return t.effort(t.Service.BuildUpS, t.Service.ms2)
	case len(t.Emergency.Decelerations) > 0:
		// The rules leave this case open. The service brake is no better than
		// the emergency brake, so this never asks too much of the supervisor.
		return t.effort(t.Emergency.BuildUpS, t.Emergency.ms2)
	}
	x := t.LengthM / 100
	var buildUpS float64
	switch {
	case t.Brake == Passenger:
		buildUpS = 3 + 1.5*x + 0.1*x*x
	case x > 9:
		buildUpS = 10.5 + 0.32*x + 0.18*x*x
	case t.Brake == FreightP:
		buildUpS = 3 + 2.77*x
	default:
		buildUpS = 3 + 2.77*max(x, 4)
	}
	return t.effort(buildUpS, converted(min(t.BrakedPercent, 135)))
}

func (t Table) ms2(kmh float64) float64 {
	return valueAt(t.Decelerations, kmh, t.Decelerations[0].Value)
}

// converted is the ETCS conversion from braked percentage.
func converted(percent float64) func(kmh float64) float64 {
	flatToKmh := 16.85 * math.Pow(percent, 0.428)
	cubic := func(a3, a2, a1, a0 float64) float64 { return ((a3*percent+a2)*percent+a1)*percent + a0 }
	return func(kmh float64) float64 {
		switch {
		case kmh <= flatToKmh:
			return 0.0075*percent + 0.076
		case kmh <= 100:
			return cubic(-6.30e-7, 6.10e-5, 4.72e-3, 0.0663)
		case kmh <= 120:
			return cubic(2.73e-7, -4.54e-6, 5.14e-3, 0.1300)
		case kmh <= 150:
			return cubic(5.58e-8, -6.76e-6, 5.81e-3, 0.0479)
		case kmh <= 180:
			return cubic(3.00e-8, -3.85e-6, 5.52e-3, 0.0480)
		}
		return cubic(3.23e-9, 1.66e-6, 5.06e-3, 0.0559)
	}
}

// valueAt returns the value of the last step at or before a place.
func valueAt(steps []Step, at, before float64) float64 {
	if i := sort.Search(len(steps), func(i int) bool { return steps[i].From > at }); i > 0 {
		return steps[i-1].Value
	}
	return before
}

// lowestPermille returns the lowest gradient of a stretch.
func (c *Course) lowestPermille(fromM, toM float64) float64 {
	lowest := valueAt(c.Gradients, fromM, 0)
	first := sort.Search(len(c.Gradients), func(i int) bool { return c.Gradients[i].From > fromM })
	for _, g := range c.Gradients[first:] {
		if g.From >= toM {
			break
		}
		lowest = min(lowest, g.Value)
	}
	return lowest
}

// slows reports whether a brake commanded at fromM has the train down to a
// speed by toM. It walks the way in short steps, at steady speed through the
// build-up.
func (c *Course) slows(b Effort, fromM, fromKmh, toM, toKmh float64) bool {
	const stepM = 2
	t := &c.Train
	fromMS, toMS := fromKmh/kmhPerMS, toKmh/kmhPerMS
	squared, goal := fromMS*fromMS, toMS*toMS
	for atM := fromM + b.BuildUpS*fromMS; squared > goal; atM += stepM {
		if atM >= toM {
			return false
		}
		permille := c.lowestPermille(atM-t.LengthM, atM)
		rotating := 2.0
		if t.RotatingPercent != nil {
			rotating = *t.RotatingPercent
		} else if permille > 0 {
			rotating = 15
		}
		ms2 := b.MS2(math.Sqrt(squared)*kmhPerMS) + gravityMS2*permille/(1000+10*rotating)
		squared -= 2 * ms2 * stepM
	}
	return true
}

// approachKmh returns the approach speed before a signal.
func (c *Course) approachKmh(signalM float64) float64 {
	kmh := float64(approachKmh)
	if c.lowestPermille(signalM-approachM-c.Train.LengthM, signalM) >= 0 {
		return kmh
	}
	for service := c.Train.ServiceBrake(); kmh > approachLowKmh && !c.slows(service, signalM-approachM, kmh, signalM, 0); {
		kmh -= approachStepKmh
	}
	return kmh
}

// releaseKmh returns the release speed of a signal.
func (c *Course) releaseKmh(s *Signal) float64 {
	if s.Kind == Obstacle {
		return releaseEndKmh
	}
	kmh := cmp.Or(s.ReleaseKmh, releaseKmh)
	if s.DangerM > 0 && !c.stopsBeforeDanger(s, min(kmh, c.approachKmh(s.AtM))+toleranceKmh, 0) {
		kmh = min(kmh, releaseLowKmh)
	}
	return kmh
}

// stopsBeforeDanger reports whether a train that passes a signal at a speed, and is
// tripped lateS afterwards, is sure to stand before the signal's danger point.
func (c *Course) stopsBeforeDanger(s *Signal, kmh, lateS float64) bool {
	b := c.Train.EmergencyBrake()
	b.BuildUpS += lateS
	// A descent adds to the speed while the brake builds up.
	pullMS2 := -gravityMS2 * min(0, c.lowestPermille(s.AtM-c.Train.LengthM, s.AtM+s.DangerM)) / 1000
	gainedMS := pullMS2 * b.BuildUpS
	return c.slows(b, s.AtM-gainedMS*b.BuildUpS/2, kmh+gainedMS*kmhPerMS, s.AtM+s.DangerM, 0)
}
