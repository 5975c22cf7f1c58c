package settings

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func apply(t *testing.T, file string, args ...string) (map[string]string, error) {
	path := filepath.Join(t.TempDir(), "onboard.yaml")
	require.NoError(t, os.WriteFile(path, []byte(file), 0o600))
	t.Setenv("ONBOARD_CONFIG", path)
	flags := pflag.NewFlagSet("test", pflag.ContinueOnError)
	flags.StringSlice("train-id", nil, "")
	flags.String("clock", "wall", "")
	flags.Int("max-trains", 1, "")
	flags.Bool("no-journal", false, "")
	flags.String(FileFlag, "", "")
	require.NoError(t, flags.Parse(args))
	err := Apply(flags)
	values := map[string]string{}
	flags.VisitAll(func(f *pflag.Flag) { values[f.Name] = f.Value.String() })
	delete(values, FileFlag)
	return values, err
}

func TestAFlagWinsAndThenTheEnvironment(t *testing.T) {
	t.Setenv("ONBOARD_CLOCK", "environment")
	t.Setenv("ONBOARD_MAX_TRAINS", "20")
	values, err := apply(t, "\ufeffClock: file\r\nmax_trains: 30\r\ntrain-id: [a, 007]\r\nno_journal: yes\r\n", "--clock", "flag")
	require.NoError(t, err)
	assert.Equal(t, map[string]string{"clock": "flag", "max-trains": "20", "train-id": "[a,007]", "no-journal": "true"}, values)
}

func TestFaultsAreNamed(t *testing.T) {
	for file, cause := range map[string]string{
		"clock: sim\nmax_train: 3":       `onboard.yaml:2: unknown key "max_train"`,
		"max_trains: many":               `onboard.yaml:1: max_trains is "many"; it must be a whole number`,
		"clock: [sim, wall]":             "clock needs one value",
		"train_id: []":                   "train_id needs one value",
		"train_id: null":                 "train_id needs one value",
		"max_trains: 1\nmax-trains: 2\n": "onboard.yaml:2:",
		"config: other.yaml":             `unknown key "config"`,
	} {
		_, err := apply(t, file)
		require.ErrorContains(t, err, cause)
	}
	t.Setenv("ONBOARD_NO_JOURNAL", "perhaps")
	_, err := apply(t, "clock: sim")
	require.EqualError(t, err, `ONBOARD_NO_JOURNAL is "perhaps"; it must be true or false`)
}
