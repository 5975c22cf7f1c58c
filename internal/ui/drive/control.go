package drive

import (
	"context"
	"fmt"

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
	if c.Restart {
		// A page that closes now must not leave the restart half done.
		if err := s.restart(context.WithoutCancel(ctx)); err != nil {
			return err
		}
	}
	if c.Signal != nil {
		if err := s.scenery.setSignal(*c.Signal); err != nil {
			return err
		}
	}
	s.moveControls(c)
	return nil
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
