package line

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/internal/base/yamlfile"
)

// Posts says how the kilometre posts (progressive chilometriche) run. A file that
// has them gives every position as a reading of the posts. In a Line, positions are
// always continuous metres from the start, so only input and output need to convert.
type Posts struct {
	// StartM is the reading at the start of the line.
	StartM float64 `yaml:"start_m,omitempty" range:"-10000000 10000000"`
	Count  Count   `yaml:"count,omitempty" words:"same up down"`
	// Breaks are in the order in which a train meets them.
	Breaks []Break `yaml:"breaks,omitempty"`
}

// Break is a place where the posts jump from one reading to another, as they do
// where a line was shortened or joins another.
type Break struct {
	BeforeM float64 `yaml:"before_m" required:"true" range:"-10000000 10000000"`
	AfterM  float64 `yaml:"after_m" required:"true" range:"-10000000 10000000"`
	Count   Count   `yaml:"count,omitempty" words:"same up down"`
}

// Count is the way that the posts count in the direction of travel.
type Count uint8

// The ways to count.
const (
	CountSame Count = iota // as before the break, and up at the start
	CountUp
	CountDown
)

// maxBreaks bounds the work of converting one position.
const maxBreaks = 200

// stretch is a part of the line over which the posts run without a break.
type stretch struct {
	fromM, toM float64
	readingM   float64 // at fromM
	sign       float64 // 1 counting up, -1 counting down
}

func (s stretch) placeOf(readingM float64) float64 {
	return DistanceM(0, s.fromM+s.sign*(readingM-s.readingM))
}

func (c Count) sign(before float64) float64 { return [...]float64{before, 1, -1}[c] }

func (p *Posts) stretches() []stretch {
	all := make([]stretch, 0, len(p.Breaks)+1)
	s := stretch{readingM: p.StartM, sign: p.Count.sign(1)}
	for _, b := range p.Breaks {
		s.toM = s.placeOf(b.BeforeM)
		all = append(all, s)
		s = stretch{fromM: s.toM, readingM: b.AfterM, sign: b.Count.sign(s.sign)}
	}
	s.toM = math.Inf(1)
	return append(all, s)
}

// Validate requires that the posts reach each break from the one before.
func (p *Posts) Validate() error {
	if len(p.Breaks) > maxBreaks {
		return yamlfile.At(fmt.Errorf("there are more breaks than the limit of %d", maxBreaks), "breaks", maxBreaks)
	}
	if p.Count == CountDown && p.StartM == 0 {
		return errors.New("posts that count down need start_m, their reading at the start of the line")
	}
	for i, s := range p.stretches() {
		if s.toM <= s.fromM {
			way := map[float64]string{1: "up", -1: "down"}[s.sign]
			err := fmt.Errorf("the posts count %s from %s, so they never reach %s", way, units.FormatPost(s.readingM), units.FormatPost(p.Breaks[i].BeforeM))
			return yamlfile.At(err, "breaks", i, "before_m")
		}
	}
	return nil
}

// HasPosts reports whether the posts read anything but the metres from the start.
func (l *Line) HasPosts() bool { return l.Posts.StartM != 0 || len(l.Posts.Breaks) > 0 }

// PlacedBreak is a break with its place on the line.
type PlacedBreak struct {
	AtM, BeforeM, AfterM float64
	// Down says that the posts count down after it.
	Down bool
}

// Breaks returns the breaks in the posts, in order of position.
func (l *Line) Breaks() []PlacedBreak {
	var breaks []PlacedBreak
	for i, s := range l.Posts.stretches()[1:] {
		breaks = append(breaks, PlacedBreak{s.fromM, l.Posts.Breaks[i].BeforeM, s.readingM, s.sign < 0})
	}
	return breaks
}

// PostAt returns what the posts read at a position. At a break it is the new reading.
func (l *Line) PostAt(atM float64) float64 {
	if !l.HasPosts() {
		return atM
	}
	all := l.Posts.stretches()
	s := all[len(all)-1]
	if i := slices.IndexFunc(all, func(s stretch) bool { return atM < s.toM }); i >= 0 {
		s = all[i]
	}
	return DistanceM(0, s.readingM+s.sign*(atM-s.fromM))
}

// PlacesOf returns the positions at which the posts have a reading, in order: none
// if a break skips it, and several if a break repeats it. A place before the start
// or beyond the line's length counts only if there is no other.
func (l *Line) PlacesOf(readingM float64) []float64 {
	var within, outside []float64
	for i, s := range l.Posts.stretches() {
		switch atM := s.placeOf(readingM); {
		case atM > s.toM, atM < s.fromM && i > 0:
		case atM < 0, l.LengthM > 0 && atM > l.LengthM:
			outside = append(outside, atM)
		default:
			within = append(within, atM)
		}
	}
	if within == nil {
		within = outside
	}
	return slices.Compact(within)
}

// PlaceNear returns the position of a reading that was taken at about expectedM. A
// recorder may change to the new posts a little before or after a break, so each
// stretch's count is carried on beyond its ends, and is less likely the further it goes.
func (l *Line) PlaceNear(readingM, expectedM float64) float64 {
	if !l.HasPosts() {
		return readingM
	}
	bestM, leastMissM := 0.0, math.Inf(1)
	for _, s := range l.Posts.stretches() {
		atM := s.placeOf(readingM)
		if missM := math.Abs(atM-expectedM) + 2*max(s.fromM-atM, atM-s.toM, 0); missM < leastMissM {
			bestM, leastMissM = atM, missM
		}
	}
	return bestM
}

// Where names a position for a reader: by the posts if the line has them.
func (l *Line) Where(atM float64) string {
	if !l.HasPosts() {
		return text.Metres(atM)
	}
	return "km " + units.FormatPost(math.Round(l.PostAt(atM)))
}

// FromPosts turns every position in a part of a file from a reading of l's posts
// into metres from the start. It is called before that part is decoded.
func (l *Line) FromPosts(n yamlfile.Node) error {
	if !l.HasPosts() {
		return nil
	}
	return n.ConvertPositions(l.placeOfWritten)
}

// placeOfWritten takes "2" for the second place that has a repeated reading.
func (l *Line) placeOfWritten(readingM float64, which string) (float64, error) {
	places, post := l.PlacesOf(readingM), units.FormatPost(readingM)
	switch {
	case len(places) == 0:
		return 0, fmt.Errorf("no post reads %s, since a break skips it", post)
	case which == "" && len(places) == 1:
		return places[0], nil
	case which == "":
		return 0, fmt.Errorf("the posts read %[1]s both %s and %s from the start; write %[1]s/1 for the first or %[1]s/2 for the second",
			post, text.Metres(places[0]), text.Metres(places[1]))
	}
	n, err := strconv.Atoi(which)
	if err != nil || n < 1 || n > len(places) {
		return 0, fmt.Errorf("the posts read %s at %s, so there is no %s/%.10s", post, text.Count(len(places), "place", "places"), post, which)
	}
	return places[n-1], nil
}

// InPosts returns v in a form that is written with its positions as readings of l's posts.
func (l *Line) InPosts(v any) any {
	if !l.HasPosts() {
		return v
	}
	return yamlfile.Converted{Value: v, Write: func(atM float64) string {
		readingM := l.PostAt(atM)
		places := l.PlacesOf(readingM)
		if len(places) < 2 {
			return units.FormatPost(readingM)
		}
		nearest := 0
		for i := range places {
			if math.Abs(places[i]-atM) < math.Abs(places[nearest]-atM) {
				nearest = i
			}
		}
		return fmt.Sprintf("%s/%d", units.FormatPost(readingM), nearest+1)
	}}
}

type lineKeys Line

// UnmarshalFile reads the posts and the length first, since the positions depend on them.
func (l *Line) UnmarshalFile(n yamlfile.Node) error {
	if posts, ok := n.Get("posts"); ok {
		if err := posts.Decode(&l.Posts); err != nil {
			return err
		}
		if length, ok := n.Get("length_m"); ok {
			if err := length.Decode(&l.LengthM); err != nil {
				return err
			}
		}
	}
	if err := l.FromPosts(n); err != nil {
		return err
	}
	return n.Decode((*lineKeys)(l))
}

// MarshalFile writes positions as readings of the posts.
func (l *Line) MarshalFile() any { return l.InPosts((*lineKeys)(l)) }
