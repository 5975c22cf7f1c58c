package supervisor

import (
	"fmt"
	"math"
	"strconv"
)

// whyApproach stands for words that depend on a parameter; see remark.
const whyApproach = "the approach to"

// event reports something at the train's place. The pointer is valid until the
// next event.
func (s *Supervisor) event(kind EventKind, rule Rule, message string) *Event {
	d := &s.decision
	d.Events = append(d.Events, Event{
		Kind: kind, Rule: rule, Message: message,
		TimeS: s.nowS, PositionM: s.onLine(s.motion.frontM), SpeedKmh: s.motion.speedKmh,
	})
	return &d.Events[len(d.Events)-1]
}

func (s *Supervisor) noticef(rule Rule, format string, args ...any) {
	s.event(EventNotice, rule, fmt.Sprintf(format, args...))
}

func (s *Supervisor) reject(what, cause string) {
	s.event(EventRejected, RuleNone, what+" not used: "+cause)
}

// remark says what is wrong with a speed: the numbers, the limit, and where the
// train was told of it.
func (s *Supervisor) remark(l *limit, speedKmh float64) string {
	m := &s.motion
	aheadM := l.FromM - m.frontM
	text := fmt.Sprintf("%.0f km/h, ", speedKmh)
	if overKmh := math.Round(speedKmh) - l.Kmh - l.ReleaseKmh; overKmh == s.params.WarningOverKmh || overKmh == s.params.EmergencyOverKmh {
		// In whole km/h it would read as just allowed.
		text = fmt.Sprintf("%.1f km/h, ", math.Ceil(speedKmh*10)/10)
	}
	switch {
	case l.ReleaseKmh > 0:
		text += fmt.Sprintf("stop in %s, release speed %.0f", metres(max(0, aheadM)), l.ReleaseKmh)
	case l.Stop:
		text += "stop in " + metres(max(0, aheadM))
	case l.FromM > m.maxFrontM:
		text += fmt.Sprintf("limit %.0f in %s", l.Kmh, metres(aheadM))
	default:
		text += fmt.Sprintf("limit %.0f", l.Kmh)
	}
	why := l.why
	if why == whyApproach {
		why = "the last " + metres(s.params.ApproachM) + " before"
	}
	text += ": " + why
	if l.atSignal {
		text += " " + signalName(l.Origin.Signal)
	}
	text += s.toldAt(l)
	if !l.Stop && !l.FrontOnly && m.frontM >= l.ToM && l.covers(&m.extent) {
		text += "; the tail is not yet clear"
	}
	return text
}

func (s *Supervisor) toldAt(l *limit) string {
	o := &l.Origin
	place := metres(s.onLine(o.PositionM))
	switch {
	case !o.told():
		return ""
	case o.Code != 0:
		return fmt.Sprintf(", code %s since %s", o.Code, place)
	case s.outlook.doubt != "" && o.PositionM == s.outlook.warnedAt.PositionM:
		return fmt.Sprintf(", whose distant at %s was %s", place, s.outlook.doubt)
	case math.Abs(o.PositionM-l.FromM) <= samePlaceM:
		return fmt.Sprintf(", which showed %s at %s", o.Aspect, place)
	default:
		return fmt.Sprintf(", warned %s at %s", o.Aspect, place)
	}
}

func signalName(id string) string {
	if id == "" {
		return "the signal"
	}
	return "signal " + id
}

// metres writes a distance with its thousands apart: "3 100 m".
func metres(m float64) string {
	text := strconv.FormatFloat(math.Abs(m), 'f', 0, 64)
	for i := len(text) - 3; i > 0; i -= 3 {
		text = text[:i] + " " + text[i:]
	}
	if m <= -1 {
		text = "-" + text
	}
	return text + " m"
}
