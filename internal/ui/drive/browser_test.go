package drive_test

import (
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"

	"github.com/vialibera/vialibera/internal/testkit/browsertest"
)

// One browser serves them all, as starting it takes longer than most.
func TestInABrowser(t *testing.T) {
	browser := browsertest.New(t)
	for _, test := range []struct {
		name string
		run  func(*testing.T, *browsertest.Page)
	}{
		{"the first run", testFirstRun},
		{"the course", testCourse},
		{"an instructor's own lesson", testOwnLesson},
		{"the trainee's view, the help and a phone", testTraineesView},
		{"explanations fit their causes", testCauses},
		{"acknowledge a code, then miss one", testCodes},
		{"overspeed, brake and rearm", testOverspeed},
		{"pass a red with SR, and without", testOverride},
		{"train data and mode selector", testTrainData},
		{"the sign for a low release speed", testReleaseSign},
		{"reverse", testReversing},
		{"change ends", testChangingEnds},
		{"cut out SCMT or RSC", testExclusions},
		{"a missing balise", testMissingBalise},
		{"a starting signal", testStartingSignal},
		{"simulator controls", testControls},
		{"lose and regain the link", testLinkLost},
		{"attach to a train", testAttach},
		{"signals", testSignals},
		{"layouts and touch", testLayouts},
		{"words", testWords},
	} {
		t.Run(test.name, func(t *testing.T) { test.run(t, browser) })
	}
	if *pictures {
		t.Run("pictures", func(t *testing.T) {
			pictureCab(t, browser)
			pictureReport(t, browser)
		})
	}
}

func testFirstRun(t *testing.T, browser *browsertest.Page) {
	run := startRun(t, "")
	d := openCabPage(t, browser, run.url)
	d.reads("#welcome[open] #welcome-lesson", "Try forgetting")
	d.reads("#next-aspect", "yellow")
	d.Screenshot("cab-welcome")
	run.control(`{"pauseOnAlarm":true,"rate":100}`)
	d.press(kb.Enter)

	d.says("warning")
	d.lit("lamps", "cut")
	d.Screenshot("cab-warning")
	run.runToAlarm()
	d.says("emergency")
	d.reads("#next-aspect", "green")
	d.reads("#message", "km/h is too fast to be down to 30 in")
	d.reads("#message", "even if it has cleared since. It comes from the yellow at km 0+900.")
	d.shows("#curves .curve.emergency")
	d.Screenshot("cab-emergency")

	d.press("l")
	d.reads("#message", "km/h sono troppi per scendere a 30")
	d.reads(`#log [data-kind="emergency-brake"]`, "Deriva dal giallo al km 0+900.")
	d.shows(`html[lang="it"]`)
	d.Screenshot("cab-italian")

	d.press("li")
	d.Wait(`(text => text.includes("approached slowly") && !/\d/.test(text))(document.getElementById("message").textContent)`)
	assert.False(t, browsertest.Eval[bool](d.Page, `["#permitted", "#curves", "#dial .permitted-arc"].some((s) => document.querySelector(s).getBoundingClientRect().width > 0)`))
	d.Screenshot("cab-no-instructor")

	d.Open(browsertest.Eval[string](d.Page, `document.getElementById("report").href`))
	d.reads("body", "One emergency brake")
	d.reads("body", "approach-speed")
}

func testCodes(t *testing.T, browser *browsertest.Page) {
	run := startRun(t, `
start: {at_m: 900, kmh: 60}
line:
  speeds: [{at_m: 0, kmh: 100}]
  coded: [{from_m: 0, to_m: 5000}]
  signals: [{id: A, at_m: 1000}, {id: B, at_m: 2200}, {id: C, at_m: 3400, aspect: red}]`)
	run.hold()
	d := openCabPage(t, browser, run.url)
	d.lit("codes", "270")

	run.runToAlarm()
	d.says("acknowledge")
	d.lit("codes", "180")
	d.shows("#key-RIC.due")
	d.Screenshot("cab-acknowledge")
	d.press(" ")
	d.logged("key-accepted", "code-acknowledgement")
	d.says("running")

	run.runToAlarm()
	d.lit("codes", "75")
	d.says("acknowledge")
	assert.Zero(t, d.brakesLogged(), "the first code was acknowledged in time")
	run.runToAlarm()
	d.says("emergency")
	d.lit("lamps", "brake")
	d.logged("emergency-brake", "code-acknowledgement")
}

func testOverspeed(t *testing.T, browser *browsertest.Page) {
	run := startRun(t, "{start: {kmh: 55}, line: {length_m: 50000, speeds: [{at_m: 0, kmh: 60}]}}")
	run.hold()
	d := openCabPage(t, browser, run.url)
	d.press(kb.ArrowUp + kb.ArrowUp + "ww")
	d.settle()
	d.shows(`#lever[aria-valuetext="Power 4"]`)

	run.runToAlarm()
	d.says("warning")
	d.reads("#message", "63 km/h where the limit is 60.")
	d.lit("lamps", "cut")

	// The traction cut keeps a train on the level from the brake, so it takes a descent.
	run = startRun(t, "{start: {kmh: 55}, line: {length_m: 50000, speeds: [{at_m: 0, kmh: 60}], gradients: [{at_m: -500, permille: -20}]}}")
	run.runToAlarm()
	d = openCabPage(t, browser, run.url)
	d.says("warning")
	run.runToAlarm()
	d.logged("emergency-brake", "line-speed")
	d.reads("#message", "65 km/h where the limit is 60.")
	d.Click("#key-RF")
	d.logged("key-refused", "rearm")
	d.lit("lamps", "brake")

	for range 4 {
		d.Click("#more-brake")
	}
	d.settle()
	run.runToAlarm()
	d.shows("#key-RF.due")
	d.Click("#key-RF")
	d.logged("rearmed", "rearm")
	d.says("running")
	d.shows(`body[data-link="live"] #lamps [data-lamp="brake"]:not(.lit)`)
}

func testOverride(t *testing.T, browser *browsertest.Page) {
	// The descent keeps the speed up, and the run ends a little past the signal.
	run := startRun(t, `
start: {at_m: 1900, kmh: 22}
end: {at_m: 2150}
line:
  length_m: 5000
  speeds: [{at_m: 0, kmh: 100}]
  gradients: [{at_m: 0, permille: -2}]
  signals: [{id: 1d, at_m: 800, kind: distant}, {id: "1", at_m: 2000, aspect: red}, {id: "2", at_m: 3500}]`)
	run.hold()
	d := openCabPage(t, browser, run.url)
	d.press("x")
	d.shows(`#key-SR.lit[aria-pressed="true"]`)
	d.says("override")
	run.runToAlarm()
	d.says("no-order")
	d.logged("passed-at-stop", "override")
	d.reads("#mode", "On sight")
	d.reads("#permitted", "30")
	assert.Zero(t, d.brakesLogged())
	d.Screenshot("cab-on-sight")

	d.Click("#restart")
	d.shows("#welcome[open]")
	d.Wait(`!document.querySelector('#log [data-kind="passed-at-stop"]')`)
	run.runToAlarm()
	d.says("tripped")
	d.logged("emergency-brake", "signal-passed")
	d.reads("#message", "Signal 1 was passed at 22 km/h. Passing a signal at stop without SR trips the train. RF")
	d.reads("#mode", "Tripped")
	d.lit("lamps", "brake")
	d.Screenshot("cab-tripped")
}

func testTrainData(t *testing.T, browser *browsertest.Page) {
	run := startRun(t, "{line: {length_m: 5000, speeds: [{at_m: 0, kmh: 140}]}}")
	run.hold()
	d := openCabPage(t, browser, run.url)
	enter := func(field, text string) {
		selector := `#train-form [name="` + field + `"]`
		browsertest.Eval[string](d.Page, `document.querySelector('`+selector+`').value = ""`)
		d.Do(chromedp.SendKeys(chromedp.CSS(selector), text))
	}
	d.press("d")
	d.Wait(`document.querySelector('#train-form [name="lengthM"]').value === "160"`)
	d.Screenshot("cab-train-data")

	enter("lengthM", "1400")
	d.Click("#train-send")
	d.reads("#train-note", "Not accepted")

	enter("lengthM", "200")
	enter("maxKmh", "80")
	enter("name", "<b>Merci</b>")
	d.Click("#train-send")
	d.shows("#train-data:not([open])")
	d.reads("#train-name", "<b>Merci</b>")
	d.reads("#permitted", "80")

	d.Click("#open-train-data")
	d.Click(`#selector [value="shunting"]`)
	d.reads("#mode", "Shunting")
}

func testControls(t *testing.T, browser *browsertest.Page) {
	run := startRun(t, "")
	run.hold()
	d := openCabPage(t, browser, run.url)
	d.reads("#place", "km 0+680 · PAUSED")

	setSignal := func(aspect string) {
		browsertest.Eval[bool](d.Page, `(list => (list.value = "`+aspect+`", list.dispatchEvent(new Event("change"))))(document.getElementById("set-signal"))`)
	}
	setSignal("yellow-green-alternating")
	d.shows(`#strip [data-signal="1d"][data-aspect="yellow-green-alternating"]`)
	d.reads("#next-meaning", "Pass the next at 100.")
	setSignal("")
	d.shows(`#strip [data-signal="1d"][data-aspect="yellow"]`)

	d.Click("#automatic")
	d.shows(`#automatic[aria-pressed="true"]`)
	d.press("f")
	d.reads("#rate", "×2")
	run.control(`{"rate":50}`)
	d.press("p")
	d.Wait(`document.getElementById("log").textContent.includes("Signal 1: green")`)
	assert.Zero(t, d.brakesLogged(), "the automatic driver keeps the approach speed")
	d.press(kb.ArrowDown)
	d.shows(`#automatic[aria-pressed="false"]`)

	run.control(`{"restart":true,"paused":true}`)
	d.reads("#place", "km 0+680")
	d.Click("#sound")
	d.shows(`#sound[aria-pressed="false"]`)
	browsertest.Eval[bool](d.Page, `Boolean(OscillatorNode.prototype.stop = function () { window.tones = (window.tones ?? 0) + 1; this.disconnect(); })`)
	run.runToAlarm()
	d.says("warning")
	assert.Zero(t, browsertest.Eval[int](d.Page, "window.tones ?? 0"))
	d.Click("#sound")
	run.runToAlarm()
	d.Wait("window.tones > 0")
}
