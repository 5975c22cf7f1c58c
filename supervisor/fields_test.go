package supervisor

import (
	"reflect"
	"slices"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor/internal/snapshot"
)

// unsaved are the fields that a snapshot leaves out, because loading makes them again or
// they hold nothing between two steps. A new field must be saved, or be listed here.
var unsaved = []string{
	// These are made from the train data.
	"Common.Train",
	// These hold nothing between two steps.
	"Common.Events", "unit.update", "unit.now", "Set.scratch", "gradients.scratch", "Monitor.near",
	// These only tell whether something has changed.
	"Known.revision", "Known.gradientRevision", "Set.status", "Set.expected", "Set.imposed", "gradients.revision",
	// These are derived from what is saved.
	"unit.decision", "gradients.profile", "gradients.eased", "gradients.hasEased", "Set.approachWhy",
	"Monitor.begun", "Monitor.begunToM", "Monitor.targets", "Monitor.bySoonest", "Monitor.buildUpS",
	// This is fixed by the rate beside it.
	"rate.needed",
}

// TestEveryFieldIsSaved changes each field of the supervisor in turn, however deep it
// lies, and requires that the snapshot changes.
func TestEveryFieldIsSaved(t *testing.T) {
	s, err := New(DefaultParams())
	require.NoError(t, err)
	s.Step(&Input{
		Train:  &Train{MaxKmh: 100, Brakes: braking.Train{LengthM: 100, Kind: braking.Passenger, BrakedPercent: 100}},
		Pulses: &Pulses{Edges: []codes.Edge{{}}},
	})
	for i := range 30 { // This fills the estimator, whose unused places are not saved.
		s.Step(&Input{TimeS: float64(i), Odometry: &Odometry{}})
	}
	save := func() []byte { return snapshot.Save(s.unit.snapshot) }
	var skipped []string
	var walk func(path string, v reflect.Value)
	walk = func(path string, v reflect.Value) {
		v = reflect.NewAt(v.Type(), unsafe.Pointer(v.UnsafeAddr())).Elem()
		before := save()
		switch v.Kind() {
		case reflect.Pointer:
			return // A pointer leads to another part, which is walked in its own turn.
		case reflect.Struct:
			for field, value := range v.Fields() {
				if name := v.Type().Name() + "." + field.Name; slices.Contains(unsaved, name) {
					skipped = append(skipped, name)
				} else {
					walk(path+"."+field.Name, value)
				}
			}
			return
		case reflect.Array:
			for i := range v.Len() {
				walk(path, v.Index(i))
			}
			return
		case reflect.Slice:
			v.Set(reflect.Append(v, reflect.Zero(v.Type().Elem())))
			walk(path, v.Index(v.Len()-1))
			return
		default: // A single value, which is changed below.
		}
		old := reflect.ValueOf(v.Interface())
		switch {
		case v.Kind() == reflect.Bool:
			v.SetBool(!v.Bool())
		case v.Kind() == reflect.String:
			v.SetString(v.String() + "x")
		case v.CanFloat():
			v.SetFloat(12.345)
		case v.CanInt():
			v.SetInt(max(v.Int()-1, 1-v.Int()))
		default:
			v.SetUint(v.Uint() + 1)
		}
		assert.NotEqual(t, before, save(), "%s is not in the snapshot", path)
		v.Set(old)
	}
	walk("unit", reflect.ValueOf(s.unit).Elem())
	assert.Subset(t, skipped, unsaved, "a field that is listed has gone")
}
