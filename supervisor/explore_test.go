package supervisor_test

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor"
)

// This file tries every sequence of moves up to a depth, merging equal states.

var depthFlag = flag.Int("depth", 3, "moves in each sequence of the exhaustive search")

// The line has a main signal every spacingM. The train stands between any two moves,
// 150 m before a signal, so that every key may count.
const spacingM, standsBeforeM, runKmh = 600.0, 150.0, 20.0

// world is a supervisor with all that the trackside has told it.
type world struct {
	s                *supervisor.Supervisor
	timeS, odometerM float64
	code             codes.Code
	seq              uint64
	history          string
	// letGo is set if the brake has been released during the last move.
	letGo bool
}

func (w *world) copy(move string) *world {
	next := *w
	next.s, next.history, next.letGo = w.s.Clone(), w.history+"; "+move, false
	return &next
}

func (w *world) braked() bool { return w.s.Decision().Brake == supervisor.BrakeEmergency }

// step takes the train on by a time and a distance.
func (w *world) step(stepS, movedM, kmh float64, in supervisor.Input) {
	before := w.braked()
	w.timeS, w.odometerM = w.timeS+stepS, w.odometerM+movedM
	in.TimeS, in.Code = w.timeS, &supervisor.Code{Code: w.code}
	if in.Odometry == nil {
		in.Odometry = &supervisor.Odometry{OdometerM: w.odometerM, SpeedKmh: kmh}
	}
	w.s.Step(&in)
	w.letGo = w.letGo || before && !w.braked()
}

// at makes a move at standstill, and leaves time for a code to be applied.
func (w *world) at(move string, code codes.Code, in supervisor.Input) *world {
	next := w.copy(move)
	next.code = code
	next.step(1, 0, 0, in)
	next.step(1.5, 0, 0, supervisor.Input{})
	return next
}

// pass runs past the next signal, whose message meets a fate, and on to the one after.
// The train moves even if it is braked, since a safe state must not depend on its brake.
func (w *world) pass(aspect codes.Aspect, fate string) *world {
	const speedMS = runKmh / 3.6
	next := w.copy(fmt.Sprintf("pass %s (%s)", aspect, fate))
	next.seq++
	next.step(2*standsBeforeM/speedMS, standsBeforeM, runKmh, supervisor.Input{})
	message := supervisor.Input{Balises: []supervisor.Balise{{
		Stamp: supervisor.Stamp{Seq: next.seq}, OdometerM: next.odometerM, Signal: &supervisor.Signal{Aspect: aspect},
		Way: &supervisor.Way{Signals: []supervisor.SignalAhead{{DistanceM: spacingM}}},
	}}}
	for i, delivered := range map[string][2]bool{"sent": {true, false}, "late": {false, true}, "doubled": {true, true}, "lost": {}}[fate] {
		in := supervisor.Input{}
		if delivered {
			in = message
		}
		next.step(0.9*float64(i), 0.9*speedMS*float64(i), runKmh, in)
	}
	// The loss of a signal that was never announced shows only by the number of the message after it.
	next.seq++
	next.step(9.9, 9.9*speedMS, runKmh, supervisor.Input{Balises: []supervisor.Balise{{Stamp: supervisor.Stamp{Seq: next.seq}, OdometerM: next.odometerM}}})
	next.step(1.8, 1.8*speedMS, runKmh, supervisor.Input{})
	leftM := spacingM - standsBeforeM - 12.6*speedMS
	next.step(2*leftM/speedMS, leftM, 0, supervisor.Input{})
	return next
}

// setBack goes back behind the last signal.
func (w *world) setBack() *world {
	next := w.copy("set back")
	next.step(1, 0, 0, supervisor.Input{Driver: &supervisor.Driver{Reverser: supervisor.ReverserReverse}})
	next.step(spacingM/(runKmh/3.6), -spacingM/2, runKmh, supervisor.Input{})
	next.step(spacingM/(runKmh/3.6), -spacingM/2, 0, supervisor.Input{Driver: &supervisor.Driver{Reverser: supervisor.ReverserForward}})
	return next
}

// noLooser reports whether a train may nowhere go faster in w than in other, up to the second signal ahead.
func (w *world) noLooser(other *world) bool {
	reachM := standsBeforeM + spacingM
	if w.s.Decision().OverrideArmed {
		// Beyond a signal that SR will pass, the limits come when that signal is read.
		reachM = standsBeforeM
	}
	for aheadM := 0.0; aheadM < reachM && !w.braked(); aheadM += 70 {
		atM := w.s.Decision().PositionM + aheadM
		if w.s.SpeedsAt(atM).EmergencyKmh > other.s.SpeedsAt(atM).EmergencyKmh+1e-6 {
			return false
		}
	}
	return true
}

// moves returns the worlds that one move leads to, and checks each against the four promises of the search.
func (w *world) moves(t *testing.T) (all []*world) {
	hold := func(ok bool, promise string, next *world) {
		if !ok {
			require.FailNow(t, promise, next.history)
		}
	}
	add := func(next *world, byRF bool) *world {
		hold(!next.letGo || byRF, "no brake lets go without RF", next)
		all = append(all, next)
		return next
	}
	for _, key := range []supervisor.Keys{supervisor.KeyRIC, supervisor.KeyPRE, supervisor.KeySR, supervisor.KeyRF} {
		add(w.at(key.String(), w.code, supervisor.Input{Driver: &supervisor.Driver{Press: key}}), key == supervisor.KeyRF)
	}
	add(w.at("cut out RSC", w.code, supervisor.Input{Driver: &supervisor.Driver{Exclusion: supervisor.ExclusionRSC}}), false)
	if w.odometerM > 0 {
		add(w.setBack(), false)
	}
	turned := w.at("change ends", w.code, supervisor.Input{})
	turned.step(1, 0, 0, supervisor.Input{Odometry: &supervisor.Odometry{OtherEnd: true}})
	hold(!turned.letGo, "no brake lets go without RF", turned)

	// Each list runs from the most permissive news to the strictest.
	var byCode, byInfill, byAspect []*world
	for _, code := range []codes.Code{codes.Code270, codes.Code180, codes.Code120, codes.Code75, codes.AC} {
		byCode = append(byCode, add(w.at("code "+code.String(), code, supervisor.Input{}), false))
	}
	for _, aspect := range []codes.Aspect{codes.Green, codes.Yellow, codes.Red} {
		infill := &supervisor.Infill{Signal: supervisor.Signal{Aspect: aspect}}
		byInfill = append(byInfill, add(w.at("infill "+aspect.String(), w.code, supervisor.Input{Infill: infill}), false))
	}
	for _, aspect := range []codes.Aspect{codes.Green, codes.YellowGreen, codes.Yellow, codes.RedYellow, codes.Red} {
		sent := add(w.pass(aspect, "sent"), false)
		byAspect = append(byAspect, sent)
		for _, fate := range []string{"late", "doubled", "lost"} {
			next := add(w.pass(aspect, fate), false)
			hold(fate != "lost" || next.noLooser(sent), "a lost message lifts no limit", next)
			hold(aspect != codes.Red || next.braked() || w.s.Decision().OverrideArmed, "no red is passed unbraked without SR", next)
		}
		hold(aspect != codes.Red || sent.braked() || w.s.Decision().OverrideArmed, "no red is passed unbraked without SR", sent)
	}
	// 120 says nothing of the signal after next, so it is in no order with 180. AC says nothing at all.
	for _, news := range [][]*world{{byCode[0], byCode[1], byCode[3]}, {byCode[0], byCode[2], byCode[3]}, byInfill, byAspect} {
		for i, stricter := range news[1:] {
			hold(stricter.noLooser(news[i]), "stricter news raises no limit", stricter)
		}
	}
	return all
}

func TestEverySequenceOfMovesKeepsThePromises(t *testing.T) {
	s, err := supervisor.New(supervisor.DefaultParams())
	require.NoError(t, err)
	first := &world{s: s, code: codes.Code270, history: "start"}
	first.step(0, 0, 0, supervisor.Input{Train: roundTrain(), Balises: []supervisor.Balise{{Way: &supervisor.Way{
		Signals: []supervisor.SignalAhead{{DistanceM: standsBeforeM}}, Gradients: []supervisor.Gradient{{}}, CodedZones: []supervisor.Span{{FromM: -1000, ToM: 1e5}},
	}}}})
	// The search goes depth first, to keep memory small, and remembers how deep each state was searched from.
	searched, moves := map[[sha256.Size]byte]int{}, 0
	var search func(w *world, depth int)
	search = func(w *world, depth int) {
		data, err := w.s.MarshalBinary()
		require.NoError(t, err)
		key := sha256.Sum256(fmt.Append(data, w.code, w.seq))
		if before, seen := searched[key]; seen && before >= depth {
			return
		}
		if searched[key] = depth; depth > 0 {
			for _, next := range w.moves(t) {
				moves++
				search(next, depth-1)
			}
		}
	}
	search(first, *depthFlag)
	t.Logf("depth %d: %d states, %d moves", *depthFlag, len(searched), moves)
	require.Less(t, len(searched), moves, "no two states were merged")
}
