package trackside_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/railway/line"
)

// Each trackside rule at its edge: where it acts, and where it just does not.
// The rulebook's tests look for these names.

func TestAspectSequenceBites(t *testing.T) {
	assert.Equal(t, "GxVx R/V", newRig(t, signals("1000", "3000, route: 60")).aspects())
}

func TestAspectSequenceSpares(t *testing.T) {
	assert.Equal(t, "V V", newRig(t, signals("1000", "3000")).aspects())
}

func TestShortSpacingBites(t *testing.T) {
	assert.Equal(t, "Gx G R", newRig(t, signals("1000", "3000", "4199, aspect: red")).aspects())
}

func TestShortSpacingSpares(t *testing.T) {
	assert.Equal(t, "V G R", newRig(t, signals("1000", "3000", "4200, aspect: red")).aspects())
}

func TestShortSpacing1957Bites(t *testing.T) {
	assert.Equal(t, "GxVx G R", newRig(t, "edition: 1957"+signals("1000", "3000", "4199, aspect: red")).aspects())
}

func TestShortSpacing1957Spares(t *testing.T) {
	assert.Equal(t, "V G R", newRig(t, "edition: 1957"+signals("1000", "3000", "4200, aspect: red")).aspects())
}

func TestLampFailureBites(t *testing.T) {
	assert.Equal(t, codes.Dark, failed(t, "main", codes.RedGreen, line.LampRed))
}

func TestLampFailureSpares(t *testing.T) {
	assert.Equal(t, codes.Green, failed(t, "main", codes.Green, line.LampRed), "that lamp is not lit")
}

func TestCodeFromAspectBites(t *testing.T) {
	r := newRig(t, coded+"\ntraffic: {at_m: 1099, length_m: 100}"+signals("1000"))
	assert.Equal(t, codes.AC, r.step(0, 100, 50).Code.Code, "the other train's tail is in this section")
}

func TestCodeFromAspectSpares(t *testing.T) {
	r := newRig(t, coded+"\ntraffic: {at_m: 1101, length_m: 100}"+signals("1000"))
	assert.Equal(t, codes.Code75, r.step(0, 100, 50).Code.Code, "it is in the next")
}
