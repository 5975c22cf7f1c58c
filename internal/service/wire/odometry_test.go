package wire

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"
	"google.golang.org/protobuf/proto"

	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
)

func FuzzOdometryIsCodedAlikeBothWays(f *testing.F) {
	full := &pb.Odometry{
		Stamp: &pb.Stamp{Source: "train", Session: 1 << 40, Seq: 300},
		TimeS: new(1.5), OdometerM: new(-20.0), SpeedKmh: new(72.0), AccelerationMs2: new(-0.5), BrakeApplied: true,
	}
	least := &pb.Odometry{OdometerM: new(0.0), SpeedKmh: new(0.0)}
	for _, m := range []proto.Message{full, least, &pb.Step{Odometry: full}, &pb.Step{TimeS: new(9.0), Odometry: full}, &pb.Step{Odometry: least}} {
		data, err := proto.Marshal(m)
		require.NoError(f, err)
		topic := TopicOdometry
		if _, isStep := m.(*pb.Step); isStep {
			topic = TopicStep
		}
		_, quick := decodeOdometry(topic, data)
		require.True(f, quick, "%v", m)
		for size := range len(data) + 1 {
			f.Add(data[:size])
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, topic := range []Topic{TopicOdometry, TopicStep, TopicCode} {
			quick, ok := decodeOdometry(topic, data)
			if !ok {
				continue
			}
			general, err := decodeAny(topic, data)
			require.NoError(t, err)
			// As text, since NaN equals nothing.
			show := func(r Received) string {
				odometry := *r.Input.Odometry
				r.Input.Odometry = nil
				return fmt.Sprintf("%+v %+v", r, odometry)
			}
			require.Equal(t, show(general), show(quick))

			want, err := proto.Marshal(new(StepEncoder).Step(&quick.Input))
			require.NoError(t, err)
			got, err := Buffer(nil).Step(&quick.Input)
			require.NoError(t, err)
			require.Equal(t, want, []byte(got))
		}
	})
}
