// Package rulebook lists and describes the rules and the railway's words. Its rules.yaml and
// glossary.yaml are the one source of "onboard explain", docs/rules.md and docs/glossary.md.
package rulebook

import (
	"bytes"
	"cmp"
	_ "embed"
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"sync"

	"go.yaml.in/yaml/v3"

	"github.com/vialibera/vialibera/supervisor"
)

//go:generate go test -run TestThePageIsUpToDate . -update

//go:embed rules.yaml
var source []byte

// onboard is the Where of the rules that the supervisor follows.
const onboard = "onboard"

// Rule describes one rule. Its texts are Markdown with nothing but `code` in it.
type Rule struct {
	Name   string `json:"name"`
	Family string `json:"family" yaml:"-"`
	// Where is what follows the rule: "onboard", "trackside" or "report".
	Where   string `json:"where"`
	Summary string `json:"summary"`
	Does    string `json:"does"`
	// Choices are what we do where the sources are silent or would break a promise.
	Choices []string `json:"choices"`
	// Standing marks where Does comes from; see marks.
	Standing   string      `json:"standing"`
	Parameters []Parameter `json:"parameters" yaml:"-"`
}

// Parameter is a field of supervisor.Params.
type Parameter struct {
	Name string `json:"name"`
	// Default is a number or a bool. Only a number has a Range.
	Default any       `json:"default"`
	Range   []float64 `json:"range,omitempty"`
	Meaning string    `json:"meaning"`
}

// All returns every rule, family by family. The caller must not change them.
func All() []Rule { return all() }

var all = sync.OnceValue(func() []Rule {
	var families []struct {
		Family, Where string
		Rules         []Rule
	}
	mustDecode("rules.yaml", source, &families)
	parameters, defaults := readParameters()
	var rules []Rule
	for _, family := range families {
		for _, r := range family.Rules {
			r.Family, r.Where = family.Family, cmp.Or(r.Where, family.Where, onboard)
			r.Summary, r.Does = defaults.Replace(r.Summary), defaults.Replace(r.Does)
			choices := []string{}
			for _, choice := range r.Choices {
				choices = append(choices, defaults.Replace(choice))
			}
			r.Choices, r.Parameters = choices, append([]Parameter{}, parameters[r.Name]...)
			rules = append(rules, r)
		}
	}
	return rules
})

// readParameters returns the parameters by rule, and what fills their defaults into a text.
func readParameters() (map[string][]Parameter, *strings.Replacer) {
	byRule := map[string][]Parameter{}
	var defaults []string
	for field, value := range reflect.ValueOf(supervisor.DefaultParams()).Fields() {
		p := Parameter{Name: field.Tag.Get("json"), Default: value.Interface(), Meaning: field.Tag.Get("doc")}
		for bound := range strings.FieldsSeq(field.Tag.Get("range")) {
			number, _ := strconv.ParseFloat(bound, 64) // the supervisor's tests parse every range
			p.Range = append(p.Range, number)
		}
		rule := field.Tag.Get("rule")
		byRule[rule] = append(byRule[rule], p)
		defaults = append(defaults, "{"+p.Name+"}", fmt.Sprint(p.Default))
	}
	return byRule, strings.NewReplacer(defaults...)
}

// Names returns the name of every rule, on board or not.
func Names() []string {
	var names []string
	for _, rule := range All() {
		names = append(names, rule.Name)
	}
	return names
}

// Onboard returns the rules that the supervisor follows.
func Onboard() []supervisor.Rule {
	var rules []supervisor.Rule
	for _, rule := range All() {
		if rule.Where == onboard {
			rules = append(rules, supervisor.Rule(rule.Name))
		}
	}
	return rules
}

func mustDecode(name string, source []byte, into any) {
	decoder := yaml.NewDecoder(bytes.NewReader(source))
	decoder.KnownFields(true)
	if err := decoder.Decode(into); err != nil {
		panic("rulebook: " + name + ": " + err.Error()) // it is compiled in, and the tests read it
	}
}
