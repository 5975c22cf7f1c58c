package scenario

import (
	"cmp"

	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/simulation/vehicle"
)

const (
	usualStandingS = 60
	// longestS ends a run that nothing else would.
	longestS = 48 * 3600
	// terminusM is how near the end of the track a train that stands for good has arrived.
	terminusM = 100
)

// End says when a run is over. The first of these ends it.
type End struct {
	// AtM is the end of the line if 0.
	AtM float64 `yaml:"at_m,omitempty" range:"-10000000 10000000"`
	AtS float64 `yaml:"at_s,omitempty" range:"0.1 10000000"`
	// StandingS is how long the train may stand with nothing left to wait for; 60 if 0.
	StandingS float64 `yaml:"standing_s,omitempty" range:"0.1 10000000"`
	// Patient keeps the run going however long it takes, for a person who drives.
	Patient bool `yaml:"-"`
}

// Outcome is how a run ended.
type Outcome uint8

// The outcomes.
const (
	Running Outcome = iota
	// Arrived is at the end of the line or of the run, or at rest for good before
	// a buffer stop or in the last station.
	Arrived
	// Stood is at rest for good anywhere else, as at a signal that never clears.
	Stood
	TimeUp
	// Collided is into a buffer stop, a standing vehicle or another train.
	Collided
)

// String returns a word for the outcome, such as "arrived".
func (o Outcome) String() string {
	return [...]string{"running", "arrived", "stood", "time-up", "collided"}[o]
}

// ending watches for the end of a run.
type ending struct {
	End
	line *line.Line
	// stops says that the train is to stand at the end, since another leg follows.
	stops bool
	// quietS is when the trackside has nothing more scheduled.
	quietS float64
	// busyS is when the train last moved, or had something to wait for.
	busyS, brake float64
}

func newEnding(s *Scenario, l *line.Line, timeS float64) ending {
	end := s.End
	e := ending{End: end, line: l, stops: len(s.Then) > 0, busyS: timeS}
	e.AtM = cmp.Or(end.AtM, l.EndM())
	if !end.Patient {
		e.AtS = cmp.Or(end.AtS, longestS)
	}
	afterStopS := 0.0
	for i := range l.Signals {
		s := &l.Signals[i]
		afterStopS = max(afterStopS, s.ClearsAfterStopS)
		if len(s.Aspect) > 0 {
			e.quietS = max(e.quietS, s.Aspect[len(s.Aspect)-1].FromS)
		}
	}
	for _, event := range l.Events {
		e.quietS = max(e.quietS, event.AtS)
		afterStopS = max(afterStopS, event.AfterStopS+event.ForS)
	}
	for _, other := range l.Traffic {
		e.quietS = max(e.quietS, goneS(other, l))
	}
	e.StandingS = cmp.Or(end.StandingS, usualStandingS) + afterStopS
	return e
}

// goneS returns when another train leaves the line, or 0 if it never moves.
func goneS(other line.OtherTrain, l *line.Line) float64 {
	if other.Kmh == 0 {
		return 0
	}
	timeS := other.DepartS + (l.EndM()+other.LengthM-other.AtM)*units.KmhPerMS/other.Kmh
	for _, stop := range other.Stops {
		timeS += stop.ForS
	}
	return timeS
}

func (e *ending) judge(timeS float64, m *vehicle.Motion, waiting bool, obstacleM float64) Outcome {
	if releasing := m.Brake() < e.brake; m.SpeedMS != 0 || releasing || waiting || timeS < e.quietS {
		e.busyS = timeS
	}
	e.brake = m.Brake()
	switch {
	case m.FrontM > obstacleM && m.SpeedMS > 0:
		return Collided
	case m.FrontM >= e.AtM && (!e.stops || m.FrontM > e.AtM+terminusM):
		return Arrived
	case e.AtS > 0 && timeS >= e.AtS:
		return TimeUp
	case e.Patient || timeS < e.busyS+e.StandingS:
		return Running
	case e.atTerminus(m.FrontM):
		return Arrived
	}
	return Stood
}

func (e *ending) atTerminus(frontM float64) bool {
	// A line may end with a station whose exit signal stays at stop.
	if stations, signals := e.line.Stations, e.line.Signals; len(stations) > 0 && len(signals) > 0 {
		inLastSection := frontM <= signals[len(signals)-1].AtM && (len(signals) == 1 || frontM > signals[len(signals)-2].AtM)
		if inLastSection && frontM >= stations[len(stations)-1].AtM-terminusM {
			return true
		}
	}
	for i := range e.line.Signals {
		if s := &e.line.Signals[i]; s.Kind == line.BufferStop && s.AtM >= frontM && s.AtM-frontM <= terminusM {
			return true
		}
	}
	return e.AtM-frontM <= terminusM
}
