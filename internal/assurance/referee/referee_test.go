package referee_test

import (
	"go/build"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/assurance/referee"
)

// pair is a trace with the findings it must have, and a small change to it
// with those it must have then.
type pair struct {
	name    string
	aspects []codes.Aspect
	first   func(*trace)
	want    string
	change  func(*trace)
	then    string
}

func check(t *testing.T, pairs []pair) {
	t.Helper()
	for _, p := range pairs {
		t.Run(p.name, func(t *testing.T) {
			run := newTrace(p.aspects...)
			p.first(run)
			assert.Equal(t, p.want, findings(run.judge()), "as first written")
			p.change(run)
			assert.Equal(t, p.then, findings(run.judge()), "after the change")
		})
	}
}

func findings(v referee.Verdict) string {
	var all []string
	for _, f := range v.Findings {
		all = append(all, strings.TrimSpace(f.Outcome.String()+" "+f.Rule))
	}
	return strings.Join(all, ", ")
}

func drive(pairs ...float64) func(*trace) { return func(t *trace) { t.drive(pairs...) } }

func brakeAt(atM float64) func(*trace) { return func(t *trace) { t.brakeM = atM } }

var (
	stop    = []codes.Aspect{codes.Yellow, codes.Red}
	cleared = []codes.Aspect{codes.Yellow}
	sixty   = []codes.Aspect{codes.YellowGreenFlashing, codes.RedGreen}
)

func TestLineLimits(t *testing.T) {
	drop := func(t *trace) {
		t.course.Speeds = []referee.Step{{Value: 140}, {From: 500, Value: 60}, {From: 700, Value: 140}}
	}
	check(t, []pair{
		{"five over is allowed", nil, drive(0, 145, 500, 145), "", drive(0, 145.1, 500, 145.1), "escape line-speed"},
		{"the brake must come at once", nil,
			func(t *trace) { t.drive(0, 140, 500, 145, 900, 150); t.brakeM = 503 }, "", brakeAt(515), "escape line-speed"},
		{"released too soon", nil,
			func(t *trace) { t.drive(0, 150, 500, 150); t.brakeM = 0.1 }, "", func(t *trace) { t.releaseM = 300 }, "escape line-speed"},
		{"train speed", nil, drive(0, 120, 500, 120), "", func(t *trace) { t.course.Train.MaxKmh = 110 }, "escape train-speed"},
		{"150 without codes", nil,
			func(t *trace) { t.course.Speeds[0].Value = 200; t.drive(0, 160, 500, 160) }, "escape code-speed",
			func(t *trace) { t.code(coded{0, codes.Code270}) }, ""},
		{"a brake does not excuse arriving too fast", nil,
			func(t *trace) { drop(t); t.drive(0, 120, 500, 64.9, 600, 50); t.brakeM = 100 }, "",
			drive(0, 120, 500, 65.2, 600, 50), "escape line-speed"},
		{"nor does speeding up into a limit", nil,
			func(t *trace) { drop(t); t.drive(0, 55, 450, 62, 500, 65, 550, 60); t.brakeM = 451 }, "",
			drive(0, 60, 450, 65, 550, 70), "sped up line-speed, escape line-speed"},
		{"unless it has been on since the run began", nil,
			func(t *trace) { drop(t); t.drive(450, 80, 600, 50); t.brakeM = 450 }, "told too late line-speed",
			brakeAt(452), "escape line-speed"},
		{"a limit inside one as low is not come down to", nil,
			func(t *trace) {
				t.course.Speeds[0].Value, t.course.Slowdowns = 60, []referee.Slowdown{{FromM: 500, ToM: 600, Kmh: 60}}
				t.drive(0, 60, 450, 65, 550, 70)
				t.brakeM = 451
			}, "", func(t *trace) { t.course.Speeds[0].Value = 61 }, "sped up slowdown, escape slowdown"},
		{"nor a mishap, for a limit that no signal sets", nil,
			func(t *trace) {
				t.course.Mishaps = true
				t.code(coded{0, codes.Code270}, coded{450, codes.Code75})
				t.drive(0, 80, 600, 70)
				t.brakeM = 450
			}, "", drop, "escape line-speed"},
		{"the tail", nil,
			func(t *trace) { drop(t); t.drive(0, 60, 900, 65, 1000, 80) }, "", drive(0, 60, 880, 65, 1000, 80), "escape line-speed"},
		{"a slowdown with no speed is 10", nil,
			func(t *trace) {
				t.course.Slowdowns = []referee.Slowdown{{FromM: 500, ToM: 600}}
				t.drive(0, 60, 500, 14, 700, 14)
			}, "", drive(0, 60, 500, 16, 700, 16), "escape slowdown"},
		{"the stop before a slowdown", nil,
			func(t *trace) {
				t.course.Slowdowns = []referee.Slowdown{{FromM: 500, ToM: 600, Kmh: 30, StopFirst: true}}
				t.drive(0, 60, 450, 0, 500, 20, 700, 20)
			}, "", drive(0, 60, 450, 5, 500, 20, 700, 20), "escape slowdown-stop"},
	})
}

func TestApproach(t *testing.T) {
	creep := drive(0, 100, 1000, 100, 2000, 30, 2250, 30)
	check(t, []pair{
		{"30 by 150 m before", stop, drive(0, 100, 2050, 34, 2190, 0), "", drive(0, 100, 2050, 36, 2190, 0), "escape approach-speed"},
		{"a lawful driver has no such tolerance", stop,
			func(t *trace) { t.course.Driver = referee.ByLineside; t.drive(0, 100, 2000, 30, 2190, 0) }, "",
			drive(0, 100, 2010, 32, 2190, 0), "unlawful driver approach-speed"},
		{"a dark distant is yellow", nil, drive(0, 100, 2300, 100), "",
			func(t *trace) { t.shows = shown(codes.Dark) }, "escape approach-speed"},
		{"it holds though the signal has cleared, unless an infill says so", cleared,
			drive(0, 100, 2000, 30, 2200, 50, 2290, 50), "escape approach-speed", func(t *trace) { t.course.Signals[1].InfillM = 300 }, ""},
		{"it drops on a descent", stop,
			func(t *trace) { t.course.Train.BrakedPercent = 50; t.drive(0, 60, 2050, 30, 2190, 0) }, "",
			func(t *trace) { t.course.Gradients = []referee.Step{{Value: -33}} }, "escape approach-on-descent"},
		{"release speed", cleared, creep, "", func(t *trace) { t.course.Signals[1].ReleaseKmh = 10 }, "escape release-speed"},
		// From 35 this train needs 54 m to build up and 50 m to stop.
		{"danger point", cleared, func(t *trace) { creep(t); t.course.Signals[1].DangerM = 106 }, "",
			func(t *trace) { t.course.Signals[1].DangerM = 100 }, "escape release-speed"},
		{"departure", nil, drive(1500, 1, 2200, 60, 2300, 60), "", drive(1500, 0, 2200, 60, 2300, 60), "escape approach-speed"},
		{"a start on the move is bound by the signals behind", cleared, drive(1500, 60, 2000, 30, 2100, 30), "",
			drive(1500, 60, 2100, 60), "escape approach-speed"},
		{"a buffer stop", []codes.Aspect{codes.Yellow, codes.YellowYellow, codes.Red},
			func(t *trace) {
				t.course.Signals[2].Kind = referee.Obstacle
				t.drive(0, 100, 2000, 30, 3600, 30, 3700, 9, 3705, 0)
				t.brakeM = 3650
			}, "", drive(0, 100, 2000, 30, 3600, 30, 3700, 11, 3705, 0), "escape short-track"},
	})
}

func TestStopSignals(t *testing.T) {
	pass := drive(0, 100, 2000, 25, 2400, 25)
	sr := referee.Keys{SR: true}
	permissive := func(t *trace) {
		t.course.Signals[1].Permissive = true
		t.drive(0, 100, 2000, 25, 2150, 0, 2200, 25, 4000, 25)
		t.press(2160, sr)
		t.waitS = 300
	}
	check(t, []pair{
		{"a trip", stop, pass, "escape signal-passed", brakeAt(2200), ""},
		{"a trip holds to standstill", stop, func(t *trace) { pass(t); t.brakeM = 2200 }, "",
			func(t *trace) { t.releaseM = 2300 }, "escape rearm"},
		{"a lost message may take its time", stop,
			func(t *trace) { pass(t); t.brakeM, t.course.Faults = 2250, true }, "delayed signal-passed", brakeAt(2280), "escape signal-passed"},
		{"and longer if the balises before it were lost too", stop,
			func(t *trace) { pass(t); t.brakeM, t.course.Faults, t.referenceM = 2300, true, 0 }, "delayed signal-passed",
			brakeAt(2315), "escape signal-passed"},
		{"a tripped train stands before the danger point", stop,
			func(t *trace) {
				t.course.Signals[1].DangerM, t.brakeM = 120, 2200
				t.drive(0, 100, 2000, 30, 2200, 33, 2319, 0)
			}, "",
			drive(0, 100, 2000, 30, 2200, 33, 2322, 0), "escape release-speed"},
		{"unless not even the low release speed leaves it room", stop,
			func(t *trace) {
				t.course.Signals[1].DangerM, t.brakeM = 20, 2200
				t.drive(0, 100, 2000, 30, 2200, 14, 2242, 0)
			}, "no overlap release-speed",
			func(t *trace) { t.course.Signals[1].DangerM = 40 }, "escape release-speed"},
		{"SR lasts 60 s", stop, func(t *trace) { t.drive(0, 100, 1700, 25, 2400, 25); t.press(1800, sr) }, "",
			func(t *trace) { t.keys[0].atM = 1750 }, "escape signal-passed"},
		{"on sight after SR", stop, func(t *trace) { pass(t); t.press(2100, sr) }, "",
			drive(0, 100, 2000, 25, 2400, 25, 2900, 40), "escape override"},
		{"the wait at a permissive signal", stop, permissive, "", func(t *trace) { t.waitS = 280 }, "escape signal-passed"},
		{"authority spares the wait", stop, func(t *trace) { permissive(t); t.waitS, t.course.Dispatcher = 5, true }, "escape signal-passed",
			func(t *trace) { t.keys = []pressed{{2150, referee.Keys{AUTH: true}}, {2160, sr}} }, ""},
		{"after AUTH the next signal binds", []codes.Aspect{codes.Yellow, codes.Red, codes.Red},
			func(t *trace) { permissive(t); t.course.Signals[2].Permissive = true }, "",
			func(t *trace) { t.keys = []pressed{{2150, referee.Keys{AUTH: true}}, {2160, sr}} }, "escape signal-passed"},
		{"no reply means no passing, but under the old rules", stop,
			func(t *trace) { permissive(t); t.course.Dispatcher, t.keys[0].keys.NoReply = true, true }, "escape signal-passed",
			func(t *trace) { t.course.OldEdition = true }, ""},
		{"past a starting signal, on sight ends with its points", stop,
			func(t *trace) { t.drive(0, 100, 2000, 25, 2700, 25, 3000, 60); t.press(2100, sr) }, "escape override",
			func(t *trace) { t.course.Signals[1].Starting = true }, ""},
		{"other permissive signals are disregarded", []codes.Aspect{codes.Yellow, codes.Red, codes.Red},
			permissive, "escape signal-passed", func(t *trace) { t.course.Signals[2].Permissive = true }, ""},
		{"the stop at the staffed station", stop, permissive, "",
			func(t *trace) { t.course.StaffedM = []float64{3000} }, "escape permissive-signal"},
		{"a pilot's board and a signal just beyond it each take an SR", stop,
			func(t *trace) {
				t.course.Slowdowns = []referee.Slowdown{{FromM: 2195, ToM: 2250, Kmh: 30, Pilot: true}}
				t.drive(0, 100, 2000, 25, 2180, 0, 2200, 20, 2400, 20)
				t.waitS = 70
				t.press(2150, sr)
			}, "escape signal-passed", func(t *trace) { t.press(2181, sr) }, ""},
		{"a head out", cleared, func(t *trace) { t.shows[1].HeadOut = true; pass(t) }, "escape bracket-head-out",
			drive(0, 100, 2000, 25, 2150, 0, 2400, 25), ""},
	})
}

func TestRouteSpeeds(t *testing.T) {
	at60 := drive(0, 100, 2200, 60, 2700, 60, 3000, 90)
	afterYellow := drive(0, 100, 2000, 30, 2200, 30, 2300, 34, 2600, 60)
	check(t, []pair{
		{"the announced speed is confirmed", sixty, at60, "", drive(0, 100, 2200, 66, 2700, 60), "escape confirmed-speed"},
		{"until the tail has left the points", sixty, at60, "", drive(0, 100, 2200, 60, 2600, 60, 2800, 90), "escape confirmed-speed"},
		{"or, with none given, the next signal", sixty, at60, "",
			func(t *trace) { t.course.Signals[1].PointsToM = 0 }, "escape confirmed-speed"},
		{"30 after a stop, unless there is a rappel", sixty, drive(0, 100, 1500, 0, 2200, 60, 2700, 60), "escape confirmed-speed",
			func(t *trace) { t.shows[1].RouteKmh = 60 }, ""},
		{"only a high head annuls", []codes.Aspect{codes.YellowGreen}, at60, "escape announced-speed",
			func(t *trace) { t.shows[1].HighHead = true }, ""},
		{"a low head", nil, at60, "", func(t *trace) { t.shows[1].LowHead = true }, "escape bracket-signal"},
		{"points after yellow, by block", cleared, afterYellow, "", func(t *trace) { t.course.TelephoneBlock = true }, "escape points-after-yellow"},
		{"yellow after yellow", cleared, afterYellow, "", func(t *trace) { t.shows[1].Aspect = codes.Yellow }, "escape points-after-yellow"},
		{"a triangle", nil, func(t *trace) { at60(t); t.course.Signals[1].TriangleKmh = 60 }, "",
			func(t *trace) { t.course.Signals[1].TriangleKmh = 30 }, "escape exit-speed"},
		{"a side track", nil, func(t *trace) { at60(t); t.course.Signals[1].SideTrack = true }, "escape exit-speed",
			func(t *trace) { t.shows[1].RouteKmh = 60 }, ""},
		{"yellow-yellow holds 30 to the stop", []codes.Aspect{codes.Yellow, codes.Yellow},
			drive(0, 100, 2000, 30, 2700, 30, 3000, 50), "", func(t *trace) { t.shows[1].Aspect = codes.YellowYellow }, "escape short-track"},
	})
}

func TestCodes(t *testing.T) {
	ric := referee.Keys{RIC: true}
	// At 72 km/h the train does 20 m a second.
	lowered := func(t *trace) { t.code(coded{0, codes.Code270}, coded{500, codes.Code180}); t.drive(0, 72, 900, 72) }
	dropped := func(forM float64) func(*trace) {
		return func(t *trace) {
			t.code(coded{0, codes.Code270}, coded{500, codes.AC}, coded{500 + forM, codes.Code270})
			t.drive(0, 72, 900, 72)
		}
	}
	check(t, []pair{
		{"a code lifts the approach", cleared,
			func(t *trace) { t.code(coded{0, codes.Code75}); t.drive(0, 100, 1900, 40, 2190, 60) }, "escape approach-speed",
			func(t *trace) { t.code(coded{0, codes.Code75}, coded{1900, codes.Code270}) }, ""},
		{"but no limit that the train is in", sixty,
			func(t *trace) {
				t.code(coded{0, codes.Code120}, coded{2200.1, codes.Code270})
				t.drive(0, 100, 2200, 60, 2700, 60)
			}, "", drive(0, 100, 2200, 60, 2700, 80), "escape confirmed-speed"},
		{"four-code equipment hears no star", nil,
			func(t *trace) { t.code(coded{0, codes.Code120Star}); t.drive(0, 100, 2201, 100, 2210, 100) }, "",
			func(t *trace) { t.course.Train.FourCodes = true }, "escape code-speed"},
		{"a ceiling", nil,
			func(t *trace) {
				t.course.Speeds[0].Value, t.course.Train.MaxKmh = 300, 300
				t.code(coded{0, codes.Code270Star})
				t.drive(0, 200, 900, 200)
			}, "", func(t *trace) { t.codes[0].code = codes.Code270 }, "escape code-speed"},
		{"RIC within 3 s", nil, func(t *trace) { lowered(t); t.press(555, ric) }, "",
			func(t *trace) { t.keys[0].atM = 570 }, "escape code-acknowledgement"},
		{"PRE within 12 s", nil, func(t *trace) { lowered(t); t.press(270, referee.Keys{PRE: true}) }, "",
			func(t *trace) { t.keys[0].atM = 250 }, "escape code-acknowledgement"},
		{"PRE answers one code", nil, func(t *trace) { lowered(t); t.press(450, referee.Keys{PRE: true}) }, "",
			func(t *trace) { t.codes = append(t.codes, coded{560, codes.Code120}) }, "escape code-acknowledgement"},
		{"a loss of 1 s", nil, dropped(18), "", dropped(40), "escape code-lost"},
		{"with codes alone, a section is taken to lie ahead", []codes.Aspect{codes.Green, codes.Green},
			func(t *trace) {
				t.course.Signals[0].Silent, t.course.Signals[1].Silent, t.course.Mishaps = true, true, true
				t.code(coded{0, codes.Code180}, coded{1200, codes.Code75})
				t.press(1210, ric)
				t.drive(0, 60, 2250, 60)
			}, "escape approach-speed",
			func(t *trace) { t.codes[1].fromM, t.keys[0].atM = 1500, 1510 }, "untold code-speed"},
		{"pulses too brief to decode leave a diverging route uncoded", sixty,
			func(t *trace) {
				t.code(coded{0, codes.Code120}, coded{2200.1, codes.Code270}, coded{2230, codes.AC})
				t.course.Zones[0].Pulses = true
				t.drive(0, 100, 2200, 54, 2600, 54)
			}, "", func(t *trace) { t.codes[2].fromM = 2260 }, "escape code-lost"},
		{"a train that was braked to a stand during a loss of code owes no second brake", nil,
			func(t *trace) {
				t.code(coded{0, codes.Code270}, coded{499.95, codes.AC})
				t.course.Zones[0].Pulses = true
				t.drive(0, 20, 500, 0, 600, 30)
				t.brakeM, t.releaseM = 400, 500.1
			}, "", func(t *trace) { t.releaseM = 499 }, "escape code-lost"},
		{"75 to AC", nil,
			func(t *trace) { t.code(coded{0, codes.Code75}, coded{2198, codes.AC}); t.drive(1900, 20, 2400, 20) }, "escape code-trip",
			func(t *trace) { t.press(2150, referee.Keys{SR: true}) }, ""},
		{"far from the signal it is a loss like any other", nil,
			func(t *trace) {
				t.code(coded{0, codes.Code75}, coded{500, codes.AC}, coded{503, codes.Code75})
				t.drive(0, 20, 900, 20)
			}, "",
			func(t *trace) { t.codes[2].fromM = 520 }, "escape code-lost"},
	})
}

func TestSuddenWarnings(t *testing.T) {
	thrownBack := func(t *trace) {
		t.course.Mishaps, t.later, t.changeM = true, shown(codes.Green, codes.Red), 1500
		t.drive(0, 100, 2200, 100, 2700, 0)
		t.brakeM = 2200
	}
	byCode := func(atM float64) func(*trace) {
		return func(t *trace) {
			t.course.Mishaps, t.course.Driver = true, referee.ByCab
			t.code(coded{0, codes.Code270}, coded{atM, codes.Code75})
			t.drive(0, 60, atM, 60, 1999, 28, 2100, 0)
			t.brakeM = atM
		}
	}
	check(t, []pair{
		{"only a mishap excuses", nil, thrownBack, "told too late release-speed", func(t *trace) { t.course.Mishaps = false }, "escape release-speed"},
		{"and only with the brake at once", nil, thrownBack, "told too late release-speed", brakeAt(2220), "told too late release-speed, escape override"},
		{"an infill tells sooner", nil, thrownBack, "told too late release-speed",
			func(t *trace) { t.course.Signals[1].InfillM = 400 }, "escape approach-speed"},
		{"a lawful warning is in time at any speed", stop,
			func(t *trace) {
				t.course.Mishaps = true
				t.drive(0, 140, 1000, 140, 2000, 30, 2100, 0)
				t.brakeM = 1000
			}, "",
			drive(0, 140, 1000, 140, 2000, 50, 2100, 0), "escape approach-speed"},
		{"an infill of a mishap gives room only to a driver who can see it", nil,
			func(t *trace) {
				t.course.Mishaps, t.course.Driver, t.course.Signals[1].InfillM = true, referee.ByLineside, 1000
				t.later, t.changeM = shown(codes.Green, codes.Red), 1300
				t.drive(0, 50, 1900, 50, 2000, 30, 2100, 0)
				t.brakeM = 1900
			}, "forced brake", func(t *trace) { t.course.Driver = referee.ByCab }, "false brake"},
		{"a lawful driver with room is not to be braked", nil, byCode(1900), "forced brake", byCode(1100), "false brake"},
	})
}

func TestLawfulDrivers(t *testing.T) {
	lawful := func(t *trace) { t.course.Driver = referee.ByLineside; t.drive(0, 140, 900, 140) }
	check(t, []pair{
		{"any brake is false", nil, lawful, "", brakeAt(500), "false brake"},
		{"but safe after a fault", nil, func(t *trace) { lawful(t); t.brakeM = 500 }, "false brake", func(t *trace) { t.struckM = 400 }, ""},
		{"that has struck by then", nil, func(t *trace) { lawful(t); t.brakeM, t.struckM = 500, 400 }, "", func(t *trace) { t.struckM = 600 }, "false brake"},
		{"a quick brake is counted apart, on a curve", nil,
			func(t *trace) { lawful(t); t.brakeM, t.course.Train.QuickRelease, t.permittedKmh = 500, true, 130 }, "quick brake",
			func(t *trace) { t.permittedKmh = 140 }, "false brake"},
		{"over a limit", nil, lawful, "", drive(0, 140, 900, 143), "unlawful driver line-speed"},
		{"not finished", nil, lawful, "", func(t *trace) { t.unfinished = true }, "stalled"},
		{"crawling", nil, func(t *trace) { lawful(t); t.drive(0, 30, 900, 30) }, "", func(t *trace) { t.permittedKmh = 140 }, "stalled"},
	})
}

func TestTheCab(t *testing.T) {
	check(t, []pair{
		{"shunting", nil, drive(0, 40, 500, 40), "", func(t *trace) { t.selector = referee.Shunting }, "escape modes"},
		{"an isolated unit need not brake, if the driver isolated it", stop,
			func(t *trace) {
				t.drive(0, 100, 2500, 100)
				t.selector, t.shownSelector = referee.Isolated, referee.Isolated
			}, "",
			func(t *trace) { t.selector = referee.Normal }, "escape approach-speed"},
		{"vigilance", nil,
			func(t *trace) {
				t.course.Vigilance = true
				t.drive(0, 36, 900, 36)
				t.press(590, referee.Keys{Any: true})
			}, "",
			func(t *trace) { t.keys[0].atM = 610 }, "escape vigilance"},
	})
}

func TestRollaway(t *testing.T) {
	for braked, want := range map[bool]string{true: "", false: "escape rollaway"} {
		run := newTrace()
		judge := referee.New(&run.course, run)
		for step := range 100 {
			backM := float64(step) / 10
			judge.Observe(&referee.Sample{TimeS: backM, FrontM: 500 - backM, SpeedKmh: 3.6, Emergency: braked && backM > 5})
		}
		assert.Equal(t, want, findings(judge.Verdict(true)))
	}
}

func TestReversing(t *testing.T) {
	// The train runs out of a slowdown, and is set back into it at a steady speed.
	for kmh, want := range map[float64]string{14: "", 16: "escape slowdown", 36: "escape reversing"} {
		run := newTrace()
		run.course.Slowdowns = []referee.Slowdown{{FromM: 100, ToM: 200}}
		judge := referee.New(&run.course, run)
		judge.Observe(&referee.Sample{FrontM: 450})
		for step := 1.0; step < 150; step++ {
			judge.Observe(&referee.Sample{TimeS: step / 10, FrontM: 450 - step*kmh/36, SpeedKmh: kmh, Reversing: true})
		}
		assert.Equal(t, want, findings(judge.Verdict(true)))
	}
}

func TestFailureIsTheGravestFinding(t *testing.T) {
	v := referee.Verdict{Findings: []referee.Finding{{Outcome: referee.SpedUp}}}
	_, failed := v.Failure()
	assert.False(t, failed)

	v.Findings = append(v.Findings, referee.Finding{Outcome: referee.Stalled}, referee.Finding{Outcome: referee.Escape})
	worst, failed := v.Failure()
	assert.True(t, failed)
	assert.Equal(t, referee.Escape, worst.Outcome)
}

// The one package of ours that the referee imports must itself import none.
func TestSharesNoCodeWithWhatItJudges(t *testing.T) {
	const module = "github.com/vialibera/vialibera/"
	ours := func(dir string) (names []string) {
		p, err := build.ImportDir(dir, 0)
		require.NoError(t, err)
		for _, path := range p.Imports {
			if name, ok := strings.CutPrefix(path, module); ok {
				names = append(names, name)
			}
		}
		return names
	}
	assert.Equal(t, []string{"codes"}, ours("."))
	assert.Empty(t, ours("../../../codes"))
}
