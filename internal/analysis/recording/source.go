package recording

import (
	"cmp"
	"errors"
	"fmt"
	"io"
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

// readHead reads until the train has been seen moving for a while.
func (s *source) readHead() {
	const enoughMoves, mostRows = 1500, 50_000
	// A time with no unit must be seen to pass a hundred, to tell hhmmss from seconds.
	brief := func() bool { return s.timeUnit.size == 0 && s.head[len(s.head)-1].timeS-s.head[0].timeS < 200 }
	for moves := 0; (moves < enoughMoves || brief()) && len(s.head) < mostRows; {
		var r row
		if r, s.headErr = s.read(); s.headErr != nil {
			return
		}
		if n := len(s.head); n > 0 && (r.speedKmh > 2 || !r.hasSpeed && r.place != s.head[n-1].place) {
			moves++
		}
		s.head = append(s.head, r)
	}
}

// settle finds from the first rows what the file leaves unsaid.
func (s *source) settle() error {
	s.vehicleState, s.Falling = vehicleState{}, false
	s.readHead()
	switch {
	case s.headErr != nil && !errors.Is(s.headErr, io.EOF):
		return s.headErr
	case len(s.head) == 0:
		return refuse(s.headerLine, "there are no samples")
	}
	if s.inspect != nil {
		s.inspect(s.head)
	}
	hasSpeeds := false
	for _, r := range s.head {
		s.hasPlaces = s.hasPlaces || r.hasPlace
		hasSpeeds = hasSpeeds || r.hasSpeed
	}
	if !s.hasPlaces && !hasSpeeds {
		return refuse(s.head[0].line, "no sample has a position or a speed")
	}
	s.noSpeeds = !hasSpeeds
	if err := s.settleTime(); err != nil {
		return err
	}
	if err := s.settleUnits(); err != nil {
		return err
	}
	if err := s.checkInstants(); err != nil {
		return err
	}
	if err := s.checkSpeeds(); err != nil {
		return err
	}
	s.settleDirection()
	s.settleReverser()
	switch {
	case s.noSpeeds:
		s.noteVehicle("Speeds are worked out from the positions.")
	case !s.hasPlaces:
		s.noteVehicle("Positions are worked out from the speeds.")
	}
	return nil
}

func (s *source) settleTime() error {
	var steps []float64
	back := 0
	for i := 1; i < len(s.head); i++ {
		if step := s.head[i].timeS - s.head[i-1].timeS; step > 0 {
			steps = append(steps, step)
		} else if step < 0 {
			back++
		}
	}
	if back > 1 && back > len(steps) {
		return refuse(s.head[1].line, "the times run backwards; sort the rows by time, earliest first")
	}
	if len(steps) == 0 && len(s.head) > 1 && slices.ContainsFunc(s.head, s.head[0].differsFrom) && !s.head[0].isStep {
		return refuse(s.head[1].line, "every sample has the same time, so no speed or verdict can be had; export the times in full, or choose their column with --column time=NAME")
	}
	if s.timeUnit.size == 0 {
		step := 1.0
		if len(steps) > 0 {
			step = median(steps)
		}
		if s.timeUnit = timeUnitOf(s.head[0].timeS, step); s.timeUnit == seconds && looksPacked(s.head, step) {
			s.timeUnit = packedClock
		}
		s.note("Times have no unit; they are read as %s.", s.timeUnit.name)
	}
	if s.timeUnit == packedClock {
		if err := s.unpackTimes(); err != nil {
			return err
		}
	}
	first := s.head[0].timeS
	// A count that begins a little after 0 is a recording with its start cut off, and
	// keeps the seconds that its line's aspects refer to.
	const ownCountS = 900
	if firstS := first * s.timeUnit.size; s.dated || s.timeOfDay || firstS < 0 || firstS >= ownCountS {
		s.originS = first
		if !s.dated && !s.timeOfDay {
			s.noteVehicle("Times count from the first sample.")
		}
	}
	return nil
}

func (r *row) differsFrom(other row) bool {
	return other.hasPlace && other.place != r.place || other.hasSpeed && (other.speedKmh != r.speedKmh || r.speedKmh > 0)
}

// checkInstants refuses a file in which one time has the train in two places, as a
// rule. Taking such rows as one would hide a train, or most of a run.
func (s *source) checkInstants() error {
	const apartM, apartKmh, fewest = 150, 20, 5
	var torn, firstLine int
	first := &s.head[0]
	for i := range s.head {
		r := &s.head[i]
		if r.timeS != first.timeS {
			first = r
			continue
		}
		awayM := r.place.minus(first.place).length() * s.placeUnit.size
		if s.degrees {
			awayM = metresBetween(first.place, r.place).length()
		}
		if r.hasPlace && first.hasPlace && awayM > apartM || r.hasSpeed && first.hasSpeed && math.Abs(r.speedKmh-first.speedKmh)*s.speedUnit.size > apartKmh {
			torn, firstLine = torn+1, cmp.Or(firstLine, r.line)
		}
	}
	if torn >= fewest && torn > len(s.head)/10 {
		return refuse(firstLine, "this row and many others have the time of the one before, but are far from it; "+
			"if there are several vehicles, name their column with --column vehicle=NAME, and otherwise export the times in full")
	}
	return nil
}

// settleReverser notices a speed with a sign, and a run that is all in reverse.
func (s *source) settleReverser() {
	const fasterThanShuntingKmh = 60
	var forward, reverse int
	fast := false
	for _, r := range s.head {
		if r.Reverser == supervisor.ReverserReverse {
			reverse, fast = reverse+1, fast || r.speedKmh*s.speedUnit.size > fasterThanShuntingKmh
		} else if r.speedKmh > 0 {
			forward++
		}
	}
	s.signed = reverse > 0
	s.turned = reverse > forward && (s.Falling || fast)
}

// checkSpeeds refuses a file in which impossible speeds are the rule.
func (s *source) checkSpeeds() error {
	var moving, impossible, firstLine int
	for _, r := range s.head {
		if r.speedKmh > 0 {
			moving++
		}
		if r.speedKmh*s.speedUnit.size > maxSpeedKmh {
			impossible, firstLine = impossible+1, cmp.Or(firstLine, r.line)
		}
	}
	if !s.noSpeeds && impossible > 0 && 2*impossible >= moving {
		return refuse(firstLine, "this speed and many others are above the limit of %d km/h; check their unit", maxSpeedKmh)
	}
	return nil
}

// settleDirection notices kilometre posts that count down.
func (s *source) settleDirection() {
	const clearlyM = 300
	if s.Placed = s.hasPlaces && !s.planar; !s.Placed || s.fromPosts != nil {
		return
	}
	// Steps are counted as well as summed, so that one wild position decides nothing.
	var last *row
	fallM, balance := 0.0, 0
	for i := range s.head {
		r := &s.head[i]
		if !r.hasPlace {
			continue
		}
		if last != nil && r.place.x < last.place.x {
			fallM += (last.place.x - r.place.x) * s.placeUnit.size
			balance++
		} else if last != nil && r.place.x > last.place.x {
			fallM -= (r.place.x - last.place.x) * s.placeUnit.size
			balance--
		}
		last = r
	}
	if s.Falling = fallM > clearlyM && balance > 0; s.Falling {
		s.noteVehicle("The file's positions count down; positions here are the distance from the first sample.")
	}
}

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
