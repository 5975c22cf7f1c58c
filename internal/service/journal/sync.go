package journal

import (
	"errors"
	"io/fs"
	"os"
	"slices"
	"sync"
	"time"
)

const (
	syncEvery = time.Second
	// filesPerSync bounds the load on the disk. A larger fleet's files wait longer,
	// and the kernel may write them back first.
	filesPerSync = 50
	// lastSyncFor bounds the wait at shutdown.
	lastSyncFor = 2 * time.Second
)

// syncer syncs written files in its own goroutine, since one sync can take longer
// than a queue lasts.
type syncer struct {
	warn       func(error)
	stop, done chan struct{}

	mu     sync.Mutex
	folder string
	first  []string // files that hold a brake
	rest   []string
	listed map[string]bool // true if in first
}

func startSyncer(warn func(error)) *syncer {
	s := &syncer{warn: warn, stop: make(chan struct{}), done: make(chan struct{}), listed: map[string]bool{}}
	go s.run()
	return s
}

func (s *syncer) add(path string, urgent bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	wasUrgent, listed := s.listed[path]
	switch {
	case urgent && !wasUrgent && len(s.first) < maxUnsynced:
		s.first, s.listed[path] = append(s.first, path), true
	case !listed && len(s.rest) < maxUnsynced:
		s.rest, s.listed[path] = append(s.rest, path), false
	}
}

// maxUnsynced bounds the lists. The kernel writes back a file long before its turn
// would come in a longer one.
const maxUnsynced = 60 * filesPerSync

func (s *syncer) addFolder(path string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.folder = path
}

func (s *syncer) close() {
	close(s.stop)
	<-s.done
}

func (s *syncer) run() {
	defer close(s.done)
	ticks := time.NewTicker(syncEvery)
	defer ticks.Stop()
	for {
		select {
		case <-ticks.C:
			s.syncSome()
		case <-s.stop:
			for deadline := time.Now().Add(lastSyncFor); s.syncSome() > 0 && time.Now().Before(deadline); {
				continue
			}
			return
		}
	}
}

func (s *syncer) syncSome() int {
	s.mu.Lock()
	urgent := min(len(s.first), filesPerSync)
	others := min(len(s.rest), filesPerSync-urgent)
	due, folder := slices.Concat(s.first[:urgent], s.rest[:others]), s.folder
	s.first, s.rest, s.folder = s.first[urgent:], s.rest[others:], ""
	for _, path := range due {
		delete(s.listed, path)
	}
	s.mu.Unlock()

	for _, path := range due {
		if err := syncPath(path, os.O_WRONLY); err != nil && !errors.Is(err, fs.ErrNotExist) {
			s.warn(err)
		}
	}
	if folder != "" {
		_ = syncPath(folder, os.O_RDONLY) // Not every system can sync a folder.
	}
	return len(due)
}

func syncPath(path string, flag int) error {
	f, err := os.OpenFile(path, flag, 0)
	if err != nil {
		return err
	}
	return errors.Join(f.Sync(), f.Close())
}
