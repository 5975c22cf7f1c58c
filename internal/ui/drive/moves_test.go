package drive_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/vialibera/vialibera/internal/simulation/scenario"
	"github.com/vialibera/vialibera/internal/testkit/browsertest"
	"github.com/vialibera/vialibera/internal/ui/drive"
	"github.com/vialibera/vialibera/supervisor"
)

func testReleaseSign(t *testing.T, browser *browsertest.Page) {
	tr := newTrainee(t, browser, drive.Options{Scenario: parse(t, `
start: {at_m: 1900, kmh: 9}
events: [{at_m: 1950, do: clear, signal: "1"}]
line:
  length_m: 5000
  speeds: [{at_m: 0, kmh: 100}]
  gradients: [{at_m: 0, permille: -1.5}]
  signals: [{id: 1d, at_m: 800, kind: distant}, {id: "1", at_m: 2000, aspect: red, release_kmh: 10}, {id: "2", at_m: 3500, aspect: red}]`)})
	d := tr.page
	tr.do(act{at(1901), "i"})
	d.reads(`body:not(.instructed) #release-sign[display="inline"]`, "10")
	d.Screenshot("cab-release")
	tr.runUntil(at(2005))
	d.shows(`body[data-link="live"] #release-sign[display="none"]`)
}

func testReversing(t *testing.T, browser *browsertest.Page) {
	tr := newTrainee(t, browser, drive.Options{Scenario: parse(t, `
start: {at_m: 1990}
line:
  length_m: 2010
  speeds: [{at_m: 0, kmh: 100}]
  signals: [{id: end, at_m: 2000, kind: buffer-stop}]`)})
	d := tr.page
	d.shows("#reverser:enabled")
	tr.do(act{after(1), "b"})
	d.reads(`#reverser[aria-pressed="true"]`, "Reverse")
	tr.do(act{after(2), "0ww"}, act{upTo(20), "0"})
	d.shows("#reverser:disabled")
	tr.do(act{after(40), "ssss"})
	tr.runUntil(downTo(0))
	d.Click("#reverser:enabled")
	d.reads(`#reverser[aria-pressed="false"]`, "Forward")
	d.reads("#place", "km 1+7")
	assert.Zero(t, d.brakesLogged(), "backing away from a buffer stop is lawful")

	tr = newTrainee(t, browser, drive.Options{Scenario: parse(t, `
start: {at_m: 1000}
line: {length_m: 2000, speeds: [{at_m: 0, kmh: 100}], slowdowns: [{from_m: 500, to_m: 600, kmh: 10}]}`)})
	tr.page.shows("#reverser:enabled")
	tr.do(act{after(1), "b"}, act{after(2), "0ww"}, act{upTo(25), "0"})
	tr.runUntil(func(_ scenario.Truth, d *supervisor.Decision) bool { return d.Warning })
	tr.page.reads("#message", "backwards is too fast to be down to 10")
}

func testChangingEnds(t *testing.T, browser *browsertest.Page) {
	tr := newTrainee(t, browser, drive.Options{Scenario: parse(t, `
start: {at_m: 900}
line: {length_m: 1000, speeds: [{at_m: 0, kmh: 60}], signals: [{id: buffers, at_m: 950, kind: buffer-stop}]}
then:
  - change_ends: true
    line: {length_m: 1000, speeds: [{at_m: 0, kmh: 60}], signals: [{id: exit, at_m: 400}]}`)})
	d := tr.page
	d.reads("#next-name", "buffers")
	tr.do(act{after(1), "d"})
	d.Click("#change-ends:enabled")
	d.logged("notice", "new-front")
	d.reads("#next-name", "140 m · signal exit")
	tr.do(act{after(3), "0ww"}, act{upTo(22), "0"}, act{at(410), "d"})
	d.shows("#change-ends:disabled")
	d.reads("#log", "Signal exit: green")
	assert.Zero(t, d.brakesLogged())
	d.Open(tr.url + "report")
	d.reads("body", "No emergency brake")
}

func testExclusions(t *testing.T, browser *browsertest.Page) {
	tr := newTrainee(t, browser, drive.Options{Scenario: parse(t, `
line: {length_m: 9000, speeds: [{at_m: 0, kmh: 100}], coded: [{from_m: 0, to_m: 9000}], signals: [{id: A, at_m: 3000}, {id: B, at_m: 5000}]}`)})
	d := tr.page
	choose := func(system string) {
		d.press("d")
		d.Click(`#exclusion [value="` + system + `"]:enabled`)
		d.shows(`#exclusion [value="` + system + `"][aria-pressed="true"]`)
		d.Click("#train-close")
	}
	tr.do(act{after(2), "i"})
	choose("scmt")
	d.reads(`#lamps .excluded[data-lamp="scmt"]`, "cut out")
	d.says("scmt-excluded")
	d.lit("lamps", "rsc")
	d.Screenshot("cab-scmt-excluded")

	tr.do(act{after(3), "0ww"}, act{upTo(20), "0"})
	choose("none")
	tr.runUntil(at(60))
	d.lit("lamps", "scmt")
	choose("rsc")
	d.shows(`#exclusion [value="scmt"]:disabled`)
	d.press("l")
	d.reads("#message", "RSC esclusa")
	d.shows(`#lamps .excluded[data-lamp="rsc"]`)
	d.logged("key-accepted", "exclusion")
}

func testMissingBalise(t *testing.T, browser *browsertest.Page) {
	run := startRun(t, `
start: {at_m: 700, kmh: 60}
events: [{at_m: 710, do: balise-missing, signal: "1"}]
line:
  length_m: 5000
  speeds: [{at_m: 0, kmh: 100}]
  signals: [{id: 1d, at_m: 800, kind: distant}, {id: "1", at_m: 1800}, {id: "2", at_m: 3500}]`)
	run.runToAlarm()
	d := openCabPage(t, browser, run.url)
	d.says("fault")
	d.reads("#message-body", "the last good balise was at")
	d.reads(`#log [data-kind="signal"]`, "Signal 1: balise not found.")
	d.Screenshot("cab-fault")
	d.press("il")
	d.reads("#message", "Il punto informativo del segnale 1 non è stato trovato")
}

func testStartingSignal(t *testing.T, browser *browsertest.Page) {
	tr := newTrainee(t, browser, drive.Options{Scenario: parse(t, `
start: {at_m: 950}
driver: {may_pass: [S]}
line:
  length_m: 6000
  speeds: [{at_m: 0, kmh: 100}]
  signals: [{id: S, at_m: 1000, aspect: red, starting: true, points: {from_m: 1020, to_m: 1080}}, {id: "2", at_m: 5000}]`)})
	d := tr.page
	d.reads("#next-name", "starting signal S")
	tr.do(act{after(1), "x0ww"}, act{upTo(25), "0"})
	tr.runUntil(at(1200))
	d.says("on-sight")
	tr.runUntil(at(1270))
	d.reads("#mode", "SCMT")
	assert.Zero(t, d.brakesLogged())
}
