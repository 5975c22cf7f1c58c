package braking_test

import (
	"math"
	"reflect"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/braking"
)

var inf = math.Inf(1)

func mustModel(t require.TestingT, train braking.Train) *braking.Model {
	model, err := braking.NewModel(train)
	require.NoError(t, err)
	return model
}

func regional() braking.Train {
	return braking.Train{LengthM: 160, Kind: braking.Passenger, BrakedPercent: 130}
}

// tabled has round numbers: no factors, and 0.00981 m/s² for each permille.
// Its arguments are pairs of a speed in km/h and a deceleration.
func tabled(bands ...float64) braking.Train {
	train := braking.Train{LengthM: 100, Kv: 1, Kr: 1, Kt: 1, HasRotatingMass: true, Emergency: braking.Table{BuildUpS: 4}}
	for i := 0; i < len(bands); i += 2 {
		train.Emergency.Bands = append(train.Emergency.Bands, braking.Band{FromKmh: bands[i], DecelerationMS2: bands[i+1]})
	}
	return train
}

func TestDecelerationFollowsTheConversion(t *testing.T) {
	for percent := 30.0; percent <= 250; percent += 2.5 {
		model := mustModel(t, braking.Train{LengthM: 400, Kind: braking.FreightP, BrakedPercent: percent, Kr: 0.8})
		limitKmh := 16.85 * math.Pow(percent, 0.428)
		speeds := []float64{0, 50, 99.9, 100.1, 119.9, 120.1, 149.9, 150.1, 179.9, 180.1, 230, limitKmh - 1e-9, limitKmh + 1e-9}
		for _, kmh := range speeds {
			require.InDelta(t, 0.9*0.8*nominalMS2(percent, kmh), model.DecelerationMS2(braking.Emergency, kmh/3.6, 0), 1e-12, "%v%% at %v", percent, kmh)
			require.InDelta(t, 0.9*0.8*nominalMS2(min(percent, 135), kmh), model.DecelerationMS2(braking.Service, kmh/3.6, 0), 1e-12)
		}
	}
}

func TestBuildUp(t *testing.T) {
	for _, c := range []struct {
		kind                                   braking.Kind
		lengthM, emergencyS, serviceS, toSpeed float64
	}{
		{braking.Passenger, 200, 5.02, 6.4, 1.2},
		{braking.Passenger, 900, 16.07, 24.6, 1.2},
		{braking.FreightP, 200, 5.02, 8.54, 1.2},
		{braking.FreightP, 900, 16.07, 27.93, 1.2},
		{braking.FreightP, 901, 16.451403, 27.995618, 1.2},
		{braking.FreightG, 200, 12.2, 14.08, 1.16},
		{braking.FreightG, 900, 16.05, 27.93, 1.16},
		{braking.FreightG, 1500, 30.35, 55.8, 1.16},
	} {
		model := mustModel(t, braking.Train{LengthM: c.lengthM, Kind: c.kind, BrakedPercent: 100})
		assert.InDelta(t, 1.1*c.emergencyS, model.BuildUpS(braking.Emergency, false), 1e-9, c)
		assert.InDelta(t, 1.1*c.emergencyS*c.toSpeed, model.BuildUpS(braking.Emergency, true), 1e-9, c)
		assert.InDelta(t, c.serviceS, model.BuildUpS(braking.Service, false), 1e-9, c)
		assert.InDelta(t, c.serviceS*c.toSpeed, model.BuildUpS(braking.Service, true), 1e-9, c)
		assert.Equal(t, 200.0, model.MaxKmh())
	}
}

func TestRotatingMassIsTakenAtItsWorstUnlessGiven(t *testing.T) {
	train := regional()
	train.RotatingMassPercent = -10 // not given, so neither used nor checked
	model := mustModel(t, train)
	assert.InDelta(t, 9.81*20/1150, model.GravityMS2(20), 1e-12)
	assert.InDelta(t, -9.81*20/1020, model.GravityMS2(-20), 1e-12)
	assert.InDelta(t, 0.9*1.051-9.81*20/1020, model.DecelerationMS2(braking.Emergency, 10, -20), 1e-12)

	train.RotatingMassPercent, train.HasRotatingMass = 10, true
	model = mustModel(t, train)
	assert.InDelta(t, 9.81*20/1100, model.GravityMS2(20), 1e-12)
	assert.InDelta(t, -9.81*20/1100, model.GravityMS2(-20), 1e-12)
}

func TestOwnTable(t *testing.T) {
	train := tabled(0, 1, 180, 0.5)
	train.LengthM, train.Kv, train.Kt = 2500, 0.8, 1.5
	model := mustModel(t, train)
	train.Emergency.Bands[0].DecelerationMS2 = 5 // the model has its own copy

	assert.Equal(t, inf, model.MaxKmh())
	assert.Equal(t, 0.8, model.DecelerationMS2(braking.Emergency, 49.99, 0))
	assert.Equal(t, 0.4, model.DecelerationMS2(braking.Emergency, 50, 0))
	assert.Equal(t, 0.4, model.DecelerationMS2(braking.Emergency, inf, 0))
	assert.Equal(t, 6.0, model.BuildUpS(braking.Emergency, false))
	assert.Equal(t, 6.0, model.BuildUpS(braking.Emergency, true))
}

func TestServiceTableIsDerivedWhereItIsNotGiven(t *testing.T) {
	own := []braking.Band{{DecelerationMS2: 0.6}}
	for _, c := range []struct {
		service                   braking.Table
		slowMS2, fastMS2, buildUp float64
	}{
		{braking.Table{}, 0.7, 0.35, 8},
		{braking.Table{BuildUpS: 5}, 0.7, 0.35, 5},
		{braking.Table{Bands: own}, 0.6, 0.6, 8},
		{braking.Table{Bands: own, BuildUpS: 5}, 0.6, 0.6, 5},
	} {
		train := tabled(0, 1, 180, 0.5)
		train.Service = c.service
		model := mustModel(t, train)
		assert.Equal(t, c.slowMS2, model.DecelerationMS2(braking.Service, 0, 0))
		assert.Equal(t, c.fastMS2, model.DecelerationMS2(braking.Service, 50, 0))
		assert.Equal(t, c.buildUp, model.BuildUpS(braking.Service, true))
	}
}

func TestEachNumberIsCheckedAtBothEnds(t *testing.T) {
	for _, c := range []struct {
		name      string
		train     func() braking.Train
		field     func(*braking.Train) *float64
		low, high float64
	}{
		{"braked_percent", regional, func(t *braking.Train) *float64 { return &t.BrakedPercent }, 30, 250},
		{"length_m", regional, func(t *braking.Train) *float64 { return &t.LengthM }, 1, 900},
		{"length_m", regional, func(t *braking.Train) *float64 { t.Kind = braking.FreightP; return &t.LengthM }, 1, 1500},
		{"length_m", twoTables, func(t *braking.Train) *float64 { return &t.LengthM }, 1, 10000},
		{"kv", regional, func(t *braking.Train) *float64 { return &t.Kv }, 0.1, 1.55},
		{"kr", regional, func(t *braking.Train) *float64 { return &t.Kr }, 0.1, 1.55},
		{"kt", regional, func(t *braking.Train) *float64 { return &t.Kt }, 0.1, 3},
		{"rotating_mass_percent", twoTables, func(t *braking.Train) *float64 { return &t.RotatingMassPercent }, 0, 100},
		{"emergency build_up_s", twoTables, func(t *braking.Train) *float64 { t.Service = braking.Table{}; return &t.Emergency.BuildUpS }, 0.1, 300},
		{"service build_up_s", twoTables, func(t *braking.Train) *float64 { return &t.Service.BuildUpS }, 0.1, 300},
		{"emergency table, band 2", twoTables, func(t *braking.Train) *float64 { return &t.Emergency.Bands[1].FromKmh }, 0.0001, 1000},
		{"emergency table, band 1: deceleration", twoTables, func(t *braking.Train) *float64 {
			t.Service = braking.Table{}
			return &t.Emergency.Bands[0].DecelerationMS2
		}, 0.01, 5},
		{"service table, band 1: deceleration", twoTables, func(t *braking.Train) *float64 { return &t.Service.Bands[0].DecelerationMS2 }, 0.01, 5},
	} {
		try := func(value float64) error {
			train := c.train()
			*c.field(&train) = value
			_, err := braking.NewModel(train)
			return err
		}
		require.NoError(t, try(c.low), c.name)
		require.NoError(t, try(c.high), c.name)
		for _, value := range []float64{c.low - 0.001, c.high + 0.001, math.NaN(), inf, -inf} {
			err := try(value)
			require.Error(t, err, "%s %v", c.name, value)
			assert.Regexp(t, "^"+c.name, err.Error())
		}
	}
}

func twoTables() braking.Train {
	train := tabled(0, 1, 180, 0.5)
	train.Service = tabled(0, 0.6).Emergency
	return train
}

func TestRefusalsSayWhatToDo(t *testing.T) {
	const mend = ", or the train must give its own table of decelerations"
	const noTable = "emergency table has no decelerations; a train's own build-up time or service table counts only with them"
	many := make([]float64, 0, 66)
	for i := range 33 {
		many = append(many, float64(i), 1)
	}
	mustModel(t, tabled(many[:64]...))

	for _, c := range []struct {
		train braking.Train
		want  string
	}{
		{braking.Train{LengthM: 100, BrakedPercent: 100}, "brake must be passenger, freight-p or freight-g" + mend},
		{braking.Train{LengthM: 100, Kind: 4, BrakedPercent: 100}, "brake must be passenger, freight-p or freight-g" + mend},
		{braking.Train{LengthM: 100, Kind: braking.Passenger}, "braked_percent is 0; it must be from 30 to 250" + mend},
		{braking.Train{LengthM: 1600, Kind: braking.FreightG, BrakedPercent: 60}, "length_m is 1600; with the freight-g brake it must be at most 1500" + mend},
		{braking.Train{LengthM: 100, Emergency: braking.Table{BuildUpS: 9}}, noTable},
		{braking.Train{LengthM: 100, Service: tabled(0, 1).Emergency}, noTable},
		{tabled(10, 1), "emergency table begins at 10 km/h; it must begin at 0"},
		{tabled(0, 1, 0, 1), "emergency table, band 2: 0 km/h follows 0; speeds must rise"},
		{tabled(0, 1, 90, 1, 80, 1), "emergency table, band 3: 80 km/h follows 90; speeds must rise"},
		{tabled(many...), "emergency table has 33 bands; it may have 32"},
	} {
		model, err := braking.NewModel(c.train)
		require.EqualError(t, err, c.want)
		assert.Nil(t, model)
	}
}

func TestKindNames(t *testing.T) {
	for kind, want := range []string{"Kind(0)", "passenger", "freight-p", "freight-g"} {
		assert.Equal(t, want, braking.Kind(kind).String())
	}
}

// The walk is by reflection, so that a field added to Train cannot be forgotten.
func TestEqualSeesEveryField(t *testing.T) {
	train := twoTables()
	require.True(t, train.Equal(twoTables()))
	var walk func(name string, v reflect.Value)
	walk = func(name string, v reflect.Value) {
		switch v.Kind() {
		case reflect.Struct:
			for field, value := range v.Fields() {
				walk(name+"."+field.Name, value)
			}
			return
		case reflect.Slice:
			walk(name, v.Index(0))
			return
		case reflect.Bool:
			v.SetBool(!v.Bool())
			defer v.SetBool(!v.Bool())
		default:
			defer v.Set(reflect.ValueOf(v.Interface()))
			v.Set(reflect.ValueOf(77).Convert(v.Type()))
		}
		assert.False(t, train.Equal(twoTables()), name)
	}
	walk("Train", reflect.ValueOf(&train).Elem())
	require.True(t, train.Equal(twoTables()))
}

func TestADescentSteeperThanTheBrakeIsRefused(t *testing.T) {
	// The middle band is the weakest, as in the conversion near 95%.
	pull := -mustModel(t, tabled(0, 1)).GravityMS2(-40)
	model := mustModel(t, tabled(0, 0.6, 72, pull, 108, 0.5))
	assert.Equal(t, inf, model.HoldKmh(-39.9))
	assert.Equal(t, 72.0, model.HoldKmh(-40))
	assert.Equal(t, 0.0, model.HoldKmh(-62))

	distanceM, err := model.DistanceM(braking.Emergency, 35, 0, -40)
	require.ErrorIs(t, err, braking.ErrCannotHold)
	assert.Equal(t, inf, distanceM)

	// Speeds that keep out of that band can still be braked.
	distanceM, err = model.DistanceM(braking.Emergency, 20, 0, -40)
	require.NoError(t, err)
	assert.InDelta(t, 400/(2*(0.6-pull)), distanceM, 1e-9)
	distanceM, err = model.DistanceM(braking.Emergency, 40, 30, -40)
	require.NoError(t, err)
	assert.InDelta(t, 700/(2*(0.5-pull)), distanceM, 1e-9)
}

func TestDistanceAddsUpTheBands(t *testing.T) {
	model := mustModel(t, tabled(0, 1, 72, 0.5))
	for _, c := range [][3]float64{{30, 0, 200 + 500}, {30, 10, 150 + 500}, {10, 10, 0}, {10, 30, 0}} {
		distanceM, err := model.DistanceM(braking.Emergency, c[0], c[1], 0)
		require.NoError(t, err)
		assert.InDelta(t, c[2], distanceM, 1e-9)
	}
}
