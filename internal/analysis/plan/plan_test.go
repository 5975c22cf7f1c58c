package plan_test

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/analysis/plan"
	"github.com/vialibera/vialibera/internal/base/yamlfile"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/linecheck"
	"github.com/vialibera/vialibera/internal/testkit/browsertest"
)

const markup = `</title><script>alert("&amp;")</script>`

// layout has posts that count down and break, two signals on one mast, and one fault.
const layout = `name: '` + markup + `'
credit: "© somebody\e\uFFFF"
length_m: 6000
posts: {start_m: 20+000, count: down, breaks: {before_m: 17+000, after_m: 16+500}}
speeds: [{at_m: 20+000, kmh: [120, 130]}, {at_m: 16+000, kmh: 80, unknown: true}]
gradients: [{at_m: 20+000, permille: -12}, {at_m: 18+000, permille: 4}]
stations: {name: '` + markup + `', at_m: 13+500}
coded: {from_m: 20+000, to_m: 15+000}
slowdowns: {from_m: 14+900, to_m: 14+500, kmh: 30}
signals:
  - {id: 2d, at_m: 18+500, kind: distant}
  - {id: "1", at_m: 18+500, permissive: true}
  - {id: "2", at_m: 17+200, route: 60, points: {from_m: 17+100, to_m: 16+400}}
  - {id: '` + markup + `', at_m: 15+000, aspect: red, infill_m: 300}
  - {id: "4", at_m: 14+800, invented: true}
`

func drawn(t *testing.T, file string, write func(*plan.Plan, io.Writer) error) []byte {
	t.Helper()
	l := new(line.Line)
	doc, err := yamlfile.Parse("line.yaml", []byte(file), l)
	require.NoError(t, err)
	p, err := plan.New(&linecheck.Result{File: "line.yaml", Document: doc, Line: l, Findings: linecheck.Check(l)})
	require.NoError(t, err)
	var out bytes.Buffer
	require.NoError(t, write(p, &out))
	return out.Bytes()
}

func TestThePlanInABrowser(t *testing.T) {
	page := browsertest.New(t)
	texts := func(selector string) []string {
		return browsertest.Eval[[]string](page, `[...new Set([...document.querySelectorAll("`+selector+`")].map(e => e.textContent))]`)
	}
	for name, write := range map[string]func(*plan.Plan, io.Writer) error{"plan.html": (*plan.Plan).WriteHTML, "plan.svg": (*plan.Plan).WriteSVG} {
		path := filepath.Join(t.TempDir(), name)
		require.NoError(t, os.WriteFile(path, drawn(t, layout, write), 0o600))
		page.OpenFile(path)
		page.Screenshot(name)

		assert.Empty(t, texts("script, parsererror"), name)
		assert.Equal(t, []string{markup + " at km 13+500"}, texts(".station title"))
		assert.Equal(t, "Main signal 2 at km 17+200; shows red-yellow; diverging route at 60 km/h", texts(".signal title")[2])
		assert.Equal(t, []string{"180", "120", "75"}, texts(".code text"))
		assert.Equal(t, []string{"A 120, B 130", "80?"}, texts(".speed text"))
		assert.Equal(t, []string{"-12", "+4"}, texts(".gradient text"))
		assert.Equal(t, []string{"17+000 = 16+500"}, texts(".break text"))
		assert.Subset(t, texts(".post"), []string{"20+000", "17+500", "16+000", "13+500"})
		assert.Contains(t, texts(".strip .fault title")[0], "Fault at km 15+000")
		assert.InDelta(t, 0, browsertest.Eval[float64](page, `(() => {
			const middle = e => e.getBoundingClientRect().left + e.getBoundingClientRect().width / 2;
			return middle(document.querySelector(".strip .signal .head")) - middle([...document.querySelectorAll(".post")].find(e => e.textContent == "18+500"));
		})()`), 1, "a signal stands over its post")
		assert.Empty(t, browsertest.Eval[[]string](page, `[...document.querySelectorAll("svg text")].filter((a, i, all) => {
			const r = a.getBoundingClientRect(), frame = a.ownerSVGElement.getBoundingClientRect();
			return r.left < frame.left || r.right > frame.right || r.bottom > frame.bottom || all.slice(0, i).map(b => b.getBoundingClientRect())
				.some(q => q.left < r.right && r.left < q.right && q.top + 3 < r.bottom && r.top + 3 < q.bottom);
		}).map(e => e.textContent)`), "no text covers another, or leaves the picture")

		page.Click("#mark-1 .mark")
		page.Wait(`document.querySelector(":target")?.id == "finding-1"`)
	}
}

func TestOddLinesGiveAPlanOfBoundedSize(t *testing.T) {
	for _, file := range []string{
		"speeds: {at_m: 0, kmh: 1}\nlength_m: 1",
		"speeds: {at_m: 9000000, kmh: 600}",
		"speeds: {at_m: 0, kmh: 90}\nlength_m: 100\nsignals: [{at_m: -10000000}, {at_m: 5}, {at_m: 6}, {at_m: 10000000}]",
	} {
		picture := drawn(t, file, (*plan.Plan).WriteSVG)
		assert.NotContains(t, string(picture), "NaN")
		assert.Contains(t, string(picture), `class="strip"`)
		assert.Less(t, len(picture), 1<<20)
	}
}
