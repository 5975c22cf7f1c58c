package supervisor

import (
	"fmt"
	"math"
)

// RulePositionDoubt widens every limit by what the odometer may be out.
const RulePositionDoubt Rule = "position-doubt"

const kmhPerMS = 3.6

// What no train can do. The slack allows for messages that bunch up on the way.
const (
	hardestMS2       = 5.0
	timingSlackS     = 1.0
	distanceSlackM   = 10.0
	distanceSlack    = 0.2
	plausibleWindowS = 4.0
)

// speedSampleS spaces the speeds from which acceleration is derived. Over two
// such gaps, a speed given in whole km/h does not look like a surge.
const speedSampleS = 0.5

type speedSample struct {
	timeS, speedMS float64
}

// extent is where the train may be, given the doubt.
type extent struct {
	maxFrontM, minFrontM, minTailM float64
}

// motion is where the train is and how it moves. Positions inside the
// supervisor are odometer readings plus correctionM; onLine converts them.
type motion struct {
	started          bool
	startS           float64
	startOdometerM   float64
	startedMoving    bool
	measuredS        float64
	odometerM        float64
	speedKmh         float64
	accelerationMS2  float64
	measuredFromMS   float64 // the earliest speed that the acceleration may be of
	brakeApplied     bool
	backwards        bool
	samples          [3]speedSample // newest first
	earlierKmh       float64        // at the odometry before
	windowS, windowM float64        // since the odometer was last squared with the speed
	windowExpectedM  float64

	correctionM        float64
	lineOffsetM        float64
	onLine             bool
	referenced         bool
	referenceOdometerM float64

	// stoodM is where the front last stood, if hasStood.
	stoodM   float64
	hasStood bool

	frontM, doubtM float64
	extent
}

func (s *Supervisor) takeOdometry(o *Odometry, timeS float64, timely bool) {
	if !s.admit("odometry", o.Stamp, fromTrain) {
		return
	}
	if err := checkOdometry(o); err != nil {
		s.reject("odometry", err.Error())
		return
	}
	if !timely {
		s.reject("odometry", fmt.Sprintf("it is stale: its time is %v s, and it is now %v s", timeS, s.nowS))
		// Where time comes from the odometry, no timeout would ever notice this.
		if !(s.nowS-timeS <= s.params.OdometryTimeoutS) {
			s.brakeFor(RuleInputLost, untilCleared, "the odometry's clock has gone back")
		}
		return
	}
	m := &s.motion
	fault := ""
	if !m.started {
		s.begin(o)
	} else if !s.params.Recorded {
		fault = m.squareWithSpeed(o, s.nowS-m.measuredS)
	}
	m.backwards = o.OdometerM < m.odometerM
	m.earlierKmh, m.speedKmh = m.speedKmh, o.SpeedKmh
	m.measuredS, m.odometerM, m.brakeApplied = s.nowS, o.OdometerM, o.BrakeApplied
	m.accelerationMS2 = m.deriveAcceleration()
	m.measuredFromMS = m.samples[2].speedMS
	if o.HasAcceleration {
		m.accelerationMS2, m.measuredFromMS = o.AccelerationMS2, m.earlierKmh/kmhPerMS
	}
	s.clear(RuleInputLost)
	if fault != "" {
		s.loseTrack("odometry that no train could produce: " + fault)
	}
}

func (s *Supervisor) begin(o *Odometry) {
	m := &s.motion
	m.started, m.startS, m.startOdometerM = true, s.nowS, o.OdometerM
	m.startedMoving = o.SpeedKmh > s.params.StandstillKmh
	m.odometerM = o.OdometerM
	for i := range m.samples {
		m.samples[i] = speedSample{s.nowS, o.SpeedKmh / kmhPerMS}
	}
	if !m.referenced {
		m.referenceOdometerM = o.OdometerM
	}
	s.cab.anchorM, s.cab.actedS = o.OdometerM, s.nowS
	s.limits.stale = true
	if !m.startedMoving && s.outlook.next[0].demand == demandUnknown {
		s.presumeStop(RuleDeparture)
	}
}

// squareWithSpeed checks a reading against the last ones, and names any fault.
// A jump of the odometer is taken out, so that it carries the train past no limit.
func (m *motion) squareWithSpeed(o *Odometry, stepS float64) string {
	beforeMS, afterMS := m.speedKmh/kmhPerMS, o.SpeedKmh/kmhPerMS
	movedM := o.OdometerM - m.odometerM
	expectedM := float64((beforeMS + afterMS) / 2 * stepS)
	m.windowS += stepS
	m.windowM += math.Abs(movedM)
	m.windowExpectedM += expectedM

	// Between two readings the speed may have risen or dipped unseen.
	unseenM := float64(hardestMS2 / 4 * stepS * stepS)
	slackM := distanceSlackM + unseenM + float64(distanceSlack*m.windowExpectedM) + float64(timingSlackS*max(beforeMS, afterMS))
	fault := ""
	switch {
	case math.Abs(m.windowM-m.windowExpectedM) > slackM:
		fault = fmt.Sprintf("the odometer moved %.0f m in %.1f s, and the speed accounts for %.0f m",
			m.windowM, m.windowS, m.windowExpectedM)
		m.correctionM += expectedM - movedM
	case math.Abs(afterMS-beforeMS) > hardestMS2*(stepS+timingSlackS):
		fault = fmt.Sprintf("from %.0f to %.0f km/h in %.1f s", m.speedKmh, o.SpeedKmh, stepS)
	}
	if fault != "" || m.windowS >= plausibleWindowS {
		m.windowS, m.windowM, m.windowExpectedM = 0, 0, 0
	}
	return fault
}

func (m *motion) deriveAcceleration() float64 {
	now := speedSample{m.measuredS, m.speedKmh / kmhPerMS}
	base := m.samples[2]
	for _, sample := range m.samples[:2] {
		if now.timeS-sample.timeS >= 2*speedSampleS-timeSlackS {
			base = sample
			break
		}
	}
	if now.timeS-m.samples[0].timeS >= speedSampleS-timeSlackS {
		m.samples = [3]speedSample{now, m.samples[0], m.samples[1]}
	}
	return (now.speedMS - base.speedMS) / max(now.timeS-base.timeS, speedSampleS)
}

// locate works out the train's extent. It may have run on since its last odometry.
func (s *Supervisor) locate() {
	m := &s.motion
	m.frontM = m.odometerM + m.correctionM
	m.doubtM = s.doubtAt(m.odometerM)
	m.extent = s.extentAt(m.frontM)
	m.maxFrontM += float64(m.speedKmh / kmhPerMS * min(s.nowS-m.measuredS, s.params.OdometryTimeoutS))
}

func (s *Supervisor) extentAt(frontM float64) extent {
	doubtM := s.motion.doubtM
	return extent{frontM + doubtM, frontM - doubtM, frontM - doubtM - s.train.Brakes.LengthM}
}

func (s *Supervisor) doubtAt(odometerM float64) float64 {
	return s.params.DoubtM + float64(s.params.DoubtPercent/100*math.Abs(odometerM-s.motion.referenceOdometerM))
}

// takeReference makes a balise the reference if it is the latest, and returns
// its place.
func (s *Supervisor) takeReference(b *Balise, latest bool) float64 {
	m := &s.motion
	atM := b.OdometerM + m.correctionM
	if !latest {
		return atM
	}
	if b.HasPosition {
		driftM := b.PositionM - m.lineOffsetM - atM
		// Twice the doubt: beyond that it is no drift, but a new count of metres.
		if m.onLine && math.Abs(driftM) <= 2*s.doubtAt(b.OdometerM) {
			m.correctionM += driftM
			atM += driftM
		} else {
			m.lineOffsetM, m.onLine = b.PositionM-atM, true
		}
	}
	m.referenced, m.referenceOdometerM = true, b.OdometerM
	if !m.started {
		m.odometerM = b.OdometerM
	}
	s.locate()
	return atM
}

// onLine converts a position to the frame of decisions.
func (s *Supervisor) onLine(positionM float64) float64 { return positionM + s.motion.lineOffsetM }

// standing is false where the speed is not known.
func (s *Supervisor) standing() bool {
	return s.motion.started && s.motion.speedKmh <= s.params.StandstillKmh
}

// justBefore reports whether a stop with the front at frontM counts as made at placeM.
func (s *Supervisor) justBefore(frontM, placeM float64) bool {
	return frontM >= placeM-s.params.StopWithinM-s.motion.doubtM
}
