package report

import (
	"math"
	"slices"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor"
)

const (
	// A trace is thinned when it reaches maxSamples, to at most thinnedSamples.
	maxSamples     = 1 << 15
	thinnedSamples = maxSamples * 5 / 8
	// recentSamples are never thinned, because advice is worked out from them.
	recentSamples = 1 << 12
	// Within closeUpM of a close-up, stretches are closeUpShare times shorter.
	closeUpM, closeUpShare = 1200, 16
	// maxChanges bounds the changes of each kind that one stretch keeps.
	maxChanges = 2
	// stepKmh is a change of the permitted speed that is drawn as a step, not a slope.
	stepKmh = 4
)

// sample is the train and its supervision at one step.
type sample struct {
	timeS, positionM float64
	// runM is the distance run so far, which unlike the position never falls.
	runM float64
	values
	state
	// brakeGuessed says that a recording does not show whether the train was braking.
	brakeGuessed bool
}

type values struct {
	speedKmh, permittedKmh, warningKmh, emergencyKmh float32
	// limitKmh and limitRule are those of the restriction behind the permitted speed.
	limitKmh  float32
	limitRule supervisor.Rule
}

// state is what is drawn as bands.
type state struct {
	permille      float32
	knowsGradient bool
	mode          supervisor.Mode
	code          codes.Code
	rsc           bool
	command       command
	braking       bool
}

// command is what the supervisor does to the train, mildest first.
type command uint8

const (
	commandNone command = iota
	commandWarning
	commandEmergency
)

func commandOf(d *supervisor.Decision) command {
	switch {
	case d.Brake == supervisor.BrakeEmergency:
		return commandEmergency
	case d.Warning:
		return commandWarning
	default:
		return commandNone
	}
}

func newSample(d *supervisor.Decision, m *motion, permille float64) sample {
	return sample{
		timeS: d.TimeS, positionM: d.PositionM, runM: m.runM,
		values: values{
			speedKmh: float32(d.SpeedKmh), permittedKmh: float32(d.PermittedKmh),
			warningKmh: float32(d.WarningKmh), emergencyKmh: float32(d.EmergencyKmh),
			limitKmh: float32(d.Limit.Kmh), limitRule: d.Limit.Rule,
		},
		state: state{
			permille: float32(orZero(permille)), knowsGradient: !math.IsNaN(permille),
			mode: d.Mode, code: d.Code, rsc: d.RSC, command: commandOf(d), braking: m.braking(),
		},
	}
}

// trace is the run, in bounded memory. When it is full it is cut into stretches
// of equal length, and each keeps only the samples that shape its drawing. The
// length only doubles, so a stretch is made of whole earlier ones and their
// extremes are never lost.
type trace struct {
	samples []sample
	// stretchM is 0 until the trace has been thinned.
	stretchM float64
	// closeUps are the distances run at which the stretches are shorter.
	closeUps []float64
}

// closeUp keeps more of the run about the last sample, for a drawing of its own.
func (t *trace) closeUp() {
	if len(t.closeUps) < maxFigures {
		t.closeUps = append(t.closeUps, t.last().runM)
	}
}

// stretchEndM returns the distance run at which the stretch with a sample ends.
func (t *trace) stretchEndM(s *sample) float64 {
	endM := func(lengthM float64) float64 { return (math.Floor(s.runM/lengthM) + 1) * lengthM }
	for _, atM := range t.closeUps {
		if endM(t.stretchM) > atM-closeUpM && s.runM < atM+closeUpM {
			return endM(t.stretchM / closeUpShare)
		}
	}
	return endM(t.stretchM)
}

func (t *trace) add(s sample) {
	// A wait needs only its first and last moments.
	if n := len(t.samples); n >= 2 && t.samples[n-1].standsLike(&s) && t.samples[n-2].standsLike(&s) {
		t.samples[n-1] = s
		return
	}
	if len(t.samples) == maxSamples {
		t.thin()
	}
	t.samples = append(t.samples, s)
}

func (s *sample) standsLike(other *sample) bool {
	return s.positionM == other.positionM && s.values == other.values && s.state == other.state
}

func (t *trace) last() sample {
	if len(t.samples) == 0 {
		return sample{}
	}
	return t.samples[len(t.samples)-1]
}

func (t *trace) shift(offsetM float64) {
	for i := range t.samples {
		t.samples[i].positionM += offsetM
	}
}

func (t *trace) thin() {
	for t.stretchM = max(t.stretchM, 1); ; t.stretchM *= 2 {
		split := len(t.samples) - recentSamples
		old, kept := t.samples[:split], t.samples[:0]
		var picks []int
		for len(old) > 0 {
			endM := t.stretchEndM(&old[0])
			n := 1
			for n < len(old) && old[n].runM < endM {
				n++
			}
			picks = shapers(old[:n], picks[:0])
			for _, i := range picks {
				kept = append(kept, old[i])
			}
			old = old[n:]
		}
		if t.samples = append(kept, t.samples[split:]...); len(t.samples) <= thinnedSamples {
			return
		}
	}
}

// extremes are the figures of which a stretch keeps the sample with the least.
var extremes = [...]func(*sample) float32{
	func(s *sample) float32 { return -s.speedKmh },
	func(s *sample) float32 { return s.speedKmh },
	func(s *sample) float32 { return s.permittedKmh },
	func(s *sample) float32 { return s.warningKmh },
	func(s *sample) float32 { return s.emergencyKmh },
	func(s *sample) float32 { return s.emergencyKmh - s.speedKmh },
	func(s *sample) float32 { return -float32(s.command) },
}

// edges are the changes of which a stretch keeps both sides. Each is counted
// apart, so that one that flickers does not crowd out the others.
var edges = [...]func(a, b *sample) bool{
	func(a, b *sample) bool { return a.command != b.command },
	func(a, b *sample) bool { return a.mode != b.mode },
	func(a, b *sample) bool { return a.rsc != b.rsc || a.code != b.code },
	func(a, b *sample) bool { return a.braking != b.braking },
	func(a, b *sample) bool { return a.knowsGradient != b.knowsGradient || a.permille != b.permille },
	func(a, b *sample) bool { return math.Abs(float64(a.permittedKmh-b.permittedKmh)) > stepKmh },
}

// shapers appends, in order, the indexes of a stretch's ends, extremes and first edges.
func shapers(stretch []sample, picks []int) []int {
	last := len(stretch) - 1
	picks = append(picks, 0, last)
	for _, figure := range extremes {
		best, least := 0, min(figure(&stretch[0]), figure(&stretch[last]))
		for i := 1; i < last; i++ {
			if value := figure(&stretch[i]); value < least {
				best, least = i, value
			}
		}
		picks = append(picks, best)
	}
	for _, differ := range edges {
		for i, changes := 1, 0; i <= last && changes < maxChanges; i++ {
			if differ(&stretch[i-1], &stretch[i]) {
				picks = append(picks, i-1, i)
				changes++
			}
		}
	}
	slices.Sort(picks)
	return slices.Compact(picks)
}

// between returns the sample a share of the way from a to b. What cannot be
// mixed is b's.
func between(a, b sample, share float64) sample {
	mix := func(x, y float64) float64 { return x + (y-x)*share }
	b.timeS, b.positionM, b.runM = mix(a.timeS, b.timeS), mix(a.positionM, b.positionM), mix(a.runM, b.runM)
	b.speedKmh = float32(mix(float64(a.speedKmh), float64(b.speedKmh)))
	b.permittedKmh = float32(mix(float64(a.permittedKmh), float64(b.permittedKmh)))
	return b
}
