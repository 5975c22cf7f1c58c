package braking_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/braking"
)

// busyLine has 32 targets over 50 gradients, in the 5 km ahead of a train at 160 km/h.
type busyLine struct {
	reference
	profile braking.Profile
	curves  [32]braking.Curve
}

const busySpeedMS, busyLeadS = 160 / 3.6, 6.6

func newBusyLine(t require.TestingT) *busyLine {
	l := &busyLine{reference: reference{model: mustModel(t, regional()), lengthM: 160, stepS: 0.1}}
	for i := range 50 {
		l.gradients = append(l.gradients, braking.Gradient{FromM: float64(100 * i), Permille: float64(i*7%41 - 20)})
	}
	l.rebuild()
	return l
}

func busyTarget(i int) (positionM, speedMS float64) {
	return float64(350 + 150*i), float64(i%4) * 30 / 3.6
}

func (l *busyLine) rebuild() {
	l.profile.Set(l.gradients, l.lengthM)
	for i := range l.curves {
		targetM, targetMS := busyTarget(i)
		l.curves[i].Build(l.model, braking.Emergency, &l.profile, targetM, targetMS, 220/3.6)
	}
}

// exceeded counts the targets that the train is too fast for.
func (l *busyLine) exceeded() (count int) {
	for i := range l.curves {
		if busySpeedMS > l.curves[i].LimitMS(0, busyLeadS, 0.1) {
			count++
		}
	}
	return count
}

// exceededByReference answers the same question in steps of 0.1 s.
func (l *busyLine) exceededByReference() (count int) {
	for i := range l.curves {
		if targetM, targetMS := busyTarget(i); l.arrivalMS(0, busySpeedMS, busyLeadS, 0.1, targetM) > targetMS {
			count++
		}
	}
	return count
}

func TestTheBenchmarksDoTheSameWork(t *testing.T) {
	l := newBusyLine(t)
	assert.Positive(t, l.exceeded())
	assert.Equal(t, l.exceededByReference(), l.exceeded())
}

func TestGrownBuffersAreReused(t *testing.T) {
	l := newBusyLine(t)
	assert.Zero(t, testing.AllocsPerRun(10, func() {
		l.rebuild()
		l.exceeded()
		l.profile.LowestPermille(0, 1000)
		l.profile.MeanPermille(500)
	}))
}

func BenchmarkLimits32(b *testing.B) {
	l := newBusyLine(b)
	for b.Loop() {
		l.exceeded()
	}
}

func BenchmarkReference32(b *testing.B) {
	l := newBusyLine(b)
	for b.Loop() {
		l.exceededByReference()
	}
}

func BenchmarkRebuild32(b *testing.B) {
	l := newBusyLine(b)
	for b.Loop() {
		l.rebuild()
	}
}
