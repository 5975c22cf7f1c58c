package trainfile_test

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/internal/base/yamlfile"
	"github.com/vialibera/vialibera/internal/railway/trainfile"
	"github.com/vialibera/vialibera/internal/testkit/testenv"
	"github.com/vialibera/vialibera/supervisor"
)

const frozen = "testdata/format-1/"

var frozenTrains = map[string]supervisor.Train{
	"train.yaml": {Name: "Merci", MaxKmh: 100, FourCodes: true, Brakes: braking.Train{
		LengthM: 550, Kind: braking.FreightG, BrakedPercent: 70, HasRotatingMass: true, Kv: 0.85, Kr: 0.95, Kt: 1.2,
	}},
	"train-with-tables.yaml": {Name: "Alta velocità", MaxKmh: 300, Rank: supervisor.RankP, Brakes: braking.Train{
		LengthM:   202,
		Emergency: braking.Table{BuildUpS: 3, Bands: []braking.Band{{DecelerationMS2: 1.2}, {FromKmh: 200, DecelerationMS2: 0.9}}},
		Service:   braking.Table{BuildUpS: 4.5, Bands: []braking.Band{{DecelerationMS2: 0.7}}},
	}},
}

func TestFrozenTrainsOpenAndAreWrittenBack(t *testing.T) {
	for name, want := range frozenTrains {
		got, err := trainfile.LoadTrain(frozen + name)
		require.NoError(t, err)
		assert.Equal(t, want, got)

		written, err := yamlfile.Marshal(trainfile.TrainFrom(want))
		require.NoError(t, err)
		var again trainfile.Train
		_, err = yamlfile.Parse(name, written, &again)
		require.NoError(t, err)
		assert.Equal(t, want, again.Data())
	}
}

func TestDefaultTrainIsThatOfTheCases(t *testing.T) {
	train, err := trainfile.LoadTrain(testenv.Shared(t, "cases", "stops-at-red", "train.yaml"))
	require.NoError(t, err)
	assert.Equal(t, trainfile.DefaultTrain(), train)
}

func TestTrainRefusals(t *testing.T) {
	const size, brake = "length_m: 200\nmax_kmh: 160\n", "brake: passenger\nbraked_percent: 120\n"
	for file, want := range map[string]string{
		"max_kmh: 160\n" + brake:                      ":1: length_m is missing",
		size + "braked_percent: 100":                  ":1: brake is missing",
		size + "brake: passenger":                     ":1: braked_percent is missing",
		size + "brake: frieght-g":                     `:3: unknown brake "frieght-g"; did you mean "freight-g"?`,
		size + "brake: passenger\nbraked_percent: 20": ":4: braked_percent is 20; it must be from 30 to 250",
		size + brake + "rank: D":                      `:5: unknown rank "D"`,
		size + brake + "factors:\n  kv: 0":            ":6: kv is 0",
		size + brake + "service: {build_up_s: 3}":     "emergency table has no decelerations",
		brake + "max_kmh: 160\nlength_m: 1000":        ":4: length_m is 1000; with the passenger brake it must be at most 900",
		brake + "length_m: 200\nmax_kmh: 250":         ":4: max_kmh is 250; a braked percentage holds up to 200 km/h",

		size + brake + "name: " + strings.Repeat("x", 300):                                                           ":5: the train's name has 300 bytes",
		size + "emergency: {decelerations: {from_kmh: 0, ms2: 1}}":                                                   ":3: build_up_s is missing",
		size + "emergency:\n  build_up_s: 3\n  decelerations: {from_kmh: 5, ms2: 1}":                                 ":5: decelerations must begin with from_kmh: 0",
		size + "emergency:\n  build_up_s: 3\n  decelerations:\n  - {from_kmh: 0, ms2: 1}\n  - {from_kmh: 0, ms2: 1}": ":7: decelerations must rise",
	} {
		_, err := yamlfile.Parse("t.yaml", []byte(file), new(trainfile.Train))
		assert.ErrorContains(t, err, want, file)
	}
}

func TestFrozenParamsOpen(t *testing.T) {
	got, err := trainfile.LoadParams(frozen + "params.yaml")
	require.NoError(t, err)
	assert.Equal(t, 25.0, got.ApproachKmh)
	assert.Equal(t, 0.018, got.DecodeToleranceS)
	assert.True(t, got.Vigilance)
}

func loadParams(t *testing.T, file string) (supervisor.Params, error) {
	path := filepath.Join(t.TempDir(), "p.yaml")
	require.NoError(t, os.WriteFile(path, []byte(file), 0o600))
	return trainfile.LoadParams(path)
}

func TestEveryParameterCanBeSetAlone(t *testing.T) {
	for field := range reflect.TypeFor[supervisor.Params]().Fields() {
		want := supervisor.DefaultParams()
		if value := reflect.ValueOf(&want).Elem().FieldByIndex(field.Index); value.CanFloat() {
			value.SetFloat(value.Float() * 1.125)
		} else {
			value.SetBool(!value.Bool())
		}
		file, err := yamlfile.Marshal(trainfile.Params(want))
		require.NoError(t, err)
		assert.Regexp(t, "^"+field.Tag.Get("json")+": [^\n]+\n$", string(file))
		got, err := loadParams(t, strings.ToUpper(string(file)))
		require.NoError(t, err)
		assert.Equal(t, want, got)
	}
	assert.Equal(t, supervisor.DefaultParams(), (*trainfile.Params)(nil).Data())
}

func TestParamsRefusals(t *testing.T) {
	for file, want := range map[string]string{
		"\naproach_kmh: 20":     `:2: unknown key "aproach_kmh"; did you mean "approach_kmh"?`,
		"\napproach_kmh: 200":   ":2: approach_kmh is 200; it must be from 5 to 60",
		"\nwarning_over_kmh: 9": ":2: warning_over_kmh is 9; it must not exceed",
		"format: 2":             ":1: the file is in format 2",
	} {
		_, err := loadParams(t, file)
		assert.ErrorContains(t, err, want)
	}
}

// FuzzFiles holds that the supervisor takes whatever loads.
func FuzzFiles(f *testing.F) {
	for _, name := range []string{"train.yaml", "train-with-tables.yaml", "params.yaml"} {
		file, err := os.ReadFile(frozen + name)
		require.NoError(f, err)
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		var train trainfile.Train
		if _, err := yamlfile.Parse("t.yaml", file, &train); err == nil {
			data := train.Data()
			require.NoError(t, data.Validate())
		}
		var params trainfile.Params
		if _, err := yamlfile.Parse("p.yaml", file, &params); err == nil {
			require.NoError(t, params.Data().Validate())
		}
	})
}
