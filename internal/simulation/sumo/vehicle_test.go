package sumo

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/internal/railway/trainfile"
	"github.com/vialibera/vialibera/supervisor"
)

func described(parameters map[string]string) *description {
	return &description{lengthM: 400, maxMS: 33.33, decelMS2: 0.6, emergencyMS2: 5, parameters: parameters}
}

func TestTrainDataComesFromTheType(t *testing.T) {
	d := described(nil)
	data, err := d.train("t", &Options{})
	require.NoError(t, err)
	assert.InDelta(t, 120, data.MaxKmh, 0)
	assert.Equal(t, []braking.Band{{DecelerationMS2: 0.6}}, data.Brakes.Emergency.Bands, "5 m/s² is no train's")
	assert.InDelta(t, 2.3+0.17*16, data.Brakes.Emergency.BuildUpS, 1e-9)

	d.emergencyMS2, d.lengthM = 1.1, 1000
	data, err = d.train("t", &Options{})
	require.NoError(t, err)
	assert.Equal(t, []braking.Band{{DecelerationMS2: 1.1}}, data.Brakes.Emergency.Bands)
	assert.InDelta(t, -0.4+16+3, data.Brakes.Emergency.BuildUpS, 1e-9)
}

func TestTheMostSpecificTrainDataWins(t *testing.T) {
	own := trainfile.DefaultTrain()
	own.MaxKmh = 77
	o := &Options{Train: new(trainfile.DefaultTrain()), TrainsByType: map[string]supervisor.Train{"own": own}}
	d := described(map[string]string{"brake": "freight-g", "braked_percent": "70", "four_codes": "true"})

	data, err := d.train("other", o)
	require.NoError(t, err)
	assert.Equal(t, braking.Train{LengthM: 400, Kind: braking.FreightG, BrakedPercent: 70}, data.Brakes)
	assert.InDelta(t, 140, data.MaxKmh, 0)
	assert.True(t, data.FourCodes)

	data, err = d.train("own", o)
	require.NoError(t, err)
	own.Brakes.LengthM = 400
	assert.Equal(t, own, data)
}

func TestBadParametersAreNamed(t *testing.T) {
	for want, parameters := range map[string]map[string]string{
		`vialibera.braked_percent cannot be "lots"`: {"braked_percent": "lots"},
		`vialibera.four_codes cannot be "maybe"`:    {"four_codes": "maybe"},
		"braked_percent is missing":                 {"brake": "freight-p"},
		"braked_percent":                            {"braked_percent": "nan"},
		"freight-p":                                 {"brake": "freight-q", "braked_percent": "80"},
		"max_kmh":                                   {"max_kmh": "-3"},
		"holds up to 200":                           {"max_kmh": "300", "braked_percent": "150"},
	} {
		_, err := described(parameters).train("t", &Options{})
		assert.ErrorContains(t, err, want)
	}
}
