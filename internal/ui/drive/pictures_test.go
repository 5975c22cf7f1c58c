package drive_test

import (
	"bytes"
	"flag"
	"image/png"
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/testkit/browsertest"
	"github.com/vialibera/vialibera/internal/testkit/testenv"
)

var pictures = flag.Bool("pictures", false, "make the README's pictures in docs/img again")

// pictureCab is too fast for the crossover at signal 6 of the built-in line.
func pictureCab(t *testing.T, browser *browsertest.Page) {
	s := lesson(t)
	s.Start.AtM, s.Start.Kmh, s.Events = 9300, 116, nil
	run := start(t, s, false)
	run.runToAlarm()
	d := openCabPage(t, browser, run.url)
	d.Do(chromedp.EmulateViewport(1280, 720))
	d.says("warning")
	run.runToAlarm()
	d.says("emergency")
	d.lit("codes", "120*")
	d.Wait(`(window.since ??= performance.now()) + 1000 < performance.now() && document.querySelector("#curves .curve")`)
	d.save(t, "cab.png")
}

// pictureReport is the lesson, which the automatic driver finishes after the brake.
func pictureReport(t *testing.T, browser *browsertest.Page) {
	run := startRun(t, "")
	run.runToAlarm()
	run.await(func(s state) bool { return s.Simulator.Paused })
	run.runToAlarm()
	run.await(func(s state) bool { return s.Simulator.Paused })
	run.control(`{"automatic":true,"pauseOnAlarm":false,"rate":40,"paused":false}`)
	run.await(func(s state) bool { return s.Simulator.Finished })

	d := newCabPage(t, browser)
	d.Do(chromedp.EmulateViewport(1240, 1040))
	d.Open(run.url + "report")
	d.reads("body", "One emergency brake")
	d.save(t, "report.png")
}

// save packs the picture tighter than the browser does.
func (d cabPage) save(t *testing.T, name string) {
	t.Helper()
	picture, err := png.Decode(bytes.NewReader(browsertest.Run(d.Page, chromedp.CaptureScreenshot())))
	require.NoError(t, err)
	var packed bytes.Buffer
	require.NoError(t, (&png.Encoder{CompressionLevel: png.BestCompression}).Encode(&packed, picture))
	folder := testenv.Root(t, "docs", "img")
	require.NoError(t, os.MkdirAll(folder, 0o750))
	require.NoError(t, os.WriteFile(filepath.Join(folder, name), packed.Bytes(), 0o600))
}
