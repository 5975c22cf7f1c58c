package drive

import (
	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/simulation/scenario"
	"github.com/vialibera/vialibera/internal/ui/cab"
)

// scenery is the lineside as it truly is, which the driver sees and the train may not have been told.
type scenery struct {
	world *scenario.World
	// leg is the part of the run that it is of. After a change of ends the line is another.
	leg *scenario.Scenario
	// whole has all the line but its moving parts, which lineside fills in.
	whole  cab.Lineside
	byHand map[string]bool
}

func newScenery(w *scenario.World) *scenery {
	s := &scenery{world: w, leg: w.Leg, byHand: make(map[string]bool)}
	l, whole, rank := w.Line, &s.whole, w.Leg.TrainData().Rank
	for _, speed := range l.Speeds {
		whole.Speeds = append(whole.Speeds, cab.Speed{AtM: speed.AtM, Kmh: speed.Kmh.For(rank)})
	}
	for _, g := range l.Gradients {
		whole.Gradients = append(whole.Gradients, cab.Gradient(g))
	}
	for _, slowdown := range l.Slowdowns {
		span := cab.Span{FromM: slowdown.FromM, ToM: slowdown.ToM}
		whole.Slowdowns = append(whole.Slowdowns, cab.Slowdown{Span: span, Kmh: slowdown.Kmh, Unmarked: slowdown.Unmarked})
	}
	for _, zone := range l.Coded {
		whole.Coded = append(whole.Coded, cab.Span{FromM: zone.FromM, ToM: zone.ToM})
	}
	for _, station := range l.Stations {
		whole.Stations = append(whole.Stations, cab.Station{Name: station.Name, AtM: station.AtM})
	}
	return s
}

func (s *scenery) lineside() *cab.Lineside {
	l, track := s.whole, s.world.Trackside
	l.FrontM = s.world.Train.FrontM
	for i := max(track.Next()-1, 0); i < len(s.world.Line.Signals); i++ {
		signal := &s.world.Line.Signals[i]
		if signal.AtM > l.FrontM+cab.AheadM {
			break
		}
		// A signal falls to red once the train is past it. Show the aspect that it had, or it would seem to have been passed at stop.
		look := cab.ShownSignal(track.AsPassed(i), signal.AtM)
		look.ID, look.ByHand = signal.Name(), s.byHand[signal.Name()]
		if signal.RappelKmh == 0 {
			// The signal has no indicator, though its balise may give a route speed.
			look.RappelKmh = 0
		}
		l.Signals = append(l.Signals, look)
	}
	for _, span := range track.AppendTraffic(nil) {
		l.Trains = append(l.Trains, cab.Span(span))
	}
	return l.Visible()
}

func (s *scenery) setSignal(order cab.SignalOrder) error {
	event := line.Event{Do: line.Clear, Signal: order.ID}
	if order.Aspect != "" {
		aspect, err := codes.ParseAspect(order.Aspect)
		if err != nil {
			return err
		}
		event.Do, event.Aspect = line.Show, &aspect
	}
	if err := s.world.Trackside.Apply(event); err != nil {
		return err
	}
	s.byHand[order.ID] = event.Do == line.Show
	return nil
}
