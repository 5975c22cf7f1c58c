package recording

import "slices"

// tcxReader yields the track points of a Garmin Training Center file, lap after lap.
type tcxReader struct {
	*xmlReader
	clock clock
	src   *source
	// settled says that it is known whether places are coordinates or distances.
	settled bool
}

func openTCX(x *xmlReader) *source {
	t := &tcxReader{xmlReader: x}
	explainEmpty := func() error {
		return refuse(0, "there are no track points with a time (Trackpoint); export the recorded activity, not a workout")
	}
	t.src = &source{
		Info: Info{Format: "TCX"}, read: x.rows(t.next, explainEmpty), inspect: t.inspect, clock: &t.clock,
		planar: true, degrees: true, dated: true,
		timeUnit: seconds, placeUnit: metres, speedUnit: metresPerSecond, speedName: "the speed",
	}
	return t.src
}

func (t *tcxReader) next() (row, error) {
	for {
		e, err := t.element()
		if err != nil {
			return row{}, err
		}
		if !is(e, "Trackpoint") {
			continue
		}
		f := fields{line: t.line()}
		texts, err := t.texts("Time", "LatitudeDegrees", "LongitudeDegrees", "Speed", "DistanceMeters")
		if err != nil {
			return row{}, err
		}
		if texts[0] == "" {
			t.skipped.fault(FaultMissing, f.line, "a point has no time; skipped")
			continue
		}
		r := row{line: f.line, timeS: f.time(&t.clock, texts[0])}
		f.place(&r, texts[1], texts[2])
		f.speed(&r, texts[3])
		// The distance waits here, in case no point has coordinates.
		if r.recordedM, r.hasDistance = f.number("DistanceMeters", texts[4]); t.settled && !t.src.planar {
			placeByDistance(&r)
		}
		return r, f.err
	}
}

// inspect falls back on the device's own distance, in a file without coordinates.
func (t *tcxReader) inspect(head []row) {
	if t.settled = true; slices.ContainsFunc(head, func(r row) bool { return r.hasPlace }) {
		return
	}
	t.src.planar, t.src.degrees = false, false
	for i := range head {
		placeByDistance(&head[i])
	}
}

func placeByDistance(r *row) { r.place, r.hasPlace = vector{x: r.recordedM}, r.hasDistance }
