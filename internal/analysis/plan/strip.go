package plan

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/supervisor"
)

const (
	pictureWidth = 1200
	plotLeft     = 90
	plotWidth    = 1070
	// trackY is the track's height in a strip. The signals stand above it, and the lanes lie below.
	trackY = 112
)

// strip is one row of the plan.
type strip struct {
	*Plan
	canvas
	fromM, toM float64
	last       bool
	// height grows as lanes are added.
	height float64
}

func (p *Plan) strips() []*strip {
	var all []*strip
	for fromM := p.startM; fromM < p.endM; fromM += p.stripM {
		s := &strip{Plan: p, fromM: fromM, toM: min(fromM+p.stripM, p.endM), last: fromM+p.stripM >= p.endM}
		s.height = trackY + 30
		s.drawStations()
		s.drawTrack()
		s.drawSignals()
		s.drawFindings()
		s.drawCodes()
		s.drawSpeeds()
		s.drawGradients()
		s.drawAxis()
		all = append(all, s)
	}
	return all
}

func (s *strip) x(atM float64) float64 { return plotLeft + plotWidth*(atM-s.fromM)/s.stripM }

func (s *strip) holds(atM float64) bool {
	return atM >= s.fromM && (atM < s.toM || s.last && atM == s.toM)
}

// clip returns the part of a stretch that is in this strip.
func (s *strip) clip(fromM, toM float64) (x, width float64, shown bool) {
	fromM, toM = max(fromM, s.fromM), min(toM, s.toM)
	return s.x(fromM), s.x(toM) - s.x(fromM), fromM < toM
}

// lane makes room below what has been drawn, and returns its top.
func (s *strip) lane(name string, height float64) float64 {
	top := s.height
	s.height += height + 6
	s.text("lane", 4, top+height/2+4, name)
	return top
}

func (s *strip) between(fromM, toM float64) string {
	return "from " + s.line.Where(fromM) + " to " + s.line.Where(toM)
}

func (s *strip) drawStations() {
	rows := rowsAt(13, 27)
	for _, station := range s.line.Stations {
		if !s.holds(station.AtM) {
			continue
		}
		x, name := s.x(station.AtM), cmp.Or(station.Name, "Station")
		s.group("station", name+" at "+s.line.Where(station.AtM), func() {
			s.drawPlatform(x, trackY)
			s.stroke("leader", x, 18, x, trackY-12)
			s.label(rows, "name", x, name)
		})
	}
}

func (s *strip) drawTrack() {
	for _, zone := range s.line.Slowdowns {
		if x, width, shown := s.clip(zone.FromM, zone.ToM); shown {
			s.group("slowdown", "Slowdown, "+slowdownLabel(zone)+", "+s.between(zone.FromM, zone.ToM), func() { s.drawSlowdown(x, trackY, width) })
		}
	}
	endM := min(s.toM, max(s.line.EndM(), s.fromM))
	s.stroke("track", plotLeft, trackY, s.x(endM), trackY)
	rows := rowsAt(trackY+31, trackY+44)
	for _, zone := range s.line.Slowdowns {
		if x, width, shown := s.clip(zone.FromM, zone.ToM); shown {
			s.height = trackY + 50
			s.label(rows, "slow", x+width/2, slowdownLabel(zone))
		}
	}
}

func slowdownLabel(zone line.Slowdown) string {
	const unstatedKmh = 10
	label := fmt.Sprintf("%g km/h", cmp.Or(zone.Kmh, unstatedKmh))
	return label + map[supervisor.SlowdownStop]string{supervisor.SlowdownStopFirst: ", stop first", supervisor.SlowdownPilot: ", pilot"}[zone.Stop]
}

func (s *strip) drawFindings() {
	const apart = 20
	top, lastX := 0.0, math.Inf(-1)
	for i, f := range s.checked.Findings {
		if !s.holds(f.PositionM) {
			continue
		}
		if top == 0 {
			top = s.lane("Check", 20)
		}
		// Marks at one place stand side by side, each with a line to the place.
		x := min(max(s.x(f.PositionM), lastX+apart), pictureWidth-apart/2)
		lastX = x
		s.add(`<a id="mark-%v" href="#finding-%v">`, i+1, i+1)
		s.group(level(f), s.findingText(f), func() {
			s.stroke("leader", s.x(f.PositionM), top-7, x, top+2)
			s.drawMark(x, top+10, f.Fault, i+1)
		})
		s.add(`</a>`)
	}
}

func (s *strip) drawCodes() {
	const height = 18
	if len(s.sections) == 0 {
		return
	}
	top := s.lane("Code", height)
	for _, section := range s.sections {
		x, width, shown := s.clip(section.FromM, section.ToM)
		if !shown {
			continue
		}
		name := section.code.String()
		s.group("code code-"+section.code.Plain().String(), "Code "+name+" "+s.between(section.FromM, section.ToM), func() {
			s.rect("band", x, top, width, height)
			s.labelWithin(x, width, top+13, name)
		})
	}
}

// labelWithin writes the first of the forms that fits a width.
func (s *strip) labelWithin(x, width, y float64, forms ...string) {
	if i := slices.IndexFunc(forms, func(form string) bool { return widthOf(form) <= width }); i >= 0 {
		s.text("label", x+width/2, y, forms[i])
	}
}

func (s *strip) drawSpeeds() {
	const height, barHeight = 60, 32
	bottom := s.lane("km/h", height) + barHeight
	rows := rowsAt(bottom+13, bottom+26)
	for i, speed := range s.line.Speeds {
		fromM, toM := speed.AtM, min(firstOf(s.line.Speeds[i+1:], func(s line.Speed) float64 { return s.AtM }), s.endM)
		if i == 0 {
			fromM = min(fromM, s.startM)
		}
		x, width, shown := s.clip(fromM, toM)
		if !shown {
			continue
		}
		class, label := "speed", rankLabel(speed.Kmh)
		tooltip := label + " km/h " + s.between(fromM, toM)
		if speed.Unknown {
			class, label, tooltip = "speed unknown", label+"?", tooltip+", assumed"
		}
		s.group(class, tooltip, func() {
			highest, lowest := barHeight*slices.Max(speed.Kmh[:])/s.topKmh, barHeight*speed.Kmh[0]/s.topKmh
			s.rect("band higher", x, bottom-highest, width, highest)
			s.rect("band", x, bottom-lowest, width, lowest)
			s.label(rows, "", x+width/2, label)
		})
	}
}

// rankLabel writes one speed, or "A 90, B 95".
func rankLabel(kmh line.RankKmh) string {
	if kmh == (line.RankKmh{kmh[0]}) {
		return fmt.Sprintf("%g", kmh[0])
	}
	var parts []string
	for rank, own := range kmh {
		if own > 0 {
			parts = append(parts, fmt.Sprintf("%c %g", "ABCP"[rank], own))
		}
	}
	return strings.Join(parts, ", ")
}

func (s *strip) drawGradients() {
	const height, half = 44, 14
	if len(s.line.Gradients) == 0 {
		return
	}
	levelY := s.lane("Gradient ‰", height) + half
	s.stroke("axis", plotLeft, levelY, s.x(s.toM), levelY)
	for i, g := range s.line.Gradients {
		toM := min(firstOf(s.line.Gradients[i+1:], func(g line.Gradient) float64 { return g.AtM }), s.endM)
		x, width, shown := s.clip(g.AtM, toM)
		if !shown || g.Permille == 0 {
			continue
		}
		rise, class := half*g.Permille/s.steepest, "gradient up"
		if rise < 0 {
			class = "gradient down"
		}
		s.group(class, fmt.Sprintf("%+g‰ %s", g.Permille, s.between(g.AtM, toM)), func() {
			s.rect("band", x, levelY-max(rise, 0), width, math.Abs(rise))
			s.labelWithin(x, width, levelY+half+13, fmt.Sprintf("%+g", text.Rounded(g.Permille, 1)), fmt.Sprintf("%+g", text.Rounded(g.Permille, 0)))
		})
	}
}

// drawAxis marks round readings of the posts, which need not be round distances from the start.
func (s *strip) drawAxis() {
	y := s.lane("km", 34) + 4
	s.stroke("axis", plotLeft, y, s.x(s.toM), y)
	rows, breakRows, stepM := rowsAt(y+17), rowsAt(y+31), roundStep(s.stripM/14)
	fromM := s.fromM
	ticksTo := func(toM float64) {
		startPostM := s.line.PostAt(fromM)
		sign := math.Copysign(1, s.line.PostAt(fromM+0.01)-startPostM)
		for atM := fromM + math.Ceil(sign*startPostM/stepM)*stepM - sign*startPostM; atM <= toM; atM += stepM {
			s.stroke("axis", s.x(atM), y, s.x(atM), y+5)
			s.label(rows, "post", s.x(atM), units.FormatPost(math.Round(startPostM+sign*(atM-fromM))))
		}
		fromM = toM
	}
	for _, b := range s.line.Breaks() {
		if s.holds(b.AtM) {
			ticksTo(b.AtM)
			label := units.FormatPost(b.BeforeM) + " = " + units.FormatPost(b.AfterM)
			s.group("break", "Break in the posts: "+label, func() {
				s.stroke("axis", s.x(b.AtM), y-6, s.x(b.AtM), y+6)
				s.label(breakRows, "", s.x(b.AtM), label)
			})
		}
	}
	ticksTo(s.toM)
}
