package railmap

import (
	"cmp"
	"math"
	"slices"

	"github.com/vialibera/vialibera/internal/base/geo"
	"github.com/vialibera/vialibera/internal/railway/line"
)

// Survey is what the map says along a path.
type Survey struct {
	// Line has the speeds, stations, mapped signals, geometry and credit. A map has no gradients.
	Line line.Line
	// UnknownM is the length over which the map gives no speed.
	UnknownM float64
	// Boards counts the speed boards that gave speeds by rank.
	Boards int
	// Undirected counts the signals and boards that were left out, because the map does
	// not say which way they face.
	Undirected int
	// Repeaters counts the signals that only repeat a distant, which a line has no place for.
	Repeaters int
}

// Survey describes a path as a line that starts at 0.
func (n *Network) Survey(path Path) *Survey {
	s := &Survey{Line: line.Line{Credit: n.credit, LengthM: max(math.Round(path.LengthM()), 1)}}
	var profile speedProfile
	points := []line.Point{pointOf(0, n.pointAt(path[0].Arc, path[0].FromM))}
	atM := 0.0
	for _, piece := range path {
		profile.enter(atM, n.track(piece.Arc), piece.Arc.direction())
		atM += piece.ToM - piece.FromM
		points = append(points, pointOf(atM, n.pointAt(piece.Arc, piece.ToM)))
		m, found := n.masts[n.points[n.end(piece.Arc)]]
		switch {
		case !found || piece.ToM < n.lengthM(piece.Arc):
		case m.faces == [2]bool{}:
			s.Undirected++
		case m.faces[piece.Arc.direction()]:
			if m.board[0] > 0 {
				s.Boards++
				profile.passBoard(atM, m.board)
			}
			if m.repeater {
				s.Repeaters++
			}
			if m.signal != nil {
				signal := *m.signal
				signal.AtM = math.Round(atM)
				s.Line.Signals = append(s.Line.Signals, signal)
			}
		}
	}
	s.Line.Speeds, s.UnknownM = profile.finish(s.Line.LengthM)
	s.Line.Stations = n.stationsAlong(path)
	s.Line.Geometry = simplified(points)
	return s
}

func pointOf(atM float64, p geo.Point) line.Point {
	return line.Point{AtM: math.Round(atM*10) / 10, Lat: math.Round(p.Lat*1e7) / 1e7, Lon: math.Round(p.Lon*1e7) / 1e7}
}

// simplified drops the points that the straight between their neighbours gives to within
// half a metre, across the track and along it (the Douglas–Peucker method).
func simplified(points []line.Point) []line.Point {
	const toleranceM = 0.5
	if points = slices.CompactFunc(points, func(a, b line.Point) bool { return a.AtM == b.AtM }); len(points) < 2 {
		return nil
	}
	kept := points[:1:1]
	for first, ends := 0, []int{len(points) - 1}; len(ends) > 0; {
		last := ends[len(ends)-1]
		from, to := points[first], points[last]
		worst, worstM := 0, toleranceM
		for i := first + 1; i < last; i++ {
			straight := geo.Between(from.Place(), to.Place(), (points[i].AtM-from.AtM)/(to.AtM-from.AtM))
			if offM := geo.DistanceM(straight, points[i].Place()); offM > worstM {
				worst, worstM = i, offM
			}
		}
		if worst > 0 {
			ends = append(ends, worst)
		} else {
			kept, first, ends = append(kept, to), last, ends[:len(ends)-1]
		}
	}
	return kept
}

// stationsAlong gives each station that the path runs through once, at its node that
// is nearest to the track.
func (n *Network) stationsAlong(path Path) []line.Station {
	type pass struct {
		Piece
		startM float64
	}
	passes, atM, urban := map[int32][]pass{}, 0.0, false
	for _, piece := range path {
		passes[piece.Arc.segment()] = append(passes[piece.Arc.segment()], pass{piece, atM})
		atM, urban = atM+piece.ToM-piece.FromM, urban || n.track(piece.Arc).urban
	}
	type sighting struct {
		line.Station
		offM float64
	}
	var seen []sighting
	for _, s := range n.stations {
		if s.urban && !urban {
			continue
		}
		for _, spot := range n.spotsWithin(s.at, s.reachM()) {
			for _, p := range passes[spot.Arc.segment()] {
				alongM := spot.AlongM
				if p.Arc != spot.Arc {
					alongM = n.Reversed(spot).AlongM
				}
				alongM = min(max(alongM, p.FromM), p.ToM)
				if offM := geo.DistanceM(s.at, n.pointAt(p.Arc, alongM)); offM <= s.reachM() {
					name := cmp.Or(platformSuffix.ReplaceAllString(s.name, ""), s.name)
					seen = append(seen, sighting{line.Station{Name: name, AtM: math.Round(p.startM + alongM - p.FromM)}, offM})
				}
			}
		}
	}
	slices.SortStableFunc(seen, func(a, b sighting) int { return cmp.Compare(a.offM, b.offM) })
	var stations []line.Station
	for _, s := range seen {
		if !slices.ContainsFunc(stations, func(other line.Station) bool {
			return math.Abs(other.AtM-s.AtM) <= stationSpanM && sameStation(other.Name, s.Name)
		}) {
			stations = append(stations, s.Station)
		}
	}
	slices.SortStableFunc(stations, func(a, b line.Station) int { return cmp.Compare(a.AtM, b.AtM) })
	return stations
}

// reachM is how far from a track the node may be, for that track to be in the station.
func (s station) reachM() float64 {
	if s.onTrack {
		return 30
	}
	return 100
}
