package recording

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
)

// source is a format's reader, and what is known of its rows.
type source struct {
	Info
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
	// regularS is the longest time between rows that is normal for the format.
	regularS float64
	// inspect, if set, sees the first rows before the units are settled.
	inspect func(head []row)

	head      []row
	headErr   error
	noSpeeds  bool
	hasPlaces bool

	originS          float64
	lastPlace, onMap vector
	located          bool
}

func (s *source) note(format string, args ...any) {
	s.Notes = append(s.Notes, fmt.Sprintf(format, args...))
}

// readHead reads until the train has been seen moving for a while.
func (s *source) readHead() {
	const enoughMoves, mostRows = 1500, 50_000
	for moves := 0; moves < enoughMoves && len(s.head) < mostRows; {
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
	if err := s.checkSpeeds(); err != nil {
		return err
	}
	s.settleDirection()
	switch {
	case s.noSpeeds:
		s.note("Speeds are worked out from the positions.")
	case !s.hasPlaces:
		s.note("Positions are worked out from the speeds.")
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
	first := s.head[0].timeS
	if s.timeUnit.size == 0 {
		step := 1.0
		if len(steps) > 0 {
			step = median(steps)
		}
		s.timeUnit = timeUnitOf(first, step)
		s.note("Times have no unit; they are read as %s.", s.timeUnit.name)
	}
	// A count that begins a little after 0 is a recording with its start cut off, and
	// keeps the seconds that its line's aspects refer to.
	const ownCountS = 900
	if firstS := first * s.timeUnit.size; s.dated || firstS < 0 || firstS >= ownCountS {
		s.originS = first
		if !s.dated {
			s.note("Times count from the first sample.")
		}
	}
	return nil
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
	if s.Placed = s.hasPlaces && !s.planar; !s.Placed {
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
		s.note("The file's positions count down; positions here are the distance from the first sample.")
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
		s.lastPlace, r.place = r.place, s.onMap
	case s.Falling:
		r.place = s.lastPlace.minus(r.place).times(s.placeUnit.size)
	default:
		r.place = r.place.times(s.placeUnit.size)
	}
}
