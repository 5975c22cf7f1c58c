package trackside

import (
	"math"
	"sort"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/supervisor"
)

// signal is the state of one of the line's signals.
type signal struct {
	*line.Signal
	// section is the one that a main signal protects, or a distant stands in.
	section int
	// obstacleM is the first obstacle from this signal on.
	obstacleM float64
	// silent says that it stands where signals send no data.
	silent bool

	// What events can change. Each "until" is 0 while it does not apply.
	timeline      line.Timeline
	route         line.Route
	head          line.Head
	forced        codes.Aspect
	forcedUntilS  float64
	failedUntilS  [line.LampOtherHead + 1]float64
	missingUntilS float64
	// waiting are the events that the train brings about by standing before it.
	waiting []event

	shown supervisor.Signal
	// written says that the aspect is the line file's own, and derived that it
	// follows traffic and routes. One that an event has forced is neither.
	written, derived bool
	// meaning is a main signal's aspect with its distant's warning in it.
	meaning codes.Aspect
	// warning is what the signal before a main signal must show.
	warning codes.Aspect

	passed supervisor.Signal
	// transmitted says that the train was to be sent this signal, and missed that its
	// balise was not there.
	transmitted, missed bool
}

// section is the track between two main signals.
type section struct {
	// others counts the other trains in it.
	others        int
	droppedUntilS float64
	// beforeSlowdown says that a slowdown begins in it or in the next, so that its code warns of that.
	beforeSlowdown bool
}

func (t *Trackside) layOut() {
	t.signals = make([]signal, len(t.line.Signals))
	for i := range t.signals {
		s := &t.signals[i]
		s.Signal = &t.line.Signals[i]
		if s.Kind != line.Distant {
			t.mains = append(t.mains, i)
		}
		s.section = len(t.mains)
		s.timeline, s.route, s.head = s.Aspect, s.Route, s.Head
		zone := t.line.ZoneAt(s.AtM)
		s.silent = zone != nil && zone.CodesOnly
		s.shown = fixedData(s.Signal)
	}
	obstacleM := math.Inf(1)
	for i := len(t.signals) - 1; i >= 0; i-- {
		if t.signals[i].Kind.Obstacle() {
			obstacleM = t.signals[i].AtM
		}
		t.signals[i].obstacleM = obstacleM
	}
	t.sections = make([]section, len(t.mains)+1)
	for _, s := range t.line.Slowdowns {
		if in := sort.Search(len(t.mains), func(i int) bool { return t.main(i).AtM >= s.FromM }); !s.Unmarked {
			t.sections[in].beforeSlowdown, t.sections[max(in-1, 0)].beforeSlowdown = true, true
		}
	}
}

func fixedData(s *line.Signal) supervisor.Signal {
	data := supervisor.Signal{ID: s.Name(), Semaphore: s.Semaphore, Direction: s.Direction}
	switch {
	case s.Kind == line.Distant:
		data.Kind = supervisor.SignalDistant
		return data
	case s.Kind.Obstacle():
		data.Kind = supervisor.SignalObstacle
	}
	data.Route = supervisor.Route{
		TriangleKmh: s.TriangleKmh, SideTrack: s.SideTrack, Permissive: s.Permissive, Starting: s.Starting,
		ReleaseKmh: s.ReleaseKmh, DangerM: s.DangerM,
	}
	if s.Points != (line.Span{}) {
		data.Route.Points = supervisor.Span{FromM: s.Points.FromM - s.AtM, ToM: s.Points.ToM - s.AtM}
	}
	return data
}

// given returns the aspect that an event or the line file gives the signal, if
// any, and notes where its aspect comes from.
func (s *signal) given(nowS float64) (codes.Aspect, bool) {
	s.written, s.derived = false, false
	if nowS < s.forcedUntilS {
		return s.forced, true
	}
	if n := sort.Search(len(s.timeline), func(i int) bool { return s.timeline[i].FromS > nowS }); n > 0 {
		s.written = true
		return s.timeline[n-1].Aspect, true
	}
	s.derived = true
	return codes.Dark, false
}

// main returns the signal that ends a section, or nil for the last section.
func (t *Trackside) main(section int) *signal {
	if section < 0 || section >= len(t.mains) {
		return nil
	}
	return &t.signals[t.mains[section]]
}
