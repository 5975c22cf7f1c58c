package game

import (
	"math"
	"slices"
	"sort"
)

// change is a speed or a gradient, which holds from its place to the next change.
type change struct {
	AtM, Value float64
	// ListedS is when the game last listed it.
	ListedS float64
}

// profile is the speeds or the gradients under and ahead of the train, in order of position.
type profile []change

// behindM of line stay known behind the tail, for a train that sets back.
const behindM = 800

// inForce returns the index of the change that holds at a place, or -1.
func inForce(list []change, atM float64) int {
	return sort.Search(len(list), func(i int) bool { return list[i].AtM > atM }) - 1
}

// observe takes a frame's list, and reports whether the profile has changed. The value
// that the game gives as in force may be one that ended up to lagM behind the front.
func (p *profile) observe(listed []change, m *motion, lengthM, lagM float64) bool {
	if len(listed) == 0 {
		return false
	}
	old := *p
	behind := inForce(old, m.FrontM) + 1
	// Jitter may put a change just ahead after it has been passed.
	for len(listed) > 1 && behind > 0 && listed[1].AtM < m.FrontM+nearM && sameChange(old[behind-1], listed[1], nearM) {
		listed = listed[1:]
		listed[0].AtM = m.FrontM
	}
	next := slices.Clone(old[max(inForce(old, m.FrontM-lengthM-behindM), 0):behind])
	forgotten := behind - len(next)
	if current := listed[0]; current.AtM <= m.FrontM {
		listed = listed[1:]
		switch {
		case len(next) == 0:
			next = append(next, change{AtM: m.FrontM - lengthM - behindM, Value: current.Value})
		case !next.holds(current.Value, m.FrontM-lagM-nearM*min(lagM, 1)):
			next = append(next, change{AtM: m.FrontM, Value: current.Value})
		}
	}
	next = append(next, mergeAhead(old[behind:], listed, m)...)
	next = slices.CompactFunc(next, func(a, b change) bool { return a.Value == b.Value })
	if excess := len(next) - 2*mostChanges; excess > 0 {
		next = next[excess:]
	}
	*p = next
	return !slices.EqualFunc(old[forgotten:], next, func(a, b change) bool { return sameChange(a, b, 0) })
}

// holds reports whether a value is in force anywhere from a place on. Games keep a
// limit until the tail has left it. So does the supervisor, and were the limit
// stretched to match, the train would have to clear it twice.
func (p profile) holds(value, fromM float64) bool {
	return slices.ContainsFunc(p[max(inForce(p, fromM), 0):], func(c change) bool { return c.Value == value })
}

// mergeAhead returns the listed changes, each at its known place if it has only
// jittered. It keeps those that left the list because the front is at them, and for
// a moment those beyond the end of a list that was cut short.
func mergeAhead(known, listed []change, m *motion) []change {
	const jitterM, drift = 10, 0.005
	lastM := m.FrontM
	merged := make([]change, 0, len(listed))
	for _, c := range listed {
		withinM := jitterM + drift*(c.AtM-m.FrontM)
		if i := slices.IndexFunc(known, func(k change) bool { return sameChange(k, c, withinM) }); i >= 0 {
			c.AtM = known[i].AtM
		}
		c.AtM, c.ListedS = max(c.AtM, lastM), m.TimeS
		merged, lastM = append(merged, c), c.AtM
	}
	for _, k := range known {
		switch {
		case slices.ContainsFunc(merged, func(c change) bool { return sameChange(k, c, nearM) }):
		case k.AtM <= m.FrontM+jitterM, k.AtM > lastM && m.TimeS-k.ListedS <= flickerS:
			merged = slices.Insert(merged, inForce(merged, k.AtM)+1, k)
		}
	}
	return merged
}

func sameChange(a, b change, withinM float64) bool {
	return a.Value == b.Value && math.Abs(a.AtM-b.AtM) <= withinM
}

// between returns the changes that hold anywhere in a stretch.
func (p profile) between(fromM, toM float64) profile {
	return p[max(inForce(p, fromM), 0) : inForce(p, toM)+1]
}

// lowest returns the lowest of several profiles at each place.
func lowest(profiles ...profile) profile {
	var places []float64
	for _, p := range profiles {
		for _, c := range p {
			places = append(places, c.AtM)
		}
	}
	slices.Sort(places)
	var low profile
	for _, atM := range slices.Compact(places) {
		value := math.Inf(1)
		for _, p := range profiles {
			if i := inForce(p, atM); i >= 0 {
				value = min(value, p[i].Value)
			}
		}
		if n := len(low); n == 0 || low[n-1].Value != value {
			low = append(low, change{AtM: atM, Value: value})
		}
	}
	return low
}
