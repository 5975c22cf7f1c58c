package linecheck

import (
	"math"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/base/yamlfile"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/supervisor"
)

// Advise says where and why a train must run below line speed with every signal
// clear, and which descents it cannot hold. None of it is a fault of the line.
func Advise(l *line.Line, train supervisor.Train, params supervisor.Params) ([]Finding, error) {
	ceilings, err := Timetable(l, train, params)
	if err != nil {
		return nil, err
	}
	c := checker{line: l}
	for _, ceiling := range ceilings {
		if ceiling.Signal < 0 {
			c.adviseDescent(ceiling)
		} else {
			c.adviseWarning(ceiling, train.Rank)
		}
	}
	c.adviseTopSpeed(train, params)
	return Sorted(c.findings), nil
}

func (c *checker) adviseDescent(d Ceiling) {
	path := yamlfile.Path{"gradients", c.line.GradientIndex(d.FromM)}
	format := "at most %[1]v km/h up to %.0[2]f m: any faster, the brake cannot hold the train on %[3]v‰"
	if d.Kmh == 0 {
		format = "the brake cannot hold the train on %[3]v‰, up to %.0[2]f m: it will be stopped before this descent"
	}
	c.add(advice, supervisor.RuleBrakingCeiling, d.FromM, path, format, d.Kmh, d.ToM, d.Permille).Kmh = &d.Kmh
}

func (c *checker) adviseWarning(w Ceiling, rank supervisor.Rank) {
	stop := &c.line.Signals[w.Signal]
	news, insteadKmh := "a warning here", c.line.SpeedAt(w.FromM, rank)
	switch {
	case w.Reduced:
		entry := &c.line.Signals[w.Signal-1]
		news, insteadKmh = "a warning on the diverging route", min(insteadKmh, max(entry.Route.Kmh(), entry.RappelKmh))
	case !w.Clearest:
		return
	case w.Code != codes.AC, c.line.ZoneAt(w.FromM) != nil && c.line.ZoneAt(w.FromM).FromM == w.FromM:
		news = "a restrictive code from here"
	}
	if zone := c.line.ZoneAt(w.FromM); zone != nil && zone.CodesOnly {
		news = "with codes only, the train takes the sections to be shorter, though " + news
	}
	if w.Kmh < insteadKmh {
		c.add(advice, supervisor.RuleBrakingCeiling, w.FromM, yamlfile.Path{"signals", w.Signal},
			"at most %v km/h, not %v: %s leaves %.0f m to stop at %s, on gradients down to %v‰",
			w.Kmh, insteadKmh, news, stop.AtM-w.FromM, name(stop), c.lowestGradient(w.FromM, stop.AtM)).Kmh = &w.Kmh
	}
}

func (c *checker) lowestGradient(fromM, toM float64) float64 {
	lowest := c.line.GradientAt(fromM)
	for _, g := range c.line.Gradients[c.line.GradientIndex(fromM)+1 : c.line.GradientIndex(toM)+1] {
		lowest = min(lowest, g.Permille)
	}
	return lowest
}

// topSpeed is the highest speed that the train and the codes allow.
type topSpeed struct {
	kmh  float64
	rule supervisor.Rule
	why  string
}

func topSpeedIn(zone *line.CodedZone, train supervisor.Train, params supervisor.Params) topSpeed {
	top := topSpeed{params.Ceiling270Star2Kmh, supervisor.RuleCodeSpeed, "no code allows more"}
	switch {
	case zone == nil:
		top.kmh, top.why = params.UncodedKmh, "the line is not coded"
	case zone.FourCodes:
		top.kmh, top.why = params.Ceiling270Kmh, "the line has no starred codes"
	case train.FourCodes:
		top = topSpeed{params.Ceiling270Kmh, supervisor.RuleFourCodeEquipment, "the train hears no starred codes"}
	}
	if train.MaxKmh <= top.kmh {
		return topSpeed{train.MaxKmh, supervisor.RuleTrainSpeed, "that is the train's own maximum"}
	}
	return top
}

// adviseTopSpeed walks the line from one change of speed or zone to the next,
// and joins the stretches that have the same reason.
func (c *checker) adviseTopSpeed(train supervisor.Train, params supervisor.Params) {
	var running topSpeed
	fromM, endM := 0.0, c.line.EndM()
	for atM := min(c.line.Speeds[0].AtM, 0); ; atM = min(c.nextChangeM(atM), endM) {
		top := topSpeedIn(c.line.ZoneAt(atM), train, params)
		// The train's own maximum is said once, not after every slower stretch.
		repeats := top == running && top.rule == supervisor.RuleTrainSpeed
		if atM == endM || top.kmh >= c.line.SpeedAt(atM, train.Rank) && !repeats {
			top = topSpeed{}
		}
		if top != running {
			if running.kmh > 0 {
				c.add(advice, running.rule, fromM, yamlfile.Path{"speeds", c.line.SpeedIndex(fromM)},
					"at most %v km/h up to %.0f m: %s", running.kmh, atM, running.why).Kmh = new(running.kmh)
			}
			running, fromM = top, atM
		}
		if atM == endM {
			return
		}
	}
}

func (c *checker) nextChangeM(atM float64) float64 {
	nextM := math.Inf(1)
	if i := c.line.SpeedIndex(atM) + 1; i < len(c.line.Speeds) {
		nextM = c.line.Speeds[i].AtM
	}
	return min(nextM, c.line.BorderAfterM(atM))
}
