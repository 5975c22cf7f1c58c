package supervisor

import (
	"fmt"
	"math"
	"slices"

	"github.com/vialibera/vialibera/braking"
)

// samePlaceM is how near two positions must be to mean one place.
const samePlaceM = 0.5

// keptBehindM of line stay known behind the tail, for a train that sets back.
const keptBehindM = 500.0

// maxKnownEntries bounds what ways can pile up under and behind the train.
const maxKnownEntries = 16 * MaxWayEntries

// way is the known line. In its lists a "distance" is a position.
type way struct {
	given bool
	// complete says that the trackside leaves nothing out.
	complete bool
	// lastSignalListed says that no signal follows those in the list.
	lastSignalListed bool
	moreSignals      bool
	electricBlock    bool
	dispatcher       bool

	signals   []SignalAhead
	speeds    []LineSpeed
	gradients []braking.Gradient
	slowdowns []Slowdown
	zones     []Span
	stations  []Station
	// served has, for each kind of stop, the start of the last slowdown whose stop has been dealt with.
	served [SlowdownPilot + 1]struct {
		atM float64
		any bool
	}

	profile      braking.Profile
	profileStale bool
	lookAheadM   float64
}

func (s *Supervisor) takeBalise(b *Balise) {
	if !s.admit("balise", b.Stamp, fromBalises) {
		return
	}
	if err := checkBalise(b); err != nil {
		s.refuse("balise", fromBalises, err.Error())
		return
	}
	if w := &s.way; len(w.speeds)+len(w.gradients)+len(w.slowdowns)+len(w.signals) > maxKnownEntries {
		s.refuse("balise", fromBalises, fmt.Sprintf("over %d entries of line data lie about the train", maxKnownEntries))
		return
	}
	s.link.joinedLate.running = s.link.joinedLate.pending(s.nowS)
	m := &s.motion
	doubtM := s.doubtAt(b.OdometerM)
	// A reference that the train has not reached, or has set back from, outdates nothing.
	latest := !m.referenced || s.link.trackDoubted || s.passed.setBack ||
		b.OdometerM >= m.referenceOdometerM-samePlaceM || m.referenceOdometerM > m.odometerM+doubtM
	atM := s.takeReference(b, latest)
	s.limits.stale = true
	if b.Signal != nil && !s.readSignal(*b.Signal, b.OdometerM, atM, doubtM) {
		// It fills its gap, but what it shows can no longer be taken in order.
		if s.sources.overtaken(b.Stamp) && b.OdometerM >= m.startOdometerM {
			s.loseTrack("the message of " + signalName(b.Signal.ID) + " came after that of a later signal")
		}
		return
	}
	if b.Way != nil && latest {
		alone := s.rscAlone() && b.Signal == nil
		if s.way.merge(b.Way, atM, doubtM); alone {
			s.regainSignals()
		}
		s.link.trackDoubted = false
	}
	if b.Signal != nil || b.Way != nil {
		s.way.given = true
	}
}

// merge takes in a way given at atM.
func (w *way) merge(next *Way, atM, doubtM float64) {
	w.complete = next.Complete
	if next.Block != BlockUnchanged {
		w.electricBlock, w.dispatcher = next.Block == BlockElectric, next.Dispatcher
	}
	if next.Complete || len(next.Signals) > 0 {
		w.mergeSignals(next.Signals, atM, doubtM)
		w.lastSignalListed, w.moreSignals = next.Complete && !next.MoreSignals, next.MoreSignals
	}
	if len(next.Speeds) > 0 || next.Complete {
		w.mergeSpeeds(next.Speeds, atM)
	}
	if len(next.Gradients) > 0 || next.Complete {
		w.mergeGradients(next.Gradients, atM)
	}
	if len(next.Slowdowns) > 0 || next.Complete {
		w.mergeSlowdowns(next.Slowdowns, atM)
	}
	if len(next.CodedZones) > 0 || next.Complete {
		w.mergeZones(next.CodedZones, atM)
	}
	if len(next.Stations) > 0 || next.Complete {
		w.stations = w.stations[:0]
		for _, station := range next.Stations {
			station.DistanceM += atM
			w.stations = append(w.stations, station)
		}
	}
}

// mergeSignals keeps those that the train has reached without reading them,
// since they are about to be found missing.
func (w *way) mergeSignals(next []SignalAhead, atM, doubtM float64) {
	w.signals = slices.DeleteFunc(w.signals, func(old SignalAhead) bool {
		if old.ID == "" {
			return old.DistanceM >= atM-doubtM
		}
		return old.DistanceM > atM+samePlaceM || slices.ContainsFunc(next, func(n SignalAhead) bool { return n.ID == old.ID })
	})
	for _, signal := range next {
		signal.DistanceM += atM
		w.signals = append(w.signals, signal)
	}
}

func (w *way) mergeSpeeds(next []LineSpeed, atM float64) {
	fromM := atM
	if len(next) > 0 {
		fromM += min(0, next[0].DistanceM-samePlaceM)
	}
	w.speeds = slices.DeleteFunc(w.speeds, func(old LineSpeed) bool { return old.DistanceM > fromM })
	for _, speed := range next {
		speed.DistanceM += atM
		w.speeds = append(w.speeds, speed)
	}
}

func (w *way) mergeGradients(next []Gradient, atM float64) {
	fromM := atM
	if len(next) > 0 {
		fromM += min(0, next[0].DistanceM-samePlaceM)
	}
	w.gradients = slices.DeleteFunc(w.gradients, func(old braking.Gradient) bool { return old.FromM > fromM })
	for _, gradient := range next {
		w.gradients = append(w.gradients, braking.Gradient{FromM: atM + gradient.DistanceM, Permille: gradient.Permille})
	}
	w.profileStale = true
}

// mergeSlowdowns keeps one that the train has entered, unless it is given again.
func (w *way) mergeSlowdowns(next []Slowdown, atM float64) {
	w.slowdowns = slices.DeleteFunc(w.slowdowns, func(old Slowdown) bool {
		return old.Span.FromM > atM || slices.ContainsFunc(next, func(n Slowdown) bool {
			return math.Abs(atM+n.Span.FromM-old.Span.FromM) <= samePlaceM
		})
	})
	for _, slowdown := range next {
		slowdown.Span = slowdown.Span.from(atM)
		w.slowdowns = append(w.slowdowns, slowdown)
	}
}

// mergeZones joins zones that touch, and keeps the start of the one that the
// train is in.
func (w *way) mergeZones(next []Span, atM float64) {
	w.zones = slices.DeleteFunc(w.zones, func(old Span) bool { return old.FromM > atM })
	if last := len(w.zones) - 1; last >= 0 {
		w.zones[last].ToM = min(w.zones[last].ToM, atM)
	}
	for _, zone := range next {
		zone = zone.from(atM)
		if last := len(w.zones) - 1; last >= 0 && zone.FromM <= w.zones[last].ToM+samePlaceM {
			w.zones[last].ToM = max(w.zones[last].ToM, zone.ToM)
		} else {
			w.zones = append(w.zones, zone)
		}
	}
}

func (span Span) from(atM float64) Span { return Span{atM + span.FromM, atM + span.ToM} }

// forget drops what lies wholly behind a place.
func (w *way) forget(behindM float64) {
	speeds, gradients := 0, 0
	for speeds+1 < len(w.speeds) && w.speeds[speeds+1].DistanceM < behindM {
		speeds++
	}
	for gradients+1 < len(w.gradients) && w.gradients[gradients+1].FromM < behindM {
		gradients++
	}
	w.speeds = slices.Delete(w.speeds, 0, speeds)
	w.gradients = slices.Delete(w.gradients, 0, gradients)
	w.slowdowns = slices.DeleteFunc(w.slowdowns, func(old Slowdown) bool { return old.Span.ToM < behindM })
	w.zones = slices.DeleteFunc(w.zones, func(old Span) bool { return old.ToM < behindM })
}

// nextMain returns the next main signal or obstacle, if one is announced.
func (w *way) nextMain() *SignalAhead {
	for i := range w.signals {
		if w.signals[i].Kind != SignalDistant {
			return &w.signals[i]
		}
	}
	return nil
}

func (w *way) distantIsNext() bool { return len(w.signals) > 0 && w.signals[0].Kind == SignalDistant }

// refreshProfile lays the train on the gradients, and finds how far it must see.
func (s *Supervisor) refreshProfile() {
	// A brake that barely holds would ask to see for ever.
	const leastMS2, margin = 0.05, 1.1
	w := &s.way
	gradients := w.gradients
	if len(gradients) == 0 {
		gradients = []braking.Gradient{{Permille: s.params.UnknownGradientPermille}}
	}
	w.profile.Set(gradients, s.train.Brakes.LengthM)
	w.profileStale = false

	speedMS := (s.train.MaxKmh + s.params.EmergencyOverKmh) / kmhPerMS
	lowest := w.profile.LowestPermille(s.motion.frontM, math.Inf(1))
	decelerationMS2 := max(leastMS2, s.model.DecelerationMS2(braking.Service, speedMS, lowest))
	leadS := max(s.model.BuildUpS(braking.Service, true), s.model.BuildUpS(braking.Emergency, true)) +
		s.params.WarningLeadS + s.params.PermittedLeadS
	w.lookAheadM = margin * (float64(speedMS*leadS) + speedMS*speedMS/(2*decelerationMS2))
}
