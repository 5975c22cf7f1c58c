package drive_test

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/simulation/scenario"
	"github.com/vialibera/vialibera/internal/testkit/browsertest"
	"github.com/vialibera/vialibera/internal/ui/cab"
	"github.com/vialibera/vialibera/internal/ui/drive"
)

// driven is a running "onboard drive".
type driven struct {
	t   *testing.T
	url string
}

// startRun drives a scenario, or the lesson for "".
func startRun(t *testing.T, text string) driven {
	t.Helper()
	if text == "" {
		return start(t, lesson(t), true)
	}
	return start(t, parse(t, text), false)
}

func parse(t *testing.T, text string) *scenario.Scenario {
	t.Helper()
	s, err := scenario.Parse("test.yaml", []byte(text))
	require.NoError(t, err)
	return s
}

func lesson(t *testing.T) *scenario.Scenario {
	t.Helper()
	s, err := scenario.Lesson()
	require.NoError(t, err)
	return s
}

func start(t *testing.T, s *scenario.Scenario, builtIn bool) driven {
	t.Helper()
	return startWith(t, drive.Options{Scenario: s, BuiltIn: builtIn})
}

func startWith(t *testing.T, o drive.Options) driven {
	t.Helper()
	l, err := cab.Listen(t.Context(), ":0", "")
	require.NoError(t, err)

	// Not the test's context, which would end before the page has closed.
	ctx, stop := context.WithCancel(context.Background())
	ready, done := make(chan struct{}), make(chan error, 1)
	o.Ready = func(string) { close(ready) }
	go func() { done <- drive.Run(ctx, l, o) }()
	select {
	case <-ready:
	case err := <-done:
		stop()
		t.Fatal(err)
	}
	t.Cleanup(func() {
		stop()
		assert.NoError(t, <-done)
	})
	return driven{t, l.URLs()[0]}
}

func (r driven) post(control string) (status int, body string) {
	r.t.Helper()
	request, err := http.NewRequestWithContext(r.t.Context(), http.MethodPost, r.url+"simulator", strings.NewReader(control))
	require.NoError(r.t, err)
	request.Header.Set("Content-Type", "application/json")
	response, err := http.DefaultClient.Do(request)
	require.NoError(r.t, err)
	data, err := io.ReadAll(response.Body)
	require.NoError(r.t, err)
	require.NoError(r.t, response.Body.Close())
	return response.StatusCode, string(data)
}

func (r driven) control(control string) {
	r.t.Helper()
	status, body := r.post(control)
	require.Equal(r.t, http.StatusOK, status, body)
}

// state is a part of a frame.
type state struct {
	Simulator cab.SimulatorState
	Status    struct {
		Decision struct {
			Brake, Rule string
			TimeS       float64
		}
	}
}

// await reads frames, as a second page would, until one is as wanted.
func (r driven) await(wanted func(state) bool) state {
	r.t.Helper()
	ctx, cancel := context.WithTimeout(r.t.Context(), 90*time.Second)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, r.url+"frames", nil)
	require.NoError(r.t, err)
	response, err := http.DefaultClient.Do(request)
	require.NoError(r.t, err)
	defer func() { assert.NoError(r.t, response.Body.Close()) }()
	for frames := json.NewDecoder(response.Body); ; {
		var s state
		require.NoError(r.t, frames.Decode(&s))
		if wanted(s) {
			return s
		}
	}
}

// hold skips the greeting, and leaves the train where it is.
func (r driven) hold() { r.control(`{"paused":true}`) }

// runToAlarm runs flat out until the next alarm, or the end. The simulator
// then waits, so what a test does next never races the train.
func (r driven) runToAlarm() { r.control(`{"pauseOnAlarm":true,"rate":100,"paused":false}`) }

// cabPage is the cab page. It is checked by waiting, because on a loaded machine
// it may at any moment, and rightly, show that its data is late.
type cabPage struct{ *browsertest.Page }

func newCabPage(t *testing.T, browser *browsertest.Page) cabPage {
	t.Helper()
	d := cabPage{browser.Tab(t)}
	// Painting the scenery in software would only slow the test.
	browsertest.Call(d.Page, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
		Features: []*emulation.MediaFeature{{Name: "prefers-reduced-motion", Value: "reduce"}},
	})
	// The page follows the browser's language, which is the machine's.
	browsertest.Call(d.Page, emulation.SetUserAgentOverride, emulation.SetUserAgentOverrideParams{UserAgent: "test", AcceptLanguage: "en"})
	return d
}

func openCabPage(t *testing.T, browser *browsertest.Page, url string) cabPage {
	t.Helper()
	d := newCabPage(t, browser)
	d.Open(url)
	d.shows(`body[data-link="live"]`)
	return d
}

func (d cabPage) shows(selector string) { d.Wait(fmt.Sprintf("document.querySelector(%q)", selector)) }

func (d cabPage) reads(selector, text string) {
	d.Wait(fmt.Sprintf("document.querySelector(%q)?.textContent.includes(%q)", selector, text))
}

func (d cabPage) says(name string) { d.shows(fmt.Sprintf("#message[data-name=%q]", name)) }

func (d cabPage) lit(row, lamp string) { d.shows(fmt.Sprintf("#%s .lit[data-lamp=%q]", row, lamp)) }

func (d cabPage) logged(kind, rule string) {
	d.shows(fmt.Sprintf("#log [data-kind=%q][data-rule=%q]", kind, rule))
}

func (d cabPage) brakesLogged() int {
	return browsertest.Eval[int](d.Page, `document.querySelectorAll('#log [data-kind="emergency-brake"]').length`)
}

// lists evaluates an expression at an instant when the page shows the train.
func (d cabPage) lists(expression string) []string {
	d.Wait(`document.body.dataset.link === "live" && (window.listed = ` + expression + `)`)
	return browsertest.Eval[[]string](d.Page, "window.listed")
}

func (d cabPage) press(keys string) { d.Do(chromedp.KeyEvent(keys)) }

// settle returns once the server has answered every command given so far.
func (d cabPage) settle() {
	browsertest.Eval[string](d.Page, `import("./link.js").then((link) => link.send("simulator", {}))`)
}
