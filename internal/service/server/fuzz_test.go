package server

import (
	"bytes"
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"google.golang.org/protobuf/proto"

	"github.com/vialibera/vialibera/internal/service/wire"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

var fuzzedTopics = []wire.Topic{
	wire.TopicTrain, wire.TopicOdometry, wire.TopicDriver, wire.TopicSignal, wire.TopicLine,
	wire.TopicInfill, wire.TopicCode, wire.TopicPulses, wire.TopicStep, wire.TopicOutlook, wire.TopicEnd,
	wire.TopicRestore, wire.TopicSnapshot, wire.TopicAskStatus,
}

// FuzzInputs sends any messages down the whole input path of a running train. Each
// is a byte for its topic and then its body, and two line feeds part them.
func FuzzInputs(f *testing.F) {
	var all [][]byte
	for i, body := range []string{
		trainJSON,
		`{"stamp":{"source":"train","session":2,"seq":1},"time_s":1,"odometer_m":20,"speed_kmh":72,"acceleration_ms2":-0.5,"brake_applied":true}`,
		`{"press":["RF"],"hold":["RIC"],"cab":"off","reverser":"reverse","selection":"shunting"}`,
		`{"aspect":"red-yellow","next_signal_m":600,"head":"low","route":{"points":{"from_m":50,"to_m":90},"speed_kmh":60,"danger_m":20}}`,
		`{"position_m":9,"way":{"speeds":[{"kmh":90}],"gradients":[{"permille":-30}],"slowdowns":[{"from_m":5,"to_m":9,"stop":"pilot"}],"coded_zones":[{"to_m":900}]}}`,
		`{"aspect":"green","odometer_m":10}`,
		`{"code":"120*"}`,
		`{"edges":[{"time_s":1,"carrier":"50-hz","on":true}]}`,
		`{"time_s":2,"odometry":{"odometer_m":40,"speed_kmh":0},"balises":[{"signal":{"aspect":"yellow"}}],"driver":{"press":["SR"]}}`,
		`{"points":5}`,
		`{}`,
	} {
		m := wire.NewMessage(fuzzedTopics[i])
		_, err := wire.Unmarshal([]byte(body), m)
		require.NoError(f, err)
		binary, err := proto.Marshal(m)
		require.NoError(f, err)
		f.Add(append([]byte{byte(i)}, body...))
		all = append(all, append([]byte{byte(i)}, binary...))
		f.Add(all[i])
	}
	f.Add(bytes.Join(all, []byte("\n\n")))

	r := newRig(f, func(c *Config) { c.JournalDir = "" })
	var encoder wire.StepEncoder
	start, err := proto.Marshal(encoder.Step(new(cruise).at(0)))
	require.NoError(f, err)
	saving := newTrain(r.service, "t1", nil)
	saving.handle(&message{topic: wire.TopicStep, data: start})
	save, err := saving.snapshot(nil)
	require.NoError(f, err)
	restore, err := wire.Marshal(save, true)
	require.NoError(f, err)
	f.Add(bytes.Join([][]byte{append([]byte{byte(len(all))}, restore...), all[1], all[3]}, []byte("\n\n")))
	f.Fuzz(func(t *testing.T, script []byte) {
		train := newTrain(r.service, "t1", nil)
		train.handle(&message{topic: wire.TopicStep, data: start})
		for line := range bytes.SplitSeq(script, []byte("\n\n")) {
			if len(line) == 0 || train.journey == nil {
				return
			}
			m := message{topic: fuzzedTopics[int(line[0])%len(fuzzedTopics)], data: line[1:], replyTo: "_INBOX.nobody"}
			before, session := *train.journey.decision, train.journey.session
			if train.handle(&m); train.journey == nil || train.journey.session != session {
				continue
			}
			after := train.journey.decision
			requireSound(t, wire.FromStatus(new(train.nextStatus(0))))
			received, err := wire.DecodeInput(m.topic, m.data)
			if err != nil {
				require.LessOrEqual(t, after.Brake, before.Brake, "refused input lifted the brake")
				require.LessOrEqual(t, after.PermittedKmh, before.PermittedKmh, "refused input raised the limit")
			}
			if before.Brake == supervisor.BrakeEmergency && received.Input.Driver == nil {
				require.Equal(t, supervisor.BrakeEmergency, after.Brake, "only the driver releases the brake")
			}
		}
	})
}

func requireSound(t *testing.T, status *pb.Status) {
	_, err := proto.Marshal(status)
	require.NoError(t, err)
	d := status.Decision
	for _, v := range []float64{d.TimeS, d.PositionM, d.DoubtM, d.SpeedKmh, d.TargetDistanceM, d.LookAheadM, d.Speeds.PermittedKmh, d.Speeds.EmergencyKmh} {
		require.False(t, math.IsNaN(v) || math.IsInf(v, 0), "%v", d)
	}
}
