package mapmatch

import (
	"math"
	"slices"

	"github.com/vialibera/vialibera/internal/base/geo"
	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/internal/railway/line"
)

// allowForParallelTracks raises a limit that the train seems to have broken, wherever a
// track too near to be told from its own would have allowed its speed. The likeliest path
// is not a certain one, and no driver may be convicted by the choice.
func (t *trace) allowForParallelTracks(m *Match, steps []*step) {
	const sampleM, noiseKmh = 10, 2
	l := m.Line
	topKmh := t.topSpeeds(m, steps)
	var speeds []line.Speed
	for i, own := range l.Speeds {
		ownKmh := slices.Max(own.Kmh[:])
		if own.Unknown || topKmh[i] <= ownKmh+noiseKmh {
			speeds = append(speeds, own)
			continue
		}
		endM := l.LengthM
		if i+1 < len(l.Speeds) {
			endM = l.Speeds[i+1].AtM
		}
		for atM := own.AtM; atM < endM; atM += sampleM {
			lengthM := min(sampleM, endM-atM)
			from, to := locate(l, atM), locate(l, atM+lengthM)
			kmh := t.network.FastestBeside(geo.Between(from, to, 0.5), geo.PlaneAt(from).To(to), 3*t.errorM)
			speed := line.Speed{AtM: atM, Kmh: own.Kmh}
			// A train that was too fast for that track too is judged by its own.
			if kmh > ownKmh && topKmh[i] <= 1.1*kmh+toleranceKmh {
				speed.Kmh = line.RankKmh{kmh}
				m.RaisedM += lengthM
			}
			speeds = append(speeds, speed)
		}
	}
	l.Speeds = slices.CompactFunc(speeds, func(a, b line.Speed) bool { return a.Kmh == b.Kmh && a.Unknown == b.Unknown })
}

func locate(l *line.Line, atM float64) (p geo.Point) {
	p.Lat, p.Lon = l.Locate(atM)
	return p
}

// topSpeeds returns, for each of the line's speeds, how fast the train ran under it or right next to it.
func (t *trace) topSpeeds(m *Match, steps []*step) []float64 {
	topKmh := make([]float64, len(m.Line.Speeds))
	for i := range steps {
		from, to := steps[max(i-1, 0)].fix, steps[min(i+2, len(steps)-1)].fix
		fromM, toM := m.Places[from].AtM, m.Places[to].AtM
		kmh := units.KmhPerMS * (toM - fromM) / math.Max(t.fixes[to].TimeS-t.fixes[from].TimeS, 0.1)
		for index := m.Line.SpeedIndex(fromM); index <= m.Line.SpeedIndex(toM); index++ {
			topKmh[index] = max(topKmh[index], kmh)
		}
	}
	return topKmh
}
