package brake

import (
	"github.com/vialibera/vialibera/supervisor/internal/rule"
)

// Warn sounds the warning, and reports whether that is worth an event. Each rule's
// warning is reported once, until the train is back under the permitted speed.
func (b *Brake) Warn(name rule.Name) (isNew bool) {
	if b.warning == "" {
		b.warningHold = b.After(b.Params.WarningHoldS)
	}
	isNew = name != b.warned && len(b.causes) == 0
	b.warning, b.warned = name, name
	return isNew
}

// ExpireWarning ends a warning that has lasted its least time. It sounds again if Warn follows.
func (b *Brake) ExpireWarning() {
	if !b.Pending(b.warningHold) {
		b.warning = ""
	}
}

// NoteSlowed notes that the train is under the permitted speed.
func (b *Brake) NoteSlowed() {
	if b.warning == "" {
		b.warned = ""
	}
}

// Warning returns the rule that warns now, if any.
func (b *Brake) Warning() rule.Name { return b.warning }
