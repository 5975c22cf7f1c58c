// Package braking has a train's brake model and the curves that follow from it.
//
// The model is the ETCS conversion from braked percentage (Subset-026 §3.13 and
// A.3.7 to A.3.9), or a train's own table. Its deceleration is constant within
// a band of speeds and a stretch of gradient, so a curve is a short list of
// parabolas and nothing steps through time or distance.
//
// Names end in their unit: M is metres, S seconds, MS metres a second, MS2
// metres a second squared. Gradients are in permille, positive uphill.
// NewModel checks its Train; other arguments must be finite unless a function
// says otherwise. Results are the same on every architecture.
package braking

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// Kind is the brake position. The zero value is not valid.
type Kind uint8

// The brake positions.
const (
	Passenger Kind = iota + 1
	FreightP
	FreightG
)

// String returns the name that train files use, such as "freight-p".
func (k Kind) String() string {
	switch k {
	case Passenger:
		return "passenger"
	case FreightP:
		return "freight-p"
	case FreightG:
		return "freight-g"
	default:
		return fmt.Sprintf("Kind(%d)", uint8(k))
	}
}

// Band is a deceleration that holds from a speed up to the next band's.
type Band struct {
	FromKmh         float64
	DecelerationMS2 float64
}

// Table is a train's own brake, in place of the conversion from braked percentage.
type Table struct {
	// Bands begin at 0 km/h and rise in speed. There are 32 at most.
	Bands []Band
	// BuildUpS counts towards a stop and towards a lower speed alike.
	BuildUpS float64
}

// Train is what the brake model needs to know. A zero factor takes its default.
type Train struct {
	LengthM       float64
	Kind          Kind
	BrakedPercent float64
	// RotatingMassPercent counts if HasRotatingMass. Otherwise the worse end of
	// the usual range is taken: 15 uphill and 2 downhill.
	RotatingMassPercent float64
	HasRotatingMass     bool
	// Kv (default 0.9) and Kr (1.0) scale the deceleration, and Kt (1.1) the
	// emergency brake's build-up time. They apply to tables too.
	Kv, Kr, Kt float64
	// Emergency replaces Kind and BrakedPercent if it has bands. Service then
	// does the same for the service brake. Whatever Service leaves out is
	// derived from Emergency: 70% of its deceleration, and twice its build-up.
	Emergency, Service Table
	// ReleaseS is the time in which the service brake lets go from full. If it is 0
	// the brake is an air brake, which an emergency command stops from releasing.
	ReleaseS float64
	// Adhesion is the coefficient of friction to expect between wheel and rail, such
	// as 0.08 on wet leaves. No brake gives more than this share of gravity. If it is
	// 0, the rails bear whatever the brake can do.
	Adhesion float64
}

// Equal reports whether t and other hold the same data.
func (t Train) Equal(other Train) bool {
	return t.LengthM == other.LengthM && t.Kind == other.Kind && t.BrakedPercent == other.BrakedPercent &&
		t.RotatingMassPercent == other.RotatingMassPercent && t.HasRotatingMass == other.HasRotatingMass &&
		t.Kv == other.Kv && t.Kr == other.Kr && t.Kt == other.Kt && t.ReleaseS == other.ReleaseS && t.Adhesion == other.Adhesion &&
		t.Emergency.equal(other.Emergency) && t.Service.equal(other.Service)
}

func (t Table) equal(other Table) bool {
	return t.BuildUpS == other.BuildUpS && slices.Equal(t.Bands, other.Bands)
}

const maxBands = 32

// check expects the factors' defaults to be filled in.
func (t Train) check() error {
	if err := firstError(
		within("length_m", t.LengthM, 1, 10000),
		within("kv", t.Kv, 0.1, 1.55),
		within("kr", t.Kr, 0.1, 1.55),
		within("kt", t.Kt, 0.1, 3),
		within("brake_release_s", cmp.Or(t.ReleaseS, 1), 0.1, 120),
		within("adhesion", cmp.Or(t.Adhesion, 0.1), 0.02, 0.5),
	); err != nil {
		return err
	}
	if t.HasRotatingMass {
		if err := within("rotating_mass_percent", t.RotatingMassPercent, 0, 100); err != nil {
			return err
		}
	}
	if len(t.Emergency.Bands) > 0 {
		return firstError(t.Emergency.check("emergency"), t.serviceTable().check("service"))
	}
	if !t.Emergency.equal(Table{}) || !t.Service.equal(Table{}) {
		return errors.New("emergency table has no decelerations; a train's own build-up time or service table counts only with them")
	}
	return t.checkConversion()
}

func (t Table) check(name string) error {
	if len(t.Bands) > maxBands {
		return fmt.Errorf("%s table has %d bands; it may have %d", name, len(t.Bands), maxBands)
	}
	if t.Bands[0].FromKmh != 0 {
		return fmt.Errorf("%s table begins at %v km/h; it must begin at 0", name, t.Bands[0].FromKmh)
	}
	for i, b := range t.Bands {
		if err := firstError(
			within("speed", b.FromKmh, 0, 1000),
			within("deceleration", b.DecelerationMS2, 0.01, 5),
		); err != nil {
			return fmt.Errorf("%s table, band %d: %w", name, i+1, err)
		}
		if i > 0 && b.FromKmh <= t.Bands[i-1].FromKmh {
			return fmt.Errorf("%s table, band %d: %v km/h follows %v; speeds must rise", name, i+1, b.FromKmh, t.Bands[i-1].FromKmh)
		}
	}
	// No brake acts at once, so 0 is a value that someone forgot.
	return within(name+" build_up_s", t.BuildUpS, 0.1, 300)
}

// serviceTable returns Service with its gaps filled from Emergency.
func (t Train) serviceTable() Table {
	table := t.Service
	if table.BuildUpS == 0 {
		table.BuildUpS = min(2*t.Emergency.BuildUpS, 300)
	}
	if len(table.Bands) == 0 {
		table.Bands = make([]Band, len(t.Emergency.Bands))
		for i, b := range t.Emergency.Bands {
			table.Bands[i] = Band{b.FromKmh, max(0.7*b.DecelerationMS2, 0.01)}
		}
	}
	return table
}

// within is written so that NaN fails.
func within(name string, value, low, high float64) error {
	if value >= low && value <= high {
		return nil
	}
	return fmt.Errorf("%s is %v; it must be from %v to %v", name, value, low, high)
}

func firstError(errs ...error) error {
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}
