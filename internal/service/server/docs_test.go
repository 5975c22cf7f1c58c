package server

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"google.golang.org/protobuf/encoding/protojson"

	"github.com/vialibera/vialibera/internal/service/wire"
	"github.com/vialibera/vialibera/internal/testkit/testenv"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
)

func examplesIn(t *testing.T, pattern string, path ...string) [][]string {
	text, err := os.ReadFile(filepath.Join(append([]string{testenv.Root(t)}, path...)...))
	require.NoError(t, err)
	examples := regexp.MustCompile(pattern).FindAllStringSubmatch(string(text), -1)
	require.NotEmpty(t, examples)
	return examples
}

func TestTheMessagesInTheManualDoWhatItSays(t *testing.T) {
	t.Parallel()
	r := newRig(t, named("r1"))
	var brakes []string
	for _, line := range examplesIn(t, `nats (?:pub|request) vialibera\.v1\.r1\.(\S+) '(.*)'`, "docs", "protocol.md") {
		if topic := wire.Topic(line[1]); topic != wire.TopicOutlook {
			reply := r.askFor("r1", topic, line[2])
			require.Empty(t, reply.Error, line[0])
			brakes = append(brakes, wire.ToDecision(reply.Status.Decision).Brake.String())
			continue
		}
		msg, err := r.conn.Request(wire.Subject("r1", wire.TopicOutlook), []byte(line[2]), patience)
		require.NoError(t, err)
		var outlook pb.Outlook
		require.NoError(t, protojson.Unmarshal(msg.Data, &outlook))
		assert.Len(t, outlook.Curve, 5)
	}
	assert.Equal(t, []string{"released", "released"}, brakes)
}

func TestTheExamplesInTheSchemaAreAccepted(t *testing.T) {
	t.Parallel()
	for _, file := range []string{"train.proto", "track.proto"} {
		for _, example := range examplesIn(t, `(?s)on\s+(?://\s)?(in\.\w+\.\w+).*?//   (\{[^\n]*\})`, "proto", "vialibera", "v1", file) {
			_, err := wire.DecodeInput(wire.Topic(example[1]), []byte(example[2]))
			require.NoError(t, err, example[2])
		}
	}
}
