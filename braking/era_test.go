package braking_test

import (
	"encoding/csv"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/internal/testkit/testenv"
)

// These tests hold the model against the results of the European Union Agency
// for Railways' braking curves tool v3.0, as published in openETCS/validation.

const eraToleranceM = 0.25

type eraRow map[string]string

func readERA(t *testing.T, name string) []eraRow {
	file, err := os.Open(testenv.Shared(t, "data", "braking", name))
	require.NoError(t, err)
	defer file.Close()
	records, err := csv.NewReader(file).ReadAll()
	require.NoError(t, err)
	rows := make([]eraRow, len(records)-1)
	for i, record := range records[1:] {
		rows[i] = eraRow{}
		for column, name := range records[0] {
			rows[i][name] = record[column]
		}
	}
	return rows
}

func number(t *testing.T, text string) float64 {
	value, err := strconv.ParseFloat(text, 64)
	require.NoError(t, err)
	return value
}

// pairs reads a list such as "0:0;4000:2".
func pairs(t *testing.T, text string) (list [][2]float64) {
	for pair := range strings.SplitSeq(text, ";") {
		first, second, _ := strings.Cut(pair, ":")
		list = append(list, [2]float64{number(t, first), number(t, second)})
	}
	return list
}

func (r eraRow) train(t *testing.T) braking.Train {
	kinds := map[string]braking.Kind{"PP": braking.Passenger, "FP": braking.FreightP, "FG": braking.FreightG}
	train := braking.Train{LengthM: number(t, r["length_m"]), Kind: kinds[r["pos"]], BrakedPercent: number(t, r["lambda"]), Kv: 1, Kr: 1, Kt: 1}
	if r["kv"] != "" {
		train.Kv, train.Kr, train.Kt = number(t, r["kv"]), number(t, r["kr"]), number(t, r["kt"])
	}
	if r["m_rot_nom_pct"] != "" {
		train.RotatingMassPercent, train.HasRotatingMass = number(t, r["m_rot_nom_pct"]), true
	}
	return train
}

// reachesM returns how far before the target a falling limit comes down to a speed.
func reachesM(targetM, speedMS float64, limitMS func(frontM float64) float64) float64 {
	near, far := 0.0, 5000.0
	for range 40 {
		if middle := (near + far) / 2; limitMS(targetM-middle) < speedMS {
			near = middle
		} else {
			far = middle
		}
	}
	return near
}

func TestERACurves(t *testing.T) {
	rows := readERA(t, "era-curves.csv")
	require.Len(t, rows, 160)
	worstM, interventions := 0.0, 0
	check := func(want string, gotM float64, r eraRow) {
		assert.InDelta(t, number(t, want), gotM, eraToleranceM, "%v km/h in %s", r["v_kmh"], r["source"])
		worstM = max(worstM, math.Abs(number(t, want)-gotM))
	}
	for _, r := range rows {
		train := r.train(t)
		model := mustModel(t, train)
		var gradients []braking.Gradient
		for _, p := range pairs(t, r["gradient_from_m:permille"]) {
			gradients = append(gradients, braking.Gradient{FromM: p[0], Permille: p[1]})
		}
		targetM, targetMS, speedMS := number(t, r["target_m"]), number(t, r["v_target_kmh"])/3.6, number(t, r["v_kmh"])/3.6

		var curve braking.Curve
		curve.Build(model, braking.Emergency, profileOf(gradients, train.LengthM), targetM, targetMS, 200/3.6)
		check(r["ebd_m"], reachesM(targetM, speedMS, curve.SpeedMS), r)
		if len(gradients) == 1 {
			distanceM, err := model.DistanceM(braking.Emergency, speedMS, targetMS, gradients[0].Permille)
			require.NoError(t, err)
			check(r["ebd_m"], distanceM, r)
		}

		if r["ebi_m"] != "" && number(t, r["t_traction_cutoff_s"]) == 0 && r["note"] == "" {
			interventions++
			leadS := model.BuildUpS(braking.Emergency, targetMS > 0)
			check(r["ebi_m"], reachesM(targetM, speedMS, func(frontM float64) float64 { return curve.LimitMS(frontM, leadS, 0) }), r)
		}
	}
	assert.Greater(t, interventions, 100)
	t.Logf("%d braking and %d intervention distances; the worst is %.4f m off", len(rows), interventions, worstM)
}

func TestERAParameters(t *testing.T) {
	rows := readERA(t, "era-parameters.csv")
	require.Len(t, rows, 5)
	for _, r := range rows {
		model := mustModel(t, r.train(t))
		for effort, name := range map[braking.Effort]string{braking.Emergency: "eb", braking.Service: "sb"} {
			assert.InDelta(t, number(t, r["t_"+name+"_cm0"]), model.BuildUpS(effort, false), 1e-6)
			assert.InDelta(t, number(t, r["t_"+name+"_cmt"]), model.BuildUpS(effort, true), 1e-6)

			steps := pairs(t, r["a_"+name+"_steps"])
			for i, step := range steps[:len(steps)-1] {
				if fromKmh, toKmh := step[0], steps[i+1][0]; fromKmh < toKmh {
					assert.InDelta(t, step[1], model.DecelerationMS2(effort, (fromKmh+0.001)/3.6, 0), 1e-6)
					assert.InDelta(t, step[1], model.DecelerationMS2(effort, (toKmh-0.001)/3.6, 0), 1e-6)
				}
			}
			// Above 180 km/h the workbooks give the service brake the emergency
			// brake's figure, without the cap of 135%. We keep the cap.
			if effort == braking.Emergency || number(t, r["lambda"]) <= 135 {
				assert.InDelta(t, steps[len(steps)-1][1], model.DecelerationMS2(effort, 180.001/3.6, 0), 1e-6)
			}
		}
	}
}
