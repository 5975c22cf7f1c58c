package replay

import (
	"fmt"

	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

// Load is a change of the supervisor's state that no input brought: a simulator loaded a
// save, or the train came from another process.
type Load struct {
	// Snapshot replaces the whole state. It is empty where only the clock was set.
	Snapshot []byte
	// Resume says that supervisor.Supervisor.Resume was called.
	Resume bool
	// Cause says why a Snapshot was loaded.
	Cause pb.LoadCause
}

func toLoad(m *pb.JournalLoad) *Load {
	if m == nil {
		return nil
	}
	return &Load{Snapshot: m.Snapshot, Resume: m.Resume, Cause: m.Cause}
}

// Apply does to a supervisor what was done to the recorded one. A nil Load does nothing.
func (l *Load) Apply(s *supervisor.Supervisor) error {
	if l == nil {
		return nil
	}
	if len(l.Snapshot) > 0 {
		if err := s.UnmarshalBinary(l.Snapshot); err != nil {
			return fmt.Errorf("the journal's snapshot cannot be loaded: %w", err)
		}
	}
	if l.Resume {
		s.Resume()
	}
	return nil
}
