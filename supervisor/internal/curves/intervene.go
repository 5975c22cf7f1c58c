package curves

import (
	"fmt"
	"math"

	"github.com/vialibera/vialibera/supervisor/internal/brake"
	"github.com/vialibera/vialibera/supervisor/internal/part"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
)

// Display is what the cab shows of speed. Target is nil if there is none.
type Display struct {
	rule.Speeds
	Limit, Target   *rule.Limit
	TargetDistanceM float64
}

// Display judges the train, and changes nothing.
func (m *Monitor) Display() Display {
	var at train
	var v verdict
	m.trainNow(&at)
	m.judge(&at, &v)
	return m.display(&v, &at)
}

// Supervise judges the train against its limits, and warns or brakes.
func (m *Monitor) Supervise() Display {
	var at train
	var v verdict
	m.trainNow(&at)
	m.judge(&at, &v)
	speedKmh := at.speedKmh
	if speedKmh > v.EmergencyKmh && !m.Brake.Isolated() {
		// The lowest limit is named first, and then the others are latched too.
		m.brakeFor(v.emergency, v.Speeds)
		m.latchOtherCauses(&at)
	}
	m.superviseJumped()

	m.Brake.ExpireWarning()
	switch {
	case speedKmh > v.WarningKmh:
		if name := m.ruleOf(v.warning, v.Speeds); m.Brake.Warn(name) {
			m.describe(m.Log(part.Warning, name, m.remark(v.warning)), v.warning, v.Speeds)
		}
	case m.Cab.VigilanceOverdueS() > m.Params.VigilanceWarningS:
		if m.Brake.Warn(rule.Vigilance) {
			m.Log(part.Warning, rule.Vigilance, "the driver must act now")
		}
	case speedKmh <= v.PermittedKmh:
		m.Brake.NoteSlowed()
	}
	return m.display(&v, &at)
}

func (m *Monitor) latchOtherCauses(at *train) {
	speedKmh := at.speedKmh
	for _, l := range m.ceilings(&at.Extent) {
		if enforced(l, &at.Extent) && l.Covers(&at.Extent) && speedKmh > l.Kmh+m.Params.EmergencyOverKmh {
			m.brakeFor(l, m.ceilingSpeeds(l.Kmh))
		}
	}
	var latched rule.Name // Most targets in a row are of one rule.
	for i := range m.targets {
		t := &m.targets[i]
		if t.advisory {
			continue
		}
		if t.limit.Rule == latched || m.Brake.Latched(t.limit.Rule) {
			latched = t.limit.Rule
		} else if t.permittedKmh = m.permittedKmh(t, at); speedKmh > t.permittedKmh-at.reserveKmh {
			if speeds := m.targetSpeeds(t, at); speedKmh > speeds.EmergencyKmh {
				m.brakeFor(t.limit, speeds)
			}
		}
	}
}

// superviseJumped finds limits that one long step has carried the whole train through.
func (m *Monitor) superviseJumped() {
	now, before, had := m.Motion.Extent(), m.previous, m.hasPrevious
	m.previous, m.hasPrevious = now, m.Motion.Started()
	if !had || now.MinFrontM <= before.MaxFrontM {
		return
	}
	for _, l := range m.ceilings(&now) {
		jumped := l.FromM > before.MaxFrontM && l.FromM <= now.MaxFrontM && !l.Covers(&now)
		if speeds := m.ceilingSpeeds(l.Kmh); jumped && m.Motion.LeastKmh() > speeds.EmergencyKmh {
			m.brakeFor(l, speeds)
		}
	}
}

func (m *Monitor) brakeFor(l *rule.Limit, speeds rule.Speeds) {
	if name := m.ruleOf(l, speeds); !m.Brake.Latched(name) {
		m.describe(m.Brake.Apply(name, brake.UntilSlowed, m.remark(l)), l, speeds)
	}
}

// ruleOf names the release speed where the stop curve has come down to it.
func (m *Monitor) ruleOf(l *rule.Limit, speeds rule.Speeds) rule.Name {
	if l.Rule == rule.StopCurve && speeds.EmergencyKmh <= l.ReleaseKmh+m.Params.EmergencyOverKmh {
		return rule.ReleaseSpeed
	}
	return l.Rule
}

func (m *Monitor) describe(e *part.Event, l *rule.Limit, speeds rule.Speeds) {
	e.Limit, e.Speeds = m.OnLine(*l), speeds
}

// remark says what is wrong with the speed: the numbers, the limit, and where the
// train was told of it.
func (m *Monitor) remark(l *rule.Limit) string {
	at, speedKmh := m.Motion.Extent(), m.Motion.SpeedKmh()
	ahead := part.Metres(max(0, l.FromM-m.Motion.FrontM()))
	text := fmt.Sprintf("%.0f km/h, ", speedKmh)
	if overKmh := math.Round(speedKmh) - l.Kmh - l.ReleaseKmh; overKmh == m.Params.WarningOverKmh || overKmh == m.Params.EmergencyOverKmh {
		// In whole km/h it would read as just allowed.
		text = fmt.Sprintf("%.1f km/h, ", math.Ceil(speedKmh*10)/10)
	}
	switch {
	case l.ReleaseKmh > 0:
		text += fmt.Sprintf("stop in %s, release speed %.0f", ahead, l.ReleaseKmh)
	case l.Stop:
		text += "stop in " + ahead
	case m.Limits.TailLeads() && l.ToM <= at.MinTailM:
		text += fmt.Sprintf("limit %.0f, %s behind the tail", l.Kmh, part.Metres(-l.ToM-m.leadM()))
	case l.FromM > at.MaxFrontM:
		text += fmt.Sprintf("limit %.0f in %s", l.Kmh, ahead)
	default:
		text += fmt.Sprintf("limit %.0f", l.Kmh)
	}
	if text += ": " + l.Why; l.AtSignal {
		text += " " + part.SignalName(l.Origin.Signal)
	}
	if text += m.toldAt(l); !l.Stop && !l.FrontOnly && m.Motion.FrontM() >= l.ToM && l.Covers(&at) {
		text += "; the tail is not yet clear"
	}
	return text
}

func (m *Monitor) toldAt(l *rule.Limit) string {
	o := &l.Origin
	place, defect := part.Metres(m.Motion.OnLine(o.PositionM)), m.Signals.Expected().DefectAt(o.PositionM)
	switch {
	case !o.Told():
		return ""
	case o.Code != 0:
		return fmt.Sprintf(", code %s since %s", o.Code, place)
	case defect != "":
		return fmt.Sprintf(", whose distant at %s was %s", place, defect)
	case math.Abs(o.PositionM-l.FromM) <= rule.SamePlaceM:
		return fmt.Sprintf(", which showed %s at %s", o.Aspect, place)
	default:
		return fmt.Sprintf(", warned %s at %s", o.Aspect, place)
	}
}
