package recording

import (
	"cmp"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/vialibera/vialibera/supervisor"
)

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
