package motion

import (
	"math"

	"github.com/vialibera/vialibera/supervisor/internal/rule"
)

// position implements position-doubt: the odometry error grows with the distance
// from the last balise, and widens every limit by as much.
type position struct {
	correctionM, lineOffsetM float64
	// onLine is set once a balise has given its position on the line.
	onLine, referenced bool
	referenceOdometerM float64
	// slidM is the distance that a sliding wheel has left uncounted since then.
	slidM float64

	// A balise's correction may have been a small break in the posts. Until the way is given again,
	// the front may therefore be up to aheadM further on, or behindM further back.
	aheadM, behindM float64

	lengthM, frontM, doubtM float64
	extent                  rule.Extent
}

// SetTrain gives the train's length, and how fast its brake can let go.
func (m *Motion) SetTrain(lengthM, releaseMS3 float64) {
	if m.Standing() && m.position.lengthM > 0 {
		m.addedM += lengthM - m.position.lengthM
	}
	m.position.lengthM, m.releaseMS3 = lengthM, releaseMS3
}

// Locate works out where the train is now. It may have run on since its last reading.
func (m *Motion) Locate() {
	p := &m.position
	p.frontM, p.doubtM = m.PlaceOf(m.odometerM), m.DoubtAt(m.odometerM)
	p.extent = m.ExtentAt(p.frontM)
	p.extent.MinFrontM -= p.behindM
	p.extent.MinTailM -= p.behindM
	p.extent.MaxFrontM += p.slidM + p.aheadM + float64(m.speedKmh/rule.KmhPerMS*min(m.SilentS(), m.Params.OdometryTimeoutS))
}

// IsLatestReference is false for a balise whose message was overtaken by that of a
// later one. A reference that the train has not reached yet outdates nothing.
func (m *Motion) IsLatestReference(odometerM float64) bool {
	p := &m.position
	return !p.referenced || odometerM >= p.referenceOdometerM-rule.SamePlaceM ||
		p.referenceOdometerM > m.odometerM+m.DoubtAt(odometerM)
}

// TakeReference makes a balise the reference, and returns its place. If it gives its
// position on the line, that corrects the drift of the odometer.
func (m *Motion) TakeReference(odometerM, positionM float64, hasPosition, postsBreak bool) float64 {
	p, atM := &m.position, m.PlaceOf(odometerM)
	if hasPosition {
		// A difference of more than the doubt is no drift, but a break in the kilometre posts.
		if driftM := positionM - p.lineOffsetM - atM; p.onLine && !postsBreak && math.Abs(driftM) <= m.DoubtAt(odometerM) {
			p.correctionM += driftM
			p.aheadM, p.behindM = max(0, -driftM), max(0, driftM)
			atM += driftM
		} else {
			p.lineOffsetM, p.onLine = positionM-atM, true
		}
	}
	p.referenced, p.referenceOdometerM, p.slidM = true, odometerM, 0
	if !m.started {
		m.odometerM = odometerM
	}
	m.Locate()
	return atM
}

// NoteWayGiven notes that the line ahead has been measured from the present reference.
func (m *Motion) NoteWayGiven() {
	m.position.aheadM, m.position.behindM = 0, 0
	m.Locate()
}

// FrontM is the best estimate of the front's place.
func (m *Motion) FrontM() float64 { return m.position.frontM }

// MaxFrontM is the furthest that the front may be.
func (m *Motion) MaxFrontM() float64 { return m.position.extent.MaxFrontM }

// MinFrontM is the place that the front has surely reached.
func (m *Motion) MinFrontM() float64 { return m.position.extent.MinFrontM }

// SurelyReachedM is how far the train has surely come, once the odometer puts its front past a place.
func (m *Motion) SurelyReachedM(placeM float64) float64 {
	return max(placeM-m.DoubtAt(m.OdometerAt(placeM)), min(m.PlaceOf(m.position.referenceOdometerM), placeM+rule.SamePlaceM))
}

// Extent is where the train may be.
func (m *Motion) Extent() rule.Extent { return m.position.extent }

// ExtentAt is where the train may be, with the present doubt, when its front is at a place.
func (m *Motion) ExtentAt(frontM float64) rule.Extent {
	p := &m.position
	return rule.Extent{MaxFrontM: frontM + p.doubtM, MinFrontM: frontM - p.doubtM, MinTailM: frontM - p.doubtM - p.lengthM}
}

// DoubtM is the odometry error to allow for now.
func (m *Motion) DoubtM() float64 { return m.position.doubtM }

// DoubtAt is the odometry error to allow for at a reading.
func (m *Motion) DoubtAt(odometerM float64) float64 {
	return m.Params.DoubtM + float64(m.Params.DoubtPercent/100*math.Abs(odometerM-m.position.referenceOdometerM))
}

// PlaceOf converts an odometer reading to a place.
func (m *Motion) PlaceOf(odometerM float64) float64 { return odometerM + m.position.correctionM }

// OdometerAt converts a place to an odometer reading.
func (m *Motion) OdometerAt(placeM float64) float64 { return placeM - m.position.correctionM }

// OnLine converts a place to a position as decisions give it.
func (m *Motion) OnLine(placeM float64) float64 { return placeM + m.position.lineOffsetM }

// FromLine converts a position as decisions give it to a place.
func (m *Motion) FromLine(positionM float64) float64 { return positionM - m.position.lineOffsetM }

// SameM is how far apart two reports of one place may be. Unless balises give
// their positions, a place that is told again has moved by the odometry error.
func (m *Motion) SameM() float64 {
	if m.position.onLine {
		return rule.SamePlaceM
	}
	return m.position.doubtM
}

// Frame is what places and doubts are reckoned from. Limits are derived again when it changes.
type Frame struct {
	started                         bool
	correctionM, referenceOdometerM float64
}

// Frame returns the present frame.
func (m *Motion) Frame() Frame {
	return Frame{m.started, m.position.correctionM, m.position.referenceOdometerM}
}
