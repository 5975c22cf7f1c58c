package line

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/vialibera/vialibera/internal/base/yamlfile"
)

// This file has the values that a line file may write in a short or a long form.

type ranks struct {
	A float64 `yaml:"A" required:"true" range:"1 600"`
	B float64 `yaml:"B,omitempty" range:"1 600"`
	C float64 `yaml:"C,omitempty" range:"1 600"`
	P float64 `yaml:"P,omitempty" range:"1 600"`
}

// UnmarshalFile reads one speed, a speed by rank, or a two-figure board.
func (k *RankKmh) UnmarshalFile(n yamlfile.Node) error {
	switch {
	case n.IsMap():
		var r ranks
		err := n.Decode(&r)
		*k = RankKmh{r.A, r.B, r.C, r.P}
		return err
	case n.IsList():
		var board []float64
		if err := n.Decode(&board); err != nil {
			return err
		}
		if len(board) != 2 {
			return n.Errorf("a speed board has two figures; give more by rank, as {A: 90, B: 95, C: 100}")
		}
		*k = RankKmh{slices.Min(board), slices.Max(board)}
		return nil
	default:
		return n.Decode(&k[0])
	}
}

// MarshalFile writes one speed where all ranks share it.
func (k RankKmh) MarshalFile() any {
	if k == (RankKmh{k[0]}) {
		return k[0]
	}
	return ranks{k[0], k[1], k[2], k[3]}
}

// UnmarshalFile reads one aspect, or aspects by second.
func (t *Timeline) UnmarshalFile(n yamlfile.Node) error {
	if !n.IsMap() {
		*t = make(Timeline, 1)
		return n.Decode(&(*t)[0].Aspect)
	}
	for second, aspect := range n.Entries() {
		var shown Shown
		if second.Decode(&shown.FromS) != nil {
			return second.Errorf("aspects go by second, as {0: red, 95: green}; %.40q is not a number of seconds", second.Text())
		}
		if _, err := second.Number("an aspect's second", -math.MaxFloat64, math.MaxFloat64); err != nil {
			return err
		}
		if err := aspect.Decode(&shown.Aspect); err != nil {
			return err
		}
		*t = append(*t, shown)
	}
	slices.SortStableFunc(*t, func(a, b Shown) int { return cmp.Compare(a.FromS, b.FromS) })
	return nil
}

// MarshalFile writes an aspect that never changes as one word.
func (t Timeline) MarshalFile() any {
	if len(t) == 1 && t[0].FromS == 0 {
		return t[0].Aspect
	}
	pairs := make(yamlfile.Pairs, len(t))
	for i, shown := range t {
		pairs[i] = yamlfile.Pair{Key: shown.FromS, Value: shown.Aspect}
	}
	return pairs
}

type (
	routeKeys    Route
	junctionKeys Junction
)

const straight = "straight"

// UnmarshalFile reads "straight", the speed of a diverging route, or its keys.
func (r *Route) UnmarshalFile(n yamlfile.Node) error {
	if n.IsMap() {
		return n.Decode((*routeKeys)(r))
	}
	if strings.EqualFold(n.Text(), straight) {
		*r = Route{}
		return nil
	}
	var kmh float64
	if n.Decode(&kmh) != nil {
		return n.Errorf(`route needs "straight", a speed, or the keys junctions, track and uncoded`)
	}
	*r = Diverging(kmh)
	return r.Junctions[0].Validate()
}

// MarshalFile writes the shortest form.
func (r Route) MarshalFile() any {
	switch {
	case r.Track != TrackFree || r.Uncoded || len(r.Junctions) > 1:
		return routeKeys(r)
	case len(r.Junctions) == 0:
		return straight
	case r.Junctions[0].Kind == Facing:
		return r.Junctions[0].Kmh
	default:
		return routeKeys(r)
	}
}

// UnmarshalFile reads the speed of a facing junction, or its keys.
func (j *Junction) UnmarshalFile(n yamlfile.Node) error {
	if n.IsMap() {
		return n.Decode((*junctionKeys)(j))
	}
	return n.Decode(&j.Kmh)
}
