package trackside

import (
	"cmp"
	"container/heap"
	"math"
	"slices"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/railway/line"
)

// schedule is what is still to happen, by time and by place.
type schedule struct {
	timers timers
	// clockS is the time of the last change. Nothing else changes before quietS.
	clockS, quietS float64
	timersSet      int
	// placed are the events by place, in order, that have not happened.
	placed  []event
	traffic []otherTrain
}

// event is a line's event with the index of its signal, or -1.
type event struct {
	*line.Event
	signal int
}

// timer is an event, a move of another train, or else a time at which a
// section must be looked at again.
type timer struct {
	atS     float64
	order   int
	event   event
	other   *otherTrain
	section int
}

// timers is a heap. Timers that are due together run in the order they were set.
type timers []timer

func (h timers) Len() int      { return len(h) }
func (h timers) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h timers) Less(i, j int) bool {
	return h[i].atS < h[j].atS || h[i].atS == h[j].atS && h[i].order < h[j].order
}

func (h *timers) Push(due any) { *h = append(*h, due.(timer)) }

// Pop returns nothing, and setTimer goes round Push, because a timer in an
// interface is an allocation.
func (h *timers) Pop() any {
	*h = (*h)[:len(*h)-1]
	return nil
}

func (t *Trackside) setTimer(due timer) {
	if math.IsInf(due.atS, 1) {
		return
	}
	t.timersSet++
	due.order = t.timersSet
	t.timers = append(t.timers, due)
	heap.Fix(&t.timers, len(t.timers)-1)
	t.quietS = t.timers[0].atS
}

// runTimers brings the line to a time.
func (t *Trackside) runTimers(untilS float64) {
	for len(t.timers) > 0 && t.timers[0].atS <= untilS {
		due := t.timers[0]
		heap.Pop(&t.timers)
		t.clockS = max(t.clockS, due.atS)
		switch {
		case due.event.Event != nil:
			t.apply(due.event)
		case due.other != nil:
			t.moveOther(due.other)
		default:
			t.refresh(due.section)
		}
	}
	t.clockS, t.quietS = max(t.clockS, untilS), math.Inf(1)
	if len(t.timers) > 0 {
		t.quietS = t.timers[0].atS
	}
}

// plan takes in the line's timelines, events and traffic.
func (t *Trackside) plan() {
	for i := range t.signals {
		s := &t.signals[i]
		for _, shown := range s.timeline {
			if shown.FromS > 0 {
				t.setTimer(timer{atS: shown.FromS, section: s.section})
			}
		}
		if s.ClearsAfterStopS > 0 {
			s.forced, s.forcedUntilS = codes.Red, math.Inf(1)
			s.waiting = append(s.waiting, event{&line.Event{Do: line.Clear, AfterStopS: s.ClearsAfterStopS}, i})
		}
	}
	t.planEvents()
	t.placeTraffic()
}

func (t *Trackside) planEvents() {
	if len(t.line.Events) == 0 {
		return
	}
	indexes := map[string]int{"": -1}
	for i := range t.signals {
		indexes[t.signals[i].shown.ID] = i
	}
	for i := range t.line.Events {
		e := event{&t.line.Events[i], indexes[t.line.Events[i].Signal]}
		switch {
		case e.AfterStopS > 0:
			t.signals[e.signal].waiting = append(t.signals[e.signal].waiting, e)
		case e.AtM > 0:
			t.placed = append(t.placed, e)
		default:
			t.setTimer(timer{atS: e.AtS, event: e})
		}
	}
	slices.SortStableFunc(t.placed, func(a, b event) int { return cmp.Compare(a.AtM, b.AtM) })
}

func (t *Trackside) nextPlacedM() float64 {
	if len(t.placed) == 0 {
		return math.Inf(1)
	}
	return t.placed[0].AtM
}

func (t *Trackside) applyPlaced() {
	t.apply(t.placed[0])
	t.placed = t.placed[1:]
}

// apply makes an event happen at clockS.
func (t *Trackside) apply(e event) {
	untilS := math.Inf(1)
	if e.ForS > 0 {
		untilS = t.clockS + e.ForS
	}
	section := 0
	switch {
	case e.signal >= 0:
		section = t.signals[e.signal].section
		t.applyToSignal(e.Event, &t.signals[e.signal], untilS)
	case e.Do == line.DropCode:
		t.droppedUntilS = max(t.droppedUntilS, untilS)
	default:
		t.droppedUntilS = 0
	}
	t.setTimer(timer{atS: untilS, section: section})
	t.refresh(section)
}

func (t *Trackside) applyToSignal(e *line.Event, s *signal, untilS float64) {
	switch e.Do {
	case line.Clear:
		s.timeline, s.forcedUntilS = nil, 0
	case line.Stop:
		s.forced, s.forcedUntilS = codes.Red, untilS
		if s.Kind == line.Distant {
			s.forced = codes.Yellow
		}
	case line.Show:
		s.forced, s.forcedUntilS = *e.Aspect, untilS
	case line.SetRoute:
		s.route, s.shown.Direction = *e.Route, cmp.Or(e.Direction, s.shown.Direction)
		if s.head == line.HeadLow && s.route.Kmh() == 0 {
			s.head = line.HeadHigh
		}
	case line.FailLamp:
		s.failedUntilS[e.Lamp] = max(s.failedUntilS[e.Lamp], untilS)
	case line.RemoveBalise:
		s.missingUntilS = max(s.missingUntilS, untilS)
	case line.DropCode:
		before := &t.sections[s.section-1]
		before.droppedUntilS = max(before.droppedUntilS, untilS)
	case line.Repair:
		clear(s.failedUntilS[:])
		s.missingUntilS = 0
		if s.Kind == line.Main {
			t.sections[s.section-1].droppedUntilS = 0
		}
	}
}
