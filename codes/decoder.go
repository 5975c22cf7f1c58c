package codes

import "math"

// silenceS is how long a carrier must keep still to count as gone. Where two
// sections meet, two of the longest half periods (0.4 s) can run together.
const silenceS = 1.0

// rates are the rates in use, with the half periods in a row that prove one.
// Code 75 gets five, the most that fit in 3 s beside a garbled change. Faster
// rates are more permissive and quicker to count, so they need more.
var rates = [...]rate{{75, 5}, {120, 6}, {180, 8}, {270, 12}}

type rate struct {
	perMinute int
	needed    int
}

// halfPeriodS is how long the carrier stays on, and then off.
func halfPeriodS(perMinute int) float64 { return 30 / float64(perMinute) }

// Decoder reads the RSC code from the edges of the two carriers.
//
// A code is decoded once each carrier has kept its rate for several periods,
// or, for the second carrier, has been silent. Until then the old code stands,
// for the hold time at most. A second without an edge of the 50 Hz carrier is
// AC at once.
//
// A Decoder is a plain value: it does not allocate, and may be copied.
type Decoder struct {
	toleranceS, holdS float64
	fourCodes         bool

	carriers [2]carrierState
	code     Code
	// confirmedS is when both carriers last agreed with code.
	confirmedS float64
}

type carrierState struct {
	lastEdgeS float64
	on        bool
	// run counts the latest half periods in a row that fit rate.
	rate rate
	run  int
}

// NewDecoder returns a Decoder that reads AC. toleranceS is the error allowed
// on a half period, usually 0.018; from 0.027 on, rates overlap and read as the
// slower one. holdS is how long the old code stands while a change is decoded;
// with less than the usual 3, a change may pass through AC. With fourCodes it is
// RS4 equipment, which hears only the 50 Hz carrier.
func NewDecoder(toleranceS, holdS float64, fourCodes bool) Decoder {
	never := carrierState{lastEdgeS: math.Inf(-1)}
	return Decoder{toleranceS: toleranceS, holdS: holdS, fourCodes: fourCodes, carriers: [2]carrierState{never, never}}
}

// Feed takes the next edge. Edges of both carriers must come in order of time;
// one that does not counts as noise. A repeat of a carrier's last edge is
// ignored, as is one with an unknown carrier or a time that is not finite.
func (d *Decoder) Feed(edge Edge) {
	if !d.hears(edge) {
		return
	}
	// A code that has lapsed must be decoded afresh.
	d.code = d.Code(edge.TimeS)
	d.carriers[edge.Carrier].feed(edge, d.toleranceS)
	if code := d.read(edge.TimeS); code != AC {
		d.code, d.confirmedS = code, edge.TimeS
	}
}

func (d *Decoder) hears(edge Edge) bool {
	heard := edge.Carrier == Carrier50 || edge.Carrier == Carrier178 && !d.fourCodes
	if !heard || math.IsNaN(edge.TimeS) || math.IsInf(edge.TimeS, 0) {
		return false
	}
	last := &d.carriers[edge.Carrier]
	return edge.TimeS != last.lastEdgeS || edge.On != last.on
}

// Code returns the code in force at a time on the edges' clock, given that
// every edge up to that time has been fed.
func (d *Decoder) Code(nowS float64) Code {
	if near(nowS, d.confirmedS, d.holdS) && !d.carriers[Carrier50].silent(nowS) {
		return d.code
	}
	return AC
}

// read returns the code that both carriers show now, or AC if there is none.
func (d *Decoder) read(nowS float64) Code {
	heard := [2]int{d.carriers[Carrier50].perMinute(nowS, d.toleranceS), d.carriers[Carrier178].perMinute(nowS, d.toleranceS)}
	for code := range codeTable {
		if codeTable[code].perMinute == heard {
			return Code(code)
		}
	}
	return AC
}

func (c *carrierState) feed(edge Edge, toleranceS float64) {
	var fits rate
	for _, r := range rates {
		if edge.On != c.on && near(edge.TimeS-c.lastEdgeS, halfPeriodS(r.perMinute), toleranceS) {
			fits = r
			break
		}
	}
	if fits != c.rate {
		c.rate, c.run = fits, 0
	}
	c.run = min(c.run+1, fits.needed)
	c.lastEdgeS, c.on = edge.TimeS, edge.On
}

// unsettled is the rate of a carrier that is neither silent nor steady.
const unsettled = -1

// perMinute returns the proven rate, 0 for silence, or unsettled.
func (c *carrierState) perMinute(nowS, toleranceS float64) int {
	switch {
	case c.silent(nowS):
		return 0
	case c.run > 0 && c.run == c.rate.needed && near(nowS, c.lastEdgeS, halfPeriodS(c.rate.perMinute)+toleranceS):
		return c.rate.perMinute
	default:
		return unsettled
	}
}

func (c *carrierState) silent(nowS float64) bool { return !near(nowS, c.lastEdgeS, silenceS) }

// near looks both ways, so that a clock that jumps back keeps nothing alive.
// The microsecond forgives rounding in times as large as the Unix epoch's.
func near(aS, bS, withinS float64) bool { return math.Abs(aS-bS) <= withinS+1e-6 }
