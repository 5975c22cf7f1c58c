package yamlfile

import (
	"cmp"
	"fmt"
	"reflect"
	"regexp"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/vialibera/vialibera/internal/base/units"
)

func wantScalar(n *yaml.Node, f field, what string) error {
	if n.Kind != yaml.ScalarNode {
		return errorAt(n, "%s needs %s, but has %s", f.name(), what, describe(n))
	}
	return nil
}

func decodeScalar(n *yaml.Node, v reflect.Value, f field) error {
	switch {
	case len(f.words) > 0:
		return decodeWord(n, v, f)
	case v.Kind() == reflect.String:
		v.SetString(n.Value)
		return wantScalar(n, f, "a text")
	case v.Kind() == reflect.Bool:
		return decodeBool(n, v, f)
	}
	value, err := number(n, f.key)
	if err != nil {
		return err
	}
	if err := cmp.Or(f.checkPoint(n, value), f.checkRange(value)); err != nil {
		return err
	}
	if v.CanFloat() {
		v.SetFloat(value)
		return nil
	}
	return decodeInteger(n, v, f)
}

func decodeWord(n *yaml.Node, v reflect.Value, f field) error {
	if err := wantScalar(n, f, "a word"); err != nil {
		return err
	}
	at := f.wordAt(n.Value)
	switch {
	case at < 0:
		return Unknown(f.key, n.Value, f.words)
	case v.Kind() == reflect.String:
		v.SetString(f.words[at])
	case v.CanInt():
		v.SetInt(int64(at))
	default:
		v.SetUint(uint64(at))
	}
	return nil
}

func decodeBool(n *yaml.Node, v reflect.Value, f field) error {
	switch fold(n.Value) {
	case "true", "yes", "on":
		v.SetBool(true)
	case "false", "no", "off":
		v.SetBool(false)
	default:
		return fmt.Errorf("%s needs true or false, but has %s", f.key, describe(n))
	}
	return nil
}

// decodeInteger reads the text again, since a seed has more digits than a float.
func decodeInteger(n *yaml.Node, v reflect.Value, f field) error {
	digits := numberSpelling.Replace(strings.TrimSpace(n.Value))
	if v.CanInt() {
		if value, err := strconv.ParseInt(digits, 10, v.Type().Bits()); err == nil {
			v.SetInt(value)
			return nil
		}
	} else if value, err := strconv.ParseUint(digits, 10, v.Type().Bits()); err == nil {
		v.SetUint(value)
		return nil
	}
	return fmt.Errorf("%s is %s; it must be a whole number, and within bounds", f.key, quote(n.Value))
}

var (
	numberSpelling = strings.NewReplacer("_", "", "−", "-")
	// Hexadecimal, NaN and infinity are left out, and 010 is ten.
	decimal      = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)
	commaDecimal = regexp.MustCompile(`^[-+]?[\d.]*\d,\d[\d.,]*$`)
	grouped      = regexp.MustCompile(`^[-+]?\d{1,3}([.'’ \x{A0}\x{202F}]\d{3})+(\.\d+)?$`)
	withUnit     = regexp.MustCompile(`^[-+]?[\d.]*\d ?[\pL%‰/²]+$`)
)

func number(n *yaml.Node, key string) (float64, error) {
	if err := wantScalar(n, field{key: key}, "a number"); err != nil {
		return 0, err
	}
	digits := numberSpelling.Replace(strings.TrimSpace(n.Value))
	hint := ""
	postM, isPost, postErr := units.ParsePost(n.Value)
	switch {
	case isPost && strings.HasSuffix(key, "_m"):
		if postErr == nil {
			return postM, nil
		}
		return 0, errorAt(n, "%s has %s; %w", key, quote(n.Value), postErr)
	case decimal.MatchString(digits):
		if value, err := strconv.ParseFloat(digits, 64); err == nil {
			return value, nil
		}
		hint = "; it is too large"
	case commaDecimal.MatchString(digits):
		hint = "; write decimals with a point, and no thousands mark"
	case grouped.MatchString(digits):
		hint = "; write it with no thousands mark"
	case withUnit.MatchString(digits):
		hint = "; leave the unit out"
	}
	return 0, errorAt(n, "%s needs a finite number, but has %s%s", key, quote(n.Value), hint)
}
