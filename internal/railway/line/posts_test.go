package line_test

import (
	"os"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/base/yamlfile"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/testkit/testenv"
)

// The posts count down from 45+600, repeat 300 m at 44+000, and then count up along a branch.
const postedLine = `length_m: 9000
posts:
  start_m: 45+600
  count: down
  breaks:
    - {before_m: 44+000, after_m: 44+300}
    - {before_m: 40+000, after_m: 0+000, count: up}
speeds: [{at_m: 45+600, kmh: 100}, {at_m: 41000, kmh: 80}]
slowdowns: {from_m: 44+100/1, to_m: 44+100/2, kmh: 30}
signals:
  - {id: C, at_m: 1+000}
  - {id: A, at_m: &a 45+000, starting: true, points: &p {from_m: 44+900, to_m: 44+800}}
  - {id: B, at_m: *a, points: *p}
`

func parse(t *testing.T, file string) *line.Line {
	t.Helper()
	l, err := line.Parse("l.yaml", []byte(file))
	require.NoError(t, err)
	return l
}

func TestPositionsInPostsBecomeContinuous(t *testing.T) {
	l := parse(t, postedLine)
	assert.Equal(t, 4900.0, l.Speeds[1].AtM)
	assert.Equal(t, []line.Slowdown{{FromM: 1500, ToM: 1800, Kmh: 30}}, l.Slowdowns)
	points := line.Span{FromM: 700, ToM: 800}
	assert.Equal(t, []line.Signal{
		{ID: "A", AtM: 600, Points: points, Starting: true}, {ID: "B", AtM: 600, Points: points}, {ID: "C", AtM: 6900},
	}, l.Signals)
	assert.Equal(t, []line.PlacedBreak{{AtM: 1600, BeforeM: 44000, AfterM: 44300, Down: true}, {AtM: 5900, BeforeM: 40000}}, l.Breaks())
	assert.Equal(t, []string{"km 45+700", "km 44+300", "km 0+100"}, []string{l.Where(-100), l.Where(1600), l.Where(6000)})

	written, err := l.Marshal()
	require.NoError(t, err)
	assert.Contains(t, string(written), "{from_m: 44+100/1, to_m: 44+100/2, kmh: 30}")
	assert.Equal(t, l, parse(t, string(written)))
}

func TestAnotherFileUsesTheLinesPosts(t *testing.T) {
	l := parse(t, postedLine)
	doc, err := yamlfile.Open("s.yaml", []byte("from_m: 45+000\nto_m: 0+100"))
	require.NoError(t, err)
	var span line.Span
	require.NoError(t, l.FromPosts(doc.Root()))
	require.NoError(t, doc.Decode(&span))
	assert.Equal(t, line.Span{FromM: 600, ToM: 6000}, span)
}

func TestARecordedReadingIsPlacedByWhereTheTrainShouldBe(t *testing.T) {
	l := parse(t, speeds+"posts: {breaks: {before_m: 500, after_m: 200}}")
	assert.Equal(t, 300.0, l.PlaceNear(300, 290))
	assert.Equal(t, 600.0, l.PlaceNear(300, 590))
	assert.Equal(t, 510.0, l.PlaceNear(510, 505), "the recorder has not yet changed to the new posts")
}

func TestPostsRefused(t *testing.T) {
	back, forward := "posts: {breaks: {before_m: 500, after_m: 200}}\n", "posts: {breaks: {before_m: 500, after_m: 900}}\n"
	for file, want := range map[string]string{
		back + "signals: {at_m: 300}":                      ":3: at_m: the posts read 0+300 both 300 m and 600 m from the start; write 0+300/1",
		back + "signals: {at_m: 300/3}":                    "at 2 places, so there is no 0+300/3",
		back + "signals: {at_m: 1.200}":                    "whose point may mark thousands",
		forward + "signals: {at_m: 0+700}":                 "no post reads 0+700, since a break skips it",
		"posts: {count: down}":                             "need start_m",
		"posts: {breaks: {before_m: -5, after_m: 9}}":      "count up from 0+000, so they never reach -0+005",
		"signals: {at_m: 12+45}":                           "three digits",
		"slowdowns: {from_m: 0+100, to_m: 200, kmh: 0+03}": "kmh needs a finite number",
		"geometry: {at_m: 0, lat: 44, lon: 8}":             "at least two points",
	} {
		_, err := line.Parse("l.yaml", []byte(speeds+file))
		assert.ErrorContains(t, err, want, file)
	}
}

func TestTwoSignalsOnOneMastReadTheSameInEitherOrder(t *testing.T) {
	main, distant := "\n- {id: M, at_m: 2+000}", "\n- {id: D, at_m: 2000, kind: Distant}"
	l := parse(t, speeds+"signals:"+distant+main)
	assert.Equal(t, "M", l.Signals[0].ID)
	assert.Equal(t, parse(t, speeds+"signals:"+main+distant), l)
}

func TestOnlyANearWordIsSuggested(t *testing.T) {
	_, err := line.Parse("l.yaml", []byte(speeds+"signals: {at_m: 1, kind: partenza}"))
	require.EqualError(t, err, `l.yaml:2: unknown kind "partenza" (valid: main, distant, buffer-stop, standing-vehicle)`)
}

func TestLocate(t *testing.T) {
	l := parse(t, speeds+"geometry: [{at_m: 0, lat: 44, lon: 8}, {at_m: 100, lat: 44.5, lon: 8}, {at_m: 300, lat: 44.5, lon: 9}]")
	for atM, want := range map[float64][2]float64{-5: {44, 8}, 50: {44.25, 8}, 150: {44.5, 8.25}, 999: {44.5, 9}} {
		lat, lon := l.Locate(atM)
		assert.Equal(t, want, [2]float64{lat, lon})
	}
}

func TestTheManualsPostsLoad(t *testing.T) {
	page, err := os.ReadFile(testenv.Root(t, "docs", "files.md"))
	require.NoError(t, err)
	example := regexp.MustCompile("(?s)### Kilometre posts.*?```yml\n(.*?)```").FindSubmatch(page)
	require.NotNil(t, example)
	assert.Equal(t, 1800.0, parse(t, string(example[1])).Speeds[1].AtM)
}
