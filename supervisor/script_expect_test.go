package supervisor_test

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/vialibera/vialibera/internal/railway/rulebook"
	"github.com/vialibera/vialibera/supervisor"
)

// near allows for figures that are worked by hand to one decimal.
func near(got, want float64) bool { return got == want || math.Abs(got-want) <= 0.051 }

func (p *player) check(ok bool, got any) {
	if !ok {
		p.failf("got %+v", got)
	}
}

func (p *player) expect(c *clause) {
	d := p.decision
	switch what := c.word(); what {
	case "quiet", "released", "warning", "emergency", "held":
		p.expectBrake(what, c)
	case "causes":
		p.check(slices.Equal(d.Causes, c.rules()), d.Causes)
	case "permitted":
		p.check(near(d.PermittedKmh, c.number()) && (!c.more() || d.Limit.Rule == c.rule()), d.Limit)
	case "speeds":
		got := d.Speeds
		if c.flag("ahead") {
			got = p.supervisor.SpeedsAt(c.number())
		}
		p.check(near(got.PermittedKmh, c.number()) && near(got.WarningKmh, c.number()) && near(got.EmergencyKmh, c.number()), got)
	case "target":
		distanceM := d.Target.FromM - d.PositionM
		if c.flag("behind") {
			distanceM = d.PositionM - p.train.Brakes.LengthM - d.Target.ToM
		}
		p.check(d.HasTarget && c.restriction()(d.Target) && near(d.TargetDistanceM, max(0, distanceM)), d.Target)
	case "limit":
		all := p.supervisor.AppendRestrictions(nil)
		p.check(slices.ContainsFunc(all, c.restriction()), all)
	case "limits":
		var rules []supervisor.Rule
		for _, r := range p.supervisor.AppendRestrictions(nil) {
			rules = append(rules, r.Rule)
		}
		p.check(slices.Equal(slices.Sorted(slices.Values(rules)), slices.Sorted(slices.Values(c.rules()))), rules)
	case "no":
		p.expectNone(c)
	case "mode":
		p.check(d.Mode.String() == c.word(), d.Mode)
	case "code":
		p.check(d.Code.String() == c.word(), d.Code)
	case "direction":
		p.check(d.Direction == c.name(), d.Direction)
	case "position":
		p.check(near(d.PositionM, c.number()), d.PositionM)
	case "doubt":
		p.check(near(d.DoubtM, c.number()), d.DoubtM)
	case "look-ahead":
		p.check(near(d.LookAheadM, c.number()), d.LookAheadM)
	case "lit", "unlit":
		for c.more() {
			lamp := c.word()
			p.check(p.lit(c, lamp) == (what == "lit"), "the opposite for "+lamp)
		}
	default:
		p.expectEvent(what, c)
	}
}

func (p *player) expectBrake(what string, c *clause) {
	d, want := p.decision, supervisor.BrakeReleased
	switch what {
	case "quiet":
		p.check(!p.disturbed, "an intervention:"+describe(slices.DeleteFunc(slices.Clone(p.history), func(e supervisor.Event) bool {
			return e.Kind > supervisor.EventWarning
		})))
	case "warning":
		p.check(d.Warning, "no warning")
	case "emergency":
		want = supervisor.BrakeEmergency
		p.settle(func(e supervisor.Event) bool { return e.Kind == supervisor.EventEmergencyBrake })
	case "held":
		want = supervisor.BrakeHeld
	}
	p.check(d.Brake == want, d.Brake)
	if what != "quiet" && what != "released" {
		p.check(d.Rule == c.rule(), d.Rule)
	}
	p.disturbed = false
}

func (p *player) settle(matches func(supervisor.Event) bool) {
	p.owed = slices.DeleteFunc(p.owed, matches)
}

func (p *player) expectNone(c *clause) {
	switch d := p.decision; {
	case c.flag("target"):
		p.check(!d.HasTarget && d.Target == supervisor.Restriction{} && d.TargetDistanceM == 0, d.Target)
	case c.flag("limit"):
		rule, all := c.rule(), p.supervisor.AppendRestrictions(nil)
		p.check(!slices.ContainsFunc(all, func(r supervisor.Restriction) bool { return r.Rule == rule }), all)
	default:
		c.flag("log")
		p.check(!slices.ContainsFunc(p.events, c.event(c.word())), "such an event")
	}
}

// expectEvent wants exactly one such event in the last line that took a step.
func (p *player) expectEvent(what string, c *clause) {
	c.choice(what, "log")
	count := int(c.numberOr("times", 1))
	matches := c.event(c.word())
	found := slices.DeleteFunc(slices.Clone(p.events), func(e supervisor.Event) bool { return !matches(e) })
	p.check(len(found) == count, fmt.Sprint(len(found), " such events"))
	p.settle(func(e supervisor.Event) bool { return slices.Contains(found, e) })
}

func (p *player) lit(c *clause, lamp string) bool {
	d := p.decision
	i := c.choice(lamp, "SCMT", "RSC", "RIC", "PRE", "SR", "RF", "lifted", "vigilance", "warning", "traction-cut",
		"needs-train", "needs-track", "permissive-run", "fault", "SCMT-out", "RSC-out", "release-10")
	return []bool{
		d.SCMT, d.RSC, d.AcknowledgeDue, d.PreArmed, d.OverrideArmed, d.CanRearm, d.ApproachLifted, d.VigilanceDue, d.Warning, d.TractionCut,
		d.NeedsTrain, d.NeedsTrack, p.supervisor.Handover().PermissiveRun, d.EquipmentFault, d.SCMTExcluded, d.RSCExcluded, d.ReleaseKmh == 10,
	}[i]
}

var ruleNames = rulebook.Onboard()

// rule reads the name of a rule; "-" is none.
func (c *clause) rule() supervisor.Rule {
	rule := supervisor.Rule(c.name())
	if rule != supervisor.RuleNone && !slices.Contains(ruleNames, rule) {
		c.p.failf("%q is not a rule", rule)
	}
	return rule
}

func (c *clause) rules() (rules []supervisor.Rule) {
	for c.more() {
		rules = append(rules, c.rule())
	}
	return rules
}

// restriction reads "RULE 30km/h 100..300m [front-only]" or "RULE stop 300m release=30".
func (c *clause) restriction() func(supervisor.Restriction) bool {
	origin := c.origin()
	want := supervisor.Restriction{Rule: c.rule(), Stop: c.flag("stop"), FrontOnly: c.flag("front-only"), ReleaseKmh: c.numberOr("release", 0)}
	if want.Stop {
		want.FromM = c.number()
		want.ToM = want.FromM
	} else {
		want.Kmh = c.number()
		span := c.span(c.word())
		want.FromM, want.ToM = span.FromM, span.ToM
	}
	return func(r supervisor.Restriction) bool {
		return r.Rule == want.Rule && r.Stop == want.Stop && r.FrontOnly == want.FrontOnly && r.ReleaseKmh == want.ReleaseKmh &&
			near(r.Kmh, want.Kmh) && near(r.FromM, want.FromM) && near(r.ToM, want.ToM) && origin(r.Origin)
	}
}

// origin reads the options "signal=NAME" and "told=WHAT@PLACE" or "told=nothing".
func (c *clause) origin() func(supervisor.Origin) bool {
	signal, hasSignal := c.option("signal")
	told, hasTold := c.option("told")
	return func(o supervisor.Origin) bool {
		got := "nothing"
		switch {
		case o.Code != 0:
			got = fmt.Sprintf("%s@%.0fm", o.Code, o.PositionM)
		case o.Aspect != 0 || o.PositionM != 0:
			got = fmt.Sprintf("%s@%.0fm", o.Aspect, o.PositionM)
		}
		return (!hasSignal || o.Signal == strings.TrimPrefix(signal, "-")) && (!hasTold || got == told)
	}
}

// event reads `KIND [RULE] ["part of the message"] [at=PLACE] [over=EMERGENCY-SPEED]` and an origin.
func (c *clause) event(kind string) func(supervisor.Event) bool {
	c.choice(kind, "emergency_brake", "warning", "rearmed", "cause", "signal", "code",
		"passed_at_stop", "mode", "key_accepted", "key_refused", "rejected", "notice")
	origin := c.origin()
	atM, overKmh := c.numberOr("at", math.NaN()), c.numberOr("over", math.NaN())
	rule, anyRule := supervisor.RuleNone, !c.more()
	if !anyRule {
		rule = c.rule()
	}
	return func(e supervisor.Event) bool {
		// A ^ or a $ ties the text to the start or the end of the message.
		return e.Kind.String() == kind && (anyRule || e.Rule == rule) && strings.Contains("^"+e.Message+"$", c.quoted) &&
			(math.IsNaN(atM) || near(e.PositionM, atM)) && (math.IsNaN(overKmh) || near(e.Speeds.EmergencyKmh, overKmh)) &&
			origin(e.Restriction.Origin)
	}
}

// unsound says what is wrong with a decision, whatever its inputs were.
func unsound(d *supervisor.Decision) string {
	sum := d.TimeS + d.PositionM + d.DoubtM + d.SpeedKmh + d.PermittedKmh + d.WarningKmh + d.EmergencyKmh + d.TargetDistanceM + d.LookAheadM
	emergency, released := d.Brake == supervisor.BrakeEmergency, d.Brake == supervisor.BrakeReleased
	switch {
	case math.IsNaN(sum) || math.IsInf(sum, 0):
		return "a number is not finite"
	case d.PermittedKmh < 0 || d.PermittedKmh > d.WarningKmh || d.WarningKmh > d.EmergencyKmh:
		return "the three speeds are out of order"
	case d.Target.Kmh > d.PermittedKmh:
		return "the target is above the permitted speed"
	case emergency != (len(d.Causes) > 0):
		return "the brake and its causes disagree"
	case d.Mode == supervisor.ModeTripped && !emergency:
		return "the train is tripped, and not braked"
	case !released && !d.TractionCut:
		return "the train is braked under power"
	case !released && d.Rule == supervisor.RuleNone:
		return "the train is braked for no rule"
	case d.CanRearm && !emergency:
		return "RF is offered with no brake to release"
	case slices.ContainsFunc(d.Events, func(e supervisor.Event) bool { return e.Message == "" }):
		return "an event has no message"
	}
	return ""
}
