package units

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

var postForm = regexp.MustCompile(`^(?i:km\.? ?)?([-−]?)(\d{1,6}) ?\+ ?(\d+)(?:[.,](\d+))?$`)

// ParsePost reads a position as a kilometre post gives it: 12+345 is 12 345 m.
// isPost is false for a text of any other form, such as a plain number. The metres
// must have three digits, since 12+45 could be 12+045 or 12+450.
func ParsePost(written string) (m float64, isPost bool, err error) {
	parts := postForm.FindStringSubmatch(strings.TrimSpace(written))
	if parts == nil {
		return 0, false, nil
	}
	sign, km, metres, decimals := parts[1], parts[2], parts[3], parts[4]
	if len(metres) != 3 {
		return 0, true, errors.New(`write three digits of metres after the "+", as in 12+045`)
	}
	m, err = strconv.ParseFloat(km+metres+"."+decimals, 64)
	if sign != "" && m != 0 {
		m = -m
	}
	return m, true, err
}

// FormatPost writes a position as 12+345, with decimals down to the millimetre if it has any.
func FormatPost(m float64) string {
	mm := int64(math.Round(math.Abs(m) * 1000))
	written := fmt.Sprintf("%d+%03d", mm/1_000_000, mm/1000%1000)
	if mm%1000 != 0 {
		written += strings.TrimRight(fmt.Sprintf(".%03d", mm%1000), "0")
	}
	if m < 0 && mm > 0 {
		return "-" + written
	}
	return written
}

// Position is a flag's value in metres, which may be given as 12345 or as 12+345.
type Position float64

// Set reads the flag.
func (p *Position) Set(written string) error {
	m, isPost, err := ParsePost(written)
	if !isPost {
		if m, err = strconv.ParseFloat(strings.TrimSpace(written), 64); err != nil {
			return errors.New("give metres, as 12345, or a kilometre post, as 12+345")
		}
	}
	if err == nil {
		*p = Position(m)
	}
	return err
}

func (p *Position) String() string { return strconv.FormatFloat(float64(*p), 'g', -1, 64) }

// Type is that of a plain number, which every position flag also takes.
func (*Position) Type() string { return "float64" }
