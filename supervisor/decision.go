package supervisor

import (
	"encoding/json"
	"math"

	"github.com/vialibera/vialibera/codes"
)

// Brake is the brake command. Its zero value brakes.
type Brake uint8

// The brake commands.
const (
	// BrakeEmergency is latched until the RF key is accepted.
	BrakeEmergency Brake = iota
	// BrakeHeld keeps a train that is not ready at rest, and ends by itself.
	BrakeHeld
	BrakeReleased
)

// Mode is the kind of supervision in force.
type Mode uint8

// The modes.
const (
	ModeStandby Mode = iota
	ModeShunting
	ModePreparation
	ModeSCMT
	ModeRSC
	ModeSCMTRSC
	ModeOnSight
	ModeTripped
	ModeIsolated
)

// Origin tells where a restriction came from.
type Origin struct {
	// Signal is the signal that the restriction protects or starts at, if any.
	Signal string
	// Aspect or Code is what the train was told, at PositionM; both are zero
	// where it comes from line or train data.
	Aspect    codes.Aspect
	Code      codes.Code
	PositionM float64
}

// Restriction is a speed limit over a stretch of line. Every rule that limits
// speed does so with one of these. FromM and ToM may be infinite.
type Restriction struct {
	Rule       Rule
	FromM, ToM float64
	Kmh        float64
	// Stop marks a place to stop at, FromM. Kmh is then 0, and ReleaseKmh is the
	// least that the stop curve asks for.
	Stop       bool
	ReleaseKmh float64
	// FrontOnly ends the limit when the front leaves it, not the tail.
	FrontOnly bool
	Origin    Origin
}

// restrictionFields is a Restriction without its methods.
type restrictionFields Restriction

// restrictionJSON has null for an end that is infinite, since JSON has no infinity.
type restrictionJSON struct {
	*restrictionFields
	FromM, ToM *float64
}

// MarshalJSON writes the fields by their Go names, with null for an infinite end.
func (r Restriction) MarshalJSON() ([]byte, error) {
	finite := func(m *float64) *float64 {
		if math.IsInf(*m, 0) {
			return nil
		}
		return m
	}
	return json.Marshal(restrictionJSON{(*restrictionFields)(&r), finite(&r.FromM), finite(&r.ToM)})
}

// UnmarshalJSON reads what MarshalJSON writes.
func (r *Restriction) UnmarshalJSON(data []byte) error {
	fields := restrictionJSON{(*restrictionFields)(r), &r.FromM, &r.ToM}
	err := json.Unmarshal(data, &fields)
	if fields.FromM == nil {
		r.FromM = math.Inf(-1)
	}
	if fields.ToM == nil {
		r.ToM = math.Inf(1)
	}
	return err
}

// Speeds are the three thresholds at one place: Permitted ≤ Warning ≤ Emergency.
type Speeds struct {
	PermittedKmh, WarningKmh, EmergencyKmh float64
}

// Decision is the supervisor's whole state as the train and the cab need it.
// Every number in it is finite, but for the extent of a Restriction.
type Decision struct {
	TimeS float64
	// PositionM is the front: on the line once a balise has given its position,
	// and the odometer reading until then. DoubtM is its uncertainty.
	PositionM, DoubtM   float64
	OdometerM, SpeedKmh float64

	Mode        Mode
	Brake       Brake
	TractionCut bool
	Warning     bool
	// Rule is the first cause of the brake, or else of the warning, or RuleNone.
	Rule Rule
	// Causes has every cause latched since the brake was last released, in order.
	Causes []Rule
	// CanRearm says that the RF key would be accepted.
	CanRearm bool

	Speeds
	// Limit is the restriction behind the permitted speed.
	Limit Restriction
	// Target is the restriction ahead that asks for braking soonest, if
	// HasTarget. Its speed is never above the permitted speed.
	Target          Restriction
	TargetDistanceM float64
	HasTarget       bool

	// SCMT and RSC say which sources are in use; Code is the one in force.
	SCMT, RSC bool
	Code      codes.Code
	// AcknowledgeDue asks for the RIC key.
	AcknowledgeDue bool
	// PreArmed and OverrideArmed say that the PRE and SR keys are in effect.
	PreArmed, OverrideArmed bool
	// ApproachLifted says that a code or an infill has lifted a warning of stop.
	ApproachLifted bool
	VigilanceDue   bool
	// Direction is what the last main signal's direction indicator showed.
	Direction string

	// NeedsTrain and NeedsTrack ask the senders to repeat their data.
	NeedsTrain, NeedsTrack bool
	// LookAheadM is how far ahead this train must be told of limits, counted
	// from the next balise.
	LookAheadM float64

	// Events are what happened in this step.
	Events []Event

	// ReleaseKmh is the release speed of the next main signal while that is
	// supervised as at stop, and otherwise 0.
	ReleaseKmh float64
	// EquipmentFault says that the brake is on because a signal's balise was missing.
	EquipmentFault bool
	// SCMTExcluded and RSCExcluded say that the driver has cut that part out.
	SCMTExcluded, RSCExcluded bool
	// OtherEnd is as in the last Odometry.
	OtherEnd bool
}

// EventKind sorts events.
type EventKind uint8

// The kinds of event. The first three are interventions.
const (
	// EventEmergencyBrake is the brake coming on, or a trip while it is on.
	EventEmergencyBrake EventKind = iota + 1
	EventWarning
	EventRearmed
	// EventCause is a further cause latched while the brake is on.
	EventCause
	// EventSignal is a signal read, or found missing.
	EventSignal
	// EventCode is a change of code.
	EventCode
	// EventPassedAtStop is a stop signal passed lawfully.
	EventPassedAtStop
	EventMode
	EventKeyAccepted
	EventKeyRefused
	// EventRejected is an input that was not used.
	EventRejected
	// EventNotice is any other thing that a rule did.
	EventNotice
)

// Event is one thing that happened, with its reason.
type Event struct {
	Kind EventKind
	// Rule is RuleNone where no rule is involved.
	Rule                       Rule
	TimeS, PositionM, SpeedKmh float64
	// Restriction is what was exceeded, where its Rule is set, and Speeds are
	// its thresholds here. Its Origin is also set for signals and codes.
	Restriction Restriction
	Speeds      Speeds
	// Message reads like an instructor's remark, without place or rule name.
	Message string
}
