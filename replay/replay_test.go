package replay

import (
	"bytes"
	"encoding/binary"
	"errors"
	"flag"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"google.golang.org/protobuf/proto"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/service/journal"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

const tripSteps = 40

// input is a train that ignores a yellow, at a step every two seconds.
func input(step int) *supervisor.Input {
	timeS := 2 * float64(step)
	in := &supervisor.Input{TimeS: timeS, Odometry: &supervisor.Odometry{OdometerM: 20 * timeS, SpeedKmh: 72}}
	switch step {
	case 0:
		in.Train = &supervisor.Train{Name: "Regionale", MaxKmh: 140, Brakes: braking.Train{LengthM: 160, Kind: braking.Passenger, BrakedPercent: 130}}
		in.Balises = []supervisor.Balise{{
			Signal: &supervisor.Signal{ID: "1", Aspect: codes.Yellow},
			Way:    &supervisor.Way{Signals: []supervisor.SignalAhead{{ID: "2", DistanceM: 1200}}},
		}}
	case 30:
		in.Balises = []supervisor.Balise{{OdometerM: 1200, Signal: &supervisor.Signal{ID: "2", Aspect: codes.Red}}}
	case 35:
		in.Lost, in.Driver = "a test", &supervisor.Driver{Press: supervisor.KeyRF}
	}
	return in
}

func testParams() supervisor.Params {
	p := supervisor.DefaultParams()
	p.ApproachM = 250
	return p
}

// record writes the trip. A copy of each decision goes through change first.
func record(t testing.TB, change func(step int, d *supervisor.Decision)) []byte {
	s, err := supervisor.New(testParams())
	require.NoError(t, err)
	var file bytes.Buffer
	w, err := NewWriter(&file, "t1", testParams())
	require.NoError(t, err)
	for i := range tripSteps {
		d := *s.Step(input(i))
		if d.Events = slices.Clone(d.Events); change != nil {
			change(i, &d)
		}
		require.NoError(t, w.Write(input(i), &d))
	}
	require.NoError(t, w.Close())
	return file.Bytes()
}

func verify(data []byte) (*Reader, Result, error) {
	r, err := NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, Result{}, err
	}
	result, err := Verify(r)
	return r, result, err
}

// frames returns the offset of each frame, and of the end, by the documented format alone.
func frames(data []byte) (offsets []int) {
	for at := 8; ; at += 8 + int(binary.LittleEndian.Uint32(data[at:])&0xffffff) {
		if offsets = append(offsets, at); at == len(data) {
			return offsets
		}
	}
}

// frame builds a journal from records, likewise.
func frame(records ...[]byte) []byte {
	data, sum := []byte("\x89VIALIB\n"), uint32(0)
	for _, r := range records {
		a, b, c := byte(len(r)), byte(len(r)>>8), byte(len(r)>>16)
		sum = crc32.Update(sum, crc32.MakeTable(crc32.Castagnoli), r)
		data = binary.LittleEndian.AppendUint32(append(append(data, a, b, c, a^b^c^0xA5), r...), sum)
	}
	return data
}

func records(data []byte) (all [][]byte) {
	offsets := frames(data)
	for i := range len(offsets) - 1 {
		all = append(all, data[offsets[i]+4:offsets[i+1]-4])
	}
	return all
}

func withHeader(t *testing.T, data []byte, change func(*pb.JournalHeader)) []byte {
	all, first := records(data), new(pb.JournalRecord)
	require.NoError(t, proto.Unmarshal(all[0], first))
	change(first.GetHeader())
	var err error
	all[0], err = proto.Marshal(first)
	require.NoError(t, err)
	return frame(all...)
}

func TestAJournalReadsBackAsWritten(t *testing.T) {
	var want []supervisor.Decision
	data := record(t, func(_ int, d *supervisor.Decision) {
		d.Causes, d.Events = append([]supervisor.Rule(nil), d.Causes...), append([]supervisor.Event(nil), d.Events...)
		want = append(want, *d)
	})
	assert.True(t, IsJournal(data))
	assert.Equal(t, data, record(t, nil), "the same steps give the same bytes")
	r, err := NewReader(bytes.NewReader(data))
	require.NoError(t, err)
	assert.Equal(t, testParams(), r.Header().Params)
	for i := range tripSteps {
		step, err := r.Next()
		require.NoError(t, err)
		require.Equal(t, &Step{*input(i), want[i]}, step)
	}
	_, err = r.Next()
	require.Equal(t, io.EOF, err)
	assert.False(t, r.Cut())
	assert.Equal(t, supervisor.ModeTripped, want[tripSteps-1].Mode)
}

func TestACutAnywhereReadsUpToTheCut(t *testing.T) {
	data := record(t, nil)
	offsets := frames(data)
	for size := offsets[1]; size < len(data); size += 3 {
		whole, _ := slices.BinarySearch(offsets, size+1)
		// A power cut can also leave zeros in place of the rest.
		for _, tail := range [][]byte{nil, make([]byte, 4096)} {
			r, result, err := verify(slices.Concat(data[:size], tail))
			require.NoError(t, err, size)
			require.True(t, r.Cut() || tail != nil && data[size] == 0, size)
			require.Empty(t, result.Differences)
			require.InDelta(t, whole-2, result.Matched, float64(min(len(tail), 1)), size)
		}
	}
	_, _, err := verify(data[:offsets[1]-1])
	require.ErrorIs(t, err, ErrNoHeader)
	require.NotErrorIs(t, err, ErrDamaged)
}

func TestDamageAnywhereIsNamedWithItsOffset(t *testing.T) {
	data := record(t, nil)
	offsets := frames(data)
	for at := offsets[0]; at < len(data); at++ {
		damaged := slices.Clone(data)
		damaged[at] ^= 1 << (at % 8)
		index, _ := slices.BinarySearch(offsets, at+1)
		r, err := NewReader(bytes.NewReader(damaged))
		for err == nil {
			_, err = r.Next()
		}
		require.ErrorIs(t, err, ErrDamaged, at)
		require.ErrorContains(t, err, fmt.Sprintf("at byte %d:", offsets[index-1]))
	}
	for name, data := range map[string][]byte{
		"a record removed": slices.Concat(data[:offsets[5]], data[offsets[6]:]),
		"bytes added":      append(slices.Clone(data), "junk"...),
	} {
		_, _, err := verify(data)
		require.ErrorIs(t, err, ErrDamaged, name)
	}
}

func TestWhatIsNotThisJournalIsRefused(t *testing.T) {
	data := record(t, nil)
	for cause, data := range map[string][]byte{
		"not a Vialibera journal": []byte("time_s,speed_kmh\n"),
		"another journal begins":  slices.Concat(data, data),
		"journal format 2":        withHeader(t, data, func(h *pb.JournalHeader) { h.FormatVersion = 2 }),
	} {
		_, _, err := verify(data)
		require.ErrorContains(t, err, cause)
		require.NotErrorIs(t, err, ErrDamaged)
	}
}

func TestVerifyStopsAtTheFirstDifferenceAndNamesItsFields(t *testing.T) {
	data := record(t, func(step int, d *supervisor.Decision) {
		for i := range d.Events {
			d.Events[i].Message = "other words"
		}
		if step >= 3 {
			d.Brake, d.DoubtM, d.Limit.Origin.Signal = supervisor.BrakeHeld, 1, "x"
			d.Events = append(d.Events, supervisor.Event{Kind: supervisor.EventNotice, Message: "hello"})
		}
	})
	_, result, err := verify(data)
	require.NoError(t, err)
	assert.Equal(t, Result{Matched: 3, TimeS: 6, Differences: []Difference{
		{"brake", "BRAKE_HELD", "BRAKE_RELEASED"},
		{"doubt_m", "1", "7.4"},
		{"limit.origin.signal", `"x"`, `"2"`},
		{"events[0]", `notice "hello"`, "absent"},
	}}, result)

	_, result, err = verify(withHeader(t, data, func(h *pb.JournalHeader) { h.RulesRevision++ }))
	require.NoError(t, err)
	assert.True(t, result.OtherRules)
}

type failingWriter struct{}

func (failingWriter) Write([]byte) (int, error) { return 0, io.ErrClosedPipe }

func TestAWriteErrorIsNotLost(t *testing.T) {
	w, err := NewWriter(failingWriter{}, "t1", testParams())
	require.NoError(t, err)
	require.ErrorIs(t, w.Close(), io.ErrClosedPipe)
}

func TestASteadyStepIsSmallAndDoesNotAllocate(t *testing.T) {
	data := record(t, nil)
	assert.Less(t, len(records(data)[5]), 100)
	w, err := NewWriter(io.Discard, "t1", testParams())
	require.NoError(t, err)
	in, d := input(5), new(supervisor.Decision)
	assert.Zero(t, testing.AllocsPerRun(100, func() { err = w.Write(in, d) }))
	require.NoError(t, err)
}

var freeze = flag.Bool("freeze", false, "record the journal of a new revision of the rules in testdata")

// Each revision of the rules leaves a journal in testdata, for good. If this
// revision's no longer verifies, raise journal.RulesRevision and run with -freeze.
func TestFrozenJournals(t *testing.T) {
	for revision := 1; revision <= journal.RulesRevision; revision++ {
		path, current := fmt.Sprintf("testdata/rules-%d.journal", revision), revision == journal.RulesRevision
		if *freeze && current {
			require.NoError(t, os.WriteFile(path, record(t, nil), 0o644))
		}
		data, err := os.ReadFile(path)
		require.NoError(t, err)
		_, result, err := verify(data)
		require.NoError(t, err)
		assert.Equal(t, !current, result.OtherRules)
		if current {
			require.Empty(t, result.Differences, "the rules now decide differently; see the comment on this test")
		}

		r, err := NewReader(bytes.NewReader(data))
		require.NoError(t, err)
		for i := range tripSteps {
			step, err := r.Next()
			require.NoError(t, err)
			require.Equal(t, *input(i), step.Input)
		}
	}
}

// FuzzReader tries bytes as a file, and framed as records, which gets them past the checksums.
func FuzzReader(f *testing.F) {
	data := record(f, nil)
	all := records(data)
	f.Add(data[:1500], all[1], all[31])
	f.Add([]byte(journal.Magic), all[0], all[len(all)-1])
	f.Fuzz(func(t *testing.T, file, first, second []byte) {
		for _, data := range [][]byte{file, frame(all[0], first, second), frame(first, second)} {
			r, result, err := verify(data)
			require.False(t, errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF), "an end is not an error")
			if r != nil {
				require.LessOrEqual(t, result.Matched+result.Unchecked, uint64(len(data)/8))
			}
		}
	})
}
