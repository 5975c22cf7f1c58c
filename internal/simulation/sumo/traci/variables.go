package traci

// Variable is something that SUMO knows about the objects of one domain.
type Variable struct{ domain, code byte }

// The domains, by their commands for getting.
const (
	signals    = 0xa2
	lanes      = 0xa3
	vehicles   = 0xa4
	types      = 0xa5
	simulation = 0xab
)

// The variables, with the types that SUMO's traci.constants gives them. Those of
// the simulation, and the lists of ids, take "" for an object.
var (
	Time        = Variable{simulation, 0x66} // double, s
	StepLength  = Variable{simulation, 0x7b} // double, s
	EndTime     = Variable{simulation, 0x1d} // double, s; negative if none
	Expected    = Variable{simulation, 0x7d} // int: vehicles running or yet to start
	Option      = Variable{simulation, 0x32} // string; the object is the option's name
	Departed    = Variable{simulation, 0x74} // strings, for the last step, as are the next three
	Arrived     = Variable{simulation, 0x7a}
	Teleporting = Variable{simulation, 0x76}
	Colliding   = Variable{simulation, 0x81}

	VehicleIDs     = Variable{vehicles, 0x00} // strings
	Class          = Variable{vehicles, 0x49} // string
	Type           = Variable{vehicles, 0x4f} // string
	Length         = Variable{vehicles, 0x44} // double, m
	MaxSpeed       = Variable{vehicles, 0x41} // double, m/s
	Decel          = Variable{vehicles, 0x47} // double, m/s²
	EmergencyDecel = Variable{vehicles, 0x7b} // double, m/s²
	Speed          = Variable{vehicles, 0x40} // double, m/s; setting -1 gives it back to the driver
	SpeedMode      = Variable{vehicles, 0xb3} // int
	Lane           = Variable{vehicles, 0x51} // string; empty off the track
	LanePosition   = Variable{vehicles, 0x56} // double, m, of the front
	RouteID        = Variable{vehicles, 0x53} // string
	RouteIndex     = Variable{vehicles, 0x69} // int; in a junction, that of the edge before
	RouteEdges     = Variable{vehicles, 0x54} // strings

	VehicleParameter = Variable{vehicles, 0x7e}
	TypeParameter    = Variable{types, 0x7e}

	LaneLength = Variable{lanes, 0x44} // double, m
	LaneSpeed  = Variable{lanes, 0x41} // double, m/s

	SignalIDs     = Variable{signals, 0x00} // strings, road traffic lights among them
	SignalState   = Variable{signals, 0x20} // string, a letter for each link
	SignalProgram = Variable{signals, 0x29} // string
)

func (c *Conn) get(v Variable, object string, argument []byte, read func(*reader)) {
	c.queue(v.domain, append(appendString([]byte{v.code}, object), argument...), func(r *reader) {
		body := r.command()
		if about := body.expect(v.domain + answerOffset).expect(v.code).string(); about != object {
			body.fail("it is about %.80q, not %.80q", about, object)
		}
		read(&body)
		r.err = body.err
	})
}

// Double asks for a number.
func (c *Conn) Double(v Variable, object string, to *float64) {
	c.get(v, object, nil, func(r *reader) { *to = r.expect(typeDouble).double() })
}

// Int asks for a whole number.
func (c *Conn) Int(v Variable, object string, to *int) {
	c.get(v, object, nil, func(r *reader) { *to = r.expect(typeInt).int() })
}

// String asks for a string.
func (c *Conn) String(v Variable, object string, to *string) {
	c.get(v, object, nil, func(r *reader) { *to = r.expect(typeString).string() })
}

// Strings asks for a list of strings.
func (c *Conn) Strings(v Variable, object string, to *[]string) {
	c.get(v, object, nil, func(r *reader) { *to = r.expect(typeStrings).strings() })
}

// Parameter asks for a <param>, which is empty if it is not given.
func (c *Conn) Parameter(v Variable, object, key string, to *string) {
	c.get(v, object, appendString([]byte{typeString}, key), func(r *reader) { *to = r.expect(typeString).string() })
}

func (c *Conn) set(v Variable, object string, value []byte) {
	c.queue(v.domain+setOffset, append(appendString([]byte{v.code}, object), value...), nil)
}

// SetDouble sets a number.
func (c *Conn) SetDouble(v Variable, object string, value float64) {
	c.set(v, object, appendDouble([]byte{typeDouble}, value))
}

// SetInt sets a whole number.
func (c *Conn) SetInt(v Variable, object string, value int) {
	c.set(v, object, appendInt([]byte{typeInt}, value))
}

// SetString sets a string.
func (c *Conn) SetString(v Variable, object, value string) {
	c.set(v, object, appendString([]byte{typeString}, value))
}

// Link leads from one lane to another. Via is the first lane inside the junction, if any.
type Link struct{ From, To, Via string }

// LaneLinks asks where a lane leads.
func (c *Conn) LaneLinks(lane string, to *[]Link) {
	c.get(Variable{lanes, 0x33}, lane, nil, func(r *reader) {
		*to = nil
		for range r.compound().expect(typeInt).items() {
			*to = append(*to, Link{From: lane, To: r.expect(typeString).string(), Via: r.expect(typeString).string()})
			for range 3 { // has priority, is open, has a foe
				r.expect(typeUbyte).byte()
			}
			r.expect(typeString).string() // state
			r.expect(typeString).string() // direction
			r.expect(typeDouble).double() // length
		}
	})
}

// SignalLinks asks for the links that each letter of a signal's state stands for.
func (c *Conn) SignalLinks(signal string, to *[][]Link) {
	c.get(Variable{signals, 0x27}, signal, nil, func(r *reader) {
		*to = nil
		for i := range r.compound().expect(typeInt).items() {
			*to = append(*to, nil)
			for range r.expect(typeInt).items() {
				if names := r.expect(typeStrings).strings(); len(names) == 3 {
					(*to)[i] = append((*to)[i], Link{names[0], names[1], names[2]})
				} else {
					r.fail("it has a link of %d lanes", len(names))
				}
			}
		}
	})
}

// RailProgram asks for the name of a rail signal's own program. It is empty for
// a road traffic light or a level crossing.
func (c *Conn) RailProgram(signal string, to *string) {
	const railSignal = 1
	c.get(Variable{signals, 0x2b}, signal, nil, func(r *reader) {
		*to = ""
		if r.expect(typeCompound).count() == 0 {
			return
		}
		// Programs come in order of name, and a rail signal's own is "0".
		if name := r.compound().expect(typeString).string(); r.expect(typeInt).int() == railSignal {
			*to = name
		}
	})
}

// Blockers asks which vehicles stand in the way beyond a rail signal's link: on
// the route of the nearest train that has asked for it, or else on a default route.
func (c *Conn) Blockers(signal string, link int, to *[]string) {
	c.get(Variable{signals, 0x25}, signal, appendInt([]byte{typeInt}, link), func(r *reader) { *to = r.expect(typeStrings).strings() })
}

// Constraints asks how many rules make a trip wait for others at a rail signal.
func (c *Conn) Constraints(signal, trip string, to *int) {
	c.get(Variable{signals, 0x2f}, signal, appendString([]byte{typeString}, trip), func(r *reader) { *to = r.compound().expect(typeInt).int() })
}

// Dwell asks how long a vehicle has yet to stand at the stop that it has reached:
// 0 if it has reached none.
func (c *Conn) Dwell(vehicle string, toS *float64) {
	const reached = 1
	c.get(Variable{vehicles, 0x73}, vehicle, nil, func(r *reader) {
		if *toS = 0; r.compound().expect(typeInt).count() == 0 {
			return
		}
		r.expect(typeString).string() // lane
		r.expect(typeDouble).double() // position
		r.expect(typeString).string() // stopping place
		if flags, leftS := r.expect(typeInt).int(), r.expect(typeDouble).double(); flags&reached != 0 {
			*toS = max(leftS, 0)
		}
	})
}

// Point is a place in the network, in metres.
type Point struct{ X, Y, Z float64 }

// PointOn asks where a position on a lane is. A lane's shape comes without heights.
func (c *Conn) PointOn(edge string, laneIndex int, positionM float64, to *Point) {
	argument := append(appendInt([]byte{typeCompound}, 2), typeRoadmap)
	argument = append(appendDouble(appendString(argument, edge), positionM), byte(laneIndex), typeUbyte, typePosition3D)
	c.get(Variable{simulation, 0x82}, "", argument, func(r *reader) {
		*to = Point{r.expect(typePosition3D).double(), r.double(), r.double()}
	})
}
