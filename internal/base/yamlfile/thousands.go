package yamlfile

import (
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

var (
	// twoWays is a number such as 1.200, which in Italy is twelve hundred.
	twoWays = regexp.MustCompile(`^[-+−]?[1-9]\d{0,2}\.\d{3}$`)
	// thousandths is one such as 1234.567, whose point can only be a decimal one.
	thousandths = regexp.MustCompile(`^[-+−]?[1-9]\d{3,}\.\d{3}$`)
)

// decimalTag is on a number whose point is known to be a decimal one.
const decimalTag = "!decimal"

// markDecimalPoints handles a file that gives positions to the millimetre, as
// programs write them. A position such as 1512.345 shows that the file's points
// are decimal ones, so 512.345 in the same file is not refused as ambiguous.
func markDecimalPoints(root *yaml.Node) {
	if hasThousandths(root) {
		tagDecimals(root)
	}
}

func hasThousandths(n *yaml.Node) bool {
	for i := 1; n.Kind == yaml.MappingNode && i < len(n.Content); i += 2 {
		if thousandths.MatchString(n.Content[i].Value) && strings.HasSuffix(strings.ToLower(n.Content[i-1].Value), "_m") {
			return true
		}
	}
	return slices.ContainsFunc(n.Content, hasThousandths)
}

func tagDecimals(n *yaml.Node) {
	if twoWays.MatchString(n.Value) {
		n.Tag = decimalTag
	}
	for _, inner := range n.Content {
		tagDecimals(inner)
	}
}

// checkPoint refuses a number whose point may mark thousands, if the field could
// hold that many. A field without bounds, as in an imported format, takes it as
// a decimal point.
func (f field) checkPoint(n *yaml.Node, value float64) error {
	written, thousands := strings.TrimSpace(n.Value), 1000*value
	if !f.bounded || thousands < f.low || thousands > f.high || n.Tag == decimalTag || !twoWays.MatchString(written) {
		return nil
	}
	whole := strings.Replace(written, ".", "", 1)
	if f.checkRange(value) != nil {
		return errorAt(n, "%s has %s; write it with no thousands mark, as %s", f.key, written, whole)
	}
	return errorAt(n, "%s has %s, whose point may mark thousands or decimals; write %s or %s", f.key, written, whole, plainNumber(value))
}

// plainNumber writes a number that has one reading, with a fourth decimal if need be.
func plainNumber(value float64) string {
	written := formatNumber(value)
	if twoWays.MatchString(written) {
		return written + "0"
	}
	return written
}
