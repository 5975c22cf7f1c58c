package trackside_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/trackside"
	"github.com/vialibera/vialibera/internal/railway/trainfile"
	"github.com/vialibera/vialibera/supervisor"
)

// odometerOffsetM keeps odometer readings apart from positions.
const odometerOffsetM = 50_000

// rig runs the default train, 160 m long, over a line.
type rig struct {
	*trackside.Trackside
	line *line.Line
}

// newRig takes a line file, which gets a speed if it has none.
func newRig(t testing.TB, file string) *rig {
	t.Helper()
	if !strings.Contains(file, "speeds:") {
		file += "\nspeeds: [{at_m: 0, kmh: 140}]"
	}
	l, err := line.Parse("line.yaml", []byte(file))
	require.NoError(t, err)
	return rigOn(t, l)
}

func rigOn(t testing.TB, l *line.Line) *rig {
	t.Helper()
	side, err := trackside.New(l, trackside.Options{Train: trainfile.DefaultTrain()})
	require.NoError(t, err)
	return &rig{side, l}
}

func (r *rig) step(timeS, frontM, kmh float64) *supervisor.Input {
	in := new(supervisor.Input)
	r.Step(trackside.Motion{TimeS: timeS, FrontM: frontM, OdometerM: frontM + odometerOffsetM, SpeedKmh: kmh}, in)
	return in
}

// aspects lists what every signal shows, with "_" before one on a low head.
func (r *rig) aspects() string {
	var shown []string
	for i := range r.line.Signals {
		s := r.Shown(i)
		name := s.Aspect.Italian()
		if s.Head == supervisor.HeadLow {
			name = "_" + name
		}
		shown = append(shown, name)
	}
	return strings.Join(shown, " ")
}

func (r *rig) code() string {
	if code, coded := r.Code(); coded {
		return code.String()
	}
	return "uncoded"
}

// read lists the signals in an input, as "id=aspect".
func read(in *supervisor.Input) string {
	var signals []string
	for _, b := range in.Balises {
		if b.Signal != nil {
			signals = append(signals, b.Signal.ID+"="+b.Signal.Aspect.Italian())
		}
	}
	return strings.Join(signals, " ")
}

// signals writes a list of signals A, B, C… from entries such as "2000, aspect: red".
func signals(entries ...string) string {
	file := "\nsignals:"
	for i, entry := range entries {
		file += fmt.Sprintf("\n  - {id: %c, at_m: %s}", 'A'+i, entry)
	}
	return file + "\n"
}
