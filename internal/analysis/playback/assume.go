package playback

import (
	"fmt"
	"math"
	"slices"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/internal/analysis/recording"
	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/trainfile"
	"github.com/vialibera/vialibera/supervisor"
)

// setting is what one run is supervised with. The supervisor needs a whole train and a
// whole line. Whatever the user did not give is filled in so that it binds nobody.
type setting struct {
	// line is nil if there is none to lay the run along.
	line   *line.Line
	train  supervisor.Train
	params supervisor.Params
	// leftOut counts the line's signals that are invented, or whose aspects are not known.
	leftOut int
}

func (o *Options) settingFor(l *line.Line, info *recording.Info) setting {
	s := setting{params: o.givenParams()}
	s.params.Recorded = true
	if l != nil {
		s.line, s.leftOut = realPart(l, info)
	}
	if l == nil || len(l.Geometry) > 0 && len(l.Coded) == 0 && !info.Exported {
		// Nothing says that the line was not coded: a map does not tell.
		s.params.UncodedKmh = line.MaxKmh
	}
	if l == nil {
		// Nothing says where its signals stand either, so they are as far apart as the core allows.
		const longestSectionM = 5000
		s.params.SectionM = longestSectionM
	}
	if s.train = defaultTrain(s.line); o.Train != nil {
		s.train = *o.Train
	}
	return s
}

func (o *Options) givenParams() supervisor.Params {
	if o.Params != nil {
		return *o.Params
	}
	return supervisor.DefaultParams()
}

// realPart returns a line without what its import made up, and the number of signals
// that this takes away. A simulation did meet those, so its export keeps them.
func realPart(l *line.Line, info *recording.Info) (*line.Line, int) {
	if info.Exported {
		return l, 0
	}
	part := *l
	part.Speeds = slices.Clone(l.Speeds)
	for i := range part.Speeds {
		if part.Speeds[i].Unknown {
			part.Speeds[i].Kmh = line.RankKmh{line.MaxKmh}
		}
	}
	part.Signals = slices.DeleteFunc(slices.Clone(l.Signals), func(s line.Signal) bool { return s.Invented })
	// A map gives where signals stand, and never what they showed to this train.
	shows := func(s line.Signal) bool {
		return len(s.Aspect) > 0 || s.ClearsAfterStopS > 0 || len(s.Route.Junctions) > 0 || s.Kind.Obstacle()
	}
	if info.Located && len(l.Traffic)+len(l.Events) == 0 && !slices.ContainsFunc(part.Signals, shows) {
		part.Signals = nil
	}
	part.Events = slices.DeleteFunc(slices.Clone(l.Events), func(e line.Event) bool { return e.Signal != "" && part.SignalIndex(e.Signal) < 0 })
	return &part, len(l.Signals) - len(part.Signals)
}

// defaultTrain has the usual length and brakes, but no maximum or rank that is
// lower than the line allows to any train.
func defaultTrain(l *line.Line) supervisor.Train {
	train := trainfile.DefaultTrain()
	train.Rank, train.MaxKmh = supervisor.RankP, line.MaxKmh
	if l != nil {
		train.MaxKmh = topKmh(l, train.Rank)
	}
	model, err := braking.NewModel(train.Brakes)
	if err != nil {
		panic(fmt.Sprint("the default train is not valid: ", err))
	}
	if train.MaxKmh < model.MaxKmh() {
		train.MaxKmh = model.MaxKmh()
		return train
	}
	// A braked percentage holds only up to a speed, so the same brakes are given as tables.
	train.MaxKmh, train.Brakes.Kv, train.Brakes.Kr, train.Brakes.Kt = line.MaxKmh, 1, 1, 1
	train.Brakes.Emergency, train.Brakes.Service = tableOf(model, braking.Emergency), tableOf(model, braking.Service)
	return train
}

func tableOf(model *braking.Model, effort braking.Effort) braking.Table {
	const stepKmh = 10
	table := braking.Table{BuildUpS: model.BuildUpS(effort, true)}
	for kmh := 0.0; kmh < model.MaxKmh(); kmh += stepKmh {
		ms2 := model.DecelerationMS2(effort, (kmh+stepKmh/2)/units.KmhPerMS, 0)
		if n := len(table.Bands); n == 0 || table.Bands[n-1].DecelerationMS2 != ms2 {
			table.Bands = append(table.Bands, braking.Band{FromKmh: kmh, DecelerationMS2: ms2})
		}
	}
	return table
}

// topKmh is the highest speed anywhere on a line.
func topKmh(l *line.Line, rank supervisor.Rank) (kmh float64) {
	for _, s := range l.Speeds {
		kmh = math.Max(kmh, s.Kmh.For(rank))
	}
	return kmh
}
