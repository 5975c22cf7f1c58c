package lineimport_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/linecheck"
	"github.com/vialibera/vialibera/internal/railway/lineimport"
	"github.com/vialibera/vialibera/internal/railway/railmap"
)

// fromSurvey requires a file that loads and breaks no rule.
func fromSurvey(t *testing.T, survey *railmap.Survey, options lineimport.Options) (*line.Line, string) {
	t.Helper()
	file, notes, err := lineimport.FromMap("map.osm", survey, options)
	require.NoError(t, err)
	l, err := line.Parse("line.yaml", file)
	require.NoError(t, err, "%s", file)
	require.Empty(t, linecheck.Faults(linecheck.Check(l)), "%s", file)
	return l, strings.Join(notes, "\n")
}

func surveyOf(signals ...line.Signal) *railmap.Survey {
	return &railmap.Survey{Line: line.Line{LengthM: 14000, Speeds: []line.Speed{{Kmh: line.RankKmh{100}}}, Signals: signals}}
}

func TestInventedSignalsFillOnlyTheGapsAndAreMarked(t *testing.T) {
	survey := surveyOf(line.Signal{ID: "A", AtM: 4000}, line.Signal{ID: "near", AtM: 4800}, line.Signal{ID: "A", AtM: 5000})
	list := func(l *line.Line) (signals []string) {
		for _, s := range l.Signals {
			signals = append(signals, fmt.Sprint(s.ID, "@", s.AtM, map[bool]string{true: "?"}[s.Invented]))
		}
		return signals
	}
	l, notes := fromSurvey(t, survey, lineimport.Options{})
	assert.Equal(t, []string{"S0-exit@200?", "A-distant@2800?", "A@4000", "A (2)@5000", "B2-distant@8200?", "B2@9400?"}, list(l))
	assert.Contains(t, notes, "too near the next for the Italian rules: near at 4 800 m")
	l, _ = fromSurvey(t, survey, lineimport.Options{MappedOnly: true})
	assert.Equal(t, []string{"A@4000", "A (2)@5000"}, list(l))
}

func TestAnyMappedSignalsGiveALawfulLine(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 200 {
		var signals []line.Signal
		for atM := random.IntN(3000); atM < 14000; atM += random.IntN(1 + random.IntN(5000)) {
			signals = append(signals, line.Signal{ID: []string{"", "A"}[random.IntN(2)], AtM: float64(atM), Kind: line.Kind(random.IntN(2))})
		}
		fromSurvey(t, surveyOf(signals...), lineimport.Options{Coded: random.IntN(2) == 0, MappedOnly: random.IntN(4) == 0})
	}
}

func FuzzFromMap(f *testing.F) {
	f.Add(`<osm><node id="1" lat="45" lon="9"><tag k="railway" v="stop"/><tag k="name" v="A"/></node>
<node id="2" lat="45.01" lon="9"><tag k="railway" v="signal"/><tag k="railway:signal:direction" v="both"/><tag k="railway:signal:main" v="IT:1V"/>
<tag k="railway:signal:speed_limit" v="IT:2R"/><tag k="railway:signal:speed_limit:speed" v="80;90"/></node>
<node id="3" lat="45.03" lon="9.01"><tag k="railway" v="halt"/><tag k="name" v="B"/></node>
<way><nd ref="1"/><nd ref="2"/><nd ref="3"/><tag k="railway" v="rail"/><tag k="maxspeed" v="90"/></way></osm>`)
	f.Fuzz(func(t *testing.T, file string) {
		network, err := railmap.Parse(file)
		if err != nil {
			return
		}
		if survey, err := network.Route("A", "B"); err == nil && survey.Line.LengthM < 100_000 {
			fromSurvey(t, survey, lineimport.Options{})
		}
	})
}
