package playback

import (
	"cmp"
	"fmt"
	"math"

	"github.com/vialibera/vialibera/internal/analysis/recording"
	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/internal/railway/line"
)

const (
	// longestStepS places a brake to within a few metres.
	longestStepS = 0.25
	// sparseS is the time between samples above which the way that the speed
	// changed between them matters.
	sparseS = 2
	// doubtfulS is the time above which a driver may have done much else than that.
	doubtfulS = 5.5
	// brakingMS2 is the deceleration from which the brake is taken to be on. A
	// train that coasts on the level loses less.
	brakingMS2 = 0.08
	// A speed that changes faster than this is a step in a hand-made file, which
	// the train would not keep up through the brake's build-up.
	mostTractionMS2, mostBrakingMS2 = 1.3, 2
)

// instant is the train at a sample, or between two.
type instant struct {
	timeS, positionM, speedKmh float64
	accelerationMS2            float64
	brake                      bool
	limitKmh                   float64
	// estimated says that this is no sample, and unseen that the recording does not
	// show what happened here at all.
	estimated, unseen bool
	// brakeGuessed says of a sample that braking may have begun shortly before it.
	brakeGuessed bool
	// doubt says why an intervention here would rest on a guess.
	doubt string
}

func instantOf(s *recording.Sample) instant {
	at := instant{timeS: s.TimeS, positionM: s.PositionM, speedKmh: s.SpeedKmh, limitKmh: cmp.Or(s.LimitKmh, line.MaxKmh), estimated: s.Estimated}
	at.accelerate(s.AccelerationMS2, s)
	return at
}

// accelerate sets the acceleration, and the brake as s records it or as that implies.
func (at *instant) accelerate(ms2 float64, s *recording.Sample) {
	at.accelerationMS2 = max(-mostBrakingMS2, min(ms2, mostTractionMS2))
	at.brake = s.Brake || !s.HasBrake && ms2 < -brakingMS2
}

// approach supervises the instants between the last sample and this one, and
// returns the instant of the sample itself.
func (p *player) approach(to *recording.Sample) (instant, error) {
	// Times are often rounded to clockS.
	const longestStepM, mostSteps, clockS = 20, 4000, 0.0011
	l := newLeg(&p.last, to, p.odometry.BrakeApplied)
	steps := math.Ceil((l.seconds - clockS) / longestStepS)
	if l.unseen {
		steps = max(steps, math.Ceil(math.Abs(l.metres)/longestStepM))
	}
	if !p.Service.keepsTime() {
		steps = min(steps, mostSteps)
	}
	if !l.unseen && !to.AfterGap {
		p.longestLegS = max(p.longestLegS, l.seconds)
	}
	var doubt string
	if l.unseen || l.doubtful {
		doubt = fmt.Sprintf("there is none for %.0f s here, so the place and the speed are estimates", l.seconds)
	}
	b := bestCase{player: p, leg: &l}
	for i := 1.0; i < steps; i++ {
		at := l.at(i / steps)
		if l.seconds > sparseS {
			b.takeCodeEarly(&at)
		}
		if l.unseen || l.doubtful {
			b.adjust(&at, 1/(steps-i+1))
			at.doubt = doubt
		}
		if err := p.step(at); err != nil {
			return at, err
		}
	}
	b.listDoubts()
	at := instantOf(to)
	switch {
	case l.seconds <= sparseS || l.unseen:
	case l.seconds > doubtfulS:
		// The sample's own trend takes in the next leg, whose braking may have begun.
		at.accelerate(min(l.at(1).accelerationMS2, to.AccelerationMS2), to)
		at.brakeGuessed = (l.doubtful || to.SpeedKmh < l.from.SpeedKmh) && !to.HasBrake
	default:
		at.accelerate(l.at(1).accelerationMS2, to)
	}
	return at, nil
}

// leg is the motion between two samples. The speed changes evenly over a part of
// it, from rampFrom to rampTo, and is steady for the rest.
type leg struct {
	from, to         *recording.Sample
	seconds, metres  float64
	rampFrom, rampTo float64
	// unseen says that the samples do not tell how the train got here, and doubtful
	// that they only set bounds to it.
	unseen, doubtful bool
}

// newLeg is told whether the train was braking at from.
func newLeg(from, to *recording.Sample, braking bool) leg {
	const steadyKmh, evenShare = 3, 0.1
	l := leg{from: from, to: to, seconds: to.TimeS - from.TimeS, metres: to.PositionM - from.PositionM, rampTo: 1, unseen: to.AfterJump}
	if l.seconds <= sparseS || l.unseen {
		return l
	}
	meanKmh, changeKmh := l.meanKmh(), to.SpeedKmh-from.SpeedKmh
	steady := math.Abs(changeKmh) <= steadyKmh && math.Abs(meanKmh-from.SpeedKmh) <= steadyKmh
	// A second is allowed for a coarse clock.
	dipped := math.Abs(l.metres)/(l.seconds-1)*units.KmhPerMS < min(from.SpeedKmh, to.SpeedKmh)-steadyKmh
	l.unseen = !steady && to.AfterGap
	l.doubtful = !l.unseen && ((!steady || braking) && l.seconds > doubtfulS || !steady && dipped)

	// The distance tells whether the speed changed early or late.
	if early := (meanKmh - from.SpeedKmh) / changeKmh; math.Abs(changeKmh) > steadyKmh && math.Abs(early-0.5) > evenShare {
		shortest := min(1, math.Abs(changeKmh)/units.KmhPerMS/mostTractionMS2/l.seconds)
		if early > 0.5 {
			l.rampTo = max(2*(1-early), shortest)
		} else {
			l.rampFrom = 1 - max(2*early, shortest)
		}
	}
	return l
}

func (l *leg) meanKmh() float64 { return math.Abs(l.metres) / l.seconds * units.KmhPerMS }

// done returns how much of the change of speed is done at a share of the leg's
// time, and the integral of that so far.
func (l *leg) done(share float64) (done, integral float64) {
	width := max(l.rampTo-l.rampFrom, 1e-9)
	done = max(0, min((share-l.rampFrom)/width, 1))
	return done, done*done*width/2 + max(0, share-l.rampTo)
}

func (l *leg) at(share float64) instant {
	fromKmh, changeKmh := l.from.SpeedKmh, l.to.SpeedKmh-l.from.SpeedKmh
	done, integral := l.done(share)
	_, whole := l.done(1)
	way := share
	if total := fromKmh + changeKmh*whole; total > 0 {
		way = (fromKmh*share + changeKmh*integral) / total
	}
	at := instant{
		timeS: l.from.TimeS + share*l.seconds, positionM: l.from.PositionM + way*l.metres, speedKmh: fromKmh + changeKmh*done,
		// Where between the samples a limit changed is not known.
		limitKmh:  max(cmp.Or(l.from.LimitKmh, line.MaxKmh), cmp.Or(l.to.LimitKmh, line.MaxKmh)),
		estimated: true, unseen: l.unseen,
	}
	meanMS2 := changeKmh / units.KmhPerMS / l.seconds
	switch {
	case l.unseen:
	case l.seconds <= sparseS:
		at.accelerate(l.to.AccelerationMS2, l.from)
	default:
		// The ramp is a guess, so of its rate and the leg's the kinder one counts.
		rampMS2 := 0.0
		if share >= l.rampFrom && share <= l.rampTo {
			rampMS2 = meanMS2 / max(l.rampTo-l.rampFrom, 1e-9)
		}
		at.accelerate(min(meanMS2, rampMS2), l.from)
		at.brake = at.brake || l.doubtful && (l.to.Brake || min(meanMS2, rampMS2) < -brakingMS2)
	}
	return at
}
