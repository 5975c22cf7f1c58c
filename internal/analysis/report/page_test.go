package report

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/testkit/browsertest"
)

// page is a report open in a browser.
type page struct {
	*browsertest.Page
	t *testing.T
}

func open(t *testing.T, browser *browsertest.Page, r *Report) page {
	t.Helper()
	path := filepath.Join(t.TempDir(), "trip.html")
	f, err := Create(path)
	require.NoError(t, err)
	require.NoError(t, r.SaveHTML(f))
	p := page{browser.Tab(t), t}
	p.OpenFile(path)
	return p
}

// Text reads the spaces that keep a figure on one line as plain ones.
func (p page) Text(selector string) string {
	return strings.ReplaceAll(p.Page.Text(selector), "\u00a0", " ")
}

func (p page) count(selector string) int {
	return browsertest.Eval[int](p.Page, fmt.Sprintf("document.querySelectorAll(%q).length", selector))
}

// view returns the stretch that the chart shows, once it has been drawn.
func (p page) view() (fromM, spanM float64) {
	v := browsertest.Eval[[]float64](p.Page, `new Promise(requestAnimationFrame).then(() => new Promise(requestAnimationFrame))
		.then(() => (d => [+d.fromM, d.toM - d.fromM])(document.getElementById("chart").dataset))`)
	return v[0], v[1]
}

// pointAt returns where a position is in the window, in the middle of the plot.
func (p page) pointAt(positionM float64) (x, y float64) {
	fromM, spanM := p.view()
	plot := browsertest.Eval[[]float64](p.Page, `(c => (c.scrollIntoView({block: "center"}), c.getBoundingClientRect()))(document.getElementById("chart"))
		&& (s => [s.x.baseVal.value + s.ownerSVGElement.getBoundingClientRect().left, s.width.baseVal.value, s.ownerSVGElement.getBoundingClientRect().top + 280])(document.querySelector("#chart svg svg"))`)
	return plot[0] + (positionM-fromM)/spanM*plot[1], plot[2]
}

func (p page) reading(label string) string {
	return browsertest.Eval[string](p.Page, fmt.Sprintf(
		`[...document.querySelectorAll("#readout dt")].find(dt => dt.textContent === %q).nextSibling.textContent`, label))
}

// print returns the page as a PDF, and keeps it beside the screenshots.
func (p page) print(name string) []byte {
	pdf := browsertest.Run(p.Page, chromedp.PrintToPDF(chromedp.PDFPaper(chromedp.PaperA4)))
	if dir := os.Getenv(browsertest.ScreenshotsVariable); dir != "" {
		require.NoError(p.t, os.WriteFile(filepath.Join(dir, name+".pdf"), pdf, 0o600))
	}
	return pdf
}

func TestPage(t *testing.T) {
	browser := browsertest.New(t)
	trip := eventful().record(t).Report
	for name, test := range map[string]func(*testing.T, page){
		"tells and draws the trip, offline": testContent,
		"mouse":                             testMouse,
		"keyboard":                          testKeyboard,
		"touch":                             testTouch,
	} {
		t.Run(name, func(t *testing.T) { test(t, open(t, browser, trip)) })
	}
	t.Run("map, stops and expectations", func(t *testing.T) { testPictures(t, open(t, browser, stopping(t).record(t).Report)) })
	t.Run("long", func(t *testing.T) { testLong(t, open(t, browser, long(400).record(t).Report)) })
	t.Run("hostile names", func(t *testing.T) { testHostile(t, open(t, browser, faultRidden().record(t).Report)) })
	t.Run("empty", func(t *testing.T) {
		p := open(t, browser, NewRecorder(Options{}).Report())
		p.Screenshot("report-empty")
		assert.Contains(t, p.Text(".verdict"), "Nothing was recorded.")
	})
	t.Run("one step", func(t *testing.T) {
		p := open(t, browser, drive{line: yellowLine, run: []float64{0, 0}}.record(t).Report)
		p.Screenshot("report-one-step")
		assert.Equal(t, 1, p.count("#chart .speed"))
	})
}

func testContent(t *testing.T, p page) {
	p.Screenshot("report")
	assert.Equal(t, "R 21457 Fratte to Lancusi", p.Text("h1"))
	assert.Contains(t, p.Text("#E1"), "until its tail was past 5 250 m, with the front at 5 410 m")
	assert.Contains(t, p.Text("#E2"), "Braking should have begun by")
	for _, section := range []string{"warnings", "near-misses", "late-braking", "data-faults"} {
		assert.Positive(t, p.count("#"+section+" tbody tr"), section)
	}
	for _, curve := range []string{"speed", "permitted", "warning", "emergency"} {
		assert.Equal(t, 1, p.count("#chart .line."+curve), curve)
	}
	assert.Equal(t, 1, p.count("#E2 figure .advised"))
	assert.Equal(t, 9, p.count("#chart .signal"))
	assert.Equal(t, "RV", p.Text(`#chart .signal[data-aspect="red-green"]`), "lamps have letters")
	assert.Equal(t, 4, p.count(`#chart .signal[data-aspect="yellow-green-flashing"] .rays`))
	assert.Equal(t, 2, p.count(`#chart .signal[data-aspect="yellow-green-alternating"] .rays`))
	assert.Equal(t, 1, p.count(`#chart .signal[data-aspect=""]`), "the red was announced, and never read")
	for _, label := range []string{"Pellezzano", "21 (P)", "270", "SCMT+RSC", "+14 ‰"} {
		assert.Contains(t, p.Text("#chart svg"), label)
	}

	assert.True(t, strings.HasPrefix(string(p.print("report")), "%PDF"))
	for _, address := range p.Requests()[1:] {
		assert.True(t, strings.HasPrefix(address, "data:"), address)
	}
}

func testMouse(t *testing.T, p page) {
	_, wholeM := p.view()
	x, y := p.pointAt(7000)
	p.Do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, x, y))
	p.Wait(`document.querySelector("#readout p").textContent.includes("Distant signal 19d: yellow-green-alternating")`)
	assert.Equal(t, "95.0 km/h", p.reading("Speed"))
	assert.Equal(t, "+4.5 ‰", p.reading("Gradient"))

	p.Do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseWheel, x, y, func(e *input.DispatchMouseEventParams) { e.DeltaX, e.DeltaY = 1, -300 }))
	p.Wait(fmt.Sprintf(`(d => d.toM - d.fromM < %f)(document.getElementById("chart").dataset)`, wholeM*0.6))
	stillX, _ := p.pointAt(7000)
	assert.InDelta(t, x, stillX, 2, "the wheel zooms about the pointer")

	p.Do(chromedp.DragAndDropXY(x, y, x-200, y))
	draggedX, _ := p.pointAt(7000)
	assert.InDelta(t, x-200, draggedX, 6)

	p.Click(`#E2 h3 button`)
	fromM, spanM := p.view()
	assert.Less(t, fromM, 12_700.0, "the yellow is in view")
	assert.InDelta(t, 13_800, fromM+spanM, 200, "and so is the target")
	assert.Contains(t, p.Text("#readout p"), "E2 EMERGENCY BRAKE")
	assert.Contains(t, p.Text("#chart .brake-by-label"), "brake by")
	p.Screenshot("report-zoomed")

	p.Click(`[data-act=all]`)
	_, spanM = p.view()
	assert.InDelta(t, wholeM, spanM, 0.5)
	p.Click(`#chart [data-mark=E1] .symbol`)
	p.Wait(`document.querySelector("#readout p").textContent.startsWith("E1")`)
}

func testKeyboard(t *testing.T, p page) {
	_, wholeM := p.view()
	p.Do(chromedp.Focus(chromedp.CSS("#chart")), chromedp.KeyEvent("++"+kb.Home))
	fromM, spanM := p.view()
	assert.InDelta(t, wholeM/4, spanM, 0.5)
	assert.Equal(t, "0 m", p.reading("Place"))
	p.Do(chromedp.KeyEvent(kb.ArrowRight))
	assert.Regexp(t, `^3\d m$`, p.reading("Place"))

	p.Do(chromedp.KeyEvent(kb.ArrowRight, chromedp.KeyModifiers(chromedp.ModifierShift)))
	pannedM, _ := p.view()
	assert.InDelta(t, fromM+spanM/4, pannedM, 0.5)

	p.Do(chromedp.KeyEvent("n"))
	assert.Contains(t, p.Text("#readout p"), "N1 near miss")
	p.Do(chromedp.KeyEvent("0"))
	_, spanM = p.view()
	assert.InDelta(t, wholeM, spanM, 0.5)
}

func testTouch(t *testing.T, p page) {
	p.Do(chromedp.EmulateViewport(390, 800, chromedp.EmulateMobile, chromedp.EmulateTouch))
	p.Wait(`document.querySelector("#chart svg").viewBox.baseVal.width < 390`)
	p.Screenshot("report-phone")
	assert.Equal(t, 390, browsertest.Eval[int](p.Page, "document.documentElement.scrollWidth"), "nothing sticks out")
	touch := func(kind input.DispatchTouchEventType, y float64, xs ...float64) {
		points := []*input.TouchPoint{}
		for i, x := range xs {
			points = append(points, &input.TouchPoint{X: x, Y: y, ID: new(float64(i))})
		}
		browsertest.Call(p.Page, input.DispatchTouchEvent, input.DispatchTouchEventParams{Type: kind, TouchPoints: points})
	}
	_, wholeM := p.view()
	x, y := p.pointAt(7500)
	y -= 60
	p.TapUntil(chromedp.TapXY(x, y), `document.querySelector("#readout").textContent.includes("95.0 km/h")`)

	touch(input.DispatchTouchEventTypeTouchStart, y, x-25, x+25)
	for _, apart := range []float64{50, 75, 100} {
		touch(input.DispatchTouchEventTypeTouchMove, y, x-apart, x+apart)
		p.view()
	}
	touch(input.DispatchTouchEventTypeTouchEnd, y)
	fromM, spanM := p.view()
	assert.InEpsilon(t, wholeM/4, spanM, 0.05, "fingers four times as far apart")

	touch(input.DispatchTouchEventTypeTouchStart, y, x)
	for _, moved := range []float64{30, 60, 90} {
		touch(input.DispatchTouchEventTypeTouchMove, y, x-moved)
		p.view()
	}
	touch(input.DispatchTouchEventTypeTouchEnd, y)
	pannedM, _ := p.view()
	assert.Greater(t, pannedM, fromM+spanM/5)
}

func testLong(t *testing.T, p page) {
	p.Screenshot("report-long")
	assert.Less(t, p.count("#chart *"), 1500, "the drawing grows with its width, not with the trip")
	// The first sample is at 120 km/h, and the axis is at 0.
	peakKmh := browsertest.Eval[float64](p.Page, `((line, axis) => 120 * (axis - line.getBBox().y) / (axis - line.getPointAtLength(0).y))(
		document.querySelector("#chart .speed"), (s => s.y.baseVal.value + s.height.baseVal.value - 2)(document.querySelector("#chart svg svg")))`)
	assert.InDelta(t, 143, peakKmh, 0.2)
	p.print("report-long")
	assert.Equal(t, 8, p.count("#sheets figure"), "paper gets the trip in stretches")
}

func testHostile(t *testing.T, p page) {
	p.Screenshot("report-faults")
	assert.Zero(t, p.count("img"))
	assert.Equal(t, 2, p.count("script"))
	for _, selector := range []string{"h1", ".facts", "#E1", "#data-faults"} {
		assert.Contains(t, p.Text(selector), `</script><img src=x onerror=alert(1)>\x1b[2J`, selector)
	}
	assert.Contains(t, p.Text("#chart svg"), "=1+1</script>")
	assert.Contains(t, p.Text("#data-faults"), "a jump of 2 900 m", "a flood of one kind hides no other")
	assert.Contains(t, p.Text("#data-faults"), "more are left out")
}
