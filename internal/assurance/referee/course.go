// Package referee is the referee of a run. From the true line, the true aspects
// and codes and the true motion, it works out every limit that the rules give,
// and judges the two promises: no escape, and no false brake.
//
// It is a second reading of the rules. It imports neither the supervisor nor
// the brake model, takes only the names of aspects and codes from package
// codes, and keeps the rules' numbers itself, so that a wrong parameter shows.
package referee

import "github.com/vialibera/vialibera/codes"

// Course is what is fixed before a run. Every list is in order of position.
type Course struct {
	Train Train
	// Speeds are those of the train's rank. The first also holds before its place.
	Speeds []Step
	// Gradients are in ‰, positive uphill. Before the first, the line is level.
	Gradients []Step
	Slowdowns []Slowdown
	Signals   []Signal
	Zones     []Zone
	// StaffedM has the positions of the staffed stations.
	StaffedM []float64

	TelephoneBlock, Dispatcher bool
	// OldEdition says that the line follows the rules of 1957 or 1961, under which a
	// dispatcher who does not answer is as good as none.
	OldEdition bool
	// Vigilance says that the driver's activity is supervised.
	Vigilance bool

	// Before is the referee of the leg before, if there is one. SameWay says that the train
	// goes on along the same line, so that what it was told of its next signal still holds.
	Before  *Referee
	SameWay bool

	Driver Driver
	// Faults says that messages may be lost or late, a balise missing, the sensors
	// worse than the rules assume, or the supervisor restarted. News may then take as
	// long as the rules allow.
	Faults bool
	// Mishaps says that a signal may be thrown back, or a lamp or a code fail.
	// Without it, a signal or a code that breaks a promise excuses nothing.
	Mishaps bool
}

// Driver is what the driver claims to be.
type Driver uint8

// The kinds of driver.
const (
	Erring Driver = iota
	// ByCab keeps under the permitted speed that the cab shows.
	ByCab
	// ByLineside sees only the lineside and the codes.
	ByLineside
)

// Step is a value that holds from a place, or a speed, up to the next step.
type Step struct {
	From, Value float64
}

// Zone is a coded stretch of line.
type Zone struct {
	FromM, ToM float64
	// Pulses says that the train has to decode the carrier, which takes time.
	Pulses bool
	// Unannounced says that codes count only while the driver has RSC switched on.
	Unannounced bool
}

// Slowdown is a temporary limit. Kmh is 0 where nothing gives a speed.
type Slowdown struct {
	FromM, ToM, Kmh  float64
	StopFirst, Pilot bool
}

// Kind tells what stands at a place.
type Kind uint8

// The kinds of signal.
const (
	Main Kind = iota
	Distant
	// Obstacle is a buffer stop or a standing vehicle.
	Obstacle
)

// Signal is the fixed data of a signal. A zero number is not given.
type Signal struct {
	ID                     string
	AtM                    float64
	Kind                   Kind
	PointsFromM, PointsToM float64
	TriangleKmh            float64
	ReleaseKmh, DangerM    float64
	InfillM                float64
	SideTrack, Permissive  bool
	Semaphore, Starting    bool
	// Silent says that it sends no data, so the train has only its codes.
	Silent bool
}

// Shown is what a signal shows at one moment.
type Shown struct {
	Aspect                     codes.Aspect
	HighHead, LowHead, HeadOut bool
	// RouteKmh is the rappel or the route speed in its data, or 0.
	RouteKmh float64
	// Missing says that its balise is not there.
	Missing bool
}

// Lineside tells what the signals truly show. It is asked by index into
// Course.Signals: for a signal ahead, what it shows now, and for one that the
// front has passed, what it showed then.
type Lineside interface {
	Shown(signal int) Shown
}

// Keys are the cab keys that went down in a step. One held down is not among them.
type Keys struct {
	RIC, PRE, SR, AUTH, NoReply bool
	// Any is set for these and for every other key, switch or pedal.
	Any bool
}

// Selector is the position of the mode selector.
type Selector uint8

// The positions.
const (
	Normal Selector = iota
	Shunting
	Isolated
)

// Sample is the truth at one step, with the supervisor's answer to it.
type Sample struct {
	TimeS, FrontM, SpeedKmh float64
	// Code is in the rails under the front.
	Code codes.Code
	// RSCOn is the position of the RSC switch.
	RSCOn bool
	Keys  Keys
	// Selector is as the driver has set it, and ShownSelector as the cab's mode has it.
	Selector, ShownSelector Selector
	// FullPower and FullBrake say that the driver asks for all the traction, or service brake, there is.
	FullPower, FullBrake bool
	// RSCExcluded says that the driver has cut RSC out, and the cab shows that.
	RSCExcluded bool
	// Reversing says that the reverser is set for running backwards.
	Reversing bool
	// Restarted says that a new supervisor has taken over, which knows of no key pressed before.
	Restarted bool
	// Blind says that this step's odometry has not reached the supervisor.
	Blind bool
	// ReferenceM is the place of the last balise that has reached the supervisor.
	ReferenceM float64
	// Struck says that a fault has struck in this step.
	Struck bool

	// Emergency says that the emergency brake is commanded, for Rule.
	Emergency    bool
	Rule         string
	PermittedKmh float64
	// OnSight is the cab's mode, which a fault or a trip can bring about anywhere.
	OnSight bool
}

// The rules' numbers.
const (
	toleranceKmh = 5
	approachKmh  = 30
	approachM    = 200
	// The emergency brake lets the approach speed begin this much later.
	approachToleranceM = 50
	approachStepKmh    = 5
	approachLowKmh     = 10
	releaseKmh         = 30
	releaseLowKmh      = 10
	releaseEndKmh      = 5
	reducedKmh         = 30
	onSightKmh         = 30
	shuntingKmh        = 30
	slowdownKmh        = 10
	uncodedKmh         = 150
	sectionM           = 900
	plainSpacingM      = 1200
	overrideKmh        = 30
	overrideS          = 60
	permissiveWaitS    = 300
	acknowledgeS       = 3
	preS               = 12
	codeLossS          = 1
	codeRepeatS        = 2
	decodeS            = 3
	odometryS          = 1
	messageDelayS      = 1
	doubtM             = 5
	doubtShare         = 0.02
	referenceM         = 1000
	sightM             = 200
	rollawayM          = 5
	standstillKmh      = 0.5
	vigilanceKmh       = 5
	// vigilanceS is from the driver's last act to the brake.
	vigilanceS = 60
	// A stop counts as made at a place within stopWithinM before it, and at a
	// station up to stationOverrunM past it too.
	stopWithinM     = 300
	stationOverrunM = 100

	kmhPerMS   = 3.6
	gravityMS2 = 9.81
)
