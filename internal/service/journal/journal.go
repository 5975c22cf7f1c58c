package journal

import (
	"errors"
	"path/filepath"
	"slices"
	"sync"
	"time"

	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

const (
	// Every journal may queue ownQueueBytes. One may queue up to maxQueueBytes
	// while all together hold under sharedQueueBytes.
	ownQueueBytes    = 32 << 10
	maxQueueBytes    = 8 << 20
	sharedQueueBytes = 32 << 20
	// eagerBytes are written without waiting for the journal's turn.
	eagerBytes = 256 << 10
	// maxReusedBytes bounds the buffer that is kept between writes.
	maxReusedBytes = 8 << 10
)

var errBehind = errors.New("the disk is too slow, and steps are not being recorded")

// Journal is one journey of one train in a Store. Its methods only touch memory.
type Journal struct {
	store *Store
	stem  string

	mu        sync.Mutex
	encoder   Encoder
	queue     []chunk
	room      [1]chunk // keeps the usual queue beside the rest in memory
	reusable  []byte
	queued    int
	partBytes int64
	dropped   uint64
	rotate    bool
	waiting   bool // for its turn in the store
	closed    bool
	writeErr  error

	file openPart // belongs to the store's goroutine
}

// chunk is bytes on their way to one file.
type chunk struct {
	part uint32
	data []byte
	last bool
}

// Create starts a journal. Its file appears a moment later.
func (s *Store) Create(trainID string, started time.Time, params supervisor.Params) (*Journal, error) {
	if s.waiting() > int(s.live.Load())+maxUnwrittenJournals {
		return nil, errors.New("journeys begin and end faster than their journals can be written")
	}
	encoder, err := NewEncoder(trainID, started, params)
	if err != nil {
		return nil, err
	}
	j := &Journal{store: s, stem: stem(trainID, started), encoder: *encoder}
	j.queue = j.room[:0]
	if err := j.begin(); err != nil {
		return nil, err
	}
	s.live.Add(1)
	return j, nil
}

// Path is the journal's first file.
func (j *Journal) Path() string { return j.path(1) }

func (j *Journal) path(part uint32) string {
	return filepath.Join(j.store.dir, partName(j.stem, part))
}

// Record queues a step, or counts it as a gap if the queue is full.
func (j *Journal) Record(in *supervisor.Input, d *supervisor.Decision) { j.RecordAfter(nil, in, d) }

// RecordAfter is Record for a step that may follow a load.
func (j *Journal) RecordAfter(load *pb.JournalLoad, in *supervisor.Input, d *supervisor.Decision) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.full() || j.record(load, in, d) != nil {
		j.dropped++
		j.store.dropped.Add(1)
		return
	}
	braked := false
	for i := range d.Events {
		braked = braked || d.Events[i].Kind == supervisor.EventEmergencyBrake
	}
	j.schedule(braked || j.queued >= eagerBytes && j.writeErr == nil)
}

func (j *Journal) full() bool {
	return j.queued >= maxQueueBytes || j.queued >= ownQueueBytes && j.store.queued.Load() >= sharedQueueBytes
}

func (j *Journal) record(load *pb.JournalLoad, in *supervisor.Input, d *supervisor.Decision) error {
	if err := j.markGap(); err != nil {
		return err
	}
	if j.rotate || j.partBytes >= j.store.partBytes() {
		if err := errors.Join(j.end(true), j.begin()); err != nil {
			return err
		}
	}
	return j.add(func(dst []byte) ([]byte, error) { return j.encoder.Step(dst, load, in, d) })
}

func (j *Journal) markGap() error {
	if j.dropped == 0 {
		return nil
	}
	steps := j.dropped
	j.dropped = 0
	return j.add(func(dst []byte) ([]byte, error) { return j.encoder.Gap(dst, steps) })
}

func (j *Journal) begin() error {
	j.partBytes, j.rotate = 0, false
	j.queue = append(j.queue, chunk{part: j.encoder.header.Part + 1})
	return j.add(j.encoder.Begin)
}

func (j *Journal) end(continues bool) error {
	err := j.add(func(dst []byte) ([]byte, error) { return j.encoder.End(dst, continues) })
	j.queue[len(j.queue)-1].last = true
	return err
}

func (j *Journal) add(encode func([]byte) ([]byte, error)) (err error) {
	if len(j.queue) == 0 {
		j.queue, j.reusable = append(j.queue, chunk{part: j.encoder.header.Part, data: j.reusable}), nil
	}
	c := &j.queue[len(j.queue)-1]
	before := len(c.data)
	c.data, err = encode(c.data)
	j.partBytes += int64(len(c.data) - before)
	j.account(len(c.data) - before)
	return err
}

func (j *Journal) account(bytes int) {
	j.queued += bytes
	j.store.queued.Add(int64(bytes))
}

func (j *Journal) schedule(now bool) {
	if !j.waiting {
		j.waiting = true
		j.store.enqueue(j)
	}
	if now {
		select {
		case j.store.urgent <- j:
		default: // It still has its turn.
		}
	}
}

// Close ends the journal. What is queued is written in the background.
func (j *Journal) Close() {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.closed = true
	j.writeErr = errors.Join(j.writeErr, j.markGap(), j.end(false))
	j.store.live.Add(-1)
	j.schedule(true)
}

// Fault says why the journal is not reaching the disk, and is nil while it is.
func (j *Journal) Fault() error {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.writeErr == nil && j.dropped > 0 {
		return errBehind
	}
	return j.writeErr
}

// take hands the oldest chunk to the store's goroutine.
func (j *Journal) take() (c chunk, ok bool) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if len(j.queue) == 0 {
		return c, false
	}
	c = j.queue[0]
	j.queue = slices.Delete(j.queue, 0, 1)
	return c, true
}

// settle takes back what is left of a chunk after n bytes were written. It is tried
// again, so a file is always a true beginning of its journal.
func (j *Journal) settle(c chunk, n int, err error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.account(-n)
	j.writeErr = err
	switch {
	case err == nil && cap(c.data) <= maxReusedBytes:
		j.reusable = c.data[:0]
	case err == nil:
	case j.closed && j.store.queued.Load() >= sharedQueueBytes:
		// Trains come and go for as long as the disk is full, so those that are gone must let go.
		j.account(-j.queued)
		j.queue = nil
	default:
		c.data = c.data[n:]
		if len(j.queue) > 0 && j.queue[0].part == c.part {
			c.data, c.last = append(c.data, j.queue[0].data...), j.queue[0].last
			j.queue = slices.Delete(j.queue, 0, 1)
		}
		j.queue = slices.Insert(j.queue, 0, c)
		j.schedule(false)
	}
}
