// Command embed shows the supervisor inside a simulator's own loop, with no
// broker. The driver pays no heed to a yellow and is braked. At a standstill he
// rearms, and the brake is released.
//
//	go run ./examples/embed
package main

import (
	"fmt"
	"log"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor"
)

const (
	stepS    = 0.1
	brakeMS2 = 1.0
	kmhPerMS = 3.6
)

var trainData = supervisor.Train{
	MaxKmh: 140,
	Brakes: braking.Train{LengthM: 160, Kind: braking.Passenger, BrakedPercent: 130},
}

type signal struct {
	id     string
	atM    float64
	aspect codes.Aspect
}

// trackside has the signals that are still ahead.
type trackside []signal

// passed returns a balise for each signal that the front has reached since the last call.
func (t *trackside) passed(frontM float64) (balises []supervisor.Balise) {
	for len(*t) > 0 && (*t)[0].atM <= frontM {
		here, way := (*t)[0], new(supervisor.Way)
		*t = (*t)[1:]
		for _, ahead := range *t {
			way.Signals = append(way.Signals, supervisor.SignalAhead{ID: ahead.id, DistanceM: ahead.atM - here.atM})
		}
		balises = append(balises, supervisor.Balise{OdometerM: here.atM, Signal: &supervisor.Signal{ID: here.id, Aspect: here.aspect}, Way: way})
	}
	return balises
}

func main() {
	unit, err := supervisor.New(supervisor.DefaultParams())
	if err != nil {
		log.Fatal(err)
	}
	line := trackside{{"1", 0, codes.Green}, {"2", 1400, codes.Yellow}, {"3", 2800, codes.Red}}
	frontM, speedMS, braked := 0.0, 100/kmhPerMS, false

	in := supervisor.Input{Train: &trainData}
	for step := 0; speedMS > 0 || braked; step++ {
		in.TimeS = float64(step) * stepS
		in.Odometry = &supervisor.Odometry{OdometerM: frontM, SpeedKmh: speedMS * kmhPerMS, BrakeApplied: braked}
		in.Balises = line.passed(frontM)

		decision := unit.Step(&in)
		for _, e := range decision.Events {
			fmt.Printf("%5.0f m  %-15s  %s\n", e.PositionM, e.Kind, e.Message)
		}

		in = supervisor.Input{}
		if speedMS == 0 && decision.CanRearm {
			in.Driver = &supervisor.Driver{Press: supervisor.KeyRF}
		}
		if braked = decision.Brake != supervisor.BrakeReleased; braked {
			speedMS = max(0, speedMS-brakeMS2*stepS)
		}
		frontM += speedMS * stepS
	}
	fmt.Printf("The train stands %.0f m before signal %s.\n", line[0].atM-frontM, line[0].id)
}
