package drive_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/railway/rulebook"
	"github.com/vialibera/vialibera/internal/testkit/browsertest"
)

func testSignals(t *testing.T, browser *browsertest.Page) {
	run := startRun(t, `
line:
  speeds: [{at_m: 0, kmh: 100}]
  slowdowns: [{from_m: 2300, to_m: 2500, kmh: 30}]
  signals:
    - {id: together, at_m: 100, aspect: red-yellow-green-flashing, rappel: 60}
    - {id: in turn, at_m: 700, aspect: yellow-green-alternating, head: high}
    - {id: arm, at_m: 1700, aspect: green, semaphore: true, triangle: 60}
    - {id: end, at_m: 2800, kind: buffer-stop}`)
	run.hold()
	d := openCabPage(t, browser, run.url)
	d.shows(`#strip [data-signal="together"] [data-plate="rappel"]`)
	d.shows(`#strip [data-signal="arm"] [data-plate="triangle"]`)
	d.Screenshot("cab-signals")

	// The bracket's other head stays red.
	for _, lit := range []string{"red yellow green / yellow red", "red / green red", "red yellow green / yellow red"} {
		d.Wait(`["together", "in turn"].map((id) => [...document.querySelectorAll('#windscreen [data-signal="' + id + '"] [data-lamp]')]
			.filter((lamp) => getComputedStyle(lamp).visibility === "visible").map((lamp) => lamp.dataset.lamp).join(" ")).join(" / ") === "` + lit + `"`)
	}
}

// misfits lists what sticks out of the window, or has text that sticks out of it.
const misfits = `[...document.querySelectorAll("header *, #desk :not(svg *, .unseen), #instructor > *, #next-signal, #message-title, #figures div")]
	.filter((e) => { const box = e.getBoundingClientRect(); return box.right > innerWidth + 1 || box.bottom > innerHeight + 1 || box.left < -1
		|| (e.matches("button:not(#train-name), .lamp, #message-title, #figures div") && e.scrollWidth > e.clientWidth + 2); })
	.map((e) => e.id || e.textContent)`

func testLayouts(t *testing.T, browser *browsertest.Page) {
	run := startRun(t, "")
	run.hold()
	d := openCabPage(t, browser, run.url)
	for _, language := range []string{"en", "it"} {
		d.shows(`html[lang="` + language + `"]`)
		for _, size := range [][2]int64{{1920, 1080}, {1366, 650}, {1024, 700}, {820, 1100}, {768, 950}} {
			d.Do(chromedp.EmulateViewport(size[0], size[1]))
			d.Wait(fmt.Sprintf("innerWidth === %d && innerHeight === %d", size[0], size[1]))
			assert.Empty(t, d.lists(misfits), "%s %v", language, size)
			d.Screenshot(fmt.Sprintf("cab-%s-%dx%d", language, size[0], size[1]))
		}
		d.press("l")
	}

	d.Do(chromedp.EmulateViewport(1024, 768, chromedp.EmulateTouch, chromedp.EmulateMobile))
	browsertest.Eval[bool](d.Page, `(window.taps = {}, addEventListener("click", ({target}) => (id => taps[id] = (taps[id] ?? 0) + 1)(target.closest("button")?.id)), true)`)
	d.TapUntil(chromedp.Tap(chromedp.CSS("#more-brake")), `taps["more-brake"]`)
	d.Wait(`document.getElementById("lever").ariaValueText === "Brake " + taps["more-brake"]`)
	top := browsertest.Eval[[2]float64](d.Page, `(box => [box.x + box.width / 2, box.y + 4])(document.getElementById("lever").getBoundingClientRect())`)
	d.Do(chromedp.TapXY(top[0], top[1]))
	run.await(func(s state) bool { return s.Simulator.Lever == 1 })
	d.TapUntil(chromedp.Tap(chromedp.CSS("#key-RF")), `taps["key-RF"]`)
	d.logged("key-refused", "rearm")

	assert.Empty(t, d.lists(`[...document.querySelectorAll("button, input, select, a")]
		.filter((e) => !(e.ariaLabel || e.labels?.[0]?.textContent || (e.matches("button, a") && e.textContent))).map((e) => e.outerText + e.id)`), "controls without a name")
}

// testWords holds the page's dictionaries and lamps against the Go packages that define them.
func testWords(t *testing.T, browser *browsertest.Page) {
	run := startRun(t, "")
	run.hold()
	d := openCabPage(t, browser, run.url)
	var keys []string
	for _, rule := range rulebook.Onboard() {
		keys = append(keys, "rule."+rule.String())
	}
	for _, aspect := range codes.Aspects() {
		name := aspect.Warning().String()
		keys = append(keys, "aspect."+name, "short."+name, "meaning."+name)
		lamps := browsertest.Eval[[]codes.Lamp](d.Page, fmt.Sprintf(`import("./aspects.js").then((m) => m.lampsOf(%q).map(
			({colour, beat}) => ({colour, rhythm: {"": "steady", "on-beat": "flashing", "off-beat": "alternating"}[beat]})))`, aspect))
		assert.True(t, slices.Equal(aspect.Lamps(), lamps), "%v is drawn as %v", aspect, lamps)
	}
	keys = append(keys, browsertest.Eval[[]string](d.Page, `[...document.querySelectorAll("*")]
		.flatMap((e) => [e.dataset.text, e.dataset.label, e.dataset.title]).filter(Boolean)`)...)
	list, err := json.Marshal(keys)
	require.NoError(t, err)

	assert.Empty(t, browsertest.Eval[[]string](d.Page, `Promise.all([import("./words-en.js"), import("./words-it.js")]).then(([{english}, {italian}]) => {
		const blanks = (text) => text?.match(/\{\w+\}/g)?.sort().join();
		return [...`+string(list)+`, ...Object.keys(english)].filter((key) => !english[key] || !italian[key] || blanks(english[key]) !== blanks(italian[key]));
	})`))
}
