package motion

import (
	"fmt"
	"math"

	"github.com/vialibera/vialibera/supervisor/internal/rule"
)

// What no train can do. The slack allows for messages that bunch up on the way.
const (
	hardestMS2       = 5.0
	timingSlackS     = 1.0
	distanceSlackM   = 10.0
	distanceSlack    = 0.2
	plausibleWindowS = 4.0
)

// plausibility compares, over a few seconds, the distance by the odometer with the
// distance by the speed.
type plausibility struct{ durationS, movedM, expectedM float64 }

// checkPlausible checks a reading against the last ones, and names any fault.
// A jump of the odometer is taken out, so that it carries the train past no limit.
func (m *Motion) checkPlausible(r Reading, stepS float64) (fault string) {
	w := &m.plausibility
	beforeMS, afterMS := m.speedKmh/rule.KmhPerMS, r.SpeedKmh/rule.KmhPerMS
	movedM := r.OdometerM - m.odometerM
	expectedM := float64((beforeMS + afterMS) / 2 * stepS)
	w.durationS += stepS
	w.movedM += math.Abs(movedM)
	w.expectedM += expectedM

	// Between two readings the speed may have risen or dipped unseen.
	unseenM := float64(hardestMS2 / 4 * stepS * stepS)
	slackM := distanceSlackM + unseenM + float64(distanceSlack*w.expectedM) + float64(timingSlackS*max(beforeMS, afterMS))
	switch {
	case math.Abs(w.movedM-w.expectedM) > slackM:
		fault = fmt.Sprintf("the odometer moved %.0f m in %.1f s, and the speed accounts for %.0f m", w.movedM, w.durationS, w.expectedM)
		m.position.correctionM += expectedM - movedM
	case math.Abs(afterMS-beforeMS) > hardestMS2*(stepS+timingSlackS):
		fault = fmt.Sprintf("from %.0f to %.0f km/h in %.1f s", m.speedKmh, r.SpeedKmh, stepS)
	}
	if fault != "" || w.durationS >= plausibleWindowS {
		*w = plausibility{}
	}
	return fault
}
