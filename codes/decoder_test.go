package codes_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/vialibera/vialibera/codes"
)

const (
	toleranceS = 0.018
	holdS      = 3.0
)

func newDecoder() codes.Decoder { return codes.NewDecoder(toleranceS, holdS, false) }

// rails makes edges without the Encoder, so that it can make bad ones too.
type rails struct {
	edges []codes.Edge
	on    [2]bool
}

// toggle switches a carrier at firstS, and again after each gap, until untilS.
func (r *rails) toggle(carrier codes.Carrier, firstS, untilS float64, gapS func() float64) {
	for timeS := firstS; timeS < untilS; timeS += gapS() {
		r.on[carrier] = !r.on[carrier]
		r.edges = append(r.edges, codes.Edge{TimeS: timeS, Carrier: carrier, On: r.on[carrier]})
	}
	slices.SortStableFunc(r.edges, func(a, b codes.Edge) int { return cmp.Compare(a.TimeS, b.TimeS) })
}

// send begins phase (0 to 1) of a half period late, and adds errorS to each.
func (r *rails) send(code codes.Code, fromS, untilS, phase float64, errorS func() float64) {
	for carrier, perMinute := range table[code].perMinute {
		if perMinute > 0 {
			halfS := 30 / float64(perMinute)
			r.toggle(codes.Carrier(carrier), fromS+phase*halfS, untilS, func() float64 { return halfS + errorS() })
		}
	}
}

func always(value float64) func() float64 { return func() float64 { return value } }

type reading struct {
	timeS float64
	code  codes.Code
}

// listen returns each change of the decoded code, looking every 10 ms and at every edge.
func listen(decoder codes.Decoder, edges []codes.Edge, untilS float64) []reading {
	var changes []reading
	last := codes.AC
	look := func(timeS float64) {
		if code := decoder.Code(timeS); code != last {
			changes, last = append(changes, reading{timeS, code}), code
		}
	}
	for tick := 0.0; tick/100 <= untilS; tick++ {
		for ; len(edges) > 0 && edges[0].TimeS <= tick/100; edges = edges[1:] {
			decoder.Feed(edges[0])
			look(edges[0].TimeS)
		}
		look(tick / 100)
	}
	return changes
}

func codesOf(changes []reading) []codes.Code {
	var list []codes.Code
	for _, c := range changes {
		list = append(list, c.code)
	}
	return list
}

func fed(edges []codes.Edge) codes.Decoder {
	decoder := newDecoder()
	for _, edge := range edges {
		decoder.Feed(edge)
	}
	return decoder
}

func steady(code codes.Code, untilS float64) *rails {
	r := new(rails)
	r.send(code, 0, untilS, 0, always(0))
	return r
}

func TestACodeIsProvenOverSeveralPeriods(t *testing.T) {
	for code, wantS := range map[codes.Code]float64{
		codes.Code75:  5 * 0.4,
		codes.Code120: 6 * 0.25, codes.Code120Star: 5 * 0.4, codes.Code120Star2: 6 * 0.25,
		codes.Code180: 8 / 6.0, codes.Code180Star: 5 * 0.4,
		codes.Code270: 12 / 9.0, codes.Code270Star: 5 * 0.4, codes.Code270Star2: 6 * 0.25,
	} {
		changes := listen(newDecoder(), steady(code, 20).edges, 20)
		require.Equal(t, []codes.Code{code}, codesOf(changes), "no plain code on the way to a starred one")
		assert.InDelta(t, wantS, changes[0].timeS, 1e-6, code)
	}
}

func TestFourCodeEquipmentHearsThePlainCode(t *testing.T) {
	for _, code := range codes.Codes()[1:] {
		changes := listen(codes.NewDecoder(toleranceS, holdS, true), steady(code, 6).edges, 6)
		assert.Equal(t, []codes.Code{code.Plain()}, codesOf(changes))
	}
}

func TestToleranceOnAHalfPeriod(t *testing.T) {
	for _, code := range codes.Codes()[1:] {
		for errorS, want := range map[float64][]codes.Code{-0.0181: nil, -0.018: {code}, 0.018: {code}, 0.0181: nil} {
			var r rails
			r.send(code, 0, 6, 0, always(errorS))
			assert.Equal(t, want, codesOf(listen(newDecoder(), r.edges, 6)), "%v off by %v s", code, errorS)
		}
	}
}

func TestOverlappingRatesReadAsTheSlower(t *testing.T) {
	var r rails
	r.toggle(codes.Carrier50, 0, 6, always(0.139))
	assert.Equal(t, []codes.Code{codes.Code180}, codesOf(listen(codes.NewDecoder(0.03, holdS, false), r.edges, 6)))
}

func requireCleanChange(t require.TestingT, r *rails, from, to codes.Code, atS float64) {
	changes := listen(newDecoder(), r.edges, atS+5)
	require.Equal(t, slices.Compact([]codes.Code{from, to}), codesOf(changes))
	require.LessOrEqual(t, changes[len(changes)-1].timeS, atS+holdS)
}

func TestEveryChangeOfCodeAtItsSlowest(t *testing.T) {
	for _, from := range codes.Codes()[1:] {
		for _, to := range codes.Codes()[1:] {
			// The old code stops just short of an edge, and the new one starts late.
			halfS := 30/float64(table[from].perMinute[0]) + toleranceS
			atS := math.Ceil(4/halfS)*halfS - 0.001
			var r rails
			r.send(from, 0, atS, 0, always(toleranceS))
			r.send(to, atS, atS+5, 1, always(toleranceS))
			requireCleanChange(t, &r, from, to, atS)
		}
	}
}

var anyCode = rapid.SampledFrom(codes.Codes()[1:])

// between returns a source of numbers that is quicker than drawing each one.
func between(t *rapid.T, low, high float64) func() float64 {
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	return func() float64 { return low + (high-low)*random.Float64() }
}

func TestAChangeAtAnyPhaseWithJitter(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		from, to := anyCode.Draw(t, "from"), anyCode.Draw(t, "to")
		share, jitter := between(t, 0, 1), between(t, -toleranceS, toleranceS)
		atS := 4 + 2*share()
		var r rails
		r.send(from, 0, atS, share(), jitter)
		r.send(to, atS, atS+5, share(), jitter)
		requireCleanChange(t, &r, from, to, atS)
	})
}

func TestSilenceIsACAfterOneSecond(t *testing.T) {
	for _, code := range codes.Codes()[1:] {
		// Ending on or off makes no difference, nor does the second carrier going on.
		for _, untilS := range []float64{5.01, 5.3} {
			var r rails
			r.send(code, 0, 9, 0, always(0))
			r.edges = slices.DeleteFunc(r.edges, func(e codes.Edge) bool { return e.Carrier == codes.Carrier50 && e.TimeS > untilS })
			lastS := math.Floor(untilS*float64(table[code].perMinute[0])/30) * 30 / float64(table[code].perMinute[0])

			changes := listen(newDecoder(), r.edges, 9)
			require.Equal(t, []codes.Code{code, codes.AC}, codesOf(changes))
			assert.InDelta(t, lastS+1, changes[1].timeS, 0.011)
		}
	}
}

func TestACodeThatLapsedIsDecodedAfresh(t *testing.T) {
	r := steady(codes.Code270, 4.01)
	r.send(codes.Code75, 5.2, 9, 0, always(0))
	assert.Equal(t, []codes.Code{codes.Code270, codes.AC, codes.Code75}, codesOf(listen(newDecoder(), r.edges, 9)))
}

func TestTheOldCodeStandsForTheHoldTimeOnly(t *testing.T) {
	for name, garble := range map[string]func(*rails){
		"an unknown rate": func(r *rails) { r.toggle(codes.Carrier50, 4.33, 12, always(0.33)) },
		"75 has no star": func(r *rails) {
			r.toggle(codes.Carrier50, 4.4, 12, always(0.4))
			r.toggle(codes.Carrier178, 4.1, 12, always(0.4))
		},
		"an unknown second rate": func(r *rails) {
			r.toggle(codes.Carrier50, 4.25, 12, always(0.25))
			r.toggle(codes.Carrier178, 4.1, 12, always(0.6))
		},
		"edges that all go one way": func(r *rails) {
			for timeS := 4.25; timeS < 12; timeS += 0.25 {
				r.edges = append(r.edges, codes.Edge{TimeS: timeS, On: r.on[codes.Carrier50]})
			}
		},
	} {
		r := steady(codes.Code120, 4.01)
		garble(r)
		changes := listen(newDecoder(), r.edges, 12)
		require.Equal(t, []codes.Code{codes.Code120, codes.AC}, codesOf(changes), name)
		assert.InDelta(t, 4+holdS, changes[1].timeS, 0.011, name)
	}
}

func TestAnOverdueCarrierConfirmsNothing(t *testing.T) {
	// The 50 Hz carrier's last good edge is at 4 s. The other goes on faultlessly.
	var r rails
	r.toggle(codes.Carrier50, 0, 4.01, always(0.25))
	r.toggle(codes.Carrier50, 4.9, 12, always(0.9))
	r.toggle(codes.Carrier178, 0.01, 12, always(0.25))
	changes := listen(newDecoder(), r.edges, 12)
	require.Equal(t, []codes.Code{codes.Code120Star2, codes.AC}, codesOf(changes))
	assert.InDelta(t, 4.26+holdS, changes[1].timeS, 0.011)
}

func TestOneGlitchChangesNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		code := anyCode.Draw(t, "code")
		r := steady(code, 12)
		atS := between(t, 4, 6)()
		r.toggle(codes.Carrier(rapid.IntRange(0, 1).Draw(t, "carrier")), atS, atS+0.015, always(0.01))
		require.Equal(t, []codes.Code{code}, codesOf(listen(newDecoder(), r.edges, 12)))
	})
}

// Noise that happens to keep a code's rhythm is that code, so these run on fixed seeds.
func TestNoiseNeverDecodesMorePermissive(t *testing.T) {
	const untilS = 60
	for seed := range uint64(90) {
		random := rand.New(rand.NewPCG(seed, 1))
		code := codes.Code(seed % 10)
		r := steady(code, untilS)
		lostShare := random.Float64() / 4
		r.edges = slices.DeleteFunc(r.edges, func(codes.Edge) bool { return random.Float64() < lostShare })
		for _, carrier := range []codes.Carrier{codes.Carrier50, codes.Carrier178} {
			meanGapS := 0.05 * math.Pow(200, random.Float64())
			r.toggle(carrier, 5, untilS, func() float64 { return meanGapS * random.ExpFloat64() })
		}
		for _, change := range listen(newDecoder(), r.edges, untilS) {
			require.LessOrEqual(t, change.code, code, "seed %d at %v s", seed, change.timeS)
		}
	}
}

func TestLostEdgesNeverDecodeMorePermissive(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		code := anyCode.Draw(t, "code")
		// A pattern of losses that repeats is the likeliest to pass for another rate.
		lost := rapid.SliceOfN(rapid.Bool(), 1, 12).Draw(t, "lost")
		var edges []codes.Edge
		for i, edge := range steady(code, 15).edges {
			if !lost[i%len(lost)] {
				edges = append(edges, edge)
			}
		}
		for _, change := range listen(newDecoder(), edges, 15) {
			require.LessOrEqual(t, change.code, code)
		}
	})
}

func TestEdgesThatAreIgnored(t *testing.T) {
	edges := steady(codes.Code270Star, 5).edges
	want := fed(edges)
	last := edges[len(edges)-1]
	for _, edge := range []codes.Edge{
		last, {TimeS: 5, Carrier: 2}, {TimeS: math.NaN()}, {TimeS: math.Inf(1)}, {TimeS: math.Inf(-1), Carrier: codes.Carrier178},
	} {
		assert.Equal(t, want, fed(append(edges, edge)), "%+v", edge)
	}
	last.On = !last.On
	assert.NotEqual(t, want, fed(append(edges, last)), "the opposite edge at the same time is no repeat")
}

func TestAClockThatJumpsKeepsNoCodeAlive(t *testing.T) {
	var before rails
	before.send(codes.Code270Star2, 1.8e9, 1.8e9+5, 0, always(0))
	decoder := fed(before.edges)
	assert.Equal(t, codes.Code270Star2, decoder.Code(1.8e9+5))
	assert.Equal(t, codes.AC, decoder.Code(math.NaN()))
	assert.Equal(t, []codes.Code{codes.Code75}, codesOf(listen(decoder, steady(codes.Code75, 5).edges, 5)))
}

func TestDecodingDoesNotAllocate(t *testing.T) {
	var encoder codes.Encoder
	decoder := newDecoder()
	edges := make([]codes.Edge, 0, 8)
	timeS := 0.0
	assert.Zero(t, testing.AllocsPerRun(100, func() {
		edges = encoder.Append(edges[:0], codes.Code270Star2, timeS, timeS+0.125)
		timeS += 0.125
		for _, edge := range edges {
			decoder.Feed(edge)
		}
	}))
	assert.Equal(t, codes.Code270Star2, decoder.Code(timeS))
}

// FuzzDecoder reads each byte as a gap of up to 0.5 s, a carrier and a direction.
// Whatever is decoded must have had its rate on the 50 Hz carrier.
func FuzzDecoder(f *testing.F) {
	f.Add(slices.Repeat([]byte{50 << 2, 50<<2 | 1}, 6))
	f.Fuzz(func(t *testing.T, data []byte) {
		decoder := newDecoder()
		timeS, lastS := 0.0, math.Inf(-1)
		fitting := map[codes.Code]int{}
		for _, b := range data {
			timeS += float64(b>>2) * 0.008
			edge := codes.Edge{TimeS: timeS, Carrier: codes.Carrier(b >> 1 & 1), On: b&1 == 1}
			if edge.Carrier == codes.Carrier50 {
				for code, row := range table {
					if math.Abs(timeS-lastS-30/float64(row.perMinute[0])) < toleranceS+1e-5 {
						fitting[codes.Code(code)]++
					}
				}
				lastS = timeS
			}
			decoder.Feed(edge)
			if code := decoder.Code(timeS); code != codes.AC {
				require.GreaterOrEqual(t, fitting[code], 5)
			}
		}
	})
}
