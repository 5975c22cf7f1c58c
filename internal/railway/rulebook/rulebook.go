// Package rulebook lists and describes the rules. Its rules.yaml is the one
// source of "onboard explain" and of docs/rules.md.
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

	"github.com/vialibera/vialibera/internal/base/text"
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
	decoder := yaml.NewDecoder(bytes.NewReader(source))
	decoder.KnownFields(true)
	if err := decoder.Decode(&families); err != nil {
		panic("rulebook: rules.yaml: " + err.Error()) // it is compiled in, and every test reads it
	}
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

// Find returns the rule with a name, or the one that has a parameter with it.
// It takes any letter case, and the brackets that a name has in a remark.
func Find(name string) (Rule, error) {
	plain := strings.NewReplacer("_", "-", " ", "-")
	wanted := plain.Replace(strings.ToLower(strings.Trim(name, "() ")))
	for _, rule := range All() {
		if rule.Name == wanted {
			return rule, nil
		}
	}
	for _, rule := range All() {
		for _, p := range rule.Parameters {
			if plain.Replace(p.Name) == wanted {
				return rule, nil
			}
		}
	}
	return Rule{}, fmt.Errorf(`there is no rule %.64q; did you mean %s? "onboard explain" lists them all`, name, text.Nearest(wanted, Names()))
}
