package drive

import (
	"slices"

	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/simulation/scenario"
	"github.com/vialibera/vialibera/internal/ui/cab"
	"github.com/vialibera/vialibera/supervisor"
)

// passedWithoutOrder returns the signal that SR let the train pass in this step, if the scenario gives
// no order for it. The supervisor cannot tell, because an order is given to the driver alone.
func passedWithoutOrder(w *scenario.World, d *supervisor.Decision) string {
	for i := range d.Events {
		e := &d.Events[i]
		if e.Kind != supervisor.EventPassedAtStop || e.Rule != supervisor.RuleOverride {
			continue
		}
		var passed *line.Signal
		for i := range w.Line.Signals {
			// The supervisor may read a signal a few metres early or late.
			if s := &w.Line.Signals[i]; s.Kind == line.Main && s.AtM <= w.Train.FrontM+signalSlackM {
				passed = s
			}
		}
		if passed != nil && !slices.Contains(w.Leg.Driver.MayPass, passed.Name()) {
			return passed.Name()
		}
	}
	return ""
}

const signalSlackM = 50

// isLost reports whether a lesson can no longer be passed, so that there is no use in driving on.
// An emergency brake is first left to stop the train, since that is part of what there is to learn.
func (s *simulator) isLost(d *supervisor.Decision) bool {
	noBrake := s.scenario.Expect.NoBrake
	brakedToAStand := d.Brake == supervisor.BrakeEmergency && s.world.Train.SpeedMS == 0
	return s.state.PassedWithoutOrder != "" || brakedToAStand && noBrake != nil && *noBrake
}

// verdict holds the run against the lesson's expectations.
func (s *simulator) verdict() *cab.Verdict {
	result := s.world.Result()
	v := &cab.Verdict{Assisted: s.assisted, Passed: result.Failed() == 0 && s.state.PassedWithoutOrder == "" && !s.state.Collided}
	for _, check := range result.Checks {
		shown := cab.Check{Met: check.Met, Wanted: check.Wanted, Found: check.Found}
		// A check does not say which leg it is of, so those of several legs keep the scenario's English.
		if len(s.scenario.Then) == 0 {
			describe(&shown, &check, &s.scenario.Expect, &result)
		}
		v.Checks = append(v.Checks, shown)
	}
	return v
}

// describe gives a check the kind and the figures from which the page words it. Those that a trainee
// is seldom set, such as a brake that must come, are left with their English words.
func describe(c *cab.Check, check *scenario.Check, expect *scenario.Expect, result *scenario.Result) {
	entry := 0
	if len(check.Path) > 1 {
		entry, _ = check.Path[1].(int)
	}
	switch key := check.Path[0]; {
	case key == "no_brake" && *expect.NoBrake:
		c.Kind, c.Count = "no-brake", result.EmergencyBrakes
	case key == "no_warning" && *expect.NoWarning:
		c.Kind, c.Count = "no-warning", result.Warnings
	case key == "arrives" && *expect.Arrives:
		c.Kind, c.FromM = "arrives", result.FrontM
	case key == "stops" && expect.Stops[entry].Before != "":
		c.Kind, c.Name = "stop-before", expect.Stops[entry].Before
	case key == "stops" && expect.Stops[entry].Station != "":
		c.Kind, c.Name = "stop-at", expect.Stops[entry].Station
	case key == "speeds" && expect.Speeds[entry].MinKmh == 0:
		want := &expect.Speeds[entry]
		c.Kmh, c.FoundKmh, c.FromM, c.ToM = want.MaxKmh, check.HighKmh, want.FromM, want.ToM
		switch {
		case want.AtM != 0:
			c.Kind, c.FromM = "speed-at", want.AtM
		case want.ToM != 0:
			c.Kind = "speed-between"
		case want.FromM == 0:
			c.Kind = "speed"
		}
	}
}
