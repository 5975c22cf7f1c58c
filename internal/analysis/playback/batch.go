package playback

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime"
	"strings"
	"sync"
	"text/tabwriter"

	"github.com/vialibera/vialibera/internal/analysis/recording"
	"github.com/vialibera/vialibera/internal/analysis/report"
	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/replay"
)

// Stdin is the path that stands for standard input.
const Stdin = "-"

// Job is one run's file, and the files to write for it.
type Job struct {
	Path string
	// Report and CSV are paths, or empty.
	Report, CSV string
}

// Name is what messages call the run.
func (j Job) Name() string {
	if j.Path == Stdin {
		return "standard input"
	}
	return j.Path
}

// Session replays files.
type Session struct {
	Options
	Stdin io.Reader
	// JSON gets the JSON lines, if set.
	JSON         io.Writer
	DecimalComma bool
	// Progress, if set, is told how many more bytes are read, from several goroutines.
	Progress func(bytes int)
}

// One replays a run. An error names its file. Without a report it leaves the job's
// outputs as they were; with one, the run is told as far as it could be read.
func (s *Session) One(ctx context.Context, job Job) (*report.Report, error) {
	return s.run(ctx, job, report.Options{JSON: s.JSON})
}

func (s *Session) run(ctx context.Context, job Job, out report.Options) (*report.Report, error) {
	in, err := job.open(s.Stdin)
	if err != nil {
		return nil, blame(job, err)
	}
	defer in.Close()
	page, err := create(job.Report)
	if err != nil {
		return nil, err
	}
	defer page.Discard()
	table, err := create(job.CSV)
	if err != nil {
		return nil, err
	}
	defer table.Discard()

	out.Title, out.DecimalComma = job.Name(), s.DecimalComma
	if table != nil {
		out.CSV = table
	}
	r, unread := s.play(ctx, job, in, out)
	if unread != nil {
		unread = blame(job, unread)
	}
	if r == nil {
		return nil, unread
	}
	if table != nil {
		err = table.Commit()
	}
	if page != nil {
		err = errors.Join(err, r.SaveHTML(page))
	}
	if err != nil {
		return nil, errors.Join(unread, err)
	}
	return r, unread
}

func (s *Session) play(ctx context.Context, job Job, in io.Reader, out report.Options) (*report.Report, error) {
	if isJournalFile(in) {
		journal, err := replay.Open(job.Path)
		if err != nil {
			return nil, err
		}
		defer journal.Close()
		return playJournal(ctx, journal, s.Options, out)
	}
	if s.Progress != nil {
		in = io.TeeReader(in, tally(s.Progress))
	}
	return Play(ctx, in, s.Options, out)
}

type tally func(bytes int)

func (t tally) Write(p []byte) (int, error) {
	t(len(p))
	return len(p), nil
}

func create(path string) (*report.File, error) {
	if path == "" {
		return nil, nil // No file is asked for, and Discard takes nil.
	}
	return report.Create(path)
}

func (j Job) open(stdin io.Reader) (io.ReadCloser, error) {
	if j.Path == Stdin {
		return io.NopCloser(stdin), nil
	}
	if info, err := os.Stat(j.Path); err == nil && info.IsDir() {
		return nil, errors.New("this is a folder; name the files in it")
	}
	return os.Open(j.Path)
}

// blame puts an error in the form FILE:LINE: CAUSE.
func blame(job Job, err error) error {
	name := text.Printable(job.Name())
	if refusal, ok := errors.AsType[*recording.Error](err); ok && refusal.Line > 0 {
		return fmt.Errorf("%s:%d: %s", name, refusal.Line, refusal.Cause)
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok && pathErr.Path == job.Path {
		err = pathErr.Err
	}
	if errors.Is(err, context.Canceled) {
		return fmt.Errorf("%s: interrupted", name)
	}
	if strings.HasPrefix(err.Error(), name+":") {
		return err
	}
	return fmt.Errorf("%s: %w", name, err)
}

// Result is how one of many runs went.
type Result struct {
	Job
	Summary report.Summary
	Err     error
	// Partial says that Summary is of the run up to Err.
	Partial bool
}

// Many replays runs on every core. The results, and each run's JSON lines,
// come in the order of the jobs; a run without a report gives no lines. The error is
// that of writing them.
func (s *Session) Many(ctx context.Context, jobs []Job) ([]Result, error) {
	results := make([]Result, len(jobs))
	lines := make([]chan []byte, len(jobs))
	queue := make(chan int, len(jobs))
	for i := range jobs {
		lines[i] = make(chan []byte, 1)
		queue <- i
	}
	close(queue)
	var workers sync.WaitGroup
	defer workers.Wait()
	for range min(runtime.GOMAXPROCS(0), len(jobs)) {
		workers.Go(func() {
			for i := range queue {
				var json []byte
				results[i], json = s.oneOfMany(ctx, jobs[i])
				lines[i] <- json
			}
		})
	}
	var err error
	for i := range jobs {
		if json := <-lines[i]; json != nil && err == nil {
			_, err = s.JSON.Write(json)
		}
	}
	return results, err
}

func (s *Session) oneOfMany(ctx context.Context, job Job) (Result, []byte) {
	if err := ctx.Err(); err != nil {
		return Result{Job: job, Err: blame(job, err)}, nil
	}
	var json bytes.Buffer
	out := report.Options{Trip: job.Path}
	if s.JSON != nil {
		out.JSON = &json
	}
	r, err := s.run(ctx, job, out)
	if r == nil {
		return Result{Job: job, Err: err}, nil
	}
	return Result{Job: job, Summary: r.Summary, Err: err, Partial: err != nil}, json.Bytes()
}

// WriteTable writes a row for each run.
func WriteTable(w io.Writer, results []Result) error {
	var figures strings.Builder
	// Figures align right and names left, so the names go last.
	table := tabwriter.NewWriter(&figures, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(table, "Distance\tTime\tTop km/h\tBrakes\tWarnings\tNear misses\tData faults\t  Run")
	for _, r := range results {
		name, s := text.Printable(r.Name()), r.Summary
		if r.Partial {
			name += " (up to its damage)"
		} else if r.Err != nil {
			fmt.Fprintf(table, "-\t-\t-\t-\t-\t-\t-\t  %s (failed)\n", name)
			continue
		}
		fmt.Fprintf(table, "%s\t%s\t%.0f\t%d\t%d\t%d\t%d\t  %s\n", text.Metres(s.DistanceM), text.Clock(s.DurationS),
			s.MaxSpeedKmh, s.EmergencyBrakes, s.Warnings, s.NearMisses, s.DataFaults, name)
	}
	if err := table.Flush(); err != nil {
		return err
	}
	_, err := io.WriteString(w, figures.String())
	return err
}
