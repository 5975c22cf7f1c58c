package scenario

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor"
)

// link carries messages between the world and the supervisor, and works the
// scenario's faults on them.
type link struct {
	faults Faults
	// sound says that no message is ever touched.
	sound  bool
	random *rand.Rand
	stepS  float64
	nowS   float64
	struck Struck

	restarts []Moment
	tripped  bool
	outages  []Outage
	// downToS is when each link comes back, and heldToS when a late message
	// stops holding it up.
	downToS, heldToS [CommandLink + 1]float64

	balises  queue[supervisor.Balise]
	infills  queue[supervisor.Infill]
	codes    queue[supervisor.Code]
	pulses   queue[supervisor.Pulses]
	keys     queue[supervisor.Driver]
	odometry queue[supervisor.Odometry]
	arrived  []supervisor.Balise
}

func newLink(s *Scenario) link {
	f := &s.Faults
	return link{
		faults: *f, sound: f.messagePercent() == 0 && len(f.Outages) == 0, stepS: s.Step(),
		random:   rand.New(rand.NewPCG(s.Seed, messageStream)),
		restarts: slices.Clone(f.Restarts), outages: slices.Clone(f.Outages),
	}
}

// restart begins a step, and returns the restart that is due in it, or nil.
func (l *link) restart(timeS, frontM float64) *supervisor.Restart {
	l.struck = 0
	for i, at := range l.restarts {
		if at.reached(timeS, frontM) {
			l.restarts, l.struck = slices.Delete(l.restarts, i, i+1), Restarted
			return &supervisor.Restart{Tripped: l.tripped}
		}
	}
	return nil
}

// fate is what happens to one message.
type fate uint8

const (
	delivered fate = iota
	lost
	late
	reordered
	doubled
)

func (l *link) draw(on Link) fate {
	f := &l.faults
	if l.nowS < l.downToS[on] {
		return lost
	}
	if !f.Link.includes(on) {
		return delivered
	}
	percent := 100 * l.random.Float64()
	for i, share := range [...]float64{f.LostPercent, f.LatePercent, f.ReorderedPercent, f.DoubledPercent} {
		if percent -= share; percent < 0 {
			return lost + fate(i)
		}
	}
	return delivered
}

func (l *link) delayS() float64 { return max(l.stepS, l.random.Float64()*l.faults.longestDelayS()) }

// carry replaces the messages that were sent by those that arrive.
func (l *link) carry(in *supervisor.Input, frontM float64) {
	if l.sound {
		return
	}
	l.nowS = in.TimeS
	l.outages = slices.DeleteFunc(l.outages, func(o Outage) bool {
		begun := o.reached(l.nowS, frontM)
		for on := range l.downToS {
			if begun && o.Link.includes(Link(on)) {
				l.downToS[on] = max(l.downToS[on], l.nowS+o.ForS)
			}
		}
		return begun
	})

	for i := range in.Balises {
		l.balises.send(l, TracksideLink, cloneBalise(in.Balises[i]), TracksideLost|BaliseLost, TracksideDelayed|BaliseDelayed)
	}
	l.arrived = l.arrived[:0]
	for b := l.balises.receive(l.nowS); b != nil; b = l.balises.receive(l.nowS) {
		l.arrived = append(l.arrived, *b)
	}
	in.Balises = append(in.Balises[:0], l.arrived...)

	in.Infill = l.infills.relay(l, TracksideLink, in.Infill)
	in.Code = l.codes.relay(l, TracksideLink, in.Code)
	in.Driver = l.keys.relay(l, TrainLink, in.Driver)
	l.carryPulses(in)
	l.carryOdometry(in)
}

// carryPulses delivers batches that were held up together as one, since they
// come too often for a backlog ever to drain a step at a time.
func (l *link) carryPulses(in *supervisor.Input) {
	if in.Pulses != nil {
		sent := supervisor.Pulses{Stamp: in.Pulses.Stamp, Edges: slices.Clone(in.Pulses.Edges)}
		l.pulses.send(l, TracksideLink, sent, TracksideLost, TracksideDelayed)
	}
	in.Pulses = nil
	var edges []codes.Edge
	for l.pulses.due(l.nowS) {
		// A stale batch is delivered only if it comes alone. Joined to a newer one, its
		// edges would get past the supervisor's check of the numbers.
		if batch := *l.pulses.receive(l.nowS); batch.Stamp.Seq > l.pulses.newestSeq {
			edges, l.pulses.newestSeq = append(edges, batch.Edges...), batch.Stamp.Seq
			in.Pulses = &supervisor.Pulses{Stamp: batch.Stamp, Edges: edges}
		} else if in.Pulses == nil {
			in.Pulses = &batch
		}
	}
}

// carryOdometry delivers one reading of those that arrive together: a stale one
// if there is one, so that it is felt, and otherwise the newest.
func (l *link) carryOdometry(in *supervisor.Input) {
	l.odometry.send(l, TrainLink, *in.Odometry, TrainMessageStruck, TrainMessageStruck)
	in.Odometry = nil
	for l.odometry.due(l.nowS) {
		newestSeq := l.odometry.newestSeq
		in.Odometry = l.odometry.receive(l.nowS)
		if in.Odometry.Stamp.Seq <= newestSeq {
			l.struck |= TrainMessageStruck
			return
		}
		l.odometry.newestSeq = in.Odometry.Stamp.Seq
	}
}

// carryBack reports whether a decision reaches the train. One that is late is
// as good as lost, since the next one replaces it.
func (l *link) carryBack(d *supervisor.Decision) bool {
	l.tripped = d.Mode == supervisor.ModeTripped
	if l.sound {
		return true
	}
	if fate := l.draw(CommandLink); fate == delivered || fate == doubled {
		return true
	}
	l.struck |= CommandLost
	return false
}

// queue has the messages of one kind that are on their way, in order of arrival.
type queue[T any] struct {
	waiting   []parcel[T]
	last      T
	newestSeq uint64
}

type parcel[T any] struct {
	dueS    float64
	message T
}

func (q *queue[T]) send(l *link, on Link, message T, ifLost, ifDelayed Struck) {
	dueS := math.Max(l.nowS, l.heldToS[on])
	switch l.draw(on) {
	case lost:
		l.struck |= ifLost
		return
	case late:
		// The delay counts from the sending, so that delays do not pile up.
		dueS = math.Max(dueS, l.nowS+l.delayS())
		l.heldToS[on] = dueS
	case reordered:
		dueS = math.Max(dueS, l.nowS+l.delayS())
	case doubled:
		l.struck |= Doubled
		q.put(dueS+l.delayS(), message)
	case delivered:
	}
	if dueS > l.nowS {
		l.struck |= ifDelayed
	}
	q.put(dueS, message)
}

func (q *queue[T]) put(dueS float64, message T) {
	at := len(q.waiting)
	for at > 0 && q.waiting[at-1].dueS > dueS {
		at--
	}
	q.waiting = slices.Insert(q.waiting, at, parcel[T]{dueS, message})
}

func (q *queue[T]) due(nowS float64) bool {
	return len(q.waiting) > 0 && q.waiting[0].dueS <= nowS+1e-6
}

// receive returns the next message that has arrived, valid until the next call, or nil.
func (q *queue[T]) receive(nowS float64) *T {
	if !q.due(nowS) {
		return nil
	}
	q.last = q.waiting[0].message
	q.waiting = slices.Delete(q.waiting, 0, 1)
	return &q.last
}

// relay sends a message, if there is one, and returns one that arrives.
func (q *queue[T]) relay(l *link, on Link, message *T) *T {
	ifLost, ifDelayed := TracksideLost, TracksideDelayed
	if on == TrainLink {
		ifLost, ifDelayed = TrainMessageStruck, TrainMessageStruck
	}
	if message != nil {
		q.send(l, on, *message, ifLost, ifDelayed)
	}
	arrived := q.receive(l.nowS)
	if q.due(l.nowS) {
		// A step has room for one message of a kind, so the next must wait.
		l.struck |= ifDelayed
	}
	return arrived
}

// cloneBalise copies what the trackside will overwrite in its next step.
func cloneBalise(b supervisor.Balise) supervisor.Balise {
	if b.Signal != nil {
		b.Signal = new(*b.Signal)
	}
	if b.Way != nil {
		w := *b.Way
		w.Signals, w.Speeds, w.Gradients = slices.Clone(w.Signals), slices.Clone(w.Speeds), slices.Clone(w.Gradients)
		w.Slowdowns, w.CodedZones, w.Stations = slices.Clone(w.Slowdowns), slices.Clone(w.CodedZones), slices.Clone(w.Stations)
		b.Way = &w
	}
	return b
}
