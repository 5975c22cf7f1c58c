package drive

import (
	"github.com/vialibera/vialibera/internal/simulation/scenario"
	"github.com/vialibera/vialibera/supervisor"
)

// PauseWhen has the simulator pause after each step of which due is true.
func (o *Options) PauseWhen(due func(scenario.Truth, *supervisor.Decision) bool) { o.pauseWhen = due }

// Course returns the built-in lessons by id.
func Course() (map[string]*scenario.Scenario, error) {
	course, err := loadCourse()
	byID := map[string]*scenario.Scenario{}
	for _, l := range course {
		byID[l.id] = l.scenario
	}
	return byID, err
}
