package referee

import (
	"math"

	"github.com/vialibera/vialibera/codes"
)

// cabState follows the mode selector, the driver's activity and the equipment's faults.
type cabState struct {
	shunting, isolated bool
	// actedS is when the driver last did something, or the train was last too slow for that to matter.
	actedS float64
	// struck says that a fault has struck, and faultToM how far that excuses a needless brake.
	struck   bool
	faultToM float64
}

func (r *Referee) watchCab() {
	if r.now.Struck {
		r.strike()
	}
	r.watchSelector()
	r.watchVigilance()
}

// strike notes a fault. The train may be braked for it until it has had fresh news
// from three more main signals, and its tail is past them.
func (r *Referee) strike() {
	r.struck, r.faultToM = true, r.placeM(r.ahead(2, 0).signal)+r.course.Train.LengthM
}

func (r *Referee) afterFault() bool { return r.struck && r.now.FrontM <= r.faultToM }

func (r *Referee) watchSelector() {
	// A fault may keep the selection from the supervisor, and a restart forgets it.
	shunting := r.now.Selector == Shunting && (!r.struck || r.now.ShownSelector == Shunting)
	if shunting != r.shunting {
		r.drop(ownerSelector)
		if r.shunting = shunting; shunting {
			r.add(limit{rule: "modes", fromM: math.Inf(-1), toM: math.Inf(1), kmh: shuntingKmh, owner: ownerSelector, news: r.after(0)})
		}
	}
	// The cab's word alone is not taken for it, or a unit could excuse itself.
	isolated := r.now.ShownSelector == Isolated && (r.isolated || r.now.Selector == Isolated)
	switch {
	case isolated && !r.isolated:
		r.met("modes")
		r.duties, r.overrun, r.brake.held = nil, overrun{}, false
	case r.isolated && !isolated && !r.silent(r.main) && r.received == codes.AC:
		r.told.stop = true
	}
	if r.isolated || isolated {
		r.acknowledgeByS = 0
	}
	r.isolated = isolated
}

func (r *Referee) watchVigilance() {
	// A speed that is measured with noise may be taken for a little less than it is.
	const noiseKmh = 2
	switch {
	case !r.course.Vigilance:
	case r.now.Keys.Any || r.now.Restarted || r.now.Blind || r.now.Emergency || r.now.SpeedKmh <= vigilanceKmh+noiseKmh:
		r.actedS = r.now.TimeS
	case r.now.TimeS > r.actedS+vigilanceS:
		r.actedS = r.now.TimeS
		r.owe(duty{rule: "vigilance", cause: "the driver had done nothing for a minute", news: r.after(0), aboveKmh: vigilanceKmh + noiseKmh})
	}
}
