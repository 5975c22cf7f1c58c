package motion

import "math"

// This file has the part of new-front that moves the front of a standing train.

// OtherEnd reports whether the train is driven from the end that was its tail at first.
func (m *Motion) OtherEnd() bool { return m.otherEnd }

// ChangeEnds makes the tail the front, at an odometer reading. Every place is negated, so
// that places still rise in the direction of travel. The doubt in the position stays.
func (m *Motion) ChangeEnds(odometerM float64) {
	p := &m.position
	frontM := p.lengthM - m.PlaceOf(m.odometerM)
	*p = position{
		lengthM: p.lengthM, correctionM: frontM - odometerM, lineOffsetM: odometerM - frontM,
		referenceOdometerM: odometerM - math.Abs(m.odometerM-p.referenceOdometerM),
	}
	m.otherEnd, m.startOdometerM, m.startedMoving, m.backwards = !m.otherEnd, odometerM, false, false
	m.moveFront(odometerM)
}

// MoveFrontWithLength accepts a jump of the odometer at standstill, if the train has grown
// or shrunk by as much since it stopped. It reports whether the reading was such a jump.
func (m *Motion) MoveFrontWithLength(odometerM float64) bool {
	jumpM := odometerM - m.odometerM
	if !m.Standing() || math.Abs(jumpM) < math.Abs(m.addedM)/2 || m.addedM == 0 || math.Abs(jumpM-m.addedM) > distanceSlackM {
		return false
	}
	m.backwards = jumpM < 0
	m.moveFront(odometerM)
	return true
}

func (m *Motion) moveFront(odometerM float64) {
	m.odometerM, m.furthestM, m.addedM, m.plausibility = odometerM, odometerM, 0, plausibility{}
	m.Locate()
}
