package supervisor_test

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/supervisor"
)

// This file was written by the release that brought format 1, from the script of busy.
// It must load in every later release, and is never written again.
func TestASnapshotOfFormat1Loads(t *testing.T) {
	data, err := os.ReadFile("testdata/format-1.snapshot")
	require.NoError(t, err)
	var s supervisor.Supervisor
	require.NoError(t, s.UnmarshalBinary(data))

	d := s.Decision()
	train, _ := s.Train()
	assert.Equal(t, []any{800.0, 100.0, "75", 200.0, 200.0}, []any{d.PositionM, d.SpeedKmh, d.Code.String(), train.Brakes.LengthM, s.Params().ApproachM})
	assert.Equal(t, []any{supervisor.BrakeEmergency, supervisor.RuleApproachSpeed}, []any{d.Brake, d.Rule})
	var stopsM []float64
	for _, r := range s.AppendRestrictions(nil) {
		if r.Rule == supervisor.RuleStopCurve || r.Rule == supervisor.RuleSlowdownStop {
			stopsM = append(stopsM, r.FromM)
		}
	}
	assert.Equal(t, []float64{1200, 2000}, stopsM)
}
