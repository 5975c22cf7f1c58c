package driver_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/simulation/driver"
	"github.com/vialibera/vialibera/internal/simulation/scenario"
	"github.com/vialibera/vialibera/supervisor"
)

var lawful = []driver.Kind{driver.Lineside, driver.Cab}

// station writes a line with a distant at 2000 m, an entry signal at 3300 m and
// an exit signal at 4600 m. Each argument adds keys: to the line, and to the entry signal.
func station(lineKeys, entryKeys string) string {
	return fmt.Sprintf(`
line:
  length_m: 8000
  speeds: [{at_m: 0, kmh: 120}]
  stations: [{name: Fratte, at_m: 4400}]
  signals:
    - {id: distant, at_m: 2000, kind: distant}
    - {id: entry, at_m: 3300, points: {from_m: 3400, to_m: 3500}, %s}
    - {id: exit, at_m: 4600}
  %s
`, entryKeys, strings.ReplaceAll(lineKeys, "\n", "\n  "))
}

const (
	coded  = "coded: [{from_m: 0, to_m: 8000}]"
	moving = "start: {kmh: 118}\n"
)

func parse(t *testing.T, text string) *scenario.Scenario {
	s, err := scenario.Parse("test.yaml", []byte(text))
	require.NoError(t, err)
	return s
}

func drive(t *testing.T, s *scenario.Scenario, observe scenario.Observer) {
	t.Helper()
	result, err := scenario.Run(t.Context(), s, observe)
	require.NoError(t, err)
	for _, c := range result.Checks {
		assert.True(t, c.Met, "wanted %s; found %s", c.Wanted, c.Found)
	}
}

func TestLawfulDriversKnowEveryRule(t *testing.T) {
	const held = "clears_after_stop_s: 5"
	for name, text := range map[string]string{
		"the approach holds though the signal has cleared": station("", "aspect: {0: red, 100: green}") + moving +
			"expect: {speeds: {from_m: 3100, to_m: 3300, max_kmh: 30}}",
		"a code lifts the approach": station(coded, "aspect: {0: red, 75: green}") + moving +
			"expect: {speeds: {at_m: 3300, min_kmh: 90}}",
		"the approach is slower on a descent": station("gradients: {at_m: 0, permille: -25}", held) +
			"train: {length_m: 500, max_kmh: 90, brake: freight-p, braked_percent: 80}\n" +
			"expect: {speeds: {from_m: 3100, to_m: 3300, max_kmh: 25}}",
		"points after a yellow": station("block: telephone", held) + moving +
			"expect: {speeds: {from_m: 3400, to_m: 3660, max_kmh: 30}}",
		"standing still annuls an announcement": station(`edition: "1961"`, "route: 60") + moving +
			"driver: {stops: {at_m: 2500}}\nexpect: {speeds: {from_m: 3300, to_m: 3660, max_kmh: 30}}",
		"a low release speed": station("", "release_kmh: 10, aspect: {0: red, 100: green}") + moving +
			"expect: {speeds: {at_m: 3299, max_kmh: 10}}",
		"points after a yellow, under a semaphore that warns": station("", "semaphore: true, "+held) + moving +
			"signals: {id: exit, route: 30}\nexpect: {speeds: {from_m: 3400, to_m: 3660, max_kmh: 30}}",
		"a triangle": station("", "triangle: 60") + moving +
			"expect: {speeds: {from_m: 3300, to_m: 3660, min_kmh: 45, max_kmh: 60}}",
		"an uncoded route": station(coded, "route: {junctions: 60, uncoded: true}") + moving +
			"expect: {speeds: {from_m: 3300, to_m: 4600, max_kmh: 60}}",
		"a coded zone that ends at a distant": station("coded: {from_m: 0, to_m: 2000}", "") + moving +
			"events: {do: lamp-failure, signal: distant}\nexpect: {speeds: {from_m: 3100, to_m: 3300, max_kmh: 30}}",
		"an unannounced coded zone": station("coded: {from_m: 1000, to_m: 6000, unannounced: true}", held) + moving +
			"expect: {signals: {id: entry, code: 75}}",
		"codes as pulses": station("coded: {from_m: 0, to_m: 8000, pulses: true}", held) + moving +
			"expect: {stops: {before: entry}}",
		"codes without signal data": station("coded: {from_m: 0, to_m: 8000, codes_only: true}", "") + moving +
			"signals: {id: exit, clears_after_stop_s: 5}\nexpect: {stops: {before: exit}}",
		"a route under codes without signal data": station("coded: {from_m: 0, to_m: 8000, codes_only: true}", "route: 60") + moving +
			"expect: {speeds: {at_m: 3300, max_kmh: 30}}",
		"a pilot just beyond a permissive signal": station("slowdowns: {from_m: 3330, to_m: 3400, stop: pilot}", "permissive: true") + moving +
			"expect: {stops: {from_m: 3300, to_m: 3330}}",
		"a pilot just before a red": station("slowdowns: {from_m: 3280, to_m: 3400, stop: pilot}", "aspect: red") + moving +
			"driver: {may_pass: entry}",
		"two pilots close together": station("slowdowns: [{from_m: 1500, to_m: 1510, stop: pilot}, {from_m: 1540, to_m: 1600, stop: pilot}]", "") + moving,
		"a stop before a slowdown": station("slowdowns: {from_m: 6000, to_m: 6100, stop: first}", "") + moving +
			"expect: {stops: {from_m: 5900, to_m: 6000}, speeds: {from_m: 6000, to_m: 6260, max_kmh: 10}}",
		"a slowdown with a pilot": station("slowdowns: {from_m: 1500, to_m: 1600, kmh: 80, stop: pilot}", "") + moving +
			"expect: {stops: {from_m: 1400, to_m: 1500}, speeds: {from_m: 1500, to_m: 3300, max_kmh: 30}}",
		"a bracket with a head out": station("", "head: high, head_out: true") + moving +
			"expect: {stops: {before: entry}}",
		"an order to pass a red": station(coded, "aspect: red") + moving +
			"driver: {may_pass: entry}\nexpect: {stops: {before: entry}, speeds: {from_m: 3300, to_m: 4600, max_kmh: 30}}",
		"a permissive signal with authority": station("dispatcher: true", "aspect: red, permissive: true") + moving +
			"expect: {stops: [{before: entry}], speeds: [{from_m: 3300, to_m: 4600, max_kmh: 30}, {at_m: 5500, min_kmh: 80}], within_s: 600}",
		"a permissive signal without an answer": station("dispatcher: true\nedition: 1961", "aspect: red, permissive: true") + moving +
			"driver: {no_reply: true}\nexpect: {stops: [{before: entry}, {station: Fratte}]}",
		"a departure past the distant": station("", "") + "start: {at_m: 2100}\n" +
			"expect: {speeds: [{from_m: 2300, to_m: 2600, min_kmh: 35}, {from_m: 3100, to_m: 3300, max_kmh: 30}]}",
		"vigilance": station("", "") + "params: {vigilance: true}\nexpect: {no_warning: true}",
	} {
		for _, kind := range lawful {
			t.Run(name+"/"+kind.String(), func(t *testing.T) {
				s := parse(t, text)
				s.Driver.Kind, s.Expect.NoBrake, s.Expect.Arrives = kind, new(true), new(true)
				drive(t, s, nil)
			})
		}
	}
}

func TestLawfulDriversHandleEveryTrainOnEveryGradient(t *testing.T) {
	for _, train := range []string{
		"length_m: 40, max_kmh: 160, brake: passenger, braked_percent: 160",
		"length_m: 900, max_kmh: 140, brake: passenger, braked_percent: 110",
		"length_m: 60, max_kmh: 100, brake: freight-g, braked_percent: 80",
		"length_m: 1500, max_kmh: 100, brake: freight-g, braked_percent: 70",
	} {
		for _, permille := range []int{-35, -10, 0, 10, 35} {
			for _, kind := range lawful {
				t.Run(fmt.Sprint(train, permille, kind), func(t *testing.T) {
					keys := fmt.Sprintf("gradients: {at_m: -2000, permille: %d}\nslowdowns: {from_m: 6500, to_m: 6600, kmh: 40}", permille)
					s := parse(t, station(keys, "route: 30")+"train: {"+train+`}
performance: {brake_weakness: 1}
signals: {id: exit, clears_after_stop_s: 20}
expect: {no_brake: true, arrives: true, stops: {before: exit}}`)
					s.Driver.Kind = kind
					furthestM := 0.0
					drive(t, s, func(w *scenario.World, _ *supervisor.Input, d *supervisor.Decision) {
						furthestM = max(furthestM, w.Truth().FrontM)
						require.Less(t, furthestM-w.Truth().FrontM, 1.0, "rolled back")
						if kind == driver.Cab {
							require.LessOrEqual(t, d.SpeedKmh, d.PermittedKmh, "at %.0f m", d.PositionM)
						}
					})
				})
			}
		}
	}
}

func TestLawfulDriversGiveUpWhereTheTrainCannotGoOn(t *testing.T) {
	const weak = "train: {length_m: 400, max_kmh: 80, brake: freight-g, braked_percent: 30}\n"
	for name, text := range map[string]string{
		"a descent that the brake cannot hold": station("gradients: {at_m: 6000, permille: -60}", "") + weak +
			"expect: {stops: {from_m: 5800, to_m: 6000}}",
		"a climb that the traction cannot take": station("gradients: {at_m: 1000, permille: 25}", "") + weak +
			"performance: {acceleration_ms2: 0.1}\nexpect: {stops: {from_m: 1000, to_m: 3000}}",
	} {
		for _, kind := range lawful {
			t.Run(name+"/"+kind.String(), func(t *testing.T) {
				s := parse(t, text)
				s.Driver.Kind, s.Expect.NoBrake, s.End.AtS = kind, new(true), 3600
				var outcome scenario.Outcome
				drive(t, s, func(w *scenario.World, _ *supervisor.Input, _ *supervisor.Decision) { outcome = w.Outcome() })
				assert.Equal(t, scenario.Stood, outcome)
			})
		}
	}
}

func TestTheCabDriverRidesCloseUnderThePermittedSpeed(t *testing.T) {
	s := parse(t, station("slowdowns: {from_m: 6500, to_m: 6600, kmh: 40}", "route: 60")+moving+"driver: cab\nexpect: {no_warning: true}")
	steps, near := 0, 0
	drive(t, s, func(w *scenario.World, _ *supervisor.Input, d *supervisor.Decision) {
		require.LessOrEqual(t, d.SpeedKmh, d.PermittedKmh)
		// Under full power he could be no nearer.
		if w.Truth().Handles.Power < 1 {
			steps++
			if d.PermittedKmh-d.SpeedKmh < 4 {
				near++
			}
		}
	})
	assert.Greater(t, float64(near)/float64(steps), 0.85)
}

func TestTheLinesideDriverBrakesSteadilyFromSightingAndIsDown50MEarly(t *testing.T) {
	s := parse(t, station("", "route: 60")+moving+`
expect:
  no_brake: true
  speeds:
    - {to_m: 1800, min_kmh: 117, max_kmh: 120}
    - {at_m: 3200, min_kmh: 61}
    - {from_m: 3250, to_m: 3710, min_kmh: 55, max_kmh: 60}
    - {at_m: 3850, min_kmh: 65}`)
	lowMS2, highMS2 := math.Inf(1), math.Inf(-1)
	drive(t, s, func(w *scenario.World, _ *supervisor.Input, _ *supervisor.Decision) {
		if truth := w.Truth(); truth.FrontM > 1950 && truth.FrontM < 3200 {
			lowMS2, highMS2 = min(lowMS2, truth.AccelerationMS2), max(highMS2, truth.AccelerationMS2)
		}
	})
	assert.InDelta(t, -0.3, lowMS2, 0.03)
	assert.InDelta(t, -0.3, highMS2, 0.03)
}

func TestTheLinesideDriverNeverLooksAtTheSupervisorsSpeeds(t *testing.T) {
	run := func(blank bool) (truths []scenario.Truth) {
		s := parse(t, station(coded, "route: 60, clears_after_stop_s: 5")+moving)
		w, err := scenario.NewWorld(s)
		require.NoError(t, err)
		unit, err := supervisor.New(s.Params.Data())
		require.NoError(t, err)
		for w.Outcome() == scenario.Running {
			d := *unit.Step(w.Next())
			if blank {
				d.Speeds, d.Limit, d.Target, d.TargetDistanceM, d.HasTarget = supervisor.Speeds{}, supervisor.Restriction{}, supervisor.Restriction{}, 0, false
				d.PositionM, d.DoubtM = 0, 0
			}
			w.Obey(&d)
			truths = append(truths, w.Truth())
		}
		return truths
	}
	require.Equal(t, run(false), run(true))
}

func TestEachMistakeIsCaughtAndTheDriverGoesOn(t *testing.T) {
	const (
		held     = "clears_after_stop_s: 5"
		downhill = "gradients: {at_m: 0, permille: -20}"
	)
	cases := map[driver.MistakeKind]struct{ line, mistake, brakes string }{
		driver.Sleeps:          {station("", held), "signal: distant", "{rule: approach-speed, from_m: 2000, to_m: 3100}"},
		driver.IgnoresYellow:   {station("", held), "signal: distant", "{rule: approach-speed, from_m: 2000, to_m: 3100}"},
		driver.ForgetsApproach: {station("", "aspect: {0: red, 70: green}"), "signal: entry", "{rule: approach-speed, from_m: 2000, to_m: 3300}"},
		driver.BrakesLate:      {station("", "route: 30"), "signal: entry, by_m: 400", "{rule: announced-speed, from_m: 2000, to_m: 3300}"},
		driver.ReleasesEarly:   {station("", "route: 30"), "signal: entry, by_kmh: 20", "{rule: announced-speed, from_m: 3000, to_m: 3300}"},
		driver.ForgetsTail:     {station(downhill, "route: 30"), "signal: entry", "{rule: confirmed-speed, from_m: 3500, to_m: 3670}"},
		driver.Overspeeds:      {station(downhill, ""), "from_m: 6000", "{rule: line-speed, from_m: 6000}"},
		driver.MissesRIC:       {station(coded, "") + "signals: {id: exit, aspect: yellow}\n", "to_m: 8000", "code-acknowledgement"},
		driver.HoldsKeys:       {station(coded, "") + "signals: {id: exit, aspect: yellow}\n", "to_m: 8000", "code-acknowledgement"},
		driver.RidesWarning:    {station("", held) + "train: {length_m: 800, max_kmh: 120, brake: passenger, braked_percent: 130}\n", "signal: distant", "approach-speed"},
		driver.PassesRed:       {station("", "aspect: red"), "signal: entry", "{rule: signal-passed, from_m: 3300, to_m: 3305}"},
	}
	require.Len(t, cases, int(driver.PassesRed)+1)
	for mistake, c := range cases {
		for _, kind := range lawful {
			t.Run(mistake.String()+"/"+kind.String(), func(t *testing.T) {
				s := parse(t, fmt.Sprintf("%s%sdriver: {kind: %s, mistakes: {kind: %s, %s}}\nexpect: {arrives: true, brakes: %s}",
					c.line, moving, kind, mistake, c.mistake, c.brakes))
				drive(t, s, nil)

				s.Driver.Mistakes, s.Expect = nil, scenario.Expect{NoBrake: new(true)}
				drive(t, s, nil)
			})
		}
	}
}

func TestATripAtAPermissiveSignalIsNoLeaveToPassTheNext(t *testing.T) {
	drive(t, parse(t, `
line:
  speeds: {at_m: 0, kmh: 100}
  signals: [{id: "1", at_m: 500, aspect: red, permissive: true}, {id: "2", at_m: 1800, aspect: red, permissive: true}]
driver: {mistakes: {kind: passes-red, signal: "1"}}
expect: {brakes: {rule: signal-passed, to_m: 510}, stops: {before: "2"}, arrives: true}`), nil)
}

func TestScriptedActionsReachTheRulesThatNoMistakeDoes(t *testing.T) {
	plain := station("", "")
	for name, text := range map[string]string{
		"the cab off on the move": plain + moving + `
driver: {actions: [{at_m: 500, cab: "off"}, {after_s: 90, automatic: true}]}
expect: {brakes: {rule: rollaway, from_m: 500, to_m: 520}, arrives: true}`,
		"the reverser against the motion": plain + moving + `
driver: {actions: [{at_m: 500, reverser: reverse}, {after_s: 90, automatic: true}]}
expect: {brakes: {rule: modes, from_m: 500, to_m: 520}, arrives: true}`,
		"setting back": plain + `start: {at_m: 1000}
driver: {kind: manual, actions: [{reverser: reverse, power: 0.3}, {after_s: 20, brake: 1}]}
expect: {no_brake: true, stops: {from_m: 900, to_m: 995}}`,
		"shunting": plain + `driver: {actions: {selection: shunting}}
end: {at_m: 1000}
expect: {no_brake: true, speeds: {from_m: 200, min_kmh: 28, max_kmh: 30}}`,
		"isolated": station("", "aspect: red") + `driver: {kind: manual, actions: {selection: isolated, power: 0.3}}
expect: {no_brake: true, warnings: modes, arrives: true}`,
		"vigilance": plain + moving + `params: {vigilance: true}
driver: {actions: {at_s: 1, power: 0.1}}
expect: {warnings: vigilance, brakes: vigilance, arrives: false}`,
		"PRE in place of RIC": station(coded, "") + moving + `signals: {id: exit, aspect: yellow}
driver: {mistakes: misses-ric, actions: {at_m: 3200, press: PRE}}
expect: {no_brake: true}`,
	} {
		t.Run(name, func(t *testing.T) { drive(t, parse(t, text), nil) })
	}
}

func TestTheAutomaticDriverTakesOverFromAPerson(t *testing.T) {
	s := parse(t, station("", "clears_after_stop_s: 5")+"driver: manual")
	s.End.Patient = true
	w, err := scenario.NewWorld(s)
	require.NoError(t, err)
	loop, err := scenario.NewLoop(w, s.Params.Data())
	require.NoError(t, err)
	run := func(seconds int) (d *supervisor.Decision) {
		for i := 0; i < 10*seconds && w.Outcome() == scenario.Running; i++ {
			_, d = loop.Tick()
		}
		return d
	}

	run(600)
	require.Zero(t, w.Truth().FrontM)
	require.Equal(t, scenario.Running, w.Outcome())

	w.Driver.SetHandles(1, 0)
	require.Equal(t, supervisor.BrakeEmergency, run(300).Brake, "nobody has pressed RF")
	require.False(t, w.Driver.Automatic())

	w.Driver.SetAutomatic(true)
	run(600)
	assert.Equal(t, scenario.Arrived, w.Outcome())
	assert.Equal(t, 1, w.Result().EmergencyBrakes)
}

func TestTheCabDriverManagesWithTheDecisionAlone(t *testing.T) {
	s := parse(t, station(coded+"\nslowdowns: {from_m: 6500, to_m: 6600, kmh: 40}", "route: 60")+moving+
		"driver: cab\nsignals: {id: exit, clears_after_stop_s: 5}")
	w, err := scenario.NewWorld(s)
	require.NoError(t, err)
	unit, err := supervisor.New(s.Params.Data())
	require.NoError(t, err)
	for w.Outcome() == scenario.Running {
		d := unit.Step(w.Next())
		require.LessOrEqual(t, d.SpeedKmh, d.PermittedKmh, "at %.0f m", d.PositionM)
		w.Obey(d)
	}
	assert.Equal(t, scenario.Arrived, w.Outcome())
}
