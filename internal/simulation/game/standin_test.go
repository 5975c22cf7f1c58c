package game_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/simulation/game"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

// This file is a stand-in for a game. It has its own train, signals and judge, and
// uses no model of the product's.

const (
	trainM = 160
	topKmh = 140
)

type light struct {
	atM, kmh float64
	stop     bool
	// warned says that it was at stop at some time after the train passed the one before.
	warned bool
}

type post struct{ atM, kmh float64 }

// quirks are how a game's frames differ from the truth.
type quirks struct {
	frameS  float64
	jitterM float64
	// A list ends after most signals, at sightM, at the first red, or now and then anywhere.
	most              int
	sightM            float64
	declared          bool
	toFirstRed, flaky bool
	// lingerM is how far past a signal the game still lists it, showing red.
	lingerM float64
	// tailLimit gives the limit in force as the lowest under the train.
	tailLimit bool
	// pauses makes the game stop now and then, with its clock stopped or running.
	pauses bool
	// coarse gives whole km/h, and does not say when the brake is applied.
	coarse bool
	// drift is the share by which the odometer reads too much.
	drift float64
}

type world struct {
	t *testing.T
	quirks
	dice   *rand.Rand
	lights []light
	posts  []post

	clockS, frontM, ms, ms2 float64
	backwards               bool
	// emergencyS is how long the emergency brake has been commanded.
	emergencyS, stoodS float64
	keys               []pb.Key

	translator *game.Translator
	core       *supervisor.Supervisor
	decision   supervisor.Decision
	log        []string
	aspects    []string
	brakes     []string
	runs       int
}

func newWorld(t *testing.T, settings game.Settings, lineKmh float64, lights ...light) *world {
	return &world{
		t: t, quirks: quirks{frameS: 0.1}, dice: rand.New(rand.NewPCG(1, 1)), translator: game.New(settings, 0),
		lights: lights, posts: []post{{-1e6, lineKmh}},
	}
}

func (w *world) kmh() float64 { return w.ms * 3.6 }

func (w *world) jittered(atM float64) float64 {
	return atM - w.frontM + w.jitterM*(2*w.dice.Float64()-1)
}

// limitKmh is the lowest limit under the train, by the posts alone or by the routes too.
func (w *world) limitKmh(lengthM float64, routes bool) float64 {
	kmh := float64(topKmh)
	under := func(fromM, toM, limit float64) {
		if limit > 0 && fromM <= w.frontM && toM > w.frontM-lengthM {
			kmh = min(kmh, limit)
		}
	}
	for i, p := range w.posts {
		toM := math.Inf(1)
		if i+1 < len(w.posts) {
			toM = w.posts[i+1].atM
		}
		under(p.atM, toM, p.kmh)
	}
	for i, l := range w.lights {
		if routes && i+1 < len(w.lights) {
			under(l.atM, w.lights[i+1].atM, l.kmh)
		}
	}
	return kmh
}

func (w *world) ahead() *pb.GameAhead {
	a := &pb.GameAhead{Speeds: []*pb.LineSpeed{{Kmh: w.limitKmh(0, false)}}, Gradients: []*pb.Gradient{{}}}
	if w.tailLimit {
		a.Speeds[0].Kmh = w.limitKmh(trainM, false)
	}
	for _, p := range w.posts {
		if p.atM > w.frontM {
			a.Speeds = append(a.Speeds, &pb.LineSpeed{DistanceM: max(w.jittered(p.atM), 0.1), Kmh: p.kmh})
		}
	}
	for _, l := range w.lights {
		if l.atM+w.lingerM < w.frontM {
			continue
		}
		if w.most > 0 && len(a.Signals) == w.most || w.sightM > 0 && l.atM > w.frontM+w.sightM {
			break
		}
		s := &pb.GameSignal{DistanceM: w.jittered(l.atM), Stop: l.stop || l.atM < w.frontM, Kmh: l.kmh}
		if a.Signals = append(a.Signals, s); l.stop && w.toFirstRed {
			break
		}
	}
	if w.declared {
		a.SightM = w.sightM
	}
	if w.flaky && w.dice.IntN(10) == 0 {
		a.Signals, a.Speeds = a.Signals[:w.dice.IntN(len(a.Signals)+1)], a.Speeds[:w.dice.IntN(len(a.Speeds)+1)]
	}
	return a
}

func (w *world) frame() *pb.GameFrame {
	reverser := pb.Reverser_REVERSER_FORWARD
	if w.backwards {
		reverser = pb.Reverser_REVERSER_REVERSE
	}
	if w.decision.AcknowledgeDue {
		w.keys = append(w.keys, pb.Key_KEY_RIC)
	}
	frame := &pb.GameFrame{
		Odometry: &pb.Odometry{
			TimeS: new(math.Mod(w.clockS, 86400)), OdometerM: new(w.frontM * (1 + w.drift)), SpeedKmh: new(w.kmh()), BrakeApplied: w.ms2 < -0.05,
		},
		Driver: &pb.Driver{Reverser: reverser, Press: w.keys}, Ahead: w.ahead(),
	}
	if w.coarse {
		*frame.Odometry.SpeedKmh, frame.Odometry.BrakeApplied = math.Round(w.kmh()), false
	}
	w.keys = nil
	return frame
}

// send plays the service: a new run gets a new supervisor.
func (w *world) send(frame *pb.GameFrame) {
	step, err := w.translator.Translate(frame)
	require.NoError(w.t, err)
	if step.NewRun {
		w.core, _ = supervisor.New(supervisor.DefaultParams())
		w.runs++
	}
	w.decision = *w.core.Step(&step.Input)
	w.log = append(append(w.log, step.Notices...), w.translator.Hear(&w.decision)...)
	for _, e := range w.decision.Events {
		w.log = append(w.log, fmt.Sprintf("%.0f m %.0f km/h: %s (%s)", w.frontM, w.kmh(), e.Message, e.Rule))
		switch e.Kind {
		case supervisor.EventSignal:
			w.aspects = append(w.aspects, e.Restriction.Origin.Aspect.String())
		case supervisor.EventEmergencyBrake:
			w.brakes = append(w.brakes, string(e.Rule))
		case supervisor.EventRejected:
			require.Fail(w.t, "the supervisor refused an input", w.story())
		default:
		}
	}
}

func (w *world) story() string {
	return fmt.Sprintf("%+v\n%+v\n%+v\n%s", w.quirks, w.lights, w.posts, strings.Join(w.log[max(len(w.log)-25, 0):], "\n"))
}

func (w *world) braked() bool { return w.decision.Brake == supervisor.BrakeEmergency }

// step runs one frame with the acceleration that the driver asks for.
func (w *world) step(askedMS2 float64) {
	const emergencyMS2, emergencyDelayS, lagS = 1.0, 4, 1.5
	askedMS2 = min(max(askedMS2, -0.85), 0.5)
	if w.decision.TractionCut {
		askedMS2 = min(askedMS2, 0)
	}
	if w.braked() {
		// An emergency command halts the release of an air brake.
		askedMS2 = min(askedMS2, w.ms2)
	}
	w.ms2 += (askedMS2 - w.ms2) * min(w.frameS/lagS, 1)
	if w.emergencyS += w.frameS; !w.braked() {
		w.emergencyS = 0
	} else if w.ms2 = min(w.ms2, 0); w.emergencyS > emergencyDelayS {
		w.ms2 = -emergencyMS2
	}
	before := w.ms
	w.ms = max(w.ms+w.ms2*w.frameS, 0)
	runM := (before + w.ms) / 2 * w.frameS
	if w.backwards {
		runM = -runM
	}
	w.frontM, w.clockS = w.frontM+runM, w.clockS+w.frameS
	if w.stoodS += w.frameS; w.ms > 0 {
		w.stoodS = 0
	}
	if l := w.next(); l != nil && l.stop {
		l.warned = true
	}
	w.send(w.frame())
	if w.pauses && w.dice.Float64() < w.frameS/60 {
		w.pause()
	}
}

func (w *world) pause() {
	tickS := []float64{0, 0.1, 300}[w.dice.IntN(3)]
	for range w.dice.IntN(100) {
		w.clockS += tickS
		w.send(w.frame())
	}
	w.clockS += tickS
}

func (w *world) next() *light {
	for i := range w.lights {
		if w.lights[i].atM >= w.frontM {
			return &w.lights[i]
		}
	}
	return nil
}

// driver returns the acceleration that he asks for.
type driver func(w *world) float64

func towards(w *world, kmh float64) float64 { return (kmh/3.6 - w.ms) / 2.5 }

// slowingFor is what a driver asks for to be at a speed at a place, braking evenly and early.
func slowingFor(w *world, atM, kmh float64) float64 {
	const evenMS2, leadS = 0.35, 4
	leftM := max(atM-w.frontM-leadS*w.ms, 0)
	return towards(w, 3.6*math.Sqrt(kmh*kmh/3.6/3.6+2*evenMS2*leftM))
}

func stoppingAtReds(w *world, ms2 float64) float64 {
	for _, l := range w.lights {
		if l.stop && l.atM >= w.frontM {
			if l.atM-w.frontM < 25 {
				return -1
			}
			return min(ms2, slowingFor(w, l.atM-15, 0))
		}
	}
	return ms2
}

// byTheCab keeps under the permitted speed, and stops at the reds that he sees.
func byTheCab(w *world) float64 {
	ms2 := towards(w, w.decision.PermittedKmh-3)
	if w.kmh() > w.decision.PermittedKmh-1 {
		ms2 = -1
	}
	if l := w.next(); l == nil || l.atM-w.frontM > 300 {
		return ms2
	}
	return stoppingAtReds(w, ms2)
}

// byTheGame never looks at the cab. He knows the game's limits and signals, and the
// Italian 30 km/h in the last 200 m before a signal that was at stop.
func byTheGame(w *world) float64 {
	ms2 := towards(w, w.limitKmh(trainM+20, true)-1)
	for _, p := range w.posts {
		if p.atM > w.frontM {
			ms2 = min(ms2, slowingFor(w, p.atM-50, p.kmh-1))
		}
	}
	for _, l := range w.lights {
		switch {
		case l.atM < w.frontM-10:
		case l.stop || l.warned:
			ms2 = min(ms2, slowingFor(w, l.atM-250, 27))
		case l.kmh > 0:
			ms2 = min(ms2, slowingFor(w, l.atM-50, l.kmh-1))
		}
	}
	return stoppingAtReds(w, ms2)
}

func holding(kmh float64) driver { return func(w *world) float64 { return towards(w, kmh) } }

// drive runs until the front is at a place, or the train has stood for a while.
func (w *world) drive(d driver, toM float64) {
	w.stoodS = 0
	for w.stoodS < 8 && (w.frontM < toM) != w.backwards {
		w.step(d(w))
	}
}

// start puts the train on the line at a speed.
func (w *world) start(kmh float64) *world {
	w.ms = kmh / 3.6
	w.send(w.frame())
	return w
}

func (w *world) press(key pb.Key) {
	w.keys = append(w.keys, key)
	w.step(0)
}
