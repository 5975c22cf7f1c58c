package report

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor"
)

// moving feeds a supervisor and a recorder one step a second.
type moving struct {
	*Recorder
	core     *supervisor.Supervisor
	timeS    float64
	odometry supervisor.Odometry
}

func newMoving(t *testing.T) *moving {
	core, err := supervisor.New(supervisor.DefaultParams())
	require.NoError(t, err)
	return &moving{Recorder: NewRecorder(Options{}), core: core}
}

func (m *moving) step(in supervisor.Input) {
	in.TimeS, in.Train, in.Odometry = m.timeS, &regionale, &m.odometry
	m.Record(&in, m.core.Step(&in))
	m.timeS++
}

// run takes steps at a speed, which is negative backwards, and then stands.
func (m *moving) run(steps int, speedMS float64) {
	for range steps {
		m.odometry.OdometerM, m.odometry.SpeedKmh = m.odometry.OdometerM+speedMS, 3.6*max(speedMS, -speedMS)
		m.step(supervisor.Input{})
	}
	m.odometry.SpeedKmh = 0
	m.step(supervisor.Input{})
}

// read passes a green signal at a place on the line, which announces the next.
func (m *moving) read(id string, positionM float64, next supervisor.SignalAhead, slowdowns ...supervisor.Slowdown) {
	m.step(supervisor.Input{Balises: []supervisor.Balise{{
		OdometerM: m.odometry.OdometerM, PositionM: positionM, HasPosition: true, Signal: &supervisor.Signal{ID: id, Aspect: codes.Green},
		Way: &supervisor.Way{
			Signals: []supervisor.SignalAhead{next}, Slowdowns: slowdowns,
			Speeds: []supervisor.LineSpeed{{DistanceM: -1000, Kmh: [4]float64{100}}}, Gradients: []supervisor.Gradient{{DistanceM: -1000}},
		},
	}}})
}

func TestTheWayBackIsDrawnOnFromTheChangeOfEnds(t *testing.T) {
	m := newMoving(t)
	m.read("in", 5000, supervisor.SignalAhead{ID: "never reached", DistanceM: 900})
	m.run(100, 5)
	m.odometry = supervisor.Odometry{OdometerM: 540, OtherEnd: true}
	m.step(supervisor.Input{})
	m.run(10, 5)
	m.read("out", 300, supervisor.SignalAhead{ID: "ahead", DistanceM: 2000})
	m.run(20, 5)

	r := m.Report()
	require.Zero(t, r.Summary.EmergencyBrakes)
	assert.InDelta(t, 650, r.Summary.DistanceM, 0)
	places := map[string]float64{}
	for _, s := range r.signals {
		places[s.id] = s.positionM
	}
	assert.Equal(t, map[string]float64{"in": -250, "out": 300, "ahead": 2300}, places)
	stop := r.stopRows(new(document))[0]
	assert.Equal(t, "5 500 m", stop.Place)
	assert.InDelta(t, 250, 5500+r.frame.offsetAt(r.stops.items[0].arrived.timeS), 0)
	require.NoError(t, r.WriteHTML(new(bytes.Buffer)))
}

func TestAMissingBaliseIsNotBlamedOnTheDriver(t *testing.T) {
	m := newMoving(t)
	m.read("1", 1000, supervisor.SignalAhead{ID: "2", DistanceM: 300})
	m.run(90, 5)
	brakes := m.Report().brakes.items
	require.Len(t, brakes, 1)
	assert.Equal(t, advice{text: faultAdvice}, brakes[0].advice)
}

func TestABrakeWhileReversingHasNoAdviceMeantForGoingForwards(t *testing.T) {
	m := newMoving(t)
	m.read("1", 1000, supervisor.SignalAhead{ID: "2", DistanceM: 3000}, supervisor.Slowdown{Span: supervisor.Span{FromM: -500, ToM: -400}, Kmh: 10})
	m.step(supervisor.Input{Driver: &supervisor.Driver{Reverser: supervisor.ReverserReverse}})
	m.run(60, -7)
	brakes := m.Report().brakes.items
	require.NotEmpty(t, brakes)
	assert.Equal(t, supervisor.RuleSlowdown, brakes[0].Rule)
	assert.Zero(t, brakes[0].advice)
}
