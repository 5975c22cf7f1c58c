package scenario

import (
	"math"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/trackside"
	"github.com/vialibera/vialibera/internal/simulation/driver"
	"github.com/vialibera/vialibera/internal/simulation/vehicle"
	"github.com/vialibera/vialibera/supervisor"
)

// A World has two halves, which can also run apart. In each step the train half
// goes first; the track half then takes its Motion. Both take each decision.

// NewTrackHalf returns the scenario's trackside. The session stamps its messages.
func NewTrackHalf(s *Scenario, session uint64) (*trackside.Trackside, error) {
	l, err := s.checkedLine()
	if err != nil {
		return nil, err
	}
	return trackside.New(l, trackside.Options{Train: s.TrainData(), Session: session})
}

// TrainHalf is a train with its driver.
type TrainHalf struct {
	Train  *vehicle.Train
	Driver *driver.Driver
	// Line has the scenario's settings, traffic and events.
	Line *line.Line

	view       driver.View
	ending     ending
	outcome    Outcome
	clock      clock
	steps      int
	timeS      float64
	controls   vehicle.Controls
	data       supervisor.Train
	odometry   supervisor.Odometry
	driverSeq  uint64
	needsTrain bool
	// placed says that the train has just been put at the start of a leg.
	placed bool
	// otherEnd says that the front is the end that was the tail at the start.
	otherEnd bool
}

// newTrainHalf returns the scenario's train, whose driver looks out at view. The
// session stamps its messages.
func newTrainHalf(s *Scenario, l *line.Line, view driver.View, session uint64) (*TrainHalf, error) {
	h := &TrainHalf{clock: newClock(s)}
	h.data.Stamp = supervisor.Stamp{Source: "train-data", Session: session}
	h.odometry.Stamp = supervisor.Stamp{Source: "odometry", Session: session}
	return h, h.begin(s, l, view, vehicle.NewSensor(s.Odometer, s.Start.AtM, s.Seed))
}

// begin puts the train and its driver at the start of a leg.
func (h *TrainHalf) begin(s *Scenario, l *line.Line, view driver.View, sensor *vehicle.Sensor) error {
	data := s.TrainData()
	physics, err := vehicle.NewPhysics(data.Brakes, s.Performance, gradientsOf(l))
	if err != nil {
		return err
	}
	h.ending = newEnding(s, l, h.timeS)
	setting := driver.Setting{Line: l, Train: data, Params: s.Params.Data(), Physics: physics, View: view, StepS: s.Step()}
	if h.ending.stops {
		setting.LastStopM = &h.ending.AtM
	}
	who, err := driver.New(s.Driver, setting, s.Start.AtM)
	if err != nil {
		return err
	}
	if h.Driver != nil {
		who.Relieve(h.Driver, s.place)
	}
	data.Stamp = h.data.Stamp
	h.Train, h.Driver, h.Line = vehicle.New(physics, s.Odometer, s.Start.AtM, s.Start.Kmh), who, l
	h.Train.Sensor, h.view, h.data, h.needsTrain, h.outcome, h.placed = sensor, view, data, true, Running, true
	return nil
}

// gradientsOf begins with the level track that lies before a line's first gradient.
func gradientsOf(l *line.Line) []braking.Gradient {
	var gradients []braking.Gradient
	for _, g := range l.Gradients {
		if gradients == nil {
			gradients = append(gradients, braking.Gradient{FromM: g.AtM - 1})
		}
		gradients = append(gradients, braking.Gradient{FromM: g.AtM, Permille: g.Permille})
	}
	return gradients
}

// Step moves the train on, and sets the time and the train's own parts of in,
// which are valid until the next Step. The first Step of a leg moves nothing.
func (h *TrainHalf) Step(in *supervisor.Input) {
	if h.placed {
		h.placed = false
	} else {
		h.move(h.clock.next())
		in.Driver = h.Driver.Keys()
		h.outcome = h.ending.judge(h.timeS, &h.Train.Motion, h.Driver.Waiting(), h.view.ObstacleM())
	}
	h.steps++

	stamp := h.odometry.Stamp
	stamp.Seq++
	h.odometry = h.Train.Odometry()
	h.odometry.Stamp, h.odometry.OtherEnd = stamp, h.otherEnd
	in.TimeS, in.Odometry = h.timeS, &h.odometry
	if in.Driver != nil {
		h.driverSeq++
		in.Driver.Stamp = supervisor.Stamp{Source: "driver", Session: stamp.Session, Seq: h.driverSeq}
	}
	if h.needsTrain {
		h.data.Stamp.Seq++
		in.Train, h.needsTrain = &h.data, false
	}
}

// move drives the train up to a time. However seldom the train reports, the driver
// looks at things as often as he always does.
func (h *TrainHalf) move(untilS float64) {
	const slackS = 1e-6
	parts := math.Ceil((untilS - h.timeS - slackS) / driver.PlanS)
	partS := (untilS - h.timeS) / parts
	for part := range int(parts) {
		h.controls = h.Driver.Drive(h.timeS+float64(part)*partS, partS, &h.Train.Motion)
		h.Train.Step(h.controls, partS)
	}
	h.timeS = untilS
}

// Obey gives the train a decision's commands, and the driver its lamps.
func (h *TrainHalf) Obey(d *supervisor.Decision) {
	h.Train.Obey(d)
	// A decision that comes late is for a place that the train has left.
	h.Driver.See(d, h.Train.FrontM-(h.Train.Sensor.OdometerM()-d.OdometerM))
	h.needsTrain = d.NeedsTrain
}

// Motion returns what the track half needs to know of the train.
func (h *TrainHalf) Motion() trackside.Motion {
	return trackside.Motion{TimeS: h.timeS, FrontM: h.Train.FrontM, OdometerM: h.Train.Sensor.OdometerM(), SpeedKmh: math.Abs(h.Train.SpeedMS) * units.KmhPerMS}
}

// Reading returns the odometry of the last Step, as it was sent.
func (h *TrainHalf) Reading() *supervisor.Odometry { return &h.odometry }

// Outcome returns how the run has ended, or Running.
func (h *TrainHalf) Outcome() Outcome { return h.outcome }

// Truth is the train as it really is.
type Truth struct {
	TimeS, FrontM float64
	// SpeedKmh is never negative; AccelerationMS2 is positive forwards.
	SpeedKmh, AccelerationMS2 float64
	Backwards                 bool
	// Handles are the driver's. Traction and Brake are how far they, or the
	// supervisor, have taken effect, from 0 to 1.
	Handles         vehicle.Controls
	Traction, Brake float64
	// Erring says that the driver is making one of his mistakes.
	Erring bool
	// Unsupervised says that the train is braking because it hears no command.
	Unsupervised bool
}

// Truth returns the train as it is after the last Step.
func (h *TrainHalf) Truth() Truth {
	t := h.Train
	return Truth{
		TimeS: h.timeS, FrontM: t.FrontM,
		SpeedKmh: math.Abs(t.SpeedMS) * units.KmhPerMS, AccelerationMS2: t.AccelerationMS2, Backwards: t.SpeedMS < 0,
		Handles: h.controls, Traction: t.Traction, Brake: t.Brake(),
		Erring: h.Driver.Erring(), Unsupervised: t.Unsupervised(),
	}
}
