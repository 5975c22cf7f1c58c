package sumo

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/internal/analysis/report"
	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/internal/railway/trackside"
	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/simulation/sumo/traci"
	"github.com/vialibera/vialibera/internal/simulation/vehicle"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

const (
	// The limits within limitsAheadM are read again every limitsEveryS, since a
	// script or a variable speed sign may change them.
	limitsEveryS = 5
	limitsAheadM = 10_000
	// hardestMS2 is the most that is reported: SUMO can stop a train in one step.
	hardestMS2 = 5
)

// journey is a vehicle's unbroken run in one direction, under one supervisor.
type journey struct {
	*sumoVehicle
	cab
	client   *bus.Client
	recorder *report.Recorder

	path      path
	laidRoute string
	// constrainedAs is the tripID for which the signals' constraints were read.
	constrainedAs string
	trackside     *trackside.Trackside
	physics       *vehicle.Physics
	// relaid says that the trackside is new, and the supervisor is not.
	relaid     bool
	limitsDueS float64
	// dwellS is what was left of its scheduled stop when contests were last found.
	dwellS float64

	// segment has the front in it, and nextPost is the first signal not passed
	// before this step.
	segment, nextPost       int
	frontM                  float64
	lastMS, accelerationMS2 float64

	odometryStamp, baliseStamp supervisor.Stamp
	layouts                    uint64
	input                      supervisor.Input
	decision                   *supervisor.Decision
}

func newJourney(n *network, v *sumoVehicle, session uint64) (*journey, error) {
	t := &journey{
		sumoVehicle: v, cab: cab{soberToM: math.Inf(-1)}, frontM: v.laneM, lastMS: v.speedMS,
		odometryStamp: supervisor.Stamp{Source: "sumo", Session: session},
		baliseStamp:   supervisor.Stamp{Source: "balises", Session: session},
	}
	edges, err := t.readRoute(n.conn)
	if err != nil {
		return nil, err
	}
	if err := t.path.extend(n, v.laneID, edges, v.routeIndex); err != nil {
		return nil, err
	}
	return t, t.layOut(n.conn)
}

func (t *journey) readRoute(conn *traci.Conn) (edges []string, err error) {
	t.laidRoute = t.routeID
	conn.Strings(traci.RouteEdges, t.id, &edges)
	err = conn.Flush()
	return edges, err
}

// layOut makes the trackside and the brake for the path as it now is.
func (t *journey) layOut(conn *traci.Conn) (err error) {
	l := t.path.line()
	t.layouts++
	t.relaid, t.limitsDueS = t.trackside != nil, math.Inf(-1)
	if t.trackside, err = trackside.New(l, trackside.Options{Train: t.data, Session: t.baliseStamp.Session + t.layouts}); err != nil {
		return fmt.Errorf("its route cannot be supervised: %w", err)
	}
	gradients := make([]braking.Gradient, len(l.Gradients))
	for i, g := range l.Gradients {
		gradients[i] = braking.Gradient{FromM: g.AtM, Permille: g.Permille}
	}
	if t.physics, err = vehicle.NewPhysics(t.data.Brakes, vehicle.Performance{}, gradients); err != nil {
		return err
	}
	for i := range t.path.posts {
		t.path.posts[i].stop = false
	}
	return t.readConstraints(conn)
}

func (t *journey) readConstraints(conn *traci.Conn) error {
	t.constrainedAs = t.tripID
	for i := range t.path.posts {
		s := &t.path.posts[i]
		conn.Constraints(s.id, cmp.Or(t.tripID, t.id), &s.constraints)
	}
	return conn.Flush()
}

// readLimits asks for the limits ahead, when that is due.
func (t *journey) readLimits(conn *traci.Conn, nowS float64) {
	if nowS < t.limitsDueS {
		return
	}
	t.limitsDueS = nowS + limitsEveryS
	for _, s := range t.path.between(t.frontM, t.frontM+limitsAheadM) {
		conn.Double(traci.LaneSpeed, s.id, &s.speedMS)
	}
}

// follow finds the train on its path after a step, and lays the path anew if the
// route or a limit has changed. It returns false if the train did not run there.
func (t *journey) follow(n *network, stepS float64) (bool, error) {
	changed := t.routeID != t.laidRoute
	if changed {
		if joined, err := t.reroute(n); err != nil || !joined {
			return false, err
		}
	}
	if !t.locate(stepS) {
		return false, nil
	}
	ahead := t.path.between(t.frontM, t.frontM+limitsAheadM)
	for i := range ahead {
		if now := kmh(ahead[i].speedMS); now != ahead[i].kmh {
			ahead[i].kmh, changed = now, true
		}
	}
	switch {
	case changed:
		return true, t.layOut(n.conn)
	case t.tripID != t.constrainedAs:
		return true, t.readConstraints(n.conn)
	}
	return true, nil
}

// reroute keeps the path behind the train, so that positions carry on, and joins
// the new route to the edge that the train was last seen on.
func (t *journey) reroute(n *network) (joined bool, err error) {
	edges, err := t.readRoute(n.conn)
	last := t.path.lastEdge(t.segment)
	if err != nil || last < 0 {
		return false, err
	}
	from, index := t.path.segments[last], min(t.routeIndex, len(edges)-1)
	for index >= 0 && edges[index] != from.edge {
		index--
	}
	if index < 0 {
		return false, nil
	}
	old := slices.Clone(t.path.posts)
	t.path.segments, t.segment = t.path.segments[:last], last
	t.path.posts = slices.DeleteFunc(t.path.posts, func(s post) bool { return s.atM > from.fromM })
	if err := t.path.extend(n, from.id, edges, index); err != nil {
		return false, err
	}
	for i := range min(len(old), len(t.path.posts)) {
		if s := &t.path.posts[i]; s.signal == old[i].signal && s.atM == old[i].atM {
			*s = old[i]
		}
	}
	t.nextPost = min(t.nextPost, len(t.path.posts))
	return true, nil
}

func (t *journey) locate(stepS float64) bool {
	const slackM = 5
	farthestM := t.frontM + max(t.speedMS, t.lastMS)*stepS + slackM
	for i := t.segment; i < len(t.path.segments) && t.path.segments[i].fromM <= farthestM; i++ {
		s := &t.path.segments[i]
		// By edge, for a train that changes lane. The lanes of an edge are equally long.
		if edge, _ := cutIndex(t.laneID); edge != s.edge || s.routeIndex != t.routeIndex {
			continue
		}
		frontM := s.fromM + t.laneM
		if frontM < t.frontM-slackM || frontM > farthestM {
			return false
		}
		t.accelerationMS2 = min(max((t.speedMS-t.lastMS)/stepS, -hardestMS2), hardestMS2)
		t.segment, t.frontM, t.lastMS = i, max(frontM, t.frontM), t.speedMS
		return true
	}
	return false
}

// sense makes the step's input from the train's motion and what the trackside sends.
func (t *journey) sense(nowS float64) {
	const brakingMS2 = -0.1
	in := &t.input
	t.odometryStamp.Seq++
	*in = supervisor.Input{TimeS: nowS, Balises: in.Balises[:0], Odometry: &supervisor.Odometry{
		Stamp: t.odometryStamp, OdometerM: t.frontM, SpeedKmh: t.speedMS * units.KmhPerMS,
		AccelerationMS2: t.accelerationMS2, HasAcceleration: true, BrakeApplied: t.accelerationMS2 < brakingMS2,
	}}
	if t.decision == nil || t.decision.NeedsTrain {
		in.Train = &t.data
	}
	if t.keys != 0 {
		in.Driver = &supervisor.Driver{Press: t.keys}
	}
	t.trackside.Step(trackside.Motion{TimeS: nowS, FrontM: t.frontM, OdometerM: t.frontM, SpeedKmh: in.Odometry.SpeedKmh}, in)
	if t.relaid {
		t.relaid, in.Balises = false, t.news(in.Balises)
	}
	// One series of stamps runs through every trackside that the journey has.
	for i := range in.Balises {
		t.baliseStamp.Seq++
		in.Balises[i].Stamp = t.baliseStamp
	}
}

// news leaves out of a new trackside's first balises the signals that it recalls
// from before this step: the supervisor has read them already.
func (t *journey) news(balises []supervisor.Balise) []supervisor.Balise {
	return slices.DeleteFunc(balises, func(b supervisor.Balise) bool {
		return b.Signal != nil && (b.Signal.Kind == supervisor.SignalDistant || b.PositionM < t.path.postM(t.nextPost))
	})
}

// exchange sends the input, and waits for the decision.
func (t *journey) exchange(ctx context.Context) error {
	d, err := t.client.Step(ctx, &t.input)
	if err != nil {
		return err
	}
	if status, _ := t.client.Command.Status(time.Now()); t.decision == nil && status.GetClock() == pb.Clock_CLOCK_WALL {
		return errors.New("the service keeps real time, and SUMO has its own; start the service with --clock sim")
	}
	t.decision = d
	t.trackside.Hear(d)
	return nil
}
