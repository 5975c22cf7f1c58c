package supervisor

import (
	"cmp"
	"fmt"

	"github.com/vialibera/vialibera/supervisor/internal/cab"
	"github.com/vialibera/vialibera/supervisor/internal/link"
	"github.com/vialibera/vialibera/supervisor/internal/motion"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
	"github.com/vialibera/vialibera/supervisor/internal/signals"
	"github.com/vialibera/vialibera/supervisor/internal/way"
)

// This file checks each message of an input, and hands it to its part.

func (u *unit) take(in *Input) {
	timely := within(in.TimeS, -maxTimeS, maxTimeS)
	if !timely {
		u.Reject("time", fmt.Sprintf("%v s is not a usable time", in.TimeS))
	}
	timely = timely && u.Motion.SetTime(in.TimeS)
	if in.Train != nil {
		u.takeTrain(in.Train)
	}
	if o := in.Odometry; o != nil && u.admit("odometry", o.Stamp, link.Train, checkOdometry(o)) {
		u.takeOdometry(o, in.TimeS, timely)
	}
	if u.hasNext && u.Motion.Standing() {
		u.hasNext = false
		u.setTrain(&u.next)
	}
	u.Motion.Locate()
	if in.Restart != nil {
		u.takeRestart(in.Restart)
	}
	if in.Lost != "" {
		u.link.LoseTrack(in.Lost)
	}
	for i := range in.Balises {
		u.takeBalise(&in.Balises[i])
	}
	if i := in.Infill; i != nil && u.admit("infill", i.Stamp, link.Rails, checkInfill(i)) {
		late := i.HasOdometer && i.OdometerM < u.signals.Passed().MainOdometerM
		u.scmt.ReadInfill(&signals.Infill{Signal: i.Signal.fixed(), Display: i.Signal.display()}, late)
	}
	if c := in.Code; c != nil && u.admit("code", c.Stamp, link.Rails, checkCode(c)) {
		u.takeCode(c)
	}
	if p := in.Pulses; p != nil && u.admit("pulses", p.Stamp, link.Rails, checkPulses(p)) {
		u.rsc.TakePulses(p.Edges)
	}
	u.running = true
}

// admit reports whether a message is both new and sound. A faulty one still uses up its number.
func (u *unit) admit(what string, stamp Stamp, channel link.Channel, fault error) bool {
	if !u.link.Admit(what, link.Stamp(stamp), channel) {
		return false
	}
	if fault != nil {
		u.link.Refuse(what, channel, fault.Error())
	}
	return fault == nil
}

func (u *unit) takeOdometry(o *Odometry, timeS float64, timely bool) {
	if !timely {
		u.link.RejectStaleOdometry(timeS)
		return
	}
	first := !u.Motion.Started()
	if !first && !u.takeFront(o) {
		return
	}
	fault := u.Motion.Take(motion.Reading{
		OdometerM: o.OdometerM, SpeedKmh: o.SpeedKmh,
		AccelerationMS2: o.AccelerationMS2, HasAcceleration: o.HasAcceleration, BrakeApplied: o.BrakeApplied, OtherEnd: o.OtherEnd,
	})
	u.link.NoteOdometry(fault)
	if first {
		u.cab.Begin()
		u.signals.Begin()
	}
}

func (u *unit) takeRestart(r *Restart) {
	if u.running {
		u.Reject("restart", "it can come with the first input only")
		return
	}
	u.runs.Restart(r.Tripped, r.OnSight, r.PermissiveRun)
	u.rsc.Restart(r.OnSightCode)
	u.scmt.Restart()
}

func (u *unit) takeBalise(b *Balise) {
	if !u.admit("balise", b.Stamp, link.Balises, cmp.Or(checkBalise(b), u.way.Full())) {
		return
	}
	var signal *signals.Reading
	if b.Signal != nil {
		signal = &signals.Reading{Signal: b.Signal.fixed(), Display: b.Signal.display()}
		if u.scmt.RejectRepeated(signal, b.OdometerM) {
			return
		}
	}
	place := u.scmt.Locate(b.OdometerM, b.PositionM, b.HasPosition, b.PostsBreak)
	var update *way.Update
	if b.Way != nil {
		update = b.Way.place(&u.update, place.AtM)
	}
	u.scmt.Read(place, link.Stamp(b.Stamp), signal, update)
}

func (u *unit) takeCode(c *Code) {
	switch passed := u.signals.Passed(); {
	case !c.HasOdometer:
		u.rsc.TakeCode(c.Code, u.Motion.OdometerM())
	case passed.AnyMain && !passed.SetBack && !u.link.TrackLost() && c.OdometerM < passed.MainOdometerM:
		u.Reject("code", "it is stale: it was heard before the last main signal")
	default:
		u.rsc.TakeCode(c.Code, c.OdometerM)
	}
}

// keyActions are in the order in which keys that go down together act. AUTH comes
// before the SR that it allows, and RF after everything that clears a cause.
var keyActions = []struct {
	key Keys
	act func(*unit)
}{
	{KeyRSC, func(u *unit) { u.rsc.PressRSC() }},
	{KeyRIC, func(u *unit) { u.rsc.PressRIC() }},
	{KeyPRE, func(u *unit) { u.rsc.PressPRE() }},
	{KeyAUTH, func(u *unit) { u.runs.PressAUTH() }},
	{KeyNoReply, func(u *unit) { u.runs.PressNoReply() }},
	{KeySR, func(u *unit) { u.runs.PressSR() }},
	{KeyRF, func(u *unit) { u.brake.PressRF() }},
}

func (u *unit) takeDriver(d *Driver) {
	if !u.admit("driver", d.Stamp, link.Train, checkDriver(d)) {
		return
	}
	if d.Cab != CabUnchanged {
		u.cab.SetOff(d.Cab == CabOff)
	}
	if d.Reverser != ReverserUnchanged {
		u.cab.SetReverser(cab.Reverser(d.Reverser - ReverserForward))
	}
	if d.Selection != SelectionUnchanged {
		u.cab.Select(cab.Selector(d.Selection - SelectionNormal))
	}
	if d.Exclusion != ExclusionUnchanged {
		u.cab.Exclude(cab.Exclusion(d.Exclusion - ExclusionNone))
	}
	pressed := d.Pressed(u.heldKeys)
	if u.heldKeys = d.Hold; pressed == 0 {
		return
	}
	u.cab.NoteAct()
	u.runs.WatchStandstill()
	for _, k := range keyActions {
		switch {
		case pressed&k.key == 0:
		case u.cab.Off():
			u.RefuseKey(k.key.String(), rule.Modes, "the cab is off")
		default:
			k.act(u)
		}
	}
}
