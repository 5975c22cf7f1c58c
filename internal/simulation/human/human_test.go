package human

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
)

// plain is a train on the level whose brake gives 1 m/s², at once.
type plain struct{}

func (plain) TractionMS2(float64) float64    { return 0.5 }
func (plain) ServiceMS2(float64) float64     { return 1 }
func (plain) RatedMS2(float64) float64       { return 1 }
func (plain) ApplyS() float64                { return 4 }
func (plain) GravityMS2(float64) float64     { return 0 }
func (plain) RulingMS2(_, _ float64) float64 { return 0 }

// approachOf has a driver come down from 100 km/h to 30 in 1200 m. It returns where
// he first brakes, his speed at the end, and the brake settings on the way.
func approachOf(style Style, notice Notice) (brakesM, arrivalKmh float64, settings []float64) {
	d, s := New(style, 0.5, plain{}), State{SpeedMS: 99 / kmhPerMS}
	limits := []Limit{{FromM: math.Inf(-1), SpeedMS: 100 / kmhPerMS}, {FromM: 1200, SpeedMS: 30 / kmhPerMS, Notice: notice}}
	for brakesM = math.Inf(1); s.FrontM < 1200; s.TimeS += LookS {
		h := d.Drive(s, limits)
		if h.Brake > 0.15 {
			brakesM, settings = min(brakesM, s.FrontM), append(settings, h.Brake)
		}
		gainMS := LookS * (h.Power/2 - h.Brake - rollingMS2)
		s.FrontM, s.SpeedMS, s.Brake = s.FrontM+LookS*(s.SpeedMS+gainMS/2), s.SpeedMS+gainMS, h.Brake
	}
	return brakesM, s.SpeedMS * kmhPerMS, settings
}

func TestTheTextbookDriverBrakesEvenlyFromTheWarningTo30(t *testing.T) {
	brakesM, kmh, settings := approachOf(Textbook, Warned)
	assert.Zero(t, brakesM)
	assert.InDelta(t, 29.75, kmh, 0.25)
	// From 27.5 to 8.33 m/s in 1200 m takes 0.286 m/s², of which rolling gives 0.012.
	for _, brake := range settings[:len(settings)-1] {
		assert.InDelta(t, 0.274, brake, 0.001)
	}
}

func TestTheStylesDiffer(t *testing.T) {
	lateM, lateKmh, late := approachOf(Late, Warned)
	gentleM, gentleKmh, gentle := approachOf(Gentle, Known)
	_, notchedKmh, notched := approachOf(Notched, Known)
	assert.Greater(t, lateM, gentleM+300)
	assert.Greater(t, slices.Max(late), slices.Max(gentle)+0.1)
	slices.Sort(notched)
	assert.LessOrEqual(t, len(slices.Compact(notched)), 4)
	assert.LessOrEqual(t, max(lateKmh, gentleKmh, notchedKmh), 30.0)
}
