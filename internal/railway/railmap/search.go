package railmap

import (
	"cmp"
	"container/heap"
	"math"
	"slices"

	"github.com/vialibera/vialibera/internal/base/geo"
)

// Piece is the part of an arc that a path runs over.
type Piece struct {
	Arc        Arc
	FromM, ToM float64
}

// Path is a way along the track. Where a piece is the reverse of the one before, the
// train has changed direction.
type Path []Piece

// LengthM returns the distance run.
func (p Path) LengthM() (m float64) {
	for _, piece := range p {
		m += piece.ToM - piece.FromM
	}
	return m
}

// Then returns the path followed by one that starts where it ends.
func (p Path) Then(next Path) Path {
	if last := len(p) - 1; last >= 0 && len(next) > 0 && p[last].Arc == next[0].Arc {
		p[last].ToM, next = next[0].ToM, next[1:]
	}
	return append(p, next...)
}

// Ahead returns the path beyond a spot for up to lengthM, but only as far as it is
// certain: it ends at a switch with more than one running line beyond it.
func (n *Network) Ahead(from Spot, lengthM float64) Path {
	var path Path
	for piece := (Piece{Arc: from.Arc, FromM: from.AlongM}); ; {
		piece.ToM = min(n.lengthM(piece.Arc), piece.FromM+lengthM)
		path, lengthM = append(path, piece), lengthM-(piece.ToM-piece.FromM)
		next := n.onward(nil, piece.Arc)
		if len(next) > 1 {
			next = slices.DeleteFunc(next, func(a Arc) bool { return n.track(a).side })
		}
		if len(next) != 1 || lengthM < 0.001 {
			return path
		}
		piece = Piece{Arc: next[0]}
	}
}

// Behind is [Network.Ahead] for the path that leads up to a spot.
func (n *Network) Behind(to Spot, lengthM float64) Path {
	path := n.Ahead(n.Reversed(to), lengthM)
	slices.Reverse(path)
	for i, p := range path {
		path[i] = Piece{p.Arc.reversed(), n.lengthM(p.Arc) - p.ToM, n.lengthM(p.Arc) - p.FromM}
	}
	return path
}

// costPerM makes a search prefer what a through train would: running lines to sidings,
// the normal direction to the wrong one, and of two like tracks the faster.
func (n *Network) costPerM(a Arc) float64 {
	const assumedKmh = 60
	t := n.track(a)
	cost := 1 + 20/float64(cmp.Or(t.kmh[a.direction()], assumedKmh))
	if t.side {
		cost += 2
	}
	if t.urban {
		cost++
	}
	if t.wrongWay[a.direction()] {
		cost += 0.3
	}
	return cost
}

// Reach is what it takes to get to a spot.
type Reach struct {
	LengthM float64
	// SideM is the part of that on sidings and crossovers.
	SideM float64
	// TurnKmh is the lowest speed of a branch that was taken where a faster one was on offer, or 0.
	TurnKmh float64
	cost    float64
}

func (n *Network) advance(r Reach, a Arc, m float64) Reach {
	r.LengthM, r.cost = r.LengthM+m, r.cost+m*n.costPerM(a)
	if n.track(a).side {
		r.SideM += m
	}
	return r
}

// origin is a spot that a search starts from, with the cost of starting there.
type origin struct {
	Spot
	cost float64
}

// label is the best known way onto an arc. It is kept small, since a search for a goal
// that cannot be reached labels every arc of the network.
type label struct {
	lengthM, sideM, turnKmh, cost float32
	// before is the arc before, or -1-i if the path starts on this arc at origin i.
	before Arc
}

func labelOf(r Reach, before Arc) label {
	return label{float32(r.LengthM), float32(r.SideM), float32(r.TurnKmh), float32(r.cost), before}
}

// fromM returns where on its arc a label's path begins.
func (s *Search) fromM(l label) float64 {
	if l.before >= 0 {
		return 0
	}
	return s.origins[-1-l.before].AlongM
}

// reachAt follows a label to a place on its arc.
func (s *Search) reachAt(l label, a Arc, alongM float64) Reach {
	return s.network.advance(Reach{float64(l.lengthM), float64(l.sideM), float64(l.turnKmh), float64(l.cost)}, a, alongM-s.fromM(l))
}

// Search finds the best paths from one place to the spots around another, by the A*
// method. It can be run again and again, but not concurrently.
type Search struct {
	network *Network
	origins []origin
	labels  map[Arc]label
	queue   arcQueue
	onward  []Arc
}

// NewSearch returns a search that has not yet been run.
func (n *Network) NewSearch() *Search { return &Search{network: n} }

// Run looks for paths of up to mostM from a spot to each of the goals, which lie close
// together. It gives up on goals that cost far more to reach than the first.
func (s *Search) Run(from Spot, goals []Spot, mostM float64) {
	s.run([]origin{{Spot: from}}, goals, mostM, 300)
}

func (s *Search) run(origins []origin, goals []Spot, mostM, slack float64) {
	n := s.network
	// Clearing a map takes as long as its largest size, so one that has grown is let go.
	if s.labels == nil || len(s.labels) > 256 {
		s.labels = map[Arc]label{}
	}
	clear(s.labels)
	s.origins, s.queue = origins, s.queue[:0]
	plane, spreadM := geo.PlaneAt(n.pointAt(goals[0].Arc, goals[0].AlongM)), 0.0
	for _, goal := range goals {
		spreadM = max(spreadM, plane.To(n.pointAt(goal.Arc, goal.AlongM)).Length())
	}
	offer := func(a Arc, l label) {
		atEnd := s.reachAt(l, a, n.lengthM(a))
		if old, known := s.labels[a]; known && s.reachAt(old, a, n.lengthM(a)).cost <= atEnd.cost {
			return
		}
		s.labels[a] = l
		// The plane is a little out far from its origin, and the estimate must not be too high.
		leftM := max(0.9*plane.To(n.points[n.end(a)].Point()).Length()-spreadM, 0)
		if atEnd.LengthM+leftM <= mostM {
			heap.Push(&s.queue, queued{a, atEnd, atEnd.cost + leftM})
		}
	}
	for i, o := range origins {
		offer(o.Arc, labelOf(Reach{cost: o.cost}, Arc(-1-i)))
	}
	for giveUp := math.Inf(1); len(s.queue) > 0 && s.queue[0].estimate <= giveUp; {
		next := heap.Pop(&s.queue).(queued)
		for _, goal := range goals {
			if goal.Arc != next.arc {
				continue
			}
			if r, ok := s.Reach(goal); ok {
				giveUp = min(giveUp, r.cost+slack)
			}
		}
		s.onward = n.onward(s.onward[:0], next.arc)
		for _, a := range s.onward {
			offer(a, labelOf(n.turn(next.atEnd, a, s.onward), next.arc))
		}
	}
}

// turn notes the speed of the branch that is taken, if another of those on offer is faster.
func (n *Network) turn(r Reach, taken Arc, offered []Arc) Reach {
	kmh := n.Use(taken).Kmh
	if kmh > 0 && slices.ContainsFunc(offered, func(a Arc) bool { return n.Use(a).Kmh > kmh || n.track(taken).side && !n.track(a).side }) {
		r.TurnKmh = min(cmp.Or(r.TurnKmh, kmh), kmh)
	}
	return r
}

// Reach tells whether the last run found a path to a goal, and how long it is.
func (s *Search) Reach(goal Spot) (Reach, bool) {
	l, ok := s.labels[goal.Arc]
	if !ok || goal.AlongM < s.fromM(l) {
		return Reach{}, false
	}
	return s.reachAt(l, goal.Arc, goal.AlongM), true
}

// Path returns the path to a goal that the last run has reached.
func (s *Search) Path(goal Spot) Path {
	l := s.labels[goal.Arc]
	path := Path{{goal.Arc, s.fromM(l), goal.AlongM}}
	for a := l.before; a >= 0; a = l.before {
		l = s.labels[a]
		path = append(path, Piece{a, s.fromM(l), s.network.lengthM(a)})
	}
	slices.Reverse(path)
	return path
}

type queued struct {
	arc      Arc
	atEnd    Reach
	estimate float64
}

// arcQueue is a heap with the lowest estimate first.
type arcQueue []queued

func (q arcQueue) Len() int           { return len(q) }
func (q arcQueue) Less(i, j int) bool { return q[i].estimate < q[j].estimate }
func (q arcQueue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *arcQueue) Push(item any)     { *q = append(*q, item.(queued)) }

func (q *arcQueue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
