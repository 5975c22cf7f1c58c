package cab

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"
	"strconv"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/vialibera/vialibera/internal/service/wire"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
)

const (
	maxCommandBytes = 16 << 10
	// commandLife is how long after the driver gave it a command may take effect.
	commandLife = 5 * time.Second
)

var errUndelivered = errors.New("the command did not reach the train")

// action carries a command out. A refusal is the supervisor's answer, and no fault.
type action func(ctx context.Context, train *relay, body []byte) (refusal string, err error)

func (c *Cab) command(act action) trainHandler {
	return func(w http.ResponseWriter, r *http.Request, train *relay) {
		// An HTML form on another site cannot send this type. That stops forged commands even from a
		// browser too old to send the headers that the guard checks.
		if mediaType, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); mediaType != "application/json" {
			http.Error(w, "a command must be application/json", http.StatusUnsupportedMediaType)
			return
		}
		body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxCommandBytes))
		if err != nil {
			http.Error(w, fmt.Sprintf("a command has at most %d bytes: %v", maxCommandBytes, err), http.StatusRequestEntityTooLarge)
			return
		}
		if c.expired(r.Header.Get("Given-At-Ms")) {
			http.Error(w, "the command was held up on the way, and has expired", http.StatusConflict)
			return
		}
		ctx, cancel := context.WithTimeout(r.Context(), commandLife)
		defer cancel()
		switch refusal, err := act(ctx, train, body); {
		case errors.Is(err, errUndelivered):
			http.Error(w, err.Error(), http.StatusBadGateway)
		case err != nil:
			http.Error(w, err.Error(), http.StatusBadRequest)
		default:
			// A map of strings always encodes.
			answer, _ := json.Marshal(map[string]string{"refusal": refusal})
			respond(w, "application/json", answer)
		}
	}
}

// expired reports whether a command was given too long ago. Otherwise an RF that was delayed by an
// outage could release a later brake. A time in the future comes from a page that was opened on an
// earlier process, whose clock had run for longer.
func (c *Cab) expired(givenAtMs string) bool {
	if givenAtMs == "" {
		return false
	}
	given, err := strconv.ParseInt(givenAtMs, 10, 64)
	nowMs, lifeMs := c.clockMs(time.Now()), commandLife.Milliseconds()
	return err != nil || given < nowMs-lifeMs || given > nowMs+lifeMs
}

func (c *Cab) sendDriver(ctx context.Context, train *relay, body []byte) (string, error) {
	var driver pb.Driver
	if err := decodeMessage(wire.TopicDriver, body, &driver); err != nil {
		return "", err
	}
	// Keys cannot be held from a page: if it closed, they would stay down for ever.
	driver.Stamp, driver.Hold = nil, nil
	return c.request(ctx, train, wire.TopicDriver, &driver)
}

func (c *Cab) sendTrain(ctx context.Context, train *relay, body []byte) (string, error) {
	var data pb.Train
	if err := decodeMessage(wire.TopicTrain, body, &data); err != nil {
		return "", err
	}
	// The page edits a copy of the data in force. With that data's stamp it would be dropped as a duplicate.
	data.Stamp = nil
	return c.request(ctx, train, wire.TopicTrain, &data)
}

// decodeMessage refuses here what the service could not decode either.
func decodeMessage(topic wire.Topic, body []byte, m proto.Message) error {
	if !wire.IsJSON(body) {
		return errors.New("a command must be a JSON object")
	}
	if _, err := wire.DecodeInput(topic, body); err != nil {
		return err
	}
	_, err := wire.Unmarshal(body, m)
	return err
}

func (c *Cab) request(ctx context.Context, train *relay, topic wire.Topic, m proto.Message) (refusal string, err error) {
	data, err := proto.Marshal(m)
	if err != nil {
		return "", err
	}
	var reply pb.Reply
	answer, err := c.options.Conn.RequestWithContext(ctx, wire.Subject(train.trainID, topic), data)
	if err == nil {
		err = proto.Unmarshal(answer.Data, &reply)
	}
	if err != nil {
		return "", fmt.Errorf("%w: %w", errUndelivered, err)
	}
	for _, event := range reply.Events {
		if event.Kind == pb.EventKind_EVENT_KIND_KEY_REFUSED {
			return event.Message, nil
		}
	}
	return reply.Error, nil
}

func controlSimulator(ctx context.Context, train *relay, body []byte) (string, error) {
	if train.simulator == nil {
		return "", fmt.Errorf("train %s is not simulated here", train.trainID)
	}
	var control Control
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&control); err != nil {
		return "", err
	}
	return "", train.simulator.Control(ctx, control)
}
