package game

import (
	"math"
	"slices"

	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/supervisor"
)

const (
	// unlimitedKmh stands for no limit, where a list of speeds must have an entry.
	unlimitedKmh = line.MaxKmh
	// mostAnnounced is more main signals than the supervisor looks at.
	mostAnnounced = 8
	// unseenID names, in messages, the signal that may stand just beyond the game's list.
	unseenID = "not yet in sight"
)

// route is what a line file adds to the game's lists. Its positions are the odometer's.
type route struct {
	line      *line.Line
	gradients profile
	buffersM  []float64
}

func newRoute(l *line.Line) route {
	if l == nil {
		return route{line: new(line.Line)}
	}
	// Before its first gradient a line is level.
	r := route{line: l, gradients: profile{{AtM: -math.MaxFloat32}}}
	for _, g := range l.Gradients {
		r.gradients = append(r.gradients, change{AtM: g.AtM, Value: g.Permille})
	}
	for _, s := range l.Signals {
		if s.Kind.Obstacle() {
			r.buffersM = append(r.buffersM, s.AtM)
		}
	}
	return r
}

func (r *route) speeds(rank supervisor.Rank, fromM, toM float64) profile {
	if len(r.line.Speeds) == 0 {
		return nil
	}
	var p profile
	for _, s := range r.line.Speeds[r.line.SpeedIndex(fromM) : r.line.SpeedIndex(toM)+1] {
		p = append(p, change{AtM: s.AtM, Value: s.Kmh.For(rank)})
	}
	p[0].AtM = fromM
	return p
}

func (t *Translator) announced() []signal {
	ahead := t.Run.Signals.ahead()
	return ahead[:min(len(ahead), mostAnnounced)]
}

// unseen returns where a signal that the game has not listed may stand, if that is near enough to matter.
func (t *Translator) unseen() (atM float64, ok bool) {
	frontM := t.Run.Motion.FrontM
	if atM = t.Run.Signals.unseenM(frontM); atM > frontM+t.reachM() || len(t.Run.Signals.ahead()) > mostAnnounced {
		return 0, false
	}
	return atM, true
}

// reachM is how far ahead the way is described.
func (t *Translator) reachM() float64 {
	const leastM, beyondM = 4000, 2000
	return max(t.Run.Sent.LookAheadM, leastM) + beyondM
}

// sendBalise sends the way from a place at or just behind the front, with the signal there, if any.
func (t *Translator) sendBalise(in *supervisor.Input, atM float64, signal *supervisor.Signal) {
	told := &t.Run.Sent
	fromM, toM := atM-t.Cab.Train.Brakes.LengthM-behindM, atM+t.reachM()
	way := &supervisor.Way{Complete: true, Block: supervisor.BlockElectric}
	t.describeSignals(way, atM, toM)
	t.describeSpeeds(way, atM, fromM, toM)
	gradients := t.Run.Gradients
	if len(t.route.gradients) > 0 {
		gradients = t.route.gradients
	}
	for _, g := range fitted(gradients.between(fromM, toM)) {
		way.Gradients = append(way.Gradients, supervisor.Gradient{DistanceM: max(g.AtM, fromM) - atM, Permille: g.Value})
	}
	for _, s := range t.route.line.Slowdowns {
		if s.ToM >= fromM && s.FromM <= toM && len(way.Slowdowns) < supervisor.MaxWayEntries {
			span := supervisor.Span{FromM: s.FromM - atM, ToM: s.ToM - atM}
			way.Slowdowns = append(way.Slowdowns, supervisor.Slowdown{Span: span, Kmh: s.Kmh, Stop: s.Stop, Unmarked: s.Unmarked})
		}
	}
	if t.settings.Codes {
		way.CodedZones = []supervisor.Span{{FromM: fromM - atM, ToM: farthestM}}
	}
	in.Balises = append(in.Balises, supervisor.Balise{OdometerM: atM, Signal: signal, Way: way})
	told.Any, told.BaliseM, told.WayDue = true, atM, false
}

// fitted cuts off the far end of a profile that is too long for a way. It is sent with a later balise.
func fitted(p profile) profile { return p[:min(len(p), supervisor.MaxWayEntries)] }

func (t *Translator) describeSignals(way *supervisor.Way, atM, toM float64) {
	told, announced := &t.Run.Sent, t.announced()
	for i := range announced {
		s := &announced[i]
		s.SentM = s.AtM
		shown := s.shown()
		way.Signals = append(way.Signals, supervisor.SignalAhead{ID: shown.ID, DistanceM: max(s.AtM-atM, 0), Route: shown.Route})
	}
	way.MoreSignals = len(announced) < len(t.Run.Signals.ahead())
	if told.UnseenM, told.HasUnseen = t.unseen(); told.HasUnseen {
		// A main signal with its distant on the same mast gives no warning at all, so the
		// supervisor keeps the train slow enough to stop there (rule braking-ceiling). A
		// code speaks for the first, which is why there are two.
		for range 2 {
			way.Signals = append(way.Signals,
				supervisor.SignalAhead{ID: unseenID, Kind: supervisor.SignalDistant, DistanceM: told.UnseenM - atM},
				supervisor.SignalAhead{ID: unseenID, DistanceM: told.UnseenM - atM})
		}
	}
	if i, _ := slices.BinarySearch(t.route.buffersM, atM); i < len(t.route.buffersM) && t.route.buffersM[i] <= toM {
		buffer := supervisor.SignalAhead{Kind: supervisor.SignalObstacle, DistanceM: t.route.buffersM[i] - atM}
		way.Signals = slices.DeleteFunc(way.Signals, func(s supervisor.SignalAhead) bool { return s.DistanceM > buffer.DistanceM })
		way.Signals, way.MoreSignals = append(way.Signals, buffer), false
	}
}

func (t *Translator) describeSpeeds(way *supervisor.Way, atM, fromM, toM float64) {
	speeds := lowest(t.Run.Speeds, t.route.speeds(t.Cab.Train.Rank, fromM, toM), t.Run.Signals.unsignalledSpeeds())
	told := &t.Run.Sent
	if told.HasSpeeds = told.HasSpeeds || len(speeds) > 0; !told.HasSpeeds {
		return
	}
	speeds = lowest(speeds, profile{{AtM: fromM, Value: unlimitedKmh}})
	for _, s := range fitted(speeds.between(fromM, toM)) {
		way.Speeds = append(way.Speeds, supervisor.LineSpeed{DistanceM: max(s.AtM, fromM) - atM, Kmh: [4]float64{s.Value}})
	}
}

// unsignalledSpeeds returns the route speeds that no Italian aspect announces exactly,
// each from its signal to the next.
func (s *signals) unsignalledSpeeds() (p profile) {
	for _, known := range s.Known {
		switch {
		case known.RouteKmh != announcedKmh(known.RouteKmh):
			p = append(p, change{AtM: known.AtM, Value: known.RouteKmh})
		case len(p) > 0:
			p = append(p, change{AtM: known.AtM, Value: unlimitedKmh})
		}
	}
	return p
}
