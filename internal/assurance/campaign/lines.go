package campaign

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/supervisor"
)

const steepestPermille = 35

// survey draws one lawful line, a few kilometres long.
type survey struct {
	dice
	*line.Line
	// fast makes it a coded main line, where the highest codes matter.
	fast bool
}

// newLine draws a line for a train with a top speed, whose brake can master a
// gradient of so many ‰.
func newLine(d dice, maxKmh, mostPermille float64) *line.Line {
	l := survey{dice: d, Line: new(line.Line), fast: maxKmh > 150 && d.chance(0.6)}
	if !l.fast {
		l.Edition = oneOf(d, line.EditionCurrent, line.EditionCurrent, line.Edition1961, line.Edition1957)
		l.Block = oneOf(d, line.Electric, line.Electric, line.Telephone)
	}
	l.Dispatcher = d.chance(0.5)
	if l.Block == line.Electric && d.chance(0.04) {
		l.layCodesOnly()
	} else {
		l.laySignals()
		l.layEnd()
		l.layZones()
		for i := range l.Signals {
			if l.Signals[i].Kind == line.Main {
				l.equip(i)
			}
		}
	}
	l.laySpeeds()
	l.layGradients(mostPermille)
	l.laySlowdowns()
	return l.Line
}

// layCodesOnly lays a line whose signals send no data, so they have no fittings
// that only data could tell of.
func (l survey) layCodesOnly() {
	const sectionM = 900
	atM := l.whole(sectionM, 1400)
	for n := range int(l.whole(3, 5)) {
		l.Signals = append(l.Signals, line.Signal{ID: strconv.Itoa(n + 1), AtM: atM})
		atM += l.whole(sectionM, oneOf(l.dice, 900.0, 1400))
	}
	l.LengthM = atM - sectionM/2
	l.Coded = []line.CodedZone{{ToM: l.LengthM, CodesOnly: true, FourCodes: l.chance(0.3), Pulses: l.chance(0.2)}}
	// Some have signals with data at one end.
	silent := l.Coded[0]
	switch coded := (line.CodedZone{FourCodes: silent.FourCodes, Pulses: silent.Pulses}); l.index(4) {
	case 0:
		silent.FromM = l.Signals[1].AtM + 1
		coded.ToM = silent.FromM
		l.Coded = []line.CodedZone{coded, silent}
	case 1:
		silent.ToM = l.Signals[1].AtM + 1
		coded.FromM, coded.ToM = silent.ToM, l.LengthM
		l.Coded = []line.CodedZone{silent, coded}
	}
}

// spacingM draws the distance between two main signals, and favours those at
// which the aspects change.
func (l survey) spacingM() float64 {
	switch kind := l.unit(); {
	case l.fast && kind < 0.7:
		return l.whole(1200, 1800)
	case kind < 0.1:
		return oneOf(l.dice, 350.0, 599, 600, 800, 801, 1199, 1200)
	case kind < 0.25:
		return l.whole(350, 599)
	case kind < 0.55:
		return l.whole(600, 1199)
	}
	return l.whole(1200, oneOf(l.dice, 1600.0, 1600, 2600))
}

// spacingAfterM never puts two spacings in a row that need yellow-yellow, since
// that aspect must follow a yellow.
func (l survey) spacingAfterM(lastM float64) float64 {
	for {
		if nextM := l.spacingM(); max(lastM, nextM) >= line.ShortSpacingM {
			return nextM
		}
	}
}

func (l survey) laySignals() {
	mains := int(l.whole(2, 4))
	if l.fast {
		mains += 2
	}
	atM := l.whole(100, 600)
	l.Signals = append(l.Signals, line.Signal{ID: "1d", Kind: line.Distant, AtM: atM})
	atM += l.whole(1200, 1400)
	for n, spacingM := 1, float64(line.FullSpacingM); ; n++ {
		l.Signals = append(l.Signals, line.Signal{ID: strconv.Itoa(n), AtM: atM})
		if n == mains {
			return
		}
		spacingM = l.spacingAfterM(spacingM)
		atM += spacingM
		if onMast := l.chance(0.08); spacingM >= 1300 && l.chance(0.6) || spacingM >= line.FullSpacingM && onMast {
			distantM := atM - l.whole(oneOf(l.dice, 800.0, 1200), min(1500, spacingM-100))
			if onMast {
				distantM = atM - spacingM
			}
			l.Signals = append(l.Signals, line.Signal{ID: strconv.Itoa(n+1) + "d", Kind: line.Distant, AtM: distantM})
		}
	}
}

// layEnd lets the line run out, or ends it at a short or occupied track.
func (l survey) layEnd() {
	last := &l.Signals[len(l.Signals)-1]
	if l.chance(0.88) {
		l.LengthM = last.AtM + l.whole(400, 1000)
		return
	}
	shortestM := float64(line.LeastSpacingM)
	if last.AtM-l.Signals[len(l.Signals)-2].AtM < line.ShortSpacingM {
		shortestM = line.ShortSpacingM
	}
	end := line.Signal{ID: "end", Kind: line.BufferStop, AtM: last.AtM + l.whole(shortestM, 900)}
	last.Route.Track = line.TrackShort
	if l.chance(0.4) {
		end.Kind, last.Route.Track = line.StandingVehicle, line.TrackOccupied
	}
	l.Signals = append(l.Signals, end)
	l.LengthM = end.AtM + 100
}

// layZones codes all of the line, a part of it or none.
func (l survey) layZones() {
	if !l.fast && (l.Block == line.Telephone || l.chance(0.45)) {
		return
	}
	zone := line.CodedZone{ToM: l.LengthM, FourCodes: l.chance(0.15), Pulses: l.chance(0.2)}
	zone.Unannounced = !l.fast && l.chance(0.08)
	border := func() float64 {
		if l.chance(0.3) {
			return l.whole(0, l.LengthM)
		}
		return oneOf(l.dice, l.Signals...).AtM
	}
	if l.chance(0.25) {
		zone.FromM = border()
	}
	if l.chance(0.25) {
		zone.ToM = border()
	}
	if zone.ToM-zone.FromM < line.LeastSpacingM {
		zone.FromM, zone.ToM = 0, l.LengthM
	}
	l.Coded = []line.CodedZone{zone}
}

// nextMainM returns where the section after a signal ends.
func nextMainM(l *line.Line, signal int) float64 {
	for _, s := range l.Signals[signal+1:] {
		if s.Kind != line.Distant {
			return s.AtM
		}
	}
	return l.EndM()
}

// equip makes a main signal a block signal, or gives it a station's fittings.
func (l survey) equip(i int) {
	s := &l.Signals[i]
	roomM := nextMainM(l.Line, i) - s.AtM
	if l.chance(0.2) {
		s.InfillM = l.whole(50, 340)
		if i > 0 && l.chance(0.4) {
			s.InfillM = l.whole(50, s.AtM-l.Signals[i-1].AtM)
		}
	}
	switch release := l.unit(); {
	case release < 0.12:
		s.ReleaseKmh = 10
	case release < 0.27:
		s.DangerM = l.whole(20, 250)
	}
	entry := roomM < line.ShortSpacingM || s.Route.Track != line.TrackFree
	if !entry && l.chance(0.4) || l.fast && !entry && l.chance(0.5) {
		s.Permissive = l.Block == line.Electric && l.chance(0.6)
		return
	}
	l.Stations = append(l.Stations, line.Station{Name: "S" + s.ID, AtM: s.AtM + l.whole(roomM/2, roomM-50), Unstaffed: l.chance(0.2)})
	if l.chance(0.8) {
		fromM := s.AtM + l.whole(0, min(300, roomM-150))
		s.Points = line.Span{FromM: fromM, ToM: fromM + l.whole(20, min(400, s.AtM+roomM-fromM-50))}
	}
	s.Starting = !entry && l.chance(0.3)
	if !entry && l.chance(0.06) {
		s.Route.Track = line.TrackShort
	}
	l.fitHeads(i)
	l.setRoute(s)
}

func (l survey) fitHeads(i int) {
	s := &l.Signals[i]
	switch kind := l.unit(); {
	case kind < 0.2:
		s.Head = line.HeadHigh
		s.HeadOut = l.chance(0.15)
	case kind < 0.3 && l.Edition != line.EditionCurrent && l.ZoneAt(s.AtM) == nil:
		s.Semaphore = true
		if before := &l.Signals[i-1]; before.Kind == line.Distant {
			before.Semaphore = l.chance(0.5)
		}
	case kind < 0.38:
		s.TriangleKmh = oneOf(l.dice, 30.0, 60)
	case kind < 0.46:
		s.SideTrack = true
	}
	if l.chance(0.2) {
		s.Direction = strconv.Itoa(1 + l.index(4))
	}
}

// setRoute sends the train straight on, or over one or two junctions.
func (l survey) setRoute(s *line.Signal) {
	if l.chance(0.45) {
		return
	}
	speeds := []float64{30, 60}
	if l.Edition == line.EditionCurrent {
		speeds = append(speeds, 100)
	}
	if l.fast && l.ZoneAt(s.AtM) != nil {
		speeds = append(speeds, 130)
	}
	for range oneOf(l.dice, 1, 1, 1, 2) {
		kind := oneOf(l.dice, line.Facing, line.Facing, line.Trailing, line.Symmetric)
		s.Route.Junctions = append(s.Route.Junctions, line.Junction{Kind: kind, Kmh: oneOf(l.dice, speeds...)})
	}
	if s.Head == line.HeadHigh {
		s.Head = oneOf(l.dice, line.HeadLow, line.HeadLow, line.HeadEqual)
	}
	if kmh := s.Route.Kmh(); l.Edition == line.EditionCurrent && (kmh == 60 || kmh == 100) && l.chance(0.4) {
		s.RappelKmh = kmh
	}
	s.Route.Uncoded = l.ZoneAt(s.AtM-1) != nil && l.ZoneAt(s.AtM) != nil && l.chance(0.25)
}

func (l survey) laySpeeds() {
	for atM := 0.0; atM < l.LengthM; {
		kmh := l.round(oneOf(l.dice, 30.0, 80, 100), 160)
		if l.fast {
			kmh = l.round(oneOf(l.dice, 100.0, 200, 200), 300)
		}
		ranks := line.RankKmh{kmh}
		if l.chance(0.3) {
			for rank := supervisor.RankB; rank <= supervisor.RankP; rank++ {
				if kmh += l.round(0, 15); l.chance(0.7) {
					ranks[rank] = kmh
				}
			}
		}
		l.Speeds = append(l.Speeds, line.Speed{AtM: atM, Kmh: ranks})
		atM += l.whole(1, oneOf(l.dice, 400.0, 4000, 4000, 12000))
	}
}

func (l survey) layGradients(mostPermille float64) {
	steepest := min(mostPermille, oneOf(l.dice, 0.0, 6, 15, steepestPermille, steepestPermille))
	if steepest == 0 {
		return
	}
	longestM := oneOf(l.dice, 400.0, 1500, 5000)
	for atM := l.whole(0, 1500) - 1500; atM < l.LengthM; atM += l.whole(20, longestM) {
		l.Gradients = append(l.Gradients, line.Gradient{AtM: atM, Permille: l.whole(-steepest, steepest)})
	}
}

func (l survey) laySlowdowns() {
	for l.chance(0.25) && len(l.Slowdowns) < 3 {
		s := line.Slowdown{FromM: l.whole(1000, l.LengthM-200), Unmarked: l.chance(0.2)}
		s.ToM = s.FromM + l.whole(10, 200)
		if l.chance(0.85) {
			s.Kmh = l.round(10, 120)
		}
		if l.chance(0.25) {
			s.Stop = oneOf(l.dice, supervisor.SlowdownStopFirst, supervisor.SlowdownPilot)
		}
		l.Slowdowns = append(l.Slowdowns, s)
	}
	slices.SortStableFunc(l.Slowdowns, func(a, b line.Slowdown) int { return cmp.Compare(a.FromM, b.FromM) })
}
