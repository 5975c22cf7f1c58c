package journal

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"runtime"
	"sync"
	"sync/atomic"
	"syscall"
	"time"
)

const (
	// DefaultMaxBytes is the default disk cap.
	DefaultMaxBytes = 2 << 30
	// LeastMaxBytes is the lowest.
	LeastMaxBytes = 1 << 20

	leastPartBytes = 8 << 10
	mostPartBytes  = 64 << 20

	// Journals take turns, a few in each round, so that a fleet's are all written
	// within a second and never in one burst.
	roundEvery      = 25 * time.Millisecond
	roundsPerSecond = int(time.Second / roundEvery)
	leastRoundTurns = 25
	// mostRoundsLeftOut of each second's may give way to decisions.
	mostRoundsLeftOut = 8
	// maxUnwrittenJournals bounds the ended journals that wait for the disk.
	maxUnwrittenJournals = 10_000

	closeTimeout = 10 * time.Second
)

// Store keeps journals and checkpoints in a folder. One goroutine writes them and
// another syncs them, and no file stays open, however many trains there are.
type Store struct {
	dir      string
	maxBytes int64
	warn     func(error)
	lock     *os.File // nil where the folder cannot be locked

	live, queued, used atomic.Int64
	dropped, failures  atomic.Uint64
	giveWay            atomic.Bool

	mu     sync.Mutex
	turns  []*Journal
	states map[string]queuedState

	urgent        chan *Journal
	statesChanged chan struct{}
	stop          chan struct{}
	done          chan error
	syncer        *syncer

	// These belong to the writing goroutine.
	finished                   []finishedPart // oldest first
	files                      int64          // of journals, finished or not
	stateSizes                 map[string]int64
	stateBytes                 int64
	warnedOfCap, statesFailing bool
}

type openPart struct {
	part     uint32
	path     string
	bytes    int64
	vanished bool
}

type finishedPart struct {
	path     string
	bytes    int64
	modified time.Time
}

// Open refuses a folder that cannot be written, or that another Store has open. Once
// the files in it pass maxBytes, the oldest journals are deleted.
// Faults that belong to no journal go to warn.
func Open(dir string, maxBytes int64, warn func(error)) (*Store, error) {
	if maxBytes < LeastMaxBytes {
		return nil, fmt.Errorf("the journals' disk cap is %d bytes; it must be at least %d", maxBytes, LeastMaxBytes)
	}
	s := &Store{
		dir: dir, maxBytes: maxBytes, warn: warn, states: map[string]queuedState{}, stateSizes: map[string]int64{},
		urgent: make(chan *Journal, 256), statesChanged: make(chan struct{}, 1),
		stop: make(chan struct{}), done: make(chan error, 1),
	}
	if err := s.claimFolder(); err != nil {
		return nil, fmt.Errorf("journal folder: %w", err)
	}
	s.syncer = startSyncer(warn)
	go s.run()
	return s, nil
}

// Stats are a store's running figures.
type Stats struct {
	DiskBytes, QueuedBytes    int64
	DroppedSteps, WriteErrors uint64
}

// Stats returns the running figures.
func (s *Store) Stats() Stats {
	return Stats{s.used.Load(), s.queued.Load(), s.dropped.Load(), s.failures.Load()}
}

// Close writes and syncs what is queued. Close every journal first.
func (s *Store) Close() error {
	close(s.stop)
	select {
	case err := <-s.done:
		return err
	case <-time.After(closeTimeout):
		return fmt.Errorf("the journals in %s were not all written after %v", s.dir, closeTimeout)
	}
}

// partBytes keeps the files in use to a quarter of the cap, so that deleting
// finished ones is enough unless the cap is very small for the fleet.
func (s *Store) partBytes() int64 {
	return min(max(s.maxBytes/4/max(s.live.Load(), 1), leastPartBytes), mostPartBytes)
}

func (s *Store) enqueue(j *Journal) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.turns = append(s.turns, j)
}

func (s *Store) waiting() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return len(s.turns)
}

// GiveWay leaves the processors to others for the next round, unless that has
// been done too often of late. Brakes and checkpoints are written all the same.
func (s *Store) GiveWay() {
	if !s.giveWay.Load() {
		s.giveWay.Store(true)
	}
}

func (s *Store) run() {
	rounds := time.NewTicker(roundEvery)
	defer rounds.Stop()
	for due, leftOut := 0, 0; ; {
		// A fault stays with its journal or checkpoint, which is tried again.
		select {
		case <-s.statesChanged:
			_ = s.writeStates()
		case j := <-s.urgent:
			_ = s.write(j, true)
		case <-rounds.C:
			if due++; due%roundsPerSecond == 0 {
				leftOut = 0
			}
			if s.giveWay.Swap(false) && leftOut < mostRoundsLeftOut {
				leftOut++
				continue
			}
			_ = s.round(max(leastRoundTurns, max(int(s.live.Load()), s.waiting())/roundsPerSecond+1))
		case <-s.stop:
			err := s.round(math.MaxInt)
			s.syncer.close()
			s.unlock()
			s.done <- err
			return
		}
	}
}

func (s *Store) round(turns int) error {
	err := s.writeStates()
	s.mu.Lock()
	turns = min(turns, len(s.turns))
	due := s.turns[:turns]
	s.turns = s.turns[turns:]
	s.mu.Unlock()
	for i, j := range due {
		j.mu.Lock()
		j.waiting = false
		j.mu.Unlock()
		err, due[i] = cmp.Or(err, s.write(j, false)), nil
		runtime.Gosched() // A round is long enough to delay decisions.
	}
	return err
}

// write writes what a journal has queued, up to the file that is still in use.
func (s *Store) write(j *Journal, urgent bool) error {
	for {
		c, ok := j.take()
		if !ok {
			return nil
		}
		n, err := s.writeChunk(j, c, urgent)
		j.settle(c, n, err)
		if err != nil {
			s.failures.Add(1)
			return err
		}
		if c.last && !j.file.vanished {
			s.finished = append(s.finished, finishedPart{path: j.file.path, bytes: j.file.bytes})
		}
		s.enforceCap(j, !c.last && !j.file.vanished)
		if !c.last {
			return nil
		}
	}
}

func (s *Store) writeChunk(j *Journal, c chunk, urgent bool) (int, error) {
	// O_NONBLOCK means nothing to a file, and saves the four calls with which Go would set and clear it.
	path, flags := j.file.path, os.O_WRONLY|os.O_APPEND|syscall.O_NONBLOCK
	isNew := c.part != j.file.part
	if isNew {
		path, flags = j.path(c.part), flags|os.O_CREATE|os.O_EXCL
	} else if j.file.vanished {
		return len(c.data), nil
	}
	f, err := os.OpenFile(path, flags, 0o640)
	if errors.Is(err, fs.ErrNotExist) && !isNew {
		s.warn(fmt.Errorf("%s has gone; the journal goes on in a new file", path))
		s.abandon(j)
		return len(c.data), nil
	}
	if err != nil {
		return 0, err
	}
	if isNew {
		j.file = openPart{part: c.part, path: path}
		s.files++
		s.syncer.addFolder(s.dir)
	}
	n, err := f.Write(c.data)
	j.file.bytes += int64(n)
	s.used.Add(int64(n))
	s.syncer.add(path, urgent)
	return n, errors.Join(err, f.Close())
}

// abandon goes on in a new file when the one in use has been moved or deleted.
func (s *Store) abandon(j *Journal) {
	s.used.Add(-j.file.bytes)
	s.files--
	j.file.vanished, j.file.bytes = true, 0
	j.mu.Lock()
	defer j.mu.Unlock()
	j.rotate = j.rotate || j.encoder.header.Part == j.file.part
}
