package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/supervisor"
)

const (
	// calmS under the permitted speed ends an excursion, so that a speed that
	// hovers about it is one near miss and not dozens.
	calmS = 10
	// lateShare of the time for the RIC key makes its acknowledgement a near miss.
	lateShare = 0.8
)

// nearWatch looks for near misses: excursions over the permitted speed that
// came close to the warning and brought no intervention, and codes acknowledged
// only just in time.
type nearWatch struct {
	excursion
	// calm is the least margin under the permitted speed, held back for calmS in
	// case it is the lead-up to an excursion.
	calm      entry
	dueSinceS float64
	due       bool
}

type excursion struct {
	// worst is its least margin, without a message; it has a kind while the excursion lasts.
	worst             entry
	lastOverS         float64
	close, intervened bool
}

func (r *Recorder) watchNearMisses(d *supervisor.Decision) {
	r.watchAcknowledgement(d)
	w := &r.near
	if w.worst.kind != "" && d.TimeS-w.lastOverS > calmS {
		r.endNearMiss()
	}
	if w.calm.kind != "" && d.TimeS-w.calm.TimeS > calmS {
		r.report.noteMargin(w.calm)
		w.calm = entry{}
	}
	if d.Mode == supervisor.ModeStandby || d.SpeedKmh <= r.params.StandstillKmh {
		return
	}
	if d.Mode == supervisor.ModePreparation && d.SpeedKmh > d.PermittedKmh+r.params.EmergencyOverKmh && d.SpeedKmh < d.WarningKmh {
		return // A run that began on the move is not yet held to this limit.
	}
	marginKmh, intervening := d.EmergencyKmh-d.SpeedKmh, commandOf(d) != commandNone
	switch {
	case d.SpeedKmh > d.PermittedKmh+withinKmh:
		if w.worst.kind == "" || marginKmh < w.worst.marginKmh() {
			w.worst = marginEntry(d)
		}
		// Under a ceiling this always holds. On a curve the warning is further off.
		w.close = w.close || d.WarningKmh-d.SpeedKmh < r.params.WarningOverKmh
		w.lastOverS, w.intervened, w.calm = d.TimeS, w.intervened || intervening, entry{}
	case intervening:
		w.calm = entry{}
	case w.worst.kind == "" && (w.calm.kind == "" || marginKmh < w.calm.marginKmh()):
		w.calm = marginEntry(d)
	}
}

func marginEntry(d *supervisor.Decision) entry {
	return entry{kind: kindNearMiss, Event: supervisor.Event{
		Rule: d.Limit.Rule, TimeS: d.TimeS, PositionM: d.PositionM, SpeedKmh: d.SpeedKmh,
		Restriction: d.Limit, Speeds: d.Speeds,
	}}
}

// settle adds the excursion, as it is so far, to a report. It returns the near miss, if it is one.
func (x excursion) settle(report *Report) (miss entry, isMiss bool) {
	if x.worst.kind == "" || x.intervened {
		return entry{}, false
	}
	report.noteMargin(x.worst)
	if x.close {
		x.worst.Message = marginText(&x.worst)
		report.addNearMiss(x.worst)
	}
	return x.worst, x.close
}

func (r *Recorder) endNearMiss() {
	if miss, ok := r.near.settle(&r.report); ok {
		r.emit(&miss)
	}
	r.near.excursion = excursion{}
}

func marginText(e *entry) string {
	words := fmt.Sprintf("%.1f km/h, permitted %.1f: %.1f km/h short of the emergency brake", e.SpeedKmh, e.Speeds.PermittedKmh, e.marginKmh())
	if e.limitAhead() {
		return words + ", on the way to " + e.limitText()
	}
	return words
}

func (r *Recorder) watchAcknowledgement(d *supervisor.Decision) {
	w := &r.near
	wasDue := w.due
	w.due = d.AcknowledgeDue
	if w.due && !wasDue {
		w.dueSinceS = d.TimeS
	}
	tookS := d.TimeS - w.dueSinceS
	if !wasDue || w.due || d.Brake == supervisor.BrakeEmergency || tookS < lateShare*r.params.AcknowledgeS || tookS > r.params.AcknowledgeS {
		return
	}
	miss := entry{kind: kindNearMiss, Event: supervisor.Event{
		Rule: supervisor.RuleCodeAcknowledgement, TimeS: d.TimeS, PositionM: d.PositionM, SpeedKmh: d.SpeedKmh,
		Message: fmt.Sprintf("code %s acknowledged after %.1f s of the %g s allowed", d.Code, tookS, r.params.AcknowledgeS),
	}}
	r.report.addNearMiss(miss)
	r.emit(&miss)
}

// addNearMiss lists a near miss. A full list keeps the closest.
func (r *Report) addNearMiss(miss entry) {
	r.Summary.NearMisses++
	l := &r.nearMisses
	if len(l.items) == maxListed {
		widest := slices.MaxFunc(l.items, byMargin)
		if byMargin(miss, widest) < 0 {
			l.items[slices.IndexFunc(l.items, func(e entry) bool { return byMargin(e, widest) == 0 })] = miss
		}
	}
	l.add(miss)
}

// byMargin puts the closest first, and those with no speed in them last.
func byMargin(a, b entry) int {
	margin := func(e *entry) float64 {
		if !e.hasSpeeds() {
			return text.Largest
		}
		return e.marginKmh()
	}
	return cmp.Compare(margin(&a), margin(&b))
}

// noteMargin keeps e if it is the closest that the train has come without an intervention.
func (r *Report) noteMargin(e entry) {
	if e.hasSpeeds() && (r.closest.kind == "" || e.marginKmh() < r.closest.marginKmh()) {
		r.closest = e
	}
}

// closestText tells how close the train came away from its interventions, or is empty.
func (r *Report) closestText() string {
	e := &r.closest
	if e.kind == "" {
		return ""
	}
	opening := "The train"
	if r.Summary.EmergencyBrakes+r.Summary.Warnings > 0 {
		opening = "Elsewhere the train"
	}
	return fmt.Sprintf("%s came closest at %s: %.1f km/h short of the emergency brake (%s).", opening, text.Metres(e.PositionM), e.marginKmh(), e.rule())
}
