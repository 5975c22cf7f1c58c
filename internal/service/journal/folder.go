package journal

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

var errInUse = errors.New("another process is using it; give each its own --journal-dir")

// claimFolder makes the folder if need be, locks it, and takes stock of what is in it.
func (s *Store) claimFolder() (err error) {
	if err := os.MkdirAll(s.dir, 0o750); err != nil {
		return err
	}
	if err := checkWritable(s.dir); err != nil {
		return fmt.Errorf("%s cannot be written, so a restart would forget a tripped train; choose another --journal-dir, or --no-journal: %w", s.dir, err)
	}
	switch s.lock, err = lockFolder(s.dir); {
	case errors.Is(err, errInUse):
		return fmt.Errorf("%s: %w", s.dir, err)
	case err != nil:
		s.warn(fmt.Errorf("%s cannot be locked, so make sure that no other process uses it: %w", s.dir, err))
	}
	if err := s.survey(); err != nil {
		s.unlock()
		return err
	}
	return nil
}

func (s *Store) unlock() {
	if s.lock != nil {
		_ = s.lock.Close() // Nothing was written to it.
	}
}

func checkWritable(dir string) error {
	probe, err := os.CreateTemp(dir, ".probe")
	if err != nil {
		return errors.Unwrap(err) // The probe's name would only puzzle.
	}
	return errors.Join(probe.Close(), os.Remove(probe.Name()))
}

func (s *Store) survey() error {
	entries, err := os.ReadDir(s.dir)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		info, err := entry.Info()
		path := filepath.Join(s.dir, entry.Name())
		switch trainID, isState := trainOfState(entry.Name()); {
		case err != nil || !info.Mode().IsRegular():
		case storedName.MatchString(entry.Name()):
			s.finished = append(s.finished, finishedPart{path, info.Size(), info.ModTime()})
			s.used.Add(info.Size())
			s.files++
		case isState:
			if err := s.adoptState(trainID, path, info.Size()); err != nil {
				return err
			}
		}
	}
	slices.SortStableFunc(s.finished, func(a, b finishedPart) int { return a.modified.Compare(b.modified) })
	return nil
}

// adoptState makes sure that a state file can be written again, and gives one that an
// earlier release named its present name.
func (s *Store) adoptState(trainID, path string, size int64) error {
	f, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return fmt.Errorf("the state of train %s cannot be kept: %w", trainID, err)
	}
	_ = f.Close() // Nothing was written to it.
	// Where r1.state and R1.state were one file, only its content says which train wrote it last.
	if c, err := readCheckpoint(path); err == nil && strings.EqualFold(c.TrainId, trainID) {
		trainID = c.TrainId
	}
	s.countState(trainID, size)
	if present := s.statePath(trainID); present != path {
		return os.Rename(path, present)
	}
	return nil
}

// blockBytes is the usual unit in which a disk gives out room.
const blockBytes = 4 << 10

// countState notes a state file's size, or with 0 that it has gone.
func (s *Store) countState(trainID string, size int64) {
	size = (size + blockBytes - 1) / blockBytes * blockBytes
	s.stateBytes += size - s.stateSizes[trainID]
	if s.stateSizes[trainID] = size; size == 0 {
		delete(s.stateSizes, trainID)
	}
}

// overCap allows each journal file a last block that is nearly empty, since a fleet's
// many small files take far more of a disk than their sizes add up to.
func (s *Store) overCap() bool {
	return s.used.Load()+s.files*blockBytes+s.stateBytes > s.maxBytes
}

// enforceCap deletes the oldest finished files. If that is not enough, it deletes the
// file of the journal that has just grown. State files are never deleted.
func (s *Store) enforceCap(grown *Journal, inUse bool) {
	for s.overCap() && len(s.finished) > 0 {
		oldest := s.finished[0]
		s.finished = s.finished[1:]
		s.remove(oldest.path)
		s.used.Add(-oldest.bytes)
		s.files--
	}
	if !s.overCap() || !inUse {
		return
	}
	if !s.warnedOfCap {
		s.warnedOfCap = true
		s.warn(fmt.Errorf("the disk cap is too small for %d trains, so journals in use are being deleted; raise --journal-max-mb", s.live.Load()))
	}
	s.remove(grown.file.path)
	s.abandon(grown)
}

func (s *Store) remove(path string) {
	if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
		s.warn(err)
	}
}
