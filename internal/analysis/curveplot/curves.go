// Package curveplot works out how one train brakes towards one target on a steady
// gradient, and shows it as JSON, a table or a picture.
package curveplot

import (
	"errors"
	"fmt"
	"math"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/supervisor"
)

const (
	// Beyond any railway.
	maxKmh      = 600
	maxPermille = 250
)

// Case is a train that runs at a steady speed towards a target.
type Case struct {
	Train    supervisor.Train
	Params   supervisor.Params
	SpeedKmh float64
	// TargetKmh is 0 for a stop.
	TargetKmh float64
	Permille  float64
}

// Figures are distances before the target. None has position doubt in it.
type Figures struct {
	// BrakingM takes the train to the target speed at full safe deceleration.
	BrakingM float64 `json:"braking_m"`
	// BuildUpS is the emergency brake's safe build-up time.
	BuildUpS float64 `json:"build_up_s"`
	// EmergencyM and WarningM are where the train meets those curves, or 0 if
	// it is too little over the target speed to meet them at all.
	EmergencyM float64 `json:"emergency_m"`
	WarningM   float64 `json:"warning_m"`
}

// Study is a Case worked out.
type Study struct {
	Case
	Figures
	model *braking.Model
	// curve ends at position 0, at endKmh.
	curve  braking.Curve
	endKmh float64
}

// New works out a case, or says why it has no answer.
func New(c Case) (*Study, error) {
	model, err := braking.NewModel(c.Train.Brakes)
	if err != nil {
		return nil, err
	}
	s := &Study{Case: c, model: model}
	if err := s.check(); err != nil {
		return nil, err
	}
	if s.TargetKmh > 0 {
		s.endKmh = s.TargetKmh + s.Params.EmergencyOverKmh
	}
	if s.Figures, err = s.figuresAt(s.SpeedKmh); err != nil {
		return nil, s.explain(err)
	}
	var profile braking.Profile
	profile.Set([]braking.Gradient{{Permille: s.Permille}}, s.Train.Brakes.LengthM)
	s.curve.Build(model, braking.Emergency, &profile, 0, s.endKmh/units.KmhPerMS, math.Inf(1))
	return s, nil
}

// check is written so that NaN fails.
func (s *Study) check() error {
	switch {
	case !(s.SpeedKmh >= 0 && s.SpeedKmh <= maxKmh):
		return fmt.Errorf("the speed is %v km/h; it must be from 0 to %v", s.SpeedKmh, maxKmh)
	case s.SpeedKmh > s.model.MaxKmh():
		return fmt.Errorf("the speed is %v km/h, but a braked percentage holds only up to %v; give the train its own table of decelerations",
			s.SpeedKmh, s.model.MaxKmh())
	case !(s.TargetKmh >= 0 && s.TargetKmh <= s.SpeedKmh):
		return fmt.Errorf("the target is %v km/h; it must be from 0 to the speed, %v", s.TargetKmh, s.SpeedKmh)
	case !(math.Abs(s.Permille) <= maxPermille):
		return fmt.Errorf("the gradient is %v‰; it must be from -%v to %[2]v", s.Permille, maxPermille)
	}
	return nil
}

func (s *Study) explain(err error) error {
	if !errors.Is(err, braking.ErrCannotHold) {
		return err
	}
	if holdKmh := s.model.HoldKmh(s.Permille); holdKmh > 0 {
		return fmt.Errorf("%w: on %v‰ this train can be braked only from under %.0f km/h", err, s.Permille, math.Floor(holdKmh))
	}
	return fmt.Errorf("%w: on %v‰ it would not even keep this train at rest", err, s.Permille)
}

func (s *Study) figuresAt(kmh float64) (Figures, error) {
	f := Figures{BuildUpS: s.model.BuildUpS(braking.Emergency, s.TargetKmh > 0)}
	speedMS, endMS := kmh/units.KmhPerMS, s.endKmh/units.KmhPerMS
	var err error
	if f.BrakingM, err = s.model.DistanceM(braking.Emergency, speedMS, s.TargetKmh/units.KmhPerMS, s.Permille); err != nil {
		return f, err
	}
	if kmh > s.endKmh {
		f.EmergencyM, err = s.model.DistanceM(braking.Emergency, speedMS, endMS, s.Permille)
		f.EmergencyM += speedMS * f.BuildUpS
		f.WarningM = f.EmergencyM + speedMS*s.Params.WarningLeadS
	} else if kmh > s.TargetKmh+s.Params.WarningOverKmh {
		f.WarningM = endMS * (f.BuildUpS + s.Params.WarningLeadS)
	}
	return f, err
}

// speedsAt returns the thresholds so far before the target, on a line whose
// speed is the case's. A test holds them equal to the supervisor's.
func (s *Study) speedsAt(beforeM float64) supervisor.Speeds {
	p := &s.Params
	limitKmh := func(leadS float64) float64 { return s.curve.LimitMS(-beforeM, s.BuildUpS+leadS, 0) * units.KmhPerMS }
	warningKmh := limitKmh(p.WarningLeadS)
	if ended := warningKmh <= s.endKmh+1e-6; ended && s.TargetKmh > 0 {
		warningKmh = s.TargetKmh + p.WarningOverKmh
	}
	return supervisor.Speeds{
		PermittedKmh: min(s.SpeedKmh, max(s.TargetKmh, limitKmh(p.WarningLeadS+p.PermittedLeadS)-p.EmergencyOverKmh)),
		WarningKmh:   min(s.SpeedKmh+p.WarningOverKmh, warningKmh),
		EmergencyKmh: min(s.SpeedKmh+p.EmergencyOverKmh, limitKmh(0)),
	}
}
