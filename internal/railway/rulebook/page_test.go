package rulebook

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"
	"text/template"

	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/codes"
)

var update = flag.Bool("update", false, "write docs/rules.md and docs/glossary.md")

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

func glossaryPage() string {
	page := `<!-- Made by "go generate ./internal/railway/rulebook". Edit glossary.yaml there. -->

# Glossary

` + "`onboard explain WORD` prints any of these, by its English or its Italian. It also knows the [aspects and codes](rules.md#aspects).\n"
	group := ""
	for _, term := range Glossary() {
		if term.Group != group {
			group = term.Group
			page += "\n## " + group + "\n\n| Word | Italian | Meaning |\n|---|---|---|\n"
		}
		page += fmt.Sprintf("| %s | %s | %s |\n", term.Name, term.Italian, term.Meaning)
	}
	return page
}

func TestThePageIsUpToDate(t *testing.T) {
	for path, want := range map[string]string{"../../../docs/rules.md": page(t), "../../../docs/glossary.md": glossaryPage()} {
		require.NotContains(t, want, "{", "a {name} is not a parameter's")
		if *update {
			require.NoError(t, os.WriteFile(path, []byte(want), 0o644))
		}
		got, err := os.ReadFile(path)
		require.NoError(t, err)
		require.Equal(t, want, string(got), "run: go generate ./internal/railway/rulebook")
	}
}
