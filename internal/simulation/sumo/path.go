package sumo

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/simulation/sumo/traci"
)

const (
	// shortestGradientM keeps the rounding of heights on short lanes from looking like a cliff.
	shortestGradientM = 25
	steepestPermille  = 100
	// mostInternalLanes ends a walk through a junction whose lanes form a ring.
	mostInternalLanes = 16
	longestNameBytes  = 200
)

// path is a train's route laid out as one line, up to its end or to where the
// train reverses. Positions run from the start of the lane where the journey began.
type path struct {
	segments []segment
	posts    []post
}

type segment struct {
	*lane
	fromM      float64
	routeIndex int
	// kmh is the limit that the trackside has. The lane's own may change.
	kmh float64
}

func (s *segment) toM() float64 { return s.fromM + s.lengthM }

// kmh converts a speed, and undoes SUMO's rounding: 33.33 m/s is 120 km/h.
func kmh(speedMS float64) float64 {
	return min(max(math.Round(speedMS*units.KmhPerMS*10)/10, 1), line.MaxKmh)
}

// extend adds a lane, and those that follow it on a route.
func (p *path) extend(n *network, laneID string, edges []string, index int) error {
	for inside := 0; inside <= mostInternalLanes; {
		l, err := n.lane(laneID)
		if err != nil {
			return err
		}
		if p.reversesOnto(l) {
			return nil
		}
		p.segments = append(p.segments, segment{l, p.endM(), index, kmh(l.speedMS)})
		link, ok := onward(l, edges, index)
		if !ok {
			return nil
		}
		if s := n.signals[[2]string{link.From, link.To}]; s != nil {
			p.posts = append(p.posts, post{signal: s, atM: p.endM()})
		}
		if laneID, inside = link.Via, inside+1; laneID == "" {
			laneID, inside, index = link.To, 0, index+1
		}
	}
	return fmt.Errorf("the lanes of a junction lead in a circle at %q", laneID)
}

func onward(l *lane, edges []string, index int) (traci.Link, bool) {
	for _, link := range l.links {
		if edge, _ := cutIndex(link.To); index >= 0 && index+1 < len(edges) && edge == edges[index+1] {
			return link, true
		}
	}
	return traci.Link{}, false
}

// reversesOnto reports whether a lane is the last track again, the other way.
// If so it takes away the turn, which SUMO's trains jump and do not run over.
func (p *path) reversesOnto(l *lane) bool {
	last := p.lastEdge(len(p.segments) - 1)
	if last < 0 || l.internal() || l.track != p.segments[last].track || math.Abs(l.lengthM-p.segments[last].lengthM) > 1 {
		return false
	}
	p.cut(last + 1)
	return true
}

// lastEdge returns the last segment up to an index that is not in a junction, or -1.
func (p *path) lastEdge(index int) int {
	for index >= 0 && p.segments[index].internal() {
		index--
	}
	return index
}

// cut keeps so many segments, and the signals before the end of the last.
func (p *path) cut(segments int) {
	p.segments = p.segments[:segments]
	p.posts = slices.DeleteFunc(p.posts, func(s post) bool { return s.atM >= p.endM() })
}

func (p *path) endM() float64 {
	if len(p.segments) == 0 {
		return 0
	}
	return p.segments[len(p.segments)-1].toM()
}

// between returns the segments that have any of a stretch in them.
func (p *path) between(fromM, toM float64) []segment {
	at := func(positionM float64, end func(*segment) float64) int {
		i, _ := slices.BinarySearchFunc(p.segments, positionM, func(s segment, m float64) int {
			if end(&s) < m {
				return -1
			}
			return 1
		})
		return i
	}
	const touchingM = 1e-6
	first := at(fromM+touchingM, (*segment).toM)
	return p.segments[first:max(first, at(toM, func(s *segment) float64 { return s.fromM }))]
}

// postM returns where a signal stands, or the end of the path past the last.
func (p *path) postM(index int) float64 {
	if index < len(p.posts) {
		return p.posts[index].atM
	}
	return p.endM()
}

// line returns the path as a coded line, and names its signals.
func (p *path) line() *line.Line {
	const beyondM = 100_000
	l := &line.Line{Gradients: p.gradients(), Coded: []line.CodedZone{{FromM: -beyondM, ToM: p.endM() + beyondM}}}
	for _, s := range p.segments {
		if last := len(l.Speeds) - 1; s.lengthM > 0 && (last < 0 || l.Speeds[last].Kmh[0] != s.kmh) {
			l.Speeds = append(l.Speeds, line.Speed{AtM: s.fromM, Kmh: line.RankKmh{s.kmh}})
		}
	}
	met := map[string]int{}
	for i := range p.posts {
		s := &p.posts[i]
		s.name = text.Printable(s.id)
		s.name = strings.ToValidUTF8(s.name[:min(len(s.name), longestNameBytes)], "")
		// SUMO's ids have no spaces, so this cannot be another signal's name.
		if met[s.name]++; met[s.name] > 1 {
			s.name = fmt.Sprintf("%s (%d)", s.name, met[s.name])
		}
		l.Signals = append(l.Signals, line.Signal{ID: s.name, AtM: s.atM})
	}
	return l
}

func (p *path) gradients() (gradients []line.Gradient) {
	fromM, fromZ := math.NaN(), 0.0
	for _, s := range p.segments {
		for i, point := range s.points {
			atM := s.fromM + s.lengthM*float64(i)/float64(len(s.points)-1)
			if atM-fromM < shortestGradientM {
				continue
			}
			if !math.IsNaN(fromM) {
				permille := min(max(math.Round((point.Z-fromZ)/(atM-fromM)*1e4)/10, -steepestPermille), steepestPermille)
				if last := len(gradients) - 1; last < 0 || gradients[last].Permille != permille {
					gradients = append(gradients, line.Gradient{AtM: fromM, Permille: permille})
				}
			}
			fromM, fromZ = atM, point.Z
		}
	}
	return gradients
}
