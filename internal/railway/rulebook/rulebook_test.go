package rulebook

import (
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor"
)

// inspect walks the Go files that match a pattern.
func inspect(t *testing.T, pattern string, visit func(ast.Node)) {
	paths, err := filepath.Glob(pattern)
	require.NoError(t, err)
	for _, path := range paths {
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
		require.NoError(t, err)
		for node := range ast.Preorder(file) {
			visit(node)
		}
	}
}

func TestTheRulesDescribedAreThoseThatTheSupervisorDeclares(t *testing.T) {
	var declared []supervisor.Rule
	inspect(t, "../../../supervisor/*.go", func(node ast.Node) {
		spec, ok := node.(*ast.ValueSpec)
		if !ok || len(spec.Values) != 1 {
			return
		}
		kind, _ := spec.Type.(*ast.Ident)
		if literal, ok := spec.Values[0].(*ast.BasicLit); ok && kind != nil && kind.Name == "Rule" && literal.Value != `""` {
			name, err := strconv.Unquote(literal.Value)
			require.NoError(t, err)
			declared = append(declared, supervisor.Rule(name))
		}
	})
	assert.ElementsMatch(t, declared, Onboard())
}

// An onboard rule has scripts, which the supervisor's tests run and hold to their headings.
// Any other has two tests, named after it, in the package that follows it.
func TestEveryRuleIsTestedWhereItBitesAndWhereItSpares(t *testing.T) {
	tests := map[string][]string{}
	for where, folder := range map[string]string{"trackside": "../trackside", "report": "../../analysis/report"} {
		inspect(t, folder+"/*_test.go", func(node ast.Node) {
			if f, ok := node.(*ast.FuncDecl); ok && len(f.Body.List) > 0 {
				tests[where] = append(tests[where], strings.ToLower(f.Name.Name))
			}
		})
	}
	for _, rule := range All() {
		for _, kind := range []string{"bites", "spares"} {
			if rule.Where != onboard {
				name := "test" + strings.ReplaceAll(rule.Name, "-", "") + kind
				assert.Contains(t, tests[rule.Where], name, "internal/%s has no %s, in any letter case", rule.Where, name)
				continue
			}
			path := "../../../supervisor/testdata/rules/" + rule.Name + ".txt"
			scripts, err := os.ReadFile(path)
			require.NoError(t, err)
			assert.Contains(t, "\n"+string(scripts), "\n"+kind+": ", "%s has no script that %s", path, kind)
		}
	}
}

func TestEveryRuleIsDescribedInFull(t *testing.T) {
	known := append(Names(), "standby", "preparation", "shunting", "on-sight", "scmt", "rsc", "scmt+rsc", "tripped", "isolated",
		"red-", "onboard line check", "braking_counted: false")
	parameters := 0
	for _, rule := range All() {
		assert.NotEmpty(t, rule.Summary, rule.Name)
		assert.NotEmpty(t, rule.Does, rule.Name)
		assert.NotEmpty(t, rule.marks(), rule.Name)
		assert.NotContains(t, rule.Text(), "{", rule.Name)
		parameters += len(rule.Parameters)
		for _, quoted := range regexp.MustCompile("`([^`]*)`").FindAllStringSubmatch(rule.Does+strings.Join(rule.Choices, " "), -1) {
			_, notAspect := codes.ParseAspect(quoted[1])
			_, notCode := codes.ParseCode(quoted[1])
			assert.True(t, notAspect == nil || notCode == nil || slices.Contains(known, quoted[1]), "%s speaks of %s", rule.Name, quoted[0])
		}
	}
	assert.Equal(t, reflect.TypeFor[supervisor.Params]().NumField(), parameters, "a parameter belongs to no rule")
	assert.Len(t, slices.Compact(slices.Sorted(slices.Values(Names()))), len(All()), "a name is used twice")
}

func TestFind(t *testing.T) {
	for typed, want := range map[string]string{
		"approach-speed": "approach-speed", "(Approach Speed)": "approach-speed", "TAIL_CLEAR": "tail-clear", "doubt_percent": "position-doubt",
		"ric": "RIC", "SCMT": "SCMT", "avviso": "distant signal", "velocita di rilascio": "release speed", "trip": "train trip",
		"270": "270", "code 120**": "120**", "ac": "AC",
		"giallo": "yellow", "Gx.Vx.": "yellow-green-alternating", "doppio giallo": "yellow-yellow", "spento": "dark",
		"rosso su giallo-verde lampeggianti insieme": "red-yellow-green-flashing",
	} {
		entry, err := Find(typed)
		require.NoError(t, err)
		assert.Regexp(t, "^"+regexp.QuoteMeta(want)+"[: \n]", entry.Text())
	}
	for typed, want := range map[string]string{"aproach-sped": "approach-speed", "gialo": "giallo", "SMCT": "SCMT", "balisa": "balise", "271": "270"} {
		_, err := Find(typed)
		require.ErrorContains(t, err, "did you mean "+want+"?")
	}
	for _, far := range []string{"banana", "pressure", "acme", "9999", "locomotiva"} {
		_, err := Find(far)
		require.Error(t, err)
		assert.NotContains(t, err.Error(), "did you mean")
	}
	_, err := Find("\x1b[2J" + strings.Repeat("x", 10000))
	require.ErrorContains(t, err, `"\x1b[2Jxxx`)
	assert.Less(t, len(err.Error()), 200)
}

func TestEveryKeyCodeAndAspectIsExplained(t *testing.T) {
	names := strings.Split((supervisor.KeyVigilance<<1 - 1).String(), "+")
	for _, code := range codes.Codes() {
		names = append(names, code.String())
	}
	for _, aspect := range codes.Aspects() {
		names = append(names, aspect.String(), aspect.Italian())
	}
	for _, term := range Glossary() {
		names = append(names, term.names()...)
		assert.Subset(t, Names(), term.Rules, term.Name)
	}
	for _, name := range names {
		entry, err := Find(name)
		require.NoError(t, err)
		assert.Regexp(t, `(?s)\w \w+.*\.`, entry.Text(), name)
		assert.NotContains(t, entry.Text(), "{", name)
	}
}

func TestTextFitsATerminal(t *testing.T) {
	all := List() + ListGlossary()
	for _, rule := range All() {
		all += rule.Text()
	}
	for line := range strings.Lines(all) {
		assert.LessOrEqual(t, utf8.RuneCountInString(line), lineWidth+1, line)
	}
}
