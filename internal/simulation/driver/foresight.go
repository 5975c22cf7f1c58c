package driver

import (
	"math"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/internal/simulation/vehicle"
)

const (
	// firmBrake is the share of the spare service brake that the driver counts
	// on. The rest is his reserve.
	firmBrake = 0.85
	// slackMS is how far under a limit he stays even at a pinch.
	slackMS = 0.4 / units.KmhPerMS
	// overrunM is how far past his mark a stop still does.
	overrunM = 3
	// clearS is how long before an emergency brake would be due a braking point lies.
	clearS = 2
	// reachedM is how far inside a limit the cab is sure that the train has reached it.
	reachedM = 100
	// mostSteps ends the thinking where the brake cannot slow the train.
	mostSteps = 150
)

// bar is a limit as foresight tests it.
type bar struct {
	fromM, toM, speedMS float64
	// A curve, if there is one, must be kept leadS ahead and underMS below. It
	// never asks for less than floorMS.
	curve                   *braking.Curve
	leadS, underMS, floorMS float64
	// arrival, if set, is the curve to the speed that the limit tolerates at arrivalM. A
	// train that gravity would carry over it has a lower permitted speed, however slow it is.
	arrival  *braking.Curve
	arrivalM float64
	// counted says that the train's deceleration counts through the lead.
	counted bool
}

// trial is what one plan's trials share.
type trial struct {
	sense
	firm float64
	// unbraked says that the step on trial began before the brake acted.
	unbraked bool
	// near says that it ended close under the permitted speed.
	near bool
}

// safest returns the setting nearest to the wish after which a firm service
// application still keeps every limit.
func (h *handling) safest(s sense, limits []limit, wish vehicle.Controls) vehicle.Controls {
	p := h.physics
	o := trial{sense: s}
	o.firm = min(1, firmBrake+(1-firmBrake)*o.descentMS2/p.ServiceMS2(s.SpeedMS))
	h.raiseBars(&o, limits)
	if h.keeps(&o, wish) {
		return wish
	}
	if asItIs := (vehicle.Controls{Power: s.Traction}); wish.Power > s.Traction && s.Traction > 0 && h.keeps(&o, asItIs) {
		return asItIs
	}
	lapped := vehicle.Controls{Brake: max(wish.Brake, s.Brake())}
	if lapped != wish && h.keeps(&o, lapped) {
		return h.propped(s.Motion, lapped)
	}
	if firm := (vehicle.Controls{Brake: max(wish.Brake, o.firm)}); h.keeps(&o, firm) {
		return h.propped(s.Motion, firm)
	}
	return h.propped(s.Motion, vehicle.Controls{Brake: 1})
}

// propped keeps a train that is all but at rest on a climb from rolling back.
func (h *handling) propped(m *vehicle.Motion, c vehicle.Controls) vehicle.Controls {
	if m.SpeedMS < 0.3 {
		held := h.hold(m)
		c.Power, c.Brake = held.Power, max(c.Brake, held.Brake)
	}
	return c
}

// raiseBars picks the limits that the train could break before a brake acts.
func (h *handling) raiseBars(o *trial, limits []limit) {
	fastestMS := o.SpeedMS + 1.5 + o.descentMS2*2*max(h.serviceS, h.curveLeadS[0])
	h.bars = h.bars[:0]
	for i := range limits {
		l := &limits[i]
		b := bar{fromM: l.fromM, toM: l.toM, speedMS: max(0, l.speedMS-slackMS)}
		switch {
		case b.speedMS > fastestMS:
			continue
		case l.speedMS == 0 && l.manner != underCurve:
			b.fromM += overrunM
		case l.fromM <= o.FrontM:
			// What is lost already is for the wish to win back.
			b.speedMS = max(b.speedMS, o.SpeedMS+0.01)
		case l.manner == underCurve:
			b.curve, b.leadS = h.curves.to(braking.Emergency, l.curveM, l.curveMS), h.curveLeadS[toSpeed(l.curveMS)]
			b.underMS = h.overMS + 4*slackMS
		case l.manner <= boarded && !l.steady:
			b.curve, b.leadS = h.curves.to(braking.Emergency, l.fromM+earlyM, l.speedMS+h.overMS), h.emergencyS+clearS
			b.underMS, b.floorMS, b.counted = 2*slackMS, l.speedMS+h.overMS-2*slackMS, true
			if h.fades(o.SpeedMS, l.speedMS) {
				b.leadS += clearS
			}
		}
		if l.manner == underCurve && o.descentMS2 > 0 && l.speedMS > 0 && o.FrontM < l.fromM+reachedM {
			b.arrival, b.arrivalM = h.curves.to(braking.Emergency, l.curveM, l.speedMS+h.overMS), l.curveM
		}
		h.bars = append(h.bars, b)
	}
}

// keeps tries a setting for one PlanS, and the firm brake from then on.
func (h *handling) keeps(o *trial, first vehicle.Controls) bool {
	p, m := h.physics, *o.Motion
	controls, stepS, fullMS2 := first, float64(PlanS), p.ServiceMS2(m.SpeedMS)
	for range mostSteps {
		fromM, fromMS := m.FrontM, m.SpeedMS
		o.unbraked, o.near = m.Brake() == 0, false
		p.Step(&m, controls, stepS)
		// A long step may have run into a band of speeds where the brake is weaker.
		beforeMS2 := fullMS2
		if fullMS2 = p.ServiceMS2(m.SpeedMS); fullMS2 < beforeMS2 && m.SpeedMS < fromMS {
			m.SpeedMS = min(fromMS, m.SpeedMS+(beforeMS2-fullMS2)*m.Brake()*stepS)
		}
		// A train that is still gaining may be about to rise into one.
		if lostMS2 := (fullMS2 - p.ServiceMS2(m.SpeedMS+slackMS)) * m.Brake(); lostMS2 > 0 && m.SpeedMS > fromMS {
			m.AccelerationMS2 += lostMS2
			m.SpeedMS += slackMS
		}
		lowestMS := math.Inf(1)
		for i := range h.bars {
			b := &h.bars[i]
			if b.toM < fromM {
				continue
			}
			lowestMS = min(lowestMS, b.speedMS)
			if max(fromMS, m.SpeedMS) > b.speedMS && h.breaks(o, b, fromM, fromMS, &m) || b.arrival != nil && h.rollsIn(o, b, &m) {
				return false
			}
		}
		mastered := m.AccelerationMS2 <= 0 && m.Brake()*fullMS2+vehicle.ResistanceMS2(0) >= o.descentMS2
		if mastered && m.SpeedMS <= lowestMS || m.SpeedMS <= 0 && controls != first || len(h.bars) == 0 {
			return true
		}
		controls = vehicle.Controls{Brake: o.firm}
		// Short steps follow the build-up; after it little changes.
		stepS = min(2*stepS, max(1, h.serviceS/8))
		if m.Brake() >= o.firm {
			// Shorter again at the foot of a curve, where there is least to spare.
			stepS = min(2.5, max(1, (m.SpeedMS-lowestMS)/3))
		}
		if o.near {
			// The curve has corners, which a long step would cut.
			stepS = 1
		}
	}
	return true
}

// rollsIn reports whether a train that gains speed on a descent is over the permitted
// speed of a limit ahead.
func (h *handling) rollsIn(o *trial, b *bar, m *vehicle.Motion) bool {
	// The cab permits this much towards any speed.
	const crawlMS = 1.5 / units.KmhPerMS
	p, leadS := h.physics, h.curveLeadS[0]
	doubtfulM := m.FrontM + o.curveOffsetM + h.doubtGrowthM(m.FrontM-o.FrontM)
	fastMS := m.SpeedMS + h.overMS + 4*slackMS + max(0, m.AccelerationMS2)*PlanS
	if min(o.SpeedMS, m.SpeedMS) <= crawlMS || m.FrontM > b.fromM+reachedM || fastMS+o.descentMS2*leadS < b.arrival.LimitMS(doubtfulM, leadS, 0) {
		return false
	}
	_, gainMS2 := h.gainMS2(m.FrontM, m.SpeedMS, 0)
	// The cab counts a little less than an air brake does now, and nothing of a quick one.
	// It sees the brake only in the motion, so traction against the brake hides it.
	if !p.QuickRelease {
		gainMS2 -= firmBrake * max(0, m.Brake()*p.ServiceMS2(m.SpeedMS)-m.Traction*p.TractionMS2(m.SpeedMS))
	}
	if gainMS2 <= 0 {
		return false
	}
	// The worst place to be is the one from which the train arrives just as the brake takes hold.
	worstM := b.arrivalM - leadS*(b.arrival.SpeedMS(b.arrivalM)-gainMS2*leadS/2)
	o.near = true
	return fastMS > b.arrival.LimitMS(min(doubtfulM, worstM), leadS, gainMS2)
}

// breaks reports whether a step, some of which is above a bar's speed, crosses it.
func (h *handling) breaks(o *trial, b *bar, fromM, fromMS float64, m *vehicle.Motion) bool {
	// Take the end of the part that is above the speed.
	atM, speedMS := m.FrontM, m.SpeedMS
	if speedMS < b.speedMS {
		atM = fromM + (atM-fromM)*(fromMS*fromMS-b.speedMS*b.speedMS)/(fromMS*fromMS-speedMS*speedMS)
		speedMS = b.speedMS
	}
	if atM > b.fromM {
		return true
	}
	if b.curve == nil {
		return false
	}
	doubtfulM := atM + o.curveOffsetM + h.doubtGrowthM(atM-o.FrontM)
	over := func(gainMS2 float64) bool {
		clearMS := b.curve.LimitMS(doubtfulM, b.leadS, gainMS2) - b.underMS - speedMS
		o.near = o.near || !b.counted && clearMS < 1
		return speedMS > b.floorMS && clearMS < 0
	}
	// Most steps are clear even of the steepest descent, which is quicker to ask.
	if !over(max(m.AccelerationMS2, o.descentMS2)) {
		return false
	}
	gainMS2, pullMS2 := h.gainMS2(atM, speedMS, m.AccelerationMS2)
	switch {
	case !b.counted:
		gainMS2 = max(gainMS2, 0)
	case o.unbraked || m.Brake() == 0:
		// Without the brake, only what a climb takes off is sure to last.
		gainMS2 = max(gainMS2, min(0, pullMS2))
	case gainMS2 < 0:
		// The brake may be weaker at the speed that the lead ends with.
		kept := h.physics.ServiceMS2(max(0, speedMS+gainMS2*b.leadS)) / h.physics.ServiceMS2(speedMS)
		gainMS2 = max(gainMS2, pullMS2+(gainMS2-pullMS2)*kept)
		// No more than the safe deceleration is counted.
		lowest := h.physics.Profile.LowestPermille(atM, doubtfulM+speedMS*h.emergencyS/2)
		gainMS2 = max(gainMS2, -h.physics.Safe.DecelerationMS2(braking.Emergency, speedMS, lowest))
	}
	return over(gainMS2)
}
