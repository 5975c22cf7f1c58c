package supervisor

import (
	"fmt"

	"github.com/vialibera/vialibera/codes"
)

// The rules of hearing codes, and of losing them.
const (
	RuleCodeAcknowledgement Rule = "code-acknowledgement"
	RuleCodeTrip            Rule = "code-trip"
	RuleCodeLost            Rule = "code-lost"
	RuleCodedZone           Rule = "coded-zone"
	RuleFourCodeEquipment   Rule = "four-code-equipment"
	RuleCodeDecoding        Rule = "code-decoding"
)

// rsc is the continuous signal repeater (ripetizione segnali continua).
type rsc struct {
	on, byKey, inZone bool
	// toldOff is set once the driver has been told of a code heard while off.
	toldOff bool

	// heard is the last code in the rails; starred says that RS4 left a star off it.
	heard          codes.Code
	starred        bool
	heardUntil     deadline
	heardOdometerM float64
	decoder        codes.Decoder
	decoding       bool
	// edgeClockS turns the supervisor's time into that of the edges.
	edgeClockS, lastEdgeS float64

	// code is the one in force. It outlasts a loss until the loss is settled.
	code             codes.Code
	changedS         float64
	changedOdometerM float64
	// applied says that the outlook has the code's news; it may not before applyAt.
	applied bool
	applyAt deadline
	// before is the outlook without this code.
	before     outlook
	ceilingKmh float64

	// silent is set while there is no code; lossAt is when that becomes a loss.
	silent   bool
	lossAt   deadline
	diverted bool
	// lost is the code that ended, until another is heard.
	lost codes.Code
	// heardSinceMain is false where the section has had no code to lose.
	heardSinceMain bool

	acknowledgeBy, pre deadline
	unacknowledged     codes.Code
}

// shown is the code lamp.
func (r *rsc) shown() codes.Code {
	if r.silent {
		return codes.AC
	}
	return r.code
}

func (s *Supervisor) takeCode(c *Code) {
	if !s.admit("code", c.Stamp, fromRails) {
		return
	}
	if !within(c.OdometerM, -maxDistanceM, maxDistanceM) {
		s.reject("code", fmt.Sprintf("the odometer reading is %v", c.OdometerM))
		return
	}
	r := &s.rsc
	odometerM := s.motion.odometerM
	if c.HasOdometer {
		odometerM = c.OdometerM
	}
	if c.HasOdometer && s.passed.anyMain && !s.passed.setBack && !s.link.trackDoubted && odometerM < s.passed.mainOdometerM {
		s.reject("code", "it is stale: it was heard before the last main signal")
		return
	}
	code := c.Code
	if !code.Valid() {
		code = codes.AC
	}
	r.starred = s.train.FourCodes && code != code.Plain()
	if r.starred {
		code = code.Plain()
	}
	r.heard, r.heardOdometerM, r.decoding = code, odometerM, false
	r.heardUntil = deadlineAt(s.nowS + s.params.CodeRepeatS)
}

func (s *Supervisor) takePulses(p *Pulses) {
	if !s.admit("pulses", p.Stamp, fromRails) {
		return
	}
	if err := checkPulses(p); err != nil {
		s.reject("pulses", err.Error())
		return
	}
	r := &s.rsc
	if len(p.Edges) == 0 {
		return
	}
	fresh := !r.decoding
	if fresh {
		r.decoder = codes.NewDecoder(s.params.DecodeToleranceS, s.params.DecodeHoldS, s.train.FourCodes)
		r.decoding = true
	}
	latestS := p.Edges[0].TimeS
	for _, edge := range p.Edges {
		r.decoder.Feed(edge)
		latestS = max(latestS, edge.TimeS)
	}
	// A sender that only repeats its last edge must not keep a code alive.
	if fresh || latestS != r.lastEdgeS {
		r.lastEdgeS, r.edgeClockS = latestS, latestS-s.nowS
	}
}

func (s *Supervisor) watchCode() {
	r := &s.rsc
	if r.decoding {
		r.heard, r.heardOdometerM = r.decoder.Code(s.nowS+r.edgeClockS), s.motion.odometerM
	} else if r.heardUntil.overdue(s.nowS) {
		r.heard, r.heardOdometerM = codes.AC, s.motion.odometerM
	}
	s.watchZone()
	switch {
	case !r.on:
		if r.heard != codes.AC && !r.toldOff && s.motion.started {
			r.toldOff = true
			s.noticef(RuleCodedZone, "code %s is ignored: no coded zone is announced here, and the RSC key is off", r.heard)
		}
	case r.heard == codes.AC:
		if !s.zoneEnding() {
			s.superviseSilence()
		}
	default:
		s.hearCode(r.heard)
	}
	if !r.applied && !r.silent && r.code != codes.AC && !r.applyAt.pending(s.nowS) {
		s.applyCode()
	}
}

// watchZone switches RSC at the borders of announced zones. Within the doubt a
// code is used, and none is missed.
func (s *Supervisor) watchZone() {
	r, m := &s.rsc, &s.motion
	inZone := false
	for _, zone := range s.way.zones {
		if m.maxFrontM >= zone.FromM && m.minFrontM < zone.ToM {
			inZone = r.on || r.heard != codes.AC || m.minFrontM >= zone.FromM || zone.FromM <= m.startOdometerM+m.correctionM
		}
	}
	if inZone != r.inZone {
		r.inZone, r.byKey = inZone, false
		for i := range s.outlook.next {
			s.outlook.next[i].zoneLeft = !inZone
		}
		s.switchRSC("at the border of a coded zone")
	}
}

func (s *Supervisor) pressRSC() {
	if s.rsc.inZone {
		s.refuseKey(KeyRSC, RuleCodedZone, "RSC stays on in an announced coded zone")
		return
	}
	s.rsc.byKey = !s.rsc.byKey
	s.switchRSC("by its key")
	s.watchCode()
}

func (s *Supervisor) switchRSC(how string) {
	r := &s.rsc
	on := r.inZone || r.byKey
	if on == r.on {
		return
	}
	r.on, r.toldOff = on, true
	r.code, r.lost, r.ceilingKmh, r.silent, r.applyAt = codes.AC, codes.AC, 0, true, deadline{}
	s.endDiversion()
	s.awaitCode()
	s.clear(RuleCodeLost)
	s.limits.stale = true
	if on {
		s.event(EventNotice, RuleCodedZone, "RSC on "+how)
	} else {
		s.event(EventNotice, RuleCodedZone, "RSC off "+how)
	}
}

// awaitCode allows the time that a first code takes to be decoded.
func (s *Supervisor) awaitCode() {
	s.rsc.lossAt = deadlineAt(s.nowS + s.params.DecodeHoldS + s.params.CodeLossS)
}

func (s *Supervisor) hearCode(code codes.Code) {
	r := &s.rsc
	r.heardSinceMain = true
	if r.silent {
		r.silent, s.limits.stale = false, true
		s.endDiversion()
		s.clear(RuleCodeLost)
		if r.code == codes.AC && s.override.onSight == RuleCodeLost {
			s.endOnSight()
		}
		if code == r.code {
			s.logCode(code)
		}
	}
	if code == r.code {
		return
	}
	s.logCode(code)
	if s.rscAlone() {
		// Nothing but a new code could end a run on sight. At 75 the signal may be anywhere.
		if code > codes.Code75 && code != r.lost && code != s.link.onSightCode {
			s.endOnSight()
		}
		s.passUnseenSignal(code)
	}
	r.applied, r.applyAt, s.link.onSightCode = false, deadline{}, codes.AC
	if code < r.code {
		s.askAcknowledgement(code)
		// It may be the next section's, if the signal's own message is on its way.
		if next := s.way.nextMain(); next != nil && s.motion.maxFrontM >= next.DistanceM {
			r.applyAt = deadlineAt(s.nowS + s.params.MessageDelayS)
		}
	}
	r.code, r.changedS, r.changedOdometerM, r.before = code, s.nowS, r.heardOdometerM, s.outlook
}

func (s *Supervisor) logCode(code codes.Code) {
	rule, message := RuleNone, "code "+code.String()
	switch {
	case s.rsc.decoding:
		rule, message = RuleCodeDecoding, message+", decoded from pulses"
	case s.rsc.starred:
		rule, message = RuleFourCodeEquipment, message+": RS4 equipment does not hear the second carrier"
	}
	e := s.event(EventCode, rule, message)
	e.Restriction.Origin = Origin{Code: code, PositionM: e.PositionM}
}

// superviseSilence runs at every step without a code.
func (s *Supervisor) superviseSilence() {
	r := &s.rsc
	excused := s.onSight() || s.brake.tripped
	if !r.silent {
		r.silent, r.lossAt = true, deadlineAt(s.nowS+s.params.CodeLossS)
		s.logCode(codes.AC)
		ownSection := !s.passed.anyMain || r.changedOdometerM >= s.passed.mainOdometerM
		// A 75 that ends at its signal is not lost: the next 75 is another signal's.
		if r.code != codes.Code75 || ownSection && !s.override.armed.running {
			r.lost = r.code
		}
		// With codes alone, nothing else would trip a train that is on sight.
		if r.code == codes.Code75 && (!excused || s.rscAlone() && ownSection && !s.brake.tripped) {
			s.loseCode75()
			excused = true
		}
	}
	switch {
	case !r.diverted && s.entersUncodedRoute(excused):
		s.beginDiversion()
	case s.held(RuleCodeLost, untilCleared):
		// Before any excuse: a run on sight begun meanwhile must not leave the brake held for good.
		if s.standing() {
			s.clear(RuleCodeLost)
			if !excused {
				s.goOnSight(RuleCodeLost)
			}
		}
	case excused || r.diverted:
		r.code = codes.AC
		s.awaitCode()
	case r.lossAt.overdue(s.nowS):
		why := "no code in a coded zone"
		if r.code != codes.AC {
			why = fmt.Sprintf("code %s lost for over %v s", r.code, s.params.CodeLossS)
		}
		r.code, s.limits.stale = codes.AC, true
		if s.standing() {
			s.goOnSight(RuleCodeLost)
		}
		s.brakeFor(RuleCodeLost, untilCleared, why)
	}
}

func (s *Supervisor) loseCode75() {
	if s.override.armed.pending(s.nowS) {
		s.event(EventNotice, RuleCodeTrip, "code 75 has ended, which SR allows")
		s.override.spentOnCode = true
		switch {
		case s.rscAlone():
			// No signal message will come to spend the key, or to end the approach.
			s.override.armed, s.outlook = deadline{}, outlook{}
		case s.rsc.applyAt.pending(s.nowS) && s.rsc.changedOdometerM < s.passed.mainOdometerM:
			s.override.armed = deadline{} // the signal has just been passed, at proceed
		}
		s.goOnSight(RuleOverride)
		return
	}
	s.trip(RuleCodeTrip, "code 75 gave way to none, as it does past a stop signal")
}

func (s *Supervisor) askAcknowledgement(code codes.Code) {
	r := &s.rsc
	switch {
	case s.disregardsNextMain() || s.cab.selection == SelectionIsolated:
	case r.pre.pending(s.nowS):
		r.pre = deadline{}
		s.noticef(RuleCodeAcknowledgement, "PRE has acknowledged code %s", code)
	case !r.acknowledgeBy.running:
		r.acknowledgeBy, r.unacknowledged = deadlineAt(s.nowS+s.params.AcknowledgeS), code
	}
}

func (s *Supervisor) pressRIC() {
	s.watchAcknowledgement() // a late key is late, even within one step
	if !s.rsc.acknowledgeBy.running {
		s.refuseKey(KeyRIC, RuleCodeAcknowledgement, "there is no code to acknowledge")
		return
	}
	s.rsc.acknowledgeBy = deadline{}
	s.clear(RuleCodeAcknowledgement)
	s.acceptKey(KeyRIC, RuleCodeAcknowledgement, "code "+s.rsc.unacknowledged.String()+" acknowledged")
}

func (s *Supervisor) pressPRE() {
	s.rsc.pre = deadlineAt(s.nowS + s.params.PreS)
	s.acceptKey(KeyPRE, RuleCodeAcknowledgement, fmt.Sprintf("the next change of code within %.0f s is acknowledged", s.params.PreS))
}

func (s *Supervisor) watchAcknowledgement() {
	r := &s.rsc
	if !r.acknowledgeBy.overdue(s.nowS) || s.held(RuleCodeAcknowledgement, untilCleared) {
		return
	}
	why := fmt.Sprintf("code %s was not acknowledged with RIC within %v s", r.unacknowledged, s.params.AcknowledgeS)
	if e := s.brakeFor(RuleCodeAcknowledgement, untilCleared, why); e != nil {
		e.Restriction.Origin = Origin{Code: r.unacknowledged, PositionM: s.onLine(r.changedOdometerM + s.motion.correctionM)}
	}
	if s.params.Recorded {
		r.acknowledgeBy = deadline{}
		s.clear(RuleCodeAcknowledgement)
	}
}
