package yamlfile

import (
	"fmt"
	"reflect"
)

// Validate checks a value built in Go against the rules that reading applies: the
// ranges and words in its tags, and each Validator in it, v included. A zero
// value counts as left out, unless it is required. A Validate method must not
// pass its own receiver.
func Validate(v any) error { return validate(reflect.ValueOf(v), field{}) }

func validate(v reflect.Value, f field) error {
	if v.Kind() == reflect.Pointer {
		if v.IsNil() {
			return nil
		}
		return validate(v.Elem(), f)
	}
	if err := validateParts(v, f); err != nil {
		return err
	}
	if v.CanAddr() {
		v = v.Addr()
	}
	if validator, ok := v.Interface().(Validator); ok {
		return validator.Validate()
	}
	return nil
}

func validateParts(v reflect.Value, f field) error {
	switch {
	case v.Kind() == reflect.Struct:
		for _, inner := range fieldsOf(v.Type()) {
			value := v.FieldByIndex(inner.index)
			if !inner.required && value.IsZero() {
				continue
			}
			if err := validate(value, inner); err != nil {
				return At(err, inner.key)
			}
		}
	case v.Kind() == reflect.Slice:
		for i := range v.Len() {
			if err := validate(v.Index(i), f); err != nil {
				return At(err, i)
			}
		}
	case v.CanFloat():
		return f.checkRange(v.Float())
	case v.CanInt():
		return f.checkInteger(float64(v.Int()))
	case v.CanUint():
		return f.checkInteger(float64(v.Uint()))
	}
	return nil
}

func (f field) checkInteger(value float64) error {
	if len(f.words) > 0 && (value < 0 || value >= float64(len(f.words))) {
		return fmt.Errorf("%s has no value %v", f.key, value)
	}
	return f.checkRange(value)
}
