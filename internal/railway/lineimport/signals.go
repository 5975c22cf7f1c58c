package lineimport

import (
	"cmp"
	"fmt"
	"math"

	"github.com/vialibera/vialibera/internal/railway/line"
)

// Where a station's signals and points stand.
const (
	entryBeforeM, exitAfterM  = 500, 200
	entryPointsM, exitPointsM = 150, 50
	pointsLengthM             = 100
	// distantAfterM keeps a distant clear of the main signal before it. Where
	// there is less room, that main signal carries the warning.
	distantAfterM = 600
	// codedSpacingM is the least that the rule code-from-aspect advises between main signals.
	codedSpacingM = 900
)

// layOutSignals gives each station an entry and an exit signal, and divides the
// open line into blocks. Without codes, a main signal gets a distant where there
// is room. No spacing is short enough to need yellow-yellow.
func layOutSignals(l *line.Line, options Options) {
	blockM := cmp.Or(options.BlockM, DefaultUncodedBlockM)
	if options.Coded {
		blockM = cmp.Or(options.BlockM, DefaultCodedBlockM)
		l.Coded = []line.CodedZone{{FromM: 0, ToM: l.LengthM}}
	}
	l.Signals = withBlocks(stationSignals(l, options.Coded), l.LengthM, blockM, options.Coded)
	if !options.Coded {
		l.Signals = withDistants(l.Signals, false)
	}
}

// withDistants adds a distant before each main signal that follows another at a long
// enough distance. With mark, those that it adds are marked as invented.
func withDistants(signals []line.Signal, mark bool) []line.Signal {
	var all []line.Signal
	before := line.Signal{AtM: math.Inf(-1)}
	for _, s := range signals {
		atM := s.AtM - line.FullSpacingM
		if s.Kind == line.Main && before.Kind == line.Main && atM > 0 && atM >= before.AtM+distantAfterM {
			all = append(all, line.Signal{ID: s.Name() + "-distant", AtM: atM, Kind: line.Distant, Invented: mark})
		}
		all, before = append(all, s), s
	}
	return all
}

// stationSignals begins with an exit signal, so that a train that starts at 0
// soon has an aspect. Where stations crowd, it leaves signals out.
func stationSignals(l *line.Line, coded bool) []line.Signal {
	spacingM, exitM := float64(line.ShortSpacingM), float64(exitAfterM)
	if coded {
		spacingM, exitM = codedSpacingM, codedSpacingM-entryBeforeM
	}
	var mains []line.Signal
	add := func(id string, atM, pointsM float64) {
		atM = math.Round(atM)
		points := line.Span{FromM: atM + pointsM, ToM: atM + pointsM + pointsLengthM}
		if points.ToM <= l.LengthM && (len(mains) == 0 || atM >= mains[len(mains)-1].AtM+spacingM) {
			mains = append(mains, line.Signal{ID: id, AtM: atM, Points: points})
		}
	}
	add("S0-exit", exitAfterM, exitPointsM)
	for i, station := range l.Stations {
		if station.AtM == 0 && len(mains) > 0 {
			mains[0].ID = fmt.Sprintf("S%d-exit", i+1)
		}
		if station.AtM > entryBeforeM {
			add(fmt.Sprintf("S%d-entry", i+1), station.AtM-entryBeforeM, entryPointsM)
		}
		add(fmt.Sprintf("S%d-exit", i+1), station.AtM+exitM, exitPointsM)
	}
	return mains
}

// withBlocks divides each gap after a station signal into equal sections of at
// least blockM. Automatic block signals are permissive.
func withBlocks(stations []line.Signal, lengthM, blockM float64, automatic bool) []line.Signal {
	var mains []line.Signal
	blocks := 0
	for i, s := range stations {
		mains = append(mains, s)
		gapM := lengthM - s.AtM
		if i+1 < len(stations) {
			gapM = stations[i+1].AtM - s.AtM
		}
		sections := math.Floor(gapM / math.Ceil(blockM))
		for n := 1.0; n < sections; n++ {
			blocks++
			mains = append(mains, line.Signal{ID: fmt.Sprintf("B%d", blocks), AtM: s.AtM + n*math.Floor(gapM/sections), Permissive: automatic})
		}
	}
	return mains
}
