package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/supervisor"
)

const (
	// An odometer that moves further than this speed allows has been reset, and
	// the train has not run that distance.
	impossibleMS, impossibleSlackM = 300, 100
	// A train that loses speed this much faster than its gradient explains is braking:
	// running resistance alone stays below it. Over three seconds gentleMS2 is enough.
	// Over one it takes firmMS2, which is more than a step of a speed in whole km/h.
	gentleMS2, firmMS2 = 0.12, 0.35
)

// motion follows how the train has moved.
type motion struct {
	started          bool
	timeS, odometerM float64
	runM, topKmh     float64
	// applied is what the train says of its brake, and slowing what its speed shows.
	applied, slowing bool
	tellsBrake       bool
	backwards        bool
	// recent has the speed about once a second, the latest first.
	recent [3]struct{ timeS, kmh float64 }
}

// read takes a step, and reports whether the train has said where it is yet.
func (m *motion) read(o *supervisor.Odometry, d *supervisor.Decision, permille float64) bool {
	if o == nil || !finite(o.OdometerM, o.SpeedKmh) {
		return m.started
	}
	if !m.started {
		*m = motion{started: true, timeS: d.TimeS, odometerM: d.OdometerM}
		for i := range m.recent {
			m.recent[i].timeS, m.recent[i].kmh = d.TimeS, d.SpeedKmh
		}
	}
	if movedM := math.Abs(d.OdometerM - m.odometerM); movedM <= impossibleMS*(d.TimeS-m.timeS)+impossibleSlackM {
		m.runM += movedM
	}
	m.backwards = d.OdometerM < m.odometerM && d.SpeedKmh > 0
	m.timeS, m.odometerM, m.applied = d.TimeS, d.OdometerM, o.BrakeApplied
	m.topKmh, m.tellsBrake = max(m.topKmh, d.SpeedKmh), m.tellsBrake || m.applied
	if d.TimeS-m.recent[0].timeS >= 1-1e-6 {
		lossMS2 := func(i int) float64 {
			return (m.recent[i].kmh-d.SpeedKmh)/units.KmhPerMS/(d.TimeS-m.recent[i].timeS) - units.GravityMS2*max(0, orZero(permille))/1000
		}
		m.slowing = lossMS2(0) > firmMS2 || lossMS2(len(m.recent)-1) > gentleMS2
		copy(m.recent[1:], m.recent[:])
		m.recent[0].timeS, m.recent[0].kmh = d.TimeS, d.SpeedKmh
	}
	return true
}

// braking trusts a train that tells of its brake, since a noisy speed often seems to slow.
func (m *motion) braking() bool { return m.applied || m.slowing && !m.tellsBrake }

// trainData is the train that the supervisor knows.
type trainData struct {
	supervisor.Train
	// model is nil until valid data has come.
	model *braking.Model
}

// read takes train data, unless the supervisor has turned it down. Trains repeat
// their data, so the model is made only when the brakes change.
func (t *trainData) read(train *supervisor.Train, d *supervisor.Decision) {
	if train == nil || d.NeedsTrain {
		return
	}
	rejected := slices.ContainsFunc(d.Events, func(e supervisor.Event) bool { return e.Kind == supervisor.EventRejected })
	if rejected && t.model != nil {
		return
	}
	if t.model == nil || !t.Brakes.Equal(train.Brakes) {
		model, err := braking.NewModel(train.Brakes)
		if err != nil {
			return
		}
		t.model, t.Brakes = model, train.Brakes
		t.Brakes.Emergency.Bands = slices.Clone(train.Brakes.Emergency.Bands)
		t.Brakes.Service.Bands = slices.Clone(train.Brakes.Service.Bands)
	}
	t.Name, t.MaxKmh, t.Rank, t.FourCodes = clip(train.Name), train.MaxKmh, train.Rank, train.FourCodes
}

func (t *trainData) describe() string {
	parts := []string{text.Metres(t.Brakes.LengthM), kmh(t.MaxKmh), "rank " + t.Rank.String()}
	if len(t.Brakes.Emergency.Bands) > 0 {
		parts = append(parts, "its own brake table")
	} else {
		parts = append(parts, fmt.Sprintf("%s brake, %g%% braked", t.Brakes.Kind, t.Brakes.BrakedPercent))
	}
	if t.FourCodes {
		parts = append(parts, "four-code equipment")
	}
	if t.Name == "" {
		return strings.Join(parts, ", ")
	}
	return t.Name + ": " + strings.Join(parts, ", ")
}

func finite(values ...float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
}

func orZero(v float64) float64 {
	if math.IsNaN(v) {
		return 0
	}
	return v
}
