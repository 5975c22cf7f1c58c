package supervisor

import (
	"cmp"
	"fmt"
	"math"

	"github.com/vialibera/vialibera/codes"
)

// RuleInputLost brakes a train that the supervisor can no longer follow.
const RuleInputLost Rule = "input-lost"

// link is the health of the inputs.
type link struct {
	// trackDoubted is set from a loss until the trackside gives the way again.
	trackDoubted bool
	// joinedLate runs from first hearing a trackside in mid-count: what it said
	// before may have been lost, and is asked for. The next balise ends it, once
	// any that were already on their way have had time to come.
	joinedLate deadline
	restarted  bool
	// onSightCode is the one handed over, until a code is heard.
	onSightCode codes.Code
}

func (s *Supervisor) watchLink() {
	for i := range s.sources {
		if src := &s.sources[i]; src.gapEnds.overdue(s.nowS) {
			s.giveUpOn(src)
		}
	}
	m := &s.motion
	if m.started && s.nowS-m.measuredS > s.params.OdometryTimeoutS+timeSlackS && !s.held(RuleInputLost, untilCleared) {
		s.brakeFor(RuleInputLost, untilCleared, fmt.Sprintf("no odometry for %.1f s", s.nowS-m.measuredS))
	}
}

// loseTrack stops the train because what is known of the line may be wrong.
// The known limits stay, and the next main signal is taken to be at stop.
func (s *Supervisor) loseTrack(why string) {
	s.link.trackDoubted = true
	s.presumeStop(RuleInputLost)
	s.brakeFor(RuleInputLost, untilStandstill, why)
}

// Handover returns what a successor must be told, since no trackside can tell it
// again. Whoever may restart the supervisor keeps it, and gives it as Input.Restart.
func (s *Supervisor) Handover() Restart {
	left := Restart{Tripped: s.brake.tripped, PermissiveRun: s.permissive.running}
	if left.OnSight = s.override.onSight == RuleOverride || s.override.onSight == RuleModes; left.OnSight {
		left.OnSightCode = cmp.Or(s.rsc.code, s.rsc.lost, s.link.onSightCode)
	}
	return left
}

func (s *Supervisor) takeRestart(r *Restart) {
	switch {
	case s.stepped:
		s.reject("restart", "it can come with the first input only")
		return
	case r.Tripped:
		s.trip(RuleInputLost, "the supervisor was restarted, and the train had been tripped")
	default:
		// A trip in the last instant may not have been recorded, so the train
		// goes on as after one.
		s.brakeFor(RuleInputLost, untilStandstill, "the supervisor was restarted")
		s.goOnSight(RuleInputLost)
		if r.OnSight {
			s.override.onSight = RuleOverride
		}
	}
	s.link.restarted, s.link.onSightCode = true, r.OnSightCode
	s.permissive.running, s.permissive.resumed, s.permissive.fromM = r.PermissiveRun, r.PermissiveRun, math.Inf(-1)
}

func (s *Supervisor) addLinkLimits() {
	if s.link.trackDoubted && s.cab.mode != ModeIsolated {
		s.add(everywhere(RuleInputLost, s.params.PreparationKmh, "no trackside data since a message was lost"))
	}
}
