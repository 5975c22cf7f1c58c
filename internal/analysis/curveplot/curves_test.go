package curveplot

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/internal/testkit/browsertest"
	"github.com/vialibera/vialibera/supervisor"
)

// round brakes at 1 m/s² after 5 s.
func round(speedKmh, targetKmh, permille float64) Case {
	brakes := braking.Train{LengthM: 100, Kv: 1, Kt: 1, Emergency: braking.Table{BuildUpS: 5, Bands: []braking.Band{{DecelerationMS2: 1}}}}
	return Case{supervisor.Train{Name: "Round", MaxKmh: 150, Brakes: brakes}, supervisor.DefaultParams(), speedKmh, targetKmh, permille}
}

func mustStudy(t *testing.T, c Case) *Study {
	study, err := New(c)
	require.NoError(t, err)
	return study
}

func TestFiguresByHand(t *testing.T) {
	for name, c := range map[string]struct {
		Case
		braking, emergency, warning float64
	}{
		"a stop from 30 m/s":                  {round(108, 0, 0), 450, 450 + 150, 600 + 90},
		"the brake aims at 5 over, 10 m/s":    {round(108, 31, 0), 450 - 31*31/25.92, 400 + 150, 550 + 90},
		"5 over is warned, and never braked":  {round(36, 31, 0), 50 - 31*31/25.92, 0, 80},
		"3 over is neither warned nor braked": {round(36, 33, 0), 50 - 33*33/25.92, 0, 0},
		"at rest":                             {round(0, 0, 0), 0, 0, 0},
	} {
		s := mustStudy(t, c.Case)
		assert.InDeltaSlice(t, []float64{c.braking, 5, c.emergency, c.warning}, []float64{s.BrakingM, s.BuildUpS, s.EmergencyM, s.WarningM}, 1e-9, name)
	}
}

func TestRefusals(t *testing.T) {
	for want, c := range map[string]Case{
		"the speed is NaN km/h":       round(math.NaN(), 0, 0),
		"the speed is -1 km/h":        round(-1, 0, 0),
		"the speed is 601 km/h":       round(601, 0, 0),
		"the target is 101 km/h":      round(100, 101, 0),
		"the target is -1 km/h":       round(100, -1, 0),
		"the gradient is +Inf‰":       round(100, 0, math.Inf(1)),
		"keep this train at rest":     round(100, 0, -110),
		"length_m is 0; it must be f": {},
	} {
		_, err := New(c)
		assert.ErrorContains(t, err, want)
	}
}

func TestTheCurvesAreTheSupervisors(t *testing.T) {
	const targetM = 2000
	c := round(120, 60, -15)
	c.Train.Brakes = braking.Train{LengthM: 400, Kind: braking.FreightP, BrakedPercent: 90}
	c.Params.DoubtM, c.Params.DoubtPercent = 0, 0
	study := mustStudy(t, c)

	unit, err := supervisor.New(c.Params)
	require.NoError(t, err)
	unit.Step(&supervisor.Input{Train: &c.Train, Odometry: &supervisor.Odometry{}, Balises: []supervisor.Balise{{Way: &supervisor.Way{
		Complete:  true,
		Speeds:    []supervisor.LineSpeed{{Kmh: [4]float64{c.SpeedKmh}}, {DistanceM: targetM, Kmh: [4]float64{c.TargetKmh}}},
		Gradients: []supervisor.Gradient{{DistanceM: -1000, Permille: c.Permille}},
	}}}})
	list := func(s supervisor.Speeds) []float64 { return []float64{s.PermittedKmh, s.WarningKmh, s.EmergencyKmh} }
	for beforeM := 1900.0; beforeM > -50; beforeM -= 7 {
		require.InDeltaSlice(t, list(unit.SpeedsAt(targetM-beforeM)), list(study.speedsAt(beforeM)), 1e-6, "%v m before", beforeM)
	}
	assert.InDelta(t, c.SpeedKmh, unit.SpeedsAt(targetM-study.EmergencyM).EmergencyKmh, 1e-6)
	assert.InDelta(t, c.SpeedKmh, unit.SpeedsAt(targetM-study.WarningM).WarningKmh, 1e-6)
}

func TestThePictureInABrowser(t *testing.T) {
	const name = `</text><script>alert("&amp;")</script>`
	page := browsertest.New(t)
	for _, c := range []Case{round(108, 0, 0), round(600, 31, -100), round(0, 0, 0), round(36, 31, 250)} {
		c.Train.Name = name + "\x00\uffff" + string(bytes.Repeat([]byte("w"), 200))
		study := mustStudy(t, c)
		var svg bytes.Buffer
		require.NoError(t, study.WriteSVG(&svg))
		path := filepath.Join(t.TempDir(), "curve.svg")
		require.NoError(t, os.WriteFile(path, svg.Bytes(), 0o600))

		page.OpenFile(path)
		assert.Contains(t, browsertest.Eval[string](page, `document.getElementById("train").textContent`), name)
		assert.Zero(t, browsertest.Eval[int](page, `document.querySelectorAll("script, parsererror").length`))
		assert.Equal(t, 4, browsertest.Eval[int](page, `[...document.querySelectorAll("polyline")].filter(p => p.points.length > 0).length`))
		assert.True(t, browsertest.Eval[bool](page, `[...document.querySelectorAll("text, polyline, circle")]
			.map(e => e.getBoundingClientRect()).every(r => r.left >= 0 && r.top >= 0 && r.right <= 960 && r.bottom <= 560)`),
			"everything is within the picture at %v km/h", c.SpeedKmh)
		assert.True(t, browsertest.Eval[bool](page, `[...document.querySelectorAll("circle")].every(c =>
			[...c.previousElementSibling.points].some(p => Math.hypot(p.x - c.cx.baseVal.value, p.y - c.cy.baseVal.value) < 4))`),
			"each mark is on its curve at %v km/h", c.SpeedKmh)
	}
}
