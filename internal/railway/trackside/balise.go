package trackside

import (
	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor"
)

// ReferenceEveryM is the longest stretch without a balise (rule position-doubt).
// An odometer that is 2% out then leaves the doubt under the 50 m by which a lawful
// driver is early; over 2 km it would not.
const ReferenceEveryM = 1000

// balises is the state of what the train reads at fixed points.
type balises struct {
	baliseStamp supervisor.Stamp
	// referenceM is where a balise with only the way is due.
	referenceM float64
	lookAheadM float64
	// slowdownEndsM has the farthest end of the slowdowns up to each.
	slowdownEndsM []float64

	// startedClear says that the run started on the move before every signal.
	startedClear bool
	resendDue    bool
	resentS      float64

	// slots hold what this step's balises point to, and are used again.
	slots     []*slot
	usedSlots int
}

type slot struct {
	signal supervisor.Signal
	way    supervisor.Way
}

// sendBalise sends one that is under or behind the front. ahead is the first
// signal beyond it.
func (t *Trackside) sendBalise(in *supervisor.Input, atM float64, ahead int, signal *supervisor.Signal) {
	if t.usedSlots == len(t.slots) {
		t.slots = append(t.slots, new(slot))
	}
	memory := t.slots[t.usedSlots]
	t.usedSlots++
	t.describe(&memory.way, atM, ahead)
	if signal != nil {
		memory.signal = *signal
		signal = &memory.signal
	}
	t.baliseStamp.Seq++
	in.Balises = append(in.Balises, supervisor.Balise{
		Stamp: t.baliseStamp, OdometerM: t.now.OdometerM - (t.now.FrontM - atM),
		PositionM: atM, HasPosition: true, Signal: signal, Way: &memory.way,
	})
	// A coded zone's border gets one too: there the supervisor can least afford doubt.
	t.referenceM = min(atM+ReferenceEveryM, t.line.BorderAfterM(atM))
}

// skipFarReferences bounds the work of a jump over a long stretch. Only balises
// without a signal are left out.
func (t *Trackside) skipFarReferences(frontM float64) {
	t.referenceM = max(t.referenceM, frontM-mostLookAheadM)
}

// resend tells the train all that it needs where it is: the signals behind it
// that still bind it, and the way.
func (t *Trackside) resend(in *supervisor.Input) {
	t.resendDue, t.resentS = false, t.now.TimeS
	if t.startedClear && t.next == 0 {
		const justBehindM = 1
		green := supervisor.Signal{Kind: supervisor.SignalDistant, Aspect: codes.Green}
		t.sendBalise(in, t.now.FrontM-justBehindM, 0, &green)
	}
	for i := t.firstRecalled(); i < t.next; i++ {
		recalled := t.signals[i].passed
		if t.signals[i].missed {
			// Left out, a restarted supervisor would not know that it had been there.
			recalled.Aspect = codes.Dark
		}
		t.sendBalise(in, t.signals[i].AtM, i+1, &recalled)
	}
	t.sendBalise(in, t.now.FrontM, t.next, nil)
	t.codeDueS, t.infillDueS = t.now.TimeS, t.now.TimeS
	t.findQuiet()
}

// firstRecalled goes back to the main signal behind the tail, whose limit may
// still hold, and to the warning that set its speed. It stops at a signal that
// the train was never to hear.
func (t *Trackside) firstRecalled() int {
	const mostRecalled = 16
	oldest := 0
	if t.tail > 0 {
		oldest = max(t.mains[t.tail-1]-1, 0)
	}
	first := t.next
	for first > max(oldest, t.next-mostRecalled) && t.signals[first-1].transmitted {
		first--
	}
	return first
}
