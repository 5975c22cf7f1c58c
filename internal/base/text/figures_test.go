package text

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestFigures(t *testing.T) {
	for m, want := range map[float64]string{0: "0 m", -0.4: "0 m", 999.5: "1 000 m", -1234567: "-1 234 567 m", math.Inf(1): "100 000 000 000 000 m"} {
		assert.Equal(t, want, Metres(m))
	}
	assert.Equal(t, "0 m", Metres(math.NaN()))
	for s, want := range map[float64]string{0: "0:00", 59.6: "1:00", 204: "3:24", 4678: "1:17:58", -5: "-0:05"} {
		assert.Equal(t, want, Clock(s))
	}
	for n, want := range map[int]string{0: "no stops", 1: "1 stop", 1200: "1 200 stops"} {
		assert.Equal(t, want, Count(n, "stop", "stops"))
	}
}
