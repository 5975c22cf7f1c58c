package supervisor_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor"
)

// warnings are the columns of the tables below, in Italian shorthand.
var warnings = []string{"V", "Gx", "GV", "GxVx", "Gx.Vx.", "G", "GG"}

// What a main signal imposes, by the warning before it. "30" holds from the
// signal through its points, "p30" over the points only, and "-" is nothing.
const (
	//                 V  Gx GV GxVx Gx.Vx. G   GG
	confirmed      = " 30 30 30 60   100    30  30"
	pointsFreed    = " -  -  30 60   100    -   -"
	pointsHeld     = " -  -  30 60   100    p30 p30"
	annulled       = " -  -  -  -    -      -   -"
	alwaysThirty   = " 30 30 30 30   30     30  30"
	signalM, nextM = 1400, 2700
)

// imposedBy picks a main signal's row.
func imposedBy(aspect, head, block, rappel string) string {
	warning, red := strings.CutPrefix(aspect, "R/")
	switch {
	case warning == "GG":
		return alwaysThirty
	case (red || head == "low") && rappel != "0":
		return strings.Repeat(" "+rappel, len(warnings))
	case red || head == "low":
		return confirmed
	case warning == "V" && head == "high":
		return annulled
	case warning != "G" && (head == "high" || block == "electric"):
		return pointsFreed
	case rappel != "0":
		return strings.ReplaceAll(pointsHeld, "p30", "p"+rappel)
	default:
		return pointsHeld
	}
}

// warnedOf is what each warning demands at the next main signal.
var warnedOf = map[string]string{
	"V":      "expect no limit stop-curve; expect no limit early-warning",
	"Gx":     "expect no limit stop-curve; expect limit early-warning stop 3300m release=30",
	"GV":     "expect no limit stop-curve; expect limit announced-speed 30km/h 2700..2700m",
	"GxVx":   "expect no limit stop-curve; expect limit announced-speed 60km/h 2700..2700m",
	"Gx.Vx.": "expect no limit stop-curve; expect limit announced-speed 100km/h 2700..2700m",
	"G":      "expect limit stop-curve stop 2700m release=30; expect limit approach-speed 30km/h 2500..2700m front-only",
	"GG":     "expect limit stop-curve stop 2700m release=30; expect limit short-track 30km/h 1400m.. front-only",
}

func TestEveryWarningThenEveryAspect(t *testing.T) {
	aspects := []string{"R", "spento"}
	for _, warning := range warnings {
		aspects = append(aspects, warning, "R/"+warning)
	}
	require.Len(t, aspects, len(codes.Aspects()))
	for _, head := range []string{"plain", "high", "low"} {
		for _, block := range []string{"electric", "telephone"} {
			for _, rappel := range []string{"0", "60", "100"} {
				for _, aspect := range aspects {
					checkAspect(t, aspect, head, block, rappel)
				}
			}
		}
	}
}

func checkAspect(t *testing.T, aspect, head, block, rappel string) {
	for column, warning := range warnings {
		expect, want := "expect emergency signal-passed", ""
		if aspect != "R" && aspect != "spento" {
			expect = "expect quiet; " + warnedOf[strings.TrimPrefix(aspect, "R/")]
			want = strings.Fields(imposedBy(aspect, head, block, rappel))[column]
		}
		p := play(t, `at 1000m 30km/h  signal 0 %s next=400m; block %s
			jump %dm  signal 1 %s head=%s rappel=%s points=100..300m next=%dm; %s`,
			warning, block, signalM, aspect, head, rappel, nextM-signalM, expect)
		if want == "" {
			continue
		}
		if got := p.imposedAtSignal(); got != want {
			t.Errorf("%s, then %s on a %s head with rappel %s and %s block: got %s, want %s", warning, aspect, head, rappel, block, got, want)
		}
	}
}

// imposedAtSignal reads signal 1's limits in the notation of the tables.
func (p *player) imposedAtSignal() string {
	lowest := func(positionM float64) (kmh float64) {
		for _, r := range p.supervisor.AppendRestrictions(nil) {
			if r.Origin.Signal == "1" && r.FromM <= positionM && positionM < r.ToM && !r.FrontOnly && (kmh == 0 || r.Kmh < kmh) {
				kmh = r.Kmh
			}
		}
		return kmh
	}
	switch signal, first, last, beyond := lowest(signalM), lowest(signalM+100), lowest(signalM+299), lowest(signalM+300); {
	case first != last || beyond != 0 || signal != 0 && signal != first:
		return fmt.Sprint(signal, first, last, beyond)
	case first == 0:
		return "-"
	case signal == 0:
		return fmt.Sprint("p", first)
	default:
		return fmt.Sprint(first)
	}
}

type codeRow struct {
	name       string
	ceilingKmh int
	// demands has what the code asks at the signals ahead; worstM is the first that may yet be at stop.
	demands string
	worstM  int
}

// codeTable runs from the most restrictive code up. Main signals stand every 2 000 m.
var codeTable = []codeRow{
	{"75", 180, "expect limit stop-curve stop 2000m release=30; expect limit approach-speed 30km/h 1800..2000m front-only", 4000},
	{"120", 180, "expect limit code-speed 30km/h 2000..2000m", 4000},
	{"120*", 180, "expect limit code-speed 100km/h 2000..2000m", 4000},
	{"120**", 180, "expect limit code-speed 130km/h 2000..2000m", 4000},
	{"180", 180, "expect limit code-speed stop 4000m release=30", 6000},
	{"180*", 180, "expect limit code-speed 100km/h 4000..4000m", 6000},
	{"270", 180, "", 6000},
	{"270*", 220, "", 8000},
	{"270**", 250, "", 10000},
}

const codedLine = `train max=300 brake=3
	at 0m 36km/h  signal 0 green; coded -100..50000m; ahead signal 1 2000m; ahead signal 2 4000m; ahead signal 3 6000m
	and ahead signal 4 8000m; ahead signal 5 10000m; complete; code %s
	`

func TestEveryChangeOfCode(t *testing.T) {
	require.Len(t, codeTable, len(codes.Codes())-1)
	for i, from := range codeTable {
		for j, to := range codeTable {
			t.Run(from.name+" to "+to.name, func(t *testing.T) {
				lamp, unanswered := "unlit", "quiet"
				if j < i {
					lamp, unanswered = "lit", "emergency code-acknowledgement"
				}
				p := play(t, codedLine+`after 1s  code %s; expect code %s; expect %s RIC; %s
					expect limit code-speed %dkm/h ..; expect limit braking-ceiling stop %dm release=30
					after 3.5s  expect %s`,
					from.name, to.name, to.name, lamp, to.demands, max(from.ceilingKmh, to.ceilingKmh), to.worstM, unanswered)
				p.checkNothingElseIsDemanded(to)
				if j < i {
					play(t, codedLine+"after 1s  code %s\n after 3s  press RIC\n after 1s  expect quiet", from.name, to.name)
				}
			})
		}
	}
}

// checkNothingElseIsDemanded fails if the code before has left a demand behind.
func (p *player) checkNothingElseIsDemanded(code codeRow) {
	var places []float64
	for _, r := range p.supervisor.AppendRestrictions(nil) {
		if r.Kmh < 150 && r.ToM < float64(code.worstM) && !slices.Contains(places, r.ToM) {
			places = append(places, r.ToM)
		}
	}
	require.Len(p.t, places, min(1, len(code.demands)))
}

func TestEveryLossOfCode(t *testing.T) {
	for _, code := range codeTable {
		t.Run(code.name, func(t *testing.T) {
			// This is far from any signal; the scripts of code-trip have the end of 75 near one.
			play(t, codedLine+"after 1s  code AC; expect quiet\n after 1.5s  expect emergency code-lost", code.name)
			// From none to any code is no restriction, so it needs no key.
			play(t, codedLine+"after 1s  code %s; expect unlit RIC; %s\n after 5s  expect quiet", "AC", code.name, code.demands)
		})
	}
}

// The supervisor looks closely at only some of its targets. That must give what looking at each would.
func TestEachSpeedIsTheLowestOfAnyTarget(t *testing.T) {
	speeds := func(way string) supervisor.Speeds {
		return play(t, "at 0m 30km/h  odometry acceleration=-0.9 braking; %s; expect released", way).decision.Speeds
	}
	for _, way := range [][2]string{
		{"slowdown 100..900m speed=80", "slowdown 330..900m speed=20"},
		{"slowdown 150..900m speed=60", "slowdown 260..900m speed=20"},
		{"slowdown 10..900m speed=70", "slowdown 290..900m speed=10"},
		{"slowdown 300..900m speed=30", "slowdown 400..900m speed=10 stop-first"},
		{"slowdown 300..900m speed=90", "slowdown 2000..2900m speed=10"},
	} {
		a, b := speeds(way[0]), speeds(way[1])
		require.Equal(t, supervisor.Speeds{
			PermittedKmh: min(a.PermittedKmh, b.PermittedKmh), WarningKmh: min(a.WarningKmh, b.WarningKmh), EmergencyKmh: min(a.EmergencyKmh, b.EmergencyKmh),
		}, speeds(way[0]+";"+way[1]), way)
	}
}
