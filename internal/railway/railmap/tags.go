package railmap

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/osmfile"
)

// This file has all that is known of OpenStreetMap's railway tags.

// direction is along a way, as it is drawn, or against it.
type direction uint8

const (
	forward direction = iota
	backward
)

// track is what a way's tags say. A speed of 0 is not known.
type track struct {
	kmh        [2]float32 // by direction
	tiltingKmh float32
	// wrongWay is true for the direction in which trains do not normally run.
	wrongWay [2]bool
	// side is true for a siding, a yard track or a crossover.
	side bool
	// urban is true for a metro or a light railway.
	urban bool
}

func readTrack(tags osmfile.Tags) (t track, isTrack bool) {
	switch tags.Get("railway") {
	case "rail", "narrow_gauge", "preserved":
	case "light_rail", "subway":
		t.urban = true
	default:
		return t, false
	}
	t.readUse(tags)
	return t, tags.Get("area") != "yes"
}

func (t *track) readUse(tags osmfile.Tags) {
	for d, key := range []string{"maxspeed:forward", "maxspeed:backward"} {
		// Of several figures, the highest is taken: it convicts no lawful train.
		if figures := speeds(cmp.Or(tags.Get(key), tags.Get("maxspeed"))); len(figures) > 0 {
			t.kmh[d] = float32(slices.Max(figures))
		}
	}
	if figures := speeds(tags.Get("maxspeed:tilting")); len(figures) > 0 {
		t.tiltingKmh = float32(slices.Max(figures))
	}
	t.side = tags.Get("service") != ""
	preferred, oneWay := tags.Get("railway:preferred_direction"), tags.Get("oneway")
	t.wrongWay = [2]bool{preferred == "backward" || oneWay == "-1", preferred == "forward" || oneWay == "yes"}
}

// isPlainLine reports whether a way says nothing of what it is, as in a network
// that a railway has published itself.
func isPlainLine(tags osmfile.Tags) bool {
	return !slices.ContainsFunc([]string{"railway", "highway", "waterway", "building", "area", "@id", "osm_id"},
		func(key string) bool { return tags.Get(key) != "" })
}

// speeds reads "140", "90 mph" or "140;160;180" as km/h. It returns nil for anything
// else, such as "signals".
func speeds(value string) []float64 {
	const kmhPerMph = 1.609344
	var all []float64
	for part := range strings.SplitSeq(strings.ToLower(value), ";") {
		figure, isMph := strings.CutSuffix(strings.TrimSpace(part), "mph")
		kmh, err := strconv.ParseFloat(strings.TrimSpace(strings.TrimSuffix(figure, "km/h")), 64)
		if isMph {
			kmh *= kmhPerMph
		}
		if kmh = math.Round(kmh); err != nil || !(kmh >= 1 && kmh <= line.MaxKmh) {
			return nil
		}
		all = append(all, kmh)
	}
	return all
}

// mast is what stands at a node with railway=signal.
type mast struct {
	// faces is true for each direction of travel that it speaks to.
	faces [2]bool
	// signal is nil if there are only boards. It has no position yet.
	signal *line.Signal
	// repeater is true for a distant that only repeats the one before it.
	repeater bool
	// board is the speed by rank of an Italian speed board, or zero.
	board line.RankKmh
}

func readMast(tags osmfile.Tags) (m mast, found bool) {
	get := func(key string) string { return tags.Get("railway:signal:" + key) }
	// A marker board is tagged as a signal in the form of a sign.
	has := func(kind string) bool {
		return get(kind) != "" && get(kind) != "no" && get(kind+":form") != "sign" && get(kind+":deactivated") != "yes"
	}
	switch {
	case has("main"), has("combined"):
		m.signal = &line.Signal{Starting: get("main:function") == "exit" || get("combined:function") == "exit"}
	case has("distant") && get("distant:repeated") == "yes":
		m.repeater = true
	case has("distant"):
		m.signal = &line.Signal{Kind: line.Distant}
	}
	if m.signal != nil {
		m.signal.ID = shortName(cmp.Or(tags.Get("ref"), kilometre(tags)))
		m.signal.Semaphore = get("main:form") == "semaphore" || get("distant:form") == "semaphore"
	}
	figures := speeds(get("speed_limit:speed"))
	isMain := m.signal != nil && m.signal.Kind == line.Main
	for kind := range strings.SplitSeq(strings.ReplaceAll(get("speed_limit"), "_", ":"), ";") {
		switch {
		case get("speed_limit:deactivated") == "yes":
		case kind == "IT:1R", kind == "IT:2R", kind == "IT:3R":
			slices.Sort(figures)
			copy(m.board[:], figures)
		case kind == "IT:TRI" && isMain && slices.Equal(figures, []float64{60}):
			m.signal.TriangleKmh = 60
		case kind == "IT:TRI" && isMain:
			m.signal.TriangleKmh = 30
		}
	}
	way := get("direction")
	m.faces = [2]bool{way == "forward" || way == "both", way == "backward" || way == "both"}
	return m, m.signal != nil || m.repeater || m.board[0] > 0
}

func kilometre(tags osmfile.Tags) string {
	if km := cmp.Or(tags.Get("railway:position:exact"), tags.Get("railway:position")); km != "" {
		return "km" + km
	}
	return ""
}

// readStation takes a station, or the place on one of its tracks where trains stop.
func readStation(tags osmfile.Tags) (s station, found bool) {
	switch kind := tags.Get("railway"); {
	case kind == "station", kind == "halt":
	case kind == "stop", tags.Get("public_transport") == "stop_position" && tags.Get("train") == "yes":
		s.onTrack = true
	default:
		return s, false
	}
	s.name = shortName(tags.Get("name"))
	s.urban = tags.Get("train") != "yes" && (tags.Get("subway") == "yes" || tags.Get("light_rail") == "yes" || tags.Get("tram") == "yes" ||
		tags.Get("station") == "subway" || tags.Get("station") == "light_rail")
	return s, s.name != ""
}

// shortName returns a copy that is safe to show, and within a line file's limit of 256 bytes.
func shortName(name string) string {
	const mostRunes = 60
	return strings.Clone(text.Shorten(text.Printable(text.Shorten(name, 2*mostRunes)), mostRunes))
}
