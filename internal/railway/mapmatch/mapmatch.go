// Package mapmatch places a trace of satellite fixes on the track. It first finds the
// path that explains the trace best, of those that a train can take, and then gives each
// fix its position along that path.
package mapmatch

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/vialibera/vialibera/internal/base/geo"
	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/railmap"
)

// Fix is one place that a receiver gave. Fixes come in order of time.
type Fix struct{ TimeS, Lat, Lon float64 }

func (f Fix) point() geo.Point { return geo.Point{Lat: f.Lat, Lon: f.Lon} }

// Place is where a fix lies on the line.
type Place struct {
	// AtM is the best estimate of the position, with some of the noise averaged out.
	AtM float64
	// RawM is the position nearest to the fix. Speeds and noise are to be taken from it.
	RawM float64
	// OffM is the distance from the fix to the track.
	OffM float64
	// OK is false for a fix that is not on the path. Its position is then interpolated by
	// time between those that are, or held at the first or last of them.
	OK bool
}

// Match is a trace on a line.
type Match struct {
	Line *line.Line
	// Places has one entry for each fix.
	Places []Place
	// Placed counts the places that are OK.
	Placed int
	// MedianOffM and P95OffM are the distances from the track that half, and 95%, of them keep within.
	MedianOffM, P95OffM float64
	// LongestGapM is the longest way between two of them. The path over it is the likeliest one.
	LongestGapM float64
	// Reversals counts the train's changes of direction.
	Reversals int
	// RaisedM is the length over which the line has the higher speed of a parallel track.
	RaisedM float64
}

// Summary says in a sentence how well the trace matched.
func (m *Match) Summary() string {
	const longGapM = 200
	summary := fmt.Sprintf("%s of %s fixes (%d%%) lie on the track, half of them within %.1f m and 95%% within %.1f m",
		text.Grouped(float64(m.Placed)), text.Grouped(float64(len(m.Places))), 100*m.Placed/len(m.Places), m.MedianOffM, m.P95OffM)
	if m.LongestGapM >= longGapM {
		summary += "; the longest stretch without one is " + text.Metres(m.LongestGapM)
	}
	if m.Reversals > 0 {
		summary += "; " + text.Count(m.Reversals, "change", "changes") + " of direction"
	}
	if m.RaisedM > 0 {
		summary += "; over " + text.Metres(m.RaisedM) + " the train may have been on a faster track beside, whose speed is taken"
	}
	return summary
}

// The track that a matched line has before the first fix, and after the last so that a
// lower speed just ahead has its braking curve.
const runInM, runOutM = 100, 5000

// OnMap matches a trace to a network. The line runs the way that the train did, and goes
// on counting where the train reverses. It has no signals: a map does not say what they showed.
func OnMap(network *railmap.Network, fixes []Fix) (*Match, error) {
	t, steps, err := follow(network, fixes, "the map's tracks")
	if err != nil {
		return nil, err
	}
	path := network.Behind(steps[0].spot, runInM)
	anchors := []anchor{{fix: steps[0].fix, atM: path.LengthM()}}
	for i, s := range steps[1:] {
		leg := t.pathTo(s)
		anchors[i].reverses = s.reversed
		path, anchors = path.Then(leg), append(anchors, anchor{fix: s.fix, atM: anchors[i].atM + leg.LengthM()})
	}
	l := &network.Survey(path.Then(network.Ahead(steps[len(steps)-1].spot, runOutM))).Line
	if l.Signals = nil; l.Geometry == nil {
		return nil, errors.New("the track under the trace is too short to follow")
	}
	m := t.place(l, anchors, steps)
	t.allowForParallelTracks(m, steps)

	// The first and last speeds hold beyond the line's ends, where the trace has left the map.
	if first := l.Speeds[0]; !m.Places[0].OK && !first.Unknown {
		l.Speeds = slices.Insert(l.Speeds, 0, line.Speed{AtM: -1, Kmh: first.Kmh, Unknown: true})
	}
	if last := l.Speeds[len(l.Speeds)-1]; !m.Places[len(fixes)-1].OK && !last.Unknown && last.AtM < l.LengthM {
		l.Speeds = append(l.Speeds, line.Speed{AtM: l.LengthM, Kmh: last.Kmh, Unknown: true})
	}
	return m, nil
}

// OnLine places a trace on a line by the line's geometry. Where the train reverses, its
// positions fall.
func OnLine(l *line.Line, fixes []Fix) (*Match, error) {
	if len(l.Geometry) < 2 {
		return nil, errors.New("the line has no geometry to place a trace by")
	}
	network, positionOf, err := railmap.OfLine(l)
	if err != nil {
		return nil, fmt.Errorf("the line's geometry: %w", err)
	}
	t, steps, err := follow(network, fixes, "the line")
	if err != nil {
		return nil, err
	}
	anchors, farthestM := make([]anchor, len(steps)), math.Inf(-1)
	for i, s := range steps {
		anchors[i] = anchor{fix: s.fix, atM: positionOf(s.spot)}
		farthestM = max(farthestM, anchors[i].atM)
	}
	startM, endM := anchors[0].atM, anchors[len(anchors)-1].atM
	if backM := startM - endM; backM > runInM && backM > farthestM-startM {
		return nil, fmt.Errorf("the trace runs against the line, from %s to %s; a line file holds for one direction, so import the other",
			l.Where(startM), l.Where(endM))
	}
	return t.place(l, anchors, steps), nil
}

// follow finds the likeliest path, or says why the trace is not on what the network holds.
func follow(network *railmap.Network, fixes []Fix, what string) (*trace, []*step, error) {
	first := slices.IndexFunc(fixes, func(f Fix) bool { return f.point().Valid() })
	if first < 0 {
		return nil, nil, errors.New("the recording has no coordinates to place it by")
	}
	t := newTrace(network, fixes)
	steps := t.likeliestSteps()
	// A road that crosses the railway gives a step or two.
	const leastSteps = 5
	if len(steps) > 0 && len(steps) >= min(leastSteps, len(t.marks)/2) {
		return t, steps, nil
	}
	return nil, nil, fmt.Errorf("the trace, which starts at %.5f,%.5f, does not run along %s", fixes[first].Lat, fixes[first].Lon, what)
}
