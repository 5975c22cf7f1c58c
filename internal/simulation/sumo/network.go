package sumo

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/vialibera/vialibera/internal/simulation/sumo/traci"
)

const (
	// heightEveryM is how closely a lane's heights are read, up to mostHeights of them.
	heightEveryM = 50
	mostHeights  = 2000
)

// network is what has been read of SUMO's network: every rail signal, and the
// lanes that trains have needed.
type network struct {
	conn  *traci.Conn
	lanes map[string]*lane
	// signals is keyed by the lanes before and after the junction.
	signals map[[2]string]*signal
}

type lane struct {
	id, edge         string
	lengthM, speedMS float64
	links            []traci.Link
	// points are evenly spaced from end to end. A lane inside a junction has none.
	points []traci.Point
	// track is the same for lanes that two trains cannot use at once: the two
	// directions of one track, or all the ways over one junction.
	track string
}

func (l *lane) internal() bool { return strings.HasPrefix(l.id, ":") }

// signal is one link of a rail signal, and what SUMO said of it at step readAt.
type signal struct {
	id, ownProgram string
	link           int

	readAt         int
	state, program string
	blockers       []string
}

func readNetwork(conn *traci.Conn) (*network, error) {
	var ids []string
	conn.Strings(traci.SignalIDs, "", &ids)
	if err := conn.Flush(); err != nil {
		return nil, err
	}
	programs, links := make([]string, len(ids)), make([][][]traci.Link, len(ids))
	for i, id := range ids {
		conn.RailProgram(id, &programs[i])
		conn.SignalLinks(id, &links[i])
	}
	if err := conn.Flush(); err != nil {
		return nil, err
	}
	n := &network{conn: conn, lanes: map[string]*lane{}, signals: map[[2]string]*signal{}}
	for i, id := range ids {
		if programs[i] == "" {
			continue
		}
		for index, group := range links[i] {
			for _, link := range group {
				n.signals[[2]string{link.From, link.To}] = &signal{id: id, ownProgram: programs[i], link: index}
			}
		}
	}
	return n, nil
}

// cutIndex splits "edge_0" into the edge and the lane's index.
func cutIndex(id string) (string, int) {
	at := strings.LastIndexByte(id, '_')
	index, _ := strconv.Atoi(id[at+1:]) // SUMO refuses any lane that is named otherwise.
	return id[:max(at, 0)], index
}

func (n *network) lane(id string) (*lane, error) {
	if l := n.lanes[id]; l != nil {
		return l, nil
	}
	edge, index := cutIndex(id)
	l := &lane{id: id, edge: edge}
	n.conn.Double(traci.LaneLength, id, &l.lengthM)
	n.conn.Double(traci.LaneSpeed, id, &l.speedMS)
	n.conn.LaneLinks(id, &l.links)
	if err := n.conn.Flush(); err != nil {
		return nil, err
	}
	if l.lengthM < 0 {
		return nil, fmt.Errorf("lane %q is %v m long", id, l.lengthM)
	}
	if l.internal() {
		l.track, _ = cutIndex(edge)
	} else if err := n.readShape(l, index); err != nil {
		return nil, err
	}
	n.lanes[id] = l
	return l, nil
}

func (n *network) readShape(l *lane, index int) error {
	parts := int(min(l.lengthM/heightEveryM, mostHeights)) + 1
	l.points = make([]traci.Point, parts+1)
	for i := range l.points {
		n.conn.PointOn(l.edge, index, l.lengthM*(float64(i)/float64(parts)), &l.points[i])
	}
	if err := n.conn.Flush(); err != nil {
		return err
	}
	// TraCI does not name an edge's opposite, but the two have one shape.
	place := func(p traci.Point) string { return fmt.Sprint(int(math.Round(p.X)), int(math.Round(p.Y))) }
	from, to := place(l.points[0]), place(l.points[parts])
	l.track = min(from, to) + " " + max(from, to)
	return nil
}

// read asks for the signal's state, once a step however many trains look at it.
func (s *signal) read(conn *traci.Conn, step int) {
	if s.readAt == step {
		return
	}
	s.readAt = step
	conn.String(traci.SignalState, s.id, &s.state)
	conn.String(traci.SignalProgram, s.id, &s.program)
	conn.Blockers(s.id, s.link, &s.blockers)
}

// red reports whether the signal showed stop to SUMO's drivers during the last
// step. They pass green, and a signal that is switched off.
func (s *signal) red() bool {
	return s.link >= len(s.state) || !strings.ContainsRune("GgOo", rune(s.state[s.link]))
}
