package supervisor

import (
	"slices"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/supervisor/internal/link"
	"github.com/vialibera/vialibera/supervisor/internal/part"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
)

// This file implements new-front: new train data, splitting and joining, and changing ends.

func (u *unit) takeTrain(t *Train) {
	latest := &u.train
	if u.hasNext {
		latest = &u.next
	}
	if !u.admit("train data", t.Stamp, link.Train, nil) || u.Train.Model != nil && t.equal(latest) {
		return
	}
	given, err := t.core()
	if err != nil {
		u.Reject("train data", err.Error())
		return
	}
	u.next = *t
	u.next.Brakes.Emergency.Bands, u.next.Brakes.Service.Bands = slices.Clone(t.Brakes.Emergency.Bands), slices.Clone(t.Brakes.Service.Bands)
	if u.hasNext = u.Train.Model != nil && u.Motion.Moving(); u.hasNext {
		u.takeStricter(&given)
	} else {
		u.setTrain(&u.next)
	}
}

// takeStricter takes from train data given on the move whatever is stricter than the data in force.
func (u *unit) takeStricter(given *part.Train) {
	const reactionS = 10
	speedMS, old, meanwhile := u.Motion.SpeedKmh()/rule.KmhPerMS, u.Train, u.train
	stoppingM := func(t *part.Train, effort braking.Effort, toMS float64) float64 {
		// A brake that cannot hold the train gives an infinite distance, with its error.
		brakingM, _ := t.Model.DistanceM(effort, speedMS, toMS, u.Params.UnknownGradientPermille)
		return float64(speedMS*t.Model.BuildUpS(effort, true)) + min(brakingM, maxDistanceM)
	}
	quicker := given.QuickBrake && (!old.QuickBrake || given.ReleaseMS3 > old.ReleaseMS3)
	if quicker || stoppingM(given, braking.Emergency, 0) > stoppingM(&old, braking.Emergency, 0) {
		meanwhile.Brakes = u.next.Brakes
	}
	if meanwhile.Brakes.LengthM = max(given.LengthM, old.LengthM); !meanwhile.equal(&u.train) && meanwhile.Validate() == nil {
		u.setTrain(&meanwhile)
	}
	u.Train.LowerKmh, u.Train.LowerFromM = old.LowerKmh, old.LowerFromM
	if given.MaxKmh < old.MaxKmh && (old.LowerKmh == 0 || given.MaxKmh < old.LowerKmh) {
		// No train can obey a lower maximum at once, so it holds from where the service brake can have met it.
		u.Train.LowerKmh = given.MaxKmh
		u.Train.LowerFromM = u.Motion.MaxFrontM() + float64(reactionS*speedMS) + stoppingM(&u.Train, braking.Service, given.MaxKmh/rule.KmhPerMS)
	}
	u.Noticef(rule.NewFront, "new train data on the move: what is stricter holds from now, and the rest from the next standstill")
}

// setTrain puts train data in force that has been found sound.
func (u *unit) setTrain(t *Train) {
	if t.FourCodes != u.train.FourCodes {
		u.rsc.ResetDecoder()
	}
	u.train = *t
	u.Train, _ = t.core()
	u.Motion.SetTrain(u.Train.LengthM, u.Train.ReleaseMS3)
}

func (t *Train) equal(other *Train) bool {
	return t.Name == other.Name && t.MaxKmh == other.MaxKmh && t.Rank == other.Rank && t.FourCodes == other.FourCodes && t.Brakes.Equal(other.Brakes)
}

func (t *Train) core() (part.Train, error) {
	model, err := modelOf(t)
	if err != nil {
		return part.Train{}, err
	}
	return part.NewTrain(model, &t.Brakes, t.MaxKmh, int(t.Rank), t.FourCodes), nil
}

// takeFront finds out whether a reading is of a new front, and reports whether it can be used.
func (u *unit) takeFront(o *Odometry) bool {
	changesEnds := o.OtherEnd != u.Motion.OtherEnd()
	switch {
	case changesEnds && u.Motion.Moving() && o.SpeedKmh > u.Params.StandstillKmh:
		u.Reject("odometry", "the train can change ends at standstill only")
		u.link.LoseTrack("the odometry changed ends on the move")
		return false
	case changesEnds:
		u.signals.Turn()
		u.Motion.ChangeEnds(o.OdometerM)
		u.way.Turn()
		u.runs.Turn()
		u.rsc.Turn()
		u.scmt.Turn()
		u.Noticef(rule.NewFront, "the train has changed ends")
	case u.Motion.MoveFrontWithLength(o.OdometerM):
		u.Noticef(rule.NewFront, "the front has moved with the train's length")
	default:
		return true
	}
	u.cab.MoveFront(changesEnds)
	u.curves.MoveFront()
	return true
}
