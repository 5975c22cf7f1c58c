package supervisor

import (
	"math/bits"
	"strconv"
	"strings"

	"github.com/vialibera/vialibera/supervisor/internal/cab"
)

func nameOf[T ~uint8](names []string, value T) string {
	if int(value) < len(names) {
		return names[value]
	}
	return "unknown-" + strconv.Itoa(int(value))
}

var (
	brakeNames = []string{"emergency", "held", "released"}
	rankNames  = []string{"A", "B", "C", "P"}
	keyNames   = []string{"RIC", "PRE", "SR", "RF", "RSC", "AUTH", "NOREPLY", "VIGILANCE"}
	eventNames = []string{
		"", "emergency_brake", "warning", "rearmed", "cause", "signal", "code",
		"passed_at_stop", "mode", "key_accepted", "key_refused", "rejected", "notice",
	}
)

// String returns the mode's name, such as "on-sight".
func (m Mode) String() string { return nameOf(cab.ModeNames, m) }

// String returns "emergency", "held" or "released".
func (b Brake) String() string { return nameOf(brakeNames, b) }

// String returns the rank's letter.
func (r Rank) String() string { return nameOf(rankNames, r) }

// String returns the kind's name, such as "emergency_brake".
func (k EventKind) String() string { return nameOf(eventNames, k) }

// String returns the keys' labels, such as "RIC+SR".
func (k Keys) String() string {
	var labels []string
	for ; k != 0; k &= k - 1 {
		labels = append(labels, nameOf(keyNames, uint8(bits.TrailingZeros16(uint16(k)))))
	}
	return strings.Join(labels, "+")
}

// ParseKey returns the key with that label, in any letter case.
func ParseKey(label string) (Keys, bool) {
	for i, name := range keyNames {
		if strings.EqualFold(name, label) {
			return 1 << i, true
		}
	}
	return 0, false
}
