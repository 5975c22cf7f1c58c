package rule

import (
	"math"

	"github.com/vialibera/vialibera/codes"
)

// Origin is what the train was told, and where. See supervisor.Origin.
type Origin struct {
	Signal    string
	Aspect    codes.Aspect
	Code      codes.Code
	PositionM float64
}

// Told is false for a limit that comes from line or train data.
func (o *Origin) Told() bool { return o.Aspect != 0 || o.Code != 0 }

// Limit is a supervisor.Restriction with the words for it. A rule only makes
// limits; package curves works out when the train must brake for them.
type Limit struct {
	Rule            Name
	FromM, ToM, Kmh float64
	Stop            bool
	ReleaseKmh      float64
	FrontOnly       bool
	Origin          Origin

	// Why names the limit in messages. If AtSignal, the signal's name follows it.
	Why      string
	AtSignal bool
	// An Advisory limit lowers the permitted speed, and never brings a warning or the brake.
	Advisory bool
	// A Precaution guards against a warning that has not come yet. The cab shows it as
	// the target only while it sets the permitted speed.
	Precaution bool
	// The warning and the brake allow the train to be down to the speed ToleranceM after FromM.
	ToleranceM float64
	// NoCurve marks a limit that is no lower than the one before it.
	NoCurve bool
}

// Between returns a speed limit over a stretch of line.
func Between(rule Name, fromM, toM, kmh float64, why string) Limit {
	return Limit{Rule: rule, FromM: fromM, ToM: toM, Kmh: kmh, Why: why}
}

// Everywhere returns a speed limit with no beginning or end.
func Everywhere(rule Name, kmh float64, why string) Limit {
	return Between(rule, math.Inf(-1), math.Inf(1), kmh, why)
}

// StopAt returns a place to stop at, which may be reached at the release speed.
func StopAt(rule Name, atM, releaseKmh float64, why string) Limit {
	return Limit{Rule: rule, FromM: atM, ToM: atM, Stop: true, ReleaseKmh: releaseKmh, Why: why}
}

// Of returns the limit as one of a signal, of which the train was told at origin.
func (l Limit) Of(signal string, origin Origin) Limit {
	l.Origin, l.AtSignal = origin, true
	l.Origin.Signal = signal
	return l
}

// Extent is the confidence interval of the train's position: where its front and
// its tail may be, given the odometry error.
type Extent struct{ MaxFrontM, MinFrontM, MinTailM float64 }

// Covers reports whether the train may be in the limit. It is in it until the
// tail has left (tail-clear), unless the limit is for the front only.
func (l *Limit) Covers(at *Extent) bool {
	if l.FrontOnly {
		return l.FromM <= at.MaxFrontM && at.MinFrontM < l.ToM
	}
	return l.FromM <= at.MaxFrontM && at.MinTailM < l.ToM
}

// Speeds are the three thresholds at one place.
type Speeds struct{ PermittedKmh, WarningKmh, EmergencyKmh float64 }
