package game_test

import (
	"flag"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/simulation/game"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
)

var games = flag.Int("games", 10, "how many random games each driver plays")

func pick[T any](dice *rand.Rand, choices ...T) T { return choices[dice.IntN(len(choices))] }

// randomWorld lays out ten signals, the last at stop. An Italian one has the spacing and
// the sight that a driver needs who goes by the lineside alone.
func randomWorld(t *testing.T, seed int, italian bool) *world {
	dice := rand.New(rand.NewPCG(uint64(seed), 7))
	w := newWorld(t, game.Settings{Codes: !italian && seed%4 == 0, Infill: seed%5 == 0}, pick(dice, 80., 100, 120))
	w.dice, w.clockS = dice, pick(dice, 0., 86300)
	w.quirks = quirks{
		frameS: pick(dice, 0.05, 0.1, 0.25, 0.5), jitterM: pick(dice, 0., 1, 3), lingerM: pick(dice, 0., 2), drift: pick(dice, 0, 0.005, -0.005),
		toFirstRed: dice.IntN(2) == 0, flaky: dice.IntN(3) == 0, tailLimit: dice.IntN(2) == 0, pauses: dice.IntN(2) == 0,
		coarse: seed%3 == 0,
	}
	spacingsM := []float64{1350, 1500, 1900, 3000}
	switch {
	case italian:
		w.most = pick(dice, 0, 2, 3)
	case dice.IntN(2) == 0:
		spacingsM, w.most = []float64{60, 150, 300, 450, 700, 1000, 2500}, pick(dice, 0, 0, 5)
	default:
		spacingsM, w.sightM, w.declared = []float64{300, 700, 1300, 2500}, pick(dice, 500., 900, 2000), true
	}
	atM := 400.0
	for i := range 10 {
		l := light{atM: atM, stop: i == 9 || dice.IntN(5) == 0}
		if dice.IntN(3) == 0 {
			l.kmh = pick(dice, 25., 30, 45, 60, 80, 100, 110)
		}
		w.lights = append(w.lights, l)
		atM += pick(dice, spacingsM...)
	}
	for postM := 900.0; postM < atM; postM += 600 + 3000*dice.Float64() {
		w.posts = append(w.posts, post{postM, pick(dice, 40., 70, 90, 120)})
	}
	return w.start(0)
}

func eachGame(t *testing.T, italian bool, play func(w *world)) {
	for seed := range *games {
		t.Run(strconv.Itoa(seed), func(t *testing.T) { play(randomWorld(t, seed, italian)) })
	}
}

// driveToTheEnd clears each red but the last, when the train has stood at it or as it comes near.
func driveToTheEnd(w *world, d driver) {
	last := &w.lights[len(w.lights)-1]
	clearsAtM := pick(w.dice, 0., 120, 600)
	for steps := 0; w.next() != last || w.stoodS < 5; steps++ {
		if l := w.next(); l != last && l.stop && (w.stoodS > 5 || l.atM-w.frontM < clearsAtM) {
			l.stop, w.stoodS = false, 0
		}
		w.step(d(w))
		if w.braked() || steps > 200_000 || w.next() == nil {
			require.Fail(w.t, "a lawful driver was braked, or did not get to the last signal", w.story())
		}
	}
	require.Less(w.t, last.atM-w.frontM, 60.0, w.story())
	require.Len(w.t, w.aspects, len(w.lights)-1, "each signal is read once\n%s", w.story())
	require.Equal(w.t, 1, w.runs, w.story())
}

func TestADriverWhoObeysTheCabIsNeverBraked(t *testing.T) {
	eachGame(t, false, func(w *world) { driveToTheEnd(w, byTheCab) })
}

func TestADriverWhoObeysTheGameIsNeverBraked(t *testing.T) {
	eachGame(t, true, func(w *world) { driveToTheEnd(w, byTheGame) })
}

// In each block the driver is lawful up to a random place, and then runs too fast until he
// is braked. He rearms and goes on, and at last he passes a red.
func TestNoTrainGetsPastALimitUnbraked(t *testing.T) {
	eachGame(t, false, func(w *world) {
		last := &w.lights[len(w.lights)-1]
		for l := w.next(); l != last; l = w.next() {
			for fromM := l.atM + 300*w.dice.Float64(); w.frontM < fromM && w.next() != last; w.step(byTheCab(w)) {
				if w.braked() {
					require.Fail(w.t, "a lawful driver was braked", w.story())
				}
				if w.stoodS > 5 {
					w.next().stop = false
				}
			}
			if offend(w, pick(w.dice, 9., 60)) {
				return
			}
			w.press(pb.Key_KEY_RF)
		}
		w.drive(byTheCab, last.atM)
		w.drive(holding(20), last.atM+10)
		require.Equal(w.t, "signal-passed", w.brakes[len(w.brakes)-1], w.story())
	})
}

// offend runs above the limit, with the traction cut ignored, until the train has been
// braked to a stand. It reports whether it passed a red.
func offend(w *world, overKmh float64) (passedRed bool) {
	brakedAtKmh := 0.0
	for !w.braked() || w.ms > 0 {
		l, wasM, wasKmh := w.next(), w.frontM, w.limitKmh(0, true)
		w.decision.TractionCut = false
		w.step(towards(w, w.limitKmh(0, true)+overKmh))
		if l.stop && w.frontM > l.atM {
			// The release speed is 30, and 5 more are tolerated.
			require.LessOrEqual(w.t, w.kmh(), 36.0, "too fast at a red\n%s", w.story())
			for w.frontM < l.atM+6 && w.ms > 0 {
				w.step(0)
			}
			require.True(w.t, w.braked(), "a red was passed unnoticed\n%s", w.story())
			return true
		}
		if w.braked() && brakedAtKmh == 0 {
			brakedAtKmh = w.kmh()
		}
		// By the rule curves, a train within 5 of a limit ahead is not braked for it. One that
		// gains speed through that tolerance at the last moment can only be braked as it does.
		if limitKmh := w.limitKmh(0, true); limitKmh < wasKmh && w.kmh() > limitKmh+5.5 && (!w.braked() || brakedAtKmh > limitKmh+6) {
			require.Fail(w.t, "braked too late", "%.0f km/h at %.0f m\n%s", w.kmh(), w.frontM, w.story())
		}
		// A post may be listed a few metres off, so the limit is taken a little behind the front.
		nowM := w.frontM
		w.frontM = wasM - 4
		limitKmh := w.limitKmh(trainM-30, true)
		w.frontM = nowM
		if !w.braked() && w.kmh() > limitKmh+5.5 {
			require.Fail(w.t, "an escape", "%.0f km/h at %.0f m, unbraked\n%s", w.kmh(), w.frontM, w.story())
		}
	}
	return false
}
