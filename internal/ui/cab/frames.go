package cab

import (
	"encoding/json"
	"errors"
	"net/http"
	"time"

	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"

	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
)

const (
	frameEvery = 50 * time.Millisecond
	// heartbeatEvery is how often a frame goes even if nothing has changed.
	heartbeatEvery = 200 * time.Millisecond
	// stalledAfter ends a stream that the browser has stopped reading.
	stalledAfter = 5 * time.Second
)

// frame is one line of the stream to a page. It has the whole state, but for
// the outlook and the events, which go only when they are new.
type frame struct {
	// NowMs lets the page tell that the frame was held up on the way.
	NowMs int64 `json:"nowMs"`
	// First and NewTrip tell the page to forget the events that it has.
	First   bool   `json:"first,omitempty"`
	NewTrip bool   `json:"newTrip,omitempty"`
	TrainID string `json:"trainId"`
	Broker  bool   `json:"broker"`

	Status *message `json:"status,omitempty"`
	// ValidMs is how long after NowMs the status holds. It is negative once that has expired.
	ValidMs int64     `json:"validMs"`
	Outlook *message  `json:"outlook,omitempty"`
	Events  []message `json:"events,omitempty"`

	Lineside  *Lineside       `json:"lineside,omitempty"`
	Simulator *SimulatorState `json:"simulator,omitempty"`
}

// message is a public message, in protobuf's JSON form.
type message struct{ proto.Message }

func (m message) MarshalJSON() ([]byte, error) { return protojson.Marshal(m.Message) }

// viewer is what one page has been sent.
type viewer struct {
	cursor
	sent      time.Time
	status    *pb.Status
	outlook   *pb.Outlook
	simulator SimulatorState
}

func (c *Cab) serveFrames(w http.ResponseWriter, r *http.Request, train *relay) {
	select {
	case c.viewers <- struct{}{}:
		defer func() { <-c.viewers }()
	default:
		http.Error(w, errFull.Error(), http.StatusServiceUnavailable)
		return
	}
	w.Header().Set("Content-Type", "application/x-ndjson")
	controller, encoder := http.NewResponseController(w), json.NewEncoder(w)
	ticker := time.NewTicker(frameEvery)
	defer ticker.Stop()
	for v := new(viewer); ; {
		if f := c.nextFrame(v, train); f != nil {
			deadline := time.Now().Add(stalledAfter)
			if errors.Join(controller.SetWriteDeadline(deadline), encoder.Encode(f), controller.Flush()) != nil {
				return
			}
		}
		select {
		case <-r.Context().Done():
			return
		case <-train.closed:
			return
		case <-ticker.C:
		}
	}
}

// nextFrame returns what the viewer should be sent now, or nil if nothing.
func (c *Cab) nextFrame(v *viewer, train *relay) *frame {
	s, now := train.snapshot(v.cursor), time.Now()
	next := viewer{cursor: s.cursor, sent: v.sent, status: s.status, outlook: s.outlook}
	f := &frame{
		NowMs: c.clockMs(now), First: v.sent.IsZero(), NewTrip: s.trip != v.trip,
		TrainID: train.trainID, Broker: c.options.Conn.IsConnected(), Lineside: s.lineside,
	}
	if simulator := c.simulatorOf(train); simulator != nil {
		next.simulator, f.Lineside = simulator.View()
		f.Simulator = &next.simulator
	}
	if next == *v && now.Sub(v.sent) < heartbeatEvery {
		return nil
	}
	if s.status != nil {
		f.Status, f.ValidMs = &message{s.status}, s.expires.Sub(now).Milliseconds()
	}
	if s.outlook != nil && s.outlook != v.outlook {
		f.Outlook = &message{s.outlook}
	}
	for _, event := range s.events {
		f.Events = append(f.Events, message{event})
	}
	next.sent = now
	*v = next
	return f
}
