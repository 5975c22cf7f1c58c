package report

import (
	"slices"

	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/supervisor"
)

// frame follows how the decisions' positions are measured. They are odometer readings until
// a balise gives its place on the line, and begin again so at each change of ends. The chart
// has one axis, so at each such change all that was drawn before is moved to fit the new measure.
type frame struct {
	placed, otherEnd bool
	// turned says that the train has changed ends at some time.
	turned bool
	shifts []shift
}

// shift moves what was reported before a time.
type shift struct{ untilS, byM float64 }

// offsetAt returns what to add to a position that was reported at a time, to draw it.
func (f *frame) offsetAt(timeS float64) (offsetM float64) {
	for _, s := range f.shifts {
		if timeS < s.untilS {
			offsetM += s.byM
		}
	}
	return offsetM
}

func (r *Recorder) keepFrame(in *supervisor.Input, d *supervisor.Decision) {
	f := &r.report.frame
	offsetM := d.PositionM - d.OdometerM
	agrees := slices.ContainsFunc(in.Balises, func(b supervisor.Balise) bool {
		return b.HasPosition && b.PositionM == b.OdometerM
	})
	switch placed := offsetM != 0 || agrees; {
	case d.OtherEnd != f.otherEnd && r.motion.started:
		r.changeEnds(d)
		f.placed = placed
	case placed && !f.placed:
		r.shift(d.TimeS, offsetM)
		f.placed = true
	}
	f.otherEnd = d.OtherEnd
}

// changeEnds has the way back drawn on from where the train stands, and not over the way that it came.
func (r *Recorder) changeEnds(d *supervisor.Decision) {
	stoodM := r.trace.last().positionM
	r.endNearMiss()
	r.late, r.motion.odometerM = lateWatch{}, d.OdometerM
	r.way.line.EndAt(stoodM)
	r.shift(d.TimeS, d.PositionM-stoodM)
	r.report.frame.turned = true
	r.Note("The train changed ends at " + text.Metres(stoodM) + ", and places were then measured anew. The text gives each place as it was " +
		"measured at the time. The charts join the parts end to end, and their scale is that of the last part.")
}

func (r *Recorder) shift(nowS, byM float64) {
	r.trace.shift(byM)
	r.way.line.Shift(byM)
	// Reports that were handed out share the list, so it is never changed in place.
	f := &r.report.frame
	if f.shifts = append(slices.Clip(f.shifts), shift{nowS, byM}); len(f.shifts) > maxListed {
		// The earliest events are the ones that are listed, so their places are kept right.
		f.shifts[maxListed-1].byM += byM
		f.shifts = f.shifts[:maxListed]
	}
}
