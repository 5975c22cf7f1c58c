package vehicle

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/vialibera/vialibera/supervisor"
)

// read measures 400 s at a steady 25.1 m/s, which is 90.36 km/h, and returns the
// speeds and the last reading.
func read(spec Odometer, w Wheel) (speeds []float64, last supervisor.Odometry) {
	sensor := NewSensor(spec, 0, 7)
	w.SpeedMS = 25.1
	for range 4000 {
		w.FrontM += w.SpeedMS * tickS
		sensor.Turn(w, tickS)
		last = sensor.Read(w)
		speeds = append(speeds, last.SpeedKmh)
	}
	return speeds, last
}

func TestRoundingAndNoise(t *testing.T) {
	speeds, _ := read(Odometer{ResolutionKmh: 1}, Wheel{})
	assert.Equal(t, []float64{90}, slices.Compact(speeds))

	speeds, _ = read(Odometer{NoiseKmh: 0.3}, Wheel{})
	squares := 0.0
	for _, kmh := range speeds {
		squares += (kmh - 90.36) * (kmh - 90.36)
	}
	assert.InDelta(t, 0.3, math.Sqrt(squares/4000), 0.02)
	assert.Zero(t, NewSensor(Odometer{NoiseKmh: 3}, 0, 1).Read(Wheel{}).SpeedKmh, "at rest")
}

func TestAWheelLosesItsGripForOneSecondInFour(t *testing.T) {
	spec := Odometer{SlidePercent: 10, SlipPercent: 4}
	for wheel, share := range map[Wheel]float64{{Braked: true}: -0.1, {Straining: true}: 0.04, {}: 0} {
		speeds, last := read(spec, wheel)
		assert.InDelta(t, 10040*(1+share/4), last.OdometerM, 0.01)
		assert.InDelta(t, 90.36*(1+min(share, 0)), slices.Min(speeds), 0.001)
		assert.InDelta(t, 90.36*(1+max(share, 0)), slices.Max(speeds), 0.001)
	}
}

func TestAJitteryReadingIsOldButNeverGoesBack(t *testing.T) {
	sensor, w := NewSensor(Odometer{JitterS: 0.05}, 0, 7), Wheel{SpeedMS: 20}
	lastM, oldestM := math.Inf(-1), 0.0
	for range 1000 {
		w.FrontM += 0.2
		sensor.Turn(w, 0.01)
		readM := sensor.Read(w).OdometerM
		assert.GreaterOrEqual(t, readM, lastM-1e-9)
		lastM, oldestM = readM, max(oldestM, w.FrontM-readM)
	}
	assert.InDelta(t, 0.9, oldestM, 0.1)
}
