package supervisor

import (
	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/codes"
)

// Input is everything that reached the train at one instant. Every part is
// optional; an Input with only a time is a tick. The parts are taken in the
// order of the fields. Step keeps no reference to an Input's memory.
type Input struct {
	// TimeS is the time on any clock that never goes back.
	TimeS float64
	// Restart may be set only on the first Input, or the first after Resume.
	Restart *Restart
	// Lost names input that is known to have gone astray, such as a signal
	// message that could not be decoded. It brings RuleInputLost.
	Lost string

	Train    *Train
	Odometry *Odometry
	// Balises are the trackside points passed since the last Input, in order.
	Balises []Balise
	Infill  *Infill
	Code    *Code
	Pulses  *Pulses
	Driver  *Driver
}

// Stamp numbers a message, so that duplicates and stale messages are dropped
// and gaps noticed. The zero Stamp turns those checks off.
type Stamp struct {
	// Source names the sender. Trackside and train have separate name spaces.
	Source string
	// Session is higher each time the source starts again.
	Session uint64
	// Seq counts the source's messages from 1 in each session.
	Seq uint64
}

// Restart says that this supervisor takes over from one that died. The train
// is braked to a standstill, and then rearmed. See Supervisor.Handover.
type Restart struct {
	// Tripped says that the train had been tripped.
	Tripped bool
	// PermissiveRun says that it was on sight from a permissive signal to a staffed station.
	PermissiveRun bool
	// OnSight says that it was on sight after a trip or the SR key.
	OnSight bool
	// OnSightCode is the last code of that run. With codes alone, only another ends it.
	OnSightCode codes.Code
}

// Rank (rango) selects the line speed that applies to a train.
type Rank uint8

// The ranks, slowest first.
const (
	RankA Rank = iota
	RankB
	RankC
	RankP
)

// Train is the train data. On the move, only what is stricter holds, and the rest
// from the next standstill. If the length changes at standstill, the odometer may
// then jump by the difference, as when vehicles are added or taken off at the front.
type Train struct {
	Stamp  Stamp
	Name   string
	MaxKmh float64
	Rank   Rank
	// FourCodes marks RS4 equipment, which hears only the 50 Hz carrier.
	FourCodes bool
	// Brakes has the train's length too.
	Brakes braking.Train
}

// Odometry is the train's own measure of its motion.
type Odometry struct {
	Stamp Stamp
	// OdometerM is the position of the front from any origin. It falls when
	// the train moves backwards.
	OdometerM float64
	// SpeedKmh is never negative.
	SpeedKmh float64
	// AccelerationMS2 is the rate of change of speed, if HasAcceleration.
	// Otherwise it is estimated from the speeds and the odometer.
	AccelerationMS2 float64
	HasAcceleration bool
	// BrakeApplied says that the train's air brake is acting. Until it has once been
	// set, braking is inferred from the motion.
	BrakeApplied bool
	// OtherEnd says that the train is driven from the end that was its tail at first.
	// It may change at standstill only. The reading is then the new front's, from any
	// origin, and rises as that front goes forwards.
	OtherEnd bool
}

// Keys is a set of cab keys.
type Keys uint16

// The cab keys.
const (
	KeyRIC       Keys = 1 << iota // riconoscimento: acknowledge a code
	KeyPRE                        // prericonoscimento: acknowledge the next code ahead of time
	KeySR                         // supero rosso: pass one stop signal
	KeyRF                         // riarmo freno: release the emergency brake
	KeyRSC                        // switch RSC on or off outside announced zones
	KeyAUTH                       // the dispatcher allows a permissive signal to be passed
	KeyNoReply                    // the dispatcher does not answer
	KeyVigilance                  // any other act of the driver: pedal, controller, brake handle
)

// Cab is the position of the cab's master switch. It starts on.
type Cab uint8

// The cab switch positions.
const (
	CabUnchanged Cab = iota
	CabOn
	CabOff
)

// Reverser is the direction that the driver has selected. It starts forward.
type Reverser uint8

// The reverser positions.
const (
	ReverserUnchanged Reverser = iota
	ReverserForward
	ReverserNeutral
	ReverserReverse
)

// Selection is the position of the mode selector. It starts normal, and moves
// at standstill only.
type Selection uint8

// The mode selector positions.
const (
	SelectionUnchanged Selection = iota
	SelectionNormal
	SelectionShunting
	SelectionIsolated
)

// Exclusion is the part of the unit that the driver has cut out. It starts at none.
// To cut out both, isolate the unit.
type Exclusion uint8

// The exclusions. SCMT can be cut out at standstill only.
const (
	ExclusionUnchanged Exclusion = iota
	ExclusionNone
	ExclusionSCMT
	ExclusionRSC
)

// Driver is what the driver does. A key acts when it goes down.
type Driver struct {
	Stamp Stamp
	// Press has the keys pressed and let go.
	Press Keys
	// Hold has every key that is down now; the others are up.
	Hold      Keys
	Cab       Cab
	Reverser  Reverser
	Selection Selection
	Exclusion Exclusion
}

// Pressed returns the keys that go down with this message, given the Hold of the
// message before it.
func (d *Driver) Pressed(heldBefore Keys) Keys { return (d.Press | d.Hold) &^ (heldBefore & d.Hold) }

// Code is the RSC code heard in the rails. The trackside repeats it at least
// once a second.
type Code struct {
	Stamp Stamp
	Code  codes.Code
	// OdometerM is where it was heard, if HasOdometer. It settles which section
	// a code belongs to when messages cross at a signal.
	OdometerM   float64
	HasOdometer bool
}

// Pulses are raw carrier edges, sent in place of a Code. Their times are on
// the sender's own clock.
type Pulses struct {
	Stamp Stamp
	Edges []codes.Edge
}
