package curveplot

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/base/units"
)

// WriteJSON writes the Figures as one object on one line, to the millimetre.
func (s *Study) WriteJSON(w io.Writer) error {
	f := s.Figures
	for _, value := range []*float64{&f.BrakingM, &f.BuildUpS, &f.EmergencyM, &f.WarningM} {
		*value = math.Round(*value*1000) / 1000
	}
	return json.NewEncoder(w).Encode(f)
}

// WriteTable writes the figures for a terminal, and those of lower speeds.
func (s *Study) WriteTable(w io.Writer) error {
	var b strings.Builder
	fmt.Fprintf(&b, "%s\n%s\n\n", s.describeTrain(), s.describeCase())
	fmt.Fprintf(&b, "  Warning           %s\n", before(s.WarningM))
	fmt.Fprintf(&b, "  Emergency brake   %s\n", before(s.EmergencyM))
	fmt.Fprintf(&b, "  Build-up          %7.1f s\n", s.BuildUpS)
	fmt.Fprintf(&b, "  Braking distance  %9s at full safe deceleration\n\n", text.Metres(s.BrakingM))

	const row = "%6s %7s %10s %10s %10s\n"
	fmt.Fprintf(&b, row, "km/h", "m/s²", "braking", "emergency", "warning")
	stepKmh := 10 * math.Ceil((s.SpeedKmh-s.TargetKmh)/160)
	for kmh := s.SpeedKmh; kmh > s.TargetKmh; kmh = stepKmh * (math.Ceil(kmh/stepKmh) - 1) {
		f, err := s.figuresAt(kmh)
		if err != nil {
			return err
		}
		// At the edge between two bands, the train brakes in the lower.
		deceleration := s.model.DecelerationMS2(braking.Emergency, math.Nextafter(kmh/units.KmhPerMS, 0), s.Permille)
		fmt.Fprintf(&b, row, fmt.Sprint(kmh), fmt.Sprintf("%.3f", deceleration),
			text.Metres(f.BrakingM), metresOrNone(f.EmergencyM), metresOrNone(f.WarningM))
	}
	_, err := io.WriteString(w, b.String())
	return err
}

func before(m float64) string {
	if m == 0 {
		return fmt.Sprintf("%9s (within the margin over the target speed)", "none")
	}
	return fmt.Sprintf("%9s before the target", text.Metres(m))
}

func metresOrNone(m float64) string {
	if m == 0 {
		return "none"
	}
	return text.Metres(m)
}

// maxNameRunes keeps the train's description within the picture.
const maxNameRunes = 60

func (s *Study) describeTrain() string {
	brakes := s.Train.Brakes
	brake := fmt.Sprintf("%v brake, %v%% braked", brakes.Kind, brakes.BrakedPercent)
	if len(brakes.Emergency.Bands) > 0 {
		brake = "its own table of decelerations"
	}
	name := []rune(cmp.Or(text.Printable(s.Train.Name), "Train"))
	if len(name) > maxNameRunes {
		name = append(name[:maxNameRunes-1], '…')
	}
	return fmt.Sprintf("%s: %s, %s", string(name), text.Metres(brakes.LengthM), brake)
}

func (s *Study) describeCase() string {
	target, slope := "a stop", "on the level"
	if s.TargetKmh > 0 {
		target = fmt.Sprintf("%v km/h", s.TargetKmh)
	}
	if s.Permille > 0 {
		slope = fmt.Sprintf("%v‰ uphill", s.Permille)
	} else if s.Permille < 0 {
		slope = fmt.Sprintf("%v‰ downhill", -s.Permille)
	}
	return fmt.Sprintf("From %v km/h to %s, %s", s.SpeedKmh, target, slope)
}
