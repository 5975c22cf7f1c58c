// Package rule has the words that all parts of the core share: the names of the
// rules, their parameters, and the speed limit, which is what most rules produce.
package rule

// Name is a rule's name in docs/rules.md. The empty name means no rule.
type Name string

// The rules, as package supervisor publishes them.
const (
	AnnouncedSpeed       Name = "announced-speed"
	AnnouncementAnnulled Name = "announcement-annulled"
	ApproachLifted       Name = "approach-lifted"
	ApproachOnDescent    Name = "approach-on-descent"
	ApproachSpeed        Name = "approach-speed"
	BracketHeadOut       Name = "bracket-head-out"
	BracketSignal        Name = "bracket-signal"
	BrakingCeiling       Name = "braking-ceiling"
	CodeAcknowledgement  Name = "code-acknowledgement"
	CodeDecoding         Name = "code-decoding"
	CodeLost             Name = "code-lost"
	CodeSpeed            Name = "code-speed"
	CodeTrip             Name = "code-trip"
	CodedZone            Name = "coded-zone"
	ConfirmedSpeed       Name = "confirmed-speed"
	Departure            Name = "departure"
	DirectionIndicator   Name = "direction-indicator"
	DoubtfulSignal       Name = "doubtful-signal"
	EarlyWarning         Name = "early-warning"
	ExitSpeed            Name = "exit-speed"
	FourCodeEquipment    Name = "four-code-equipment"
	InputLost            Name = "input-lost"
	LineSpeed            Name = "line-speed"
	Modes                Name = "modes"
	Override             Name = "override"
	PermissiveSignal     Name = "permissive-signal"
	PointsAfterYellow    Name = "points-after-yellow"
	PositionDoubt        Name = "position-doubt"
	Rappel               Name = "rappel"
	Rearm                Name = "rearm"
	ReleaseSpeed         Name = "release-speed"
	Rollaway             Name = "rollaway"
	Semaphore            Name = "semaphore"
	ShortTrack           Name = "short-track"
	SignalPassed         Name = "signal-passed"
	Slowdown             Name = "slowdown"
	SlowdownStop         Name = "slowdown-stop"
	SlowdownUnmarked     Name = "slowdown-unmarked"
	StopCurve            Name = "stop-curve"
	TrainSpeed           Name = "train-speed"
	Vigilance            Name = "vigilance"
)
