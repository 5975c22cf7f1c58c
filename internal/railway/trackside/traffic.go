package trackside

import (
	"math"
	"sort"

	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/internal/railway/line"
)

// otherTrain is a train ahead, which is in the sections from tail to front.
type otherTrain struct {
	*line.OtherTrain
	tail, front int
	// leavesM is where its front is when it has left the line.
	leavesM float64
	gone    bool
}

func (o *otherTrain) speedMS() float64 { return o.Kmh / units.KmhPerMS }

func (o *otherTrain) frontM(nowS float64) float64 {
	atM, leftS := o.AtM, nowS-o.DepartS
	for _, stop := range o.Stops {
		if leftS <= 0 || float64(leftS*o.speedMS()) <= stop.AtM-atM {
			break
		}
		leftS -= (stop.AtM-atM)/o.speedMS() + stop.ForS
		atM = stop.AtM
	}
	return atM + float64(max(leftS, 0)*o.speedMS())
}

// beyondS returns when its front goes beyond a position ahead of its start.
func (o *otherTrain) beyondS(atM float64) float64 {
	if o.Kmh == 0 {
		return math.Inf(1)
	}
	timeS := o.DepartS + (atM-o.AtM)/o.speedMS()
	for _, stop := range o.Stops {
		if stop.AtM <= atM {
			timeS += stop.ForS
		}
	}
	return timeS
}

func (t *Trackside) placeTraffic() {
	if len(t.line.Traffic) == 0 {
		return
	}
	sectionAt := func(atM float64) int {
		return sort.Search(len(t.mains), func(s int) bool { return t.main(s).AtM >= atM })
	}
	endM := t.line.EndM()
	t.traffic = make([]otherTrain, len(t.line.Traffic))
	for i := range t.traffic {
		o := &t.traffic[i]
		o.OtherTrain = &t.line.Traffic[i]
		o.tail, o.front, o.leavesM = sectionAt(o.AtM-o.LengthM), sectionAt(o.AtM), endM+o.LengthM
		for s := o.tail; s <= o.front; s++ {
			t.sections[s].others++
		}
		t.awaitOther(o)
	}
}

// nextBorders returns where a train's front is when it enters the next section,
// and when its tail leaves the one it is in.
func (t *Trackside) nextBorders(o *otherTrain) (entersM, leavesM float64) {
	entersM, leavesM = math.Inf(1), o.leavesM
	if s := t.main(o.front); s != nil {
		entersM = s.AtM
	}
	if s := t.main(o.tail); s != nil {
		leavesM = s.AtM + o.LengthM
	}
	return entersM, leavesM
}

func (t *Trackside) awaitOther(o *otherTrain) {
	t.setTimer(timer{atS: o.beyondS(min(t.nextBorders(o))), other: o})
}

func (t *Trackside) moveOther(o *otherTrain) {
	if entersM, leavesM := t.nextBorders(o); entersM <= leavesM {
		o.front++
		t.sections[o.front].others++
		t.refresh(o.front)
	} else {
		t.sections[o.tail].others--
		t.refresh(o.tail)
		o.tail++
	}
	if o.gone = o.tail > o.front; !o.gone {
		t.awaitOther(o)
	}
}
