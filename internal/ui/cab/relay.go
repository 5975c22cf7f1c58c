package cab

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"google.golang.org/protobuf/proto"

	"github.com/vialibera/vialibera/internal/analysis/report"
	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/service/wire"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

const (
	maxEvents = 200
	// maxPending bounds the inputs and events of a step that is not yet whole.
	maxPending = 64
	// What NATS may hold for a relay that has fallen behind.
	maxQueuedMessages = 16 << 10
	maxQueuedBytes    = 8 << 20

	outlookEvery  = 250 * time.Millisecond
	outlookM      = 2400
	outlookPoints = 161
)

// relay follows one train on the bus, and keeps what a page needs of it.
type relay struct {
	trainID string
	params  supervisor.Params
	// simulator is nil unless the train is driven from the page.
	simulator Simulator
	sub       *nats.Subscription
	cancel    context.CancelFunc
	closed    <-chan struct{}
	asking    sync.WaitGroup

	mu      sync.Mutex
	command bus.Command
	watched time.Time
	// run counts the train's sessions. The fields below it are of the latest.
	run int
	// events are the newest of the eventCount that have come.
	events     []*pb.Event
	eventCount int
	outlook    *pb.Outlook
	line       trackData
	recorder   *report.Recorder

	// A step arrives as separate messages: its inputs, then the status, then its events.
	// The inputs wait here for the status, because only that says which run they belong to.
	pendingInputs []wire.Received
	odometry      *supervisor.Odometry
	pendingStep   *step
	pendingEvents []*pb.Event
}

type step struct {
	input    supervisor.Input
	decision supervisor.Decision
}

func newRelay(conn *nats.Conn, trainID string, params supervisor.Params, simulator Simulator) (*relay, error) {
	client, err := bus.NewClient(conn, trainID)
	if err != nil {
		return nil, err
	}
	r := &relay{trainID: trainID, params: params, simulator: simulator, watched: time.Now()}
	// One subscription keeps inputs and outputs in the broker's order.
	if r.sub, err = conn.Subscribe(wire.Subject(trainID, wire.AllTopics), r.receive); err == nil {
		err = r.sub.SetPendingLimits(maxQueuedMessages, maxQueuedBytes)
	}
	if err != nil {
		return nil, fmt.Errorf("the cab cannot follow train %s: %w", trainID, err)
	}
	var ctx context.Context
	ctx, r.cancel = context.WithCancel(context.Background())
	r.closed = ctx.Done()
	r.asking.Go(func() { r.askOutlooks(ctx, client) })
	return r, nil
}

func (r *relay) close() {
	// Unsubscribe fails only on a connection that is closed already.
	_ = r.sub.Unsubscribe()
	r.cancel()
	r.asking.Wait()
}

// receive passes over what it cannot decode. The service reports a bad input, and
// after a bad status the last good one expires.
func (r *relay) receive(msg *nats.Msg) {
	switch _, topic, _ := wire.ParseSubject(msg.Subject); topic {
	case wire.TopicStatus:
		if status := new(pb.Status); proto.Unmarshal(msg.Data, status) == nil {
			r.takeStatus(status)
		}
	case wire.TopicIntervention, wire.TopicLog:
		if event := new(pb.Event); proto.Unmarshal(msg.Data, event) == nil {
			r.takeEvent(event)
		}
	default:
		if received, err := wire.DecodeInput(topic, msg.Data); err == nil {
			r.takeInput(received)
		}
	}
}

func (r *relay) takeInput(received wire.Received) {
	r.mu.Lock()
	defer r.mu.Unlock()
	in := &received.Input
	if r.odometry = cmp.Or(in.Odometry, r.odometry); r.odometry != nil {
		received.Place(r.odometry.OdometerM)
	}
	if in.Train != nil || len(in.Balises) > 0 || in.Infill != nil {
		r.pendingInputs = appendNewest(r.pendingInputs, maxPending, received)
	}
}

func (r *relay) takeEvent(event *pb.Event) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.events = appendNewest(r.events, maxEvents, event)
	r.eventCount++
	r.pendingEvents = appendNewest(r.pendingEvents, maxPending, event)
}

func (r *relay) takeStatus(status *pb.Status) {
	r.mu.Lock()
	defer r.mu.Unlock()
	now := time.Now()
	last, _ := r.command.Status(now)
	if !r.command.Heard(status, now) {
		return
	}
	r.recordStep()
	// The last status of a run always brakes, which is not the driver's doing, so it is kept out of
	// the report. Inputs that are still pending then belong to the next run.
	if status.Ended {
		r.odometry = nil
		return
	}
	if r.recorder == nil || status.Session != last.GetSession() {
		r.beginRun(status.Session)
	}
	r.beginStep(status)
}

func (r *relay) beginRun(session uint64) {
	otherRun := func(e *pb.Event) bool { return e.Session != session }
	r.run++
	r.events = slices.DeleteFunc(r.events, otherRun)
	r.pendingEvents = slices.DeleteFunc(r.pendingEvents, otherRun)
	r.outlook, r.line = nil, trackData{}
	title := "Train " + r.trainID
	if r.simulator != nil {
		title = cmp.Or(r.simulator.Title(), title)
	}
	r.recorder = report.NewRecorder(report.Options{Title: title, Params: r.params})
	r.recorder.Describe("Source", "the messages that the cab received")
}

// beginStep puts a status together with the inputs that led to it.
func (r *relay) beginStep(status *pb.Status) {
	d := wire.ToDecision(status.Decision)
	all := supervisor.Input{TimeS: d.TimeS, Odometry: r.odometry}
	r.line.face(d.OtherEnd)
	for i := range r.pendingInputs {
		r.pendingInputs[i].Place(d.OdometerM)
		in := &r.pendingInputs[i].Input
		r.line.take(in, d.OdometerM)
		all.Train, all.Infill = cmp.Or(in.Train, all.Train), cmp.Or(in.Infill, all.Infill)
		all.Balises = append(all.Balises, in.Balises...)
	}
	r.pendingInputs, r.pendingStep = nil, &step{all, d}
}

// recordStep gives the report the last step, with the events that have come since.
func (r *relay) recordStep() {
	if s := r.pendingStep; s != nil {
		s.decision.Events = wire.ToEvents(r.pendingEvents)
		r.recorder.Record(&s.input, &s.decision)
		r.pendingStep, r.pendingEvents = nil, nil
	}
}

// askOutlooks keeps the curves up to date while a page is open, and costs the service nothing otherwise.
func (r *relay) askOutlooks(ctx context.Context, client *bus.Client) {
	defer client.Close()
	ticker := time.NewTicker(outlookEvery)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		if r.watchedWithin(time.Second) {
			// If the service does not answer, the page draws no curves. It has no use for the error.
			outlook, _ := client.Outlook(ctx, outlookM, outlookPoints)
			r.setOutlook(outlook)
		}
	}
}

func (r *relay) setOutlook(outlook *pb.Outlook) {
	r.mu.Lock()
	defer r.mu.Unlock()
	switch {
	case outlook != nil:
		// The train data may have been sent before the cab subscribed, so take it from the answer too.
		if train, err := wire.DecodeTrain(outlook.Train); err == nil && train != nil && !proto.Equal(outlook.Train, r.outlook.GetTrain()) {
			r.pendingInputs = appendNewest(r.pendingInputs, maxPending, wire.Received{Input: supervisor.Input{Train: train}})
		}
		r.outlook = &pb.Outlook{Train: outlook.Train, Curve: curveToStop(outlook)}
	case r.outlook != nil:
		r.outlook = &pb.Outlook{Train: r.outlook.Train}
	}
}

// curveToStop ends the curve at the first stop ahead, as nothing is permitted beyond it.
func curveToStop(outlook *pb.Outlook) []*pb.CurvePoint {
	curve, frontM := outlook.Curve, outlook.Status.GetDecision().GetPositionM()
	for _, r := range outlook.Restrictions {
		if r.Stop && r.GetFromM() > frontM {
			curve = slices.DeleteFunc(curve, func(p *pb.CurvePoint) bool { return p.PositionM > r.GetFromM() })
		}
	}
	return curve
}

func (r *relay) watchedWithin(d time.Duration) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return time.Since(r.watched) < d
}

// cursor is how far a page has read.
type cursor struct{ run, eventCount int }

// snapshot is a train's state at one instant. Nothing in it changes afterwards.
type snapshot struct {
	cursor
	status  *pb.Status
	expires time.Time
	outlook *pb.Outlook
	// events are those that the reader has not had.
	events   []*pb.Event
	lineside *Lineside
}

func (r *relay) snapshot(since cursor) snapshot {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.watched = time.Now()
	s := snapshot{cursor: cursor{r.run, r.eventCount}, expires: r.command.Expires(), outlook: r.outlook}
	unread := len(r.events)
	if since.run == r.run {
		unread = min(unread, r.eventCount-since.eventCount)
	}
	s.events = slices.Clone(r.events[len(r.events)-unread:])
	if s.status, _ = r.command.Status(r.watched); s.status != nil {
		s.lineside = r.line.lineside(s.status.Decision.GetPositionM(), s.status.Decision.GetOdometerM())
	}
	return s
}

// report returns the latest run so far, or nil if none has begun.
func (r *relay) report() *report.Report {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.recorder == nil {
		return nil
	}
	r.recordStep()
	if r.simulator != nil {
		state, _ := r.simulator.View()
		state.annotate(r.recorder)
	}
	return r.recorder.Report()
}

// appendNewest appends to a list of at most limit items, dropping the oldest.
func appendNewest[T any](list []T, limit int, item T) []T {
	return append(slices.Delete(list, 0, max(len(list)+1-limit, 0)), item)
}
