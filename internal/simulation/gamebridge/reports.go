package gamebridge

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/vialibera/vialibera/internal/analysis/playback"
	"github.com/vialibera/vialibera/internal/service/journal"
	"github.com/vialibera/vialibera/replay"
)

const journalSuffix = ".journal"

// reports writes a page beside each journal that the service finishes.
type reports struct {
	dir string
	say func(format string, args ...any)
	// done has the journals that have their page, or that are not ours.
	done map[string]bool
	due  chan struct{}
}

func newReports(dir string, say func(format string, args ...any)) *reports {
	r := &reports{dir: dir, say: say, done: map[string]bool{}, due: make(chan struct{}, 1)}
	for _, path := range r.pending() {
		// A process that was killed has left its last run without a page.
		_, err := os.Stat(pageOf(path))
		r.done[path] = err == nil || !strings.HasPrefix(filepath.Base(path), DefaultTrainID+"_")
	}
	return r
}

func pageOf(journalPath string) string {
	return strings.TrimSuffix(journalPath, journalSuffix) + ".html"
}

// ask says that a run may have ended.
func (r *reports) ask() {
	select {
	case r.due <- struct{}{}:
	default:
	}
}

// serve writes pages until ctx ends.
func (r *reports) serve(ctx context.Context) {
	// The service finishes a journal a moment after its run.
	const settleFor = time.Second
	var settled <-chan time.Time
	for {
		select {
		case <-ctx.Done():
			return
		case <-r.due:
			settled = time.After(settleFor)
		case <-settled:
			r.write(false)
		}
	}
}

// write makes the missing pages: of every journal, or only of those that are finished.
func (r *reports) write(all bool) {
	for _, path := range r.pending() {
		if !all && !finished(path) {
			continue
		}
		r.done[path] = true
		page := pageOf(path)
		// Ctrl-C is what ends most runs, so it must not cancel their reports.
		run, err := new(playback.Session).One(context.Background(), playback.Job{Path: path, Report: page})
		if err != nil {
			r.say("no report could be made of %s: %v", path, err)
			continue
		}
		r.say("a run has ended: %v\n  report   %s\n  journal  %s", run.Summary, page, path)
	}
}

// pending lists the first file of each journal that has no page yet.
func (r *reports) pending() (paths []string) {
	entries, _ := os.ReadDir(r.dir) // The service reports a folder that cannot be used.
	for _, entry := range entries {
		path := filepath.Join(r.dir, entry.Name())
		if filepath.Ext(path) == journalSuffix && !r.done[path] && journal.Parts(path)[0] == path {
			paths = append(paths, path)
		}
	}
	return paths
}

func finished(path string) bool {
	reader, err := replay.Open(path)
	if err != nil {
		return false
	}
	defer reader.Close()
	for err == nil {
		_, err = reader.Next()
	}
	return errors.Is(err, io.EOF) && !reader.Cut()
}
