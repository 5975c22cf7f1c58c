package recording

import (
	"math"

	"github.com/vialibera/vialibera/internal/base/units"
)

// zusiReader yields the entries of a Zusi 3 result. Zusi leaves out a value
// that is 0, and writes -1 for none.
type zusiReader struct {
	*xmlReader
	clock clock
}

func openZusi(x *xmlReader) *source {
	z := &zusiReader{xmlReader: x}
	explainEmpty := func() error {
		return refuse(0, "this Zusi file has no entries (FahrtEintrag); use the .result.xml that the recorder writes")
	}
	// Zusi writes an entry every 50 m, or after 10 s.
	const regularS = 15
	return &source{
		Info: Info{Format: "Zusi 3 result", HasLimits: true}, read: x.rows(z.next, explainEmpty), clock: &z.clock,
		dated: true, regularS: regularS, timeUnit: seconds, placeUnit: metres, speedUnit: metresPerSecond,
	}
}

func (z *zusiReader) next() (row, error) {
	for {
		e, err := z.element()
		if err != nil {
			return row{}, err
		}
		if !is(e, "FahrtEintrag") {
			continue
		}
		f := fields{line: z.line()}
		positionM, _ := f.attribute(e, "FahrtWeg")
		speed, _ := f.attribute(e, "Fahrtsp")
		if positionM == -1 && f.err == nil {
			// An event, such as a key or a station, with no motion of its own.
			continue
		}
		r := row{
			line: f.line, timeS: f.time(&z.clock, attribute(e, "FahrtZeit")),
			place: vector{x: positionM}, hasPlace: true, speedKmh: math.Abs(speed), hasSpeed: speed != -1,
		}
		for _, name := range []string{"FahrtspStrecke", "FahrtspSignal"} {
			// Limits are whole km/h, which the file's m/s miss by a hair.
			limit, _ := f.attribute(e, name)
			if limitKmh := min(math.Round(limit*units.KmhPerMS*10)/10, maxSpeedKmh); limitKmh > 0 && (r.LimitKmh == 0 || limitKmh < r.LimitKmh) {
				r.LimitKmh = limitKmh
			}
		}
		return r, f.err
	}
}
