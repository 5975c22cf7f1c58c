// Package openbve reads the limits, gradients, signals and stations of a route in
// OpenBVE's CSV format. Positions stay as they are, so they are the metres that a
// plugin is given as the train's location.
package openbve

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/base/yamlfile"
	"github.com/vialibera/vialibera/internal/railway/line"
)

var (
	routeCommand = regexp.MustCompile(`(?im)(^|,)[ \t]*(with[ \t(]+(track|route|options|structure)\b|(track|route|options)\.[a-z]+[ \t(]|\$include[ \t]*\()`)
	rwSection    = regexp.MustCompile(`(?im)^[ \t]*\[railway\]`)
)

// IsRoute reports whether a file is an OpenBVE route, by its name and the start of its content.
func IsRoute(name string, data []byte) bool {
	const enough = 1 << 20
	switch strings.ToLower(filepath.Ext(name)) {
	case ".rw":
		return true
	case ".yaml", ".yml", ".json":
		return false
	}
	return routeCommand.MatchString(decode(data[:min(len(data), enough)]))
}

// Load reads a route, with the files that it includes. The notes name what bears on
// supervision and was not read, or not read exactly.
func Load(path string) (*line.Line, []string, error) {
	if strings.EqualFold(filepath.Ext(path), ".rw") {
		return nil, nil, fmt.Errorf("%s: routes in the older RW format are not supported, only those in CSV", path)
	}
	r := &reader{unitsM: []float64{1}, unitKmh: 1, blockM: defaultBlockM}
	expressions, err := preprocess(path, &r.notes)
	if err != nil {
		return nil, nil, err
	}
	track, err := r.collect(expressions)
	if err != nil {
		return nil, nil, err
	}
	if len(track) == 0 {
		return nil, nil, fmt.Errorf(`%s is not an OpenBVE CSV route: it has no command of the Track namespace, such as "With Track" and ".Limit 80"`, path)
	}
	r.line.Name = text.Shorten(strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), longestName)
	r.line.Speeds = []line.Speed{{Kmh: line.RankKmh{line.MaxKmh}}}
	for i := range track {
		if err := r.takeTrack(&track[i]); err != nil {
			return nil, nil, err
		}
	}
	r.finish(&track[0])
	if err := yamlfile.Validate(&r.line); err != nil {
		return nil, nil, fmt.Errorf("%s gives no valid line: %w", path, err)
	}
	return &r.line, r.notes.list(), nil
}

const (
	defaultBlockM = 25
	longestM      = 10_000_000
	longestName   = 60
)

type reader struct {
	line  line.Line
	notes notes

	unitsM  []float64
	unitKmh float64
	blockM  float64
	endM    float64
	// stopDue says that the last station has had no .Stop yet.
	stopDue bool
}

// collect takes the options, and returns the Track commands in order of position.
func (r *reader) collect(expressions []expression) (track []command, err error) {
	// Options count wherever they stand, and the units are needed to tell a track position.
	commands, with := make([]command, len(expressions)), ""
	for i := range expressions {
		if rwSection.MatchString(expressions[i].text) {
			return nil, expressions[i].errorf("routes in the older RW format are not supported, only those in CSV")
		}
		if commands[i] = parseCommand(&expressions[i], with); commands[i].name == "with" {
			with = strings.ToLower(commands[i].arg(0))
		}
		if err := r.takeUnits(&commands[i]); err != nil {
			return nil, err
		}
	}
	atM := 0.0
	for _, c := range commands {
		placeM, isPlace := position(c.text, r.unitsM)
		switch placeM += c.offsetM; {
		case isPlace && !(placeM <= longestM):
			return nil, c.errorf("the track position is %v m; the limit is %d m", placeM, longestM)
		case isPlace && placeM < 0:
			r.notes.at(c.expression, "a track position below 0 is ignored, as in the game")
		case isPlace:
			atM, r.endM = placeM, max(r.endM, placeM)
		case strings.HasPrefix(c.name, "track."):
			c.atM = atM
			track = append(track, c)
		default:
			if err := r.takeOther(&c); err != nil {
				return nil, err
			}
		}
	}
	slices.SortStableFunc(track, func(a, b command) int { return cmp.Compare(a.atM, b.atM) })
	return track, nil
}

func (r *reader) takeUnits(c *command) (err error) {
	switch c.name {
	case "options.unitoflength":
		r.unitsM = make([]float64, max(len(c.args), 1))
		for i := range r.unitsM {
			if r.unitsM[i], err = c.positive(i, 1); err != nil {
				return err
			}
		}
	case "options.unitofspeed":
		r.unitKmh, err = c.positive(0, 1)
	}
	return err
}

func (c *command) positive(i int, otherwise float64) (float64, error) {
	v, err := c.number(i, otherwise)
	if err == nil && !(v > 0 && v <= longestM) {
		err = c.errorf("%s is %v; it must be above 0, and %d at most", c.name, v, longestM)
	}
	return v, err
}

// takeOther takes a command outside the Track namespace. Nearly all are about scenery.
func (r *reader) takeOther(c *command) (err error) {
	switch first := c.text[0]; {
	case c.name == "options.blocklength":
		if lengthM, ok := position(c.arg(0), r.unitsM); ok && lengthM > 0 {
			r.blockM = lengthM
			return nil
		}
		r.blockM, err = c.positive(0, defaultBlockM)
		r.blockM *= r.unitsM[len(r.unitsM)-1]
	case c.name == "route.signal":
		r.notes.at(c.expression, "the speeds of the route's own aspects (Route.Signal) are not read; a settings file of onboard game can give them")
	case first >= '0' && first <= '9':
		// The commands after it would fall at the position before, and a limit would move.
		r.notes.at(c.expression, "an expression that begins with a digit is not a track position, and is ignored, as in the game")
	case slices.Contains([]string{"limit", "pitch", "section", "buffer"}, c.name[strings.LastIndexByte(c.name, '.')+1:]):
		r.notes.at(c.expression, `a track command outside "With Track" is ignored, as in the game`)
	}
	return err
}

// scenery are the Track commands that have no bearing on supervision.
var scenery = strings.Fields(`rail railstart railend railtype accuracy curve turn adhesion brightness fog sigf relay destination
	form pole poleend wall wallend dike dikeend marker textmarker height ground crack freeobj back background announce announceall
	doppler dopplerall micsound pretrain pointofinterest poi hornblow rain snow ambientlight directionallight lightdirection
	dynamiclight railaccuracy railadhesion railannounce railannounceall powersupply powersupplyend patternobj patternend railsound
	curvetransition`)

// unsupported says why a Track command that does bear on it is not read.
var unsupported = map[string]string{
	"beacon": otherSystems, "transponder": otherSystems, "tr": otherSystems, "atssn": otherSystems, "atsp": otherSystems,
	"pattern": otherSystems, "plimit": otherSystems,
	"switch": otherTracks, "switcht": otherTracks, "playerpath": otherTracks, "raillimit": otherTracks, "railbuffer": otherTracks,
	"stationxml":      "stations in XML files (.StationXML) are not read",
	"pitchtransition": "gradients change at once, without .PitchTransition",
}

const (
	otherSystems = "the beacons of other protection systems (.Beacon, .Transponder, .Pattern and the like) are not read"
	otherTracks  = "only rail 0 is read, so switches and the limits of other rails (.Switch, .RailLimit and the like) are not"
)

func (r *reader) takeTrack(c *command) (err error) {
	switch name := strings.TrimPrefix(c.name, "track."); name {
	case "limit":
		err = r.takeLimit(c)
	case "pitch":
		err = r.takePitch(c)
	case "section", "sections", "sectionp", "signal", "sig":
		r.takeSection(c, name)
	case "buffer":
		r.line.Signals = append(r.line.Signals, line.Signal{AtM: c.atM, Kind: line.BufferStop})
	case "sta", "station":
		r.line.Stations = append(r.line.Stations, line.Station{Name: text.Shorten(text.Printable(c.arg(0)), longestName), AtM: c.atM})
		r.stopDue = true
		return nil
	case "stop", "stoppos":
		if r.stopDue {
			r.line.Stations[len(r.line.Stations)-1].AtM, r.stopDue = c.atM, false
		}
		return nil
	default:
		if !slices.Contains(scenery, name) {
			r.notes.at(c.expression, cmp.Or(unsupported[name], fmt.Sprintf("the command %.30q is not known", "."+name)))
		}
		return nil
	}
	if c.random {
		r.notes.at(c.expression, "a limit, gradient or signal is drawn at random at each start of the game; the first choice is taken here, so the game may differ")
	}
	return err
}

func (r *reader) takeLimit(c *command) error {
	speed, err := c.number(0, 0)
	if err != nil {
		return err
	}
	if speed < 0 {
		r.notes.at(c.expression, "a limit below 0 is ignored, as in the game")
		return nil
	}
	// A limit of 0 is the end of all limits.
	kmh := max(math.Round(min(cmp.Or(speed*r.unitKmh, line.MaxKmh), line.MaxKmh)*10)/10, 1)
	speeds := r.line.Speeds
	if speeds[len(speeds)-1].AtM == c.atM {
		speeds = speeds[:len(speeds)-1]
	}
	if n := len(speeds); n == 0 || speeds[n-1].Kmh[0] != kmh {
		speeds = append(speeds, line.Speed{AtM: c.atM, Kmh: line.RankKmh{kmh}})
	}
	r.line.Speeds = speeds
	return nil
}

func (r *reader) takePitch(c *command) error {
	const steepest, blockSlack = 100, 0.001
	permille, err := c.number(0, 0)
	if err != nil {
		return err
	}
	if math.Abs(permille) > steepest {
		return c.errorf("the gradient is %v‰; a line file allows ±%d", permille, steepest)
	}
	// The game gives a whole block one gradient.
	atM := min(math.Floor(c.atM/r.blockM+blockSlack)*r.blockM, longestM)
	if n := len(r.line.Gradients); n > 0 && r.line.Gradients[n-1].AtM == atM {
		r.line.Gradients = r.line.Gradients[:n-1]
	}
	if r.line.GradientAt(atM) != permille {
		r.line.Gradients = append(r.line.Gradients, line.Gradient{AtM: atM, Permille: permille})
	}
	return nil
}

// takeSection adds a main signal. A section that has only aspect 0 is always at stop.
func (r *reader) takeSection(c *command, name string) {
	s := line.Signal{AtM: c.atM}
	canClear := slices.ContainsFunc(c.args, func(arg string) bool {
		aspect, _ := looseNumber(arg)
		return aspect != 0
	})
	if strings.HasPrefix(name, "section") && !canClear {
		if len(c.args) == 0 {
			r.notes.at(c.expression, "a .Section with no aspects is ignored, as in the game")
			return
		}
		s.Aspect = line.Fixed(codes.Red)
	}
	r.line.Signals = append(r.line.Signals, s)
}

func (r *reader) finish(first *command) {
	r.line.LengthM = min(r.endM+r.blockM, longestM)
	if slices.ContainsFunc(r.line.Speeds, func(s line.Speed) bool { return s.Kmh[0] == line.MaxKmh }) {
		r.notes.at(first.expression, fmt.Sprintf("where the route sets no limit, the line speed is given as %d km/h", line.MaxKmh))
	}
}
