package sumo_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/vialibera/vialibera/internal/simulation/sumo"
)

func TestAspectsFollowTheSpacing(t *testing.T) {
	for name, c := range map[string]struct {
		lastM int
		want  []string
	}{
		"full":       {4500, []string{"green", "yellow"}},
		"short":      {3800, []string{"yellow-flashing", "yellow"}},
		"very short": {3400, []string{"yellow", "yellow-yellow"}},
		"unlawful":   {3100, []string{"yellow", "yellow-yellow"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w, route := straight(5200, 1500, 3000, c.lastM)
			w.routes = vehicleXML("ahead", "", "S3-E", stop("S3-E", 400, 330)) + vehicleXML("a", "", route, "")
			assert.Equal(t, append(c.want, "green"), runLawful(t, 2, w.build(t)).aspects("a"))
		})
	}
}

func TestASignalGreenOnTheFirstStepWithItsBlockOccupiedIsAtStop(t *testing.T) {
	t.Parallel()
	w, route := straight(2000, 1000)
	w.routes = vehicleXML("ahead", "", "S1-E", stop("S1-E", 400, 100)) + vehicleXML("a", "", route, "")
	told := runLawful(t, 2, w.build(t, "--end", "3")).of("a")
	assert.Contains(t, told, "0:01 a 100 m code code 75")
	assert.NotContains(t, told, "code 270")
}

func TestAGreenForTheTrainInFrontIsNotForTheOneBehind(t *testing.T) {
	t.Parallel()
	w, route := straight(5000, 2000)
	w.routes = vehicleXML("ahead", `departPos="1000"`, route, "") + vehicleXML("a", `depart="5"`, route, "")
	assert.Regexp(t, `^[^\n]*trip begins[^\n]*\n[^\n]*RSC on[^\n]*\n[^\n]*code 75\n`, runLawful(t, 2, w.build(t)).of("a"))
}

// station has two tracks, by way of N and of S, between the entry signal A and the exit.
func station(both string) world {
	return world{
		nodes: "W 0 0, P 1500 0 rail_signal, A 3000 0 rail_signal, J 3100 0, n 3300 20 rail_signal, s 3300 -20 rail_signal, " +
			"N 4500 20 rail_signal, S 4500 -20 rail_signal, K 4700 0, B 4800 0 rail_signal, E 7000 0",
		edges: strings.ReplaceAll("W P, P A, A J, J n, n N, N K, J s, s S, S K, K B, B E", ",", both+",") + both,
	}
}

func track(side string) string {
	return strings.NewReplacer("x", strings.ToLower(side), "X", side).Replace("W-P P-A A-J J-x x-X X-K K-B B-E")
}

// SUMO shows the entry signal for one of the two tracks until a train asks, so one
// of these has a red far ahead that is not its own.
func TestATrainOnAnotherTrackDoesNotHoldUpTheOvertakingOne(t *testing.T) {
	for _, c := range [][2]string{{"N", "S"}, {"S", "N"}} {
		t.Run(c[0], func(t *testing.T) {
			t.Parallel()
			w := station("")
			w.nodes = strings.NewReplacer("n 3300 20 rail_signal", "n 3300 20", "s 3300 -20 rail_signal", "s 3300 -20").Replace(w.nodes)
			platform := strings.ToLower(c[0]) + "-" + c[0]
			w.routes = vehicleXML("slow", "", platform+" "+c[0]+"-K K-B B-E", stop(platform, 600, 300)) + vehicleXML("fast", "", track(c[1]), "")
			assert.Equal(t, []string{"green", "green", "green", "green"}, runLawful(t, 2, w.build(t)).aspects("fast"))
		})
	}
}

func TestTrainsCrossOnASingleTrack(t *testing.T) {
	t.Parallel()
	w := station(" both")
	w.routes = vehicleXML("east", "", track("N"), "") + vehicleXML("west", "", "E-B B-K K-S S-s s-J J-A A-P P-W", stop("E-B", 500, 150))
	got := runLawful(t, 2, w.build(t))
	assert.Contains(t, got.of("east"), "code 75")
	assert.Equal(t, 2, strings.Count(got.told, "left the simulation"))
}

// Whichever train asks first gets the junction, and SUMO tells the other only then.
func TestATrainThatLosesAJunctionIsWarnedInTime(t *testing.T) {
	for _, departS := range []string{"3", "8", "20"} {
		t.Run(departS, func(t *testing.T) {
			t.Parallel()
			w := world{
				nodes: "U 0 100, V 0 -100, P 1500 60 rail_signal, Q 1500 -60 rail_signal, A 3000 10 rail_signal, B 3000 -10 rail_signal, J 3200 0, E 4500 0",
				edges: "U P, P A, A J, V Q, Q B, B J, J E",
			}
			w.routes = vehicleXML("a", "", "U-P P-A A-J J-E", "") + vehicleXML("b", `depart="`+departS+`"`, "V-Q Q-B B-J J-E", "")
			got := runLawful(t, 2, w.build(t))
			assert.Equal(t, "yellow", got.aspects("b")[0])
			assert.Equal(t, 2, strings.Count(got.told, "left the simulation"))
		})
	}
}

func TestALoneTrainSeesOnlyGreenOnASingleTrack(t *testing.T) {
	t.Parallel()
	w := station(" both")
	w.routes = vehicleXML("a", "", track("S"), "")
	assert.Equal(t, []string{"green", "green", "green", "green", "green"}, runLawful(t, 1, w.build(t)).aspects("a"))
}

func TestAReroutedTrainKeepsItsTripAndGetsTheNewSignalsAndLimits(t *testing.T) {
	t.Parallel()
	w := station("")
	w.edges = strings.Replace(w.edges, "s S", "s S 60", 1)
	w.routes = vehicleXML("a", "", track("N"), "")
	w.additional = `<rerouter id="works" edges="P-A"><interval begin="0" end="999"><closingReroute id="n-N"/></interval></rerouter>`
	args := w.build(t)
	told := runLawful(t, 1, args).of("a")
	assert.Equal(t, 1, strings.Count(told, "trip begins"))
	assert.Equal(t, 1, strings.Count(told, "signal P shows"))
	assert.Contains(t, told, "signal S shows")
	assert.NotContains(t, told, "signal N shows")
	assert.Regexp(t, `EMERGENCY BRAKE .*limit 60.*line-speed`, run(t, args, sumo.Options{Driver: sumo.Native}).told)
}

func TestALimitThatChangesIsSupervised(t *testing.T) {
	t.Parallel()
	w, route := straight(5000, 1500, 4000)
	w.routes = vehicleXML("a", "", route, "")
	w.additional = `<variableSpeedSign id="works" lanes="S2-E_0"><step time="30" speed="11.11"/></variableSpeedSign>`
	args := w.build(t)
	runLawful(t, 1, args)
	assert.Regexp(t, `EMERGENCY BRAKE .*limit 40.*line-speed`, run(t, args, sumo.Options{Driver: sumo.Native}).told)
}

func TestATeleportEndsATripAndBeginsAnother(t *testing.T) {
	t.Parallel()
	w, route := straight(4000, 500, 2000)
	w.routes = vehicleXML("ahead", "", "S1-S2", stop("S1-S2", 1400, 400)) + vehicleXML("a", "", route, "")
	got := run(t, w.build(t, "--time-to-teleport", "20"), sumo.Options{})
	assert.Regexp(t, `(?s)trip begins.*trip ends teleported by SUMO.*trip begins.*left the simulation`, got.of("a"))
	assert.Zero(t, got.PassedRed)
}

func TestStopsAndParking(t *testing.T) {
	t.Parallel()
	w, route := straight(3000, 1000, 2000)
	w.routes = vehicleXML("a", "", route, stop("W-S1", 990, 100)+`<stop lane="S1-S2_0" endPos="600" duration="20" parking="true"/>`)
	assert.Regexp(t, `(?s)1:4\d a 1 000 m signal .*parked off the track.*trip begins.*signal S2 shows.*left the`, runLawful(t, 1, w.build(t)).of("a"))
}

func TestAReversalBeginsANewTrip(t *testing.T) {
	t.Parallel()
	w := world{nodes: "W 0 0, A 1000 0 rail_signal, E 2000 0", edges: "W A both, A E both"}
	w.routes = vehicleXML("a", "", "W-A A-E E-A A-W", stop("A-E", 800, 0))
	assert.Regexp(t, `(?s)signal A shows green.*reversed.*trip begins.*signal A shows green.*left the`, runLawful(t, 1, w.build(t)).of("a"))
}

func TestARouteMayPassASignalTwice(t *testing.T) {
	t.Parallel()
	w := world{
		nodes: "A 0 0 rail_signal, B 600 -350, C 1200 0 rail_signal, D 1200 700, F 600 1050 rail_signal, G 0 700",
		edges: "A B, B C, C D, D F, F G, G A",
	}
	const lap = "A-B B-C C-D D-F F-G G-A "
	w.routes = vehicleXML("a", "", lap+lap+"A-B", "")
	got := runLawful(t, 1, w.build(t))
	assert.Contains(t, got.told, "signal C (2) shows")
	assert.Equal(t, []string{"green", "green", "green", "green", "green", "green"}, got.aspects("a"))
}

func TestATrainThatMustWaitForAnotherIsWarnedInTime(t *testing.T) {
	t.Parallel()
	w := station("")
	w.routes = vehicleXML("first", "", "s-S S-K K-B B-E", stop("s-S", 600, 280)) + vehicleXML("second", "", track("N"), "")
	w.additional = `<railSignalConstraints id="N"><predecessor tripId="second" tl="S" foes="first"/></railSignalConstraints>`
	assert.Regexp(t, `(?s)signal n shows yellow.*first \S+ \S+ m signal signal S shows.*signal N shows`, runLawful(t, 2, w.build(t)).told)
}

func TestAConstraintFollowsTheTripIDThatAStopGives(t *testing.T) {
	t.Parallel()
	w := station("")
	renamed := `<stop lane="W-P_0" endPos="200" duration="1" tripId="renamed"/>`
	w.routes = vehicleXML("first", "", "s-S S-K K-B B-E", stop("s-S", 600, 320)) + vehicleXML("second", "", track("N"), renamed)
	w.additional = `<railSignalConstraints id="N"><predecessor tripId="renamed" tl="S" foes="first"/></railSignalConstraints>`
	assert.Regexp(t, `(?s)signal n shows yellow.*first \S+ \S+ m signal signal S shows.*signal N shows`, runLawful(t, 2, w.build(t)).told)
}

// SUMO's Rail model plans with its decel on the level, and downhill brakes with less.
func TestATrainIsHeldUntilItStandsBehindAnother(t *testing.T) {
	t.Parallel()
	w := world{
		nodes: "W 0 0, S 1500 0 rail_signal, E 3000 0", edges: "S E",
		moreEdges: `<edge id="W-S" from="W" to="S" speed="33.33" allow="rail" shape="0,0,7.5 1500,0,0"/>`,
	}
	w.routes = `<vType id="f" vClass="rail" carFollowModel="Rail" trainType="Freight"/>` +
		vehicleXML("ahead", `departPos="1400"`, "W-S", stop("W-S", 1400, 400)) + vehicleXML("a", `type="f" insertionChecks="none"`, "W-S S-E", "")
	runLawful(t, 2, w.build(t, "--end", "300"))
}

func TestOnlyTrainsAreSupervisedWhateverTheirIDs(t *testing.T) {
	t.Parallel()
	w := world{
		nodes:     "W 0 0, X 500 0 rail_crossing, A 1000 0 rail_signal, E 1500 0, U 500 300, V 500 -300, T 0 900, Z 900 900",
		edges:     "W X, X A, A E, T Z",
		moreEdges: `<edge id="in" from="U" to="X" allow="passenger"/><edge id="out" from="X" to="V" allow="passenger"/>`,
	}
	w.routes = `<vType id="tram" vClass="tram"/><flow id="IC" type="r" begin="0" period="150" number="2"><route edges="W-X X-A A-E"/></flow>` +
		vehicleXML("car", `type="DEFAULT_VEHTYPE"`, "in out", "") + vehicleXML("tram", `type="tram"`, "T-Z", "")
	got := runLawful(t, 2, w.build(t))
	assert.Contains(t, got.told, "with 1 rail signal.")
	assert.Contains(t, got.of("IC.1"), "train id "+sumo.TrainID("IC.1"))
	assert.Equal(t, []string{"green"}, got.aspects("IC.1"))
	assert.Empty(t, got.of("car")+got.of("tram"))
}

func TestSUMOsOwnTrainModels(t *testing.T) {
	for _, attributes := range []string{
		``, `sigma="0.5" speedFactor="1.2"`,
		`carFollowModel="Rail" trainType="ICE3"`, `carFollowModel="Rail" trainType="Freight"`, `carFollowModel="Rail" trainType="RB425"`,
	} {
		t.Run(attributes, func(t *testing.T) {
			t.Parallel()
			w, route := straight(8000, 2000, 4000, 6000)
			w.edges = strings.Replace(w.edges, "S3 E", "S3 E 60", 1)
			w.routes = `<vType id="own" vClass="rail" ` + attributes + `/>` +
				vehicleXML("ahead", "", "S2-S3", stop("S2-S3", 1900, 300)) + vehicleXML("a", `type="own"`, route, "")
			assert.Len(t, runLawful(t, 2, w.build(t)).aspects("a"), 3)
		})
	}
}
