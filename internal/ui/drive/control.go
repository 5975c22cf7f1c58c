package drive

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/vialibera/vialibera/internal/ui/cab"
	"github.com/vialibera/vialibera/supervisor"
)

const maxRate = 100

// Control moves the controls between two steps.
func (s *simulator) Control(ctx context.Context, c cab.Control) error {
	switch {
	case c.Rate != nil && !(*c.Rate >= 1 && *c.Rate <= maxRate):
		return fmt.Errorf("the rate is %v; it must be from 1 to %d", *c.Rate, maxRate)
	case c.Lever != nil && !(*c.Lever >= -1 && *c.Lever <= 1):
		return fmt.Errorf("the lever is at %v; it must be from -1 to 1", *c.Lever)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	defer s.publish()
	if c.Lesson != nil {
		chosen := slices.IndexFunc(s.offered, func(l lesson) bool { return l.id == *c.Lesson })
		if chosen < 0 {
			return fmt.Errorf("there is no lesson %.64q", *c.Lesson)
		}
		s.chosen = chosen
	}
	if c.Restart || c.Lesson != nil {
		// A page that closes now must not leave the restart half done.
		if err := s.restart(context.WithoutCancel(ctx)); err != nil {
			return err
		}
	}
	if c.Signal != nil {
		if err := s.scenery.setSignal(*c.Signal); err != nil {
			return err
		}
		s.assisted = true
	}
	if err := s.turnRound(ctx, c); err != nil {
		return err
	}
	s.moveControls(c)
	return nil
}

// turnRound moves the reverser or changes ends, if the control asks for either.
func (s *simulator) turnRound(ctx context.Context, c cab.Control) error {
	switch {
	case c.Reverse == nil && !c.ChangeEnds:
		return nil
	case s.state.Finished:
		return errors.New("the run is over")
	case s.world.Train.SpeedMS != 0:
		return errors.New("the train must stand to reverse or to change ends")
	case c.ChangeEnds:
		if err := s.world.ChangeEnds(); err != nil {
			return err
		}
	case *c.Reverse:
		s.state.Reverse = true
		s.world.Driver.SetReverser(supervisor.ReverserReverse)
	default:
		s.state.Reverse = false
		s.world.Driver.SetReverser(supervisor.ReverserForward)
	}
	// The change travels with a step, so one is taken even during a pause.
	return s.step(context.WithoutCancel(ctx))
}

func (s *simulator) restart(ctx context.Context) error {
	if err := s.client.End(ctx); err != nil {
		return err
	}
	return s.begin(ctx)
}

func (s *simulator) moveControls(c cab.Control) {
	if c.Automatic != nil {
		s.world.Driver.SetAutomatic(*c.Automatic)
	}
	if c.Lever != nil {
		s.setLever(*c.Lever)
		s.world.Driver.Press(supervisor.KeyVigilance)
	}
	if c.Rate != nil {
		s.state.Rate = *c.Rate
	}
	if c.PauseOnAlarm != nil {
		s.state.PauseOnAlarm = *c.PauseOnAlarm
	}
	if c.Paused != nil {
		s.state.Paused, s.state.Waiting = *c.Paused, false
	}
}

// setLever also takes the train from the automatic driver.
func (s *simulator) setLever(lever float64) {
	s.state.Lever = lever
	s.world.Driver.SetHandles(max(lever, 0), max(-lever, 0))
}
