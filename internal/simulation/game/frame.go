package game

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/vialibera/vialibera/codes"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

// The limits on a frame's lists. What lies beyond them is used once it is nearer.
const (
	mostSignals = 64
	mostChanges = 256
	farthestM   = 100_000
)

// checker keeps the first fault found in a frame.
type checker struct{ err error }

func (c *checker) number(name string, value, low, high float64) {
	if c.err == nil && !(value >= low && value <= high) {
		c.err = fmt.Errorf("%s is %v; it must be from %v to %v", name, value, low, high)
	}
}

// distance allows any finite one, since games mark "none" with a huge number.
func (c *checker) distance(m float64) { c.number("distance_m", m, -math.MaxFloat64, math.MaxFloat64) }

// known refuses the fields of a later schema, as the service does: one might restrict the train.
func (c *checker) known(m proto.Message) {
	if r := m.ProtoReflect(); c.err == nil && r.IsValid() && len(r.GetUnknown()) > 0 {
		c.err = fmt.Errorf("it has a field that %s does not have in this release", r.Descriptor().Name())
	}
}

func checkFrame(frame *pb.GameFrame) error {
	const mostKmh, mostPermille, mostS, mostM, mostMS2 = 1000, 250, 1e10, 1e8, math.MaxFloat32
	var c checker
	c.known(frame)
	if o := frame.Odometry; o != nil {
		if o.TimeS == nil {
			return errors.New("odometry needs time_s, the game's clock")
		}
		c.number("time_s", o.GetTimeS(), -mostS, mostS)
		c.number("odometer_m", o.GetOdometerM(), -mostM, mostM)
		c.number("speed_kmh", o.GetSpeedKmh(), -mostKmh, mostKmh)
		c.number("acceleration_ms2", o.GetAccelerationMs2(), -mostMS2, mostMS2)
	}
	ahead := frame.Ahead
	c.known(ahead)
	c.number("sight_m", ahead.GetSightM(), 0, math.MaxFloat64)
	for _, s := range ahead.GetSignals() {
		c.known(s)
		c.distance(s.DistanceM)
		c.number("a signal's kmh", s.Kmh, 0, math.MaxFloat64)
	}
	for _, s := range ahead.GetSpeeds() {
		c.known(s)
		c.distance(s.DistanceM)
		c.number("a speed's kmh", s.Kmh, 1, math.MaxFloat64)
		for _, kmh := range []float64{s.RankBKmh, s.RankCKmh, s.RankPKmh} {
			c.number("a rank's kmh", kmh, 0, mostKmh)
		}
	}
	for _, g := range ahead.GetGradients() {
		c.known(g)
		c.distance(g.DistanceM)
		c.number("permille", g.Permille, -mostPermille, mostPermille)
	}
	return c.err
}

// sight is one frame's list of signals.
type sight struct {
	// mains are in order of position, and have no ID yet.
	mains []signal
	// distantFirst says that a distant signal comes before the first main one.
	distantFirst bool
	// completeM is the distance within which the game says that it lists every signal, or 0.
	completeM float64
}

func (t *Translator) sight(ahead *pb.GameAhead) sight {
	frontM, firstDistantM := t.Run.Motion.FrontM, math.Inf(1)
	seen := sight{completeM: min(ahead.SightM, farthestM), mains: make([]signal, 0, len(ahead.Signals))}
	for _, s := range ahead.Signals {
		switch atM := frontM + s.DistanceM; {
		case math.Abs(s.DistanceM) > farthestM:
		case !s.Distant:
			seen.mains = append(seen.mains, signal{AtM: atM, Shows: t.meaning(s)})
		case s.DistanceM >= 0:
			firstDistantM = min(firstDistantM, atM)
		}
	}
	slices.SortStableFunc(seen.mains, func(a, b signal) int { return cmp.Compare(a.AtM, b.AtM) })
	seen.mains = seen.mains[:min(len(seen.mains), mostSignals)]
	seen.distantFirst = len(seen.mains) > 0 && firstDistantM < seen.mains[0].AtM
	return seen
}

// meaning is what a signal shows, by the settings file or else by the frame.
func (t *Translator) meaning(s *pb.GameSignal) Meaning {
	if mapped, ok := t.settings.Aspects.find(s.Shows); ok {
		return mapped
	}
	m := Meaning{Stop: s.Stop}
	if s.Kmh > 0 && s.Kmh < unlimitedKmh {
		m.Kmh = wholeKmh(s.Kmh)
	}
	if s.Aspect != nil {
		if a := s.GetAspect(); a >= pb.Aspect_ASPECT_GREEN && a <= pb.Aspect_ASPECT_RED_YELLOW_YELLOW {
			m.Aspect = codes.Green + codes.Aspect(a-pb.Aspect_ASPECT_GREEN)
		} else {
			m.Stop = true
		}
	}
	if m.Stop {
		return Meaning{Stop: true}
	}
	return m
}

// wholeKmh undoes the rounding of games that keep their speeds in m/s.
func wholeKmh(kmh float64) float64 { return min(max(math.Round(kmh), 1), unlimitedKmh) }

func (t *Translator) speeds(ahead *pb.GameAhead) []change {
	return t.changes(len(ahead.Speeds), func(i int) (float64, float64) {
		s := ahead.Speeds[i]
		byRank := supervisor.LineSpeed{Kmh: [...]float64{s.Kmh, s.RankBKmh, s.RankCKmh, s.RankPKmh}}
		return s.DistanceM, wholeKmh(byRank.For(t.Cab.Train.Rank))
	})
}

// gradients rounds to whole per mille. A game's gradient differs a little in every
// frame, and each change would cost a balise.
func (t *Translator) gradients(ahead *pb.GameAhead) []change {
	return t.changes(len(ahead.Gradients), func(i int) (float64, float64) {
		return ahead.Gradients[i].DistanceM, math.Round(ahead.Gradients[i].Permille)
	})
}

func (t *Translator) changes(n int, entry func(i int) (distanceM, value float64)) []change {
	list := make([]change, 0, n)
	for i := range n {
		if distanceM, value := entry(i); distanceM <= farthestM {
			list = append(list, change{AtM: t.Run.Motion.FrontM + max(distanceM, -farthestM), Value: value})
		}
	}
	slices.SortStableFunc(list, func(a, b change) int { return cmp.Compare(a.AtM, b.AtM) })
	// Of those behind the front, only the last is in force.
	list = list[max(inForce(list, t.Run.Motion.FrontM), 0):]
	return list[:min(len(list), mostChanges)]
}
