package vehicle

import "github.com/vialibera/vialibera/braking"

// valve is the timing of an air brake. An application does nothing while the
// drop in pressure runs down the pipe, and then builds up at a steady rate. The
// delay and half the rise add up to the brake model's equivalent build-up time.
type valve struct {
	delayS             float64
	risePerS, fallPerS float64
}

func newValve(buildUpS, releaseS float64) valve {
	delayS := buildUpS / 4
	return valve{delayS: delayS, risePerS: 1 / (2 * (buildUpS - delayS)), fallPerS: 1 / releaseS}
}

// releaseTimeS is how long a full application takes to release.
func releaseTimeS(brakes braking.Train) float64 {
	if brakes.ReleaseS > 0 {
		return brakes.ReleaseS
	}
	var baseS float64
	switch brakes.Kind {
	case braking.FreightP:
		baseS = 12
	case braking.FreightG:
		baseS = 35
	default:
		baseS = 8
	}
	return baseS + brakes.LengthM/60
}

// application is the state of a valve.
type application struct {
	level float64
	// waitedS is how much of the delay has gone by.
	waitedS float64
}

// follow moves an application towards the demand, and returns its mean level
// over the step. The delay counts only from a fully released brake: a further
// step on one that is acting takes hold at once.
func (v *valve) follow(a *application, demand, dtS float64) float64 {
	if a.level == 0 {
		if demand <= 0 {
			a.waitedS = 0
			return 0
		}
		actingS := min(dtS, a.waitedS+dtS-v.delayS)
		a.waitedS += dtS
		if actingS <= 0 {
			return 0
		}
		var mean float64
		a.level, mean = slew(0, demand, v.risePerS, v.fallPerS, actingS)
		a.waitedS = 0
		return mean * actingS / dtS
	}
	var mean float64
	a.level, mean = slew(a.level, demand, v.risePerS, v.fallPerS, dtS)
	return mean
}

// slew moves a value towards another at a limited rate for dtS. It returns
// where it ends and its mean on the way.
func slew(from, to, risePerS, fallPerS, dtS float64) (end, mean float64) {
	if from == to {
		return to, to
	}
	rate := risePerS
	if to < from {
		rate = -fallPerS
	}
	neededS := (to - from) / rate
	if neededS >= dtS {
		return from + rate*dtS, from + rate*dtS/2
	}
	return to, to - (to-from)*neededS/(2*dtS)
}

// LagS returns the time that the service brake would lose in reaching a level,
// against one that were there at once.
func (p *Physics) LagS(m *Motion, level float64) float64 {
	missing := level - m.service.level
	if missing <= 0 {
		return 0
	}
	lagS := missing * missing / (2 * level * p.service.risePerS)
	if m.service.level == 0 {
		lagS += p.service.delayS - m.service.waitedS
	}
	return lagS
}
