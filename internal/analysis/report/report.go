package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/supervisor"
)

// What a report keeps. Anything beyond is counted, and still reaches the JSON
// lines and the CSV.
const (
	maxListed        = 1000 // of each list
	maxFaultsPerKind = 100
	maxFaultKinds    = 32
	maxNotes         = 50
	maxTextBytes     = 1000
)

// The kinds of entry that the report adds to the supervisor's events.
const (
	kindNearMiss    = "near_miss"
	kindLateBraking = "late_braking"
	kindDataFault   = "data_fault"
	kindLoaded      = "loaded"
)

// Summary is a run in figures. Its counts include what the lists leave out.
type Summary struct {
	DurationS, DistanceM, MaxSpeedKmh float64
	EmergencyBrakes, Warnings         int
	NearMisses, LateBrakings          int
	PassedAtStop, DataFaults          int
	// DoubtfulBrakes are those of the emergency brakes that rest on doubtful samples, or on the default train.
	DoubtfulBrakes int
}

// String gives the figures in one sentence.
func (s Summary) String() string { return s.figures() + ": " + s.counts() + "." }

func (s Summary) figures() string {
	return fmt.Sprintf("%s in %s, top speed %s", text.Metres(s.DistanceM), duration(s.DurationS), kmh(s.MaxSpeedKmh))
}

// doubtful says how many of the emergency brakes are in doubt, if any is.
func (s Summary) doubtful() string {
	if s.DoubtfulBrakes == 0 {
		return ""
	}
	return " (" + text.Grouped(float64(s.DoubtfulBrakes)) + " in doubt)"
}

func (s Summary) counts() string {
	counts := []string{text.Count(s.EmergencyBrakes, "emergency brake", "emergency brakes") + s.doubtful(), text.Count(s.Warnings, "warning", "warnings")}
	for _, c := range []struct {
		n         int
		one, many string
	}{
		{s.NearMisses, "near miss", "near misses"},
		{s.LateBrakings, "late braking", "late brakings"},
		{s.PassedAtStop, "stop signal lawfully passed", "stop signals lawfully passed"},
		{s.DataFaults, "data fault", "data faults"},
	} {
		if c.n > 0 {
			counts = append(counts, text.Count(c.n, c.one, c.many))
		}
	}
	return strings.Join(counts, ", ")
}

// Report is a run as it stood at one moment.
type Report struct {
	Summary Summary
	Scope   Scope

	title   string
	facts   []fact
	notes   []string
	params  supervisor.Params
	startS  float64
	frame   frame
	clock   clock
	assumed Assumed

	trace          trace
	signals        []signal
	signalsLeftOut int
	stations       []station
	slowdowns      []supervisor.Slowdown
	route          route
	stops          list[stop]
	expectations   list[Expectation]

	// warnings has those that no brake followed; the others are with their brake.
	brakes, warnings                     list[episode]
	nearMisses, late, passed, loads, log list[entry]
	faults                               faultList
	// closest is the least margin away from every intervention, if it has a kind.
	closest entry
}

type fact struct{ Label, Value string }

// entry is a supervisor's event, or a finding of the report's own.
type entry struct {
	supervisor.Event
	kind   string
	advice advice
	// doubt says what an intervention rests on that may not be true.
	doubt string
	// fault and line are set on a data fault.
	fault string
	line  int
}

// hasSpeeds reports whether the entry is about a speed, so that its thresholds mean something.
func (e *entry) hasSpeeds() bool {
	return e.Restriction.Rule != supervisor.RuleNone && e.Speeds.EmergencyKmh > 0 && e.Restriction.Kmh < line.MaxKmh
}

// limitAhead reports whether the entry is about a limit that the train had yet
// to reach. The start of one in force may be only where it was last told.
func (e *entry) limitAhead() bool {
	return e.Restriction.FromM > e.PositionM && finite(e.Restriction.FromM)
}

// sameLimit reports whether another event is about the entry's limit.
func (e *entry) sameLimit(other *supervisor.Event) bool {
	const sameM = 25
	a, b := &e.Restriction, &other.Restriction
	return a.Rule == b.Rule && a.Kmh == b.Kmh && math.Abs(a.FromM-b.FromM) < sameM
}

// limitText words the limit as "60 km/h", "30 km/h from 2 920 m" or "a stop at 3 120 m".
func (e *entry) limitText() string {
	switch limit := &e.Restriction; {
	case limit.Stop && finite(limit.FromM):
		return "a stop at " + text.Metres(limit.FromM)
	case e.limitAhead():
		return kmh(limit.Kmh) + " from " + text.Metres(limit.FromM)
	default:
		return kmh(limit.Kmh)
	}
}

// marginKmh is how far the train was under the emergency curve.
func (e *entry) marginKmh() float64 { return e.Speeds.EmergencyKmh - e.SpeedKmh }

func (e *entry) rule() string {
	if e.kind == kindLateBraking {
		return ruleLateBraking
	}
	return e.Rule.String()
}

// list keeps its first maxListed items and counts the rest.
type list[T any] struct {
	items   []T
	leftOut int
}

func (l *list[T]) add(item T) {
	if len(l.items) < maxListed {
		l.items = append(l.items, item)
	} else {
		l.leftOut++
	}
}

func (l list[T]) clone() list[T] { return list[T]{slices.Clone(l.items), l.leftOut} }

// faultList bounds each kind apart, so that a flood of repeated times cannot
// hide the one jump.
type faultList struct {
	list[entry]
	kinds []faultCount
}

type faultCount struct {
	kind string
	n    int
}

func (l *faultList) add(e entry) {
	i := slices.IndexFunc(l.kinds, func(c faultCount) bool { return c.kind == e.fault })
	if i < 0 && len(l.kinds) < maxFaultKinds {
		i, l.kinds = len(l.kinds), append(l.kinds, faultCount{kind: e.fault})
	}
	if i >= 0 {
		l.kinds[i].n++
	}
	if i >= 0 && l.kinds[i].n <= maxFaultsPerKind {
		l.list.add(e)
	} else {
		l.leftOut++
	}
}

// byKind counts the faults in words: "gap 3, jump 1".
func (l *faultList) byKind() string {
	var parts []string
	for _, c := range l.kinds {
		parts = append(parts, c.kind+" "+text.Grouped(float64(c.n)))
	}
	return strings.Join(parts, ", ")
}

// clone copies whatever the recorder may yet change in place.
func (r *Report) clone() *Report {
	c := *r
	c.facts, c.notes = slices.Clone(r.facts), slices.Clone(r.notes)
	c.brakes, c.warnings = r.brakes.clone(), r.warnings.clone()
	c.nearMisses, c.late, c.passed, c.log = r.nearMisses.clone(), r.late.clone(), r.passed.clone(), r.log.clone()
	c.stops, c.loads = r.stops.clone(), r.loads.clone()
	c.faults = faultList{r.faults.clone(), slices.Clone(r.faults.kinds)}
	return &c
}

// clip bounds a text from outside.
func clip(s string) string {
	if len(s) <= maxTextBytes {
		return s
	}
	return strings.ToValidUTF8(s[:maxTextBytes], "") + "…"
}
