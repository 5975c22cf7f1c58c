package sumo

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/simulation/sumo/traci"
)

// bridge steps SUMO and the trains' supervisors in lockstep.
type bridge struct {
	options  *Options
	sumo     *traci.Conn
	nats     *nats.Conn
	network  *network
	reporter *reporter

	stepS, endS, nowS float64
	steps             int
	session           uint64

	// vehicles are in order of departure, and journeys has those that are on the track.
	vehicles []*sumoVehicle
	byID     map[string]*sumoVehicle
	journeys []*journey
	// newcomers says that a vehicle came onto the track in this step.
	newcomers    bool
	claimed      map[string][]claim
	contestsDueS float64
}

// happenings are what SUMO tells of a step.
type happenings struct {
	departed, arrived, teleporting, colliding []string
	expected                                  int
}

// step reports whether the simulation goes on.
func (b *bridge) step(ctx context.Context) (bool, error) {
	h, err := b.advance()
	if err != nil {
		return false, err
	}
	if err := b.admit(h); err != nil {
		return false, err
	}
	if err := b.followAll(ctx, h); err != nil {
		return false, err
	}
	if err := b.supervise(ctx); err != nil {
		return false, err
	}
	// Under TraCI, SUMO runs on past its own end.
	return h.expected > 0 && (b.endS < 0 || b.nowS < b.endS), nil
}

func (b *bridge) advance() (*happenings, error) {
	if err := b.sumo.Step(); err != nil {
		return nil, err
	}
	h, departed, beforeS := new(happenings), traci.Departed, b.nowS
	if b.steps++; b.steps == 1 {
		departed = traci.VehicleIDs // A saved state has trains that never depart.
	}
	b.sumo.Double(traci.Time, "", &b.nowS)
	b.sumo.Int(traci.Expected, "", &h.expected)
	b.sumo.Strings(departed, "", &h.departed)
	b.sumo.Strings(traci.Arrived, "", &h.arrived)
	b.sumo.Strings(traci.Teleporting, "", &h.teleporting)
	b.sumo.Strings(traci.Colliding, "", &h.colliding)
	if err := b.sumo.Flush(); err != nil {
		return nil, err
	}
	if b.steps > 1 && b.nowS <= beforeS {
		return nil, fmt.Errorf("SUMO's time went from %v s to %v s", beforeS, b.nowS)
	}
	return h, nil
}

// admit takes on the trains among the vehicles that have departed.
func (b *bridge) admit(h *happenings) error {
	b.newcomers = len(h.departed) > 0
	classes := make([]string, len(h.departed))
	b.sumo.Tolerate(new(bool), func() {
		for i, id := range h.departed {
			b.sumo.String(traci.Class, id, &classes[i])
		}
	})
	if err := b.sumo.Flush(); err != nil {
		return err
	}
	for i, id := range h.departed {
		if !slices.Contains(railClasses, classes[i]) || b.byID[id] != nil {
			continue
		}
		v, err := newVehicle(b.sumo, id, b.options)
		if err != nil {
			return err
		}
		b.vehicles, b.byID[id] = append(b.vehicles, v), v
		b.reporter.met(v)
	}
	return nil
}

// followAll reads where the trains are, and begins and ends their journeys.
func (b *bridge) followAll(ctx context.Context, h *happenings) error {
	for _, v := range b.vehicles {
		if v.gone = v.gone || slices.Contains(h.arrived, v.id); v.gone {
			continue
		}
		if v.read(b.sumo); v.journey != nil {
			v.journey.readLimits(b.sumo, b.nowS)
		}
	}
	if err := b.sumo.Flush(); err != nil {
		return err
	}
	b.journeys = b.journeys[:0]
	for _, v := range b.vehicles {
		if err := b.follow(ctx, v, h); err != nil {
			return fmt.Errorf("train %q: %w", v.id, err)
		}
		if v.gone {
			delete(b.byID, v.id)
		} else if v.journey != nil {
			b.journeys = append(b.journeys, v.journey)
		}
	}
	b.vehicles = slices.DeleteFunc(b.vehicles, func(v *sumoVehicle) bool { return v.gone })
	return nil
}

func (b *bridge) follow(ctx context.Context, v *sumoVehicle, h *happenings) error {
	v.noteMode()
	if v.journey != nil {
		if slices.Contains(h.colliding, v.id) {
			b.reporter.collided(b.nowS, v.journey)
		}
		ending, err := b.ending(v, h)
		if err != nil || ending == "" {
			return err
		}
		if err := b.end(ctx, v, ending); err != nil {
			return err
		}
		if !v.gone {
			v.hold(b.sumo, v.ownMode, unbounded)
		}
	}
	if v.gone || v.laneID == "" {
		return nil
	}
	return b.begin(v)
}

// ending follows a journey, and returns how it has ended if it has.
func (b *bridge) ending(v *sumoVehicle, h *happenings) (string, error) {
	switch {
	case v.gone:
		return "left the simulation", nil
	case slices.Contains(h.teleporting, v.id):
		return "teleported by SUMO", nil
	case v.laneID == "":
		return "parked off the track", nil
	}
	if ran, err := v.journey.follow(b.network, b.stepS); err != nil || ran {
		return "", err
	}
	return "reversed or was moved", nil
}

func (b *bridge) begin(v *sumoVehicle) error {
	b.session = max(b.session+1, uint64(time.Now().UnixMicro()))
	t, err := newJourney(b.network, v, b.session)
	if err != nil {
		return err
	}
	if t.client, err = bus.NewClient(b.nats, v.trainID); err != nil {
		return err
	}
	v.journey, v.journeys, b.newcomers = t, v.journeys+1, true
	b.reporter.began(b.nowS, t)
	return nil
}

func (b *bridge) end(ctx context.Context, v *sumoVehicle, how string) error {
	t := v.journey
	v.journey = nil
	defer t.client.Close()
	return errors.Join(b.reporter.ended(b.nowS, t, how), t.client.End(ctx))
}

// supervise gives each supervisor its input, and each train its decision.
func (b *bridge) supervise(ctx context.Context) error {
	for _, t := range b.journeys {
		for _, s := range t.watched() {
			s.read(b.sumo, b.steps)
		}
	}
	if err := b.sumo.Flush(); err != nil {
		return err
	}
	clear(b.claimed)
	if err := b.findContests(); err != nil {
		return err
	}
	for _, t := range b.journeys {
		if err := b.setSignals(t); err != nil {
			return fmt.Errorf("train %q: %w", t.id, err)
		}
		t.sense(b.nowS)
	}
	if err := b.exchangeAll(ctx); err != nil {
		return err
	}
	for _, t := range b.journeys {
		for ; t.nextPost < len(t.path.posts) && t.path.posts[t.nextPost].atM < t.frontM; t.nextPost++ {
			if s := &t.path.posts[t.nextPost]; s.red() {
				b.reporter.passedRed(b.nowS, t, s)
			}
		}
		b.reporter.step(b.nowS, t)
		t.obey(b.sumo, b.stepS, !b.options.NoBrake)
	}
	return nil
}

// exchangeAll has every train's request under way at once, so that a step waits
// for one round journey however many trains there are.
func (b *bridge) exchangeAll(ctx context.Context) error {
	errs := make([]error, len(b.journeys))
	var exchanges sync.WaitGroup
	for i, t := range b.journeys {
		exchanges.Go(func() { errs[i] = t.exchange(ctx) })
	}
	exchanges.Wait()
	return cmp.Or(errs...)
}

// finish ends the journeys that are left, and leaves their trains braking: SUMO runs
// on if it has other clients.
func (b *bridge) finish(ctx context.Context, how string) (err error) {
	for _, v := range b.vehicles {
		if !b.options.NoBrake && !v.gone {
			v.abandon(b.sumo)
		}
		if v.journey == nil {
			continue
		}
		if ended := b.end(ctx, v, how); errors.Is(ended, bus.ErrNoService) {
			// Each of the others would wait as long for nothing.
			cancelled, cancel := context.WithCancel(ctx)
			cancel()
			ctx, err = cancelled, cmp.Or(err, ended)
		} else {
			err = cmp.Or(err, ended)
		}
	}
	return cmp.Or(err, b.sumo.Flush())
}
