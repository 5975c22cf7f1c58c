// Package human drives a train as people do: by the speedometer, route knowledge,
// a feel for the train and a few rules of thumb.
//
// These drivers are the independent test of the promise that no lawful driver is
// braked. So the package knows nothing of the supervisor or of its brake model,
// and is never shown a permitted speed. It imports no other package of this
// project, and the architecture test holds it to that.
package human

import "math"

// Style is how a driver likes to brake.
type Style uint8

// The styles.
const (
	// Textbook is the driver of the article on the yellow signal, to the letter. He
	// brakes steadily from where a warning comes into sight, and is down to the
	// approach speed exactly where it begins.
	Textbook Style = iota
	// Late runs on after a warning until it takes a firm application.
	Late
	// Gentle starts early, brakes lightly, and is down to each speed well before it.
	Gentle
	// Notched has a brake handle with a few notches, and steps up and down between them.
	Notched
)

// Train is what a driver knows of his train on his route. Speeds are in m/s and
// accelerations in m/s².
type Train interface {
	// TractionMS2 and ServiceMS2 are what full power and the full service brake
	// feel like on the level.
	TractionMS2(speedMS float64) float64
	ServiceMS2(speedMS float64) float64
	// RatedMS2 is the service brake that the train's papers promise, which may be less.
	RatedMS2(speedMS float64) float64
	// ApplyS is how long the papers say that the brake takes to act.
	ApplyS() float64
	// GravityMS2 is how much the gradient slows the train with its front at a place.
	GravityMS2(frontM float64) float64
	// RulingMS2 is the same for the worst gradient that any part of the train meets
	// while the front runs a stretch.
	RulingMS2(fromM, toM float64) float64
}

// State is what a driver sees and feels.
type State struct {
	TimeS, FrontM, SpeedMS float64
	// Brake is the brake gauge, from 0 to 1.
	Brake float64
}

// Limit is a speed to keep from a place on. At speed 0 it is a place to stop at.
type Limit struct {
	// FromM is where the rules want the train down to the speed.
	FromM, SpeedMS float64
	Notice         Notice
}

// Notice is how a driver knows of a limit.
type Notice uint8

// The kinds of notice.
const (
	// Known is from route knowledge, or from a warning that is still far off.
	Known Notice = iota
	// Warned is from a signal, a code or a board that tells him to start braking.
	Warned
	// Possible is what the next signal may ask for. He only keeps slow enough for it,
	// as a working timetable would have him do.
	Possible
)

// Handles are the driver's settings, from 0 to 1.
type Handles struct{ Power, Brake float64 }

// The rules of thumb that all styles share.
const (
	// LookS is how often a driver looks at things again.
	LookS = 0.5
	// timetableShare is the share of the service brake that must be enough for
	// whatever the next signal may show.
	timetableShare = 0.8
	// reactionS is allowed on top of the brake's own time.
	reactionS = 2
	// A warning is no reason to brake yet if it asks for less than leastMS2, or is
	// for a place more than warnedWithinM off.
	leastMS2      = 0.04
	warnedWithinM = 2500
	// rollingMS2 is the resistance that he counts on.
	rollingMS2 = 0.012

	kmhPerMS = 3.6
)

// Driver is one person. No two of a style are quite alike.
type Driver struct {
	style Style
	train Train

	// share is the part of the service brake that he plans with.
	share float64
	// earlyM is how much sooner than he must he is down to a speed, and underMS how
	// far under a limit he keeps.
	earlyM, underMS float64
	// His hand wanders by this share of the brake setting, with this period.
	wander, wanderS float64
	notches         float64

	// surplusS is how much more he has braked than he wanted, in seconds of one notch.
	notch, surplusS float64
}

// New returns a driver of a style. Character, from 0 to 1, places him within the
// range of that style.
func New(style Style, character float64, train Train) *Driver {
	// Each trait takes other digits of the character, so that they vary apart.
	trait := func(low, high float64) float64 {
		value := low + (high-low)*character
		_, character = math.Modf(character * 37)
		return value
	}
	d := &Driver{style: style, train: train}
	switch style {
	case Textbook:
		d.share = 0.6
		return d
	case Late:
		d.share, d.earlyM = trait(0.55, 0.7), trait(0, 20)
	case Gentle:
		d.share, d.earlyM = trait(0.3, 0.45), trait(30, 150)
	case Notched:
		d.share, d.earlyM, d.notches = trait(0.45, 0.6), trait(0, 50), math.Round(trait(4, 8))
	}
	d.underMS, d.wander, d.wanderS = trait(0, 3)/kmhPerMS, trait(0, 0.1), trait(12, 30)
	if style == Notched {
		// Notches cannot hold a speed finely, so he leaves it room to swing.
		d.underMS += 2 / kmhPerMS
	}
	return d
}

// Drive returns the handles for the next LookS, for a train that moves forwards or
// is to start. The limits are those in force, of which there must be one, and those ahead.
func (d *Driver) Drive(s State, limits []Limit) Handles {
	v := view{State: s, gravityMS2: d.gravityAheadMS2(s)}
	// One number stands for both handles: power above 0, and brake below.
	handle, pressed := 1.0, false
	for _, l := range limits {
		switch {
		case l.FromM > s.FrontM:
			handle = min(handle, d.approach(&v, l))
		case l.SpeedMS == 0:
			handle = -1
		default:
			handle = min(handle, d.keep(&v, d.aimMS(l.SpeedMS), 0))
		}
		pressed = pressed || l.FromM-s.FrontM < s.SpeedMS*d.train.ApplyS() && s.SpeedMS > d.aimMS(l.SpeedMS)-1/kmhPerMS
	}
	brake := min(max(0, -handle), 1)
	if d.notches > 0 {
		brake = d.toNotch(brake, s.Brake, pressed)
	}
	if brake > 0 {
		return Handles{Brake: brake}
	}
	return Handles{Power: max(0, handle)}
}

// toNotch takes the notch above the setting that he wants until he has braked a
// little too much, and then the notch below until that is used up. He never
// takes the lower one while a limit presses.
func (d *Driver) toNotch(brake, gauge float64, pressed bool) float64 {
	const notchS = 1
	wanted := brake * d.notches
	below, above := math.Floor(wanted), math.Ceil(wanted)
	switch d.surplusS = min(max(d.surplusS+(gauge*d.notches-wanted)*LookS, 0), notchS); {
	case pressed || d.surplusS == 0:
		d.notch = above
	case d.surplusS == notchS:
		d.notch = below
	default:
		d.notch = min(max(d.notch, below), above)
	}
	return d.notch / d.notches
}
