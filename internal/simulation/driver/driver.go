// Package driver simulates train drivers: the two lawful kinds that must never
// be braked, drivers with chosen mistakes, and a hand on the handles from
// outside. It does no I/O and reads no clock.
package driver

import (
	"cmp"
	"math"
	"slices"

	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/linecheck"
	"github.com/vialibera/vialibera/internal/simulation/human"
	"github.com/vialibera/vialibera/internal/simulation/vehicle"
	"github.com/vialibera/vialibera/supervisor"
)

// walkingKmh is the speed under which the driver minds only not rolling away.
const walkingKmh = 3

// View is what can be seen from the cab window. The driver asks only about
// signals within sight. A *trackside.Trackside is one.
type View interface {
	// Shown is what a signal of the line shows now, and AsPassed what it showed
	// as the front went by.
	Shown(signal int) *supervisor.Signal
	AsPassed(signal int) *supervisor.Signal
	// ObstacleM is where the nearest thing on the track ahead is, or +Inf.
	ObstacleM() float64
}

// Lister lists the restrictions that the cab shows. A *supervisor.Supervisor is one.
type Lister interface {
	AppendRestrictions(dst []supervisor.Restriction) []supervisor.Restriction
}

// Setting is what the driver drives, and where.
type Setting struct {
	Line    *line.Line
	Train   supervisor.Train
	Params  supervisor.Params
	Physics *vehicle.Physics
	View    View
	// StepS is the longest time from one of the train's reports to the next.
	StepS float64
	// LastStopM, if set, is where he stops for good.
	LastStopM *float64
}

// Driver drives one train on one journey.
type Driver struct {
	spec     Spec
	view     View
	route    *route
	lookout  lookout
	duties   duties
	handling handling
	// person, if set, works the handles of a moving train in place of handling.
	person  *person
	conduct conduct
	panel   panel

	// lamps is the last decision. A lineside driver reads only its lamps.
	lamps    supervisor.Decision
	hasLamps bool
	// decisionAtM is the true front when that decision came.
	decisionAtM  float64
	lister       Lister
	restrictions []supervisor.Restriction

	// reversal is set while he sets back.
	reversal  *reversal
	limits    []limit
	controls  vehicle.Controls
	nextPlanS float64
	asleep    bool
}

// New returns a driver whose train is at frontM. The spec must have passed
// CheckOn for the setting's line.
func New(spec Spec, setting Setting, frontM float64) (*Driver, error) {
	r := newRoute(&setting)
	r.authorised = setting.Line.Dispatcher && !spec.NoReply
	d := &Driver{
		spec: spec, view: setting.View, route: r,
		handling: newHandling(setting.Physics, setting.Train.MaxKmh, r.params, setting.StepS),
		duties:   newDuties(&spec, r, frontM),
		panel:    newPanel(&spec),
		conduct:  conduct{carefulToM: math.Inf(-1)},
	}
	var timetable []linecheck.Ceiling
	switch {
	case spec.Kind == Cab:
		// The doubt grows by its share, and the odometer may be out by as much again.
		d.handling.doubtShare = 2 * r.params.DoubtPercent / 100
	case spec.Kind.Human():
		d.person = newPerson(&spec, setting.Physics)
	default:
		var err error
		if timetable, err = r.timetable(); err != nil {
			return nil, err
		}
	}
	r.limits = r.standingLimits(timetable)
	d.lookout.standing = r.limits
	if setting.LastStopM != nil {
		d.duties.add(halt{markM: *setting.LastStopM, forS: math.Inf(1)})
	}
	for _, m := range spec.Mistakes {
		d.conduct.mistakes = append(d.conduct.mistakes, m.placed(r))
	}
	return d, nil
}

// Consult gives a cab driver the list of restrictions. Without it he has only
// the limit and the target in each decision, and may be caught out by a second
// target close behind the first.
func (d *Driver) Consult(l Lister) { d.lister = l }

// Relieve has d take over the cab from the driver of the leg before, and set it for running forward.
// He is told of the limits of passed signals that the train is still in. place turns a place of the old
// front into that of the new one, and is nil if the two lines have nothing in common.
func (d *Driver) Relieve(before *Driver, place func(frontM float64) float64) {
	o := &d.lookout
	for _, l := range before.lookout.signalled {
		// A limit for the front alone is about what lay ahead, and ends if the train turns.
		if place != nil && (l.tail || place(1) > place(0)) {
			l.fromM, l.toM = min(place(l.fromM), place(l.toM)), max(place(l.fromM), place(l.toM))
			o.imposed = append(o.imposed, l)
		}
	}
	o.signalled = slices.Clone(o.imposed)
	d.lister = before.lister
	// A person who has taken the handles keeps them.
	if before.panel.manual && !d.panel.manual && len(before.spec.Actions) == 0 {
		d.panel.manual, d.panel.brake = true, math.NaN()
	}
	d.panel.sent, d.panel.reverser, d.panel.cabOff = before.panel.sent, before.panel.reverser, before.panel.cabOff
	d.panel.setForward()
}

// See shows the driver a decision, made for the train as it is at frontM.
func (d *Driver) See(decision *supervisor.Decision, frontM float64) {
	d.lamps, d.hasLamps, d.decisionAtM = *decision, true, frontM
	d.lamps.Events, d.lamps.Causes = nil, nil
}

// Waiting reports whether the driver stands for a wait that will end by itself.
func (d *Driver) Waiting() bool { return d.duties.waiting && !d.panel.manual || d.panel.timed(&d.spec) }

// Erring reports whether the driver is making one of his mistakes.
func (d *Driver) Erring() bool { return d.conduct.any && !d.panel.manual }

// Drive returns the handles from timeS on. They will stand for forS, which is at most PlanS.
func (d *Driver) Drive(timeS, forS float64, m *vehicle.Motion) vehicle.Controls {
	d.panel.act(d.spec.Actions, timeS, m.FrontM)
	passed := d.lookout.pass(d.route, d.view, timeS, m)
	if passed || timeS+forS > d.nextPlanS {
		// The slack keeps sums of time steps from bringing a turn forward.
		d.nextPlanS = timeS + PlanS + 1e-6
		d.plan(timeS, m)
	}
	if d.hasLamps && !d.panel.manual && !d.asleep {
		d.answerLamps(timeS, m)
	}
	return d.panel.handles(d.controls)
}

// Keys returns what the driver has done with the keys and switches since the last
// call, or nil. It is valid until the next.
func (d *Driver) Keys() *supervisor.Driver { return d.panel.finish() }

func (d *Driver) plan(timeS float64, m *vehicle.Motion) {
	r := d.route
	braked := d.hasLamps && d.lamps.Brake != supervisor.BrakeReleased
	if braked && d.lamps.Brake == supervisor.BrakeEmergency {
		d.conduct.chasten(m.FrontM, r.mainM(d.lookout.main))
	}
	d.conduct.update(m.FrontM)
	d.lookout.attend(r, &d.lamps, timeS, m)
	if d.reversal == nil {
		d.duties.attend(d, timeS, m)
	}
	switch {
	case d.panel.manual:
		d.controls = vehicle.Controls{Power: m.Traction, Brake: m.Brake()}
	case d.reversal != nil:
		d.controls, d.duties.waiting = d.reverse(timeS, m), true
	case d.dozes(m):
	case braked:
		// The brake is on already. He sets his own for when it is released.
		d.controls = vehicle.Controls{Brake: r.physics.Holding(m.FrontM)}
		if m.SpeedMS > 1 {
			d.controls = d.choose(timeS, m)
		}
	case !d.panel.ready():
		d.controls = d.handling.hold(m)
	case d.byCab() && !d.conduct.any && m.SpeedMS*units.KmhPerMS > max(d.lamps.PermittedKmh, walkingKmh):
		// The permitted speed has dropped under him, as when a signal is thrown back.
		d.controls = vehicle.Controls{Brake: 1}
	default:
		d.controls = d.handling.startOnClimb(m, d.choose(timeS, m))
	}
}

// byCab reports whether the driver goes by the permitted speed. A unit that is
// isolated or has SCMT cut out shows none that is enough, and he then goes by the lineside.
func (d *Driver) byCab() bool {
	return d.spec.Kind == Cab && d.lamps.Mode != supervisor.ModeIsolated && !d.lamps.SCMTExcluded
}

// dozes reports whether the driver is asleep. He drops off once under way, and
// wakes when the train all but stands.
func (d *Driver) dozes(m *vehicle.Motion) bool {
	mistake := d.conduct.now[Sleeps]
	switch {
	case d.asleep && m.SpeedMS < 0.5:
		d.conduct.chasten(m.FrontM, d.route.mainM(d.lookout.main))
		d.asleep = false
	case mistake == nil:
		d.asleep = false
	case !d.asleep && m.SpeedMS > 1 && d.handling.aimMS > 0:
		// One who sleeps everywhere first gets up to speed.
		d.asleep = !math.IsInf(mistake.FromM, -1) || m.SpeedMS > 0.9*d.handling.aimMS
	}
	return d.asleep
}

// choose gathers the limits that the driver heeds, and sets the handles for them.
func (d *Driver) choose(timeS float64, m *vehicle.Motion) vehicle.Controls {
	r, errs := d.route, &d.conduct.now
	s := sense{Motion: m, curveOffsetM: earlyM}
	reachM := m.FrontM + d.handling.reachM(m.SpeedMS)
	if d.person != nil {
		// He may plan with half the brake that handling does.
		reachM += reachM - m.FrontM
	}
	limits, sighted := d.lookout.appendSighted(r, d.view, m.FrontM, d.limits[:0])
	topKmh := r.data.MaxKmh
	if d.byCab() {
		s.curveOffsetM = d.lamps.PositionM - d.decisionAtM + d.lamps.DoubtM
		limits = d.appendShown(limits[:0], m.FrontM)
		if zone := r.line.ZoneAt(m.FrontM); zone != nil && zone.Unannounced {
			// The cab cannot show what will follow from his switching RSC off.
			limits = append(limits, onwards(zone.ToM-switchOffM, r.params.UncodedKmh, planned))
		}
	} else {
		limits = d.lookout.appendSpeeds(r, &sighted, m.FrontM, reachM, limits)
		topKmh = min(topKmh, d.lookout.ceilingKmh(r, &d.lamps))
	}
	if d.person != nil {
		limits = d.lookout.appendPossible(r, limits)
	}
	limits = d.duties.appendStops(d, &sighted, m.FrontM, limits)

	d.limits = limits[:0]
	for i := range limits {
		l := &limits[i]
		if l.fromM < reachM && l.toM > m.FrontM && (!d.conduct.any || errs.distort(l, m.FrontM, r.physics.LengthM)) {
			d.limits = append(d.limits, *l)
		}
	}
	if errs[Overspeeds] != nil {
		topKmh += errs[Overspeeds].ByKmh
	}
	if errs[RidesWarning] != nil && d.hasLamps {
		if d.lamps.Warning {
			return vehicle.Controls{Brake: 1}
		}
		topKmh = d.lamps.WarningKmh + 1.5
	}
	// An isolated unit does not show the run on sight that follows SR.
	unshown := d.lamps.Mode == supervisor.ModeIsolated && r.mainM(d.lookout.main-1) <= d.duties.overrideToM && !math.IsInf(d.duties.overrideToM, -1)
	if m.FrontM < d.duties.overrideToM+earlyM || unshown {
		topKmh = min(topKmh, r.params.OnSightKmh)
	}
	topKmh = min(topKmh, cmp.Or(d.spec.MaxKmh, topKmh))
	d.limits = append(d.limits, limit{fromM: math.Inf(-1), toM: math.Inf(1), speedMS: topKmh / units.KmhPerMS})
	if controls, resting := d.handling.rest(m, d.limits); resting {
		return controls
	}
	if d.person != nil {
		d.handling.aimMS = lowestInForceMS(d.limits, m.FrontM)
		return d.person.drive(human.State{TimeS: timeS, FrontM: m.FrontM, SpeedMS: m.SpeedMS, Brake: m.Brake()}, d.limits)
	}
	return d.handling.plan(s, d.limits)
}

// appendShown turns what the cab shows into limits, in true positions.
func (d *Driver) appendShown(limits []limit, frontM float64) []limit {
	lamps := &d.lamps
	if !d.hasLamps {
		return limits
	}
	shown := d.restrictions[:0]
	if d.lister != nil {
		shown = d.lister.AppendRestrictions(shown)
	} else if shown = append(shown, lamps.Limit); lamps.HasTarget {
		shown = append(shown, lamps.Target)
	}
	d.restrictions = shown

	offsetM := lamps.PositionM - d.decisionAtM
	for i := range shown {
		r := &shown[i]
		l := limit{rule: r.Rule, manner: underCurve, curveM: r.FromM, speedMS: (r.Kmh + r.ReleaseKmh) / units.KmhPerMS, tail: !r.FrontOnly && !r.Stop}
		if !r.Stop {
			l.curveMS = l.speedMS + d.handling.overMS
		}
		l.fromM = r.FromM - offsetM - lamps.DoubtM - d.handling.doubtGrowthM(r.FromM-lamps.PositionM)
		l.toM = r.ToM - offsetM + lamps.DoubtM
		if l.tail {
			l.toM += d.route.physics.LengthM
		}
		// A restriction holds for as long as it is listed.
		l.toM = max(l.toM, frontM+1)
		limits = append(limits, l)
	}
	return limits
}
