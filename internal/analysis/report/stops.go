package report

import (
	"fmt"
	"math"

	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/supervisor"
)

const (
	// A train must have reached underWayKmh for its next standstill to be a stop of its
	// own. Drawing forward at a platform belongs to the stop before.
	underWayKmh = 10
	// The braking for a stop reaches back for as long as the train lost lossKmh
	// in every lossS. Coasting on the level loses less.
	lossKmh, lossS = 4, 10
	// peakS is the time over which the hardest braking is measured, so that a
	// speed in whole km/h does not exaggerate it.
	peakS = 5
	// nearStationM is how far from a station's place a train may stop, and be at it.
	nearStationM = 400
)

// stop is one standstill, and the braking that led to it.
type stop struct {
	// began is the sample at which the braking began, and arrived the first at rest.
	began, arrived sample
	// leftS is the last time at rest.
	leftS   float64
	peakMS2 float64
	// forced says that the emergency brake was commanded on the way.
	forced bool
}

func (s *stop) meanMS2() float64 {
	return float64(s.began.speedKmh) / units.KmhPerMS / max(s.arrived.timeS-s.began.timeS, 1e-3)
}

// stopWatch finds the stops of a run.
type stopWatch struct{ underWay, listed bool }

func (r *Recorder) watchStops(d *supervisor.Decision) {
	w, stops := &r.stopping, &r.report.stops
	switch {
	case d.SpeedKmh >= underWayKmh:
		*w = stopWatch{underWay: true}
	case d.SpeedKmh > r.params.StandstillKmh:
	case w.underWay && len(r.trace.samples) > 1:
		*w = stopWatch{listed: len(stops.items) < maxListed}
		s := measureStop(r.trace.samples)
		s.forced = s.forced && !r.params.Recorded
		stops.add(s)
	case w.listed:
		stops.items[len(stops.items)-1].leftS = d.TimeS
	}
}

// measureStop describes the braking that ends at the last sample.
func measureStop(run []sample) stop {
	last := len(run) - 1
	// Going back from the stop, the mark moves to each sample that is clearly faster.
	mark, fastest := last, last
	for i := last - 1; i >= 0 && (run[mark].timeS-run[i+1].timeS <= lossS || run[mark].speedKmh < underWayKmh); i-- {
		if run[i].speedKmh > run[fastest].speedKmh+withinKmh/10 {
			fastest = i
		}
		if run[i].speedKmh >= run[mark].speedKmh+lossKmh {
			mark = i
		}
	}
	// The braking began where the speed last left the level that it had before.
	began := fastest
	for began < mark && run[began+1].speedKmh >= run[fastest].speedKmh-withinKmh {
		began++
	}
	s := stop{began: run[began], arrived: run[last], leftS: run[last].timeS}
	s.peakMS2 = s.meanMS2()
	for from, to := began, began; to <= last; to++ {
		for from < to && run[to].timeS-run[from+1].timeS >= peakS {
			from++
		}
		if spanS := run[to].timeS - run[from].timeS; spanS >= peakS {
			s.peakMS2 = max(s.peakMS2, float64(run[from].speedKmh-run[to].speedKmh)/units.KmhPerMS/spanS)
		}
		s.forced = s.forced || run[to].command == commandEmergency
	}
	return s
}

// stopRow is a stop in the words of the page.
type stopRow struct{ Mark, Place, Where, Arrived, Stood, From, Distance, Mean, Peak string }

// stopRows also puts each stop on the chart.
func (r *Report) stopRows(d *document) []stopRow {
	var rows []stopRow
	for i := range r.stops.items {
		s := &r.stops.items[i]
		offsetM := r.frame.offsetAt(s.arrived.timeS)
		atM, fromM := s.arrived.positionM+offsetM, s.began.positionM+offsetM
		placeM := atM
		if r.frame.turned {
			placeM = s.arrived.positionM
		}
		row := stopRow{
			Mark: fmt.Sprint("S", i+1), Place: text.Metres(placeM), Where: text.Printable(r.stopPlace(atM)),
			Arrived: r.timeText(s.arrived.timeS), Stood: duration(s.leftS - s.arrived.timeS),
			From: kmh(float64(s.began.speedKmh)), Distance: text.Metres(s.arrived.runM - s.began.runM),
			Mean: fmt.Sprintf("%.2f", s.meanMS2()), Peak: fmt.Sprintf("%.2f", s.peakMS2),
		}
		if s.forced {
			row.Where += " (after an emergency brake)"
		}
		rows = append(rows, row)
		d.Chart.Marks = append(d.Chart.Marks, mark{
			Name: row.Mark, Kind: "stop", Text: fmt.Sprintf("stop: from %s in %s, at %s m/s²", row.From, row.Distance, row.Mean),
			PositionM: text.Rounded(atM, 1), TimeS: text.Rounded(s.arrived.timeS-r.startS, 1),
			FromM: text.Rounded(min(fromM, atM), 1), ToM: text.Rounded(max(fromM, atM), 1),
		})
	}
	return rows
}

// stopPlace names the station at a position, or else the signal just ahead.
func (r *Report) stopPlace(atM float64) string {
	name, nearestM := "", float64(nearStationM)
	for _, s := range r.stations {
		if awayM := math.Abs(s.positionM - atM); awayM <= nearestM && s.name != "" {
			name, nearestM = s.name, awayM
		}
	}
	if name != "" {
		return name
	}
	for _, s := range r.signals {
		if s.kind != supervisor.SignalDistant && s.positionM >= atM && s.positionM <= atM+nearStationM {
			return text.Metres(s.positionM-atM) + " before " + signalName(s.id)
		}
	}
	return ""
}
