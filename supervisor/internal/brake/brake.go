// Package brake latches the causes of the emergency brake, and releases it.
// Each cause is latched on its own, so that no rule can undo another's.
package brake

import (
	"slices"

	"github.com/vialibera/vialibera/supervisor/internal/part"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
)

// Until tells when a cause of the brake has gone.
type Until uint8

// A cause lasts until the train is down to the permitted speed, until it stands,
// or until its rule calls Clear.
const (
	UntilSlowed Until = iota
	UntilStandstill
	UntilCleared
)

// sameTripS is the time within which a signal and its code count as one trip.
const sameTripS = 5.0

// A hold is a cause that is still there, and so keeps RF from being accepted.
type hold struct {
	rule  rule.Name
	until Until
}

// Brake is the emergency brake and the warning before it.
type Brake struct {
	*part.Common

	// causes has every cause since the last release, in order. The brake is on while there is one.
	causes   []rule.Name
	holds    []hold
	tripped  bool
	trippedS float64
	isolated bool

	rearmAsked bool
	// warning is the rule that warns now, and warned the one that was last reported.
	warning, warned rule.Name
	warningHold     part.Deadline
}

// Apply latches a cause. It returns its event, or nil if the cause is nothing new.
func (b *Brake) Apply(name rule.Name, until Until, why string) *part.Event {
	if b.Holds(name, until) {
		return nil
	}
	if until != UntilSlowed {
		b.holds = append(b.holds, hold{name, until})
	}
	if b.isolated {
		return b.Log(part.Notice, name, why+"; not braked, since the unit is isolated")
	}
	if b.Latched(name) {
		return nil
	}
	if b.causes = append(b.causes, name); len(b.causes) > 1 {
		return b.Log(part.Cause, name, why)
	}
	return b.Log(part.EmergencyBrake, name, why)
}

// Trip brakes the train to a standstill. A trip is reported as such even if the brake is on already.
func (b *Brake) Trip(name rule.Name, why string) *part.Event {
	if b.isolated {
		return b.Apply(name, UntilSlowed, why)
	}
	kind := part.EmergencyBrake
	if b.tripped && b.Motion.NowS()-b.trippedS <= sameTripS {
		kind = part.Cause
	}
	b.tripped, b.trippedS = true, b.Motion.NowS()
	if !b.Latched(name) {
		b.causes = append(b.causes, name)
	}
	return b.Log(kind, name, why)
}

// Clear says that a cause which holds UntilCleared has gone.
func (b *Brake) Clear(name rule.Name) {
	b.holds = slices.DeleteFunc(b.holds, func(h hold) bool { return h == hold{name, UntilCleared} })
}

// Isolate releases the brake. From now on causes are only logged.
func (b *Brake) Isolate() {
	b.isolated = true
	b.release(rule.Modes, "the unit is isolated, and no longer brakes the train")
}

// EndIsolation forgets the causes that went unbraked, so that they are judged afresh.
func (b *Brake) EndIsolation() { b.isolated, b.holds = false, b.holds[:0] }

// Holds reports whether a cause is still there.
func (b *Brake) Holds(name rule.Name, until Until) bool {
	return slices.Contains(b.holds, hold{name, until})
}

// Latched reports whether a rule is among the causes.
func (b *Brake) Latched(name rule.Name) bool { return slices.Contains(b.causes, name) }

// Causes returns every cause since the last release, for reading only.
func (b *Brake) Causes() []rule.Name { return b.causes }

// Tripped reports whether the train has been tripped, and not yet rearmed.
func (b *Brake) Tripped() bool { return b.tripped }

// Isolated reports whether the unit is isolated.
func (b *Brake) Isolated() bool { return b.isolated }
