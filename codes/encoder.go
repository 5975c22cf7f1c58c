package codes

import "math"

const (
	// maxEncodedS bounds the work of one Append.
	maxEncodedS = 60
	// maxClockS is where a float64 grows too coarse to time a half period.
	maxClockS = 1e12
)

// Encoder makes the edges that a train hears from the trackside's relays. The
// zero Encoder has both carriers off.
type Encoder struct {
	on [2]bool
}

// Append adds to edges, in order of time, those of a code that is in the rails
// from fromS to toS, and returns the longer slice. Each call should begin where
// the last one ended. The relays keep time with the clock, so a change of code
// cuts a half period short, as entering another section does.
//
// Only the last minute of a longer interval is encoded. An interval that runs
// backwards, or a time beyond ±1e12 s, gives no edges.
func (e *Encoder) Append(edges []Edge, code Code, fromS, toS float64) []Edge {
	fromS = max(fromS, toS-maxEncodedS)
	if valid := fromS <= toS && math.Abs(toS) <= maxClockS; !valid {
		return edges
	}
	relays := [2]relay{newRelay(code.PerMinute(Carrier50), fromS, toS), newRelay(code.PerMinute(Carrier178), fromS, toS)}
	edges = e.switchTo(edges, Carrier50, relays[Carrier50].on(), fromS)
	edges = e.switchTo(edges, Carrier178, relays[Carrier178].on(), fromS)
	for {
		carrier := Carrier50
		if relays[Carrier178].nextS() < relays[Carrier50].nextS() {
			carrier = Carrier178
		}
		r := &relays[carrier]
		timeS := r.nextS()
		if math.IsInf(timeS, 1) {
			return edges
		}
		r.half++
		// Rounding may put an edge a hair outside the interval that counted it.
		edges = e.switchTo(edges, carrier, r.on(), min(max(timeS, fromS), toS))
	}
}

func (e *Encoder) switchTo(edges []Edge, carrier Carrier, on bool, timeS float64) []Edge {
	if e.on[carrier] == on {
		return edges
	}
	e.on[carrier] = on
	return append(edges, Edge{timeS, carrier, on})
}

// relay counts half periods from time 0, and is on in the even ones.
type relay struct {
	perMinute      float64
	half, lastHalf int64
}

func newRelay(perMinute int, fromS, toS float64) relay {
	halfAt := func(timeS float64) int64 { return int64(math.Floor(timeS * float64(perMinute) / 30)) }
	return relay{float64(perMinute), halfAt(fromS), halfAt(toS)}
}

func (r *relay) on() bool { return r.perMinute > 0 && r.half%2 == 0 }

// nextS returns the time of the next edge, or +Inf after the last.
func (r *relay) nextS() float64 {
	if r.half >= r.lastHalf {
		return math.Inf(1)
	}
	return float64(r.half+1) * 30 / r.perMinute
}
