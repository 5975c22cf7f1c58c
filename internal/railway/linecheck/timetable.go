package linecheck

import (
	"cmp"
	"math"
	"slices"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/supervisor"
)

// Ceiling is a speed below the line's and the train's own that the train must
// keep so that it can obey whatever may lawfully come (rule braking-ceiling).
type Ceiling struct {
	// It holds while the front is from FromM to ToM. For a warning both are the
	// place where the train would learn of it.
	FromM, ToM float64
	// Kmh is 0 on a descent that the train cannot hold at all.
	Kmh float64
	// Signal indexes the signal that may be at stop; it is -1 for a descent.
	Signal int
	// Permille is the gradient of a descent.
	Permille float64

	// Code, unless it is AC, says that the warning would come as a lower code, and
	// that the ceiling binds only a train that receives no higher one than this.
	Code codes.Code
	// Clearest is false if a higher code than Code can come here.
	Clearest bool
	// Reduced says that it binds only a train that is warned of a reduced speed at
	// FromM: that warning takes the place of yellow-flashing.
	Reduced bool
}

// Timetable returns a train's ceilings on a line, in order of position. They
// are the supervisor's permitted speeds, for a train at steady speed.
func Timetable(l *line.Line, train supervisor.Train, params supervisor.Params) ([]Ceiling, error) {
	if err := cmp.Or(train.Validate(), params.Validate()); err != nil {
		return nil, err
	}
	t := timetable{probe: probe{line: l, train: train, params: params}}
	if err := t.addDescents(); err != nil {
		return nil, err
	}
	for i := range l.Signals {
		// Nothing warns of a first main signal without a distant.
		if l.Signals[i].Kind != line.Distant && i > 0 {
			t.addSignal(i)
		}
	}
	slices.SortStableFunc(t.ceilings, func(a, b Ceiling) int { return cmp.Compare(a.FromM, b.FromM) })
	return t.ceilings, t.err
}

type timetable struct {
	probe
	ceilings []Ceiling
}

func (t *timetable) addDescents() error {
	model, err := braking.NewModel(t.train.Brakes)
	if err != nil {
		return err
	}
	for i, g := range t.line.Gradients {
		// As in the supervisor: the brake must still hold when it comes on.
		kmh := max(math.Floor(model.HoldKmh(g.Permille)-2*t.params.EmergencyOverKmh), 0)
		if kmh >= t.train.MaxKmh {
			continue
		}
		toM := max(t.line.EndM(), g.AtM)
		if i+1 < len(t.line.Gradients) {
			toM = t.line.Gradients[i+1].AtM
		}
		toM += t.train.Brakes.LengthM
		if n := len(t.ceilings) - 1; n >= 0 && t.ceilings[n].Kmh == kmh && t.ceilings[n].ToM >= g.AtM {
			t.ceilings[n].ToM, t.ceilings[n].Permille = toM, min(t.ceilings[n].Permille, g.Permille)
			continue
		}
		t.ceilings = append(t.ceilings, Ceiling{FromM: g.AtM, ToM: toM, Kmh: kmh, Signal: -1, Permille: g.Permille, Clearest: true})
	}
	return nil
}

// addSignal adds what it takes to stop at a main signal.
func (t *timetable) addSignal(stop int) {
	signals := t.line.Signals
	warner := stop - 1
	if before := &signals[warner]; before.Kind != line.Distant && warner > 0 && !t.coded(signals[warner-1].AtM, before.AtM) &&
		line.DistanceM(before.AtM, signals[stop].AtM) < line.FullSpacingM {
		t.add(Ceiling{FromM: before.AtM, Signal: stop, Reduced: true}, t.permittedKmh(before.AtM, &signals[stop], 0))
		warner-- // yellow-flashing
	}
	warnerM := signals[warner].AtM
	byLights := Ceiling{FromM: warnerM, Signal: stop, Clearest: true}
	lightsKmh := t.permittedKmh(warnerM, &signals[stop], 0)
	zone := t.line.ZoneAt(warnerM)
	if zone == nil {
		t.add(byLights, lightsKmh)
		return
	}

	silent := t.line.ZoneAt(signals[stop].AtM)
	codesOnly := zone.CodesOnly || silent != nil && silent.CodesOnly

	// A code tells a section sooner than the lights do, and each star one more.
	clearest := codes.Code270Star2
	if zone.FourCodes || t.train.FourCodes {
		clearest = codes.Code270
	}
	at, laterM := warner, warnerM
	for code := codes.Code270; code <= clearest; code++ {
		at = t.mainBefore(at)
		c := Ceiling{FromM: zone.FromM, Signal: stop, Code: code, Clearest: code == clearest}
		if at >= 0 {
			c.FromM = max(c.FromM, signals[at].AtM)
		}
		kmh := t.permittedKmh(c.FromM, &signals[stop], t.params.DecodeHoldS)
		if codesOnly {
			kmh = min(kmh, t.withoutDataKmh(c.FromM, code))
		}
		if code > codes.Code270 && c.FromM < laterM {
			kmh = min(kmh, t.towardsKmh(c.FromM, laterM, t.params.CeilingKmh(code-1), t.params.DecodeHoldS))
		}
		if kmh <= lightsKmh && code == codes.Code270 && !codesOnly {
			t.add(byLights, lightsKmh)
			return
		}
		if c.FromM == zone.FromM {
			// No code comes before the zone.
			c.Code, c.Clearest = codes.AC, true
			t.add(c, kmh)
			return
		}
		t.add(c, kmh)
		laterM = c.FromM
	}
}

// coded reports whether a stretch has codes. They tell of a stop no sooner
// for its being close behind another signal.
func (t *timetable) coded(fromM, toM float64) bool {
	return t.line.ZoneAt(fromM) != nil || t.line.ZoneAt(toM) != nil
}

// withoutDataKmh is the ceiling of a train that takes every section to be of
// the least length: 270 vouches for two, and each star for one more.
func (t *timetable) withoutDataKmh(atM float64, code codes.Code) float64 {
	sections := float64(2 + code - codes.Code270)
	return t.permittedKmh(atM, &line.Signal{AtM: atM + float64(sections*t.params.SectionM)}, 0)
}

func (t *timetable) mainBefore(index int) int {
	for index--; index >= 0 && t.line.Signals[index].Kind == line.Distant; {
		index--
	}
	return index
}

// add keeps a ceiling unless another limit is as low there anyway.
func (t *timetable) add(c Ceiling, kmh float64) {
	anywayKmh := min(t.train.MaxKmh, t.line.SpeedAt(c.FromM, t.train.Rank))
	if c.Code != codes.AC || t.line.ZoneAt(c.FromM) == nil {
		anywayKmh = min(anywayKmh, t.params.CeilingKmh(c.Code))
	}
	if kmh < anywayKmh {
		c.ToM, c.Kmh = c.FromM, math.Floor(kmh)
		t.ceilings = append(t.ceilings, c)
	}
}
