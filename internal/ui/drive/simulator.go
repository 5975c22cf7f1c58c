package drive

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/simulation/scenario"
	"github.com/vialibera/vialibera/internal/ui/cab"
	"github.com/vialibera/vialibera/supervisor"
)

const (
	// maxLag is how much lost time is made up. After a longer stall the train
	// would leap ahead of its driver.
	maxLag = 200 * time.Millisecond
	// restingLever holds a train that starts at rest, which could otherwise roll away.
	restingLever = -0.5
	// platformM is how near the end of the lesson's line a stop ends the run.
	platformM = 200
)

// simulator runs a World in real time, in lockstep with the service.
type simulator struct {
	scenario scenario.Scenario
	client   *bus.Client
	// view is replaced whole, so that no page waits for a step or makes one wait.
	view atomic.Pointer[view]

	mu      sync.Mutex
	runs    uint64
	world   *scenario.World
	scenery *scenery
	state   cab.SimulatorState
	// unanswered is the input that the service has yet to answer.
	unanswered *supervisor.Input
	keyDue     bool
}

type view struct {
	state    cab.SimulatorState
	lineside *cab.Lineside
}

func newSimulator(o Options, client *bus.Client) *simulator {
	s := &simulator{scenario: *o.Scenario, client: client, state: cab.SimulatorState{Lesson: o.Lesson}}
	// A person takes the time that they like, and hands over to a driver who keeps the rules.
	s.scenario.End.Patient, s.scenario.End.AtS = true, 0
	s.scenario.Driver.Mistakes, s.scenario.Driver.Actions = nil, nil
	return s
}

// begin puts the train at its start, and has the service decide on it there.
func (s *simulator) begin(ctx context.Context) error {
	s.runs++
	world, err := scenario.NewWorldSession(&s.scenario, s.runs)
	if err != nil {
		return err
	}
	s.world, s.unanswered, s.keyDue = world, nil, false
	s.scenery = newScenery(world, s.scenario.TrainData().Rank)
	s.state = cab.SimulatorState{Waiting: true, Paused: true, Rate: 1, Lesson: s.state.Lesson, PauseOnAlarm: s.state.PauseOnAlarm}
	if s.scenario.Start.Kmh == 0 {
		s.state.Lever = restingLever
	}
	s.setLever(s.state.Lever)
	return s.step(ctx)
}

func (s *simulator) run(ctx context.Context) {
	timer := time.NewTimer(0)
	defer timer.Stop()
	for due := time.Now(); ; timer.Reset(time.Until(due)) {
		select {
		case <-ctx.Done():
			return
		case <-timer.C:
		}
		if due = due.Add(s.tick(ctx)); time.Since(due) > maxLag {
			due = time.Now()
		}
	}
}

// tick takes a step unless paused, and returns the real time until the next.
func (s *simulator) tick(ctx context.Context) time.Duration {
	s.mu.Lock()
	defer s.mu.Unlock()
	stepS := s.scenario.Step()
	// While the service does not answer, time stands still and the page shows why.
	if !s.state.Paused && !s.state.Finished && s.step(ctx) == nil {
		s.publish()
		stepS /= s.state.Rate
	}
	return time.Duration(stepS * float64(time.Second))
}

func (s *simulator) step(ctx context.Context) error {
	if s.unanswered == nil {
		s.unanswered = s.world.Next()
	}
	d, err := s.client.Step(ctx, s.unanswered)
	if err != nil {
		return err
	}
	s.unanswered = nil
	s.world.Obey(d)
	s.noticeAlarm(d)
	s.noticeEnd(d)
	return nil
}

// noticeAlarm ends a speed-up at an alarm, so that a person has the full time to answer it.
func (s *simulator) noticeAlarm(d *supervisor.Decision) {
	keyWasDue := s.keyDue
	s.keyDue = d.AcknowledgeDue || d.VigilanceDue
	intervened := slices.ContainsFunc(d.Events, func(e supervisor.Event) bool {
		return e.Kind == supervisor.EventWarning || e.Kind == supervisor.EventEmergencyBrake
	})
	if !intervened && (!s.keyDue || keyWasDue) {
		return
	}
	if !s.world.Driver.Automatic() {
		s.state.Rate = 1
	}
	s.state.Paused = s.state.Paused || s.state.PauseOnAlarm
}

func (s *simulator) noticeEnd(d *supervisor.Decision) {
	truth, outcome := s.world.Truth(), s.world.Outcome()
	atPlatform := s.state.Lesson && truth.SpeedKmh == 0 && d.Brake == supervisor.BrakeReleased && truth.FrontM > s.world.Line.EndM()-platformM
	s.state.Finished, s.state.Collided = outcome != scenario.Running || atPlatform, outcome == scenario.Collided
}

// publish comes after a whole step or control, so that no page sees half a restart.
func (s *simulator) publish() {
	truth := s.world.Truth()
	s.state.Traction, s.state.Brake = truth.Traction, truth.Brake
	if s.state.Automatic = s.world.Driver.Automatic(); s.state.Automatic {
		s.state.Lever = truth.Handles.Power - truth.Handles.Brake
	}
	s.view.Store(&view{s.state, s.scenery.lineside()})
}

// View returns the state after the last step or control.
func (s *simulator) View() (cab.SimulatorState, *cab.Lineside) {
	v := s.view.Load()
	return v.state, v.lineside
}
