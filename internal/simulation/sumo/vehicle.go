package sumo

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/internal/base/yamlfile"
	"github.com/vialibera/vialibera/internal/railway/trainfile"
	"github.com/vialibera/vialibera/internal/service/wire"
	"github.com/vialibera/vialibera/internal/simulation/sumo/traci"
	"github.com/vialibera/vialibera/supervisor"
)

// railClasses are the vehicle classes that are supervised. Trams run on sight.
var railClasses = []string{"rail", "rail_electric", "rail_fast", "rail_urban", "subway"}

// parameterKeys follow parameterPrefix in a <param> of a vehicle or its type.
// All but the first are as in a train file.
var parameterKeys = []string{"driver", "brake", "braked_percent", "max_kmh", "four_codes"}

const parameterPrefix = "vialibera."

// sumoVehicle is one of SUMO's trains, from its departure to its arrival.
type sumoVehicle struct {
	id, trainID, typeID string
	data                supervisor.Train
	decelMS2            float64
	controls

	// What SUMO said after the last step.
	gone            bool
	laneID, routeID string
	// tripID, if any, is what SUMO's constraints call it. A stop may change it.
	tripID         string
	routeIndex     int
	laneM, speedMS float64
	reportedMode   int

	// journey is nil while it is off the track: parked, or being teleported.
	journey  *journey
	journeys int
}

var foreign = regexp.MustCompile(`[^A-Za-z0-9_-]`)

// TrainID returns a vehicle's id on the bus: its own if that is valid, or else a
// likeness with a digest that keeps "ic.1" and "ic:1" apart.
func TrainID(vehicleID string) string {
	if wire.CheckTrainID(vehicleID) == nil {
		return vehicleID
	}
	digest := sha256.Sum256([]byte(vehicleID))
	return fmt.Sprintf("%.51s-%x", foreign.ReplaceAllString(vehicleID, "_"), digest[:4])
}

// read asks for the vehicle's state.
func (v *sumoVehicle) read(conn *traci.Conn) {
	conn.Tolerate(&v.gone, func() {
		conn.String(traci.Lane, v.id, &v.laneID)
		conn.Double(traci.LanePosition, v.id, &v.laneM)
		conn.Double(traci.Speed, v.id, &v.speedMS)
		conn.String(traci.RouteID, v.id, &v.routeID)
		conn.Int(traci.RouteIndex, v.id, &v.routeIndex)
		conn.Int(traci.SpeedMode, v.id, &v.reportedMode)
		conn.Parameter(traci.VehicleParameter, v.id, "tripId", &v.tripID)
	})
}

// description is what SUMO knows of a train.
type description struct {
	lengthM, maxMS, decelMS2, emergencyMS2 float64
	parameters                             map[string]string
}

func newVehicle(conn *traci.Conn, id string, o *Options) (*sumoVehicle, error) {
	v := &sumoVehicle{id: id, trainID: TrainID(id)}
	d, err := v.describe(conn)
	if err != nil {
		return nil, err
	}
	v.decelMS2 = max(d.decelMS2, 0.01)
	if v.data, err = d.train(v.typeID, o); err != nil {
		return nil, fmt.Errorf("train %q of type %q: %w", id, v.typeID, err)
	}
	v.data.Name = v.trainID
	v.driver = o.Driver
	if name := d.parameters["driver"]; name != "" {
		if v.driver, err = ParseDriver(name); err != nil {
			return nil, fmt.Errorf("train %q: %sdriver: %w", id, parameterPrefix, err)
		}
	}
	if slices.Contains(o.Reckless, id) {
		v.driver = Reckless
	}
	return v, nil
}

func (v *sumoVehicle) describe(conn *traci.Conn) (description, error) {
	d := description{parameters: map[string]string{}}
	conn.String(traci.Type, v.id, &v.typeID)
	conn.Double(traci.Length, v.id, &d.lengthM)
	conn.Double(traci.MaxSpeed, v.id, &d.maxMS)
	conn.Double(traci.Decel, v.id, &d.decelMS2)
	conn.Double(traci.EmergencyDecel, v.id, &d.emergencyMS2)
	if err := conn.Flush(); err != nil {
		return d, err
	}
	values := make([]struct{ own, ofType string }, len(parameterKeys))
	for i, key := range parameterKeys {
		conn.Parameter(traci.VehicleParameter, v.id, parameterPrefix+key, &values[i].own)
		conn.Parameter(traci.TypeParameter, v.typeID, parameterPrefix+key, &values[i].ofType)
	}
	err := conn.Flush()
	for i, key := range parameterKeys {
		d.parameters[key] = strings.ToLower(strings.TrimSpace(cmp.Or(values[i].own, values[i].ofType)))
	}
	// A type that a script has changed for one vehicle is named "type@vehicle".
	v.typeID = strings.TrimSuffix(v.typeID, "@"+v.id)
	return d, err
}

// train returns the train data. The length is always SUMO's, since that is what
// occupies the track.
func (d *description) train(typeID string, o *Options) (supervisor.Train, error) {
	var t trainfile.Train
	data, ofType := o.TrainsByType[typeID]
	switch {
	case ofType:
		t = trainfile.TrainFrom(data)
	case o.Train != nil:
		t = trainfile.TrainFrom(*o.Train)
	default:
		t = trainfile.Train{MaxKmh: kmh(d.maxMS), Emergency: d.brake()}
	}
	t.LengthM = d.lengthM
	if !ofType {
		if err := d.overrule(&t); err != nil {
			return supervisor.Train{}, err
		}
	}
	return t.Data(), yamlfile.Validate(&t)
}

// brake makes a table from the type. SUMO's default emergencyDecel for trains,
// 5 m/s², is no railway brake, so only a plausible one counts. SUMO has no
// build-up, so that is a passenger train's, or past its length a freight train's.
func (d *description) brake() trainfile.Table {
	const plausibleMS2, longestPassengerM, longestM = 1.5, 900, 1500
	decelMS2 := d.decelMS2
	if d.emergencyMS2 <= plausibleMS2 {
		decelMS2 = max(decelMS2, d.emergencyMS2)
	}
	table := trainfile.Table{Decelerations: []trainfile.Band{{DecelerationMS2: decelMS2}}}
	like := braking.Train{LengthM: min(d.lengthM, longestM), Kind: braking.Passenger, BrakedPercent: 100, Kt: 1}
	if d.lengthM > longestPassengerM {
		like.Kind = braking.FreightP
	}
	if model, err := braking.NewModel(like); err == nil { // Otherwise the length is refused later.
		table.BuildUpS = model.BuildUpS(braking.Emergency, false)
	}
	return table
}

func (d *description) overrule(t *trainfile.Train) error {
	for _, key := range parameterKeys {
		value := d.parameters[key]
		if value == "" {
			continue
		}
		var err error
		switch key {
		case "brake":
			t.Brake, t.Emergency, t.Service = value, trainfile.Table{}, trainfile.Table{}
		case "braked_percent":
			t.Brake, t.Emergency, t.Service = cmp.Or(t.Brake, braking.Passenger.String()), trainfile.Table{}, trainfile.Table{}
			t.BrakedPercent, err = strconv.ParseFloat(value, 64)
		case "max_kmh":
			t.MaxKmh, err = strconv.ParseFloat(value, 64)
		case "four_codes":
			t.FourCodes, err = strconv.ParseBool(value)
		}
		if err != nil {
			return fmt.Errorf("%s%s cannot be %.40q", parameterPrefix, key, value)
		}
	}
	return nil
}
