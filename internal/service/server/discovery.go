package server

import (
	"cmp"
	"encoding/json"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/micro"
	"go.uber.org/zap"

	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/service/journal"
	"github.com/vialibera/vialibera/internal/service/wire"
	"github.com/vialibera/vialibera/supervisor"
)

// The names under which a service registers with NATS's service API.
const (
	ServiceName = "vialibera"
	// RosterSubject is answered by every process, with its Roster in JSON.
	RosterSubject = "vialibera.service.v1.trains"
)

// Roster is a process and its trains. The names in it are a public format.
type Roster struct {
	ID      string `json:"id"`
	Host    string `json:"host"`
	PID     int    `json:"pid"`
	Version string `json:"version"`
	Clock   Clock  `json:"clock"`
	Shared  bool   `json:"shared"`
	// NotReady is why /readyz fails, if it does.
	NotReady string `json:"not_ready,omitempty"`
	// Trains has the braked ones first. Unlisted counts those that did not fit in a message.
	Trains   []RosterTrain `json:"trains"`
	Unlisted int           `json:"unlisted,omitempty"`
}

// RosterTrain is one train of a Roster.
type RosterTrain struct {
	ID       string  `json:"id"`
	Brake    string  `json:"brake"`
	Rule     string  `json:"rule,omitempty"`
	Mode     string  `json:"mode"`
	SpeedKmh float64 `json:"speed_kmh"`

	brake supervisor.Brake
}

// discovery is the registration. It has a connection of its own, so that a role which is
// denied the service API can still supervise.
type discovery struct {
	conn    *nats.Conn
	service micro.Service
	id      string
}

var semanticVersion = regexp.MustCompile(`^v(\d+\.\d+\.\d+.*)`)

func (s *Service) register() (err error) {
	d := &s.discovery
	denied := false
	d.conn, err = bus.Connect(s.config.NATS, "vialibera discovery", nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) {
		if !denied {
			s.log.Warn("this process may be missing from the list of services; supervision goes on", zap.Error(err))
		}
		denied = true
	}))
	if err != nil {
		return err
	}
	version := "0.0.0"
	if match := semanticVersion.FindStringSubmatch(journal.ProgramVersion()); match != nil {
		version = match[1]
	}
	host, _ := os.Hostname() // It is only a hint for whoever reads the list.
	d.service, err = micro.AddService(d.conn, micro.Config{
		Name: ServiceName, Version: version, Description: "RSC/SCMT-style train protection",
		Metadata:     map[string]string{"host": host, "pid": strconv.Itoa(os.Getpid()), "clock": string(s.config.Clock)},
		StatsHandler: func(*micro.Endpoint) any { return s.roster(host) },
	})
	if err != nil {
		return err
	}
	d.id = d.service.Info().ID
	answer := micro.HandlerFunc(func(request micro.Request) {
		if wire.MayReplyTo(request.Reply()) {
			_ = request.RespondJSON(s.roster(host)) // The service API counts the failure.
		}
	})
	if err := d.service.AddEndpoint("trains", answer, micro.WithEndpointSubject(RosterSubject), micro.WithEndpointQueueGroupDisabled()); err != nil {
		return err
	}
	return d.conn.Flush()
}

func (d *discovery) close() {
	if d.service != nil {
		_ = d.service.Stop() // Closing the connection ends the registration in any case.
	}
	d.conn.Close()
}

func (s *Service) roster(host string) Roster {
	r := Roster{
		ID: s.discovery.id, Host: host, PID: os.Getpid(), Version: journal.ProgramVersion(),
		Clock: s.config.Clock, Shared: s.config.Owner != nil, Trains: []RosterTrain{},
	}
	if err := s.readiness(); err != nil {
		r.NotReady = err.Error()
	}
	for _, t := range s.fleet.all(nil) {
		t.mu.Lock()
		if j := t.journey; j != nil {
			d := j.decision
			r.Trains = append(r.Trains, RosterTrain{t.id, d.Brake.String(), string(d.Rule), d.Mode.String(), text.Rounded(d.SpeedKmh, 1), d.Brake})
		}
		t.mu.Unlock()
	}
	slices.SortFunc(r.Trains, func(a, b RosterTrain) int { return cmp.Or(cmp.Compare(a.brake, b.brake), strings.Compare(a.ID, b.ID)) })
	const envelopeBytes = 4 << 10
	room := int(s.discovery.conn.MaxPayload()) - envelopeBytes
	for i, train := range r.Trains {
		entry, _ := json.Marshal(train) // Every number in a decision is finite.
		if room -= len(entry) + len(","); room < 0 {
			r.Trains, r.Unlisted = r.Trains[:i], len(r.Trains)-i
			break
		}
	}
	return r
}
