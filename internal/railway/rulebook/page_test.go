package rulebook

import (
	"flag"
	"os"
	"strings"
	"testing"
	"text/template"

	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/codes"
)

var update = flag.Bool("update", false, "write docs/rules.md")

const pagePath = "../../../docs/rules.md"

var aspectRows = []struct {
	Aspect codes.Aspect
	Says   string
}{
	{codes.Green, "is clear"},
	{codes.YellowFlashing, "is clear, but a stop or a reduction follows soon after it"},
	{codes.YellowGreen, "is to be passed at 30"},
	{codes.YellowGreenFlashing, "is to be passed at 60"},
	{codes.YellowGreenAlternating, "is to be passed at 100"},
	{codes.Yellow, "is at stop"},
	{codes.YellowYellow, "is at stop, and as little as 350 m away or on a short or occupied track; only a station's entry signal shows this"},
}

type codeRow struct {
	Code           codes.Code
	Signal, Demand string
}

var codeRows = []codeRow{
	{codes.AC, "unknown: there is no code (assenza codice)", "`code-trip` or `code-lost`"},
	{codes.Code75, "is at stop", "as at stop"},
	{codes.Code120, "reduces speed, or is `yellow-yellow`", "the announced speed there, or 30"},
	{codes.Code120Star, "reduces to 100", "{route_120_star_kmh} there"},
	{codes.Code120Star2, "reduces to 130", "{route_120_star2_kmh} there"},
	{codes.Code180, "warns of anything but 100", "as at stop, at the signal after"},
	{codes.Code180Star, "announces 100", "{route_120_star_kmh} at the signal after"},
	{codes.Code270, "is green", "a ceiling of {ceiling_270_kmh}"},
	{codes.Code270Star, "is the first of two greens", "a ceiling of {ceiling_270_star_kmh}"},
	{codes.Code270Star2, "is the first of three greens", "a ceiling of {ceiling_270_star2_kmh}"},
}

func page(t *testing.T) string {
	require.Len(t, codeRows, len(codes.Codes()))
	require.Len(t, codes.Aspects(), 2*len(aspectRows)+2)
	var families [][]Rule
	for i, rule := range All() {
		if i == 0 || rule.Family != All()[i-1].Family {
			families = append(families, nil)
		}
		families[len(families)-1] = append(families[len(families)-1], rule)
	}
	var markRows [][]string
	for _, m := range marks {
		markRows = append(markRows, []string{m.name, m.meaning})
	}
	layout, err := template.New("page.md.tmpl").Funcs(template.FuncMap{"bounds": (*Parameter).bounds}).ParseFiles("page.md.tmpl")
	require.NoError(t, err)
	var b strings.Builder
	require.NoError(t, layout.Execute(&b, map[string]any{"Marks": markRows, "Aspects": aspectRows, "Codes": codeRows, "Families": families}))
	_, defaults := readParameters()
	return defaults.Replace(b.String())
}

func TestThePageIsUpToDate(t *testing.T) {
	want := page(t)
	require.NotContains(t, want, "{", "a {name} is not a parameter's")
	if *update {
		require.NoError(t, os.WriteFile(pagePath, []byte(want), 0o644))
	}
	got, err := os.ReadFile(pagePath)
	require.NoError(t, err)
	require.Equal(t, want, string(got), "run: go generate ./internal/railway/rulebook")
}
