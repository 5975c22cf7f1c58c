package game

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/trackside"
	"github.com/vialibera/vialibera/supervisor"
)

// signalledKmh are the route speeds that an Italian aspect can announce.
var signalledKmh = []float64{30, 60, 100}

// announcedKmh returns the speed that announces a game's route speed, or 0 for none.
// It rounds up, since the driver may lawfully run at the game's speed. The exact
// speed reaches the train as a line speed.
func announcedKmh(routeKmh float64) float64 {
	if i, _ := slices.BinarySearch(signalledKmh, routeKmh); routeKmh > 0 && i < len(signalledKmh) {
		return signalledKmh[i]
	}
	return 0
}

// deriveAspects gives each signal ahead its Italian aspect, by laying them out as a
// line and asking its trackside.
//
// Signals are spread to the spacing at which a stop has a plain yellow. Any closer, the
// trackside would show yellow-yellow, which demands 30 at a signal where the game's own
// lights ask for nothing. The supervisor is told the true distances, and brakes by those.
func (s *signals) deriveAspects() error {
	ahead := s.ahead()
	l := &line.Line{Speeds: []line.Speed{{Kmh: line.RankKmh{unlimitedKmh}}}}
	atM := 0.0
	for i := range ahead {
		if i > 0 {
			atM += min(max(ahead[i].AtM-ahead[i-1].AtM, line.ShortSpacingM+1), line.FullSpacingM)
		}
		ahead[i].RouteKmh = s.routeKmh(s.Next + i)
		// The distant after each signal shows the warning that the signals beyond call for.
		l.Signals = append(l.Signals, ahead[i].onLine(atM), line.Signal{Kind: line.Distant, AtM: atM + 1})
	}
	side, err := trackside.New(l, trackside.Options{})
	if err != nil {
		return err
	}
	for i := range ahead {
		ahead[i].Aspect = withWarning(side.Shown(2*i).Aspect, side.Shown(2*i+1).Aspect)
	}
	return nil
}

// routeKmh is the speed of a signal's route, or 0. An aspect with red above gives
// none, so it confirms what the signal before has announced.
func (s *signals) routeKmh(i int) float64 {
	shows := s.Known[i].Shows
	if shows.Kmh > 0 || !shows.Aspect.Reduced() {
		return shows.Kmh
	}
	if i > 0 {
		return cmp.Or(s.Known[i-1].Shows.Aspect.AnnouncedKmh(), signalledKmh[0])
	}
	return signalledKmh[0]
}

func (s *signal) onLine(atM float64) line.Signal {
	laid, aspect := line.Signal{AtM: atM}, cmp.Or(s.Shows.Aspect, codes.Green)
	if kmh := announcedKmh(s.RouteKmh); kmh > 0 {
		laid.Route, aspect = line.Diverging(kmh), aspect.WithRed()
	} else {
		aspect = aspect.Warning()
	}
	if s.Shows.Stop {
		aspect = codes.Red
	}
	laid.Aspect = line.Fixed(aspect)
	return laid
}

// warnings run from the least restrictive to the most.
var warnings = []codes.Aspect{
	codes.Green, codes.YellowFlashing, codes.YellowGreenAlternating, codes.YellowGreenFlashing,
	codes.YellowGreen, codes.Yellow, codes.YellowYellow,
}

// withWarning returns an aspect with another warning in it, if that is more
// restrictive. A route may show green before a red, and the train must be warned all the same.
func withWarning(aspect, warning codes.Aspect) codes.Aspect {
	switch {
	case aspect.Stop() || slices.Index(warnings, warning) <= slices.Index(warnings, aspect.Warning()):
		return aspect
	case aspect.Reduced():
		return warning.WithRed()
	default:
		return warning
	}
}

// shown is the signal as its balises or its infill give it.
func (s *signal) shown() supervisor.Signal {
	shown := supervisor.Signal{ID: strconv.Itoa(s.ID), Aspect: s.Aspect}
	if s.Aspect.Reduced() {
		shown.Route.SpeedKmh = s.RouteKmh
	}
	return shown
}

// code is the RSC code of the section that the front is in. Where the game has not
// listed all that follows, it promises no green that has not been seen.
func (s *signals) code(listIsWhole bool) codes.Code {
	const mostGreens = 2
	ahead := s.ahead()
	greens := 0
	for greens < mostGreens {
		i := greens + 1
		if i < len(ahead) && ahead[i].Aspect != codes.Green || i >= len(ahead) && !listIsWhole {
			break
		}
		greens++
	}
	if len(ahead) == 0 {
		return codes.CodeBefore(codes.Green, 0, greens)
	}
	return codes.CodeBefore(ahead[0].Aspect, announcedKmh(ahead[0].RouteKmh), greens)
}
