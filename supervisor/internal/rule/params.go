package rule

import "github.com/vialibera/vialibera/codes"

// Figures that no parameter changes.
const (
	KmhPerMS = 3.6
	// SamePlaceM is how near two positions must be to mean one place.
	SamePlaceM = 0.5
	// LowRouteKmh is the speed over points that the signalling rules give when nothing says more.
	LowRouteKmh = 30.0
	// ShortestSpacingM is the least distance from yellow-yellow to the stop that it warns of.
	ShortestSpacingM = 350.0
	// TimeSlackS keeps the rounding in a sum of decimal time steps from overrunning a deadline.
	TimeSlackS = 1e-6
)

// Params is supervisor.Params, which explains each field. One is converted to the
// other, so the compiler keeps the two alike.
type Params struct {
	ApproachKmh, ApproachM, ApproachToleranceM, ApproachStepKmh, ApproachLowestKmh          float64
	ReleaseKmh, ReleaseLowKmh, ReleaseBufferKmh, EarlyWarningM, MessageDelayS               float64
	OverrideKmh, OverrideS, PermissiveWaitS, StopWithinM, StationOverrunM                   float64
	WarningDistanceM, SlowdownKmh, Ceiling270Kmh, Ceiling270StarKmh, Ceiling270Star2Kmh     float64
	Route120StarKmh, Route120Star2Kmh, UncodedKmh, SectionM, AcknowledgeS, PreS             float64
	CodeLossS, CodeRepeatS, DecodeHoldS, DecodeToleranceS, WarningOverKmh, EmergencyOverKmh float64
	WarningHoldS, WarningLeadS, PermittedLeadS, LongestStepS, UnknownGradientPermille       float64
	BrakingCounted                                                                          bool
	DoubtM, DoubtPercent, StandstillKmh                                                     float64
	Recorded                                                                                bool
	OdometryTimeoutS, RollawayM                                                             float64
	Vigilance                                                                               bool
	VigilanceAboveKmh, VigilanceS, VigilanceWarningS, VigilanceBrakeS                       float64
	ShuntingKmh, PreparationKmh, OnSightKmh, IsolatedKmh, StartupS                          float64
}

// CeilingKmh returns the highest speed that a code allows.
func (p *Params) CeilingKmh(code codes.Code) float64 {
	switch code {
	case codes.AC:
		return p.UncodedKmh
	case codes.Code270Star2:
		return p.Ceiling270Star2Kmh
	case codes.Code270Star:
		return p.Ceiling270StarKmh
	default:
		return p.Ceiling270Kmh
	}
}
