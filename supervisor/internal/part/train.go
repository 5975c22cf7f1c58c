package part

import (
	"cmp"

	"github.com/vialibera/vialibera/braking"
)

// Train is the train data in force. Model is nil until there is any.
type Train struct {
	Model           *braking.Model
	MaxKmh, LengthM float64
	Rank            int
	FourCodes       bool
	// ReleaseMS3 is how fast the service brake can let go. A QuickBrake goes on doing so
	// under an emergency command, and an air brake does not.
	ReleaseMS3 float64
	QuickBrake bool
	// TractionMS3 is how fast traction can rise.
	TractionMS3 float64
	// A lower maximum that was given on the move is LowerKmh, and holds from LowerFromM.
	LowerKmh, LowerFromM float64
}

// NewTrain adds to the train data what is assumed of such a train: that its air brake
// takes at least airReleaseS to let go from full, and how fast its traction can rise.
func NewTrain(model *braking.Model, brakes *braking.Train, maxKmh float64, rank int, fourCodes bool) Train {
	airReleaseS, tractionMS3 := 6.0, 0.5
	switch brakes.Kind {
	case braking.FreightP:
		airReleaseS, tractionMS3 = 15, 0.2
	case braking.FreightG:
		airReleaseS, tractionMS3 = 35, 0.2
	default:
	}
	fullMS2 := model.DecelerationMS2(braking.Service, 0, 0)
	return Train{
		Model: model, MaxKmh: maxKmh, LengthM: brakes.LengthM, Rank: rank, FourCodes: fourCodes,
		ReleaseMS3: fullMS2 / cmp.Or(brakes.ReleaseS, airReleaseS), QuickBrake: brakes.ReleaseS > 0, TractionMS3: tractionMS3,
	}
}
