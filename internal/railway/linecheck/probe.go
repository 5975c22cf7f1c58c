package linecheck

import (
	"cmp"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/trackside"
	"github.com/vialibera/vialibera/supervisor"
)

// probe asks a real supervisor what it permits on a cut-down copy of the line,
// so that the curves have one home.
type probe struct {
	line   *line.Line
	train  supervisor.Train
	params supervisor.Params
	err    error
}

// permittedKmh is the permitted speed where the train learns, lateS after atM,
// that a signal is at stop.
func (p *probe) permittedKmh(atM float64, s *line.Signal, lateS float64) float64 {
	return p.ask(atM, s.AtM, lateS, &line.Line{
		Speeds: []line.Speed{{Kmh: line.RankKmh{line.MaxKmh}}},
		Signals: []line.Signal{
			{ID: "warning", AtM: atM, Kind: line.Distant, Aspect: line.Fixed(codes.Yellow)},
			{ID: "stop", AtM: s.AtM, Kind: s.Kind, ReleaseKmh: s.ReleaseKmh, DangerM: s.DangerM},
		},
	})
}

// towardsKmh is the same for a lower speed from toM on.
func (p *probe) towardsKmh(atM, toM, kmh, lateS float64) float64 {
	return p.ask(atM, toM, lateS, &line.Line{
		Speeds: []line.Speed{{AtM: atM, Kmh: line.RankKmh{line.MaxKmh}}, {AtM: toM, Kmh: line.RankKmh{kmh}}},
	})
}

func (p *probe) ask(atM, toM, lateS float64, part *line.Line) float64 {
	const justPastM, behindM = 0.01, 100
	first := max(p.line.GradientIndex(atM-p.train.Brakes.LengthM-behindM), 0)
	part.Gradients = p.line.Gradients[first : p.line.GradientIndex(toM)+1]

	params := p.params
	params.UncodedKmh = line.MaxKmh
	unit, unitErr := supervisor.New(params)
	side, sideErr := trackside.New(part, trackside.Options{Train: p.train})
	if p.err = cmp.Or(p.err, unitErr, sideErr); p.err != nil {
		return 0
	}
	m := trackside.Motion{FrontM: atM + justPastM, OdometerM: atM + justPastM, SpeedKmh: 5}
	in := supervisor.Input{Train: &p.train, Odometry: &supervisor.Odometry{OdometerM: m.OdometerM, SpeedKmh: m.SpeedKmh}}
	side.Step(m, &in)
	unit.Step(&in)

	// Just before a balise the doubt is at its greatest.
	seenM := m.FrontM + float64(trackside.ReferenceEveryM*params.DoubtPercent/100)
	// A timetable is for every train, however seldom it reports.
	lateS += params.LongestStepS
	kmh := unit.SpeedsAt(min(seenM, toM)).PermittedKmh
	return unit.SpeedsAt(min(seenM+float64(lateS*kmh/units.KmhPerMS), toM)).PermittedKmh
}
