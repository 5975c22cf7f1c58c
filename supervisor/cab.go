package supervisor

import (
	"fmt"
	"math"
)

// The rules of the cab.
const (
	RuleModes     Rule = "modes"
	RuleRollaway  Rule = "rollaway"
	RuleVigilance Rule = "vigilance"
)

// cab is the state of the driver's desk.
type cab struct {
	mode      Mode
	off       bool
	reverser  Reverser
	selection Selection
	down      Keys
	// starting is set while a supervisor started on the move waits for its data.
	starting, awaitingCode bool
	// anchorM is the furthest odometer reading in the direction selected.
	anchorM float64
	actedS  float64
}

func (s *Supervisor) takeDriver(d *Driver) {
	if !s.admit("driver", d.Stamp, fromTrain) {
		return
	}
	if err := checkDriver(d); err != nil {
		s.reject("driver", err.Error())
		return
	}
	s.takeSwitches(d)
	c := &s.cab
	pressed := d.Pressed(c.down)
	c.down = d.Hold
	if pressed == 0 {
		return
	}
	c.actedS = s.nowS
	s.clear(RuleVigilance)
	if s.standing() {
		s.noteStandstill()
	}
	// AUTH comes before the SR that it allows, and RF after all that clears a cause.
	for _, key := range [...]Keys{KeyRSC, KeyRIC, KeyPRE, KeyAUTH, KeyNoReply, KeySR, KeyRF} {
		if pressed&key != 0 {
			s.press(key)
		}
	}
}

func (s *Supervisor) press(key Keys) {
	if s.cab.off {
		s.refuseKey(key, RuleModes, "the cab is off")
		return
	}
	switch key {
	case KeyRSC:
		s.pressRSC()
	case KeyRIC:
		s.pressRIC()
	case KeyPRE:
		s.pressPRE()
	case KeyAUTH, KeyNoReply:
		s.pressDispatcherKey(key)
	case KeySR:
		s.pressOverride()
	default:
		s.brake.rearmAsked = true
	}
}

func (s *Supervisor) takeSwitches(d *Driver) {
	c := &s.cab
	if off := d.Cab == CabOff; d.Cab != CabUnchanged && off != c.off {
		c.off, c.anchorM = off, s.motion.odometerM
		if off && s.motion.started && !s.standing() {
			s.brakeFor(RuleRollaway, untilStandstill, "the cab was switched off on the move")
		}
	}
	if d.Reverser != ReverserUnchanged && d.Reverser != c.reverser {
		c.reverser, c.anchorM, s.limits.stale = d.Reverser, s.motion.odometerM, true
	}
	if d.Selection == SelectionUnchanged || d.Selection == max(c.selection, SelectionNormal) {
		return
	}
	if s.motion.started && !s.standing() {
		s.event(EventKeyRefused, RuleModes, "the mode selector moves at standstill only")
		return
	}
	if c.selection == SelectionIsolated {
		// What went unbraked meanwhile is judged afresh.
		s.brake.holds = s.brake.holds[:0]
		s.presumeStop(RuleDeparture)
	}
	c.selection = d.Selection
	if c.selection == SelectionIsolated {
		s.rsc.acknowledgeBy = deadline{}
		s.releaseBrake(RuleModes, "the unit is isolated, and no longer brakes the train")
	}
}

func (s *Supervisor) acceptKey(key Keys, rule Rule, what string) {
	s.event(EventKeyAccepted, rule, key.String()+": "+what)
}

func (s *Supervisor) refuseKey(key Keys, rule Rule, why string) {
	s.event(EventKeyRefused, rule, key.String()+" refused: "+why)
}

// startingFor reports whether supervision began on the move, this recently.
func (s *Supervisor) startingFor(durationS float64) bool {
	return s.motion.startedMoving && s.nowS-s.motion.startS <= durationS
}

func (s *Supervisor) watchRollaway() {
	c, odometerM := &s.cab, s.motion.odometerM
	why := "moved against the direction selected"
	switch {
	case !s.motion.started || s.held(RuleRollaway, untilStandstill) || s.model == nil && s.startingFor(s.params.StartupS):
		c.anchorM = odometerM
	case c.off:
		why = "moved with the cab off"
	case s.model == nil:
		why = "moved without train data"
	case c.reverser == ReverserForward:
		c.anchorM = max(c.anchorM, odometerM)
	case c.reverser == ReverserReverse:
		c.anchorM = min(c.anchorM, odometerM)
	}
	if movedM := math.Abs(odometerM - c.anchorM); movedM > s.params.RollawayM {
		s.brakeFor(RuleRollaway, untilStandstill, fmt.Sprintf("%s, by over %v m", why, s.params.RollawayM))
		c.anchorM = odometerM
	}
}

// vigilanceOverdueS is for how long the driver should have acted.
func (s *Supervisor) vigilanceOverdueS() float64 {
	if !s.params.Vigilance {
		return 0
	}
	return s.nowS - s.cab.actedS - s.params.VigilanceS - timeSlackS
}

func (s *Supervisor) watchVigilance() {
	p := &s.params
	if s.held(RuleVigilance, untilCleared) {
		return
	}
	if s.motion.speedKmh <= p.VigilanceAboveKmh {
		s.cab.actedS = s.nowS
	}
	if s.vigilanceOverdueS() > p.VigilanceWarningS+p.VigilanceBrakeS {
		s.brakeFor(RuleVigilance, untilCleared, fmt.Sprintf("the driver has not acted for %.0f s", s.nowS-s.cab.actedS))
	}
}

func (s *Supervisor) watchMode() {
	c := &s.cab
	starting, awaitingCode := s.startingFor(s.params.StartupS), s.awaitsFirstCode()
	if starting != c.starting || awaitingCode != c.awaitingCode {
		c.starting, c.awaitingCode, s.limits.stale = starting, awaitingCode, true
	}
	if mode := s.modeNow(); mode != c.mode {
		c.mode, s.limits.stale = mode, true
		s.event(EventMode, RuleModes, "mode "+mode.String())
	}
}

func (s *Supervisor) modeNow() Mode {
	switch c := &s.cab; {
	case c.selection == SelectionIsolated:
		return ModeIsolated
	case s.brake.tripped:
		return ModeTripped
	case c.off || s.model == nil:
		return ModeStandby
	case c.selection == SelectionShunting:
		return ModeShunting
	case s.onSight():
		return ModeOnSight
	case s.link.trackDoubted:
		return ModePreparation
	case s.way.given && s.rsc.on:
		return ModeSCMTRSC
	case s.way.given:
		return ModeSCMT
	case s.rsc.ceilingKmh > 0:
		return ModeRSC
	default:
		return ModePreparation
	}
}

// addModeLimits reports whether the mode leaves anything else to supervise.
func (s *Supervisor) addModeLimits() bool {
	p, c := &s.params, &s.cab
	l := everywhere(RuleModes, 0, "")
	switch c.mode {
	case ModeIsolated:
		l.Kmh, l.why = p.IsolatedKmh, "the unit is isolated"
	case ModeStandby, ModeTripped:
		l.why, l.advisory = "the train must stand", true
	case ModeShunting:
		l.Kmh, l.why = p.ShuntingKmh, "shunting"
	case ModePreparation:
		l.Kmh, l.why, l.advisory = p.PreparationKmh, "no trackside data yet", c.starting || c.awaitingCode
	default:
	}
	if l.why != "" {
		s.add(l)
	}
	if c.mode == ModeIsolated || s.model == nil {
		return false
	}
	if c.reverser == ReverserReverse {
		s.add(everywhere(RuleModes, p.ShuntingKmh, "running backwards"))
	}
	return true
}
