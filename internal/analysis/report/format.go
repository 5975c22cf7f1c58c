package report

import (
	"fmt"

	"github.com/vialibera/vialibera/internal/base/text"
)

// duration spells its units out, where no column heading says what a clock's are.
func duration(seconds float64) string {
	switch whole := int64(text.Rounded(seconds, 0)); {
	case whole < 60:
		return fmt.Sprintf("%d s", whole)
	case whole < 3600:
		return fmt.Sprintf("%d min %02d s", whole/60, whole%60)
	default:
		minutes := (whole + 30) / 60
		return fmt.Sprintf("%d h %02d min", minutes/60, minutes%60)
	}
}

func kmh(v float64) string { return text.Grouped(v) + " km/h" }

func signalName(id string) string {
	if id == "" {
		return "the signal"
	}
	return "signal " + id
}
