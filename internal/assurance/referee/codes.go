package referee

import (
	"cmp"
	"math"

	"github.com/vialibera/vialibera/codes"
)

// codeState is what the rails have told the train.
type codeState struct {
	// zone is the first coded zone that the front has not left.
	zone int
	// received is the code as the equipment takes it, since receivedS. It is
	// AC outside a zone.
	received  codes.Code
	receivedS float64
	// uncodedKmh is the speed of a diverging route entered after code 120, until
	// another code is heard on it.
	uncodedKmh float64
	// formerUncodedKmh is what uncodedKmh was before the last change of code.
	formerUncodedKmh float64
	// lossOwed says that the brake for this loss of code has been asked for.
	// lossTrips says that the code lost was 75.
	lossOwed, lossTrips bool
	excluded            bool
	// ceilingKmh is the code's ceiling in this section, or 0.
	ceilingKmh float64
	// acknowledgeByS is when RIC is due, or 0, and preUntilS when PRE runs out.
	acknowledgeByS, preUntilS float64
}

// plain returns a code as four-code equipment hears it.
func plain(c codes.Code) codes.Code {
	switch c {
	case codes.Code270Star2, codes.Code270Star:
		return codes.Code270
	case codes.Code180Star:
		return codes.Code180
	case codes.Code120Star2, codes.Code120Star:
		return codes.Code120
	default:
		return c
	}
}

// codeKmh returns the speed that the code demands at the next signal, or 0.
func (t *told) codeKmh() float64 {
	switch t.code {
	case codes.Code120Star2:
		return 130
	case codes.Code120Star:
		return 100
	case codes.Code120:
		return cmp.Or(t.announcedKmh, reducedKmh)
	default:
		return 0
	}
}

func ceilingKmh(c codes.Code) float64 {
	switch c {
	case codes.Code270Star2:
		return 250
	case codes.Code270Star:
		return 220
	default:
		return 180
	}
}

// inZone returns the coded zone that the front is in, or nil.
func (r *Referee) inZone() *Zone {
	zones := r.course.Zones
	for r.zone < len(zones) && zones[r.zone].ToM <= r.now.FrontM {
		r.zone++
	}
	if r.zone < len(zones) && zones[r.zone].FromM <= r.now.FrontM {
		return &zones[r.zone]
	}
	return nil
}

func (r *Referee) fromCode() news { return r.after(r.codeDelayS()) }

// codeDelayS is how long a change of code may take to be known. Pulses must be
// decoded, and a code lost on the way is missed only when it is not repeated.
func (r *Referee) codeDelayS() float64 {
	delayS := 0.0
	if z := r.inZone(); z != nil && z.Pulses {
		delayS += decodeS
	}
	if r.course.Faults {
		delayS += codeRepeatS + codeLossS
	}
	return delayS
}

// leaveSection takes the front past the main signal that ends a section.
func (r *Referee) leaveSection(s *Signal, divergingKmh float64) {
	r.uncodedKmh, r.formerUncodedKmh = 0, 0
	if plain(r.received) == codes.Code120 {
		r.uncodedKmh = divergingKmh
	}
	r.drop(ownerUncodedRoute)
	if r.received == codes.AC && !r.lossOwed && plain(r.told.code) == codes.Code120 && divergingKmh > 0 {
		// The code ended a moment early.
		r.uncodedKmh = divergingKmh
		r.enterUncodedRoute()
	}
	// The ceiling of the section behind holds from here, unless a code raises it.
	r.drop(ownerCeiling)
	if r.ceilingKmh > 0 {
		r.addCeiling(s.AtM, r.ceilingKmh, r.after(0))
	}
}

func (r *Referee) addCeiling(fromM, kmh float64, n news) {
	r.add(limit{rule: "code-speed", fromM: fromM, toM: math.Inf(1), kmh: kmh, frontOnly: true, owner: ownerCeiling, news: n})
}

func (r *Referee) hearCode() {
	if r.now.Keys.PRE {
		r.preUntilS = r.now.TimeS + preS + r.longestS
		if r.now.TimeS <= r.receivedS+r.codeDelayS()+codeLossS+r.longestS {
			// The train may not yet know of the last change, and takes the key for that.
			r.acknowledgeByS = 0
		}
	}
	zone := r.inZone()
	// A code that comes in the step in which RSC is cut out still counts.
	was := r.excluded
	if r.excluded = r.now.RSCExcluded && r.before.RSCExcluded; r.excluded {
		if zone = nil; !was {
			r.met("exclusion")
			r.drop(ownerCeiling)
			r.addCeiling(math.Inf(-1), uncodedKmh, r.after(0))
		}
	}
	if zone != nil && zone.Unannounced && r.now.RSCOn != r.before.RSCOn {
		r.switchRSC()
	}
	// A code that comes in the step in which RSC is switched off still counts.
	if zone == nil || zone.Unannounced && !r.now.RSCOn && !r.before.RSCOn {
		r.received, r.ceilingKmh, r.acknowledgeByS, r.lossOwed = codes.AC, 0, 0, true
		if r.uncodedKmh > 0 {
			r.uncodedKmh = 0
			r.drop(ownerUncodedRoute)
		}
		return
	}
	code := r.now.Code
	if r.course.Train.FourCodes {
		code = plain(code)
	}
	if code != r.received {
		r.changeCode(code)
	}
	if r.now.Keys.RIC || r.now.Emergency || zone.Unannounced && !r.now.RSCOn {
		r.acknowledgeByS = 0
	}
	if r.acknowledgeByS > 0 && r.now.TimeS > r.acknowledgeByS {
		r.acknowledgeByS = 0
		r.owe(duty{rule: "code-acknowledgement", cause: "a more restrictive code went unacknowledged", news: r.after(0)})
	}
	switch {
	case r.main < len(r.course.Signals) && r.disregards(&r.course.Signals[r.main]):
		r.acknowledgeByS, r.lossOwed = 0, true
	case code == codes.AC && r.now.FrontM+2*r.doubtM(zone.ToM) >= zone.ToM:
		// For all the train can tell, the zone has ended.
		r.forgiveMishap()
		r.lossOwed = true
	case code == codes.AC:
		r.withoutCode()
	case code != r.told.code:
		r.obeyCode(code)
	}
}

// switchRSC is a surprise: nothing told the train that codes would begin or end here.
func (r *Referee) switchRSC() {
	r.takenBack = r.fromCode()
	if r.now.RSCOn && !r.hasRoom(r.placeM(r.main)-approachM, 0) {
		r.forgive(r.placeM(r.main))
	}
}

func (r *Referee) changeCode(code codes.Code) {
	last := r.received
	if r.now.TimeS-r.receivedS < r.codeDelayS() {
		// The train cannot be sure to have heard it, and two changes so close
		// together may decode as no code at all.
		last = codes.AC
		r.forgiveMishap()
		if code == codes.AC && r.uncodedKmh == 0 && r.inZone().Pulses {
			// Pulses too brief to decode leave a diverging route looking uncoded.
			r.uncodedKmh = r.formerUncodedKmh
		}
	}
	r.formerUncodedKmh = r.uncodedKmh
	r.received, r.receivedS, r.lossOwed, r.lossTrips, r.acknowledgeByS = code, r.now.TimeS, false, false, 0
	// With faults, the train may have missed the change or had a key late.
	restrictive := code < last && (code != codes.AC || r.uncodedKmh > 0)
	switch {
	case !restrictive || r.course.Faults || r.onSight:
	case r.now.TimeS <= r.preUntilS:
		// PRE answers one code.
		r.met("code-acknowledgement")
		r.preUntilS = 0
	default:
		r.acknowledgeByS = r.fromCode().dueS + acknowledgeS
		if code == codes.AC {
			r.acknowledgeByS += codeLossS
		}
	}
	r.drop(ownerUncodedRoute)
	switch {
	case code != codes.AC:
		r.uncodedKmh = 0
		if r.silent(max(0, min(r.main, len(r.course.Signals)-1))) && code != r.told.code {
			// With codes alone, only a new code can tell that the run on sight is over.
			r.onSight = false
			r.drop(ownerOnSight)
		}
	case r.uncodedKmh > 0:
		if r.course.Mishaps && r.passedM < r.before.FrontM {
			// The code ran on past the signal and has dropped, which looks the same.
			r.takenBack = r.fromCode()
			r.forgiveMishap()
		}
		r.enterUncodedRoute()
	case r.onSight, r.before.OnSight:
		// No code is expected behind a stop signal.
		r.lossOwed = true
	case last == codes.Code75 && (r.silent(r.main) || r.passedM >= r.before.FrontM && r.before.TimeS > 0 || r.placeM(r.main)-r.now.FrontM <= codeLossS*r.now.SpeedKmh/kmhPerMS):
		// Further from the signal, the loss of 75 is a loss like any other.
		r.lossOwed, r.lossTrips = r.overrideArmed(), true
	case last == codes.Code75:
		r.lossOwed = r.overrideArmed()
	}
}

func (r *Referee) enterUncodedRoute() {
	r.lossOwed = true
	// This speed has no place to come down to: it is the route's own, and goes on.
	r.add(limit{rule: "code-lost", fromM: math.Inf(-1), toM: math.Inf(1), kmh: r.uncodedKmh, owner: ownerUncodedRoute, news: r.fromCode()})
}

// withoutCode asks for the brake once a loss of code has lasted.
func (r *Referee) withoutCode() {
	if !r.onSight && r.uncodedKmh == 0 {
		r.forgiveMishap()
	}
	// A train that is braked to a stand before the loss is sure has had its brake.
	if r.lossOwed = r.lossOwed || r.now.Emergency && r.standing() && !r.lossTrips; r.lossOwed {
		return
	}
	// How long the train can be sure to have known of it.
	knownS := r.now.TimeS - r.receivedS - r.codeDelayS()
	switch {
	case r.lossTrips && knownS >= 0:
		r.owe(duty{rule: "code-trip", cause: "code 75 fell to AC", news: r.after(0), trip: true})
	case knownS > codeLossS+r.longestS/2:
		r.owe(duty{rule: "code-lost", cause: "the code was lost", news: r.after(0)})
	default:
		return
	}
	r.lossOwed = true
}

// forgiveMishap excuses a lawful driver for a brake that the rails have caused.
func (r *Referee) forgiveMishap() {
	if r.course.Mishaps {
		r.forgive(r.now.FrontM + r.now.SpeedKmh/kmhPerMS*(decodeS+codeLossS))
	}
}

// obeyCode takes what a code says of the signals not yet passed.
func (r *Referee) obeyCode(code codes.Code) {
	n := r.fromCode()
	if atM := r.placeM(r.main); r.now.FrontM+r.now.SpeedKmh/kmhPerMS*r.codeDelayS()+r.doubtM(atM) >= atM {
		// So near the signal it may be the next section's code, which the train
		// can tell only once the signal's own message has had time to come.
		n.dueS += messageDelayS
	}
	if code < r.told.code || r.told.code == codes.AC {
		// A code that changes at a signal is first heard up to a step beyond it.
		r.told.unplaced = r.silent(r.main) && r.before.FrontM+sectionM > r.placeM(r.main)+doubtM
	}
	r.told.code = code
	r.told.stop, r.told.warned = code == codes.Code75, code == codes.Code75
	if code >= codes.Code180 || code == codes.Code75 {
		r.told.announcedKmh, r.told.stood = 0, false
	}
	if r.promise(r.clearByCode(code), true) {
		r.surprised(n)
		if !r.hasRoom(r.placeM(r.main), ceilingKmh(code)) {
			r.forgive(r.placeM(r.main))
		}
	}
	r.applyTold(n, false)

	// A higher ceiling holds at once, and a lower one from the next signal.
	r.ceilingKmh = ceilingKmh(code)
	inForceKmh := r.ceilingKmh
	for _, l := range r.limits {
		if l.owner == ownerCeiling && l.fromM < r.now.FrontM {
			inForceKmh = max(inForceKmh, l.kmh)
		}
	}
	r.drop(ownerCeiling)
	r.addCeiling(math.Inf(-1), inForceKmh, n)
}
