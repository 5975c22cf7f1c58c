package codes_test

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/codes"
)

// table is the rulebook's, most restrictive first.
var table = []struct {
	name, plain string
	perMinute   [2]int
}{
	{"AC", "AC", [2]int{0, 0}},
	{"75", "75", [2]int{75, 0}},
	{"120", "120", [2]int{120, 0}},
	{"120*", "120", [2]int{120, 75}},
	{"120**", "120", [2]int{120, 120}},
	{"180", "180", [2]int{180, 0}},
	{"180*", "180", [2]int{180, 75}},
	{"270", "270", [2]int{270, 0}},
	{"270*", "270", [2]int{270, 75}},
	{"270**", "270", [2]int{270, 120}},
}

func TestCodeTable(t *testing.T) {
	require.Len(t, codes.Codes(), len(table))
	for i, code := range codes.Codes() {
		want := table[i]
		assert.True(t, code.Valid())
		assert.Equal(t, want.name, code.String())
		assert.Equal(t, want.plain, code.Plain().String())
		assert.Equal(t, want.perMinute, [2]int{code.PerMinute(codes.Carrier50), code.PerMinute(codes.Carrier178)})
		assert.Zero(t, code.PerMinute(2))

		parsed, err := codes.ParseCode(want.name)
		require.NoError(t, err)
		assert.Equal(t, code, parsed)
	}
}

func TestAnUnknownCodeIsNeverPermissive(t *testing.T) {
	unknown := codes.Code(10)
	assert.False(t, unknown.Valid())
	assert.Equal(t, "Code(10)", unknown.String())
	assert.Equal(t, codes.AC, unknown.Plain())
	assert.Zero(t, unknown.PerMinute(codes.Carrier50))
	_, err := json.Marshal(unknown)
	require.ErrorContains(t, err, "Code(10) is not a code")

	for _, text := range []string{"", "75*", "180**", "270***", "27"} {
		code := codes.Code270
		require.ErrorContains(t, code.UnmarshalText([]byte(text)), `unknown code "`+text+`"; the codes are AC, 75`)
		assert.Equal(t, codes.AC, code)
	}
}

func TestCodeAsText(t *testing.T) {
	var read []codes.Code
	require.NoError(t, json.Unmarshal([]byte(`["ac", " 270 ** ", "75"]`), &read))
	text, err := json.Marshal(read)
	require.NoError(t, err)
	assert.JSONEq(t, `["AC","270**","75"]`, string(text))
}

func TestCodeBefore(t *testing.T) {
	for _, c := range []struct {
		next     codes.Aspect
		routeKmh float64
		greens   int
		want     string
	}{
		{codes.Red, 130, 2, "75"},
		{codes.Dark, 0, 2, "75"},
		{99, 0, 2, "75"},
		{codes.YellowYellow, 0, 0, "120"},
		{codes.RedYellowYellow, 130, 0, "120"},
		{codes.RedGreen, 0, 2, "120"},
		{codes.RedGreen, 99, 2, "120"},
		{codes.RedYellow, 100, 0, "120*"},
		{codes.RedYellowGreenAlternating, 129, 0, "120*"},
		{codes.RedGreen, 130, 2, "120**"},
		{codes.Yellow, 130, 2, "180"},
		{codes.YellowFlashing, 0, 0, "180"},
		{codes.YellowGreen, 0, 0, "180"},
		{codes.YellowGreenFlashing, 0, 0, "180"},
		{codes.YellowGreenAlternating, 0, 0, "180*"},
		{codes.Green, 100, 0, "270"},
		{codes.Green, 0, 1, "270*"},
		{codes.Green, 0, 2, "270**"},
		{codes.Green, 0, 7, "270**"},
	} {
		assert.Equal(t, c.want, codes.CodeBefore(c.next, c.routeKmh, c.greens).String(), "%+v", c)
	}
}
