package demo

import (
	"fmt"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/simulation/scenario"
	"github.com/vialibera/vialibera/supervisor"
)

// tone is how loud a passage is.
type tone uint8

const (
	plain tone = iota
	heading
	warning
	alarm
	relief
)

// passage is a heading, or something that happened at a place and a speed.
type passage struct {
	tone                tone
	positionM, speedKmh float64
	words               string
}

// chapters open as the train reads these signals.
var chapters = map[string]string{
	"1d": "A lawful approach to a red signal",
	"1":  "Into a station at 30 km/h",
	"3d": "Over a junction at 60 km/h",
	"4":  "Codes in the rails, and a crossover at 100 km/h",
	"9":  "A mistake: the driver ignores a yellow",
}

// Between these two places the codes only repeat what the story has shown.
const untoldFromM, untoldToM = 10_000, 13_000

// story words the supervisor's decisions and events. The chapters and the meaning
// of aspects and codes are its own; every place, speed, limit and verdict has come
// over the bus.
type story struct {
	tell     func(passage)
	chapter  int
	limit    supervisor.Restriction
	standing bool
	// pressed is set once the RIC key has been explained.
	pressed bool
}

func (s *story) observe(_ *scenario.World, _ *supervisor.Input, d *supervisor.Decision) {
	for i := range d.Events {
		s.tellEvent(&d.Events[i], d)
	}
	s.tellLimit(d)
	if standing := d.SpeedKmh == 0; standing != s.standing {
		if s.standing = standing; standing {
			s.say(relief, d, "%s", stopWords(d))
		}
	}
}

func (s *story) say(t tone, d *supervisor.Decision, format string, args ...any) {
	s.tell(passage{t, d.PositionM, d.SpeedKmh, fmt.Sprintf(format, args...)})
}

func (s *story) tellEvent(e *supervisor.Event, d *supervisor.Decision) {
	origin := e.Restriction.Origin
	told := e.PositionM < untoldFromM || e.PositionM > untoldToM
	t, words := plain, ""
	switch e.Kind {
	case supervisor.EventSignal:
		if title, opens := chapters[origin.Signal]; opens {
			s.chapter++
			s.tell(passage{tone: heading, words: fmt.Sprintf("%d. %s", s.chapter, title)})
		}
		words = signalWords(origin, d)
	case supervisor.EventCode:
		if meaning := codeMeanings[origin.Code]; told && meaning != "" {
			words = fmt.Sprintf("The rails send code %s: %s.", origin.Code, meaning)
		}
	case supervisor.EventKeyAccepted:
		if e.Rule == supervisor.RuleCodeAcknowledgement && !s.pressed {
			s.pressed, words = true, "A lower code must be acknowledged. The driver does so in time, with the RIC key."
		}
	case supervisor.EventWarning:
		t, words = warning, fmt.Sprintf("WARNING, and power is cut: only %.0f km/h is permitted here.", e.Speeds.PermittedKmh)
	case supervisor.EventEmergencyBrake:
		t, words = alarm, fmt.Sprintf("EMERGENCY BRAKE. The supervisor says why: \"%s\" (%s).", e.Message, e.Rule)
	case supervisor.EventRearmed:
		t, words = relief, "Slow enough again. The driver rearms with the RF key, and the brake is released."
	default:
	}
	if words != "" {
		s.tell(passage{t, e.PositionM, e.SpeedKmh, words})
	}
}

var codeMeanings = map[codes.Code]string{
	codes.Code180Star: "100 km/h at the signal after next",
	codes.Code120Star: "100 km/h at the next signal",
}

// signalWords leaves out a signal that warns of nothing: the limit that it sets is told.
func signalWords(signal supervisor.Origin, d *supervisor.Decision) string {
	words := fmt.Sprintf("Signal %s shows %s", signal.Signal, signal.Aspect)
	switch {
	case signal.Aspect.WarnsOfStop():
		words += ": stop at the next one."
	case signal.Aspect.AnnouncedKmh() > 0:
		words += ": points to be taken slowly."
	default:
		return ""
	}
	if d.HasTarget {
		words += fmt.Sprintf(" The train must be down to %.0f km/h in %s.", d.Target.Kmh, text.Metres(d.Target.FromM-signal.PositionM))
	}
	return words
}

// tellLimit tells of the train entering a limit that a signal has set, and leaving it.
func (s *story) tellLimit(d *supervisor.Decision) {
	limit := d.Limit
	if d.PositionM < limit.FromM || limit.Rule != supervisor.RuleApproachSpeed && limit.Rule != supervisor.RuleConfirmedSpeed {
		limit = supervisor.Restriction{}
	}
	before := s.limit
	s.limit = limit
	switch {
	case limit.Rule == before.Rule:
	case limit.Rule == supervisor.RuleApproachSpeed:
		s.say(plain, d, "The last stretch before signal %s is limited to %.0f km/h, %s.", limit.Origin.Signal, limit.Kmh, verdict(d))
	case limit.Rule == supervisor.RuleConfirmedSpeed:
		s.say(plain, d, "Signal %s is open, for %.0f km/h over the points, %s.", limit.Origin.Signal, limit.Kmh, verdict(d))
	case before.Rule == supervisor.RuleConfirmedSpeed && s.chapter == 2:
		s.say(plain, d, "The tail has left the points: %.0f km/h is allowed again.", d.PermittedKmh)
	}
}

func verdict(d *supervisor.Decision) string {
	if d.SpeedKmh > d.PermittedKmh {
		return "and the train is too fast"
	}
	return "and the driver keeps to it"
}

func stopWords(d *supervisor.Decision) string {
	if !d.HasTarget || !d.Target.Stop {
		return "The train stops."
	}
	return fmt.Sprintf("The train stops, %s before signal %s.", text.Metres(d.TargetDistanceM), d.Target.Origin.Signal)
}
