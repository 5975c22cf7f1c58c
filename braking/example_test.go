package braking_test

import (
	"fmt"
	"log"

	"github.com/vialibera/vialibera/braking"
)

// A train runs downhill towards a stop signal at 1200 m. How fast may it be?
func ExampleCurve() {
	train := braking.Train{LengthM: 160, Kind: braking.Passenger, BrakedPercent: 130}
	model, err := braking.NewModel(train)
	if err != nil {
		log.Fatal(err)
	}
	var profile braking.Profile
	profile.Set([]braking.Gradient{{FromM: 0, Permille: 0}, {FromM: 600, Permille: -12}}, train.LengthM)

	var curve braking.Curve
	curve.Build(model, braking.Emergency, &profile, 1200, 0, model.MaxKmh()/3.6)
	buildUpS := model.BuildUpS(braking.Emergency, false)
	for _, frontM := range []float64{0, 600, 1000, 1200} {
		fmt.Printf("%4.0f m: %3.0f km/h\n", frontM, 3.6*curve.LimitMS(frontM, buildUpS, 0))
	}
	// Output:
	//    0 m: 146 km/h
	//  600 m:  98 km/h
	// 1000 m:  51 km/h
	// 1200 m:   0 km/h
}

func ExampleModel_DistanceM() {
	model, err := braking.NewModel(braking.Train{LengthM: 600, Kind: braking.FreightG, BrakedPercent: 40})
	if err != nil {
		log.Fatal(err)
	}
	for _, permille := range []float64{0, -38} {
		distanceM, err := model.DistanceM(braking.Emergency, 60/3.6, 0, permille)
		if err != nil {
			fmt.Printf("%v‰: %v\n", permille, err)
			continue
		}
		fmt.Printf("%v‰: %.0f m\n", permille, distanceM)
	}
	// Output:
	// 0‰: 410 m
	// -38‰: the descent is steeper than the brake can hold
}
