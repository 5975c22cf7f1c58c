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
		"whole":           {whole, "--strict", exitDone, "5 steps match"},
		"whole.gz":        {packed.Bytes(), "--strict", exitDone, "5 steps match"},
		"cut":             {whole[:len(whole)-12], "--strict=false", exitDone, "4 steps match.*\n  cut short"},
		"cut, strict":     {whole[:len(whole)-12], "--strict", exitCheckFailed, "not whole"},
		"damaged":         {damaged, "--strict=false", exitCheckFailed, `at byte \d+: damaged`},
		"empty":           {nil, "--strict=false", exitDone, "cut short before its header"},
		"half a header":   {whole[:20], "--json", exitDone, `"outcome":"incomplete"`},
		"empty, strict":   {nil, "--strict", exitCheckFailed, "ends before its header"},
		"differing":       {record(true), "--strict=false", exitCheckFailed, "step 4, at 3.000 s, DIFFERS:\n    brake: recorded BRAKE_RELEASED, now BRAKE_HELD"},
		"cut.gz":          {packed.Bytes()[:packed.Len()-20], "--strict=false", exitCheckFailed, "gzip data is damaged"},
		"cut, JSON":       {whole[:len(whole)-12], "--json", exitDone, `"outcome":"incomplete",.*"cut_short":true`},
		"differing, JSON": {record(true), "--json", exitCheckFailed, `"outcome":"differs",.*"time_s":3,"differences":\[\{"field":"brake","recorded":"BRAKE_RELEASED","now":"BRAKE_HELD"`},
		"a CSV":           {[]byte("time_s\n0\n"), "--strict=false", exitBadInput, "not a Vialibera journal"},
	} {
		t.Run(name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "trip.journal"+filepath.Ext(name))
			require.NoError(t, os.WriteFile(path, c.data, 0o600))
			status, stdout, stderr := runOnboard(t, "verify", c.flag, path)
			assert.Equal(t, c.status, status)
			assert.Regexp(t, c.says, stdout+stderr)
		})
	}

	t.Chdir(t.TempDir())
	require.NoError(t, errors.Join(os.WriteFile("whole", whole, 0o600), os.WriteFile("damaged", damaged, 0o600)))
	t.Run("several", func(t *testing.T) {
		status, _, _ := runOnboard(t, "verify", "damaged", "whole")
		assert.Equal(t, exitCheckFailed, status)
		status, stdout, stderr := runOnboard(t, "verify", "--json", "damaged", "absent", "whole")
		assert.Equal(t, exitBadInput, status)
		assert.Regexp(t, `^\{"file":"damaged","outcome":"damaged","message":"damaged: at byte .*"matched_steps":4,.*
\{"file":"absent","outcome":"unreadable","message":"absent: [^"]+"\}
\{"file":"whole","outcome":"matches","train_id":"t1","product_version":"[^"]+","rules_revision":\d+,"other_rules":false,`+
			`"matched_steps":5,"missing_steps":0,"unchecked_steps":0,"cut_short":false\}\n$`, stdout)
		assert.Regexp(t, "^onboard: damaged: .*\nonboard: absent: .*\n2 of 3 journals", stderr)
	})
	t.Run("replay tells a damaged journal up to the damage", func(t *testing.T) {
		status, stdout, stderr := runOnboard(t, "replay", "damaged", "--fail-on-brake", "--report", "trip.html")
		assert.Equal(t, exitBadInput, status)
		assert.Regexp(t, `(?s)only the first part.*cannot be read beyond here.*0 m in 3 s`, stdout)
		assert.Regexp(t, `^damaged: at byte \d+: damaged`, stderr)
		assert.FileExists(t, "trip.html")
		status, stdout, _ = runOnboard(t, "replay", "damaged", "whole")
		assert.Equal(t, exitBadInput, status)
		assert.Regexp(t, `0:03 .* damaged \(up to its damage\)\n.*0:04 .* whole\n`, stdout)
	})
}

func runOnboard(t *testing.T, args ...string) (status int, stdout, stderr string) {
	t.Helper()
	var out, errOut bytes.Buffer
	root := rootCommand()
	root.SetOut(&out)
	root.SetErr(&errOut)
	root.SetArgs(args)
	if err := root.ExecuteContext(t.Context()); err != nil {
		errOut.WriteString(err.Error())
		if status = exitBadInput; errors.As(err, new(checkFailedError)) {
			status = exitCheckFailed
		}
	}
	return status, out.String(), errOut.String()
}
