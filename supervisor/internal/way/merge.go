package way

import (
	"fmt"
	"math"
	"slices"

	"github.com/vialibera/vialibera/supervisor/internal/rule"
)

// MaxEntries bounds what balises can pile up under and behind the train.
const MaxEntries = 16 * 1024

// Update is what one balise says of the line. See supervisor.Way.
type Update struct {
	Lists
	Complete, MoreSignals                              bool
	HasBlock, ElectricBlock, Dispatcher, AuthorityOnly bool
}

// Full returns an error once the known line has grown past MaxEntries.
func (k *Known) Full() error {
	if l := &k.lists; len(l.Speeds)+len(l.Gradients)+len(l.Slowdowns)+len(l.Signals) > MaxEntries {
		return fmt.Errorf("over %d entries of line data lie about the train", MaxEntries)
	}
	return nil
}

// NoteBalise notes that a balise was read, and whether it gave a signal or a way.
func (k *Known) NoteBalise(gaveData bool) {
	k.facts.Given = k.facts.Given || gaveData
	k.revision++
}

// Merge takes an update from a balise at atM, where the odometry may be doubtM out.
// Each of its lists replaces what was known from there on. An empty list leaves what
// was known, unless the update is complete.
func (k *Known) Merge(u *Update, atM, doubtM float64) {
	l, f := &k.lists, &k.facts
	k.revision++
	f.Complete = u.Complete
	if u.HasBlock {
		f.ElectricBlock, f.Dispatcher, f.AuthorityOnly = u.ElectricBlock, u.Dispatcher, u.AuthorityOnly
	}
	if u.Complete || len(u.Signals) > 0 {
		l.Signals = mergeSignals(l.Signals, u.Signals, atM, doubtM)
		f.NoMoreSignals, f.MoreSignals = u.Complete && !u.MoreSignals, u.MoreSignals
	}
	if u.Complete || len(u.Speeds) > 0 {
		l.Speeds = mergeSteps(l.Speeds, u.Speeds, atM, speedFromM)
	}
	if u.Complete || len(u.Gradients) > 0 {
		l.Gradients = mergeSteps(l.Gradients, u.Gradients, atM, gradientFromM)
		k.gradientRevision++
	}
	if u.Complete || len(u.Slowdowns) > 0 {
		l.Slowdowns = mergeSlowdowns(l.Slowdowns, u.Slowdowns, atM)
	}
	if u.Complete || len(u.Zones) > 0 {
		l.Zones = mergeZones(l.Zones, u.Zones, atM)
	}
	if u.Complete || len(u.Stations) > 0 {
		l.Stations = append(l.Stations[:0], u.Stations...)
	}
}

// mergeSignals keeps those that the train has reached without reading them,
// since they are about to be found missing.
func mergeSignals(known, next []Signal, atM, doubtM float64) []Signal {
	return append(slices.DeleteFunc(known, func(old Signal) bool {
		if old.ID == "" {
			return old.AtM >= atM-doubtM
		}
		return old.AtM > atM+rule.SamePlaceM || slices.ContainsFunc(next, func(n Signal) bool { return n.ID == old.ID })
	}), next...)
}

// mergeSteps merges values that each hold up to the next. The new ones may begin behind the balise.
func mergeSteps[T any](known, next []T, atM float64, fromM func(T) float64) []T {
	if len(next) > 0 {
		atM = min(atM, fromM(next[0])-rule.SamePlaceM)
	}
	return append(slices.DeleteFunc(known, func(old T) bool { return fromM(old) > atM }), next...)
}

// mergeSlowdowns keeps one that the train has entered, unless it is given again.
func mergeSlowdowns(known, next []Slowdown, atM float64) []Slowdown {
	return append(slices.DeleteFunc(known, func(old Slowdown) bool {
		return old.FromM > atM || slices.ContainsFunc(next, func(n Slowdown) bool { return math.Abs(n.FromM-old.FromM) <= rule.SamePlaceM })
	}), next...)
}

// mergeZones joins zones that touch, and keeps the start of the one that the train is in.
func mergeZones(known, next []Span, atM float64) []Span {
	known = slices.DeleteFunc(known, func(old Span) bool { return old.FromM > atM })
	if last := len(known) - 1; last >= 0 {
		known[last].ToM = min(known[last].ToM, atM)
	}
	for _, zone := range next {
		if last := len(known) - 1; last >= 0 && zone.FromM <= known[last].ToM+rule.SamePlaceM {
			known[last].ToM = max(known[last].ToM, zone.ToM)
		} else {
			known = append(known, zone)
		}
	}
	return known
}
