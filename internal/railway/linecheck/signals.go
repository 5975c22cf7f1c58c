package linecheck

import (
	"slices"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/trackside"
	"github.com/vialibera/vialibera/supervisor"
)

// mainAfter returns the next signal that is not a distant, or nil.
func (c *checker) mainAfter(index int) *line.Signal {
	rest := c.line.Signals[index+1:]
	if i := slices.IndexFunc(rest, func(s line.Signal) bool { return s.Kind != line.Distant }); i >= 0 {
		return &rest[i]
	}
	return nil
}

func (c *checker) checkDistant(i int) {
	s := &c.line.Signals[i]
	for _, shown := range s.Aspect {
		if a := shown.Aspect; a == codes.Red || a.Reduced() || a == codes.YellowYellow {
			c.about(i, "aspect", fault, supervisor.RuleDoubtfulSignal, "cannot show %v, which counts as yellow", a)
		}
	}
	for _, key := range []struct {
		name  string
		given bool
	}{
		{"points", s.Points != line.Span{}}, {"route", s.Route.Kmh() > 0 || s.Route.Track != line.TrackFree},
		{"head", s.Head != line.HeadPlain}, {"head_out", s.HeadOut}, {"rappel", s.RappelKmh > 0},
		{"triangle", s.TriangleKmh > 0}, {"side_track", s.SideTrack}, {"release_kmh", s.ReleaseKmh > 0},
		{"danger_m", s.DangerM > 0}, {"infill_m", s.InfillM > 0}, {"permissive", s.Permissive}, {"starting", s.Starting},
	} {
		if key.given {
			c.about(i, key.name, fault, "", "has %s, which only a main signal can have", key.name)
		}
	}
	// Of several distants in a row the last gives the least room.
	if i+1 == len(c.line.Signals) {
		c.about(i, "at_m", advice, ruleAspectSequence, "has no main signal after it to warn of")
	} else if next := &c.line.Signals[i+1]; next.Kind != line.Distant {
		switch gapM := line.DistanceM(s.AtM, next.AtM); {
		case gapM < line.LeastSpacingM:
			c.about(i, "at_m", fault, ruleShortSpacing, "is only %.10g m before %s; the least is %d m", gapM, name(next), line.LeastSpacingM)
		case gapM < line.FullSpacingM:
			c.about(i, "at_m", advice, ruleShortSpacing, "is %.10g m before %s; under %d m, trains may have to pass it below line speed", gapM, name(next), line.FullSpacingM)
		}
	}
}

func (c *checker) checkMain(i int) {
	s, next := &c.line.Signals[i], c.mainAfter(i)
	if next != nil && s.Points.ToM > next.AtM && s.Points != (line.Span{}) && !next.Kind.Obstacle() {
		c.about(i, "points", fault, "", "has points that reach beyond %s, at %.10g m", name(next), next.AtM)
	}
	if s.Kind == line.BufferStop && i+1 < len(c.line.Signals) {
		c.about(i, "kind", advice, supervisor.RuleShortTrack, "ends the track, so no train reaches the signals beyond it")
	}
	if s.SideTrack && s.TriangleKmh == 0 && s.Points == (line.Span{}) {
		c.about(i, "side_track", advice, supervisor.RuleExitSpeed, "is on a side track, but has no points for the exit speed to hold over")
	}
	if s.Head == line.HeadHigh && slices.ContainsFunc(s.Route.Junctions, func(j line.Junction) bool { return j.Kind == line.Symmetric }) {
		c.about(i, "head", fault, supervisor.RuleBracketSignal, "has a high head, but a symmetric junction has no straight route: its heads are equal")
	}
}

func (c *checker) checkEdition(i int) {
	s, edition := &c.line.Signals[i], c.line.Edition
	if edition == line.EditionCurrent {
		return
	}
	year := map[line.Edition]int{line.Edition1961: 1961, line.Edition1957: 1957}[edition]
	for _, shown := range s.Aspect {
		a := shown.Aspect
		if a.Warning() == codes.YellowGreenAlternating || edition == line.Edition1957 && (a.Reduced() || a == codes.YellowYellow) {
			c.about(i, "aspect", fault, ruleShortSpacing1957, "shows %v, which the %d edition does not have", a, year)
		}
	}
	if s.RappelKmh > 0 {
		c.about(i, "rappel", fault, ruleShortSpacing1957, "has a rappel, which the %d edition does not have", year)
	}
	if kmh := s.Route.Kmh(); kmh > 60 {
		c.about(i, "route", advice, ruleShortSpacing1957, "has a route for %v km/h, which the %d edition signals as 60", kmh, year)
	}
}

func (c *checker) checkSpacings() {
	shortBefore := false
	for i := range c.line.Signals {
		s := &c.line.Signals[i]
		if s.Kind != line.Main {
			continue
		}
		next := c.mainAfter(i)
		if next == nil {
			return
		}
		gapM := line.DistanceM(s.AtM, next.AtM)
		short := gapM < line.ShortSpacingM && c.line.Edition != line.Edition1957
		sectionM := supervisor.DefaultParams().SectionM
		switch zone := c.line.ZoneAt(s.AtM); {
		case gapM < line.LeastSpacingM && next.Kind != line.StandingVehicle:
			c.about(i, "at_m", fault, ruleShortSpacing, "is only %.10g m before %s; the least is %d m", gapM, name(next), line.LeastSpacingM)
		case short && shortBefore:
			c.about(i, "at_m", fault, ruleAspectSequence, "begins a second spacing in a row of under %d m, so its yellow-yellow would not follow a yellow", line.ShortSpacingM)
		case zone != nil && zone.CodesOnly && gapM < sectionM:
			c.about(i, "at_m", fault, supervisor.RuleCodeSpeed, "is %.10g m before %s, but with codes only a train takes a section to be %v m", gapM, name(next), sectionM)
		case short && !next.Kind.Obstacle() && !c.stationBetween(s.AtM, next.AtM):
			c.about(i, "at_m", advice, ruleShortSpacing, "is %.10g m before %s and will show yellow-yellow, which is for station entry signals; no station lies between them", gapM, name(next))
		case zone != nil && gapM >= line.ShortSpacingM && gapM < sectionM && c.line.Edition != line.Edition1957:
			c.about(i, "at_m", advice, ruleCodeFromAspect, "is %.10g m before %s; on a coded line, a stop that yellow-flashing announces should lie %v m or more beyond its yellow", gapM, name(next), sectionM)
		}
		shortBefore = short
	}
}

func (c *checker) stationBetween(fromM, toM float64) bool {
	return slices.ContainsFunc(c.line.Stations, func(s line.Station) bool { return s.AtM >= fromM && s.AtM <= toM })
}

// checkWrittenAspects gives advice only: written aspects are what was shown, and
// no part of the layout.
func (c *checker) checkWrittenAspects() {
	side, err := trackside.New(c.line, trackside.Options{})
	if err != nil {
		c.add(fault, "", 0, nil, "%v", err)
		return
	}
	for i := 1; i < len(c.line.Signals); i++ {
		s, warner := &c.line.Signals[i], &c.line.Signals[i-1]
		shown, warning := side.Shown(i), side.Shown(i-1).Aspect.Warning()
		if s.Kind == line.Distant || len(warner.Aspect) == 0 || !warning.Transit() {
			continue
		}
		reduces := shown.Aspect.Reduced() || shown.Head == supervisor.HeadLow
		if shown.Aspect.Stop() || shown.Aspect.Warning() == codes.YellowYellow || reduces && warning.AnnouncedKmh() == 0 {
			head := map[bool]string{true: " on a low head"}[shown.Head == supervisor.HeadLow]
			c.about(i-1, "aspect", advice, ruleAspectSequence, "shows %v at the start, which does not warn of %v%s at %s", side.Shown(i-1).Aspect, shown.Aspect, head, name(s))
		}
	}
}
