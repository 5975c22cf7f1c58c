package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/supervisor"
)

// Scope says what a run was held to. "No emergency brake" means little without it.
// Each item is a phrase such as "the line's speeds".
type Scope struct{ Checked, NotChecked []string }

// nothingChecked reports whether the scope is stated, and has no limit in it.
func (s Scope) nothingChecked() bool { return len(s.Checked) == 0 && len(s.NotChecked) > 0 }

// String gives the scope in sentences, or nothing if none is stated.
func (s Scope) String() string {
	var sentences []string
	if len(s.Checked) > 0 {
		sentences = append(sentences, "Checked: "+strings.Join(s.Checked, "; ")+".")
	}
	if len(s.NotChecked) > 0 {
		sentences = append(sentences, "Not checked: "+strings.Join(s.NotChecked, "; ")+".")
	}
	return strings.Join(sentences, " ")
}

// SetScope says what the run was held to, for the headline.
func (r *Recorder) SetScope(s Scope) {
	r.report.Scope = Scope{slices.Clone(s.Checked), slices.Clone(s.NotChecked)}
}

// headline is the run in one sentence.
func (r *Report) headline() string {
	if r.Scope.nothingChecked() {
		return r.Summary.figures() + ": nothing was checked (" + r.Summary.counts() + ")."
	}
	return r.Summary.String()
}

// doubtOf says what an intervention rests on that may not be true, or is empty.
func (r *Recorder) doubtOf(e *entry) string {
	var doubts []string
	if r.source.Doubt != "" {
		doubts = append(doubts, "It rests on doubtful samples: "+clip(r.source.Doubt)+".")
	}
	switch limit := &e.Restriction; {
	case !r.assumed.Train || !e.hasSpeeds():
	case e.limitAhead():
		doubts = append(doubts, "It rests on the default train's brakes; better ones may still have met the limit (--train).")
	case !limit.FrontOnly && e.PositionM > limit.ToM:
		doubts = append(doubts, "It rests on the default train's length of "+text.Metres(r.train.Brakes.LengthM)+"; a shorter one may have been clear (--train).")
	}
	return strings.Join(doubts, " ")
}

// faultUnjudged is the kind of data fault that stands in for a withheld brake.
const faultUnjudged = "unjudged"

// withheld has the interventions that are in force but have not been counted. One without a kind is not in use.
type withheld struct {
	warning, brake supervisor.Event
	reason         string
}

func (r *Recorder) listWithheldBrake() {
	if e := r.withheld.brake; e.Kind != 0 {
		message := fmt.Sprintf("a brake for %s at %s is not counted, since %s", e.Rule, kmh(e.SpeedKmh), r.withheld.reason)
		r.Fault(Fault{Kind: faultUnjudged, TimeS: e.TimeS, PositionM: e.PositionM, Message: message})
		r.withheld.brake = supervisor.Event{}
	}
}

// withhold returns the decision to record. While the source says that no verdict is
// possible, that is the supervisor's without its interventions. One that is still in force
// when a verdict becomes possible counts after all; a brake that is not is a data fault.
func (r *Recorder) withhold(d *supervisor.Decision) *supervisor.Decision {
	w := &r.withheld
	if d.Brake != supervisor.BrakeEmergency {
		if r.listWithheldBrake(); !d.Warning {
			w.warning = supervisor.Event{}
		}
	}
	judged := r.source.Unjudged == "" || r.episodes.brake.kind != ""
	if judged && w.warning.Kind == 0 && w.brake.Kind == 0 {
		return d
	}
	shown := *d
	if judged {
		shown.Events = slices.DeleteFunc([]supervisor.Event{w.warning, w.brake}, func(e supervisor.Event) bool { return e.Kind == 0 })
		shown.Events, *w = append(shown.Events, d.Events...), withheld{}
		return &shown
	}
	shown.Brake, shown.Warning, shown.Events = supervisor.BrakeReleased, r.episodes.warning.kind != "", nil
	for _, e := range d.Events {
		switch e.Kind {
		case supervisor.EventEmergencyBrake:
			r.listWithheldBrake()
			w.brake, w.reason = e, r.source.Unjudged
		case supervisor.EventWarning:
			w.warning = e
		case supervisor.EventCause, supervisor.EventRearmed, supervisor.EventPassedAtStop:
		default:
			shown.Events = append(shown.Events, e)
		}
	}
	return &shown
}
