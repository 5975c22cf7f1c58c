package driver

import (
	"cmp"
	"math"

	"github.com/vialibera/vialibera/internal/simulation/vehicle"
	"github.com/vialibera/vialibera/supervisor"
)

const (
	// switchOffM is how far before the end of an unannounced coded zone the
	// driver switches RSC off.
	switchOffM = 150
	// againS is how long he waits before he presses a key that did not answer.
	againS = 5

	wedgedKeys = supervisor.KeyRIC | supervisor.KeyPRE | supervisor.KeyVigilance
)

// panel is the driver's handles, keys and switches.
type panel struct {
	manual       bool
	power, brake float64
	reverser     supervisor.Reverser
	cabOff       bool

	// next is what has been asked for from outside since the last step.
	next, message supervisor.Driver
	// scripted and wedged keys are down; sent are those that the supervisor knows of.
	scripted, wedged, sent supervisor.Keys

	// actedS has the time of each scripted action, or NaN.
	actedS  []float64
	pending int

	ric, pre, rf, sr, srOut, rsc, vigilance reflex
}

func newPanel(spec *Spec) panel {
	k := panel{manual: spec.Kind == Manual, reverser: supervisor.ReverserForward, pending: len(spec.Actions)}
	if k.manual {
		k.brake = math.NaN()
	}
	for range spec.Actions {
		k.actedS = append(k.actedS, math.NaN())
	}
	return k
}

// SetHandles takes the handles from the automatic driver. Both run from 0 to 1.
func (d *Driver) SetHandles(power, brake float64) { d.panel.setHandles(power, brake) }

// SetAutomatic hands the train to the automatic driver, who switches the cab on
// and selects forward, or takes it from him with the handles where they are.
func (d *Driver) SetAutomatic(on bool) {
	if on {
		d.panel.handBack()
		d.nextPlanS = math.Inf(-1)
	} else if !d.panel.manual {
		d.panel.setHandles(d.controls.Power, d.controls.Brake)
	}
}

// Automatic reports whether the automatic driver has the train.
func (d *Driver) Automatic() bool { return !d.panel.manual }

// SetReverser moves the reverser in the next step. The automatic driver waits until it is forward.
func (d *Driver) SetReverser(to supervisor.Reverser) { d.panel.setReverser(to) }

// Exclude cuts out SCMT or RSC, or neither, in the next step.
func (d *Driver) Exclude(e supervisor.Exclusion) { d.panel.next.Exclusion = e }

// Press presses keys in the next step.
func (d *Driver) Press(keys supervisor.Keys) { d.panel.next.Press |= keys }

func (k *panel) setHandles(power, brake float64) {
	// A setting that is not a number cuts the power and applies the brake.
	if !(power > 0) {
		power = 0
	}
	if !(brake < 1) {
		brake = 1
	}
	k.manual, k.power, k.brake = true, min(power, 1), max(brake, 0)
}

func (k *panel) handBack() {
	k.manual = false
	k.setForward()
}

// setForward switches the cab on and selects forward.
func (k *panel) setForward() {
	k.setReverser(supervisor.ReverserForward)
	if k.cabOff {
		k.cabOff, k.next.Cab = false, supervisor.CabOn
	}
}

func (k *panel) setReverser(to supervisor.Reverser) {
	if to != supervisor.ReverserUnchanged && to != k.reverser {
		k.reverser, k.next.Reverser = to, to
	}
}

// ready reports whether the panel is set for running forward.
func (k *panel) ready() bool { return !k.cabOff && k.reverser == supervisor.ReverserForward }

func (k *panel) press(keys supervisor.Keys) { k.next.Press |= keys }

// act does the scripted actions that have come due.
func (k *panel) act(actions []Action, timeS, frontM float64) {
	beforeS := 0.0
	for i := 0; i < len(actions) && k.pending > 0; i++ {
		a := &actions[i]
		due := timeS >= a.AtS && (a.AtM == 0 || frontM >= a.AtM) && (a.AfterS == 0 || timeS >= beforeS+a.AfterS)
		if due && math.IsNaN(k.actedS[i]) {
			k.actedS[i] = timeS
			k.pending--
			k.do(a)
		}
		beforeS = k.actedS[i]
	}
}

// timed reports whether an action will come due with time alone.
func (k *panel) timed(spec *Spec) bool {
	for i := 0; i < len(spec.Actions) && k.pending > 0; i++ {
		a := &spec.Actions[i]
		if math.IsNaN(k.actedS[i]) && (a.AtS > 0 || a.AfterS > 0 && (i == 0 || !math.IsNaN(k.actedS[i-1]))) {
			return true
		}
	}
	return false
}

func (k *panel) do(a *Action) {
	k.press(supervisor.Keys(a.Press))
	k.scripted = (k.scripted | supervisor.Keys(a.Hold)) &^ supervisor.Keys(a.Release)
	if a.Automatic {
		k.handBack()
	}
	if a.Cab != supervisor.CabUnchanged {
		k.cabOff, k.next.Cab = a.Cab == supervisor.CabOff, a.Cab
	}
	k.setReverser(a.Reverser)
	k.next.Selection = cmp.Or(a.Selection, k.next.Selection)
	k.next.Exclusion = cmp.Or(a.Exclusion, k.next.Exclusion)
	if a.Power != nil || a.Brake != nil {
		var zero float64
		k.setHandles(*cmp.Or(a.Power, &zero), *cmp.Or(a.Brake, &zero))
	}
}

// handles returns the handles in force, given the automatic driver's.
func (k *panel) handles(c vehicle.Controls) vehicle.Controls {
	// A manual driver's handles stay as he finds them until they are first set.
	if k.manual && !math.IsNaN(k.brake) {
		c = vehicle.Controls{Power: k.power, Brake: k.brake}
	}
	if k.cabOff || k.reverser == supervisor.ReverserNeutral {
		c.Power = 0
	}
	c.Reverse = k.reverser == supervisor.ReverserReverse
	return c
}

// finish returns this step's message to the supervisor, or nil for none.
func (k *panel) finish() *supervisor.Driver {
	down := k.scripted | k.wedged
	if down == k.sent && k.next == (supervisor.Driver{}) {
		return nil
	}
	k.message, k.next = k.next, supervisor.Driver{}
	k.message.Hold, k.sent = down, down
	return &k.message
}

// reflex presses a key some time after it is called for.
type reflex struct {
	atS     float64
	running bool
}

func (r *reflex) fires(called bool, timeS, afterS, againS float64) bool {
	switch {
	case !called:
		r.running = false
	case !r.running:
		r.atS, r.running = timeS+afterS, true
	}
	if !r.running || timeS < r.atS-1e-6 {
		return false
	}
	r.atS = timeS + againS
	return true
}

// answerLamps presses the keys that the lamps and the rules ask for.
func (d *Driver) answerLamps(timeS float64, m *vehicle.Motion) {
	k, lamps, errs, p := &d.panel, &d.lamps, &d.conduct.now, d.route.params
	reactionS := cmp.Or(d.spec.ReactionS, 1)
	k.wedged = 0
	if errs[HoldsKeys] != nil {
		k.wedged = wedgedKeys
	}
	var keys supervisor.Keys
	if k.ric.fires(lamps.AcknowledgeDue && errs[MissesRIC] == nil, timeS, reactionS, reactionS) {
		keys |= supervisor.KeyRIC
	}
	if k.pre.fires(d.wantsPRE(m), timeS, 0, againS) {
		keys |= supervisor.KeyPRE
	}
	if k.rf.fires(lamps.Brake == supervisor.BrakeEmergency && lamps.CanRearm, timeS, 2*reactionS, againS) {
		keys |= supervisor.KeyRF
	}
	if k.vigilance.fires(p.Vigilance && m.SpeedMS != 0, timeS, p.VigilanceS-reactionS, p.VigilanceS-reactionS) {
		keys |= supervisor.KeyVigilance
	}
	// SR is pressed afresh well before it runs out, for a train that is slow to start.
	overriding := d.duties.needsOverride(lamps.OverrideArmed, m.FrontM) && lamps.Brake == supervisor.BrakeReleased
	if k.sr.fires(overriding && lamps.OverrideArmed, timeS, p.OverrideS/2, p.OverrideS/2) {
		keys |= supervisor.KeySR
	}
	// One press covers one stop, so a second stop close behind needs another.
	if k.srOut.fires(overriding && !lamps.OverrideArmed, timeS, 0, reactionS) {
		keys |= supervisor.KeySR
	}
	if k.rsc.fires(d.wantsRSCKey(m.FrontM), timeS, 0, againS) {
		keys |= supervisor.KeyRSC
	}
	k.press(keys &^ k.wedged)
}

// wantsPRE reports whether a driver who uses PRE is about to enter a new coded section.
func (d *Driver) wantsPRE(m *vehicle.Motion) bool {
	const beforeS = 4
	return d.spec.UsesPRE && d.lamps.RSC && !d.lamps.PreArmed && d.route.mainM(d.lookout.main)-m.FrontM < beforeS*m.SpeedMS
}

// selectMode turns the mode selector. A unit that comes out of isolation has had
// no warning of the next main signal, and the driver knows that.
func (d *Driver) selectMode(to supervisor.Selection) {
	if d.lamps.Mode == supervisor.ModeIsolated && to != supervisor.SelectionIsolated && to != supervisor.SelectionUnchanged {
		d.lookout.ahead[0] = news{state: atStop}
	}
	d.panel.next.Selection = to
}

// wantsRSCKey reports whether RSC is wrongly set for an unannounced coded zone.
func (d *Driver) wantsRSCKey(frontM float64) bool {
	zone := d.route.line.ZoneAt(frontM)
	if zone == nil || !zone.Unannounced || d.lamps.RSCExcluded {
		return false
	}
	return d.lamps.RSC != (frontM < zone.ToM-switchOffM)
}
