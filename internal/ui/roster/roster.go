// Package roster lists the services on a bus, their trains, and which are braked.
package roster

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/service/server"
	"github.com/vialibera/vialibera/supervisor"
)

// Gather asks every service. Nothing says how many there are, so it waits the whole time.
func Gather(ctx context.Context, link bus.Options, wait time.Duration) ([]server.Roster, error) {
	conn, err := bus.Connect(link, "vialibera status", nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}))
	if err != nil {
		return nil, err
	}
	defer conn.Close()
	answers, err := conn.SubscribeSync(nats.NewInbox())
	if err != nil {
		return nil, err
	}
	if err := errors.Join(conn.PublishRequest(server.RosterSubject, answers.Subject, nil), conn.Flush(), conn.LastError()); err != nil {
		return nil, fmt.Errorf("cannot ask for the services (on a server with roles, only admin may): %w", err)
	}
	waiting, cancel := context.WithTimeout(ctx, wait)
	defer cancel()
	var rosters []server.Roster
	for {
		answer, err := answers.NextMsgWithContext(waiting)
		if errors.Is(err, nats.ErrNoResponders) || err != nil && waiting.Err() != nil {
			break
		}
		var r server.Roster
		if err == nil {
			err = json.Unmarshal(answer.Data, &r)
		}
		if err != nil {
			return nil, fmt.Errorf("reading a service's answer: %w", err)
		}
		rosters = append(rosters, r)
	}
	slices.SortFunc(rosters, func(a, b server.Roster) int {
		return cmp.Or(strings.Compare(a.Host, b.Host), cmp.Compare(a.PID, b.PID), strings.Compare(a.ID, b.ID))
	})
	return rosters, ctx.Err()
}

// Write prints a line for each process, and under it one for each train, or each braked one.
func Write(w io.Writer, rosters []server.Roster, onlyBraked bool) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, r := range rosters {
		// The braked trains come first.
		braked := slices.IndexFunc(r.Trains, func(t server.RosterTrain) bool { return t.Brake == supervisor.BrakeReleased.String() })
		if braked < 0 {
			braked = len(r.Trains)
		}
		heading := fmt.Sprintf("%s, pid %d (%s, %s clock", r.Host, r.PID, r.Version, r.Clock)
		if r.Shared {
			heading += ", shared"
		}
		heading += fmt.Sprintf("): %s, %d braked", text.Count(len(r.Trains)+r.Unlisted, "train", "trains"), braked)
		if r.NotReady != "" {
			heading += "; NOT READY: " + r.NotReady
		}
		fmt.Fprintln(table, text.Printable(heading))
		if onlyBraked {
			r.Trains = r.Trains[:braked]
		}
		for _, t := range r.Trains {
			fmt.Fprintf(table, "  %s\t%.0f km/h\t%s\t%s\n", text.Printable(t.ID), t.SpeedKmh, text.Printable(t.Mode), text.Printable(brake(t)))
		}
		if r.Unlisted > 0 {
			fmt.Fprintf(table, "  and %d more, which did not fit in the answer\n", r.Unlisted)
		}
	}
	return table.Flush()
}

func brake(t server.RosterTrain) string {
	words := "brake " + t.Brake
	if t.Brake == supervisor.BrakeEmergency.String() {
		words = "EMERGENCY BRAKE"
	}
	if t.Rule != "" {
		words += " (" + t.Rule + ")"
	}
	return words
}
