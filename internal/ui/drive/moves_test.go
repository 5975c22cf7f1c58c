package drive_test

import (
	"testing"

	"github.com/vialibera/vialibera/internal/testkit/browsertest"
	"github.com/vialibera/vialibera/internal/ui/drive"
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
