package codes_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/vialibera/vialibera/codes"
)

func TestEncoderEdges(t *testing.T) {
	first := func(timeS float64, on bool) codes.Edge { return codes.Edge{TimeS: timeS, On: on} }
	second := func(timeS float64, on bool) codes.Edge {
		return codes.Edge{TimeS: timeS, Carrier: codes.Carrier178, On: on}
	}
	var encoder codes.Encoder
	edges := encoder.Append(nil, codes.Code120Star2, 0, 0.25)
	edges = encoder.Append(edges, codes.Code120Star, 0.25, 0.875)
	edges = encoder.Append(edges, codes.AC, 0.875, 0.875)
	edges = encoder.Append(edges, codes.AC, 1, 10)
	assert.Equal(t, []codes.Edge{
		first(0, true), second(0, true), first(0.25, false), second(0.25, false),
		second(0.25, true), second(0.4, false), first(0.5, true), first(0.75, false), second(0.8, true),
		second(0.875, false),
	}, edges)
}

func TestEncodedCodesDecodeWhateverTheTick(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		timeS := rapid.SampledFrom([]float64{-7.3, 0, 86400, 1.8e9}).Draw(t, "start")
		tickS := between(t, 0, rapid.SampledFrom([]float64{0.05, 0.3, 2}).Draw(t, "longest tick"))
		var encoder codes.Encoder
		decoder := newDecoder()
		var on [2]bool
		old := codes.AC
		for _, code := range rapid.SliceOfN(rapid.SampledFrom(codes.Codes()), 1, 4).Draw(t, "codes") {
			for untilS := timeS + holdS; timeS < untilS; {
				lastS := timeS
				timeS += tickS()
				for _, edge := range encoder.Append(nil, code, lastS, timeS) {
					require.True(t, lastS <= edge.TimeS && edge.TimeS <= timeS, "in order, and within the tick")
					require.NotEqual(t, on[edge.Carrier], edge.On)
					lastS, on[edge.Carrier] = edge.TimeS, edge.On
					decoder.Feed(edge)
				}
				got := decoder.Code(timeS)
				require.True(t, got == old || got == code, "%v between %v and %v", got, old, code)
			}
			require.Equal(t, code, decoder.Code(timeS))
			old = code
		}
	})
}

func TestEncoderBoundsItsWork(t *testing.T) {
	edges := new(codes.Encoder).Append(nil, codes.Code120, math.Inf(-1), 1e12)
	assert.Len(t, edges, 1+2*120)
	assert.Equal(t, 1e12-60, edges[0].TimeS)

	for _, span := range [][2]float64{{1, 0}, {0, math.NaN()}, {math.NaN(), 1}, {0, math.Inf(1)}, {0, 1e12 + 1}, {-2e12, -2e12}} {
		assert.Empty(t, new(codes.Encoder).Append(nil, codes.Code120, span[0], span[1]), span)
	}
}
