package recording

import "slices"

// export is what is known of a CSV that a report wrote. Its rows are the
// supervisor's steps, not a logger's samples.
type export struct {
	is bool
	// These are the indexes of columns that no other CSV has read.
	estimated, acceleration int
}

func findExport(names []string) export {
	e := export{estimated: slices.Index(names, "estimated"), acceleration: slices.Index(names, "acceleration_ms2")}
	e.is = e.estimated >= 0 && e.acceleration >= 0 && slices.Contains(names, "limit_rule")
	return e
}

func (e export) mark(r *row, cells []string) {
	if !e.is || len(cells) <= max(e.estimated, e.acceleration) {
		return
	}
	r.isStep, r.NoRSC = true, !r.HasCode
	r.estimated = cleanCell(cells[e.estimated]) == "1"
	r.accelerationMS2, r.hasAcceleration = (&numbers{small: true}).parse(cleanCell(cells[e.acceleration]))
}

// interpolated reports whether an earlier replay made up the motion between two
// rows. Position and speed need not agree there, so neither is a fault.
func interpolated(from, to *row) bool {
	return from != nil && (from.estimated || to.estimated) && to.hasPlace
}
