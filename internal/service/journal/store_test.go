package journal_test

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"
	"google.golang.org/protobuf/proto"

	"github.com/vialibera/vialibera/internal/service/journal"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/replay"
	"github.com/vialibera/vialibera/supervisor"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// recorder writes steps of about a kilobyte each.
type recorder struct {
	*testing.T
	dir      string
	store    *journal.Store
	journal  *journal.Journal
	core     *supervisor.Supervisor
	steps    uint64
	warnings chan error
}

func newRecorder(t *testing.T, dir string, maxBytes int64) *recorder {
	r := &recorder{T: t, dir: dir, warnings: make(chan error, 100)}
	var err error
	r.store, err = journal.Open(dir, maxBytes, func(err error) {
		select {
		case r.warnings <- err:
		default:
		}
	})
	require.NoError(t, err)
	r.journal, err = r.store.Create("t1", time.Now(), supervisor.DefaultParams())
	require.NoError(t, err)
	r.core, err = supervisor.New(supervisor.DefaultParams())
	require.NoError(t, err)
	return r
}

func (r *recorder) record(steps int) {
	padding := &supervisor.Infill{Signal: supervisor.Signal{Direction: strings.Repeat("x", 1000)}}
	for range steps {
		in := &supervisor.Input{TimeS: float64(r.steps), Odometry: &supervisor.Odometry{}, Infill: padding}
		r.journal.Record(in, r.core.Step(in))
		r.steps++
	}
}

func (r *recorder) waitUntil(holds func() bool) {
	require.Eventually(r, holds, 30*time.Second, time.Millisecond)
}

func (r *recorder) written() bool { return r.store.Stats().QueuedBytes == 0 }

// finish verifies the journal by way of its newest file.
func (r *recorder) finish() (result replay.Result, missing uint64, parts []string) {
	r.journal.Close()
	require.NoError(r, r.store.Close())
	parts = journal.Parts(r.journal.Path())
	reader, err := replay.Open(parts[len(parts)-1])
	require.NoError(r, err)
	defer reader.Close()
	result, err = replay.Verify(reader)
	require.NoError(r, err)
	require.Empty(r, result.Differences)
	require.False(r, reader.Cut())
	require.Equal(r, r.steps, result.Matched+reader.Missing()+result.Unchecked, "every step is accounted for")
	return result, reader.Missing(), parts
}

func folderBytes(t *testing.T, dir string) (total int64) {
	entries, err := os.ReadDir(dir)
	require.NoError(t, err)
	for _, entry := range entries {
		info, err := entry.Info()
		require.NoError(t, err)
		total += info.Size()
	}
	return total
}

func TestARotatedJournalVerifiesAsOne(t *testing.T) {
	r := newRecorder(t, t.TempDir(), journal.LeastMaxBytes)
	r.record(700)
	result, _, parts := r.finish()
	assert.Equal(t, r.steps, result.Matched)
	require.Greater(t, len(parts), 2)

	var joined []byte
	for _, part := range parts {
		data, err := os.ReadFile(part)
		require.NoError(t, err)
		joined = append(joined, data...)
	}
	reader, err := replay.NewReader(bytes.NewReader(joined))
	require.NoError(t, err)
	again, err := replay.Verify(reader)
	require.NoError(t, err)
	assert.Equal(t, result, again)
}

func TestTheCapDeletesOnlyTheOldestJournalFiles(t *testing.T) {
	dir := t.TempDir()
	kept, old := filepath.Join(dir, "mine.journal"), filepath.Join(dir, "t0_20200101T000000.000000Z.journal")
	require.NoError(t, errors.Join(os.WriteFile(kept, nil, 0o600), os.WriteFile(old, make([]byte, 500<<10), 0o600)))
	r := newRecorder(t, dir, journal.LeastMaxBytes)
	r.record(3000)
	result, missing, parts := r.finish()
	assert.LessOrEqual(t, folderBytes(t, dir), int64(journal.LeastMaxBytes))
	assert.Equal(t, folderBytes(t, dir), r.store.Stats().DiskBytes)
	assert.FileExists(t, kept)
	assert.NoFileExists(t, old)
	assert.Contains(t, parts[len(parts)-1], ".part1", "part 10 comes after part 9")
	assert.Zero(t, result.Matched)
	assert.Positive(t, missing)
	assert.Greater(t, result.Unchecked, uint64(500))
}

func TestADiskThatFailsForLongLeavesAGap(t *testing.T) {
	r := newRecorder(t, filepath.Join(t.TempDir(), "journals"), journal.DefaultMaxBytes)
	r.record(10)
	r.waitUntil(r.written)
	require.NoError(t, r.journal.Fault())
	require.NoError(t, errors.Join(os.Rename(r.dir, r.dir+".away"), os.WriteFile(r.dir, nil, 0o600)))
	r.record(9000)
	r.waitUntil(func() bool { return r.store.Stats().WriteErrors > 0 })
	require.Error(t, r.journal.Fault())
	dropped := r.store.Stats().DroppedSteps

	// A link replaces the file in one step, so that the folder is never simply missing.
	require.NoError(t, errors.Join(os.Symlink(r.dir+".away", r.dir+".link"), os.Rename(r.dir+".link", r.dir)))
	r.waitUntil(r.written)
	r.record(10)
	require.NoError(t, r.journal.Fault())
	result, missing, _ := r.finish()
	assert.Positive(t, dropped)
	assert.Equal(t, dropped, missing)
	assert.EqualValues(t, 10, result.Unchecked)
}

func TestAJournalWhoseFileIsDeletedGoesOnInAnother(t *testing.T) {
	r := newRecorder(t, t.TempDir(), journal.DefaultMaxBytes)
	r.record(10)
	r.waitUntil(r.written)
	require.NoError(t, os.Remove(r.journal.Path()))
	r.record(1)
	r.waitUntil(r.written)
	require.ErrorContains(t, <-r.warnings, "has gone")
	r.record(5)
	result, missing, _ := r.finish()
	assert.Equal(t, []uint64{11, 5}, []uint64{missing, result.Unchecked})
}

func TestCheckpoints(t *testing.T) {
	r := newRecorder(t, t.TempDir(), journal.DefaultMaxBytes)
	r.store.Save(&pb.Checkpoint{TrainId: "a", Train: &pb.Train{Name: strings.Repeat("long", 50)}}, journal.Urgent)
	r.store.Save(&pb.Checkpoint{TrainId: "b"}, journal.Urgent)
	r.waitUntil(func() bool {
		info, err := os.Stat(filepath.Join(r.dir, "a.state"))
		return err == nil && info.Size() > 0
	})
	shorter := &pb.Checkpoint{TrainId: "a", Session: 7}
	r.store.Save(shorter, journal.Urgent)
	r.store.Forget("b")
	r.finish()
	require.NoError(t, os.WriteFile(filepath.Join(r.dir, "c.state"), nil, 0o600))

	got, err := r.store.Checkpoints()
	require.NoError(t, err)
	require.Len(t, got, 2)
	assert.True(t, proto.Equal(shorter, got[0]))
	assert.True(t, got[1].Tripped, "an unreadable one counts as the worst")
}

func TestAStoreThatKeepsGivingWayStillWrites(t *testing.T) {
	r := newRecorder(t, t.TempDir(), journal.DefaultMaxBytes)
	r.store.GiveWay()
	r.record(3)
	r.waitUntil(func() bool { r.store.GiveWay(); return r.written() })
	_, missing, parts := r.finish()
	assert.Zero(t, missing)
	assert.Len(t, parts, 1)
}

func TestTheCapHoldsForAFleetThatIsTooLargeForIt(t *testing.T) {
	r := newRecorder(t, t.TempDir(), journal.LeastMaxBytes)
	fleet := []*journal.Journal{r.journal}
	for i := range 300 {
		id := "f" + strconv.Itoa(i)
		j, err := r.store.Create(id, time.Now(), supervisor.DefaultParams())
		require.NoError(t, err)
		if fleet = append(fleet, j); i < 100 {
			r.store.Save(&pb.Checkpoint{TrainId: id}, journal.Urgent)
		}
	}
	for _, r.journal = range fleet {
		r.record(5)
	}
	require.ErrorContains(t, <-r.warnings, "too small for 301 trains")
	for _, j := range fleet {
		j.Close()
	}
	require.NoError(t, r.store.Close())
	entries, err := os.ReadDir(r.dir)
	require.NoError(t, err)
	var blocks int64
	for _, entry := range entries {
		info, err := entry.Info()
		require.NoError(t, err)
		blocks += (info.Size() + 4095) / 4096
	}
	assert.LessOrEqual(t, blocks*4096, int64(journal.LeastMaxBytes))
	states, err := r.store.Checkpoints()
	require.NoError(t, err)
	assert.Len(t, states, 100, "state files are never deleted")
}

func TestAStateFileThatTwoTrainsSharedGoesToTheOneThatWroteIt(t *testing.T) {
	r := newRecorder(t, t.TempDir(), journal.DefaultMaxBytes)
	r.store.Save(&pb.Checkpoint{TrainId: "R1", Tripped: true}, journal.Urgent)
	r.finish()
	require.NoError(t, os.Rename(filepath.Join(r.dir, "R1+1.state"), filepath.Join(r.dir, "r1.state")))
	r = newRecorder(t, r.dir, journal.DefaultMaxBytes)
	r.finish()
	got, err := r.store.Checkpoints()
	require.NoError(t, err)
	require.Len(t, got, 1)
	assert.True(t, proto.Equal(&pb.Checkpoint{TrainId: "R1", Tripped: true}, got[0]))
}
