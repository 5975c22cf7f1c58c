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
	// steadyKmh is the most that a steady speed changes from one sample to the next.
	steadyKmh = 3
	// mostTractionMS2 bounds how quickly the speed is taken to change between two samples.
	mostTractionMS2 = 1.3
)

// instant is the train at a sample, or between two.
type instant struct {
	timeS, positionM, speedKmh float64
	// The supervisor estimates the acceleration and the braking from the speeds. It is
	// given an acceleration only where that is recorded, or the motion is replay's own making.
	accelerationMS2        float64
	hasAcceleration, brake bool
	limitKmh               float64
	// estimated says that this is no sample, and unseen that the recording does not
	// show what happened here at all.
	estimated, unseen bool
	// brakeGuessed says of a sample that braking may have begun shortly before it.
	brakeGuessed bool
	// doubt says why an intervention here would rest on a guess.
	doubt string
}

func instantOf(s *recording.Sample) instant {
	return instant{
		timeS: s.TimeS, positionM: s.PositionM, speedKmh: s.SpeedKmh, limitKmh: cmp.Or(s.LimitKmh, line.MaxKmh),
		accelerationMS2: s.AccelerationMS2, hasAcceleration: s.HasAcceleration, brake: s.Brake, estimated: s.Estimated,
	}
}

// approach supervises the instants between the last sample and this one, and
// returns the instant of the sample itself.
func (p *player) approach(to *recording.Sample) (instant, error) {
	// Times are often rounded to clockS.
	const longestStepM, mostSteps, clockS = 20, 4000, 0.0011
	l := newLeg(&p.last, to, p.last.Brake || p.slowing)
	p.slowing = to.SpeedKmh < p.last.SpeedKmh-steadyKmh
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
	if l.seconds > sparseS && !at.hasAcceleration {
		// The sample ends the motion that was made up for its leg.
		at.accelerationMS2, at.hasAcceleration = l.at(1).accelerationMS2, true
		if l.doubtful {
			at.accelerationMS2 = min(at.accelerationMS2, p.odometry.AccelerationMS2)
		}
	}
	at.brakeGuessed = l.seconds > doubtfulS && !l.unseen && (l.doubtful || to.SpeedKmh < l.from.SpeedKmh) && !to.HasBrake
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
	const evenShare = 0.1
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
	// When the brake went on or off between the samples is not known either.
	at.brake = l.from.Brake || l.to.Brake
	if at.hasAcceleration = l.seconds > sparseS; at.hasAcceleration && !l.unseen {
		// The ramp is a guess, so of its rate and the leg's the kinder one counts.
		meanMS2, rampMS2 := changeKmh/units.KmhPerMS/l.seconds, 0.0
		if share >= l.rampFrom && share <= l.rampTo {
			rampMS2 = meanMS2 / max(l.rampTo-l.rampFrom, 1e-9)
		}
		at.accelerationMS2 = max(-bestBrakingMS2, min(meanMS2, rampMS2, bestTractionMS2))
	}
	return at
}
