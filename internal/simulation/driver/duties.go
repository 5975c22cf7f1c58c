package driver

import (
	"cmp"
	"math"
	"slices"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/simulation/vehicle"
	"github.com/vialibera/vialibera/supervisor"
)

const (
	usualDwellS = 30
	// orderS is how long it takes to get an order, an answer or a pilot.
	orderS = 20
	// pauseS is how long a stop lasts that only has to be made.
	pauseS = 2
	// cabShortM is how far before a stop signal the cab driver stops.
	cabShortM = 20
	// nearM is how near its mark a stop must be for the driver to count it.
	nearM = 100
)

// halt is a stop that no signal asks for.
type halt struct {
	markM, forS float64
	// A stop for a slowdown has its start. A piloted one is entered with SR.
	startM            float64
	slowdown, piloted bool
	exclusion         supervisor.Exclusion
	setBackM          float64
	selection         supervisor.Selection
}

// override is a stop signal, or the start of a slowdown with a pilot.
type override struct {
	atM     float64
	piloted bool
}

// duties are the stops that a driver makes, and what he does to get going again.
type duties struct {
	halts   []halt
	mayPass []bool // by main signal
	shortM  float64

	// stoodS is when the present standstill began.
	stoodS   float64
	standing bool
	waiting  bool

	// atMain is the main signal that the rest concerns.
	atMain int
	// waitS is when he first stood in front of it.
	waitS         float64
	stoodAtSignal bool
	asked         bool
	// released says that he may pass it at stop, and has SR to show for it.
	released bool

	// overrides are the stops ahead that he is to pass with SR, nearest first, and
	// overrideToM the furthest that there has been.
	overrides   []override
	overrideToM float64
	wasArmed    bool
	// stationDue says that the halt that ends a permissive run is among the halts.
	stationDue bool
	stationM   float64
}

func newDuties(spec *Spec, r *route, frontM float64) duties {
	u := duties{mayPass: make([]bool, len(r.mains)), shortM: earlyM, atMain: -1, overrideToM: math.Inf(-1)}
	if spec.Kind == Cab {
		u.shortM = cabShortM
	}
	for _, id := range spec.MayPass {
		if i, err := FindSignal(r.line, id); err == nil && r.mainFrom(i) < len(r.mains) {
			u.mayPass[r.mainFrom(i)] = true
		}
	}
	for _, stop := range spec.Stops {
		if i, err := FindStation(r.line, stop.Station); stop.Station != "" && err == nil {
			stop.AtM = r.line.Stations[i].AtM
		}
		if stop.AtM > frontM-arrivedM {
			u.add(halt{markM: stop.AtM, forS: cmp.Or(stop.ForS, usualDwellS), selection: stop.Selection, exclusion: stop.Exclusion, setBackM: stop.SetBackM})
		}
	}
	for _, s := range r.line.Slowdowns {
		if s.FromM >= frontM && s.Stop != supervisor.SlowdownNoStop {
			u.add(haltBefore(r, s))
		}
	}
	return u
}

func haltBefore(r *route, s line.Slowdown) halt {
	h := halt{markM: s.FromM - earlyM, startM: s.FromM, forS: pauseS, slowdown: true}
	if s.Stop == supervisor.SlowdownPilot {
		h.forS, h.piloted = orderS, true
		// SR is for the next stop ahead, so no signal may stand in between.
		for _, signal := range r.mains {
			if signal.AtM > h.markM-arrivedM && signal.AtM < s.FromM {
				h.markM = max(h.markM, (signal.AtM+s.FromM)/2)
			}
		}
	}
	return h
}

func (u *duties) add(h halt) {
	at, _ := slices.BinarySearchFunc(u.halts, h.markM, func(h halt, markM float64) int { return cmp.Compare(h.markM, markM) })
	u.halts = slices.Insert(u.halts, at, h)
}

// attend does what is due at a standstill.
func (u *duties) attend(d *Driver, timeS float64, m *vehicle.Motion) {
	if standing := m.SpeedMS == 0; standing != u.standing {
		u.standing, u.stoodS = standing, timeS
	}
	u.waiting = false
	u.planStationStop(d, m.FrontM)
	u.attendHalt(d, timeS, m.FrontM)
	u.attendSignal(d, timeS, m.FrontM)
}

// planStationStop adds the stop that ends a run on sight from a permissive signal.
func (u *duties) planStationStop(d *Driver, frontM float64) {
	o, r := &d.lookout, d.route
	if !o.permissiveRun {
		u.stationDue = false
		return
	}
	if u.stationDue {
		o.permissiveRun = len(u.halts) > 0 && u.halts[0].markM <= u.stationM
		return
	}
	for _, station := range r.line.Stations {
		if !station.Unstaffed && station.AtM > r.mainM(o.main-1) {
			u.stationDue, u.stationM = true, max(station.AtM, frontM+arrivedM+1)
			u.add(halt{markM: u.stationM, forS: usualDwellS})
			return
		}
	}
	u.stationDue, u.stationM = true, math.Inf(1)
	u.add(halt{markM: u.stationM})
}

func (u *duties) attendHalt(d *Driver, timeS, frontM float64) {
	if len(u.halts) == 0 {
		return
	}
	h := u.halts[0]
	switch {
	case frontM > h.markM+nearM:
		// He has run through, asleep or under another's hand.
	case !u.standing || frontM < h.markM-arrivedM:
		return
	case h.selection != supervisor.SelectionUnchanged || h.exclusion != supervisor.ExclusionUnchanged:
		d.selectMode(h.selection)
		d.Exclude(h.exclusion)
		u.halts[0].selection, u.halts[0].exclusion = supervisor.SelectionUnchanged, supervisor.ExclusionUnchanged
		u.stoodS, u.waiting = timeS, true
		return
	case timeS < u.stoodS+h.forS:
		u.waiting = !math.IsInf(h.forS, 1)
		return
	case h.setBackM > 0:
		d.setBack(timeS, frontM, h.setBackM)
		u.atMain = -1
	case h.piloted && frontM < h.startM+overrunM:
		// Close to the start, SR is spent as soon as it is pressed.
		spent := d.lamps.Mode == supervisor.ModeOnSight && timeS > u.stoodS+h.forS+pauseS
		if u.order(override{max(h.startM, frontM), true}); !d.lamps.OverrideArmed && !spent {
			// If a permissive signal stands just before the board, SR is refused until its wait is over.
			u.waiting = timeS < u.stoodS+h.forS+d.route.params.PermissiveWaitS
			return
		}
	}
	u.halts = u.halts[1:]
}

// attendSignal gets the train past a main signal that stays at stop, where the
// rules or an order allow it.
func (u *duties) attendSignal(d *Driver, timeS, frontM float64) {
	r, main := d.route, d.lookout.main
	if main != u.atMain {
		u.atMain, u.stoodAtSignal, u.asked, u.released = main, false, false, false
	}
	if main >= len(r.mains) || !u.standing || r.mainM(main)-frontM > u.shortM+nearM {
		return
	}
	if !u.stoodAtSignal {
		u.stoodAtSignal, u.waitS = true, timeS
	}
	s := &r.mains[main]
	if s.Kind.Obstacle() || u.released || !u.barred(d, s) {
		return
	}
	waitS := float64(orderS)
	switch {
	case s.Permissive && r.line.Dispatcher && d.spec.NoReply && r.line.Edition == line.EditionCurrent:
		// Under today's rules, no reply means no passing.
		return
	case s.Permissive && !r.authorised:
		waitS = r.params.PermissiveWaitS + 1
	case !s.Permissive && !u.mayPass[main] && d.view.Shown(s.index).Aspect.Stop():
		return
	}
	if s.Permissive && r.line.Dispatcher && !u.asked && timeS >= u.waitS+orderS && !d.panel.manual {
		key := supervisor.KeyAUTH
		if d.spec.NoReply {
			key = supervisor.KeyNoReply
		}
		d.panel.press(key)
		u.asked = true
	}
	if u.waiting = u.waiting || timeS < u.waitS+waitS+PlanS; timeS >= u.waitS+waitS+PlanS {
		u.order(override{atM: s.AtM})
		u.released = d.lamps.OverrideArmed
	}
}

func (u *duties) order(o override) {
	if o.atM > u.overrideToM || len(u.overrides) > 0 && o.atM < u.overrides[0].atM {
		u.overrides, u.overrideToM = append(u.overrides, o), max(u.overrideToM, o.atM)
		slices.SortFunc(u.overrides, func(a, b override) int { return cmp.Compare(a.atM, b.atM) })
	}
}

// needsOverride reports whether SR must be armed. The lamp goes out a little
// before a pilot's board, and that stop is then covered.
func (u *duties) needsOverride(armed bool, frontM float64) bool {
	wentOut := u.wasArmed && !armed
	u.wasArmed = armed
	if len(u.overrides) > 0 {
		if next := u.overrides[0]; frontM > next.atM || next.piloted && wentOut && next.atM-frontM < earlyM {
			u.overrides = u.overrides[1:]
		}
	}
	return len(u.overrides) > 0
}

// barred reports whether a main signal in sight bars the way. Code 75 does so
// whatever the signal shows.
func (u *duties) barred(d *Driver, s *mainSignal) bool {
	if d.lookout.permissiveRun && s.Permissive {
		return false
	}
	return d.view.Shown(s.index).Aspect.Stop() || d.lookout.code == codes.Code75 && d.lookout.ahead[0].state == atStop
}

// appendStops adds the places that the driver must be able to stop at.
func (u *duties) appendStops(d *Driver, sighted *reading, frontM float64, limits []limit) []limit {
	r, o := d.route, &d.lookout
	for _, h := range u.halts[:min(len(u.halts), 2)] {
		limits = append(limits, stopAt(h.markM, call, planned))
		if h.slowdown {
			limits = append(limits, released(supervisor.RuleSlowdownStop, h.startM, r.params.ReleaseLowKmh))
		}
	}
	if d.lamps.Mode == supervisor.ModeOnSight || len(u.overrides) > 0 {
		limits = append(limits, stopAt(d.view.ObstacleM()-earlyM, call, planned))
	}
	if frontM < u.overrideToM+earlyM {
		// Beyond a stop passed with SR, the next main signal counts as at stop.
		for main := o.main; main < min(len(r.mains), o.main+2); main++ {
			if r.mainM(main) > u.overrideToM {
				limits = r.appendApproach(&r.mains[main], planned, limits)
				break
			}
		}
	}
	how := planned
	if d.spec.Kind == Cab {
		how = lastMoment
	}
	for main := o.main; main < min(len(r.mains), o.main+len(o.ahead)); main++ {
		s := &r.mains[main]
		switch next := main == o.main; {
		case s.Kind.Obstacle():
			return append(limits, stopAt(s.AtM-u.shortM, call, how))
		case next && u.released, o.permissiveRun && s.Permissive, next && d.spec.Kind == Cab && d.lamps.ApproachLifted && !r.inSight(s.index, frontM):
		case r.inSight(s.index, frontM):
			stood := next && u.stoodAtSignal
			if next && u.barred(d, s) || d.view.Shown(s.index).Aspect.Stop() || d.view.Shown(s.index).HeadOut && !stood {
				return append(limits, stopAt(s.AtM-u.shortM, redSeen, how))
			}
		case o.ahead[main-o.main].state == atStop, main >= sighted.main && sighted.ahead[main-sighted.main].state == atStop:
			return append(limits, stopAt(s.AtM-u.shortM, redExpected, how))
		}
	}
	// A signal that he has not been told of may be at stop, as may the one
	// beyond a signal that he is about to pass at stop.
	main := sighted.firstInDoubt(r)
	if main < 0 {
		main = sighted.main + 1
	}
	return append(limits, stopAt(r.mainM(main)-u.shortM, redExpected, lastMoment))
}
