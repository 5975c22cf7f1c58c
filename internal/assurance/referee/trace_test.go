package referee_test

import (
	"cmp"
	"math"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/assurance/referee"
)

// trace is a made-up run: no supervisor and no physics, only what is written.
type trace struct {
	course referee.Course
	// shows has what each signal shows, and later what it shows once the front
	// has reached changeM.
	shows, later []referee.Shown
	changeM      float64
	// speeds are joined by steady acceleration. At a speed of 0 the train stands for waitS.
	speeds []point
	waitS  float64
	codes  []coded
	keys   []pressed
	// The emergency brake is commanded from brakeM to releaseM, where they are set.
	brakeM, releaseM float64
	permittedKmh     float64
	unfinished       bool
	// referenceM is the last balise read, and struckM where a fault strikes, if set.
	referenceM, struckM     float64
	selector, shownSelector referee.Selector

	frontM float64
}

type point struct{ atM, kmh float64 }

type coded struct {
	fromM float64
	code  codes.Code
}

type pressed struct {
	atM  float64
	keys referee.Keys
}

// newTrace returns a 200 m train on a line at 140, with a distant at 1000 m, a
// main signal at 2200 m with points from 2300 to 2500 m, and another at 3700 m.
func newTrace(aspects ...codes.Aspect) *trace {
	t := &trace{referenceM: 1000, course: referee.Course{
		Train:  referee.Train{LengthM: 200, MaxKmh: 160, BrakedPercent: 130},
		Speeds: []referee.Step{{Value: 140}},
		Signals: []referee.Signal{
			{ID: "1d", AtM: 1000, Kind: referee.Distant},
			{ID: "1", AtM: 2200, PointsFromM: 2300, PointsToM: 2500},
			{ID: "2", AtM: 3700},
		},
	}}
	t.shows = shown(aspects...)
	return t
}

// shown gives three signals their aspects, green where none is given.
func shown(aspects ...codes.Aspect) []referee.Shown {
	all := []referee.Shown{{Aspect: codes.Green}, {Aspect: codes.Green}, {Aspect: codes.Green}}
	for i, a := range aspects {
		all[i].Aspect = a
	}
	return all
}

func (t *trace) Shown(i int) referee.Shown {
	if t.later != nil && t.frontM >= t.changeM {
		return t.later[i]
	}
	return t.shows[i]
}

// drive sets the speeds, from pairs of metres and km/h.
func (t *trace) drive(pairs ...float64) {
	t.speeds = nil
	for i := 0; i < len(pairs); i += 2 {
		t.speeds = append(t.speeds, point{pairs[i], pairs[i+1]})
	}
}

// code makes the whole line coded.
func (t *trace) code(changes ...coded) {
	t.course.Zones, t.codes = []referee.Zone{{ToM: 1e5}}, changes
}

func (t *trace) press(atM float64, keys referee.Keys) { t.keys = append(t.keys, pressed{atM, keys}) }

func (t *trace) judge() referee.Verdict {
	const stepS = 0.1
	judge := referee.New(&t.course, t)
	timeS, keys := 0.0, t.keys
	observe := func(frontM, kmh float64) {
		t.frontM = frontM
		s := referee.Sample{TimeS: timeS, FrontM: frontM, SpeedKmh: kmh, PermittedKmh: cmp.Or(t.permittedKmh, kmh)}
		s.Emergency = t.brakeM > 0 && frontM >= t.brakeM && frontM < cmp.Or(t.releaseM, math.Inf(1))
		s.ReferenceM, s.Struck = t.referenceM, t.struckM > 0 && frontM >= t.struckM && frontM < t.struckM+10
		s.Selector, s.ShownSelector = t.selector, t.shownSelector
		for _, c := range t.codes {
			if frontM >= c.fromM {
				s.Code = c.code
			}
		}
		if len(keys) > 0 && frontM >= keys[0].atM {
			s.Keys, keys = keys[0].keys, keys[1:]
		}
		judge.Observe(&s)
		timeS += stepS
	}
	for i, to := range t.speeds[1:] {
		from := t.speeds[i]
		fromMS, toMS := from.kmh/3.6, to.kmh/3.6
		durationS := 2 * (to.atM - from.atM) / (fromMS + toMS)
		for s := 0.0; s < durationS; s += stepS {
			ms := fromMS + (toMS-fromMS)*s/durationS
			observe(from.atM+(fromMS+ms)/2*s, ms*3.6)
		}
		for s := 0.0; to.kmh == 0 && s <= t.waitS; s += stepS {
			observe(to.atM, 0)
		}
	}
	return judge.Verdict(!t.unfinished)
}
