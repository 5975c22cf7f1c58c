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
	// StepS and MovedM are those of the last frame.
	StepS, MovedM float64
}

// follow moves on to a new reading. It reports false, and changes nothing, if no
// train could have got there: the player has jumped, or loaded a game.
func (m *motion) follow(gameS float64, o *supervisor.Odometry) bool {
	// These lie inside what the supervisor takes for impossible, so a jump is found here first.
	const hardestMS2, speedSlackMS = 4.5, 4
	// A frame may hide this much running, as when a game stalls and caps its time step.
	const hiddenS, hiddenM = 3, 5
	const backSlackS, midnightSlackS = 1, 600

	stepS, frozenS := gameS-m.GameS, 0.0
	if stepS < midnightSlackS-dayS && stepS >= -dayS {
		stepS += dayS
	}
	movedM := o.OdometerM - m.FrontM
	runM := math.Abs(movedM)
	meanMS, changeMS := (m.Kmh+o.SpeedKmh)/2/units.KmhPerMS, math.Abs(o.SpeedKmh-m.Kmh)/units.KmhPerMS
	moving := min(m.Kmh, o.SpeedKmh) > standstillKmh
	switch {
	case changeMS > speedSlackMS+hardestMS2*max(stepS, 0):
		return false
	case stepS < -backSlackS && (!moving || movedM < 0):
		return false
	case movedM == 0 && moving:
		// The game is paused with its clock running, or its odometer is coarse. The
		// next reading that moves tells which.
		stepS, frozenS = 0, m.FrozenS+max(stepS, 0)
	case m.FrozenS > 0 && agrees(runM, meanMS, stepS+m.FrozenS) && meanMS*(stepS+m.FrozenS) <= 2*runM:
		stepS += m.FrozenS
	case agrees(runM, meanMS, stepS):
	case runM > hiddenM+hiddenS*meanMS:
		return false
	case moving:
		// The clock has been set, or it ran on through a pause.
		stepS = runM / meanMS
	default:
		stepS = min(max(stepS, 0), hiddenS)
	}
	*m = motion{
		Started: true, TimeS: m.TimeS + stepS, GameS: gameS, FrozenS: frozenS,
		FrontM: o.OdometerM, Kmh: o.SpeedKmh, StepS: stepS, MovedM: movedM,
	}
	return true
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
