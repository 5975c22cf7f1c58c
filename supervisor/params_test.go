package supervisor_test

import (
	"fmt"
	"math"
	"reflect"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/supervisor"
)

func TestEveryParameterIsHeldToItsRange(t *testing.T) {
	for f := range reflect.TypeFor[supervisor.Params]().Fields() {
		if f.Type.Kind() != reflect.Float64 {
			continue
		}
		var low, high float64
		_, err := fmt.Sscan(f.Tag.Get("range"), &low, &high)
		require.NoError(t, err, f.Name)
		try := func(value float64) error {
			p := supervisor.DefaultParams()
			p.WarningOverKmh, p.EmergencyOverKmh = 0, 50
			reflect.ValueOf(&p).Elem().FieldByIndex(f.Index).SetFloat(value)
			_, err := supervisor.New(p)
			return err
		}
		require.NoError(t, try(low))
		require.NoError(t, try(high))
		for _, bad := range []float64{low - 0.0001, high + 0.0001, math.NaN()} {
			require.ErrorContains(t, try(bad), f.Tag.Get("json")+" is ")
		}
	}
}

func TestTheWarningCannotComeAfterTheBrake(t *testing.T) {
	p := supervisor.DefaultParams()
	p.WarningOverKmh = 5.1
	assert.ErrorContains(t, p.Validate(), "must not exceed emergency_over_kmh")
}

func TestNames(t *testing.T) {
	assert.Equal(t, "held P RIC+SR+VIGILANCE unknown-9 unknown-8",
		fmt.Sprint(supervisor.BrakeHeld, supervisor.RankP, supervisor.KeyRIC|supervisor.KeySR|supervisor.KeyVigilance, supervisor.Mode(9), supervisor.Keys(256)))
	key, ok := supervisor.ParseKey("noReply")
	assert.True(t, ok)
	assert.Equal(t, supervisor.KeyNoReply, key)
	key, ok = supervisor.ParseKey("horn")
	assert.False(t, ok)
	assert.Zero(t, key)
}
