package supervisor_test

import (
	"fmt"
	"log"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor"
)

// A driver passes a yellow signal at 100 km/h, and does nothing.
func Example() {
	s, err := supervisor.New(supervisor.DefaultParams())
	if err != nil {
		log.Fatal(err)
	}
	in := supervisor.Input{
		Train: &supervisor.Train{
			MaxKmh: 140,
			Brakes: braking.Train{LengthM: 160, Kind: braking.Passenger, BrakedPercent: 130},
		},
		Odometry: &supervisor.Odometry{SpeedKmh: 100},
		Balises: []supervisor.Balise{{
			Signal: &supervisor.Signal{ID: "1d", Kind: supervisor.SignalDistant, Aspect: codes.Yellow},
			Way:    &supervisor.Way{Signals: []supervisor.SignalAhead{{ID: "1", DistanceM: 1200}}},
		}},
	}
	for {
		decision := s.Step(&in)
		for _, e := range decision.Events {
			if e.Kind == supervisor.EventWarning || e.Kind == supervisor.EventEmergencyBrake {
				fmt.Printf("%s at %.0f m: %s (%s)\n", e.Kind, e.PositionM, e.Message, e.Rule)
			}
		}
		if decision.Brake == supervisor.BrakeEmergency {
			return
		}
		timeS := in.TimeS + 0.1
		in = supervisor.Input{TimeS: timeS, Odometry: &supervisor.Odometry{OdometerM: timeS * 100 / 3.6, SpeedKmh: 100}}
	}
	// Output:
	// warning at 325 m: 100 km/h, limit 30 in 675 m: the last 200 m before signal 1, warned yellow at 0 m (approach-speed)
	// emergency_brake at 406 m: 100 km/h, limit 30 in 594 m: the last 200 m before signal 1, warned yellow at 0 m (approach-speed)
}
