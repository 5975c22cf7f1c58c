package report

import (
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/testkit/browsertest"
	"github.com/vialibera/vialibera/supervisor"
)

// stopping brakes at 0.5 m/s² for a station, and runs too fast through a slowdown before it.
// Its line goes 3 km east and then 3 km north.
func stopping(t *testing.T) drive {
	t.Helper()
	const text = `
length_m: 6000
credit: "© <b>its makers</b>"
speeds: [{at_m: 0, kmh: 100}]
stations: [{name: Baronissi, at_m: 5050}]
slowdowns: [{from_m: 2000, to_m: 2400, kmh: 80}]
signals: [{id: A, at_m: 500, aspect: green, points: {from_m: 600, to_m: 750}}]
geometry: [{at_m: 0, lat: 0.001, lon: 9}, {at_m: 3000, lat: 0.001, lon: 9.02698}, {at_m: 6000, lat: 0.02798, lon: 9.02698}]
`
	l, err := line.Parse("line.yaml", []byte(text))
	require.NoError(t, err)
	return drive{line: text, run: []float64{0, 90, 3500, 90, 4400, 72, 4600, 72, 5000, 0}, before: func(in *supervisor.Input, r *Recorder) {
		if in.TimeS == 0 {
			r.ShowLine(l)
			r.SetTimeOfDay(0, secondsPerDay-60, "UTC")
			r.SetScope(Scope{Checked: []string{"line speeds"}, NotChecked: []string{"codes"}})
			r.Expectations([]Expectation{{Met: true, Wanted: "a stop", Found: "at 5 000 m"}, {Wanted: "no emergency brake", Found: "slowdown"}})
		}
	}}
}

func TestStopHasItsOwnBrakingAndNotTheEasingBefore(t *testing.T) {
	rows := stopping(t).record(t).document().Stops
	require.Len(t, rows, 1)
	assert.Equal(t, []string{"Baronissi", "72 km/h", "0.50", "0.50"}, []string{rows[0].Where, rows[0].From, rows[0].Mean, rows[0].Peak})
	assert.Regexp(t, `^(39\d|400) m$`, rows[0].Distance)
	assert.Regexp(t, `^00:02:(49|50)$`, rows[0].Arrived, "230 s after a minute to midnight")

	notched := drive{line: plainLine, run: []float64{0, 72, 1000, 72, 1500, 36, 1550, 0}}.record(t).document().Stops[0]
	assert.Equal(t, []string{"0.46", "1.00"}, []string{notched.Mean, notched.Peak})
}

func TestLoadedSnapshotIsToldAndIsNoDistance(t *testing.T) {
	r := NewRecorder(Options{})
	for i, atM := range []float64{0, 10, 20, 0, 10} {
		d := &supervisor.Decision{TimeS: float64(i), PositionM: atM, OdometerM: atM, SpeedKmh: 36, Brake: supervisor.BrakeReleased}
		if i == 3 {
			r.Loaded(d)
		}
		r.Record(&supervisor.Input{Odometry: &supervisor.Odometry{OdometerM: atM}}, d)
	}
	assert.InDelta(t, 30, r.Report().Summary.DistanceM, 0)
	assert.Contains(t, textOf(t, r.Report()), "a snapshot is loaded; the train had been at 20 m")
}

func TestLongRouteIsThinned(t *testing.T) {
	r := NewRecorder(Options{})
	for m := 0.0; m <= 1e6; m += 10 {
		r.Locate(m, 40+m/1e5, 9)
	}
	points := r.Report().route.Points
	assert.LessOrEqual(t, len(points), maxRoutePoints)
	assert.InDelta(t, 1e6, points[len(points)-1][0], 500)
}

func testPictures(t *testing.T, p page) {
	p.Screenshot("report-map")
	assert.Contains(t, p.Text(".scope"), "Not checked\ncodes")
	assert.Contains(t, p.Text("header"), "23:59:00 to 00:02:5")
	assert.Contains(t, p.Text("#expectations .failed"), "no emergency brake")
	assert.Contains(t, p.Text("#where"), "© <b>its makers</b>")
	assert.Contains(t, p.Text("#map"), "Baronissi")
	assert.Equal(t, []int{1, 1}, []int{p.count("#chart .band.points"), p.count("#chart .band.slowdown")})

	// The line's corner is at the bottom right of its drawing, and the brake before that.
	const box = `(e => (e.scrollIntoView({block: "center"}), e.getBoundingClientRect()))(document.querySelector("#map .beyond"))`
	corner := browsertest.Eval[[]float64](p.Page, `(b => [b.right, b.bottom, document.querySelector("#map .braked").getBoundingClientRect().right])(`+box+`)`)
	assert.Less(t, corner[2], corner[0]-50)
	p.Do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, corner[0]+5, corner[1]+5))
	p.Wait(`document.querySelector("#map .caption").textContent.startsWith("3 000 m")`)
	assert.Equal(t, "3 000 m", p.reading("Place"))
	assert.Equal(t, "00:01:00", p.reading("Time of day"))

	p.Do(chromedp.MouseClickXY(corner[0]+5, corner[1]+5))
	fromM, spanM := p.view()
	assert.InDeltaSlice(t, []float64{2500, 1000}, []float64{fromM, spanM}, 1)
	assert.Equal(t, 1, p.count(`#map .in-view[d^="M"]`), "the map shades what the chart shows")

	p.Click("#S1 button")
	p.Wait(`document.querySelector("#readout p").textContent.startsWith("S1 stop: from 72 km/h")`)
}
