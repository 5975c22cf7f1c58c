package recording

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor"
)

func TestEveryFormOfOneTripReadsAlike(t *testing.T) {
	const plain = "time_s,position_m,speed_kmh\n0,987.5,45\n1,1000,45\n2,1012.5,45\n"
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(plain, ",", "\t"))
	require.NoError(t, err)
	timed := func(heading string, times ...string) string {
		return heading + ";position_m;speed_kmh\n" + times[0] + ";987,5;45\n" + times[1] + ";1000;45\n" + times[2] + ";1012,5;45\n"
	}
	for name, content := range map[string]string{
		"plain":                 plain,
		"mark and CR LF":        "\ufeff" + strings.ReplaceAll(plain, "\n", "\r\n"),
		"UTF-16 with tabs":      utf16,
		"spaces":                strings.ReplaceAll(plain, ",", "   "),
		"Macintosh":             "Tempo (s);Posizione (m);Velocit\x88 (km/h)\r0;987,5;45\r1;1000;45\r2;1012,5;45",
		"MS-DOS":                "Tempo (s);Posizione (m);Velocit\x85 (km/h)\r\n0;987,5;45\r\n1;1000;45\r\n2;1012,5;45",
		"Windows-1252":          "Tempo (s);Posizione (m);Velocit\xe0 (km/h)\n0;987,5;45\n1;1000;45\n2;1012,5;45",
		"title and empty rows":  "Trip 12, time and speed\nsep=;\n;;\n\nTIME_S;POSITION_M;SPEED_KMH\n\n0;987.5;45\n;;\n1;1000;45\n2;1012.5;45\n;;\n",
		"title like a header":   "time,speed\n" + plain,
		"comments and a footer": "# logger 2\n#" + plain + "# end\nTotal,25,45\n",
		"header again":          "time_s,position_m,speed_kmh\n0,987.5,45\ntime_s,position_m,speed_kmh\n1,1000,45\n2,1012.5,45\n",
		"row of units":          "Time,Position,Speed\n[s],[m],[km/h]\n0,987.5,45\n1,1000,45\n2,1012.5,45\n",
		"units in the cells":    "t,pos,v\n0 s,987.5 m,45 km/h\n1 s,1 km,45 km/h\n2 s,1012.5 m,12.5 m/s\n",
		"quoted commas":         "\"Speed\n(km/h)\", note, Time [s], Position [m]\n\"45,0\",\"a, b\",0,\"987,5\"\n45,5\" nail,1,1000\n45,,2,\"1012,5\"\n",
		"Italian thousands":     "tempo_s;posizione_m;velocita_kmh\n0;987,5;45\n1;1.000;45\n2;1.012,5;45\n",
		"English thousands":     "time_s\tposition_m\tspeed_kmh\n0\t987.5\t45\n1\t1,000\t45\n2\t1 012.5\t45\n",
		"other units":           "Elapsed time (ms),Progressiva km,GPS speed m/s\n0,0.9875,12.5\n1000,1.000,12.5\n2000,1.0125,12.5\n",
		"kilometre posts":       "t;PK;km/h\n0;0+987,5;45\n1;1+000;45\n2;1+012,5;45\n",
		"no units, km/h":        "time,position,speed\n0,987.5,45\n1,1000,45\n2,1012.5,45\n",
		"no units, m/s":         "time,position_m,speed\n0,987.5,12.5\n1,1000,12.5\n2,1012.5,12.5\n",
		"position only":         "time_s,position_m\n0,987.5\n1,1000\n2,1012.5\n",
		"across midnight":       timed("Ora", "23:59:59", "00:00:00", "0:00:01"),
		"clock with points":     timed("Ora", "23.59.59", "00.00.00", "00.00.01"),
		"clock with tenths":     timed("Orario", "09:00:00,5", "09:00:01,50", "09:00:02.500"),
		"minutes and tenths":    timed("time", "59:59.4", "00:00.4", "00:01.4"),
		"twelve hours":          timed("time", "11:59:59 AM", "12:00:00 PM", "12:00:01 pm"),
		"ISO":                   timed("timestamp", "2023-12-31T23:59:59Z", "2024-01-01T00:00:00.000Z", "2024-01-01 00:00:01"),
		"end of summer time":    timed("timestamp", "2024-10-27T02:59:59+02:00", "2024-10-27T02:00:00+0100", "2024-10-27T01:00:01Z"),
		"day first":             timed("Data e ora", "01/02/2024 23:59:59", "02/02/2024", "02/02/2024 00:00:01"),
		"day first, points":     timed("Data", "29.02.24 23:59:59", "01.03.24 00:00:00", "1.3.24 0:00:01"),
		"month first":           timed("time", "1/2/2024 11:59:59 PM", "1/3/2024 12:00:00 AM", "1/3/2024 12:00:01 AM"),
		"month by name":         timed("time", "31-mag-2024 23:59:59", "1 Jun 2024 00:00:00", "Jun 1, 2024 00:00:01"),
		"date apart":            timed("Data;Ora", "31/12/2023;23:59:59", "01/01/2024;00:00:00", "01/01/2024;00:00:01"),
		"patterns in headings":  timed("Data (gg/mm/aaaa);Ora [h:mm:ss]", "31/12/2023;23:59:59", "01/01/2024;0:00:00", "01/01/2024;0:00:01"),
		"date that stays":       timed("date;time", "2023-12-31;23:59:59", "2023-12-31;00:00:00", "2023-12-31;00:00:01"),
		"Unix seconds":          timed("time", "1700000000", "1700000001", "1700000002"),
		"Unix milliseconds":     timed("timestamp", "1700000000000", "1700000001000", "1700000002000"),
		"spreadsheet days":      timed("time", "45000,5", "45000,5000115741", "45000,5000231481"),
	} {
		got, err := tryRead(content)
		if assert.NoError(t, err, name) {
			assert.Equal(t, [][3]float64{{0, 987.5, 45}, {1, 1000, 45}, {2, 1012.5, 45}}, got.motion(), name)
			assert.Empty(t, got.faults(), name)
			assert.True(t, got.Placed, name)
		}
	}
}

func TestWholeNumbersWithThousands(t *testing.T) {
	got := read(t, "time_s;position_m;speed_kmh\n0;990;36\n1;1.000;36\n2;1.010;36\n")
	require.InDelta(t, 1010, got.last().PositionM, 0)
}

func TestSpeedAloneGivesPositions(t *testing.T) {
	got := read(t, "time_s,speed_kmh\n0,0\n10,36\n20,36\n")
	require.Equal(t, [][3]float64{{0, 0, 0}, {10, 50, 36}, {20, 150, 36}}, got.motion())
	require.False(t, got.Placed)
}

func TestMapCoordinateIsNoPosition(t *testing.T) {
	require.False(t, read(t, "time_s,x_m,y_m,speed_kmh\n0,0,0,36\n1,6,8,36\n").Placed)
}

func TestTimesKeepTheirOwnCountNearZero(t *testing.T) {
	require.InDelta(t, 61, read(t, "time_s,speed_kmh\n60,1\n61,1\n").last().TimeS, 0)
	require.InDelta(t, 1, read(t, "time_s,speed_kmh\n36000,1\n36001,1\n").last().TimeS, 0)
}

func TestPositionsThatCountDown(t *testing.T) {
	got := read(t, "time_s,km,speed_kmh\n0,50,72\n10,49.8,72\n20,49.6,72\n")
	require.True(t, got.Falling)
	require.Equal(t, [][3]float64{{0, 0, 72}, {10, 200, 72}, {20, 400, 72}}, got.motion())
}

func TestCodesKeysAndBrake(t *testing.T) {
	got := read(t, "time_s,speed_kmh,Codice,Tasto,Freno,Speed limit (km/h)\n0,36,270**,,0,90\n1,36,75.0,ric,1,\n2,36,,AUTH+SR,sì\n2.5,,ac,RF\n3,36\n")
	var controls []Controls
	for _, s := range got.samples {
		controls = append(controls, s.Controls)
	}
	require.Equal(t, []Controls{
		{Code: codes.Code270Star2, HasCode: true, HasBrake: true, LimitKmh: 90},
		{Code: codes.Code75, HasCode: true, Keys: supervisor.KeyRIC, Brake: true, HasBrake: true},
		{Keys: supervisor.KeyAUTH | supervisor.KeySR, Brake: true, HasBrake: true},
		{Code: codes.AC, HasCode: true, Keys: supervisor.KeyRF, HasBrake: true},
		{HasBrake: true},
	}, controls)
	require.Equal(t, [3]float64{2.5, 25, 36}, got.motion()[3])
}

func TestColumnsCanBeChosen(t *testing.T) {
	want := [][3]float64{{0, 0, 36}, {1, 10, 36}}
	for content, columns := range map[string][]string{
		"Zeit;Tempo\n0;10\n1000;10\n":                  {"time=zeit:ms", "speed=Tempo:m/s"},
		"Zeit [s];Geschw. [km/h]\n0;36\n1;36\n":        {"time=Zeit [s]", "speed=2"},
		"0,x,36\n1,y,36\n":                             {"time=1", "speed=3:km/h"},
		"time,speed\n0,36\n1,36\n":                     {"speed=:km/h"},
		"time,speed_kmh\n10:59,36\n11:00,36\n":         {"time=:mm:ss"},
		"time_s,speed_kmh,brake\n0,36,4.8\n1,36,4.9\n": {"brake="},
	} {
		assert.Equal(t, want, read(t, content, columns...).motion(), content)
	}
}

func TestRefusalsNameCauseAndRemedy(t *testing.T) {
	const header = "time_s,position_m,speed_kmh\n"
	steady, inKm := header, header
	for _, s := range []string{"0", "1", "2", "3", "4", "5", "6", "7", "8"} {
		steady += s + "0," + s + "00,10\n"
		inKm += s + "0,0." + s + ",36\n"
	}
	for content, want := range map[string]string{
		"time_s,speed\n0,30\n1,30\n":                 `line 1: column "speed" has no unit, and nothing to check it by; .* --column speed=:km/h`,
		"time_s,position\n0,30\n1,40\n":              `line 1: column "position" has no unit.* --column position=:m`,
		"time_s,position_m,speed\n0,0,70\n9,90,70\n": `no usual one makes times, positions and speeds agree`,
		steady:                                           `said to be in km/h, but the positions agree with m/s`,
		"when,speed_kmh\n0,30\n":                         `line 1: no time column among "when", "speed_kmh"`,
		"Title\ntime_s,height\n0,30\n":                   `line 2: no speed, position, or latitude and longitude`,
		"time_s,speed_kmh\n0,900\n1,900\n":               `line 2: .* above the limit of 600 km/h`,
		"# A line, invented\nspeeds: []\n":               `a line, train or scenario file`,
		inKm:                                             `the speeds are 1000 times`,
		"0,0,30\n1,8,30\n":                               `there is no header`,
		"time_s,speed_kmh,speed_kmh\n0,1,2\n":            `columns 2 and 3 are both called "speed_kmh"`,
		header:                                           `no samples`,
		header + "0,0,30\n1,8,fast\n":                    `line 3: "fast" in column "speed_kmh" is not a number`,
		header + "0,0,30\n1,8,NaN\n":                     `line 3: "NaN" in column "speed_kmh" is not a number`,
		header + "0,0,30\n1,1e999,30\n":                  `line 3: .* is not a number`,
		header + "0,0,30\n#REF!,8,30\n":                  `line 3: "#REF!" in column "time_s" is not a time`,
		header + "0,0,30\n1,8,-30\n":                     `line 3: .* is negative`,
		header + "0,0,30\n1,8,3,30\n":                    `line 3: 4 cells under 3 headings; .* semicolons`,
		header + "0,0,30\n1,8\n2,16,30\n":                `line 3: 2 cells under 3 headings`,
		header + "2,16,30\n1,8,30\n0,0,30\n":             `times run backwards; sort`,
		header + "0,0,0\n3e6,0,0\n":                      `line 3: this is more than 31 days after`,
		"t,v_kmh,note\n0,1,\"open\n1,1,\n2,1,\n":         `line 2: a quotation mark`,
		"time,speed_kmh\n10:59,30\n":                     `hours and minutes, or minutes and seconds`,
		"time,speed_kmh\n1/2/24 9:00,3\n1/2/24 9:00,4\n": `line 3: .* has no seconds, and repeats`,
		"time,speed_kmh\n31/02/2024 10:00:00,30\n":       `line 2: .* is not a time`,
		"time_s,speed_kmh,code\n0,30,76\n":               `line 2: "76" in column "code" is not a code`,
		"time_s,speed_kmh,key\n0,30,\x1bRICK\n":          `line 2: "\\x1bRICK" in column "key" is not a key`,
		"time_s,speed_kmh,brake\n0,30,4.5\n":             `is not 0 or 1; .* --column brake=`,
		"time_s,lat,lon\n0,4512.3,912.3\n":               `is not a latitude`,
	} {
		_, err := tryRead(content)
		if assert.Error(t, err, content) {
			assert.Regexp(t, want, err.Error())
		}
	}
}

func TestBadChoicesOfColumn(t *testing.T) {
	for choice, want := range map[string]string{
		"speed":          "is not ROLE=COLUMN",
		"sped=v":         `did you mean "speed"`,
		"speed=:furlong": "the units are km/h, m/s",
		"speed=sped_kmh": `the nearest is "speed_kmh"`,
	} {
		_, err := tryRead(twoRows, choice)
		assert.ErrorContains(t, err, want)
	}
}

func TestColumnThatLooksMeantIsPointedOut(t *testing.T) {
	got := read(t, "time_s,position_m,speed_wheel\n0,0,36\n1,10,36\n")
	require.Contains(t, got.Notes, `Column "speed_wheel" is not used; if it is the speed, pass --column speed=3.`)
}

func TestRowCutShortIsAFault(t *testing.T) {
	got := read(t, "time_s,position_m,speed_kmh\n0,0,36\n1,10,36\n2,2")
	require.Len(t, got.samples, 2)
	require.Equal(t, []string{FaultCutShort}, got.faults())
}
