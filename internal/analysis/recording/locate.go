package recording

import (
	"errors"
	"io"
)

// Fix is a place on the earth at a time, in degrees.
type Fix struct{ TimeS, Latitude, Longitude float64 }

// TrackPlace is where on a track a fix lies, if it is Found near one.
type TrackPlace struct {
	AtM   float64
	Found bool
}

// Locator matches the fixes of a whole run to a track, and returns a place for each.
type Locator func([]Fix) ([]TrackPlace, error)

// locateAll takes the odometer's part where there is a track to match the run to.
// Matching needs the whole run, so this alone holds all its rows in memory.
func locateAll(read func() (row, error), locate Locator) (func() (row, error), error) {
	var rows []row
	var fixes []Fix
	var fixRows []int
	for {
		r, err := read()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		if len(rows) == maxHeldRows {
			return nil, refuse(r.line, "a run that is matched to a track may have at most %d samples; split it", maxHeldRows)
		}
		if r.hasPlace && !r.stale {
			fixes, fixRows = append(fixes, Fix{r.timeS, r.degrees.y, r.degrees.x}), append(fixRows, len(rows))
		}
		rows = append(rows, r)
	}
	places, err := locate(fixes)
	if err != nil {
		return nil, err
	}
	var anchors []int
	for i, p := range places {
		if p.Found {
			rows[fixRows[i]].positionM, anchors = p.AtM, append(anchors, fixRows[i])
		}
	}
	if len(anchors) == 0 {
		return nil, refuse(0, "no sample lies near the track")
	}
	bridge(rows, anchors)
	keepForward(rows)
	return func() (r row, err error) {
		if len(rows) == 0 {
			return r, io.EOF
		}
		r, rows = rows[0], rows[1:]
		return r, nil
	}, nil
}

// bridge places the other rows by their speeds, from the anchors that have a position.
func bridge(rows []row, anchors []int) {
	const doubtfulM = 200
	const doubt = "no fix lies near the track here, so the position is reckoned from the speeds"
	ranM := make([]float64, len(rows))
	for i := 1; i < len(rows); i++ {
		ranM[i] = ranM[i-1] + runM(&rows[i-1], &rows[i])
	}
	next := 0
	for i := range rows {
		if next < len(anchors) && anchors[next] == i {
			next++
			continue
		}
		from, to := anchors[max(next-1, 0)], anchors[min(next, len(anchors)-1)]
		scale := 1.0
		if ranM[to] > ranM[from] {
			scale = (rows[to].positionM - rows[from].positionM) / (ranM[to] - ranM[from])
		}
		rows[i].positionM = rows[from].positionM + scale*(ranM[i]-ranM[from])
		switch far := max(ranM[i], ranM[to])-min(ranM[i], ranM[from]) > doubtfulM; {
		case far && from == to:
			rows[i].unplaced = "the train is off the track that is known"
		case far:
			rows[i].doubt = doubt
		}
	}
}

// keepForward keeps the noise in the fixes from moving the train backwards, or at rest.
func keepForward(rows []row) {
	const scatterM = 8
	for i := 1; i < len(rows); i++ {
		last, r := &rows[i-1], &rows[i]
		stepM := r.positionM - last.positionM
		if stepM < 0 || standing(last, r) && stepM <= scatterM {
			r.positionM = last.positionM
		}
		r.distanceM = last.distanceM + r.positionM - last.positionM
		if stepM < -4*slackM {
			r.unplaced, r.distanceM = "the train has turned back, and the line holds for one direction", last.distanceM+runM(last, r)
		}
		if !r.afterGap && stepM > slackM+max(2*runM(last, r), 15*(r.timeS-last.timeS)) {
			r.afterJump = true
			r.fault(FaultJump, r.line, "the position on the track jumps ahead by %.0f m; followed, but not counted as speed", stepM)
		}
	}
}
