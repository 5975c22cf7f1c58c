package wire

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"google.golang.org/protobuf/proto"

	"github.com/vialibera/vialibera/supervisor"
)

// FuzzStepsIntoTheCore gives a running train any two steps that decode. It links
// no broker, so it gets much further in a second than the service's fuzz test does.
func FuzzStepsIntoTheCore(f *testing.F) {
	var seeds [][]byte
	for _, step := range []string{
		`{"train":{"length_m":160, "max_kmh":140, "brake":"passenger", "braked_percent":130}, "odometry":{"odometer_m":0, "speed_kmh":72},
			"balises":[{"signal":{"aspect":"yellow", "next_signal_m":1200, "way":{"coded_zones":[{"to_m":5000}]}}}], "code":{"code":"75"}}`,
		`{"time_s":1, "odometry":{"odometer_m":20, "speed_kmh":70, "acceleration_ms2":-0.5, "brake_applied":true}, "infill":{"aspect":"red-green"},
			"balises":[{"line":{"odometer_m":10, "position_m":900, "way":{"speeds":[{"distance_m":5, "kmh":90}],
				"gradients":[{"distance_m":7, "permille":-30}], "slowdowns":[{"from_m":50, "to_m":90, "kmh":20, "stop":"pilot"}]}}}]}`,
		`{"time_s":20, "odometry":{"odometer_m":200, "speed_kmh":0}, "driver":{"press":["RF", "SR"]},
			"train":{"length_m":900, "max_kmh":100, "brake":"freight-g", "emergency":{"build_up_s":9, "decelerations":[{"ms2":0.6}]}},
			"pulses":{"edges":[{"time_s":1, "carrier":"50-hz", "on":true}]},
			"balises":[{"signal":{"aspect":"red-yellow", "route":{"points":{"from_m":5, "to_m":9}, "speed_kmh":60, "danger_m":20}}}]}`,
	} {
		m := NewMessage(TopicStep)
		_, err := Unmarshal([]byte(step), m)
		require.NoError(f, err)
		data, err := proto.Marshal(m)
		require.NoError(f, err)
		seeds = append(seeds, data)
	}
	f.Add(seeds[1], seeds[2])
	f.Add(seeds[2], seeds[1])

	f.Fuzz(func(t *testing.T, first, second []byte) {
		core, err := supervisor.New(supervisor.DefaultParams())
		require.NoError(t, err)
		braked := false
		for _, data := range [][]byte{seeds[0], first, second} {
			r, err := DecodeInput(TopicStep, data)
			if err != nil {
				continue
			}
			r.Place(0)
			d := core.Step(&r.Input)
			for _, v := range []float64{d.TimeS, d.PositionM, d.DoubtM, d.SpeedKmh, d.TargetDistanceM, d.LookAheadM, d.EmergencyKmh} {
				require.False(t, math.IsNaN(v) || math.IsInf(v, 0), "%+v", d)
			}
			require.True(t, d.PermittedKmh >= 0 && d.PermittedKmh <= d.WarningKmh && d.WarningKmh <= d.EmergencyKmh, "%+v", d.Speeds)
			require.False(t, braked && d.Brake != supervisor.BrakeEmergency && r.Input.Driver == nil, "only the driver releases the brake")
			braked = d.Brake == supervisor.BrakeEmergency
		}
	})
}
