package driver

import (
	"cmp"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/supervisor"
)

// This file is the rule book as a driver knows it. It shares nothing with the
// supervisor's, so that each tests the other.

// news is what the driver has been told of a main signal ahead.
type news struct {
	state state
	kmh   float64
	// warned says that an aspect or its own section's code told him, so that
	// he brakes from then on.
	warned bool
}

type state uint8

const (
	untold state = iota
	atProceed
	// atGreen is atProceed as a green told it, which also vouches for a signal
	// that follows closely.
	atGreen
	reducing
	atStop
)

// reading is what the driver makes of the signals and codes so far. A copy can
// read on, to see what the signals in sight will mean.
type reading struct {
	// signal and main are the next ones not passed.
	signal, main int
	// ahead begins with the next main signal.
	ahead [5]news
	// announcedKmh and codedKmh are the speeds that an aspect and a code gave for it.
	announcedKmh, codedKmh float64
	// byArm says that a semaphore made the announcement.
	byArm bool
	// afterYellow says that it was warned as at stop, and no code has lifted that.
	afterYellow bool
}

// warn takes what an aspect says of the next main signal.
func (k *reading) warn(shown *supervisor.Signal) {
	aspect := shown.Aspect.Warning()
	k.announcedKmh, k.byArm = aspect.AnnouncedKmh(), shown.Semaphore
	k.afterYellow = aspect.Stop() || aspect.WarnsOfStop()
	switch {
	case k.afterYellow:
		k.ahead[0] = news{state: atStop, warned: true}
	case k.announcedKmh > 0:
		k.ahead[0] = news{state: reducing, kmh: k.announcedKmh, warned: true}
	case aspect == codes.YellowFlashing:
		k.ahead[0], k.ahead[1] = news{state: atProceed}, news{state: atStop, warned: true}
	default:
		k.ahead[0] = news{state: atGreen}
	}
}

// pass reads the next signal, and appends the limits that begin at it.
func (k *reading) pass(r *route, shown *supervisor.Signal, limits []limit) []limit {
	signal := &r.line.Signals[k.signal]
	k.signal++
	if signal.Kind == line.Distant {
		if shown.Aspect.Reduced() {
			shown = &supervisor.Signal{Aspect: codes.Yellow}
		}
		k.warn(shown)
		return limits
	}
	limits = k.appendRouteLimits(r, shown, limits)
	main := k.main + 1
	*k = reading{signal: k.signal, main: main, ahead: [5]news{k.ahead[1], k.ahead[2], k.ahead[3], k.ahead[4]}}
	switch {
	case shown.Aspect.Stop():
		k.ahead, k.afterYellow = [5]news{{state: atStop}}, true
	case main < len(r.mains) && r.mains[main].afterDistant && shown.Aspect.Warning() == codes.Green:
		// The distant has yet to speak.
	default:
		k.warn(shown)
	}
	return limits
}

func (k *reading) appendRouteLimits(r *route, shown *supervisor.Signal, limits []limit) []limit {
	s, aspect := &r.mains[k.main], shown.Aspect
	if aspect.Stop() {
		onSight := r.stretchOf(supervisor.RuleOverride, s.AtM, 0, r.params.OnSightKmh)
		onSight.toM, onSight.tail = r.mainM(k.main+1), false
		if s.Starting && !s.Permissive && s.Points.ToM > 0 {
			onSight = r.stretchOf(supervisor.RuleOverride, s.AtM, s.Points.ToM, r.params.OnSightKmh)
		}
		return append(limits, onSight)
	}
	reduced := aspect.Reduced() || shown.Head == supervisor.HeadLow
	if aspect.Warning() == codes.YellowYellow {
		toStop := r.stretchOf(supervisor.RuleShortTrack, s.AtM, 0, lowRouteKmh)
		toStop.toM, toStop.tail = r.mainM(k.main+1)+earlyM, false
		if limits = append(limits, toStop); s.Points.ToM > 0 {
			limits = append(limits, r.stretchOf(supervisor.RuleShortTrack, s.Points.FromM, s.Points.ToM, lowRouteKmh))
		}
	}
	if reduced {
		kmh := k.confirmedKmh(shown)
		limits = append(limits, r.throughPoints(supervisor.RuleConfirmedSpeed, k.main, kmh))
		if s.Route.Uncoded && r.hearsCodesAt(s.AtM) {
			limits = append(limits, r.uncodedRoute(s.AtM, r.mainM(k.main+1), kmh))
		}
	}
	if s.Points.ToM == 0 {
		return limits
	}
	// Code 120 alone means 30 only until the signal confirms its own speed.
	annulled := shown.Head == supervisor.HeadHigh && aspect == codes.Green || reduced && k.announcedKmh == 0
	if kmh := cmp.Or(k.ahead[0].kmh, k.announcedKmh); kmh > 0 && !annulled {
		limits = append(limits, r.stretchOf(supervisor.RuleAnnouncedSpeed, s.AtM, s.Points.ToM, kmh))
	}
	lifted := aspect.Transit() && (!shown.Semaphore || aspect == codes.Green) && (shown.Head == supervisor.HeadHigh || r.line.Block == line.Electric)
	if k.afterYellow && !reduced && !lifted {
		limits = append(limits, r.stretchOf(supervisor.RulePointsAfterYellow, s.Points.FromM, s.Points.ToM, lowRouteKmh))
	}
	if s.SideTrack {
		limits = append(limits, r.stretchOf(supervisor.RuleExitSpeed, s.Points.FromM, s.Points.ToM, cmp.Or(shown.Route.SpeedKmh, lowRouteKmh)))
	}
	return limits
}

func (k *reading) confirmedKmh(shown *supervisor.Signal) float64 {
	const lowArmKmh = 60
	if shown.Semaphore && shown.Head == supervisor.HeadLow {
		if k.announcedKmh == lowArmKmh && !k.byArm {
			return min(lowArmKmh, cmp.Or(shown.Route.SpeedKmh, lowArmKmh))
		}
		return lowRouteKmh
	}
	return cmp.Or(shown.Route.SpeedKmh, k.codedKmh, k.announcedKmh, lowRouteKmh)
}

// stand annuls an announcement: what is left is the route's own speed, or 30.
func (k *reading) stand(r *route) {
	if k.announcedKmh == 0 || k.main >= len(r.mains) {
		return
	}
	k.announcedKmh = min(k.announcedKmh, r.routeKmh(r.mains[k.main].Signal))
	if k.ahead[0].state == reducing {
		k.ahead[0].kmh = k.announcedKmh
	}
}

// hear takes the code of the section that ends at the next main signal.
func (k *reading) hear(code codes.Code, p *supervisor.Params) {
	early := k.ahead[1]
	k.ahead, k.codedKmh = [5]news{}, 0
	k.afterYellow = code == codes.Code75
	switch code {
	case codes.Code75:
		// The route may now change, so an announced speed no longer holds.
		k.ahead[0], k.announcedKmh = news{state: atStop, warned: true}, 0
		return
	case codes.Code120Star:
		k.codedKmh = p.Route120StarKmh
	case codes.Code120Star2:
		k.codedKmh = p.Route120Star2Kmh
	case codes.Code180:
		k.ahead[1] = news{state: atStop, warned: early.state == atStop && early.warned}
	case codes.Code180Star:
		k.ahead[1] = news{state: reducing, kmh: p.Route120StarKmh}
	default:
		for i := codes.Code270; i <= code; i++ {
			k.ahead[1+i-codes.Code270] = news{state: atGreen}
		}
	}
	if code >= codes.Code180 {
		k.ahead[0], k.announcedKmh = news{state: atProceed}, 0
		return
	}
	k.ahead[0] = news{state: reducing, kmh: cmp.Or(k.codedKmh, k.announcedKmh, lowRouteKmh), warned: true}
	if early.state == atStop && early.warned {
		k.ahead[1] = early
	}
}

// firstInDoubt returns the first main signal that may yet be found at stop
// without his having been told, or -1 if he knows of a stop before it.
func (k *reading) firstInDoubt(r *route) int {
	for i, told := range k.ahead {
		main := k.main + i
		switch {
		case main >= len(r.mains) || told.state == atStop:
			return -1
		case told.state != untold:
		case i == 0 || k.ahead[i-1].state != atGreen || r.mainM(main)-r.mainM(main-1) >= line.FullSpacingM:
			return main
		}
	}
	return -1
}

// appendSpeeds adds the speeds that the news of the signals ahead asks for.
func (k *reading) appendSpeeds(r *route, limits []limit) []limit {
	for i, told := range k.ahead {
		main := k.main + i
		if main >= len(r.mains) {
			break
		}
		how := planned
		if told.warned {
			how = warned
		}
		switch s := &r.mains[main]; {
		case told.state == atStop || s.Kind.Obstacle():
			limits = r.appendApproach(s, how, limits)
		case told.state == reducing:
			// He must be ready to hold it beyond the signal, which on a descent takes time.
			l := r.throughPoints(supervisor.RuleAnnouncedSpeed, main, told.kmh)
			l.manner = how
			limits = append(limits, l)
		}
	}
	return limits
}

// appendApproach adds the approach speed before a signal, and its stop curve
// where steady braking from a warning would not keep that. They hold even if the signal is seen to clear.
func (r *route) appendApproach(s *mainSignal, how manner, limits []limit) []limit {
	limits = append(limits, limit{
		rule: supervisor.RuleApproachSpeed, manner: how,
		fromM: s.AtM - r.params.ApproachM - earlyM, toM: s.AtM + 1, speedMS: s.approachKmh / units.KmhPerMS,
	})
	if s.releaseKmh >= s.approachKmh && how == warned || how == lastMoment {
		return limits
	}
	return append(limits, released(supervisor.RuleReleaseSpeed, s.AtM, min(s.releaseKmh, s.approachKmh)))
}

// released returns the stop curve to a place, down to its release speed.
func released(rule supervisor.Rule, atM, kmh float64) limit {
	return limit{rule: rule, manner: underCurve, curveM: atM, fromM: atM, toM: atM + 1, speedMS: kmh / units.KmhPerMS}
}
