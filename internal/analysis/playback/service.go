package playback

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/vialibera/vialibera/internal/analysis/report"
	"github.com/vialibera/vialibera/internal/service/bus"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

// Service is a running "onboard run" that one run is played into.
type Service struct {
	Client *bus.Client
	// Rate is how many times faster than it was recorded the run plays; 0 is as
	// fast as the service answers.
	Rate float64
	// Live, if set, is told each intervention as it comes.
	Live io.Writer

	began time.Time
}

// keepsTime reports whether steps are spread over real time, so that none may be long.
func (s *Service) keepsTime() bool { return s != nil && s.Rate > 0 }

func (s *Service) unit(ctx context.Context) unit {
	var firstS float64
	return func(in *supervisor.Input) (*supervisor.Decision, error) {
		first := s.began.IsZero()
		if first {
			s.began, firstS = time.Now(), in.TimeS
		}
		if s.keepsTime() {
			due := s.began.Add(time.Duration((in.TimeS - firstS) / s.Rate * float64(time.Second)))
			if err := bus.SleepUntil(ctx, due); err != nil {
				return nil, err
			}
		}
		d, err := s.Client.Step(ctx, in)
		if err != nil {
			return nil, err
		}
		if s.tell(d); !first || s.Rate == 1 {
			return d, nil
		}
		if status, _ := s.Client.Command.Status(time.Now()); status.GetClock() == pb.Clock_CLOCK_WALL {
			return nil, bus.ErrRealTime
		}
		return d, nil
	}
}

func (s *Service) tell(d *supervisor.Decision) {
	for _, e := range d.Events {
		if s.Live != nil && e.Kind <= supervisor.EventRearmed {
			fmt.Fprintln(s.Live, report.AlignedRemark(e))
		}
	}
}

// End tells the service that the run is over, also after an interrupt, so that
// it closes the journal and does not wait for a train that has fallen silent.
func (s *Service) End(ctx context.Context) error {
	if s == nil || s.began.IsZero() {
		return nil
	}
	s.began = time.Time{}
	return s.Client.End(context.WithoutCancel(ctx))
}

func (s *Service) explain(r *report.Recorder) {
	if s != nil {
		r.Note("The service decides, with its own parameters. Unless they say \"recorded: true\", a brake that needs a standstill holds until the run has one.")
	}
}
