package playback

import (
	"fmt"
	"math"

	"github.com/vialibera/vialibera/internal/analysis/report"
	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/railway/line"
)

// explain tells the reader where the run came from, and what was assumed.
func (p *player) explain(startM float64) {
	r := p.recorder
	r.Describe("Source", p.info.Format)
	if p.info.Vehicle != "" {
		r.Describe("Vehicle", p.info.Vehicle)
	}
	if p.line != nil && p.line.Name != "" {
		r.Describe("Line", p.line.Name)
	}
	if p.line != nil && p.line.Credit != "" {
		r.Describe("Credit", p.line.Credit)
	}
	if p.info.Attempt > 1 {
		r.Note("The file's time and the train go back here, as when a save is loaded, so this is a run of its own.")
	}
	switch brakes := p.train.Brakes; {
	case p.Train != nil:
	case p.line == nil || topKmh(p.line, 0) == line.MaxKmh && len(p.line.Speeds) == 1 && len(p.line.Signals) == 0:
		r.Note("No --train: no maximum is known for the train.")
	default:
		r.Note(fmt.Sprintf("No --train: the default train is used, with no maximum of its own and the highest rank. "+
			"Its length (%g m) and its brakes (%g%%) shape the curves.", brakes.LengthM, brakes.BrakedPercent))
	}
	p.explainLine(startM)
	for _, note := range p.info.Notes {
		r.Note(note)
	}
	p.Service.explain(r)
}

func (p *player) explainLine(startM float64) {
	r := p.recorder
	switch {
	case p.line == nil && p.Line != nil:
		r.Note("Nothing says where on the line this run begins, so the line does not apply to it.")
		return
	case p.line == nil && p.info.OnEarth:
		r.Note("No --line or --map: the track's own limits are not known.")
		return
	case p.line == nil:
		r.Note("No --line: the track is not known.")
		return
	case p.info.Located:
		r.Note("The run is placed by its coordinates: " + p.matched + ".")
	case p.StartM != nil || !p.info.Placed:
		r.Note("The run is laid along the line from " + p.line.Where(startM) + " (--start).")
	}
	if p.line.HasPosts() {
		r.Note("Places are in metres from the line's start, which is " + p.line.Where(0) + " by its posts.")
	}
	if p.info.HasLimits {
		r.Note("The line's limits are supervised, not the file's own.")
	}
}

// explainCodes tells what becomes of a recording's codes without a line.
func (p *player) explainCodes() {
	if p.Service != nil {
		p.recorder.Note("Into a service, the file's codes are played only with --line; a line with only its speeds is enough.")
		return
	}
	p.recorder.Note("The file's codes are supervised too: their ceilings, their acknowledgement, and 75 giving way to none. " +
		"The approach to a signal and any other loss of code need --line.")
}

// explainEnd adds what is known only once the run is over.
func (p *player) explainEnd() {
	if l := p.line; l != nil && l.LengthM > 0 && p.last.PositionM > l.LengthM+1 && !p.info.Located {
		p.recorder.Note(fmt.Sprintf("The run goes on to %s, past the line's end at %s; the line's last speed holds there.",
			text.Metres(p.last.PositionM), text.Metres(l.LengthM)))
	}
	if p.longestLegS > doubtfulS {
		p.recorder.Note(fmt.Sprintf("Samples are up to %.0f s apart, so places and speeds between them are estimates, "+
			"and a short stop or change of code may be missed.", p.longestLegS))
	}
	// This happens where the run and the line count their positions from different places.
	if p.line != nil && len(p.line.Signals) > 0 && !p.meetsSignals() {
		signals := p.line.Signals
		p.recorder.Note(fmt.Sprintf("The run meets no signal: it goes from %s to %s, and they stand from %s to %s. --start moves it.",
			text.Metres(p.first.PositionM), text.Metres(p.last.PositionM), text.Metres(signals[0].AtM), text.Metres(signals[len(signals)-1].AtM)))
	}
}

func (p *player) meetsSignals() bool {
	if p.line == nil || len(p.line.Signals) == 0 {
		return false
	}
	return p.first.PositionM <= p.line.Signals[len(p.line.Signals)-1].AtM && p.farthestM >= p.line.Signals[0].AtM
}

// scope lists what the run was held to, and what it was not.
func (p *player) scope() (s report.Scope) {
	add := func(checked bool, yes, no string) {
		if checked {
			s.Checked = append(s.Checked, yes)
		} else if no != "" {
			s.NotChecked = append(s.NotChecked, no)
		}
	}
	add(p.Train != nil, fmt.Sprintf("the train's maximum of %g km/h", p.train.MaxKmh), "the train's maximum")
	if p.line == nil {
		add(p.sawLimit, "the file's own limits, with no braking curve before them", "line speeds")
	} else {
		unknownM, allM := p.unknownM(), p.farthestM-p.first.PositionM
		known := p.line.SpeedAt(p.first.PositionM, p.train.Rank) < line.MaxKmh
		add(known || unknownM < allM-1, "line speeds, with their braking curves", "line speeds, of which none is known")
		if unknownM >= 1 && unknownM < allM-1 {
			add(false, "", fmt.Sprintf("line speeds over %s of the %s, where none is known", text.Metres(unknownM), text.Metres(allM)))
		}
		add(len(p.line.Slowdowns) > 0, "slowdowns", "")
	}
	if p.leftOut == 0 {
		add(p.meetsSignals(), "signals", "signals")
	} else {
		add(p.meetsSignals(), "the signals with known aspects", "")
		add(false, "", text.Count(p.leftOut, "signal that is invented or has", "signals that are invented or have")+" no known aspect")
	}
	add(p.sawCode, "codes", "")
	if p.line != nil && len(p.line.Gradients) == 0 && len(s.Checked) > 0 {
		add(false, "", "gradients, so the curves are for level track")
	}
	s.NotChecked = append(s.NotChecked, p.unchecked...)
	return s
}

// unknownM is how much of the run has no known line speed.
func (p *player) unknownM() (metres float64) {
	speeds := p.line.Speeds
	for i, s := range speeds {
		fromM, toM := math.Inf(-1), math.Inf(1)
		if i > 0 {
			fromM = s.AtM
		}
		if i+1 < len(speeds) {
			toM = speeds[i+1].AtM
		}
		if s.Kmh.For(p.train.Rank) >= line.MaxKmh {
			metres += max(0, min(toM, p.farthestM)-max(fromM, p.first.PositionM))
		}
	}
	return metres
}
