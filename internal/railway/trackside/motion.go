package trackside

import (
	"math"
	"slices"

	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/supervisor"
)

const (
	// RereadM is how far the front must go back before a signal counts as ahead
	// again, so that a position that wanders at rest reads its balise once.
	RereadM = 5
	// waitingWithinM is how near a stop must be to count as waiting at a signal.
	waitingWithinM = 1000
	// stoppedWithinM is how near it must be to count as the stop that a head
	// out demands.
	stoppedWithinM = 300
)

// start puts the train on the line. The signals behind it keep, as passed, what
// they would have shown it.
func (t *Trackside) start(m Motion, in *supervisor.Input) {
	t.started, t.now = true, m
	t.runTimers(m.TimeS)
	for t.nextPlacedM() <= m.FrontM {
		t.applyPlaced()
	}
	moving := m.SpeedKmh > standstillKmh
	front := 0
	var lastMain *signal
	for ; t.next < len(t.signals) && t.signals[t.next].AtM < m.FrontM; t.next++ {
		s := &t.signals[t.next]
		s.passed, s.transmitted = s.shown, moving && !s.silent && !s.Kind.Obstacle()
		front = s.section
		if s.Kind == line.Main {
			// Past the next main signal, a stop binds the train no longer. Recalled, it
			// would put it on sight.
			if lastMain != nil && lastMain.passed.Aspect.Stop() {
				lastMain.transmitted = false
			}
			lastMain = s
		}
	}
	t.occupy(front, m.FrontM)
	t.enterSection()
	t.findZone(m.FrontM)
	t.startedClear = moving && t.next == 0 && (t.zone == nil || !t.zone.CodesOnly)
	t.resend(in)
	t.findQuiet()
}

// advance takes everything between the last Motion and m in its order: each
// place at the time when the front reached it, after what was due by then.
func (t *Trackside) advance(m Motion, in *supervisor.Input) {
	from := t.now
	for {
		t.skipFarReferences(m.FrontM)
		t.findQuiet()
		atM := t.quietM
		if atM >= m.FrontM {
			break
		}
		share := (atM - from.FrontM) / (m.FrontM - from.FrontM)
		t.now.FrontM = atM
		t.now.TimeS = from.TimeS + float64(share*(m.TimeS-from.TimeS))
		t.now.OdometerM = from.OdometerM + float64(share*(m.OdometerM-from.OdometerM))
		t.runTimers(t.now.TimeS)
		switch atM {
		case t.nextPlacedM():
			t.applyPlaced()
		case t.nextSignalM():
			t.passSignal(in)
		case t.tailLeavesM():
			t.tail++
			t.refresh(t.tail - 1)
		default:
			t.sendBalise(in, atM, t.next, nil)
		}
	}
	t.runTimers(m.TimeS)
}

func (t *Trackside) findQuiet() {
	t.quietM = min(t.nextPlacedM(), t.nextSignalM(), t.tailLeavesM(), t.referenceM)
}

func (t *Trackside) nextSignalM() float64 {
	if t.next == len(t.signals) {
		return math.Inf(1)
	}
	return t.signals[t.next].AtM
}

// tailLeavesM is where the front is when the tail leaves its section.
func (t *Trackside) tailLeavesM() float64 {
	if t.tail == t.front {
		return math.Inf(1)
	}
	return t.main(t.tail).AtM + t.lengthM
}

func (t *Trackside) passSignal(in *supervisor.Input) {
	index := t.next
	s := &t.signals[index]
	t.next++
	s.passed, s.transmitted, s.missed = s.shown, !s.silent && !s.Kind.Obstacle(), t.BaliseMissing(index)
	if s.transmitted && !s.missed {
		t.sendBalise(in, s.AtM, t.next, &s.passed)
	}
	if s.missed && t.referenceM == s.AtM {
		// The balise that was due here is the one that is missing.
		t.referenceM = min(s.AtM+ReferenceEveryM, t.line.BorderAfterM(s.AtM))
	}
	if s.Kind == line.Distant {
		return
	}
	t.enterSection()
	// Behind a stop signal there is no code: a train ahead takes it away, or no
	// route is set. A red that is only written in the file says neither, so there
	// the code goes on, unless it is all that can trip the train.
	t.unlocked = s.passed.Aspect.Stop() && t.sections[s.section].others == 0 && (!s.written || s.silent)
	t.front = s.section
	t.refresh(s.section)
}

// retreat follows a train that runs backwards. It reads no balise that way, and
// reads them again when it comes forward.
func (t *Trackside) retreat(frontM float64) {
	front := t.front
	for t.next > 0 && frontM < t.signals[t.next-1].AtM-RereadM {
		t.next--
		if t.signals[t.next].Kind != line.Distant {
			front--
			t.enterSection()
		}
	}
	t.occupy(front, frontM)
	t.referenceM = min(t.referenceM, frontM+ReferenceEveryM)
	t.findQuiet()
}

// occupy puts the train's front in a section, and its tail where that follows.
func (t *Trackside) occupy(front int, frontM float64) {
	tail := front
	for tail > 0 && t.main(tail-1).AtM+t.lengthM >= frontM {
		tail--
	}
	if tail == t.tail && front == t.front {
		return
	}
	highest := max(front, t.front)
	t.tail, t.front = tail, front
	for s := highest; s >= tail; s-- {
		t.refresh(s)
	}
}

// watchStandstill brings about what waits for the train to stand at a signal.
func (t *Trackside) watchStandstill(fromM float64) {
	if t.now.SpeedKmh > standstillKmh {
		t.standing = false
		return
	}
	// Two distant samples at rest may be two stops.
	if !t.standing || math.Abs(t.now.FrontM-fromM) > RereadM {
		t.standing, t.standingSinceS = true, t.now.TimeS
	}
	s := t.main(t.front)
	if s == nil || s.AtM-t.now.FrontM > waitingWithinM {
		return
	}
	if !t.stoodAtMain && s.AtM-t.now.FrontM <= stoppedWithinM {
		t.stoodAtMain, t.codeStale = true, true
	}
	for i := 0; i < len(s.waiting); {
		e := s.waiting[i]
		if t.now.TimeS-t.standingSinceS < e.AfterStopS {
			i++
			continue
		}
		s.waiting = slices.Delete(s.waiting, i, i+1)
		t.runTimers(t.now.TimeS)
		t.apply(e)
	}
}
