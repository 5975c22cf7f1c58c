package codes_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/codes"
)

// warnings is the rulebook's table of the aspects that red may stand above.
var warnings = []struct {
	aspect, withRed      codes.Aspect
	english, italian     string
	transit, warnsOfStop bool
	announcedKmh         float64
	lamps                string
}{
	{codes.Green, codes.RedGreen, "green", "V", true, false, 0, "green steady"},
	{codes.YellowFlashing, codes.RedYellowFlashing, "yellow-flashing", "Gx", true, false, 0, "yellow flashing"},
	{codes.YellowGreen, codes.RedYellowGreen, "yellow-green", "GV", true, false, 30, "yellow steady, green steady"},
	{codes.YellowGreenFlashing, codes.RedYellowGreenFlashing, "yellow-green-flashing", "GxVx", true, false, 60, "yellow flashing, green flashing"},
	{codes.YellowGreenAlternating, codes.RedYellowGreenAlternating, "yellow-green-alternating", "Gx.Vx.", true, false, 100, "yellow flashing, green alternating"},
	{codes.Yellow, codes.RedYellow, "yellow", "G", false, true, 0, "yellow steady"},
	{codes.YellowYellow, codes.RedYellowYellow, "yellow-yellow", "GG", false, true, 0, "yellow steady, yellow steady"},
}

// meaning is everything that an aspect says of itself.
type meaning struct {
	english, italian, lamps                    string
	valid, stop, reduced, transit, warnsOfStop bool
	announcedKmh                               float64
	warning, withRed                           codes.Aspect
}

func meaningOf(a codes.Aspect) meaning {
	var lamps []string
	for _, lamp := range a.Lamps() {
		lamps = append(lamps, string(lamp.Colour)+" "+string(lamp.Rhythm))
	}
	return meaning{
		a.String(), a.Italian(), strings.Join(lamps, ", "),
		a.Valid(), a.Stop(), a.Reduced(), a.Transit(), a.WarnsOfStop(),
		a.AnnouncedKmh(), a.Warning(), a.WithRed(),
	}
}

func TestWarningsWithAndWithoutRed(t *testing.T) {
	for _, w := range warnings {
		want := meaning{
			english: w.english, italian: w.italian, lamps: w.lamps, valid: true,
			transit: w.transit, warnsOfStop: w.warnsOfStop, announcedKmh: w.announcedKmh,
			warning: w.aspect, withRed: w.withRed,
		}
		assert.Equal(t, want, meaningOf(w.aspect))

		want.english, want.italian, want.lamps = "red-"+w.english, "R/"+w.italian, "red steady, "+w.lamps
		want.reduced, want.transit = true, false
		assert.Equal(t, want, meaningOf(w.withRed))
	}
}

func TestAnythingElseMeansStop(t *testing.T) {
	assert.Equal(t, meaning{english: "dark", italian: "spento", valid: true, stop: true}, meaningOf(0))
	assert.Equal(t,
		meaning{english: "red", italian: "R", lamps: "red steady", valid: true, stop: true, warning: codes.Red, withRed: codes.Red},
		meaningOf(codes.Red))
	assert.Equal(t,
		meaning{english: "Aspect(16)", italian: "Aspect(16)", stop: true, warning: 16, withRed: 16},
		meaningOf(16))
}

func TestEveryAspectReadsBackInAnyCase(t *testing.T) {
	require.Len(t, codes.Aspects(), 16)
	for i, aspect := range codes.Aspects() {
		require.Equal(t, codes.Aspect(i), aspect)
		for _, name := range []string{aspect.String(), aspect.Italian()} {
			for _, text := range []string{name, strings.ToUpper(name), strings.ToLower(name), " " + name + "\u00a0"} {
				got, err := codes.ParseAspect(text)
				require.NoError(t, err)
				assert.Equal(t, aspect, got, text)
			}
		}
	}
}

func TestAspectsAsPeopleWriteThem(t *testing.T) {
	for text, want := range map[string]codes.Aspect{
		"Red Yellow Green": codes.RedYellowGreen,
		"RED_GREEN":        codes.RedGreen,
		"red - yellow":     codes.RedYellow,
		"RGV":              codes.RedYellowGreen,
		"R / G":            codes.RedYellow,
		"Gx Vx":            codes.YellowGreenFlashing,
		"Gx.Vx":            codes.YellowGreenAlternating,
		"r/gx. vx.":        codes.RedYellowGreenAlternating,
	} {
		got, err := codes.ParseAspect(text)
		require.NoError(t, err)
		assert.Equal(t, want, got, text)
	}
}

func TestADoubtfulNameIsRefusedAndDark(t *testing.T) {
	for _, text := range []string{"", "gren", "Gx/Vx", "GxVx.", "G.V.", "R/", "R/R", "red-red", "red-dark", "2"} {
		got, err := codes.ParseAspect(text)
		require.EqualError(t, err, `unknown aspect "`+text+`"`)
		assert.Equal(t, codes.Dark, got)
	}
	_, err := codes.ParseAspect(strings.Repeat("\x1b", 1000))
	assert.Less(t, len(err.Error()), 200)
	assert.NotContains(t, err.Error(), "\x1b")
}

func TestAspectAsText(t *testing.T) {
	text, err := json.Marshal(codes.RedGreen)
	require.NoError(t, err)
	assert.Equal(t, `"red-green"`, string(text))
	_, err = json.Marshal(codes.Aspect(16))
	require.ErrorContains(t, err, "Aspect(16) is not an aspect")

	var aspect codes.Aspect
	require.NoError(t, json.Unmarshal([]byte(`"GG"`), &aspect))
	assert.Equal(t, codes.YellowYellow, aspect)
	require.Error(t, json.Unmarshal([]byte(`"blue"`), &aspect))
	assert.Equal(t, codes.Dark, aspect)
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"R/Gx.Vx.", "red yellow", "270**", "ac", "\xff"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		aspect, err := codes.ParseAspect(text)
		require.True(t, aspect.Valid())
		require.True(t, err == nil || aspect == codes.Dark)
		code, err := codes.ParseCode(text)
		require.True(t, code.Valid())
		require.True(t, err == nil || code == codes.AC)
	})
}

func TestAspectsInTheCabsItalian(t *testing.T) {
	for text, want := range map[string]string{
		"Giallo": "yellow", "rosso su giallo": "red-yellow", "doppio giallo": "yellow-yellow", "giallo lampeggiante": "yellow-flashing",
		"giallo-verde lampeggianti insieme": "yellow-green-flashing", "rosso su giallo-verde alternati": "red-yellow-green-alternating",
	} {
		aspect, err := codes.ParseAspect(text)
		require.NoError(t, err)
		assert.Equal(t, want, aspect.String())
	}
	_, err := codes.ParseAspect("giallo-verde lampeggianti")
	require.Error(t, err, "they may flash together or in turn, which announce different speeds")
}
