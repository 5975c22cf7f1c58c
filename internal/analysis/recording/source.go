package recording

import (
	"fmt"
	"math"
	"slices"

	"github.com/vialibera/vialibera/supervisor"
)

// source is a format's reader, and what is known of its rows.
type source struct {
	Info
	vehicleState
	// read returns the next row as the file has it.
	read func() (row, error)
	// planar says that places are points on a map, and degrees that they are
	// longitude and latitude.
	planar, degrees bool
	// The units are 0 where the file does not say.
	timeUnit, placeUnit, speedUnit unit
	// placeName and speedName are what the file calls them.
	placeName, speedName string
	// headerLine is the line to blame for a unit.
	headerLine int
	// dated says that times are read off a clock, not counted from the start.
	dated bool
	// timeOfDay says that they are times of day although they have no clock, which is
	// what reads those that have.
	timeOfDay bool
	clock     *clock
	// countsDistance says that the places are a distance run, and not positions.
	countsDistance bool
	// limitInSpeedUnit says that the limits are yet to be converted, as the speeds are.
	limitInSpeedUnit bool
	fromPosts        func(readingM, expectedM float64) float64
	// regularS is the longest time between rows that is normal for the format.
	regularS float64
	// inspect, if set, sees the first rows before the units are settled.
	inspect func(head []row)
}

// vehicleState is what a source knows of the vehicle that is being read.
type vehicleState struct {
	notes     []string
	head      []row
	headErr   error
	noSpeeds  bool
	hasPlaces bool

	originS          float64
	lastPlace, onMap vector
	located          bool
	// lastPlaced is the last row with a position from the posts.
	lastPlaced row
	// turned says that the file calls the way of the whole run reverse, as from the other cab.
	turned bool
	signed bool
}

func (s *source) note(format string, args ...any) {
	s.Notes = append(s.Notes, fmt.Sprintf(format, args...))
}

// noteVehicle adds a note that holds for this vehicle alone.
func (s *source) noteVehicle(note string) { s.notes = append(s.notes, note) }

func (s *source) describe() Info {
	info := s.Info
	info.Notes = slices.Concat(s.Notes, s.notes)
	info.OnEarth, info.HasReverser = s.degrees && s.hasPlaces, s.HasReverser || s.signed
	info.HasClock = s.timeOfDay
	switch {
	case s.dated:
		// A clock that begins at 0:00:00 with no date is a stopwatch.
		info.HasClock, info.Zone = !s.clock.stopwatch && (s.originS >= 1 || s.clock.dateText != ""), s.clock.zone
	case s.originS*s.timeUnit.size > unixFromS:
		info.HasClock, info.Zone = true, "UTC"
		if s.timeUnit == days {
			info.Zone = ""
		}
	}
	return info
}

// A count of more seconds than unixFromS is a Unix time, or a spreadsheet's date.
const unixFromS = 5e8

// next returns a row in seconds, metres and km/h.
func (s *source) next() (r row, err error) {
	switch {
	case len(s.head) > 0:
		r, s.head = s.head[0], s.head[1:]
	case s.headErr != nil:
		return r, s.headErr
	default:
		s.head = nil
		if r, err = s.read(); err != nil {
			return r, err
		}
	}
	r.clockS = r.timeS * s.timeUnit.size
	if s.dated {
		r.clockS += s.clock.zoneS
	}
	r.clockS = math.Mod(r.clockS, secondsPerDay)
	s.orient(&r)
	if s.limitInSpeedUnit {
		r.LimitKmh = math.Round(r.LimitKmh*s.speedUnit.size*100) / 100
	}
	r.LimitKmh = min(r.LimitKmh, maxSpeedKmh)
	if s.originS != 0 || s.timeUnit.size != 1 {
		// Rounding takes off the dust that the subtraction of large times leaves.
		r.timeS = math.Round((r.timeS-s.originS)*s.timeUnit.size*1e4) / 1e4
	}
	r.speedKmh *= s.speedUnit.size
	r.hasSpeed = r.hasSpeed && !s.noSpeeds
	if r.hasPlace = r.hasPlace && s.hasPlaces; r.hasPlace {
		s.locate(&r)
	}
	if r.hasSpeed && r.speedKmh > maxSpeedKmh {
		r.fault(FaultSpeed, r.line, "a speed of %.4g km/h is above the limit of %d; ignored", r.speedKmh, maxSpeedKmh)
		r.hasSpeed = false
	}
	return r, nil
}

// orient gives the reverser as it points along the run.
func (s *source) orient(r *row) {
	if s.signed = s.signed || r.Reverser == supervisor.ReverserReverse; s.signed && !s.HasReverser && r.Reverser == 0 && r.speedKmh > 0 {
		r.Reverser = supervisor.ReverserForward
	}
	switch {
	case !s.turned:
	case r.Reverser == supervisor.ReverserForward:
		r.Reverser = supervisor.ReverserReverse
	case r.Reverser == supervisor.ReverserReverse:
		r.Reverser = supervisor.ReverserForward
	}
}

func (s *source) locate(r *row) {
	if !s.degrees && r.place.length()*s.placeUnit.size > maxPositionM {
		r.fault(FaultJump, r.line, "the position is beyond the limit of %.0f km; ignored", maxPositionM/1000)
		r.hasPlace = false
		return
	}
	if !s.located {
		s.located, s.lastPlace = true, r.place
	}
	switch {
	case s.degrees:
		// Adding up the steps keeps each true to scale, however far the recording goes.
		s.onMap = s.onMap.plus(metresBetween(s.lastPlace, r.place))
		s.lastPlace, r.degrees, r.place = r.place, r.place, s.onMap
	case s.fromPosts != nil && !s.planar:
		last := &s.lastPlaced
		r.place.x = s.fromPosts(r.place.x*s.placeUnit.size, last.place.x+last.speedMS()*(r.timeS-last.timeS))
		*last = *r
	case s.Falling:
		r.place = s.lastPlace.minus(r.place).times(s.placeUnit.size)
	default:
		r.place = r.place.times(s.placeUnit.size)
	}
}
