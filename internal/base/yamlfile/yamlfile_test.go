package yamlfile_test

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/base/yamlfile"
)

type sample struct {
	Name   string            `yaml:"name,omitempty"`
	Seed   uint64            `yaml:"seed,omitempty"`
	Count  int8              `yaml:"count,omitempty"`
	On     bool              `yaml:"on_time,omitempty"`
	Kind   uint8             `yaml:"kind,omitempty" words:"main buffer-stop"`
	Brake  string            `yaml:"brake,omitempty" words:"passenger freight-p"`
	Aspect *codes.Aspect     `yaml:"aspect,omitempty"`
	Code   codes.Code        `yaml:"code,omitempty"`
	Posts  []post            `yaml:"posts,omitempty" sort:"at_m"`
	Notes  map[string]string `yaml:"notes,omitempty"`
	Extra  `yaml:",inline"`
}

type Extra struct {
	Limit float64 `yaml:"limit,omitempty" range:"1 600"`
}

type post struct {
	AtM float64 `yaml:"at_m" required:"true"`
	Kmh float64 `yaml:"kmh,omitempty"`
}

func (s *sample) Validate() error {
	for i, p := range s.Posts {
		if s.Limit > 0 && p.Kmh > s.Limit {
			return yamlfile.At(errors.New("over the limit"), "posts", i, "kmh")
		}
	}
	return nil
}

func parse(file string) (sample, error) {
	var s sample
	_, err := yamlfile.Parse("f.yaml", []byte(file), &s)
	return s, err
}

const clean = `name: Libertà
kind: buffer-stop
brake: freight-p
on_time: true
aspect: red-yellow-green
posts:
  - {at_m: -10, kmh: 30}
  - {at_m: 1200.5, kmh: 30}
`

var cleanValue = sample{
	Name: "Libertà", Kind: 1, Brake: "freight-p", On: true, Aspect: new(codes.RedYellowGreen),
	Posts: []post{{-10, 30}, {1200.5, 30}},
}

func TestReadsAFileHoweverItIsSaved(t *testing.T) {
	saved := func(e encoding.Encoding) string {
		file, err := e.NewEncoder().String(strings.ReplaceAll(clean, "\n", "\r\n"))
		require.NoError(t, err)
		return file
	}
	with := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	for name, file := range map[string]string{
		"clean":             clean,
		"UTF-8 with a mark": saved(unicode.UTF8BOM),
		"UTF-16LE":          saved(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE, no mark": saved(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"Windows-1252":      saved(charmap.Windows1252),
		"old Mac line ends": with("\n", "\r"),
		"capitals":          strings.Replace(strings.ToUpper(clean), "LIBERTÀ", "Libertà", 1),
		"hyphens or spaces": with("at_m", "at-m", "buffer-stop", "Buffer Stop", "freight-p", "freight_p"),
		"Italian shorthand": with("red-yellow-green", "R/GV"),
		"other numbers":     with("-10", "−010", "1200.5", "1_200.50", "30", `"3e1"`),
		"yes":               with("true", "Yes"),
		"no-break spaces":   with("  - ", "\u00a0\u00a0-\u00a0", ": ", ":\u00a0"),
		"tab after a colon": with(": ", ":\t"),
		"document marks":    "%YAML 1.2\n---\n" + clean + "---\n",
		"code fence":        "```yaml\n" + clean + "```\n",
		"format":            "format: 1\n" + clean,
		"empty heading":     clean + "notes:\n",
		"out of order":      with("-10", "1200.5", "1200.5", "-10"),
		"anchor and merge":  with("{at_m: -10", "&a {at_m: -10", "1200.5, kmh: 30", "1200.5, <<: *a"),
	} {
		got, err := parse(file)
		if assert.NoError(t, err, name) {
			assert.Equal(t, cleanValue, got, name)
		}
	}
}

func TestReadsJSON(t *testing.T) {
	got, err := parse(`{"name":"km\/h \\/ \ud83d\ude82 \u00e0","limit":1e2}`)
	require.NoError(t, err)
	assert.Equal(t, sample{Name: `km/h \/ 🚂 à`, Extra: Extra{100}}, got)
}

func TestANameMayBeBlank(t *testing.T) {
	got, err := parse("name:\nlimit: 5")
	require.NoError(t, err)
	assert.Equal(t, sample{Extra: Extra{5}}, got)
}

func TestRefusalsNameTheLineAndTheCause(t *testing.T) {
	for file, want := range map[string]string{
		"":                            "f.yaml: the file is empty",
		"# nothing\n":                 "f.yaml: the file is empty",
		"- 1":                         "f.yaml:1: the file needs keys and values",
		"name: a\nnmae: b":            `f.yaml:2: unknown key "nmae"; did you mean "name"?`,
		"posts:\n- {at: 1}":           `f.yaml:2: unknown key "at"; did you mean "at_m"?`,
		"posts:\n- {at_m:1}":          `f.yaml:2: "at_m:1" needs a space after the colon`,
		"\nkind: bufer-stop":          `f.yaml:2: unknown kind "bufer-stop"; did you mean "buffer-stop"?`,
		"\n\naspect: yelow-green":     `f.yaml:3: unknown aspect "yelow-green"; did you mean "yellow-green"?`,
		"code: 271":                   `f.yaml:1: unknown code "271"; did you mean "270"?`,
		"name: a\nNAME: b":            `f.yaml:2: key "NAME" is given twice; the first is on line 1`,
		"posts:\n\t- {at_m: 1}":       "f.yaml:2: this line is indented with a tab",
		"limit: .nan":                 `f.yaml:1: limit needs a finite number, but has ".nan"`,
		"limit: Inf":                  "limit needs a finite number",
		"limit: 1e999":                "it is too large",
		"limit: 0x10":                 "limit needs a finite number",
		"limit: 1,5":                  "write decimals with a point",
		"limit: 60 km/h":              "leave the unit out",
		"posts:\n- {at_m: 1,5}":       `f.yaml:2: a comma next to "5" splits a number in two`,
		"posts: {at_m: 1,200,kmh: 3}": `a comma next to "200"`,
		"limit: 0":                    "f.yaml:1: limit is 0; it must be from 1 to 600",
		"\nlimit:":                    "f.yaml:2: limit has no value",
		"limit: [1]":                  "limit needs a number, but has a list",
		"name: {a: b}":                "name needs a text, but has keys and values",
		"count: 1.5":                  "it must be a whole number",
		"count: 300":                  "within bounds",
		"seed: -1":                    "within bounds",
		"on_time: maybe":              `on_time needs true or false, but has "maybe"`,
		"posts:\n- {kmh: 1}":          "f.yaml:2: at_m is missing",
		"new_key: 1\nformat: 2":       "f.yaml:2: the file is in format 2, and this version reads up to format 1",
		"format: 0":                   "format is 0; it must be 1",
		"name: a\n---\nname: b":       "f.yaml:2: a second document begins here",
		"name: a\nposts: [\n":         "not valid YAML",
		"name: a\nposts: *gone":       "f.yaml:2: not valid YAML",
		"name: a\n\x01":               "f.yaml:2: control character U+0001",
		"? [a]\n: b":                  "a key must be a word",
		"<<: 3":                       `"<<" must name keys and values`,
		`"\e[31m": 1`:                 `unknown key "\x1b[31m"`,

		"limit: 50\nposts:\n- at_m: 9\n  kmh: 60\n- {at_m: 1}": "f.yaml:4: over the limit",
	} {
		_, err := parse(file)
		assert.ErrorContains(t, err, want, "%q", file)
	}
}

func TestLimits(t *testing.T) {
	bomb := "a0: &a0 [x, x, x, x, x, x, x, x, x]\n"
	for i := 1; i < 20; i++ {
		bomb += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 9))
	}
	for name, c := range map[string]struct{ file, want string }{
		"size":          {strings.Repeat("#", yamlfile.MaxBytes+1), "larger than the limit of 8 MB"},
		"values":        {"posts: [" + strings.Repeat("1,", yamlfile.MaxValues), "more values than the limit"},
		"alias bomb":    {bomb, "more values than the limit"},
		"long alias":    {"name: &a " + strings.Repeat("0", 1<<16) + "\nposts:" + strings.Repeat("\n- at_m: *a", 2000), "more values than the limit"},
		"alias in self": {"posts: &a [*a]", "nested deeper than the limit"},
		"nesting":       {"posts: " + strings.Repeat("[", 40) + strings.Repeat("]", 40), "nested deeper than the limit"},
		"deep nesting":  {"posts: " + strings.Repeat("[", 100_000), "nested deeper than the limit"},
	} {
		_, err := parse(c.file)
		assert.ErrorContains(t, err, c.want, name)
	}
}

func TestLoadNamesTheFile(t *testing.T) {
	dir := t.TempDir()
	large := filepath.Join(dir, "large.yaml")
	require.NoError(t, os.WriteFile(large, make([]byte, yamlfile.MaxBytes+1), 0o600))
	for _, path := range []string{dir, filepath.Join(dir, "none.yaml"), large} {
		_, err := yamlfile.Load(path, new(sample))
		require.Error(t, err)
		assert.Equal(t, 1, strings.Count(err.Error(), path), err)
	}
}

func TestMarshalIsTidyAndReadsBack(t *testing.T) {
	file, err := yamlfile.Marshal(cleanValue)
	require.NoError(t, err)
	assert.ElementsMatch(t, strings.Split(clean, "\n"), strings.Split(string(file), "\n"))

	for _, name := range []string{"null", "1", "a: b, c", "two\nlines", " padded ", "\x00", "#", "a,\u00a0b", "<<"} {
		want := sample{Name: name, Seed: math.MaxUint64, Code: codes.Code270Star2, Notes: map[string]string{name: "1"}, Posts: []post{{1e-30, 1.0 / 3}}}
		file, err := yamlfile.Marshal(&want)
		require.NoError(t, err)
		got, err := parse(string(file))
		require.NoError(t, err, "%s", file)
		assert.Equal(t, want, got)
	}
}

func TestValidateHoldsAGoValueToTheSameRules(t *testing.T) {
	require.NoError(t, yamlfile.Validate(&cleanValue))
	require.ErrorContains(t, yamlfile.Validate(&sample{Extra: Extra{math.NaN()}}), "limit is NaN")
	require.ErrorContains(t, yamlfile.Validate(&sample{Kind: 2}), "kind has no value 2")
	assert.EqualError(t, yamlfile.Validate(&sample{Extra: Extra{5}, Posts: []post{{1, 6}}}), "posts[0].kmh: over the limit")
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{clean, "posts: [&a {at_m: 1}, {<<: [*a]}]", "notes: {a: b}\nseed: 1\ncode: 270*", "\xff\xfen\x00"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, file string) {
		got, err := parse(file)
		if err != nil {
			require.True(t, strings.HasPrefix(err.Error(), "f.yaml:"), err)
			require.NotContains(t, err.Error(), "\n")
			return
		}
		written, err := yamlfile.Marshal(&got)
		require.NoError(t, err)
		again, err := parse(string(written))
		require.NoError(t, err, "%s", written)
		require.Equal(t, got.Name, again.Name)
		require.ElementsMatch(t, got.Posts, again.Posts)
	})
}

func TestPointThatMayMarkThousands(t *testing.T) {
	type place struct {
		AtM     float64 `yaml:"at_m,omitempty" range:"-1e7 1e7"`
		ToM     float64 `yaml:"to_m,omitempty" range:"350 1e7"`
		MS2     float64 `yaml:"ms2,omitempty" range:"0 5"`
		Foreign float64 `yaml:"position,omitempty"`
	}
	for file, want := range map[string]any{
		"ms2: 1\nat_m: 1.000":           "f.yaml:2: at_m has 1.000, whose point may mark thousands or decimals; write 1000 or 1",
		"at_m: -12.345":                 "f.yaml:1: at_m has -12.345, whose point may mark thousands or decimals; write -12345 or -12.3450",
		"to_m: 1.200":                   "f.yaml:1: to_m has 1.200; write it with no thousands mark, as 1200",
		"at_m: 1.200.000":               `f.yaml:1: at_m needs a finite number, but has "1.200.000"; write it with no thousands mark`,
		"at_m: 1 200":                   `f.yaml:1: at_m needs a finite number, but has "1 200"; write it with no thousands mark`,
		"at_m: 0.875":                   place{AtM: 0.875},
		"at_m: 12.3450":                 place{AtM: 12.345},
		"ms2: 1.125":                    place{MS2: 1.125},
		"position: 1.125":               place{Foreign: 1.125},
		"at_m: 512.345\nto_m: 1512.345": place{AtM: 512.345, ToM: 1512.345},
	} {
		var got place
		_, err := yamlfile.Parse("f.yaml", []byte(file), &got)
		if message, refused := want.(string); refused {
			assert.EqualError(t, err, message)
		} else if assert.NoError(t, err) {
			assert.Equal(t, want, got)
		}
	}

	written, err := yamlfile.Marshal(place{AtM: 512.345})
	require.NoError(t, err)
	assert.Equal(t, "at_m: 512.3450\n", string(written))
}
