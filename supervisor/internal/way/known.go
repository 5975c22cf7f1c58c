// Package way pieces the line together from what balises say of it.
package way

import (
	"slices"

	"github.com/vialibera/vialibera/braking"
)

// Lists are the things along the line, each in order of place.
type Lists struct {
	Signals   []Signal
	Speeds    []Speed
	Gradients []braking.Gradient
	Slowdowns []Slowdown
	Zones     []Span
	Stations  []Station
}

// Facts are what is known of the line as a whole.
type Facts struct {
	// Given is set once a balise has given a signal or a way.
	Given bool
	// Complete says that the trackside leaves nothing out.
	Complete bool
	// NoMoreSignals says that no signal follows those listed, and MoreSignals that
	// some do. If neither is set, the trackside has not said.
	NoMoreSignals, MoreSignals               bool
	ElectricBlock, Dispatcher, AuthorityOnly bool
}

// Known is the line under and ahead of the train.
type Known struct {
	lists Lists
	facts Facts
	// The revisions count changes, so that what is derived from the way can tell that it is out of date.
	revision, gradientRevision uint64
}

// Lists returns the known line, for reading only.
func (k *Known) Lists() *Lists { return &k.lists }

// Facts returns what is known of the line as a whole.
func (k *Known) Facts() Facts { return k.facts }

// Revisions change whenever anything, or the gradients, may have changed.
func (k *Known) Revisions() (all, gradients uint64) { return k.revision, k.gradientRevision }

// NextMain returns the next main signal or obstacle, or nil if none is announced.
func (k *Known) NextMain() *Signal {
	for i := range k.lists.Signals {
		if k.lists.Signals[i].Kind != Distant {
			return &k.lists.Signals[i]
		}
	}
	return nil
}

// Next returns the next signal of any kind, or nil if none is announced.
func (k *Known) Next() *Signal {
	if len(k.lists.Signals) == 0 {
		return nil
	}
	return &k.lists.Signals[0]
}

// RemoveNext takes the next signal off the list, once the train has passed it.
func (k *Known) RemoveNext() Signal {
	next := k.lists.Signals[0]
	k.lists.Signals = slices.Delete(k.lists.Signals, 0, 1)
	k.revision++
	return next
}

// PutBack announces a signal again, once the train has set back behind it.
func (k *Known) PutBack(signal Signal) {
	k.lists.Signals = slices.Insert(k.lists.Signals, 0, signal)
	k.revision++
}

// Forget drops what lies wholly behind a place.
func (k *Known) Forget(behindM float64) {
	l := &k.lists
	l.Speeds, l.Gradients = forgetSteps(l.Speeds, behindM, speedFromM), forgetSteps(l.Gradients, behindM, gradientFromM)
	l.Slowdowns = slices.DeleteFunc(l.Slowdowns, func(old Slowdown) bool { return old.ToM < behindM })
	l.Zones = slices.DeleteFunc(l.Zones, func(old Span) bool { return old.ToM < behindM })
}

func forgetSteps[T any](steps []T, behindM float64, fromM func(T) float64) []T {
	gone := 0
	for gone+1 < len(steps) && fromM(steps[gone+1]) < behindM {
		gone++
	}
	return slices.Delete(steps, 0, gone)
}

func speedFromM(s Speed) float64               { return s.FromM }
func gradientFromM(g braking.Gradient) float64 { return g.FromM }
