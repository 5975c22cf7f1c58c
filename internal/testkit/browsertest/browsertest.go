// Package browsertest opens pages in a real, headless Chromium for tests. An
// uncaught exception, a console error, a failed request or a breach of the
// page's content security policy fails the test.
package browsertest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/testkit/testenv"
)

// patience bounds each action. It is long because it only ends a test that has
// already failed, and a loaded machine must not fail one that has not.
const patience = 90 * time.Second

// ScreenshotsVariable names the environment variable that holds the folder for Screenshot.
const ScreenshotsVariable = "VIALIBERA_SCREENSHOTS"

// Page is one browser tab, closed when its test ends.
type Page struct {
	t   testing.TB
	ctx context.Context

	mu       sync.Mutex
	errors   []string
	allowed  []string
	requests []string
}

// New starts a browser with a blank tab of 1280 by 800 pixels.
func New(t testing.TB) *Page {
	t.Helper()
	// chromedp itself adds --no-sandbox, for root only, who cannot start Chromium without it.
	options := slices.Concat(chromedp.DefaultExecAllocatorOptions[:], []chromedp.ExecAllocatorOption{
		chromedp.ExecPath(testenv.Chromium(t)),
		chromedp.WSURLReadTimeout(patience),
		chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("hide-scrollbars", true),
	})
	allocator, stop := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(stop)
	return newTab(allocator, t)
}

// Tab opens another tab in the same browser for t, which is quicker than New.
func (p *Page) Tab(t testing.TB) *Page {
	t.Helper()
	return newTab(p.ctx, t, chromedp.WithNewWindow(true))
}

func newTab(parent context.Context, t testing.TB, options ...chromedp.ContextOption) *Page {
	t.Helper()
	ctx, closeTab := chromedp.NewContext(parent, options...)
	t.Cleanup(closeTab)
	p := &Page{t: t, ctx: ctx}
	require.NoError(t, chromedp.Listen(ctx, p.hear), "starting the browser")
	t.Cleanup(p.checkErrors)
	p.Do(chromedp.EmulateViewport(1280, 800))
	return p
}

// Open loads an address and waits for its load event.
func (p *Page) Open(address string) {
	p.t.Helper()
	p.Do(chromedp.Navigate(address))
}

// OpenFile loads a file from disk, as a double click would.
func (p *Page) OpenFile(path string) {
	p.t.Helper()
	path, err := filepath.Abs(path)
	require.NoError(p.t, err)
	p.Open((&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String())
}

// Do runs actions in order, and ends the test if one fails.
func (p *Page) Do(actions ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	Run(p, chromedp.Steps(actions...))
}

// Run returns an action's value, and ends the test if it fails.
func Run[T any](p *Page, action chromedp.Action[T]) T {
	p.t.Helper()
	value, err := try(p, action)
	require.NoError(p.t, err)
	return value
}

// Call sends a DevTools command that has no action, and ends the test if it fails.
func Call[P, R any](p *Page, command cdp.Command[P, R], params P) R {
	p.t.Helper()
	return Run(p, func(ctx context.Context, _ *chromedp.Target) (R, error) { return chromedp.Call(ctx, command, params) })
}

func try[T any](p *Page, action chromedp.Action[T]) (T, error) {
	ctx, cancel := context.WithTimeout(p.ctx, patience)
	defer cancel()
	return chromedp.Run(ctx, action)
}

// Eval returns the value of a JavaScript expression, awaited if it is a promise.
func Eval[T any](p *Page, expression string) T {
	p.t.Helper()
	value, err := try(p, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
	require.NoError(p.t, err, expression)
	return value
}

// Wait returns once a JavaScript expression is true. It asks from outside the
// page, because chromedp.Poll needs eval, which a strict policy forbids.
func (p *Page) Wait(expression string) {
	p.t.Helper()
	if err := p.poll(expression, patience); err != nil {
		p.t.Fatalf("never came true: %s: %v\nthe page reads:\n%.2000s", expression, err, p.Text("body"))
	}
}

// TapUntil repeats a tap until an expression is true. A busy browser takes a
// tap for a long press, which is no click.
func (p *Page) TapUntil(tap chromedp.Action[chromedp.Void], expression string) {
	p.t.Helper()
	for range 5 {
		if p.Do(tap); p.poll(expression, 3*time.Second) == nil {
			return
		}
	}
	p.Wait(expression)
}

// poll goes on after an error, which any expression may give while one page replaces another.
func (p *Page) poll(expression string, limit time.Duration) error {
	for deadline := time.Now().Add(limit); ; time.Sleep(20 * time.Millisecond) {
		holds, err := try(p, chromedp.Evaluate[bool]("Boolean("+expression+")"))
		if holds {
			return nil
		}
		if time.Now().After(deadline) {
			return cmp.Or(err, errors.New("it is false"))
		}
	}
}

// Text returns the text of the first element that matches, or "" if none does.
func (p *Page) Text(selector string) string {
	p.t.Helper()
	return Eval[string](p, fmt.Sprintf("(e => e?.innerText ?? e?.textContent ?? '')(document.querySelector(%q))", selector))
}

// Click clicks the first element that matches with the mouse, once it is visible.
func (p *Page) Click(selector string) {
	p.t.Helper()
	p.Do(chromedp.Click(chromedp.CSS(selector)))
}

// Screenshot saves the whole page as NAME.png, if VIALIBERA_SCREENSHOTS names a folder.
func (p *Page) Screenshot(name string) {
	p.t.Helper()
	dir := os.Getenv(ScreenshotsVariable)
	if dir == "" {
		return
	}
	require.NoError(p.t, os.MkdirAll(dir, 0o750))
	require.NoError(p.t, os.WriteFile(filepath.Join(dir, name+".png"), Run(p, chromedp.FullScreenshot(100)), 0o600))
}

// AllowErrors lets errors that contain the text pass, for a test that provokes them.
func (p *Page) AllowErrors(containing string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.allowed = append(p.allowed, containing)
}

// Requests returns every address that the tab has asked for.
func (p *Page) Requests() []string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return slices.Clone(p.requests)
}

func (p *Page) hear(event any) {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch e := event.(type) {
	case *network.EventRequestWillBeSent:
		p.requests = append(p.requests, e.Request.URL)
	case *runtime.EventExceptionThrown:
		message := e.ExceptionDetails.Text
		if thrown := e.ExceptionDetails.Exception; thrown != nil {
			message += " " + thrown.Description + string(thrown.Value)
		}
		p.errors = append(p.errors, message)
	case *runtime.EventConsoleAPICalled:
		if e.Type == "error" || e.Type == "assert" {
			message := "console:"
			for _, arg := range e.Args {
				message += " " + arg.Description + string(arg.Value)
			}
			p.errors = append(p.errors, message)
		}
	case *log.EventEntryAdded:
		if e.Entry.Level == "error" {
			p.errors = append(p.errors, e.Entry.Text+" "+e.Entry.URL)
		}
	}
}

func (p *Page) checkErrors() {
	// Events come before the reply to any later command, so after this none is on its way.
	if _, err := try(p, chromedp.Evaluate[int]("0")); err != nil {
		p.t.Errorf("the page no longer answers: %v", err)
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, message := range p.errors {
		if !slices.ContainsFunc(p.allowed, func(allowed string) bool { return strings.Contains(message, allowed) }) {
			p.t.Errorf("page error: %s", message)
		}
	}
}
