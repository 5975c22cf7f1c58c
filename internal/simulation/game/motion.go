package game

import (
	"math"

	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/supervisor"
)

const (
	standstillKmh = 0.5
	dayS          = 24 * 60 * 60
)

// motion gives the supervisor a clock that agrees with the train's movement,
// which a game's own clock need not do.
type motion struct {
	Started bool
	// TimeS is the supervisor's time, from 0 in each run. GameS is the game's.
	TimeS, GameS float64
	// FrozenS is the game's time since the odometer last moved, while it claims a speed.
	FrozenS     float64
	FrontM, Kmh float64
	// MovedM is the last frame's movement. Direction is the sign of the last that was not 0.
	MovedM, Direction float64
}

// continuity is how a reading follows from the one before.
type continuity uint8

const (
	continuous continuity = iota
	// jolted is a speed that no train could reach so soon, at a place that it could: a
	// collision, or a game that sets the speed outright.
	jolted
	// jumped is a place or a time that the train could not reach: the player has gone
	// to another station, or loaded a game.
	jumped
)

// follow moves on to a new reading, unless that is a jump.
func (m *motion) follow(gameS float64, o *supervisor.Odometry) continuity {
	// These lie inside what the supervisor takes for impossible, so it is found here first.
	const hardestMS2, speedSlackMS = 4.5, 4
	// A frame may hide this much running, as when a game stalls and caps its time step.
	const hiddenS, hiddenM = 3, 5
	const backSlackS, midnightSlackS, turnsBelowKmh = 1, 600, 20

	stepS, frozenS := gameS-m.GameS, 0.0
	if stepS < midnightSlackS-dayS && stepS >= -dayS {
		stepS += dayS
	}
	movedM, slowestKmh := o.OdometerM-m.FrontM, min(m.Kmh, o.SpeedKmh)
	if movedM*m.Direction < 0 && slowestKmh > turnsBelowKmh && stepS < hiddenS {
		// No train turns round at this speed. A little is jitter in the odometer.
		if math.Abs(movedM) > hiddenM {
			return jumped
		}
		movedM, o.OdometerM = 0, m.FrontM
	}
	runM, moving := math.Abs(movedM), slowestKmh > standstillKmh
	meanMS := (m.Kmh + o.SpeedKmh) / 2 / units.KmhPerMS
	switch {
	case stepS < -backSlackS && (!moving || movedM < 0):
		return jumped
	case movedM == 0 && moving:
		// The game is paused with its clock running, or its odometer is coarse. The
		// next reading that moves tells which.
		stepS, frozenS = 0, m.FrozenS+max(stepS, 0)
	case m.FrozenS > 0 && agrees(runM, meanMS, stepS+m.FrozenS) && meanMS*(stepS+m.FrozenS) <= 2*runM:
		stepS += m.FrozenS
	case agrees(runM, meanMS, stepS):
	case runM > hiddenM+hiddenS*meanMS:
		return jumped
	case moving:
		// The clock has been set, or it ran on through a pause.
		stepS = runM / meanMS
	default:
		stepS = min(max(stepS, 0), hiddenS)
	}
	changeMS := math.Abs(o.SpeedKmh-m.Kmh) / units.KmhPerMS
	m.TimeS, m.GameS, m.FrozenS = m.TimeS+stepS, gameS, frozenS
	m.FrontM, m.Kmh, m.MovedM = o.OdometerM, o.SpeedKmh, movedM
	if movedM != 0 {
		m.Direction = math.Copysign(1, movedM)
	}
	if changeMS > speedSlackMS+hardestMS2*stepS {
		return jolted
	}
	return continuous
}

// agrees reports whether a mean speed accounts for a distance in a time.
func agrees(runM, meanMS, stepS float64) bool {
	// A jump to a station moves the clock on too, and may by chance look like a long run.
	const longestS = 30
	// Between two readings the speed may have risen or dipped unseen.
	const slackM, share, unseenMS2 = 2, 0.15, 0.25
	if stepS <= 0 || stepS > longestS {
		return stepS == 0 && runM == 0
	}
	expectedM := meanMS * stepS
	return math.Abs(runM-expectedM) <= slackM+share*expectedM+unseenMS2*stepS*stepS
}
