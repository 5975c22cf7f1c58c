package main

import (
	"bytes"
	"compress/gzip"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/replay"
	"github.com/vialibera/vialibera/supervisor"
)

// Journals are binary, so these cases are not scripts.
func TestVerify(t *testing.T) {
	record := func(forged bool) []byte {
		core, err := supervisor.New(supervisor.DefaultParams())
		require.NoError(t, err)
		var file bytes.Buffer
		w, err := replay.NewWriter(&file, "t1", supervisor.DefaultParams())
		require.NoError(t, err)
		for i := range 5 {
			in := &supervisor.Input{TimeS: float64(i)}
			d := *core.Step(in)
			if forged && i == 3 {
				d.Brake = supervisor.BrakeReleased
			}
			require.NoError(t, w.Write(in, &d))
		}
		require.NoError(t, w.Close())
		return file.Bytes()
	}
	whole := record(false)
	damaged := slices.Clone(whole)
	damaged[len(whole)-20]++
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	_, err := packer.Write(whole)
	require.NoError(t, errors.Join(err, packer.Close()))

	for name, c := range map[string]struct {
		data   []byte
		flag   string
		status int
		says   string
	}{
		"whole":       {whole, "--strict", exitDone, "5 steps match"},
		"whole.gz":    {packed.Bytes(), "--strict", exitDone, "5 steps match"},
		"cut":         {whole[:len(whole)-12], "--strict=false", exitDone, "4 steps match.*\n  cut short"},
		"cut, strict": {whole[:len(whole)-12], "--strict", exitCheckFailed, "not whole"},
		"damaged":     {damaged, "--strict=false", exitCheckFailed, `at byte \d+: damaged`},
		"empty":       {nil, "--strict=false", exitCheckFailed, "ends before its header"},
		"differing":   {record(true), "--strict=false", exitCheckFailed, "step 4, at 3.000 s, DIFFERS:\n    brake: recorded BRAKE_RELEASED, now BRAKE_HELD"},
		"a CSV":       {[]byte("time_s\n0\n"), "--strict=false", exitBadInput, "not a Vialibera journal"},
	} {
		t.Run(name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "trip.journal"+filepath.Ext(name))
			require.NoError(t, os.WriteFile(path, c.data, 0o600))
			var out bytes.Buffer
			root := rootCommand()
			root.SetOut(&out)
			root.SetArgs([]string{"verify", c.flag, path})
			status := exitDone
			if err := root.ExecuteContext(t.Context()); err != nil {
				out.WriteString(err.Error())
				if status = exitBadInput; errors.As(err, new(checkFailedError)) {
					status = exitCheckFailed
				}
			}
			assert.Equal(t, c.status, status)
			assert.Regexp(t, c.says, out.String())
		})
	}
}
