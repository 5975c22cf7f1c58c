package recording

import (
	"slices"
	"strings"
)

// isOpenRails reports whether a header is that of Open Rails' train speed log. Its
// user chooses the columns. Speeds are in km/h or mph, as the route's posts are.
func isOpenRails(names []string) bool {
	has := func(name string) bool {
		return slices.ContainsFunc(names, func(heading string) bool { return strings.EqualFold(heading, name) })
	}
	return has("TIME") && has("TRAINSPEED")
}

// layOpenRails adds what only that log's headings mean. Elsewhere a direction is a compass course.
func (c Columns) layOpenRails(l *layout, names []string) {
	if p := l[rolePosition]; p != nil && p.unit.size == 0 && fold(p.name) == "distancetravelled" {
		p.unit = metres
	}
	i := slices.IndexFunc(names, func(name string) bool { return fold(name) == "direction" })
	if i >= 0 && c.choices[roleReverser] == nil {
		l[roleReverser] = &column{index: i, name: names[i]}
	}
}

// rejoinOpenRails repairs a row that the game wrote with commas both between the
// cells and in its numbers, as it does on a computer set to Italian. Three columns
// always have one decimal. The distance has a fraction if one more cell is left over.
func rejoinOpenRails(cells, names []string) []string {
	filled := func(row []string) []string {
		for len(row) > 0 && strings.TrimSpace(row[len(row)-1]) == "" {
			row = row[:len(row)-1]
		}
		return row
	}
	split, names := filled(cells), filled(names)
	hasDecimal := func(name string) bool {
		return strings.EqualFold(name, "TRAINSPEED") || strings.EqualFold(name, "MAXSPEED") || strings.EqualFold(name, "ELEVATION")
	}
	surplus := len(split) - len(names)
	for _, name := range names {
		if hasDecimal(name) {
			surplus--
		}
	}
	if surplus != 0 && (surplus != 1 || !slices.Contains(names, "DISTANCETRAVELLED")) {
		return cells
	}
	joined := make([]string, 0, len(names))
	for _, name := range names {
		if len(split) > 1 && (hasDecimal(name) || surplus == 1 && name == "DISTANCETRAVELLED") {
			joined, split = append(joined, split[0]+"."+split[1]), split[2:]
		} else if len(split) > 0 {
			joined, split = append(joined, split[0]), split[1:]
		}
	}
	return joined
}
