package server

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/internal/service/wire"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

const (
	// maxSimTimeS leaves room for Unix time, and none for a clock that can never be passed.
	maxSimTimeS = 1e10
	// odometerSlackM is how far a train that has only restarted its sender may seem to jump.
	odometerSlackM = 25
)

// odometry is what is known of the newest odometry.
type odometry struct {
	received bool
	stamp    supervisor.Stamp
	at       instant
	timeS    float64
	// braked says that the emergency brake was on while the train still spoke.
	braked bool
	// unusableSince is when an unbroken run of refused odometry began; 0 if there is none.
	unusableSince instant
}

// supersedes reports whether a stamp is of the odometry's source, and no newer.
func (o *odometry) supersedes(s supervisor.Stamp) bool {
	return s.Seq != 0 && s.Source == o.stamp.Source &&
		(s.Session < o.stamp.Session || s.Session == o.stamp.Session && s.Seq <= o.stamp.Seq)
}

// timeS is the supervisor's time for an input that brings none of its own.
func (t *train) timeS(now instant) float64 {
	if t.service.config.Clock == Sim {
		return t.journey.decision.TimeS
	}
	return (now - t.journey.started).Seconds()
}

// take gives a decoded message its time and place, and steps the supervisor.
func (t *train) take(m *message, r *wire.Received, now instant) {
	in, topic := &r.Input, m.topic
	if err := t.checkTime(r); err != nil {
		t.refuse(topic, err, now)
		return
	}
	for _, note := range r.Notes {
		t.reject(string(topic) + ": " + note)
	}
	measured := in.Odometry != nil && usable(in.Odometry)
	if measured && t.beginsNewJourney(in, now) {
		t.startOver(r, now)
	}
	j := t.journey
	// After a load, only odometry can say where the simulator's clock now stands.
	if !r.HasTime || !measured && !j.odometry.received && j.located() {
		in.TimeS = t.timeS(now)
	}
	if measured && j.loaded != pb.LoadCause_LOAD_CAUSE_UNSPECIFIED && !j.odometry.supersedes(in.Odometry.Stamp) {
		t.rejoin(in, now)
	}
	if in.Odometry != nil && j.odometry.supersedes(in.Odometry.Stamp) || in.TimeS < j.decision.TimeS {
		t.takeStale(r, now)
		return
	}
	for i := range in.Balises {
		j.unstampedBalises = j.unstampedBalises || in.Balises[i].Stamp.Seq == 0
	}
	if measured {
		t.takeMeasured(r, now)
		return
	}
	j.recent.add(*r, m.size())
	if !j.odometry.received {
		takeTrackside(r) // It waits in recent for a time and a place.
	}
	if in.Odometry != nil {
		t.watchUnusable(in, now)
	}
	r.Place(j.decision.OdometerM)
	t.step(in, now)
}

func usable(o *supervisor.Odometry) bool {
	return o.SpeedKmh >= 0 && !math.IsInf(o.SpeedKmh, 0) && math.Abs(o.OdometerM) <= math.MaxFloat64
}

func (t *train) checkTime(r *wire.Received) error {
	switch in := &r.Input; {
	case t.service.config.Clock == Wall:
		r.HasTime = false
	case !r.HasTime && in.Odometry != nil:
		return errors.New("on the sim clock, odometry needs time_s")
	case r.HasTime && !(in.TimeS >= 0 && in.TimeS <= maxSimTimeS):
		return fmt.Errorf("time_s is %v; it must be from 0 to %v", in.TimeS, maxSimTimeS)
	}
	return nil
}

func (t *train) takeMeasured(r *wire.Received, now instant) {
	j, in := t.journey, &r.Input
	waiting := !j.odometry.received && len(j.recent.trackside) > 0
	j.odometry = odometry{received: true, stamp: in.Odometry.Stamp, at: now, timeS: in.TimeS, braked: j.odometry.braked}
	r.Place(in.Odometry.OdometerM)
	if waiting {
		t.catchUp(r, now)
	} else {
		t.step(in, now)
	}
	j.recent = recent{}
	if braked := j.decision.Brake == supervisor.BrakeEmergency; braked != j.odometry.braked {
		j.odometry.braked = braked
		t.keepCheckpoint(false)
	}
}

// catchUp takes the first odometry, and then what the trackside sent ahead of it.
func (t *train) catchUp(r *wire.Received, now instant) {
	in, early := &r.Input, &t.journey.recent
	own := takeTrackside(r)
	own.Input.Driver, in.Driver = in.Driver, nil
	if early.overrun {
		in.Lost = "too many balises came before the first odometry"
	}
	t.step(in, now)
	for _, next := range append(early.trackside, recentMessage{Received: own}) {
		next.Input.TimeS = in.TimeS
		next.Place(in.Odometry.OdometerM)
		t.step(&next.Input, now)
	}
}

// takeStale lets the supervisor refuse old odometry, without the rest of its step:
// an old green must not be read again. Numbered balises it can judge by itself.
func (t *train) takeStale(r *wire.Received, now instant) {
	j, old := t.journey, &r.Input
	in := supervisor.Input{TimeS: old.TimeS, Odometry: old.Odometry}
	if old.Odometry == nil {
		t.reject(fmt.Sprintf("the step is stale: its time is %v s, and it is now %v s", old.TimeS, j.decision.TimeS))
	} else if j.odometry.supersedes(old.Odometry.Stamp) {
		// The time of an earlier session may lie far ahead.
		in.TimeS = t.timeS(now)
	}
	repeated := old.Odometry != nil && old.Odometry.Stamp.Seq != 0 && old.Odometry.Stamp == j.odometry.stamp
	earlierJourney := old.Odometry != nil && j.odometry.supersedes(old.Odometry.Stamp) && old.Odometry.Stamp.Session < j.odometry.stamp.Session
	r.Place(j.decision.OdometerM)
	for _, b := range old.Balises {
		switch {
		case repeated || earlierJourney:
		case b.Stamp.Seq != 0:
			in.Balises = append(in.Balises, b)
		default:
			in.Lost = "a stale step held a balise with no stamp"
		}
	}
	t.watchUnusable(&in, now)
	t.step(&in, now)
}

// watchUnusable brakes a train whose odometry keeps being refused. On the sim
// clock its time stands still, so the supervisor would take it for paused.
func (t *train) watchUnusable(in *supervisor.Input, now instant) {
	o := &t.journey.odometry
	switch {
	case t.service.config.Clock != Sim || !t.journey.located():
	case o.unusableSince == 0:
		o.unusableSince = now
	case now-o.unusableSince > t.service.longestWait():
		o.unusableSince, in.Lost = now, cmp.Or(in.Lost, "the odometry keeps being refused")
	}
}

// refuse reports a message that cannot be used at all.
func (t *train) refuse(topic wire.Topic, cause error, now instant) {
	t.reject(fmt.Sprintf("%.80s: %v", topic, cause))
	in := supervisor.Input{TimeS: t.timeS(now)}
	if topic.CarriesBalises() {
		in.Lost = fmt.Sprintf("a message on %.80s could not be used", topic)
	} else if topic == wire.TopicOdometry {
		t.watchUnusable(&in, now)
	}
	if in.Lost != "" {
		t.step(&in, now)
	}
}

func (t *train) lose(what string, now instant) {
	t.step(&supervisor.Input{TimeS: t.timeS(now), Lost: what}, now)
}

// beginsNewJourney tells a simulator that has started again from a sender that has
// only reconnected, and carries on where it was.
func (t *train) beginsNewJourney(in *supervisor.Input, now instant) bool {
	j, stamp := t.journey, in.Odometry.Stamp
	last := &j.odometry
	if stamp.Seq == 0 || last.stamp.Source != stamp.Source || stamp.Session <= last.stamp.Session || last.stamp == (supervisor.Stamp{}) {
		return false
	}
	if !last.received {
		// The service has restarted too, so it has no last reading to compare with. It takes
		// this for a new journey, unless that would lift a train trip.
		return !j.tripped
	}
	elapsedS := (now - last.at).Seconds()
	if t.service.config.Clock == Sim {
		elapsedS = in.TimeS - last.timeS
	}
	movedM := in.Odometry.OdometerM - j.decision.OdometerM
	reachM := 2 * elapsedS * max(in.Odometry.SpeedKmh, j.decision.SpeedKmh) / units.KmhPerMS
	return elapsedS < 0 || movedM < -odometerSlackM || movedM > reachM+odometerSlackM
}

// startOver ends the journey and begins another, with what was sent for it ahead of
// its first odometry.
func (t *train) startOver(r *wire.Received, now instant) {
	old, in := t.journey, &r.Input
	// Starting again must be no way out of a brake for a train that is still moving.
	if (old.odometry.braked || old.tripped) && in.Odometry.SpeedKmh > t.service.config.Params.StandstillKmh {
		in.Restart = new(old.restart())
	}
	t.finish(nil, "the train has begun a new journey", nil)
	t.begin(now)
	in.Train = cmp.Or(in.Train, old.recent.train)
	t.journey.recent = old.recent
	if old.odometry.received {
		t.journey.recent.keepNear(in.Odometry.OdometerM, old.decision.OdometerM)
	}
}
