package cab

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"strings"
	"time"

	"github.com/coder/websocket"
	"github.com/coder/websocket/wsjson"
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

// frame is one message of the stream to a page. It has the whole state, but for
// the outlook and the events, which go only when they are new.
type frame struct {
	// NowMs lets the page tell that the frame was held up on the way.
	NowMs int64 `json:"nowMs"`
	// First and NewRun tell the page to forget the events that it has.
	First   bool   `json:"first,omitempty"`
	NewRun  bool   `json:"newRun,omitempty"`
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

// serveFrames streams over a WebSocket if asked to, and otherwise one frame a line. The
// page uses a WebSocket because a browser allows a host only six HTTP connections for all
// its tabs: six plain streams would leave none for the keys.
func (c *Cab) serveFrames(w http.ResponseWriter, r *http.Request, train *relay) {
	select {
	case c.viewers <- struct{}{}:
		defer func() { <-c.viewers }()
	default:
		http.Error(w, errFull.Error(), http.StatusServiceUnavailable)
		return
	}
	switch {
	case r.Method == http.MethodHead: // The page only asks whether it would be let in.
	case strings.EqualFold(r.Header.Get("Upgrade"), "websocket"):
		c.streamOverWebSocket(w, r, train)
	default:
		w.Header().Set("Content-Type", "application/x-ndjson")
		controller, encoder := http.NewResponseController(w), json.NewEncoder(w)
		c.stream(r.Context(), train, func(f *frame) error {
			return errors.Join(controller.SetWriteDeadline(time.Now().Add(stalledAfter)), encoder.Encode(f), controller.Flush())
		})
	}
}

func (c *Cab) streamOverWebSocket(w http.ResponseWriter, r *http.Request, train *relay) {
	socket, err := websocket.Accept(w, r, nil)
	if err != nil {
		return // Accept has answered.
	}
	defer func() { _ = socket.CloseNow() }() // The page may have closed it first.
	ctx := socket.CloseRead(r.Context())
	c.stream(ctx, train, func(f *frame) error {
		ctx, cancel := context.WithTimeout(ctx, stalledAfter)
		defer cancel()
		return wsjson.Write(ctx, socket, f)
	})
}

// stream sends frames until one cannot be sent, or the page or the train's relay closes.
func (c *Cab) stream(ctx context.Context, train *relay, send func(*frame) error) {
	ticker := time.NewTicker(frameEvery)
	defer ticker.Stop()
	for v := new(viewer); ; {
		if f := c.nextFrame(v, train); f != nil && send(f) != nil {
			return
		}
		select {
		case <-ctx.Done():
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
		NowMs: c.clockMs(now), First: v.sent.IsZero(), NewRun: s.run != v.run,
		TrainID: train.trainID, Broker: c.options.Conn.IsConnected(), Lineside: s.lineside,
	}
	if train.simulator != nil {
		next.simulator, f.Lineside = train.simulator.View()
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
