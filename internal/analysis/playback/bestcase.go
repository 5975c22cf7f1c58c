package playback

import (
	"fmt"
	"math"
	"slices"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/analysis/report"
	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/supervisor"
)

// The most that a driver is taken to have done between two samples. A dip in
// speed is made at dipMS2, down and up taken together.
const bestBrakingMS2, bestTractionMS2, dipMS2 = 1.3, 1.3, 1

// bestCase fills in a leg whose samples are far apart. Many motions would fit those
// samples, and the driver must not be blamed for a guess, so a lawful one is chosen
// if there is any.
type bestCase struct {
	*player
	leg *leg
	// moved says that the train has left the leg's own course, to wait or to stop.
	moved bool
	// mostKmh is the highest emergency speed of the leg so far.
	mostKmh float64
	// doubt is the first thing that the samples could not settle, if it has a message.
	doubt report.Fault
}

// adjust changes an instant. share is this step's part of the time that is left.
func (b *bestCase) adjust(at *instant, share float64) {
	if b.leg.unseen {
		at.speedKmh = min(b.leg.from.SpeedKmh, b.leg.to.SpeedKmh)
	}
	if b.leg.unseen || b.moved {
		at.positionM = b.odometry.OdometerM + share*(b.leg.to.PositionM-b.odometry.OdometerM)
	}
	b.mostKmh = max(b.mostKmh, b.decision.EmergencyKmh)
	b.keepLimit(at)
	b.keepStop(at)
}

// takeCodeEarly takes the next sample's higher code as soon as the lack of it would
// count against the driver, since it came at some time before that sample.
func (b *bestCase) takeCodeEarly(at *instant) {
	to, k, d := b.leg.to, &b.cab, b.decision
	if !to.HasCode || !k.hasCode || to.Code <= k.code.Code || !d.RSC {
		return
	}
	switch {
	case k.code.Code == codes.AC:
		b.doubted(at, "how long there was no code; it is taken to have come at once")
	case to.SpeedKmh > b.leg.from.SpeedKmh && at.speedKmh > d.PermittedKmh:
		b.doubted(at, "when code "+to.Code.String()+" came; it is taken to have come before the train sped up")
	default:
		return
	}
	k.code.Code = to.Code
}

// keepLimit slows the train to the permitted speed, or as near as it can have been.
func (b *bestCase) keepLimit(at *instant) {
	d, lawfulKmh := b.decision, b.decision.PermittedKmh
	switch {
	case d.Brake == supervisor.BrakeEmergency:
		// An overspeed on both sides of a leg is one episode.
		return
	case d.Warning:
		// The warning speed leaps while the train brakes. Following it up would make the train speed up again.
		lawfulKmh += min(d.WarningKmh-d.PermittedKmh, b.params.WarningOverKmh) / 2
	}
	if b.leg.unseen {
		at.speedKmh = min(at.speedKmh, lawfulKmh)
		return
	}
	if b.endsOver(&d.Limit) {
		return
	}
	// The curves are lower for a train under power. The samples do not say when it was,
	// so it is taken not to have been.
	at.accelerationMS2 = min(at.accelerationMS2, 0)
	leastKmh := b.leg.leastKmh(at.timeS)
	if at.speedKmh <= max(lawfulKmh, leastKmh) {
		return
	}
	if at.speedKmh > d.WarningKmh {
		b.doubted(at, fmt.Sprintf("whether the train kept to %s (%s); it is taken to have, as far as it can", limitText(&d.Limit, at.positionM), d.Limit.Rule))
	}
	at.speedKmh = max(lawfulKmh, leastKmh)
	slopeMS2 := (at.speedKmh - b.odometry.SpeedKmh) / units.KmhPerMS / (at.timeS - b.in.TimeS)
	at.accelerationMS2 = max(-bestBrakingMS2, min(at.accelerationMS2, slopeMS2))
	// A driver who slows for the limit has the brake on, if the file records it at all.
	at.brake = b.leg.to.HasBrake
}

func limitText(l *supervisor.Restriction, atM float64) string {
	if l.Stop {
		return "the curve to a stop at " + text.Metres(l.FromM)
	}
	if l.FromM > atM {
		return fmt.Sprintf("the curve to %.0f km/h at %s", l.Kmh, text.Metres(l.FromM))
	}
	return fmt.Sprintf("%.0f km/h", l.Kmh)
}

// endsOver reports whether the leg's last sample bears out an overspeed, in a
// limit that no signal or code can have lifted meanwhile.
func (b *bestCase) endsOver(l *supervisor.Restriction) bool {
	to := b.leg.to
	fixed := l.Origin.Aspect == codes.Dark && l.Origin.Code == codes.AC && !l.Stop && !b.info.HasLimits
	return fixed && l.FromM <= to.PositionM && to.PositionM <= l.ToM && to.SpeedKmh > l.Kmh+b.params.EmergencyOverKmh
}

// leastKmh is the lowest speed that the train can have had at a time, by its
// brakes, its traction, and the distance that it had to spare.
func (l *leg) leastKmh(timeS float64) float64 {
	fromMS, toMS := l.from.SpeedKmh/units.KmhPerMS, l.to.SpeedKmh/units.KmhPerMS
	topMS := l.topMS()
	dippedMS := min(fromMS, toMS, topMS-math.Sqrt(2*dipMS2*max(0, topMS*l.seconds-math.Abs(l.metres))))
	return units.KmhPerMS * max(0, dippedMS, fromMS-bestBrakingMS2*(timeS-l.from.TimeS), toMS-bestTractionMS2*(l.to.TimeS-timeS))
}

func (l *leg) topMS() float64 {
	return max(l.from.SpeedKmh, l.to.SpeedKmh, l.meanKmh()) / units.KmhPerMS
}

// allowsAStop reports whether the train had the time to stop and start again.
func (l *leg) allowsAStop() bool {
	fromMS, toMS := l.from.SpeedKmh/units.KmhPerMS, l.to.SpeedKmh/units.KmhPerMS
	brakingS, startingS := fromMS/bestBrakingMS2, toMS/bestTractionMS2
	restM := max(0, l.metres-fromMS*brakingS/2-toMS*startingS/2)
	return restM <= l.topMS()*(l.seconds-brakingS-startingS)
}

// keepStop holds the train before a place that it must not pass yet, for as long
// as it could then still reach the next sample.
func (b *bestCase) keepStop(at *instant) {
	l := b.leg
	stopM, stands, what := b.nextStop()
	if what == "" || stands && !l.unseen && !l.allowsAStop() {
		return
	}
	if stopM >= l.to.PositionM {
		// It may have stood a little short, and set off again before the sample.
		if !stands || stopM-l.to.PositionM > b.params.StopWithinM || l.to.SpeedKmh <= b.params.StandstillKmh {
			return
		}
		stopM = l.to.PositionM
	}
	restM, leftS := l.to.PositionM-stopM, l.to.TimeS-at.timeS
	// Only the distance bounds the speed of a train that is slow at both samples.
	if !l.unseen && restM > max(l.topMS()*leftS, leftS*leftS*dipMS2/4) {
		return
	}
	if stands && !l.unseen {
		// The train is moved to the stop as early as it can be, to leave the longest time for standing.
		at.positionM, b.moved = max(at.positionM, l.from.PositionM+l.topMS()*(at.timeS-l.from.TimeS)), true
	}
	if at.positionM <= stopM {
		return
	}
	at.positionM, b.moved = max(stopM, b.odometry.OdometerM), true
	if stands || l.unseen {
		at.speedKmh, at.accelerationMS2 = 0, 0
	}
	if !l.unseen {
		b.doubt = report.Fault{}
		b.doubted(at, "whether the train "+what+"; it is taken to have, as far as it can")
	}
}

// nextStop returns a place ahead that the train may pass in this leg if it waits,
// or only if it stands there first. what says so in words, or is empty.
func (b *bestCase) nextStop() (stopM float64, stands bool, what string) {
	if b.trackside == nil {
		return 0, false, ""
	}
	stopM = math.Inf(1)
	if t := &b.decision.Target; b.decision.HasTarget && t.Stop && t.Origin.Signal == "" && t.Origin.Code == codes.AC {
		stopM, stands, what = t.FromM, true, fmt.Sprintf("made the stop at %s (%s)", text.Metres(t.FromM), t.Rule)
	}
	next := b.trackside.NextMain()
	if next == len(b.line.Signals) || !b.trackside.Shown(next).Aspect.Stop() {
		return stopM, stands, what
	}
	signal := &b.line.Signals[next]
	clears := signal.Kind == line.Main && len(signal.Aspect) == 0 || slices.ContainsFunc(signal.Aspect, func(s line.Shown) bool {
		return s.FromS > b.in.TimeS && s.FromS <= b.leg.to.TimeS && !s.Aspect.Stop()
	})
	if !clears || signal.AtM > stopM {
		return stopM, stands, what
	}
	return signal.AtM, signal.ClearsAfterStopS > 0, "waited for signal " + signal.ID + " to clear"
}

func (b *bestCase) doubted(at *instant, what string) {
	if b.doubt.Message == "" {
		b.doubt = report.Fault{
			Kind: faultSparse, TimeS: at.timeS, PositionM: at.positionM, Line: b.leg.to.Line,
			Message: fmt.Sprintf("samples %.0f s apart cannot tell %s", b.leg.seconds, what),
		}
	}
}

// listDoubts lists what the leg left in doubt, once it has been played. That may be a
// peak between two lawful samples, which the distance shows but does not place.
func (b *bestCase) listDoubts() {
	l := b.leg
	if meanKmh := l.meanKmh(); l.doubtful && meanKmh > b.mostKmh && b.decision.Brake != supervisor.BrakeEmergency {
		b.doubt = report.Fault{}
		b.doubted(new(instantOf(l.from)), fmt.Sprintf("where the train was too fast, or whether a position is wrong: "+
			"the distance gives a mean of %.0f km/h, and the brake comes at %.0f", meanKmh, b.mostKmh))
	}
	if b.doubt.Message != "" {
		b.recorder.Fault(b.doubt)
	}
}
