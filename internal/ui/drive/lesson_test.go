package drive_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/simulation/scenario"
	"github.com/vialibera/vialibera/internal/testkit/browsertest"
	"github.com/vialibera/vialibera/internal/ui/drive"
	"github.com/vialibera/vialibera/supervisor"
)

// cue is when a trainee acts.
type cue func(scenario.Truth, *supervisor.Decision) bool

func at(m float64) cue {
	return func(t scenario.Truth, _ *supervisor.Decision) bool { return t.FrontM >= m }
}

func downTo(kmh float64) cue {
	return func(t scenario.Truth, _ *supervisor.Decision) bool { return t.SpeedKmh <= kmh }
}

func upTo(kmh float64) cue {
	return func(t scenario.Truth, _ *supervisor.Decision) bool { return t.SpeedKmh >= kmh }
}

func after(timeS float64) cue {
	return func(t scenario.Truth, _ *supervisor.Decision) bool { return t.TimeS >= timeS }
}

func ricFlashes(_ scenario.Truth, d *supervisor.Decision) bool { return d.AcknowledgeDue }

// act is a cue, and the keys that are then pressed in the page: s and w move the lever, and 0 centres it.
type act struct {
	when cue
	keys string
}

// trainee drives from the page's keyboard. The simulator runs flat out, and pauses at each cue.
type trainee struct {
	driven
	page cabPage

	mu      sync.Mutex
	waitFor cue
}

func newTrainee(t *testing.T, browser *browsertest.Page, o drive.Options) *trainee {
	t.Helper()
	tr := new(trainee)
	o.PauseWhen(func(truth scenario.Truth, d *supervisor.Decision) bool {
		tr.mu.Lock()
		defer tr.mu.Unlock()
		return tr.waitFor != nil && tr.waitFor(truth, d)
	})
	tr.driven = startWith(t, o)
	tr.page = openCabPage(t, browser, tr.url)
	return tr
}

// runUntil runs to a cue, or with nil to the end.
func (tr *trainee) runUntil(when cue) state {
	tr.mu.Lock()
	tr.waitFor = when
	tr.mu.Unlock()
	tr.control(`{"rate":100,"paused":false}`)
	return tr.await(func(s state) bool {
		if !s.Simulator.Paused && !s.Simulator.Finished && s.Simulator.Rate == 1 {
			tr.control(`{"rate":100}`) // An alarm has ended the speed-up.
		}
		return s.Simulator.Paused || s.Simulator.Finished
	})
}

func (tr *trainee) do(acts ...act) {
	for _, a := range acts {
		s := tr.runUntil(a.when)
		require.False(tr.t, s.Simulator.Finished, "before %q: %+v", a.keys, s.Simulator.Verdict)
		// The lever moves from where the page shows it, so the page must have caught up.
		tr.page.Wait(`!document.querySelector("dialog[open]") && document.body.dataset.link === "live"`)
		tr.page.press(a.keys)
		tr.page.settle()
	}
}

// finish drives to the end, and checks the debrief.
func (tr *trainee) finish(acts []act, result string, says ...string) {
	tr.do(acts...)
	verdict := tr.runUntil(nil).Simulator.Verdict
	require.NotNil(tr.t, verdict)
	require.Equal(tr.t, result != "failed", verdict.Passed, "%+v", verdict)
	tr.page.shows(fmt.Sprintf("#debrief[open][data-result=%q]", result))
	for _, words := range says {
		tr.page.reads("#debrief", words)
	}
}

var course = []struct {
	id     string
	wrong  []act
	en, it string
	right  []act
}{
	{
		"yellow", []act{{at(800), "ss"}, {at(1200), "0"}},
		"even if it has cleared since", "anche se nel frattempo si è aperto",
		[]act{{at(800), "sss"}, {downTo(40), "0"}},
	},
	{
		"routes", []act{{at(500), "ss"}, {downTo(101), "0"}},
		"too fast to be down to 60", "troppi per scendere a 60",
		[]act{{at(500), "ss"}, {downTo(101), "0"}, {at(1900), "ss"}, {downTo(62), "0"}, {at(3300), "ss"}, {downTo(33), "0"}},
	},
	{
		"release", nil,
		"When the dial shows the 10", "Quando il tachimetro mostra il 10",
		[]act{{at(1000), "s"}, {downTo(12), "0"}},
	},
	{
		"codes", []act{{ricFlashes, " "}},
		"was not acknowledged with RIC", "va riconosciuto in tempo con RIC",
		[]act{{ricFlashes, " "}, {ricFlashes, " "}, {at(2400), "sss"}, {downTo(38), "0"}, {at(3180), "sss"}},
	},
	{
		"descent", nil,
		"Set the first notch", "Inserisci la prima tacca",
		[]act{{at(400), "s"}},
	},
	{
		"red", []act{{at(1100), "sss"}, {downTo(0), "x0ww"}, {upTo(20), "0"}},
		"Signal 1 was passed at stop without an order", "Il segnale 1 è stato superato a via impedita senza ordine",
		[]act{{at(1100), "sss"}, {after(45), "0ww"}, {upTo(20), "0"}},
	},
	{
		"order", []act{{at(1100), "sss"}, {downTo(0), "0ww"}, {upTo(20), "0"}},
		"Passing a signal at stop without SR trips the train", "senza SR provoca il train trip",
		[]act{{at(1100), "sss"}, {downTo(0), "x0ww"}, {upTo(26), "0"}},
	},
}

// testCourse fails each lesson and then passes it, as the page leads from one to the next.
func testCourse(t *testing.T, browser *browsertest.Page) {
	tr := newTrainee(t, browser, drive.Options{Scenario: lesson(t), BuiltIn: true})
	d := tr.page
	d.Click(`#course [data-lesson="yellow"]`)
	for i, l := range course {
		t.Log(l.id)
		language, why, passed := "en", l.en, ": passed"
		if i%2 == 1 {
			language, why, passed = "it", l.it, ": lezione superata"
		}
		d.shows(fmt.Sprintf(`#welcome[open] [data-lesson=%q][aria-pressed="true"]`, l.id))
		if i > 0 {
			d.Click("#welcome-language")
		}
		d.shows(fmt.Sprintf("html[lang=%q]", language))
		d.reads("#welcome-lesson", map[string]string{"en": " the ", "it": " il "}[language])
		d.Screenshot("lesson-briefing-" + l.id)

		tr.finish(l.wrong, "failed", why)
		d.Screenshot("lesson-failed-" + l.id)
		d.Click("#lesson-again")
		d.shows("#welcome[open]")
		tr.finish(l.right, "passed", passed)
		d.Click("#lesson-next")
	}
	d.shows(`#welcome[open] [data-lesson=""][aria-pressed="true"]`)
	d.reads(`#course [data-lesson="order"]`, "✓")
}

func TestEveryLessonIsDrivenAndCanBePassedByALawfulDriver(t *testing.T) {
	lessons, err := drive.Course()
	require.NoError(t, err)
	require.Len(t, lessons, len(course))
	for _, l := range course {
		s := lessons[l.id]
		assert.NotContains(t, []string{s.Briefing.English, s.Briefing.Italian, s.Debrief.English, s.Debrief.Italian}, "", l.id)
		result, err := scenario.Run(t.Context(), s, nil)
		require.NoError(t, err)
		assert.Zero(t, result.Failed(), "%s: %+v", l.id, result.Checks)
	}
}

func testOwnLesson(t *testing.T, browser *browsertest.Page) {
	journals := t.TempDir()
	tr := newTrainee(t, browser, drive.Options{JournalDir: journals, Scenario: parse(t, `
name: <i>Slowly</i>
briefing: Keep under <b>50</b>.
debrief: Brake sooner.
line: {length_m: 300, speeds: [{at_m: 0, kmh: 100}]}
driver: {max_kmh: 45}
start: {kmh: 55}
expect: {speeds: [{from_m: 200, to_m: 300, max_kmh: 50}], within_s: 600}`)})
	d := tr.page
	d.reads("#welcome[open] h2", "<i>Slowly</i>")
	d.reads("#welcome-lesson", "Keep under <b>50</b>.")
	d.shows("#course[hidden]")
	tr.finish(nil, "failed", "At most 50 km/h from km 0+200 to 0+300. You reached 5", "the train arrives within", "Brake sooner.")

	d.Click("#lesson-again")
	d.shows("#welcome[open]")
	tr.finish([]act{{at(1), "a"}}, "assisted", "Now try it yourself")
	d.Open(tr.url + "report")
	d.reads("body", "driven with help")

	kept, err := filepath.Glob(filepath.Join(journals, "*.journal"))
	require.NoError(t, err)
	assert.Len(t, kept, 2, "one for each run")
}

func testTraineesView(t *testing.T, browser *browsertest.Page) {
	tr := newTrainee(t, browser, drive.Options{Scenario: parse(t, `
line:
  speeds: [{at_m: 0, kmh: 100}]
  signals: [{id: 1d, at_m: 700, kind: distant}, {id: "1", at_m: 1900, aspect: red}]
start: {kmh: 60}`)})
	d := tr.page
	parts := []string{"#strip", "#next-lamps", "#next-meaning", "#set-signal", `#windscreen [data-signal="1d"]`, `#windscreen [data-signal="1"]`}
	sees := func(want ...string) {
		var tests []string
		for _, part := range parts {
			tests = append(tests, fmt.Sprintf("document.querySelector(%q).getBoundingClientRect().width > 0 === %v", part, slices.Contains(want, part)))
		}
		d.Wait(`document.body.dataset.link === "live" && ` + strings.Join(tests, " && "))
	}
	sees(parts[:5]...)
	tr.do(act{at(1), "i"})
	sees()
	tr.runUntil(at(400))
	sees("#next-lamps", `#windscreen [data-signal="1d"]`)
	d.Screenshot("cab-trainee")

	d.press("i?")
	d.reads("#help[open] #help-aspects", "yellow-green, alternating Pass the next at 100.")
	d.reads("#help-codes", "The next signal is at stop.")
	d.reads("#help", "The diamond is")
	d.Screenshot("cab-help")
	d.press(kb.Escape)

	for _, size := range [][2]int64{{360, 640}, {390, 750}} {
		d.Do(chromedp.EmulateViewport(size[0], size[1], chromedp.EmulateTouch, chromedp.EmulateMobile))
		d.Wait(fmt.Sprintf("innerHeight === %d", size[1]))
		d.Screenshot(fmt.Sprintf("cab-phone-%d", size[0]))
		assert.Empty(t, d.lists(`["key-RIC", "key-RF", "more-brake"].filter((id) =>
			(box => box.bottom + scrollY > innerHeight || box.right > innerWidth)(document.getElementById(id).getBoundingClientRect()))`), "out of reach at %v", size)
	}
}

// testCauses holds each sentence of confirmed-speed against what brought the limit.
func testCauses(t *testing.T, browser *browsertest.Page) {
	for signal, why := range map[string]string{
		"aspect: green, head: low": "The low head of a bracket signal",
		"aspect: red-green":        "Red over another light",
	} {
		run := startRun(t, `{start: {at_m: 1980, kmh: 60}, line: {length_m: 4000, speeds: [{at_m: 0, kmh: 100}], signals: [
			{id: 1d, at_m: 800, kind: distant, aspect: green}, {id: "1", at_m: 2000, `+signal+`}, {id: "2", at_m: 3500}]}}`)
		run.runToAlarm()
		d := openCabPage(t, browser, run.url)
		d.reads(`#log [data-kind="emergency-brake"][data-rule="confirmed-speed"]`, why)
	}
}
