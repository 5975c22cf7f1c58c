package trackside

import (
	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/railway/line"
)

// failureOrder puts each failure before those that can spoil its fallback.
var failureOrder = [...]line.Lamp{
	line.LampFlasher, line.LampGreen, line.LampLower, line.LampYellow, line.LampRed, line.LampUpper, line.LampAll,
}

// proved returns what the signal shows in place of an aspect, with the lamps
// that it has left (rule lamp-failure).
func (s *signal) proved(aspect codes.Aspect, nowS float64) codes.Aspect {
	stop := codes.Red
	if s.Kind == line.Distant {
		stop = codes.Dark
	}
	for _, lamp := range failureOrder {
		if nowS < s.failedUntilS[lamp] {
			aspect = fallBack(aspect, lamp, stop)
		}
	}
	return aspect
}

// fallBack never just puts the lamp out, since what is left may say more:
// red-green would be green, and so would yellow-green.
func fallBack(aspect codes.Aspect, lamp line.Lamp, stop codes.Aspect) codes.Aspect {
	warning := aspect.Warning()
	yellowGreen := warning.AnnouncedKmh() > 0
	switch {
	case lamp == line.LampAll, lamp == line.LampUpper:
		return codes.Dark
	case lamp == line.LampRed && (aspect.Stop() || aspect.Reduced()):
		return codes.Dark
	case aspect.Stop():
		return aspect
	case lamp == line.LampYellow && warning != codes.Green:
		return stop
	case lamp == line.LampLower && (aspect.Reduced() || warning == codes.YellowYellow):
		return stop
	case lamp == line.LampLower && yellowGreen, lamp == line.LampGreen && (yellowGreen || warning == codes.Green):
		return withWarning(aspect, codes.Yellow)
	case lamp == line.LampFlasher && yellowGreen:
		return withWarning(aspect, codes.YellowGreen)
	case lamp == line.LampFlasher && warning == codes.YellowFlashing:
		return withWarning(aspect, codes.Yellow)
	default:
		return aspect
	}
}
