package server

import (
	"cmp"
	"math"
	"slices"

	"github.com/vialibera/vialibera/internal/service/wire"
	"github.com/vialibera/vialibera/supervisor"
)

const (
	maxRecentMessages = 256
	maxRecentBytes    = 1 << 20
)

// recent is what has come since the last odometry. A journey's first odometry gives
// it a time and a place, and only then does it show which journey it was sent for.
type recent struct {
	train     *supervisor.Train
	trackside []recentMessage
	bytes     int
	// overrun says that a balise was left out.
	overrun bool
}

type recentMessage struct {
	wire.Received
	bytes int
}

func (m recentMessage) hasBalises() bool { return len(m.Input.Balises) > 0 }

// takeTrackside takes the trackside's parts out of a message, and returns them.
func takeTrackside(r *wire.Received) (track wire.Received) {
	from, to := &r.Input, &track.Input
	to.Balises, to.Infill, to.Code, to.Pulses, track.Unplaced = from.Balises, from.Infill, from.Code, from.Pulses, r.Unplaced
	from.Balises, from.Infill, from.Code, from.Pulses, r.Unplaced = nil, nil, nil, nil, nil
	return track
}

func (r *recent) add(received wire.Received, bytes int) {
	r.train = cmp.Or(received.Input.Train, r.train)
	m := recentMessage{takeTrackside(&received), bytes}
	if in := &m.Input; !m.hasBalises() && in.Infill == nil && in.Code == nil && in.Pulses == nil {
		return
	}
	// Codes are repeated, so the oldest make room.
	for len(r.trackside) >= maxRecentMessages || r.bytes+bytes > maxRecentBytes {
		i := slices.IndexFunc(r.trackside, func(m recentMessage) bool { return !m.hasBalises() })
		if i < 0 {
			r.overrun = r.overrun || m.hasBalises()
			return
		}
		r.bytes -= r.trackside[i].bytes
		r.trackside = slices.Delete(r.trackside, i, i+1)
	}
	r.trackside, r.bytes = append(r.trackside, m), r.bytes+bytes
}

// keepNear drops what came before the first balise that belongs to a new journey, as
// told by its being no nearer to the old journey's odometer reading than to the new one's.
func (r *recent) keepNear(newM, oldM float64) {
	first := slices.IndexFunc(r.trackside, func(m recentMessage) bool {
		return len(m.Unplaced) > 0 || slices.ContainsFunc(m.Input.Balises, func(b supervisor.Balise) bool {
			return math.Abs(b.OdometerM-newM) <= math.Abs(b.OdometerM-oldM)
		})
	})
	if first < 0 {
		first = len(r.trackside)
	}
	r.trackside = r.trackside[first:]
}
