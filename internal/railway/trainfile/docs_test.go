package trainfile_test

import (
	"os"
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/base/yamlfile"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/trainfile"
	"github.com/vialibera/vialibera/internal/testkit/testenv"
)

func examplesIn(t *testing.T, page string) (examples []string) {
	content, err := os.ReadFile(testenv.Root(t, "docs", page))
	require.NoError(t, err)
	for _, match := range regexp.MustCompile("(?s)```yaml\n(.*?)```").FindAllSubmatch(content, -1) {
		examples = append(examples, string(match[1]))
	}
	return examples
}

func TestTheManualsExamplesLoad(t *testing.T) {
	examples := examplesIn(t, "files.md")
	// The trackside's page adds traffic and events to the same line.
	for _, more := range examplesIn(t, "trackside.md") {
		examples[0] += more
	}
	kinds := []any{new(line.Line), new(trainfile.Train), new(trainfile.Train), new(trainfile.Params)}
	require.Len(t, examples, len(kinds))
	for i, example := range examples {
		_, err := yamlfile.Parse("example", []byte(example), kinds[i])
		require.NoError(t, err, example)
	}
}
