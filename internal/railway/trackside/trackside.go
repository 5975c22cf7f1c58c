// Package trackside plays the signalling of a line to one train: it works out
// aspects and codes, and turns them into the supervisor's inputs.
//
// It has no I/O and no clock. Aspects are worked out again only when something
// changes, and only as far back as the change reaches, so a step costs the same
// on any length of line.
package trackside

import (
	"errors"
	"math"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/base/yamlfile"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/supervisor"
)

// Options are what a trackside knows besides its line.
type Options struct {
	// Train sets how much of the line each balise describes. Without it, a long
	// and weakly braked train is assumed.
	Train supervisor.Train
	// Session stamps the messages; 0 is taken as 1.
	Session uint64
}

// Motion is where the train truly is at an instant, and what its odometer reads.
type Motion struct {
	// TimeS is on the clock of the line's aspects, events and traffic.
	TimeS     float64
	FrontM    float64
	OdometerM float64
	SpeedKmh  float64
}

const (
	standstillKmh = 0.5
	// repeatS is how often a code, an infill or a resend is repeated. It is well
	// inside the time after which the supervisor takes a silence for AC.
	repeatS = 0.5
)

// Trackside is one line's signalling. It is not safe for concurrent use.
type Trackside struct {
	line    *line.Line
	signals []signal // as line.Signals
	// mains indexes the signals that end a section: all but the distants.
	// Section s ends at mains[s] and is protected by mains[s-1].
	mains    []int
	sections []section
	schedule

	started bool
	now     Motion
	lengthM float64
	// next is the first signal that the front has not passed. The train is in
	// the sections from tail to front.
	next, tail, front int
	// quietM is how far the front can go before anything happens by place.
	quietM         float64
	standing       bool
	standingSinceS float64

	balises
	circuit
}

// New returns the trackside of a line, which it keeps and never changes.
func New(l *line.Line, options Options) (*Trackside, error) {
	if l == nil {
		return nil, errors.New("a trackside needs a line")
	}
	if err := yamlfile.Validate(l); err != nil {
		return nil, err
	}
	t := &Trackside{line: l, tail: -1, front: -1}
	t.pulsedToS = math.Inf(1)
	session := max(options.Session, 1)
	t.baliseStamp = supervisor.Stamp{Source: "balises", Session: session}
	t.circuitStamp = supervisor.Stamp{Source: "track-circuits", Session: session}
	t.lengthM, t.lookAheadM = extent(l, options.Train)
	t.layOut()
	t.indexSlowdowns()
	t.plan()
	for s := len(t.sections) - 1; s >= 0; s-- {
		t.deriveSection(s)
	}
	t.runTimers(0)
	return t, nil
}

// Step moves the train on, and adds to in what it meets: every balise passed
// since the last Step, in order, and the infill and the code or pulses when they
// are due. What it adds is valid until the next Step.
//
// The first Step is the start of the run. A balise is passed when the front is
// beyond it, so a train may stop exactly at a signal. A Motion that is not
// finite is ignored.
func (t *Trackside) Step(m Motion, in *supervisor.Input) {
	const farthestM = 1e9
	if !(math.Abs(m.FrontM) < farthestM && math.Abs(m.TimeS) <= math.MaxFloat64) {
		return
	}
	t.usedSlots = 0
	from := t.now
	switch {
	case !t.started:
		t.start(m, in)
		from = m
		from.TimeS = min(m.TimeS, t.pulsedToS)
	case m.FrontM < t.now.FrontM:
		t.runTimers(m.TimeS)
		t.retreat(m.FrontM)
	case m.FrontM > t.quietM || m.TimeS >= t.quietS:
		t.advance(m, in)
	}
	t.now = m
	t.watchStandstill(from.FrontM)
	if t.resendDue {
		t.resend(in)
	}
	t.sendInfill(in)
	t.sendCode(from.TimeS, in)
}

// GoOnFrom has t, before its first Step, take over from the trackside of the leg
// before, so that the pulses and the numbers of the messages run on without a break.
func (t *Trackside) GoOnFrom(before *Trackside) {
	t.encoder, t.pulsedToS = before.encoder, before.now.TimeS
	t.baliseStamp, t.circuitStamp = before.baliseStamp, before.circuitStamp
}

// Hear takes the supervisor's requests: to be told the way again, and how far.
func (t *Trackside) Hear(d *supervisor.Decision) {
	if d.LookAheadM > t.lookAheadM && t.lookAheadM < mostLookAheadM {
		t.lookAheadM = min(d.LookAheadM, mostLookAheadM)
	}
	t.resendDue = d.NeedsTrack && t.now.TimeS >= t.resentS+repeatS
}

// Shown returns what a signal shows now, by its index in the line's Signals.
// One that follows traffic goes to red as the train passes it: see AsPassed. A
// buffer stop or a standing vehicle shows red. Do not change the result.
func (t *Trackside) Shown(index int) *supervisor.Signal { return &t.signals[index].shown }

// AsPassed returns what a signal showed as the front passed it, or when the
// trip started beyond it. For a signal still ahead it is Shown.
func (t *Trackside) AsPassed(index int) *supervisor.Signal {
	if index >= t.next {
		return t.Shown(index)
	}
	return &t.signals[index].passed
}

// Next returns the index of the first signal that the front has not passed, or
// the number of signals.
func (t *Trackside) Next() int { return t.next }

// NextMain is Next for main signals, buffer stops and standing vehicles.
func (t *Trackside) NextMain() int {
	if s := max(t.front, 0); s < len(t.mains) {
		return t.mains[s]
	}
	return len(t.signals)
}

// BaliseMissing reports whether an event has taken a signal's balise away.
func (t *Trackside) BaliseMissing(index int) bool { return t.clockS < t.signals[index].missingUntilS }

// Code returns the code in the rails under the front, and whether the front is
// in a coded zone.
func (t *Trackside) Code() (code codes.Code, coded bool) {
	if t.zone == nil {
		return codes.AC, false
	}
	if t.codeStale {
		t.code, t.codeStale = t.deriveCode(), false
	}
	return t.code, true
}

// ObstacleM returns the position of the nearest buffer stop, standing vehicle or
// tail of another train ahead, or +Inf.
func (t *Trackside) ObstacleM() float64 {
	nearestM := math.Inf(1)
	if t.next < len(t.signals) {
		nearestM = t.signals[t.next].obstacleM
	}
	for i := range t.traffic {
		if other := &t.traffic[i]; !other.gone {
			if frontM := other.frontM(t.now.TimeS); frontM > t.now.FrontM {
				nearestM = min(nearestM, frontM-other.LengthM)
			}
		}
	}
	return nearestM
}

// AppendTraffic appends where the other trains on the line are.
func (t *Trackside) AppendTraffic(dst []line.Span) []line.Span {
	for i := range t.traffic {
		if other := &t.traffic[i]; !other.gone {
			frontM := other.frontM(t.now.TimeS)
			dst = append(dst, line.Span{FromM: frontM - other.LengthM, ToM: frontM})
		}
	}
	return dst
}

// Apply makes an event happen now, whatever its trigger. It is how a signal is
// set by hand; line.Clear gives it back to traffic and routes.
func (t *Trackside) Apply(e line.Event) error {
	if err := yamlfile.Validate(&e); err != nil {
		return err
	}
	if _, err := t.line.With(nil, []line.Event{e}); err != nil {
		return err
	}
	t.clockS = max(t.clockS, t.now.TimeS)
	t.apply(event{&e, t.line.SignalIndex(e.Signal)})
	return nil
}
