package railmap

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/vialibera/vialibera/internal/base/geo"
	"github.com/vialibera/vialibera/internal/base/text"
)

// station is one of the nodes that bear a station's name.
type station struct {
	name string
	at   geo.Point
	// onTrack is true for a stopping place on one track, and false for the station as a whole.
	onTrack bool
	urban   bool
}

// stationSpanM is how far apart two nodes of the same name can be, and still be one station.
const stationSpanM = 2000

// place is where a path is to begin, pass or end.
type place struct {
	// name is the map's own for a station, and else the coordinates.
	name      string
	isStation bool
	// spots has both directions of each track there.
	spots []Spot
}

var coordinates = regexp.MustCompile(`^\s*([-+]?\d+(?:\.\d+)?)\s*[,; ]\s*([-+]?\d+(?:\.\d+)?)\s*$`)

// findPlace takes a station's name, or LAT,LON.
func (n *Network) findPlace(wanted string) (place, error) {
	if parts := coordinates.FindStringSubmatch(wanted); parts != nil {
		// A number too large to parse is infinite, and so not valid.
		lat, _ := strconv.ParseFloat(parts[1], 64)
		lon, _ := strconv.ParseFloat(parts[2], 64)
		return n.placeAt(geo.Point{Lat: lat, Lon: lon})
	}
	if strings.Contains(wanted, ",") && !strings.ContainsFunc(wanted, unicode.IsLetter) {
		return place{}, fmt.Errorf("%.40q is not LAT,LON; write decimals with a point, as 43.82,7.78", wanted)
	}
	nodes, err := n.stationsNamed(wanted)
	if err != nil {
		return place{}, err
	}
	p := place{name: nodes[0].name, isStation: true}
	for _, node := range nodes {
		p.spots = append(p.spots, n.spotsAround(node.at)...)
	}
	if p.spots == nil {
		return p, fmt.Errorf("the map has no track within %d m of %s", farthestTrackM, p.name)
	}
	return p, nil
}

func (n *Network) placeAt(at geo.Point) (place, error) {
	p := place{name: fmt.Sprintf("%.10g,%.10g", at.Lat, at.Lon)}
	if !at.Valid() {
		return p, fmt.Errorf("%s is not on the earth; give LAT,LON in degrees", p.name)
	}
	if p.spots = n.spotsAround(at); p.spots != nil {
		return p, nil
	}
	problem := fmt.Sprintf("the map has no track within %d m of %s", farthestTrackM, p.name)
	if swapped := (geo.Point{Lat: at.Lon, Lon: at.Lat}); swapped.Valid() && n.spotsAround(swapped) != nil {
		problem += fmt.Sprintf("; the latitude comes first, so try %.10g,%.10g", at.Lon, at.Lat)
	}
	return p, errors.New(problem)
}

const farthestTrackM = 500

// spotsAround returns the nearest track and those beside it, since the nearest may be
// a siding or lead the wrong way. OffM is counted from the nearest.
func (n *Network) spotsAround(at geo.Point) []Spot {
	const besideM = 60
	var spots []Spot
	near := n.Near(at, farthestTrackM)
	for _, s := range near {
		if s.OffM -= near[0].OffM; s.OffM <= besideM {
			spots = append(spots, s, n.Reversed(s))
		}
	}
	return spots
}

// stationsNamed returns the nodes of one station. The name may be a part of the map's,
// if that fits only one station, or only one main station.
func (n *Network) stationsNamed(wanted string) ([]station, error) {
	words := nameWords(wanted)
	var exact, partial, principal []station
	for _, s := range n.stations {
		switch own := nameWords(s.name); {
		case slices.Equal(own, words):
			exact = append(exact, s)
		case len(words) > 0 && !slices.ContainsFunc(words, func(word string) bool { return !slices.Contains(own, word) }):
			if partial = append(partial, s); slices.Contains(own, "hbf") || slices.Contains(own, "centrale") {
				principal = append(principal, s)
			}
		}
	}
	for _, nodes := range [][]station{exact, principal, partial} {
		// A metro stop often has the name of the railway station above it.
		if slices.ContainsFunc(nodes, func(s station) bool { return !s.urban }) {
			nodes = slices.DeleteFunc(nodes, func(s station) bool { return s.urban })
		}
		if len(nodes) > 0 {
			return nodes, checkOneStation(wanted, nodes)
		}
	}
	return nil, n.unknownStation(wanted)
}

const mostNamesListed = 12

func checkOneStation(wanted string, nodes []station) error {
	var distinct []station
	var list []string
	for _, s := range nodes {
		known := slices.ContainsFunc(distinct, func(other station) bool {
			return geo.DistanceM(s.at, other.at) <= stationSpanM && sameStation(s.name, other.name)
		})
		if !known && len(distinct) < mostNamesListed {
			distinct, list = append(distinct, s), append(list, fmt.Sprintf("%s (%.5f,%.5f)", s.name, s.at.Lat, s.at.Lon))
		}
	}
	if len(distinct) == 1 {
		return nil
	}
	slices.Sort(list)
	return fmt.Errorf("%.60q fits several stations; give the whole name, or LAT,LON: %s", wanted, strings.Join(list, ", "))
}

func (n *Network) unknownStation(wanted string) error {
	var names []string
	for _, s := range n.stations {
		names = append(names, s.name)
	}
	slices.Sort(names)
	names = slices.Compact(names)
	problem := fmt.Sprintf("the map has no station %.60q", wanted)
	switch nearest := text.Nearest(wanted, names); {
	case len(names) == 0:
		return errors.New("the map names no stations, so give the place as LAT,LON")
	case text.IsSlip(wanted, nearest):
		return fmt.Errorf("%s; did you mean %q?", problem, nearest)
	case len(names) <= 2*mostNamesListed:
		return fmt.Errorf("%s; give LAT,LON or one of: %s", problem, strings.Join(names, ", "))
	default:
		return fmt.Errorf("%s among its %d; give its name as the map has it, or LAT,LON", problem, len(names))
	}
}

func sameStation(a, b string) bool { return slices.Equal(nameWords(a), nameWords(b)) }

var (
	spellings = strings.NewReplacer("ß", "ss", "ae", "a", "oe", "o", "ue", "u", "hauptbahnhof", "hbf", "c.le", "centrale")
	// platformSuffix is how some maps name the stopping place on each track.
	platformSuffix = regexp.MustCompile(`(?i)[\s,(-]+(gleis|gl\.|binario|platform|voie|spoor)\s*\d.*$`)
)

// nameWords makes the spellings of a name equal: any letter case, accents and
// punctuation, and the usual short forms.
func nameWords(name string) []string {
	bare := strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFD.String(platformSuffix.ReplaceAllString(name, "")))
	return strings.FieldsFunc(spellings.Replace(bare), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}
