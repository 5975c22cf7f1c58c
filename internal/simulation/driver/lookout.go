package driver

import (
	"math"
	"slices"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/internal/railway/trackside"
	"github.com/vialibera/vialibera/internal/simulation/vehicle"
	"github.com/vialibera/vialibera/supervisor"
)

// lookout follows the signals and the code lamp along the run.
type lookout struct {
	reading
	started bool
	// held has the limits under the train and within reach. Those of standing
	// join it as they come near.
	held, standing []limit
	// signalled has the limits that signals already passed have set, and imposed
	// those too that the train has left, for a move backwards.
	signalled, imposed []limit

	code codes.Code
	// codeFromM is the earliest place where the code can have changed, and codeSureS from when it must
	// be that of this section.
	codeFromM, codeSureS float64
	// codeKmh is the code's ceiling in force. A lower one waits for the next signal.
	codeKmh float64

	// permissiveRun is set from a permissive signal passed at stop until the stop
	// at the next staffed station.
	permissiveRun bool
}

// pass reads the signals that the front has gone by, and reports whether there were any.
func (o *lookout) pass(r *route, view View, timeS float64, m *vehicle.Motion) bool {
	signals, passed := r.line.Signals, false
	for o.signal < len(signals) && signals[o.signal].AtM < m.FrontM {
		signal, shown, main := &signals[o.signal], view.AsPassed(o.signal), o.main
		switch {
		case !o.started && (m.SpeedMS == 0 || shown == nil):
			// A run that begins at rest has passed nothing.
			o.signal++
			o.main = r.mainFrom(o.signal)
			continue
		case o.permissiveRun && signal.Permissive:
			o.reading = reading{signal: o.signal + 1, main: r.mainFrom(o.signal + 1), ahead: [5]news{{state: atStop}}}
		default:
			before := len(o.signalled)
			o.signalled = o.reading.pass(r, shown, o.signalled)
			o.imposed = append(o.imposed, o.signalled[before:]...)
			o.permissiveRun = o.permissiveRun || o.started && signal.Permissive && shown.Aspect.Stop() && !r.authorised
		}
		if o.main != main && o.started {
			o.codeSureS, o.codeKmh = timeS+r.params.DecodeHoldS+PlanS, 0
			if o.code != codes.AC {
				o.codeKmh = r.params.CeilingKmh(o.code)
			}
		}
		passed = true
	}
	if !o.started {
		o.begin(r, m)
	}
	return passed
}

// rewind takes up the line again after a move backwards. He has had no warning of a
// signal that is ahead of him once more.
func (o *lookout) rewind(r *route, frontM float64) {
	o.held, o.standing, o.signalled = nil, r.limits, slices.Clone(o.imposed)
	signal := o.signal
	for signal > 0 && r.line.Signals[signal-1].AtM-trackside.RereadM > frontM {
		signal--
	}
	if signal != o.signal {
		o.reading = reading{signal: signal, main: r.mainFrom(signal), ahead: [5]news{{state: atStop}}}
		o.permissiveRun = false
	}
}

func (o *lookout) begin(r *route, m *vehicle.Motion) {
	o.started = true
	switch {
	case m.SpeedMS == 0:
		o.ahead[0] = news{state: atStop}
	case o.signal == 0 && (len(r.mains) == 0 || !r.mains[0].afterDistant):
		// A start on the move is as after a green, which speaks for no signal that has a distant.
		o.ahead[0] = news{state: atGreen}
	}
}

// attend takes in the lamps and the train's own state.
func (o *lookout) attend(r *route, lamps *supervisor.Decision, timeS float64, m *vehicle.Motion) {
	behind := func(l limit) bool { return l.toM < m.FrontM }
	o.held, o.signalled = slices.DeleteFunc(o.held, behind), slices.DeleteFunc(o.signalled, behind)
	if m.SpeedMS*units.KmhPerMS <= 2*r.params.StandstillKmh {
		o.stand(r)
	}
	if lamps.Code != o.code {
		if lamps.Code == codes.AC && lamps.RSC && o.code.Plain() == codes.Code120 {
			o.divert(r, m.FrontM)
		}
		// A code that rises is the same signal clearing, unless it follows a 120.
		if lamps.Code < o.code || o.code == codes.AC || o.code.Plain() == codes.Code120 {
			o.codeFromM = m.FrontM - m.SpeedMS*(r.params.DecodeHoldS+PlanS) - earlyM
		}
		o.code, o.codeSureS = lamps.Code, timeS
	}
	o.permissiveRun = o.permissiveRun && lamps.Mode != supervisor.ModeTripped
	if lamps.ApproachLifted && timeS >= o.codeSureS {
		// An infill or a code has told of proceed, so the signal's points need not be taken at 30.
		o.afterYellow = false
	}
	// The lamp stays lit for some metres past the end of a zone.
	disregarded := o.permissiveRun && o.main < len(r.mains) && r.mains[o.main].Permissive || r.line.ZoneAt(m.FrontM) == nil
	switch {
	case o.code == codes.AC:
		o.codeKmh = 0
	case timeS >= o.codeSureS && !disregarded:
		o.hear(o.code, r.params)
		o.codeKmh = max(o.codeKmh, r.params.CeilingKmh(o.code))
		return
	}
	if lamps.Mode == supervisor.ModeOnSight && o.ahead[0].state != atStop {
		o.ahead[0] = news{state: atStop}
	}
}

// divert keeps the speed of a diverging route that has no code, as far as the
// next main signal.
func (o *lookout) divert(r *route, frontM float64) {
	kmh, toM := float64(lowRouteKmh), r.mainM(o.main)
	for _, l := range o.signalled {
		if l.rule == supervisor.RuleConfirmedSpeed {
			kmh = l.speedMS * units.KmhPerMS
		}
	}
	o.signalled = append(o.signalled, r.uncodedRoute(frontM, toM, kmh))
}

// ceilingKmh is the speed that the mode and code lamps allow.
func (o *lookout) ceilingKmh(r *route, lamps *supervisor.Decision) float64 {
	p := r.params
	switch {
	case lamps.Mode == supervisor.ModeShunting:
		return p.ShuntingKmh
	case lamps.Mode == supervisor.ModePreparation:
		return p.PreparationKmh
	case lamps.Mode == supervisor.ModeIsolated:
		return p.IsolatedKmh
	case lamps.Mode == supervisor.ModeOnSight || lamps.Mode == supervisor.ModeTripped:
		return p.OnSightKmh
	case o.codeKmh > 0:
		return o.codeKmh
	case lamps.TimeS < p.DecodeHoldS:
		// A run that starts on the move has yet to hear its first code.
		return math.Inf(1)
	}
	return p.UncodedKmh
}

// appendSighted reads on through the signals in sight. It returns the limits
// that they will set, and what he will then know.
func (o *lookout) appendSighted(r *route, view View, frontM float64, limits []limit) ([]limit, reading) {
	k := o.reading
	for k.signal < len(r.line.Signals) && r.inSight(k.signal, frontM) && !r.line.Signals[k.signal].Kind.Obstacle() {
		shown := view.Shown(k.signal)
		if shown.Kind == supervisor.SignalMain && (shown.Aspect.Stop() || o.permissiveRun && shown.Route.Permissive) {
			k.ahead = [5]news{{state: atStop, warned: k.ahead[0].warned}}
			break
		}
		limits = k.pass(r, shown, limits)
	}
	return limits, k
}

func (r *route) inSight(signal int, frontM float64) bool {
	return r.line.Signals[signal].AtM-frontM <= r.sightM[signal]
}

// appendSpeeds adds every speed that a lineside driver keeps. A signal in sight
// can add to them, but takes none away until it is passed.
func (o *lookout) appendSpeeds(r *route, sighted *reading, frontM, reachM float64, limits []limit) []limit {
	for len(o.standing) > 0 && o.standing[0].fromM < reachM {
		o.held, o.standing = append(o.held, o.standing[0]), o.standing[1:]
	}
	for i := range o.held {
		if l := &o.held[i]; o.binds(r, l, sighted) {
			limits = append(limits, *l)
		}
	}
	limits = append(limits, o.signalled...)
	limits = o.reading.appendSpeeds(r, limits)
	if *sighted != o.reading {
		limits = sighted.appendSpeeds(r, limits)
	}
	if main := sighted.firstInDoubt(r); main >= 0 {
		limits = r.appendApproach(&r.mains[main], lastMoment, limits)
	}
	return o.appendCodeSpeeds(r, frontM, limits)
}

// appendPossible adds what a driver without a timetable must be ready for: a stop
// at the first main signal of which he has passed no warning, good or bad. A signal
// that he only sees does not count, since it may yet be put back.
func (o *lookout) appendPossible(r *route, limits []limit) []limit {
	k := o.reading
	for i := range k.ahead {
		told, main := &k.ahead[i], k.main+i
		if told.state != atGreen || main >= len(r.mains) {
			continue
		}
		// The last green that he knows of says nothing of a signal whose distant is still to come.
		last := o.code == codes.AC || i+1 == len(k.ahead) || k.ahead[i+1].state == untold
		switch s := &r.mains[main]; {
		case last && s.afterDistant && k.signal < s.index, o.code == codes.AC && i > 0:
			told.state = untold
		case o.code != codes.AC:
			// A green vouches for a signal close behind the next, but a code does not.
			told.state = atProceed
		}
	}
	main := k.firstInDoubt(r)
	if main < 0 {
		return limits
	}
	return append(r.appendApproach(&r.mains[main], lastMoment, limits), stopAt(r.mainM(main)-earlyM, redExpected, lastMoment))
}

func (o *lookout) binds(r *route, l *limit, sighted *reading) bool {
	if l.ifReduced {
		announced := func(k *reading) bool {
			state := k.ahead[0].state
			return (state == reducing || state == atStop) && r.mainM(k.main) < l.toM && l.toM < r.mainM(k.main+1)
		}
		return announced(&o.reading) || announced(sighted)
	}
	// Beyond the next signal the code may be a step lower, and too late to brake for.
	return l.ifCode == codes.AC || o.code <= l.ifCode || o.code == l.ifCode+1 && l.fromM > r.mainM(o.main)
}

// appendCodeSpeeds adds what only a code asks for.
func (o *lookout) appendCodeSpeeds(r *route, frontM float64, limits []limit) []limit {
	p := r.params
	if o.code == codes.AC {
		if zone := r.line.ZoneAt(frontM); zone != nil && zone.CodesOnly {
			// Without a code, a stop may always be one section ahead.
			atM := frontM + p.SectionM
			limits = append(limits, r.unplacedApproach(atM))
		}
		return limits
	}
	nextM, afterM := r.mainM(o.main), r.mainM(o.main+1)
	if zone := r.line.ZoneAt(frontM); zone != nil && zone.CodesOnly {
		nextM, afterM = min(nextM, o.codeFromM+p.SectionM), min(afterM, max(o.codeFromM+p.SectionM, frontM)+p.SectionM)
		limits = o.appendUnplaced(r, nextM, frontM, limits)
	} else if zone := r.line.ZoneAt(afterM); zone != nil && zone.CodesOnly {
		// The next signal is the last that sends data.
		limits = o.appendUnplaced(r, nextM, nextM, limits)
	}
	// The next code may be one step lower, with its ceiling from the signal after.
	return append(limits,
		onwards(nextM, p.CeilingKmh(o.code), warned),
		onwards(afterM, p.CeilingKmh(max(o.code-1, codes.Code75)), planned),
	)
}

func onwards(fromM, kmh float64, how manner) limit {
	return limit{rule: supervisor.RuleCodeSpeed, manner: how, fromM: fromM - earlyM, toM: math.Inf(1), speedMS: kmh / units.KmhPerMS}
}

// unplacedApproach is the approach to a signal that the equipment takes to be at a
// place or a little beyond, where a descent may have begun.
func (r *route) unplacedApproach(atM float64) limit {
	return onwards(atM-r.params.ApproachM, min(r.approachKmh(atM), r.approachKmh(atM+r.params.ApproachM)), planned)
}

// appendUnplaced adds the speeds for equipment that is told of no signal. It takes
// every section to be short, and the next signal to be as near as it can be.
func (o *lookout) appendUnplaced(r *route, nextM, frontM float64, limits []limit) []limit {
	p := r.params
	for i, told := range o.ahead {
		atM := nextM
		switch {
		case o.code >= codes.Code270:
			atM = frontM + float64(i)*p.SectionM
		case i > 0:
			atM = max(nextM, frontM) + float64(i)*p.SectionM
		}
		switch told.state {
		case atStop, untold:
			approach := r.unplacedApproach(atM)
			return append(limits, approach, released(supervisor.RuleCodeSpeed, atM, approach.speedMS*units.KmhPerMS))
		case reducing:
			if o.code == codes.Code120 {
				// It has not seen the speed that he saw announced.
				told.kmh = lowRouteKmh
			}
			limits = append(limits, onwards(atM, told.kmh, planned))
		default:
		}
	}
	return limits
}
