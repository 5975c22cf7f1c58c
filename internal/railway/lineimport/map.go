package lineimport

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/railmap"
)

// FromMap returns the line file for a path through a map, and the notes in its heading.
// The name is the map's.
func FromMap(name string, survey *railmap.Survey, options Options) (file []byte, notes []string, err error) {
	if err := options.Check(); err != nil {
		return nil, nil, err
	}
	p := &profile{Line: survey.Line}
	p.noteSpeeds(survey)
	p.notes = append(p.notes, "A map has no gradients, so the line is level here.")
	mapped := p.keepLawful(survey.Line.Signals)
	if survey.Undirected > 0 {
		p.notes = append(p.notes, fmt.Sprintf("Left out, since the map gives no direction: %s.", text.Count(survey.Undirected, "signal or board", "signals or boards")))
	}
	if survey.Repeaters > 0 {
		p.notes = append(p.notes, fmt.Sprintf("Left out, as only repeating a distant: %s.", text.Count(survey.Repeaters, "signal", "signals")))
	}
	p.Signals = mapped
	if !options.MappedOnly {
		p.Signals = nil
		layOutSignals(&p.Line, options)
		p.Signals = fillGaps(mapped, p.Signals, options.Coded)
	} else if options.Coded {
		p.Coded = []line.CodedZone{{ToM: p.LengthM}}
	}
	nameUniquely(p.Signals)
	if options.Coded {
		p.notes = append(p.notes, "The coded zone is invented.")
	}
	p.notes = slices.Insert(p.notes, 0, fmt.Sprintf("%s: %.1f km, %s, %s from the map and %s.", p.Name, p.LengthM/1000,
		text.Count(len(p.Stations), "station", "stations"), text.Count(len(mapped), "signal", "signals"),
		text.Count(len(p.Signals)-len(mapped), "invented one", "invented ones")))
	if p.Credit != "" {
		p.notes = append(p.notes, "Map data: "+p.Credit)
	}
	file, err = p.file(name, "", options)
	return file, p.notes, err
}

func (p *profile) noteSpeeds(survey *railmap.Survey) {
	if survey.UnknownM > 0 {
		p.notes = append(p.notes, fmt.Sprintf("The map gives no speed for %s (%.1f%%). The speeds there are assumed, and marked unknown.",
			text.Metres(survey.UnknownM), 100*survey.UnknownM/p.LengthM))
	}
	if survey.Boards == 0 && survey.UnknownM < p.LengthM {
		p.notes = append(p.notes, "No speed boards by rank are mapped, so all ranks have the track's speed, which may be that of the fastest.")
	}
}

// keepLawful returns the mapped signals that the layout rules allow, and notes the
// others. Another country's signals may stand closer together than Italian aspects can warn of.
func (p *profile) keepLawful(mapped []line.Signal) []line.Signal {
	var kept []line.Signal
	var dropped []string
	nextM, nextShort := math.Inf(1), false // the main signal ahead, and whether its own spacing is short
	for _, s := range slices.Backward(mapped) {
		gapM := nextM - s.AtM
		short := gapM < line.ShortSpacingM
		if gapM < line.LeastSpacingM || s.Kind == line.Main && short && nextShort {
			dropped = append(dropped, fmt.Sprintf("%s at %s", cmp.Or(s.ID, "one"), text.Metres(s.AtM)))
			continue
		}
		if kept = append(kept, s); s.Kind == line.Main {
			nextM, nextShort = s.AtM, short
		}
	}
	if slices.Reverse(dropped); len(dropped) > 0 {
		p.notes = append(p.notes, "Mapped signals left out, as too near the next for the Italian rules: "+strings.Join(dropped, ", ")+".")
	}
	slices.Reverse(kept)
	return kept
}

// fillGaps adds to the mapped signals those of an invented layout that stand well clear
// of them, and a distant before each main signal that has room for one and lacks it.
func fillGaps(mapped, layout []line.Signal, coded bool) []line.Signal {
	const clearM = line.FullSpacingM + distantAfterM
	all := slices.Clone(mapped)
	for _, s := range layout {
		if s.Kind == line.Main && !slices.ContainsFunc(mapped, func(m line.Signal) bool { return math.Abs(m.AtM-s.AtM) < clearM }) {
			s.Invented, s.Starting = true, strings.HasSuffix(s.ID, "-exit")
			all = append(all, s)
		}
	}
	slices.SortStableFunc(all, func(a, b line.Signal) int { return cmp.Compare(a.AtM, b.AtM) })
	if coded {
		return all
	}
	return withDistants(all, true)
}

// nameUniquely numbers the ids that are used twice, since each station names its signals
// from the same few letters.
func nameUniquely(signals []line.Signal) {
	used := map[string]bool{}
	for i := range signals {
		s := &signals[i]
		for name, n := s.Name(), 2; used[s.Name()]; n++ {
			s.ID = fmt.Sprintf("%s (%d)", name, n)
		}
		used[s.Name()] = true
	}
}
