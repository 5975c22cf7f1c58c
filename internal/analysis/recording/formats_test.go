package recording

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"github.com/vialibera/vialibera/supervisor"
)

// The ride of these tests goes north at 0.0001° a second, which is 40.03 km/h, across midnight.
const rideSeconds, rideKmh = 130, 40.03

var rideStart = time.Date(2024, 2, 29, 23, 59, 0, 0, time.UTC)

// ride writes a line for each second.
func ride(line func(at time.Time, latitude float64) string) string {
	var b strings.Builder
	for s := range rideSeconds + 1 {
		b.WriteString(line(rideStart.Add(time.Duration(s)*time.Second), 44+float64(s)/1e4) + "\n")
	}
	return b.String()
}

// rideAs fills in a pattern's {time layout} and its one verb for the latitude times a scale.
func rideAs(pattern string, scale float64) string {
	return ride(func(at time.Time, latitude float64) string {
		before, rest, _ := strings.Cut(pattern, "{")
		layout, after, _ := strings.Cut(rest, "}")
		line := before + at.Format(layout) + after
		if scale == 0 {
			return line
		}
		return fmt.Sprintf(line, latitude*scale)
	})
}

func sentence(body string) string {
	sum := byte(0)
	for i := range len(body) {
		sum ^= body[i]
	}
	return fmt.Sprintf("$%s*%02X", body, sum)
}

func nmeaRide(kinds ...string) string {
	return ride(func(at time.Time, latitude float64) string {
		place, clock := fmt.Sprintf("44%07.4f,N,00900.0000,W", (latitude-44)*60), at.Format("150405.00")
		all := map[string]string{
			"RMC": "GNRMC," + clock + ",A," + place + ",21.615,0.0," + at.Format("020106") + ",,,A",
			"GGA": "GPGGA," + clock + "," + place + ",1,09,0.9,50.0,M,47.0,M,,",
			"GLL": "GPGLL," + place + "," + clock + ",A",
			"VTG": "GPVTG,0.0,T,,M,21.615,N,40.03,K", "GSA": "GPGSA,A,3,01,02",
		}
		var lines []string
		for _, kind := range kinds {
			lines = append(lines, sentence(all[kind]))
		}
		return strings.Join(lines, "\r\n")
	})
}

const iso = "{2006-01-02T15:04:05Z}"

func tcxRide() string {
	return "<TrainingCenterDatabase><Activities><Activity><Lap><DistanceMeters>9</DistanceMeters><Track>" + rideAs("<Trackpoint><Time>"+iso+"</Time><Position>"+
		"<LatitudeDegrees>%.4f</LatitudeDegrees><LongitudeDegrees>-9</LongitudeDegrees></Position><Extensions><x:TPX><x:Speed>11.12</x:Speed></x:TPX></Extensions></Trackpoint>", 1) +
		"</Track></Lap></Activity></Activities></TrainingCenterDatabase>"
}

func kmlRide() string {
	return "<kml><Placemark><TimeStamp><when>2024-02-29T10:00:00Z</when></TimeStamp><Point><coordinates>1,1</coordinates></Point></Placemark>" +
		"<Placemark><gx:MultiTrack><gx:Track>" + rideAs("<when>"+iso+"</when>", 0) + rideAs("<gx:coord>-9 %.4f 12</gx:coord>{}", 1) +
		`<ExtendedData><gx:SimpleArrayData name="bearing">` + rideAs("<gx:value>359</gx:value>{}", 0) + `</gx:SimpleArrayData><gx:SimpleArrayData name="speed">` +
		rideAs("<gx:value>11.12</gx:value>{}", 0) + "</gx:SimpleArrayData></ExtendedData></gx:Track></gx:MultiTrack></Placemark></kml>"
}

func zipped(t testing.TB, files map[string]string) string {
	t.Helper()
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for name, content := range files {
		f, err := w.CreateHeader(&zip.FileHeader{Name: name})
		require.NoError(t, err)
		_, err = io.WriteString(f, content)
		require.NoError(t, err)
	}
	require.NoError(t, w.Close())
	return b.String()
}

// workbook has a sheet of remarks, and then the ride under a title, in cells that show less than they hold.
func workbook(t testing.TB, seconds int, dateApart bool) string {
	t.Helper()
	book := excelize.NewFile()
	_, err := book.NewSheet("Corsa")
	require.NoError(t, err)
	style := func(format int) int {
		id, err := book.NewStyle(&excelize.Style{NumFmt: format})
		require.NoError(t, err)
		return id
	}
	const twoDecimals, date, hoursMinutes = 2, 14, 20
	require.NoError(t, book.SetCellValue("Sheet1", "A1", "Remarks"))
	require.NoError(t, book.SetCellValue("Corsa", "B1", "A ride"))
	require.NoError(t, book.SetSheetRow("Corsa", "B3", &[]any{"Data", "Ora", "Lat", "Lon", "Nota"}))
	for s := range seconds + 1 {
		days := 45351 + float64(86340+s)/secondsPerDay
		row := []any{nil, days, 44 + float64(s)/1e4, -9}
		if dateApart {
			row[0], row[1] = int(days), float64((86340+s)%secondsPerDay)/secondsPerDay
		}
		require.NoError(t, book.SetSheetRow("Corsa", fmt.Sprint("B", 4+s), &row))
	}
	for column, format := range map[string]int{"B": date, "C": hoursMinutes, "D": twoDecimals} {
		require.NoError(t, book.SetCellStyle("Corsa", column+"4", fmt.Sprint(column, 4+seconds), style(format)))
	}
	data, err := book.WriteToBuffer()
	require.NoError(t, err)
	return data.String()
}

func TestEveryFormatOfOneRideReadsAlike(t *testing.T) {
	for name, content := range map[string]string{
		"NMEA":                      nmeaRide("GGA", "GSA", "RMC", "VTG"),
		"NMEA with no date":         nmeaRide("GGA", "VTG"),
		"NMEA with places alone":    nmeaRide("GLL"),
		"NMEA behind a prefix":      "# logger\n" + strings.ReplaceAll(nmeaRide("RMC"), "$", "NMEA,$"),
		"TCX":                       tcxRide(),
		"KML":                       kmlRide(),
		"KML, by turns":             "<kml><gx:Track>" + rideAs("<when>"+iso+"</when><gx:coord>-9 %.4f 0</gx:coord>", 1) + "</gx:Track></kml>",
		"KML placemarks":            "<kml>" + rideAs("<Placemark><TimeStamp><when>"+iso+"</when></TimeStamp><Point><coordinates>-9,%.4f,0</coordinates></Point></Placemark>", 1) + "</kml>",
		"KMZ":                       zipped(t, map[string]string{"doc.kml": kmlRide()}),
		"xlsx":                      workbook(t, rideSeconds, false),
		"xlsx with the date apart":  workbook(t, rideSeconds, true),
		"split time":                "Year,Month,Day,Hour,Minute,Second,Lat,Lon,Speed\n" + rideAs("{2006,1,2,15,4,5},%.4f,-9,11.12", 1),
		"split time, Italian":       "Giorno;Ore;Minuti;Secondi;ms;Lat;Lon\n" + rideAs("{2;15;04;05};0;%.4f;-9", 1),
		"hhmmss":                    "DATE,TIME,LATITUDE N/S,LONGITUDE E/W\n" + rideAs("{060102,150405},%.6fN,009.000000W", 1),
		"date and time, no marks":   "time,lat,lon\n" + rideAs("{20060102150405},%.4f,-9", 1),
		"degrees times ten million": "time,lat,lon\n" + rideAs("{15:04:05},%.0f,-90000000", 1e7),
	} {
		got, err := tryRead(content)
		require.NoError(t, err, name)
		last := got.last()
		assert.Empty(t, got.faults(), name)
		assert.Len(t, got.samples, rideSeconds+1, name)
		assert.InDeltaSlice(t, []float64{rideSeconds, 70, 44.013, -9}, []float64{last.TimeS, last.ClockS, last.Latitude, last.Longitude}, 1e-6, name)
		assert.InDelta(t, rideKmh, got.topKmh(), 0.02, name)
		assert.InDelta(t, 1445.5, last.DistanceM, 1, name)
		assert.True(t, got.HasClock, name)
	}
}

func TestTimeOfDayIsTheFilesOwn(t *testing.T) {
	got := read(t, "time,speed_kmh\n2024-06-01T08:30:00+02:00,9\n2024-06-01T08:30:01+02:00,9\n")
	assert.Equal(t, "UTC+02:00", got.Zone)
	assert.InDelta(t, 8.5*3600, got.samples[0].ClockS, 0)
	for _, stopwatch := range []string{twoRows, "time,speed_kmh\n0:00:00,9\n0:00:01,9\n", "time,speed_kmh\n12:00.0,9\n12:01.0,9\n"} {
		assert.False(t, read(t, stopwatch).HasClock, stopwatch)
	}
}

func TestSecondsAreNotTakenForAClock(t *testing.T) {
	points := drive(1, 0, 36, 300, 36)
	for i := range points {
		points[i].timeS += 100_000
	}
	require.InDelta(t, 300, read(t, write(speeds, points)).last().TimeS, 0)
}

func TestNMEAFlawsAreListed(t *testing.T) {
	lines := strings.Split(nmeaRide("RMC"), "\n")
	lines[20] = strings.Replace(lines[20], "21.615", "91.615", 1)
	lines[60] = sentence("GNRMC,000000.00,V,,,,,,,010324,,,N")
	got := read(t, strings.Join(lines, "\n")+"$GNRMC,000111.00,A,44")
	assert.Equal(t, []string{FaultMissing, FaultMissing, FaultCutShort}, got.faults())
	assert.InDelta(t, rideKmh, got.topKmh(), 0.02)
}

func TestTCXWithoutCoordinatesGoesByItsDistance(t *testing.T) {
	got := read(t, "<TrainingCenterDatabase>"+rideAs("<Trackpoint><Time>"+iso+"</Time><DistanceMeters>%.0f</DistanceMeters></Trackpoint>", 1e5)+"</TrainingCenterDatabase>")
	assert.InDelta(t, 1300, got.last().DistanceM, 0.1)
}

const openRailsLog = "TIME,TRAINSPEED,MAXSPEED,SIGNALASPECT,ELEVATION,DIRECTION,DISTANCETRAVELLED,BRAKEPRESSURE,\n" +
	"07:00:00,0022.4,0050.0,STOP,-01.5,F,1000,000,\n07:00:05,0022.4,0050.0,STOP,00.0,F,1050.125,000,\n07:00:10,0022.4,0025.0,-,00.0,F,1100.25,012,\n"

func TestOpenRailsLogInEachLocale(t *testing.T) {
	for _, content := range []string{openRailsLog, strings.ReplaceAll(openRailsLog, ".", ","), strings.NewReplacer(",", ";", ".", ",").Replace(openRailsLog)} {
		got := read(t, content)
		// The distance shows that this route is in mph.
		assert.Equal(t, [][3]float64{{0, 1000, 36.05}, {5, 1050.13, 36.05}, {10, 1100.25, 36.05}}, got.motion(), content)
		assert.Equal(t, Controls{LimitKmh: 40.23, Reverser: supervisor.ReverserForward}, got.last().Controls, content)
	}
}

func TestNewRefusalsNameTheCause(t *testing.T) {
	var unnamed strings.Builder
	for s := range 20 {
		fmt.Fprintf(&unnamed, "%d,%d,36,a\n%[1]d,%[3]d,36,b\n", s, 10*s, 5000+10*s)
	}
	for want, content := range map[string]string{
		"every sample has the same time":  "time_s,position_m\n5,0\n5,900\n5,2000\n",
		"--column vehicle=NAME":           "time_s,position_m,speed_kmh,who\n" + unnamed.String(),
		"after the first 200 rows":        strings.Repeat("title\n", 300) + twoRows,
		"200 rows and 64 KiB":             strings.Repeat("a long, long title\n", 5000) + twoRows,
		"--column latitude=:e7":           "time_s,lat,lon\n0,44000000,9000000\n",
		"not a position of the reverser":  "time_s,speed_kmh,reverser\n0,3,sideways\n",
		"never knew its position":         sentence("GPRMC,100000,V,,,,,,,090324,,,N"),
		"a plan and not a recording":      "<kml><Placemark><LineString><coordinates>9,44 9,45</coordinates></LineString></Placemark></kml>",
		"2 times (when) and 1 places":     "<kml><Track><when>10:00:00</when><when>10:00:01</when><coord>9 44</coord></Track></kml>",
		"no track points with a time":     "<TrainingCenterDatabase/>",
		"a spreadsheet that is not xlsx":  zipped(t, map[string]string{"content.xml": "<a/>"}),
		"damaged or cut short":            workbook(t, 2, false)[:900],
		"more vehicles than the limit of": "train,time_s,speed_kmh\n" + rideAs("a{405},0,9", 0) + rideAs("b{405},0,9", 0),
	} {
		_, err := tryRuns(content, Options{})
		assert.ErrorContains(t, err, want)
	}
}

func TestCoordinatesInAStatedForm(t *testing.T) {
	for unit, row := range map[string]string{"e6": "44500000,9250000", "ddmm": "4430,915", "semicircles": "530905680,110356799"} {
		got := read(t, "time_s,lat,lon\n0,"+row+"\n", "latitude=:"+unit).last()
		assert.InDeltaSlice(t, []float64{44.5, 9.25}, []float64{got.Latitude, got.Longitude}, 1e-6, unit)
	}
}

func TestLimitsAndIdsAreNeverDroppedInSilence(t *testing.T) {
	for _, heading := range []string{"limit", "MAXSPEED", "Vmax (km/h)", "Velocità massima", "line_speed"} {
		assert.InDelta(t, 80, read(t, "time_s,speed_kmh,"+heading+"\n0,36,80\n").last().LimitKmh, 0, heading)
	}
	for heading, role := range map[string]string{"signal_limit": "limit", "v_allowed": "limit", "id": "vehicle", "Loco No.": "vehicle", "unit_id": "vehicle"} {
		notes := read(t, "time_s,speed_kmh,"+heading+"\n0,36,80\n").Notes
		assert.Contains(t, notes, fmt.Sprintf("Column %q is not used; if it is the %s, pass --column %[2]s=3.", heading, role))
	}
}

// short keeps a seed to its first lines, so that the fuzzer is quick.
func short(content string) string { return strings.Join(strings.SplitAfter(content, "\n")[:8], "") }

func FuzzNMEA(f *testing.F) {
	// Without checksums, a changed sentence is still read.
	unchecked := strings.NewReplacer("*", ",")
	fuzz(f, short(nmeaRide("GGA", "RMC", "VTG")), unchecked.Replace(short(nmeaRide("GLL", "RMC", "VTG"))))
}

func FuzzTCX(f *testing.F)       { fuzz(f, short(tcxRide())) }
func FuzzOpenRails(f *testing.F) { fuzz(f, openRailsLog, strings.ReplaceAll(openRailsLog, ".", ",")) }

func FuzzKML(f *testing.F) {
	fuzz(f, `<kml><Placemark><Track><when>10:00:00</when><when>10:00:01</when><coord>9 44</coord><coord>9 44.0001</coord>`+
		`<SimpleArrayData name="speed"><value>11</value></SimpleArrayData></Track></Placemark></kml>`,
		`<kml><Placemark><TimeStamp><when>10:00:00</when></TimeStamp><Point><coordinates>9,44</coordinates></Point></Placemark></kml>`)
}

// FuzzWorkbook changes the sheet inside the archive, since a changed archive fails its checksum.
func FuzzWorkbook(f *testing.F) {
	const sheet = "xl/worksheets/sheet2.xml"
	data, files := workbook(f, 2, true), map[string]string{}
	archive, err := zip.NewReader(strings.NewReader(data), int64(len(data)))
	require.NoError(f, err)
	for _, member := range archive.File {
		r, err := member.Open()
		require.NoError(f, err)
		content, err := io.ReadAll(r)
		require.NoError(f, err)
		files[member.Name] = string(content)
	}
	f.Add(files[sheet])
	f.Fuzz(func(t *testing.T, content string) {
		files[sheet] = content
		requireSound(t, zipped(t, files))
	})
}
