package human

import "math"

// view is the state with what the driver works out from it at each look.
type view struct {
	State
	// gravityMS2 is that of the worst gradient before the brake could act.
	gravityMS2 float64
}

func (d *Driver) gravityAheadMS2(s State) float64 {
	t := d.train
	aheadM := s.SpeedMS * (t.ApplyS() + reactionS)
	return min(t.GravityMS2(s.FrontM), t.GravityMS2(s.FrontM+aheadM/2), t.GravityMS2(s.FrontM+aheadM))
}

// aimMS is the speed that he holds under a limit.
func (d *Driver) aimMS(limitMS float64) float64 {
	return max(0, limitMS-1/kmhPerMS-min(d.underMS, limitMS/4))
}

// handleFor returns the handle that gives an acceleration on a gradient.
func (d *Driver) handleFor(speedMS, accelerationMS2, gravityMS2 float64) float64 {
	neededMS2 := accelerationMS2 + gravityMS2 + rollingMS2
	if neededMS2 >= 0 {
		return neededMS2 / d.train.TractionMS2(speedMS)
	}
	return neededMS2 / d.train.ServiceMS2(speedMS)
}

// keep returns the handle that closes on a speed, in no less than leastS.
func (d *Driver) keep(v *view, aimMS, leastS float64) float64 {
	closeS := 3.0
	if v.gravityMS2+rollingMS2 < 0 {
		// Downhill it is the brake that holds the speed, and it cannot be hurried.
		closeS = max(closeS, d.train.ApplyS())
	}
	return d.handleFor(v.SpeedMS, (aimMS-v.SpeedMS)/max(closeS, leastS), v.gravityMS2)
}

// approach returns the highest handle that a limit ahead leaves.
func (d *Driver) approach(v *view, l Limit) float64 {
	toMS, distanceM, share := d.aimMS(l.SpeedMS), l.FromM-v.FrontM, d.share
	switch {
	case l.Notice == Possible:
		share = timetableShare
	case l.SpeedMS == 0:
	case d.style == Textbook && v.SpeedMS > l.SpeedMS:
		toMS = l.SpeedMS
	default:
		distanceM = max(distanceM-d.earlyM, min(distanceM, v.SpeedMS*reactionS))
	}

	// His braking point leaves the time to act, and then the distance to slow down.
	fromMS, leadS := max(v.SpeedMS, toMS), d.train.ApplyS()+reactionS
	brakingM, firstMS2 := d.brakingM(fromMS, toMS, share, d.train.RulingMS2(v.FrontM, l.FromM))
	slackM := distanceM - fromMS*leadS - brakingM
	if v.SpeedMS > toMS && (slackM <= 0 || d.heeds(l, v.SpeedMS, distanceM)) {
		return d.brakeSteadily(v, toMS, distanceM)
	}
	// Short of that point he gathers no more speed than would bring it to him.
	spareMS := max(0, slackM) / (leadS + fromMS/firstMS2)
	return max(d.keep(v, fromMS+spareMS, leadS), d.keep(v, toMS, 0))
}

// heeds reports whether a warning has him brake before his braking point.
func (d *Driver) heeds(l Limit, speedMS, distanceM float64) bool {
	return l.Notice == Warned && d.style != Late && distanceM < warnedWithinM &&
		speedMS*speedMS-l.SpeedMS*l.SpeedMS >= 2*leastMS2*distanceM
}

// brakingM returns the distance between two speeds with a share of what the
// gradient leaves of the brake, and the deceleration that it begins with.
func (d *Driver) brakingM(fromMS, toMS, share, gravityMS2 float64) (distanceM, firstMS2 float64) {
	// A brake differs from speed to speed, so he takes the way in parts of equal energy.
	const parts, weakestMS2 = 3, 0.02
	energy := (fromMS*fromMS - toMS*toMS) / parts
	for part := range parts {
		speedMS := math.Sqrt(toMS*toMS + energy*float64(part+1))
		firstMS2 = max(weakestMS2, share*(min(d.train.RatedMS2(speedMS), d.train.RatedMS2(toMS))+gravityMS2))
		distanceM += energy / (2 * firstMS2)
	}
	return distanceM, firstMS2
}

// brakeSteadily returns the handle for the even deceleration that ends at a speed
// after a distance. He makes up for a slow brake at his next looks.
func (d *Driver) brakeSteadily(v *view, toMS, distanceM float64) float64 {
	t := d.train
	evenMS2 := (v.SpeedMS*v.SpeedMS - toMS*toMS) / (2 * max(distanceM, v.SpeedMS*LookS/2))
	// He brakes now for a descent or a weaker brake still to come.
	const looks = 4
	meanMS2 := 0.0
	for i := range looks {
		meanMS2 += t.GravityMS2(v.FrontM+distanceM*(float64(i)+0.5)/looks) / looks
	}
	closeMS2 := v.gravityMS2
	if closeM := v.SpeedMS * (t.ApplyS() + reactionS); distanceM < closeM && toMS == 0 {
		closeMS2 = t.GravityMS2(v.FrontM)
	}
	handle := d.handleFor(v.SpeedMS, -evenMS2, min(closeMS2, meanMS2))
	if handle >= 0 {
		return handle
	}
	handle *= max(1, t.ServiceMS2(v.SpeedMS)/t.ServiceMS2(toMS))
	if d.wander > 0 {
		handle *= 1 + d.wander*math.Sin(2*math.Pi*v.TimeS/d.wanderS)
	}
	return handle
}
