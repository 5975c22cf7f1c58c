package railmap

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/vialibera/vialibera/internal/railway/line"
)

// offTrackCost is the cost of each metre between a place and the track that is taken
// there. It outweighs the metres saved by starting on a track that is nearer the goal.
const offTrackCost = 10

// Route finds the path through two or more places, in their order and without
// reversing. Each is a station's name or LAT,LON.
func (n *Network) Route(names ...string) (*Survey, error) {
	places := make([]place, len(names))
	for i, name := range names {
		var err error
		if places[i], err = n.findPlace(name); err != nil {
			return nil, err
		}
	}
	path, err := n.connect(places)
	if err != nil {
		return nil, err
	}
	from, to := places[0], places[len(places)-1]
	if path.LengthM() < 10 || from.name == to.name && len(places) == 2 {
		return nil, fmt.Errorf("%s and %s are the same place", from.name, to.name)
	}
	survey := n.Survey(path)
	l := &survey.Line
	l.Name = from.name + " – " + to.name
	if from.isStation {
		setStation(l, from.name, 0)
	}
	if to.isStation {
		setStation(l, to.name, l.LengthM)
	}
	return survey, nil
}

// setStation puts a station at an end of the line, in place of its nodes near there.
func setStation(l *line.Line, name string, atM float64) {
	l.Stations = slices.DeleteFunc(l.Stations, func(s line.Station) bool {
		return math.Abs(s.AtM-atM) <= stationSpanM && sameStation(s.Name, name)
	})
	l.Stations = append(l.Stations, line.Station{Name: name, AtM: atM})
	slices.SortStableFunc(l.Stations, func(a, b line.Station) int { return cmp.Compare(a.AtM, b.AtM) })
}

// connect searches each leg from all the tracks that the one before has reached, since
// the best track into a station on the way may not lead on from it.
func (n *Network) connect(places []place) (Path, error) {
	var reached []origin
	for _, s := range places[0].spots {
		reached = append(reached, origin{s, offTrackCost * s.OffM})
	}
	var legs []*Search
	for i, to := range places[1:] {
		slack := math.Inf(1)
		if i+2 == len(places) {
			slack = 2 * stationSpanM
		}
		leg := n.NewSearch()
		leg.run(reached, to.spots, math.Inf(1), slack)
		legs, reached = append(legs, leg), nil
		for _, s := range to.spots {
			if r, ok := leg.Reach(s); ok {
				reached = append(reached, origin{s, r.cost + offTrackCost*s.OffM})
			}
		}
		if reached == nil {
			return nil, fmt.Errorf("no train can run from %s to %s on this map without reversing; "+
				"if it must reverse, import each part, and if not, the extract may lack some of the track", places[i].name, to.name)
		}
	}
	goal := slices.MinFunc(reached, func(a, b origin) int { return cmp.Compare(a.cost, b.cost) }).Spot
	var path Path
	for _, leg := range slices.Backward(legs) {
		path = leg.Path(goal).Then(path)
		goal = Spot{Arc: path[0].Arc, AlongM: path[0].FromM}
	}
	return path, nil
}
