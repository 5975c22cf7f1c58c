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
	"slices"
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

// Job is one recording, and the files to write for it.
type Job struct {
	Path string
	// Report and CSV are paths, or empty.
	Report, CSV string
	// inputs are the files that no output may replace.
	inputs []string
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

// One replays a file that holds one run, such as a journal, and returns its report.
func (s *Session) One(ctx context.Context, job Job) (only *report.Report, err error) {
	_, err = s.EachRun(ctx, job, func(r *report.Report) error {
		only = r
		return nil
	})
	return only, err
}

// EachRun replays a file, and gives each run's report to told as the run ends. An error names
// the file. A run that fails leaves its outputs as they were, unless it can be told as
// far as it was read.
func (s *Session) EachRun(ctx context.Context, job Job, told func(*report.Report) error) ([]Result, error) {
	out := &outputs{session: s, job: job, json: s.JSON, told: told}
	err := s.run(ctx, out)
	return out.results, err
}

func (s *Session) run(ctx context.Context, out *outputs) error {
	job := out.job
	in, err := job.open(s.Stdin)
	if err != nil {
		return blame(job, err)
	}
	defer in.Close()
	defer out.discard()
	// A bad path is told before a long file is read.
	if err := out.create(); err != nil {
		return err
	}
	switch err := s.play(ctx, job, in, out); {
	case err == nil, out.failed:
		return err
	default:
		return blame(job, err)
	}
}

func (s *Session) play(ctx context.Context, job Job, in io.Reader, out sink) error {
	if isJournalFile(in) {
		journal, err := replay.Open(job.Path)
		if err != nil {
			return err
		}
		defer journal.Close()
		return playWholeJournal(ctx, journal, s.Options, out)
	}
	if s.Progress != nil {
		in = io.TeeReader(in, tally(s.Progress))
	}
	return playAll(ctx, in, s.Options, out)
}

type tally func(bytes int)

func (t tally) Write(p []byte) (int, error) {
	t(len(p))
	return len(p), nil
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

// Result is how one run went, or why a file could not be read.
type Result struct {
	// Name is that of the file, and of the run within it.
	Name    string
	Summary report.Summary
	Scope   report.Scope
	Err     error
	// Partial says that Summary is of the run up to Err.
	Partial bool
}

// Many replays files on every core. The results, and each file's JSON lines,
// come in the order of the jobs; a run without a report gives no lines. The error is
// that of writing them.
func (s *Session) Many(ctx context.Context, jobs []Job) ([]Result, error) {
	results := make([][]Result, len(jobs))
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
	return slices.Concat(results...), err
}

func (s *Session) oneOfMany(ctx context.Context, job Job) ([]Result, []byte) {
	if err := ctx.Err(); err != nil {
		return []Result{{Name: job.Name(), Err: blame(job, err)}}, nil
	}
	var json bytes.Buffer
	var whole []byte
	out := &outputs{session: s, job: job, many: true, told: func(*report.Report) error {
		whole = json.Bytes()
		return nil
	}}
	if s.JSON != nil {
		out.json = &json
	}
	switch err := s.run(ctx, out); {
	case err == nil:
	case IsDamage(err) && len(out.results) == out.begun && out.begun > 0:
		last := &out.results[out.begun-1]
		last.Err, last.Partial = err, true
	default:
		out.results = append(out.results, Result{Name: job.Name(), Err: err})
	}
	return out.results, whole
}

// WriteTable writes a row for each run, and under them what the runs were held to.
func WriteTable(w io.Writer, results []Result) error {
	var figures strings.Builder
	var scopes []string
	for _, r := range results {
		if scope := r.Scope.String(); scope != "" && !slices.Contains(scopes, scope) {
			scopes = append(scopes, scope)
		}
	}
	footnote := func(scope string) string {
		if i := slices.Index(scopes, scope); i >= 0 && len(scopes) > 1 {
			return fmt.Sprintf("[%d]", i+1)
		}
		return ""
	}
	// Figures align right and names left, so the names go last.
	table := tabwriter.NewWriter(&figures, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(table, "Distance\tTime\tTop km/h\tBrakes\tWarnings\tNear misses\tData faults\t  Run")
	for _, r := range results {
		name, s := text.Printable(r.Name), r.Summary
		if r.Partial {
			name += " (up to its damage)"
		} else if r.Err != nil {
			fmt.Fprintf(table, "-\t-\t-\t-\t-\t-\t-\t  %s (failed)\n", name)
			continue
		}
		fmt.Fprintf(table, "%s\t%s\t%.0f\t%d\t%d\t%d\t%d\t  %s\n", text.Metres(s.DistanceM), text.Clock(s.DurationS),
			s.MaxSpeedKmh, s.EmergencyBrakes, s.Warnings, s.NearMisses, s.DataFaults, strings.TrimSpace(name+" "+footnote(r.Scope.String())))
	}
	if err := table.Flush(); err != nil {
		return err
	}
	if len(scopes) > 0 {
		figures.WriteString("\n")
	}
	for _, scope := range scopes {
		fmt.Fprintln(&figures, strings.TrimSpace(footnote(scope)+" "+text.Printable(scope)))
	}
	_, err := io.WriteString(w, figures.String())
	return err
}
