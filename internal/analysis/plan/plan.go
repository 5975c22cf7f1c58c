// Package plan draws a line as a signalling plan: a row of strips, each with the signals
// above the track, and the codes, speeds and gradients below it.
package plan

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/linecheck"
	"github.com/vialibera/vialibera/internal/railway/trackside"
	"github.com/vialibera/vialibera/supervisor"
)

// Plan is a line as it is at second 0, ready to be drawn.
type Plan struct {
	checked *linecheck.Result
	line    *line.Line
	// aspects has one for each signal.
	aspects  []codes.Aspect
	sections []codedSection

	startM, endM, stripM float64
	topKmh, steepest     float64
}

// codedSection is a stretch that carries one code.
type codedSection struct {
	line.Span
	code codes.Code
}

// New makes the plan of a line that has been checked.
func New(checked *linecheck.Result) (*Plan, error) {
	l := checked.Line
	p := &Plan{checked: checked, line: l, endM: l.EndM(), steepest: 5}
	// What lies beyond the line's length is a finding, and must be seen.
	for _, f := range checked.Findings {
		p.include(f.PositionM)
	}
	for _, s := range l.Signals {
		p.include(s.AtM)
	}
	for _, s := range l.Stations {
		p.include(s.AtM)
	}
	for _, s := range l.Slowdowns {
		p.include(s.FromM)
	}
	for _, s := range l.Speeds {
		p.topKmh = max(p.topKmh, slices.Max(s.Kmh[:]))
	}
	for _, g := range l.Gradients {
		p.steepest = max(p.steepest, math.Abs(g.Permille))
	}
	p.chooseScale()
	return p, p.readTrackside()
}

func (p *Plan) include(atM float64) { p.startM, p.endM = min(p.startM, atM), max(p.endM, atM) }

// chooseScale takes the longest round strip in which most signals have room for their labels.
func (p *Plan) chooseScale() {
	const leastSignalsApart, mostStrips, longestM, shortestM = 64, 200, 20_000, 2000
	var gapsM []float64
	for i := 1; i < len(p.line.Signals); i++ {
		if gapM := p.line.Signals[i].AtM - p.line.Signals[i-1].AtM; gapM > 0 {
			gapsM = append(gapsM, gapM)
		}
	}
	wantedM := float64(longestM)
	if slices.Sort(gapsM); len(gapsM) > 0 {
		wantedM = min(max(gapsM[len(gapsM)/5]*plotWidth/leastSignalsApart, shortestM), longestM)
	}
	// A line that begins far from 0, and has nothing before that, is drawn from there.
	if firstM := p.firstM(); p.startM == 0 && firstM < p.endM {
		p.startM = math.Floor(firstM/1000) * 1000
	}
	lengthM := p.endM - p.startM
	stepM := roundStep(min(wantedM, lengthM) / 20)
	p.startM = math.Floor(p.startM/stepM) * stepM
	strips := min(math.Ceil(lengthM/wantedM), mostStrips)
	p.stripM = math.Ceil((p.endM-p.startM)/strips/stepM) * stepM
}

// firstM returns where the first thing on the line is, or 0.
func (p *Plan) firstM() float64 {
	l := p.line
	return max(0, min(l.Speeds[0].AtM,
		firstOf(l.Signals, func(s line.Signal) float64 { return s.AtM }),
		firstOf(l.Stations, func(s line.Station) float64 { return s.AtM }),
		firstOf(l.Gradients, func(g line.Gradient) float64 { return g.AtM }),
		firstOf(l.Slowdowns, func(s line.Slowdown) float64 { return s.FromM }),
		firstOf(l.Coded, func(z line.CodedZone) float64 { return z.FromM })))
}

func firstOf[T any](list []T, position func(T) float64) float64 {
	if len(list) == 0 {
		return math.Inf(1)
	}
	return position(list[0])
}

// roundStep returns the smallest of 1, 2, 5, 10, 20 and so on that is at least m.
func roundStep(m float64) float64 {
	for step := 1.0; ; step *= 10 {
		for _, factor := range []float64{1, 2, 5} {
			if step*factor >= m {
				return step * factor
			}
		}
	}
}

// readTrackside asks the trackside what each signal shows, and what a train would
// receive in each section if it were there at second 0.
func (p *Plan) readTrackside() error {
	still := *p.line
	still.Events = slices.DeleteFunc(slices.Clone(still.Events), func(e line.Event) bool { return e.AtM != 0 })
	side, err := trackside.New(&still, trackside.Options{})
	if err != nil {
		return err
	}
	var bordersM []float64
	for i, s := range still.Signals {
		p.aspects = append(p.aspects, side.Shown(i).Aspect)
		if s.Kind != line.Distant {
			bordersM = append(bordersM, s.AtM)
		}
	}
	for _, zone := range still.Coded {
		bordersM = append(bordersM, zone.FromM, zone.ToM)
	}
	slices.Sort(bordersM)
	bordersM = slices.Compact(bordersM)
	for i := 1; i < len(bordersM); i++ {
		atM := (bordersM[i-1] + bordersM[i]) / 2
		if still.ZoneAt(atM) == nil {
			continue
		}
		side.Step(trackside.Motion{FrontM: atM, OdometerM: atM}, new(supervisor.Input))
		code, _ := side.Code()
		p.sections = append(p.sections, codedSection{line.Span{FromM: bordersM[i-1], ToM: bordersM[i]}, code})
	}
	return nil
}

func (p *Plan) title() string { return cmp.Or(p.line.Name, p.checked.File) }

func (p *Plan) subtitle() string {
	return fmt.Sprintf("%.1f km, with trains running from left to right. Aspects and codes are those of second 0.", p.line.EndM()/1000)
}
