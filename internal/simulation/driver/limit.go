package driver

import (
	"math"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/simulation/vehicle"
	"github.com/vialibera/vialibera/supervisor"
)

// earlyM is how far before a limit the lineside driver is down to it, and how
// far his tail is clear before he speeds up.
const earlyM = 50

// limit is a speed that the driver means to keep while his front is between
// two places. At speed 0 it is a place to stop at.
type limit struct {
	fromM, toM, speedMS float64
	manner              manner
	// steady is set while he brakes for a warning of it.
	steady bool
	// curveM and curveMS are the target of an underCurve limit's curve.
	curveM, curveMS float64
	// A timetable speed may bind only under a code and those below it, or only
	// where a reduced speed is announced.
	ifCode    codes.Code
	ifReduced bool

	// The rest tells mistakes what they apply to.
	rule supervisor.Rule
	kind limitKind
	tail bool
}

// manner is how the driver comes down to a limit.
type manner uint8

const (
	// planned has a braking point, from which he brakes steadily. Route knowledge
	// puts that point clear of where an emergency brake would be due.
	planned manner = iota
	// warned is braked for steadily from when he learns of it.
	warned
	// boarded is planned, and warned from where its board comes into sight.
	boarded
	// lastMoment is braked for only when the service brake needs it.
	lastMoment
	// underCurve keeps under the permitted speed that the supervisor's curve gives.
	underCurve
	// timetabled is planned, and gathered speed towards gently.
	timetabled
)

// limitKind tells stops apart. It is 0 for a speed.
type limitKind uint8

const (
	// call is a stop that no signal asks for.
	call limitKind = iota + 1
	redExpected
	redSeen
)

func stopAt(atM float64, kind limitKind, how manner) limit {
	return limit{fromM: atM, toM: math.Inf(1), kind: kind, manner: how}
}

func (l *limit) raise(byMS float64) {
	l.speedMS += byMS
	if l.curveMS > 0 {
		l.curveMS += byMS
	}
}

// curves keeps the braking curves in use, so that each is built once.
type curves struct {
	physics *vehicle.Physics
	topMS   float64
	entries []*curveEntry
	// round counts the driver's plans. An entry not asked for lately is reused.
	round int
}

type curveEntry struct {
	effort            braking.Effort
	targetM, targetMS float64
	round             int
	curve             braking.Curve
}

func (c *curves) to(effort braking.Effort, targetM, targetMS float64) *braking.Curve {
	var unused *curveEntry
	for _, e := range c.entries {
		if e.targetM == targetM && e.targetMS == targetMS && e.effort == effort {
			e.round = c.round
			return &e.curve
		}
		if e.round < c.round-1 {
			unused = e
		}
	}
	if unused == nil {
		unused = new(curveEntry)
		c.entries = append(c.entries, unused)
	}
	unused.effort, unused.targetM, unused.targetMS, unused.round = effort, targetM, targetMS, c.round
	unused.curve.Build(c.physics.Safe, effort, &c.physics.Profile, targetM, targetMS, c.topMS)
	return &unused.curve
}
