package plan

import (
	"fmt"
	"strings"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/railway/line"
)

func (s *strip) drawSignals() {
	names, plates := rowsAt(trackY-56, trackY-69), rowsAt(trackY+18)
	for i := range s.line.Signals {
		signal := &s.line.Signals[i]
		if x, width, shown := s.clip(signal.AtM-signal.InfillM, signal.AtM); shown {
			s.group("infill", "Infill of "+signal.Name(), func() { s.drawInfill(x, trackY, width) })
		}
		if x, width, shown := s.clip(signal.Points.FromM, signal.Points.ToM); shown {
			s.group("points", "Points of "+signal.Name()+", "+s.between(signal.Points.FromM, signal.Points.ToM), func() { s.drawPoints(x, trackY, width) })
		}
		if !s.holds(signal.AtM) {
			continue
		}
		x, class := s.x(signal.AtM), "signal"
		if i > 0 && s.line.Signals[i-1].AtM == signal.AtM {
			x += headWidth + 2 // The second of two on one mast.
		}
		if signal.Invented {
			class += " invented"
		}
		s.group(class, s.signalText(i), func() {
			s.drawSignal(x, trackY, signal.Kind, s.aspects[i])
			s.label(names, "id", x, signal.Name())
			s.label(plates, "plate", x, strings.Join(plateWords(signal), " "))
		})
	}
}

// plateWords are the short forms of what a signal has, as the legend explains them.
func plateWords(s *line.Signal) []string {
	var words []string
	if s.Permissive {
		words = append(words, "P")
	}
	if s.Starting {
		words = append(words, "S")
	}
	for _, figure := range []struct {
		sign string
		kmh  float64
	}{{"↗", s.Route.Kmh()}, {"R", s.RappelKmh}, {"▽", s.TriangleKmh}} {
		if figure.kmh > 0 {
			words = append(words, fmt.Sprintf("%s%g", figure.sign, figure.kmh))
		}
	}
	return words
}

var kindNames = [...]string{line.Main: "Main signal", line.Distant: "Distant", line.BufferStop: "Buffer stop", line.StandingVehicle: "Standing vehicle"}

func (p *Plan) signalText(i int) string {
	s := &p.line.Signals[i]
	return strings.Join(append([]string{kindNames[s.Kind] + " " + s.Name() + " at " + p.line.Where(s.AtM)}, p.signalFacts(i)...), "; ")
}

func (p *Plan) signalFacts(i int) []string {
	s := &p.line.Signals[i]
	var facts []string
	note := func(has bool, format string, values ...any) {
		if has {
			facts = append(facts, fmt.Sprintf(format, values...))
		}
	}
	note(!s.Kind.Obstacle(), "shows %v", p.aspects[i])
	note(s.Invented, "invented")
	note(s.Permissive, "permissive")
	note(s.Starting, "starting signal")
	note(s.Route.Kmh() > 0, "diverging route at %g km/h", s.Route.Kmh())
	note(s.Route.Track == line.TrackShort, "onto a short track")
	note(s.Route.Track == line.TrackOccupied, "onto an occupied track")
	note(s.Route.Uncoded, "no code on the route")
	note(s.Head != line.HeadPlain, "bracket signal")
	note(s.RappelKmh > 0, "rappel %g", s.RappelKmh)
	note(s.TriangleKmh > 0, "triangle %g", s.TriangleKmh)
	note(s.SideTrack, "on a side track")
	note(s.ReleaseKmh > 0, "release speed %g km/h", s.ReleaseKmh)
	note(s.DangerM > 0, "danger point %g m beyond", s.DangerM)
	note(s.InfillM > 0, "infill over %g m", s.InfillM)
	note(s.ClearsAfterStopS > 0, "clears %g s after a stop", s.ClearsAfterStopS)
	return facts
}

// The symbols below serve the strips and the legend. Each is placed by the track under it.

const headWidth = 14

func (c *canvas) drawSignal(x, trackY float64, kind line.Kind, aspect codes.Aspect) {
	const mastHeight, lampPitch = 16, 11
	switch kind {
	case line.BufferStop:
		c.add(`<path class="obstacle" d="M%v %vh7v16h-7"/>`, x-7, trackY-8)
		return
	case line.StandingVehicle:
		c.rect("vehicle", x, trackY-13, 22, 10)
		return
	case line.Distant:
		c.stroke("mast striped", x, trackY, x, trackY-mastHeight)
	case line.Main:
		c.stroke("mast", x, trackY, x, trackY-mastHeight)
	}
	lamps := aspect.Lamps()
	height := float64(lampPitch*max(len(lamps), 1) + 3)
	top, corner := trackY-mastHeight-height, map[line.Kind]int{line.Main: 7, line.Distant: 0}[kind]
	c.add(`<rect class="head" x="%v" y="%v" width="%v" height="%v" rx="%v"/>`, x-headWidth/2, top, headWidth, height, corner)
	for i, lamp := range lamps {
		c.add(`<circle class="lamp %v %v" cx="%v" cy="%v" r="4.2"/>`, string(lamp.Colour), string(lamp.Rhythm), x, top+7+float64(lampPitch*i))
	}
}

func (c *canvas) drawPoints(x, trackY, width float64) {
	width = max(width, 6)
	c.add(`<path class="blade" d="M%v %vh%vv-7z"/>`, x, trackY, width)
}

func (c *canvas) drawInfill(x, trackY, width float64) {
	c.stroke("loop", x, trackY+4, x+width, trackY+4)
}

func (c *canvas) drawPlatform(x, trackY float64) { c.rect("platform", x-11, trackY-11, 22, 6) }

func (c *canvas) drawSlowdown(x, trackY, width float64) {
	c.rect("works", x, trackY-5, max(width, 2), 10)
}

// drawMark draws a finding's number: in a square for a fault, and in a circle for advice.
func (c *canvas) drawMark(x, y float64, fault bool, number any) {
	corner := map[bool]int{true: 2, false: 9}[fault]
	c.add(`<rect class="mark" x="%v" y="%v" width="18" height="18" rx="%v"/>`, x-9, y-9, corner)
	c.text("number", x, y+4, fmt.Sprint(number))
}
