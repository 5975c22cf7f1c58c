package mapmatch

import (
	"math"
	"slices"

	"github.com/vialibera/vialibera/internal/base/geo"
	"github.com/vialibera/vialibera/internal/railway/railmap"
)

// trace is the fixes that are being matched, and what is known of their quality.
type trace struct {
	network *railmap.Network
	search  *railmap.Search
	fixes   []Fix
	// errorM is the standard deviation of the distance from a fix to the true track on the map.
	errorM float64
	// marks are the indexes of the fixes by which the path is found. They lie well apart, so
	// that noise does not look like motion, and a long stop counts for no more than a short one.
	marks []int
}

const (
	// A map is itself a few metres out, however good the receiver.
	leastErrorM, mostErrorM = 3, 25
	leastMarkSpacingM       = 30
	// deviationPerMedian turns the median size of a normal error into its standard deviation.
	deviationPerMedian = 1.48
)

func newTrace(network *railmap.Network, fixes []Fix) *trace {
	t := &trace{network: network, search: network.NewSearch(), fixes: fixes}
	t.errorM = t.estimateErrorM(t.spaced(leastMarkSpacingM))
	t.marks = t.spaced(max(leastMarkSpacingM, 6*t.errorM))
	return t
}

func (t *trace) spaced(spacingM float64) []int {
	var marks []int
	for i, f := range t.fixes {
		if f.point().Valid() && (marks == nil || geo.DistanceM(t.fixes[marks[len(marks)-1]].point(), f.point()) >= spacingM) {
			marks = append(marks, i)
		}
	}
	return marks
}

// estimateErrorM goes by the nearest track. On double track that is often the wrong one,
// which hides part of the error, so the figure is raised by half.
func (t *trace) estimateErrorM(marks []int) float64 {
	const samples = 500
	var offsM []float64
	for i := 0; i < len(marks); i += 1 + len(marks)/samples {
		if near := t.network.Near(t.fixes[marks[i]].point(), 4*mostErrorM); len(near) > 0 {
			offsM = append(offsM, near[0].OffM)
		}
	}
	return min(max(1.5*deviationPerMedian*quantile(offsM, 0.5), leastErrorM), mostErrorM)
}

// quantile sorts the values, and returns the one that a share of them keep within, or 0 if there are none.
func quantile(values []float64, share float64) float64 {
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	return values[int(share*float64(len(values)-1))]
}

// speedMS returns the mean speed from one mark to another, as the crow flies. Marks
// beyond the ends count as the ends.
func (t *trace) speedMS(fromMark, toMark int) float64 {
	from, to := t.fixes[t.marks[max(fromMark, 0)]], t.fixes[t.marks[min(toMark, len(t.marks)-1)]]
	return geo.DistanceM(from.point(), to.point()) / math.Max(to.TimeS-from.TimeS, 0.1)
}
