package campaign

import (
	"github.com/vialibera/vialibera/internal/railway/trainfile"
	"github.com/vialibera/vialibera/supervisor"
)

// newTrain draws a train from all that the brake model covers.
func newTrain(d dice) trainfile.Train {
	var t trainfile.Train
	switch kind := d.unit(); {
	case kind < 0.40:
		t = trainfile.Train{Brake: "passenger", LengthM: d.whole(40, oneOf(d, 300.0, 300, 900)), MaxKmh: d.round(60, 200)}
		t.BrakedPercent = d.whole(oneOf(d, 30.0, 90, 90), 250)
	case kind < 0.55:
		t = trainfile.Train{Brake: "passenger", LengthM: d.whole(40, 500), MaxKmh: d.round(160, 300)}
		t.Emergency = newTable(d, t.MaxKmh)
		if d.chance(0.5) {
			t.Service = weaker(d, t.Emergency)
		}
	default:
		t = trainfile.Train{Brake: oneOf(d, "freight-p", "freight-g"), LengthM: d.whole(40, oneOf(d, 750.0, 1500)), MaxKmh: d.round(60, 140)}
		t.BrakedPercent = d.whole(30, oneOf(d, 100.0, 150))
	}
	t.Rank = oneOf(d, supervisor.RankA, supervisor.RankB, supervisor.RankC, supervisor.RankP)
	t.FourCodes = d.chance(0.2)
	if d.chance(0.4) {
		t.RotatingMassPercent = new(d.whole(0, 20))
	}
	if d.chance(0.25) {
		t.Factors = trainfile.Factors{Kv: d.hundredths(0.7, 1), Kr: d.hundredths(0.9, 1), Kt: d.hundredths(1, 1.3)}
	}
	if d.chance(0.12) {
		t.BrakeReleaseS = d.hundredths(0.5, oneOf(d, 3.0, 20))
	}
	if d.chance(0.1) {
		t.Adhesion = d.hundredths(0.05, 0.15)
	}
	return t
}

// newTable draws a brake whose deceleration may rise or fall with speed.
func newTable(d dice, maxKmh float64) trainfile.Table {
	table := trainfile.Table{BuildUpS: d.hundredths(1, 8)}
	for kmh := 0.0; kmh < maxKmh; kmh += d.round(40, 160) {
		table.Decelerations = append(table.Decelerations, trainfile.Band{FromKmh: kmh, DecelerationMS2: d.hundredths(0.6, 1.5)})
	}
	return table
}

// weaker draws a service brake that is nowhere better than the emergency brake.
func weaker(d dice, emergency trainfile.Table) trainfile.Table {
	table := trainfile.Table{BuildUpS: d.hundredths(emergency.BuildUpS, emergency.BuildUpS+4)}
	for _, band := range emergency.Decelerations {
		band.DecelerationMS2 = d.hundredths(0.7*band.DecelerationMS2, band.DecelerationMS2)
		table.Decelerations = append(table.Decelerations, band)
	}
	return table
}
