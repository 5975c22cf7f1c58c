// Package trainfile reads train files and parameter files.
package trainfile

import (
	"errors"
	"fmt"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/internal/base/yamlfile"
	"github.com/vialibera/vialibera/supervisor"
)

// Train is a train file. A scenario may hold one.
type Train struct {
	Name    string          `yaml:"name,omitempty"`
	LengthM float64         `yaml:"length_m" required:"true" range:"1 10000"`
	MaxKmh  float64         `yaml:"max_kmh" required:"true" range:"1 600"`
	Rank    supervisor.Rank `yaml:"rank" words:"A B C P"`
	// FourCodes marks RS4 equipment.
	FourCodes bool `yaml:"four_codes,omitempty"`
	// Brake and BrakedPercent are not needed with an Emergency table.
	Brake               string   `yaml:"brake,omitempty" words:"passenger freight-p freight-g"`
	BrakedPercent       float64  `yaml:"braked_percent,omitempty" range:"30 250"`
	RotatingMassPercent *float64 `yaml:"rotating_mass_percent,omitempty" range:"0 100"`
	BrakeReleaseS       float64  `yaml:"brake_release_s,omitempty" range:"0.1 120"`
	Adhesion            float64  `yaml:"adhesion,omitempty" range:"0.02 0.5"`
	Factors             Factors  `yaml:"factors,omitempty"`
	Emergency           Table    `yaml:"emergency,omitempty"`
	Service             Table    `yaml:"service,omitempty"`
}

// Factors make the brake model safe. A 0 takes the default.
type Factors struct {
	Kv float64 `yaml:"kv,omitempty" range:"0.1 1.55"`
	Kr float64 `yaml:"kr,omitempty" range:"0.1 1.55"`
	Kt float64 `yaml:"kt,omitempty" range:"0.1 3"`
}

// Table is a train's own brake. What a service table leaves out is derived from
// the emergency one.
type Table struct {
	BuildUpS      float64 `yaml:"build_up_s,omitempty" range:"0.1 300"`
	Decelerations []Band  `yaml:"decelerations,omitempty"`
}

// Band is a deceleration that holds from a speed up to the next band's.
type Band struct {
	FromKmh         float64 `yaml:"from_kmh" required:"true" range:"0 600"`
	DecelerationMS2 float64 `yaml:"ms2" required:"true" range:"0.01 5"`
}

// DefaultTrain returns the train that is used where none is given: a regional
// passenger train.
func DefaultTrain() supervisor.Train {
	return supervisor.Train{
		Name: "Regionale", MaxKmh: 140, Rank: supervisor.RankB,
		Brakes: braking.Train{LengthM: 160, Kind: braking.Passenger, BrakedPercent: 130},
	}
}

// LoadTrain reads a train file.
func LoadTrain(path string) (supervisor.Train, error) {
	var t Train
	if _, err := yamlfile.Load(path, &t); err != nil {
		return supervisor.Train{}, err
	}
	return t.Data(), nil
}

// Data returns the train as the supervisor takes it.
func (t *Train) Data() supervisor.Train {
	brakes := braking.Train{
		LengthM: t.LengthM, BrakedPercent: t.BrakedPercent, ReleaseS: t.BrakeReleaseS, Adhesion: t.Adhesion,
		Kv: t.Factors.Kv, Kr: t.Factors.Kr, Kt: t.Factors.Kt,
		Emergency: t.Emergency.data(), Service: t.Service.data(),
	}
	for kind := braking.Passenger; kind <= braking.FreightG; kind++ {
		if kind.String() == t.Brake {
			brakes.Kind = kind
		}
	}
	if t.RotatingMassPercent != nil {
		brakes.RotatingMassPercent, brakes.HasRotatingMass = *t.RotatingMassPercent, true
	}
	return supervisor.Train{Name: t.Name, MaxKmh: t.MaxKmh, Rank: t.Rank, FourCodes: t.FourCodes, Brakes: brakes}
}

// TrainFrom returns the file form of a train.
func TrainFrom(data supervisor.Train) Train {
	b := data.Brakes
	t := Train{
		Name: data.Name, LengthM: b.LengthM, MaxKmh: data.MaxKmh, Rank: data.Rank, FourCodes: data.FourCodes,
		BrakedPercent: b.BrakedPercent, BrakeReleaseS: b.ReleaseS, Adhesion: b.Adhesion, Factors: Factors{b.Kv, b.Kr, b.Kt},
		Emergency: tableFrom(b.Emergency), Service: tableFrom(b.Service),
	}
	if b.Kind != 0 {
		t.Brake = b.Kind.String()
	}
	if b.HasRotatingMass {
		t.RotatingMassPercent = &b.RotatingMassPercent
	}
	return t
}

func (t Table) data() braking.Table {
	table := braking.Table{BuildUpS: t.BuildUpS}
	for _, band := range t.Decelerations {
		table.Bands = append(table.Bands, braking.Band(band))
	}
	return table
}

func tableFrom(table braking.Table) Table {
	t := Table{BuildUpS: table.BuildUpS}
	for _, band := range table.Bands {
		t.Decelerations = append(t.Decelerations, Band(band))
	}
	return t
}

// Validate requires bands that rise from 0 km/h.
func (t Table) Validate() error {
	if len(t.Decelerations) > 0 && t.Decelerations[0].FromKmh != 0 {
		return yamlfile.At(errors.New("decelerations must begin with from_kmh: 0"), "decelerations")
	}
	for i := 1; i < len(t.Decelerations); i++ {
		if kmh, before := t.Decelerations[i].FromKmh, t.Decelerations[i-1].FromKmh; kmh <= before {
			return yamlfile.At(fmt.Errorf("decelerations must rise in speed, but %v km/h follows %v", kmh, before), "decelerations", i)
		}
	}
	return nil
}

// Validate requires a brake that the model can work with.
func (t *Train) Validate() error {
	switch {
	case len(t.Emergency.Decelerations) > 0 && t.Emergency.BuildUpS == 0:
		return yamlfile.At(errors.New("build_up_s is missing"), "emergency")
	case len(t.Emergency.Decelerations) > 0:
	case t.Brake == "":
		return errors.New("brake is missing; it is passenger, freight-p or freight-g")
	case t.BrakedPercent == 0:
		return errors.New("braked_percent is missing; give it, or the train's own table under emergency")
	}
	model, err := braking.NewModel(t.Data().Brakes)
	if err != nil {
		return atFirstWord(err)
	}
	if t.MaxKmh > model.MaxKmh() {
		return yamlfile.At(fmt.Errorf("max_kmh is %v; a braked percentage holds up to %v km/h, so give the train's own table under emergency", t.MaxKmh, model.MaxKmh()), "max_kmh")
	}
	data := t.Data()
	return yamlfile.At(data.Validate(), "name") // All else has been checked.
}
