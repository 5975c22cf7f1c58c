package drive

import (
	"cmp"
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
	// platformM is how near the end of the built-in line a stop ends the run.
	platformM = 200
)

// simulator runs a World in real time, in lockstep with the service.
type simulator struct {
	options Options
	client  *bus.Client
	// offered are the runs that the page can choose: the first, and then the course.
	offered []lesson
	// view and syllabus are replaced whole, so that no page waits for a step or makes one wait.
	view     atomic.Pointer[view]
	syllabus atomic.Pointer[cab.Syllabus]

	mu       sync.Mutex
	runs     uint64
	chosen   int
	scenario *scenario.Scenario
	world    *scenario.World
	scenery  *scenery
	state    cab.SimulatorState
	// unanswered is the input that the service has yet to answer.
	unanswered *supervisor.Input
	keyDue     bool
	// assisted says that the automatic driver has driven in this run, or a signal was set by hand.
	assisted bool
}

type view struct {
	state    cab.SimulatorState
	lineside *cab.Lineside
}

func newSimulator(o Options, client *bus.Client) (*simulator, error) {
	s := &simulator{options: o, client: client, offered: []lesson{{scenario: o.Scenario}}}
	s.view.Store(new(view))
	s.syllabus.Store(syllabusOf(s.offered, 0))
	if !o.BuiltIn {
		return s, nil
	}
	course, err := loadCourse()
	s.offered = append(s.offered, course...)
	return s, err
}

// begin puts the train at the start of the chosen run, and has the service decide on it there.
func (s *simulator) begin(ctx context.Context) error {
	s.runs++
	s.scenario = forPerson(*s.offered[s.chosen].scenario)
	world, err := scenario.NewWorldSession(s.scenario, s.runs)
	if err != nil {
		return err
	}
	s.world, s.scenery, s.unanswered, s.keyDue, s.assisted = world, newScenery(world), nil, false, false
	s.syllabus.Store(syllabusOf(s.offered, s.chosen))
	s.state = cab.SimulatorState{
		Waiting: true, Paused: true, Rate: 1, PauseOnAlarm: s.state.PauseOnAlarm,
		BuiltIn: s.options.BuiltIn && s.chosen == 0, Syllabus: s.syllabus.Load(),
	}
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
	if s.world.Leg != s.scenery.leg {
		s.scenery, s.state.Reverse = newScenery(s.world), false
	}
	d, err := s.client.Step(ctx, s.unanswered)
	if err != nil {
		return err
	}
	s.unanswered = nil
	s.world.Obey(d)
	s.noticeAlarm(d)
	s.assisted = s.assisted || s.world.Driver.Automatic()
	s.state.PassedWithoutOrder = cmp.Or(s.state.PassedWithoutOrder, passedWithoutOrder(s.world, d))
	s.noticeEnd(d)
	if due := s.options.pauseWhen; due != nil && due(s.world.Truth(), d) {
		s.state.Paused = true
	}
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
	atPlatform := s.state.BuiltIn && truth.SpeedKmh == 0 && d.Brake == supervisor.BrakeReleased && truth.FrontM > s.world.Line.EndM()-platformM
	s.state.Finished, s.state.Collided = outcome != scenario.Running || atPlatform, outcome == scenario.Collided
	if isLesson(s.scenario) && (s.state.Finished || s.isLost(d)) {
		s.state.Finished, s.state.Verdict = true, s.verdict()
	}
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

// Title names the run that has begun, or is beginning.
func (s *simulator) Title() string { return s.syllabus.Load().Title }

// View returns the state after the last step or control.
func (s *simulator) View() (cab.SimulatorState, *cab.Lineside) {
	v := s.view.Load()
	return v.state, v.lineside
}
