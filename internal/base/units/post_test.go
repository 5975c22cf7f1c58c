package units_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/base/units"
)

func TestPosition(t *testing.T) {
	for written, want := range map[string]float64{
		"12+345": 12345, "0+050": 50, "km 12+345": 12345, "Km. 7 + 001,5": 7001.5, "-0+200": -200, "12345.5": 12345.5, "1e+3": 1000,
	} {
		var p units.Position
		require.NoError(t, p.Set(written), written)
		assert.Equal(t, want, float64(p), written)
	}
	for written, want := range map[string]string{"12+45": "three digits", "12+1050": "three digits", "12+": "give metres", "12.3+100": "give metres"} {
		assert.ErrorContains(t, new(units.Position).Set(written), want, written)
	}
}

func TestFormatPost(t *testing.T) {
	for m, want := range map[float64]string{12045: "12+045", 999.9996: "1+000", 7001.5: "7+001.5", -200: "-0+200", -0.0001: "0+000"} {
		assert.Equal(t, want, units.FormatPost(m))
	}
}
