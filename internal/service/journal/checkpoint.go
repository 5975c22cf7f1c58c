package journal

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"google.golang.org/protobuf/proto"

	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
)

// Checkpoints reads what earlier services left. One that cannot be read is reported,
// and the worst is assumed: that the train was tripped.
func (s *Store) Checkpoints() ([]*pb.Checkpoint, error) {
	entries, err := os.ReadDir(s.dir)
	var checkpoints []*pb.Checkpoint
	for _, entry := range entries {
		trainID, isState := trainOfState(entry.Name())
		if !isState {
			continue
		}
		c, err := readCheckpoint(s.statePath(trainID))
		if err != nil {
			s.warn(fmt.Errorf("%s cannot be read, so the train counts as tripped: %w", s.statePath(trainID), err))
			c = &pb.Checkpoint{Tripped: true, Emergency: true}
		}
		c.TrainId = trainID
		checkpoints = append(checkpoints, c)
	}
	return checkpoints, err
}

func readCheckpoint(path string) (*pb.Checkpoint, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	c := new(pb.Checkpoint)
	frames := frameReader{in: bufio.NewReader(f)}
	return c, errors.Join(frames.next(c), f.Close())
}

// Urgency says whether a checkpoint is synced to the disk ahead of other files.
type Urgency bool

// The urgencies.
const (
	Urgent  Urgency = true
	Routine Urgency = false
)

// queuedState is a checkpoint's frame on its way to the disk; with none, the file is removed.
type queuedState struct {
	frame   []byte
	urgency Urgency
}

// Save queues a train's checkpoint, ahead of every journal.
func (s *Store) Save(c *pb.Checkpoint, urgency Urgency) {
	frame, err := appendFrame(make([]byte, 0, lengthBytes+proto.Size(c)+checksumBytes), new(uint32), c)
	if err != nil {
		s.warn(fmt.Errorf("checkpoint of train %s: %w", c.TrainId, err))
		return
	}
	s.setState(c.TrainId, frame, urgency)
}

// Forget queues the removal of a train's checkpoint.
func (s *Store) Forget(trainID string) { s.setState(trainID, nil, Urgent) }

func (s *Store) setState(trainID string, frame []byte, urgency Urgency) {
	s.mu.Lock()
	s.states[trainID] = queuedState{frame, urgency || s.states[trainID].urgency}
	s.mu.Unlock()
	select {
	case s.statesChanged <- struct{}{}:
	default:
	}
}

func (s *Store) statePath(trainID string) string { return filepath.Join(s.dir, stateName(trainID)) }

func (s *Store) writeStates() (first error) {
	s.mu.Lock()
	states := s.states
	if len(states) == 0 {
		s.mu.Unlock()
		return nil
	}
	s.states = map[string]queuedState{}
	s.mu.Unlock()

	for trainID, state := range states {
		err := s.writeState(s.statePath(trainID), state)
		if err == nil {
			s.countState(trainID, int64(len(state.frame)))
			continue
		}
		first = cmp.Or(first, err)
		s.failures.Add(1)
		s.mu.Lock()
		if _, newer := s.states[trainID]; !newer {
			s.states[trainID] = state
		}
		s.mu.Unlock()
	}
	if first != nil && !s.statesFailing {
		s.warn(fmt.Errorf("a train's state is not being stored, so a restart could forget that it was tripped: %w", first))
	}
	s.statesFailing = first != nil
	return first
}

// writeState writes in place, which still works on a full disk. A write torn by a
// power cut fails its checksum.
func (s *Store) writeState(path string, state queuedState) error {
	frame := state.frame
	s.syncer.addFolder(s.dir)
	if frame == nil {
		if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		return nil
	}
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o640)
	if err != nil {
		return err
	}
	if _, err = f.Write(frame); err == nil {
		err = f.Truncate(int64(len(frame)))
	}
	s.syncer.add(path, state.urgency == Urgent)
	return errors.Join(err, f.Close())
}
