package examples_test

import (
	"encoding/json"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.yaml.in/yaml/v3"

	"github.com/vialibera/vialibera/internal/railway/trainfile"
	"github.com/vialibera/vialibera/internal/service/wire"
)

func TestATrainFileHasTheKeysOfTheWireMessage(t *testing.T) {
	for _, name := range filesIn(t, "trains") {
		want, err := trainfile.LoadTrain(name)
		require.NoError(t, err)
		content, err := os.ReadFile(name)
		require.NoError(t, err)
		var keys map[string]any
		require.NoError(t, yaml.Unmarshal(content, &keys))
		message, err := json.Marshal(keys)
		require.NoError(t, err)
		got, err := wire.DecodeInput(wire.TopicTrain, message)
		require.NoError(t, err, name)
		assert.Equal(t, want, *got.Input.Train, name)
	}
}
