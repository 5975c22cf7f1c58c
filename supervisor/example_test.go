package supervisor_test

import (
	"fmt"
	"log"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor"
)

// A driver passes a yellow signal at 100 km/h, and does nothing.
func Example_yellow() {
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
	// warning at 339 m: 100 km/h, limit 30 in 661 m: the last 200 m before signal 1, warned yellow at 0 m (approach-speed)
	// emergency_brake at 431 m: 100 km/h, limit 30 in 569 m: the last 200 m before signal 1, warned yellow at 0 m (approach-speed)
}

// A code falls from 270 to 180. The driver has 3 s to acknowledge it with the RIC key.
func Example_code() {
	s, err := supervisor.New(supervisor.DefaultParams())
	if err != nil {
		log.Fatal(err)
	}
	train := &supervisor.Train{MaxKmh: 140, Brakes: braking.Train{LengthM: 160, Kind: braking.Passenger, BrakedPercent: 130}}
	zone := supervisor.Balise{Way: &supervisor.Way{CodedZones: []supervisor.Span{{ToM: 5000}}}}
	for second, in := range []supervisor.Input{
		{Train: train, Balises: []supervisor.Balise{zone}, Code: &supervisor.Code{Code: codes.Code270}},
		{Code: &supervisor.Code{Code: codes.Code180}},
		{Code: &supervisor.Code{Code: codes.Code180}, Driver: &supervisor.Driver{Press: supervisor.KeyRIC}},
	} {
		in.TimeS, in.Odometry = float64(second), &supervisor.Odometry{OdometerM: 20 * float64(second), SpeedKmh: 72}
		d := s.Step(&in)
		fmt.Printf("code %s, RIC due: %v, brake %s\n", d.Code, d.AcknowledgeDue, d.Brake)
	}
	// Output:
	// code 270, RIC due: false, brake released
	// code 180, RIC due: true, brake released
	// code 180, RIC due: false, brake released
}

// A simulator saves a train that has passed a red signal, and loads it on another day.
func Example_saveAndLoad() {
	s, err := supervisor.New(supervisor.DefaultParams())
	if err != nil {
		log.Fatal(err)
	}
	s.Step(&supervisor.Input{
		TimeS:    5000,
		Train:    &supervisor.Train{MaxKmh: 140, Brakes: braking.Train{LengthM: 160, Kind: braking.Passenger, BrakedPercent: 130}},
		Odometry: &supervisor.Odometry{SpeedKmh: 20},
		Balises:  []supervisor.Balise{{Signal: &supervisor.Signal{Aspect: codes.Red}}},
	})
	saved, err := s.MarshalBinary()
	if err != nil {
		log.Fatal(err)
	}

	var loaded supervisor.Supervisor
	if err := loaded.UnmarshalBinary(saved); err != nil {
		log.Fatal(err)
	}
	loaded.Resume() // The simulator's clock starts from 0 again.
	d := loaded.Step(&supervisor.Input{TimeS: 0, Odometry: &supervisor.Odometry{SpeedKmh: 20}})
	fmt.Println(d.Mode, d.Brake, d.Rule)
	// Output: tripped emergency signal-passed
}
