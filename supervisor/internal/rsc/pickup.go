package rsc

import (
	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor/internal/part"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
)

// pickup is what is in the rails now, whether or not the receiver is on. It comes
// as a code, or as pulses to decode (code-decoding).
type pickup struct {
	code      codes.Code
	odometerM float64
	// starLost says that four-code equipment has left a star off the code.
	starLost bool
	repeatBy part.Deadline

	decoding bool
	decoder  codes.Decoder
	// edgeClockS turns the supervisor's time into that of the edges.
	edgeClockS, lastEdgeS float64
}

// TakeCode takes a code that was in the rails at an odometer reading.
func (r *Receiver) TakeCode(code codes.Code, odometerM float64) {
	p := &r.pickup
	p.starLost = r.Train.FourCodes && code.Valid() && code != code.Plain()
	if p.starLost || !code.Valid() {
		code = code.Plain()
	}
	p.code, p.odometerM, p.decoding, p.repeatBy = code, odometerM, false, r.After(r.Params.CodeRepeatS)
}

// TakePulses takes edges of the carriers.
func (r *Receiver) TakePulses(edges []codes.Edge) {
	if len(edges) == 0 {
		return
	}
	p, latestS := &r.pickup, edges[0].TimeS
	fresh := !p.decoding
	if fresh {
		p.decoder, p.decoding = codes.NewDecoder(r.Params.DecodeToleranceS, r.Params.DecodeHoldS, r.Train.FourCodes), true
	}
	for _, edge := range edges {
		p.decoder.Feed(edge)
		latestS = max(latestS, edge.TimeS)
	}
	// A sender that only repeats its last edge must not keep a code alive.
	if fresh || latestS != p.lastEdgeS {
		p.lastEdgeS, p.edgeClockS = latestS, latestS-r.Motion.NowS()
	}
}

// ResetDecoder is called when the train's equipment has changed.
func (r *Receiver) ResetDecoder() { r.pickup.decoding = false }

// refresh decodes pulses up to now, and ends a code that has not been repeated.
func (p *pickup) refresh(c *part.Common) {
	if p.decoding {
		p.code, p.odometerM = p.decoder.Code(c.Motion.NowS()+p.edgeClockS), c.Motion.OdometerM()
	} else if c.Overdue(p.repeatBy) {
		p.code, p.odometerM = codes.AC, c.Motion.OdometerM()
	}
}

func (r *Receiver) logCode(code codes.Code) {
	name, message := rule.Name(""), "code "+code.String()
	switch {
	case r.pickup.decoding:
		name, message = rule.CodeDecoding, message+", decoded from pulses"
	case r.pickup.starLost:
		name, message = rule.FourCodeEquipment, message+": RS4 equipment does not hear the second carrier"
	}
	e := r.Log(part.Code, name, message)
	e.Limit.Origin = rule.Origin{Code: code, PositionM: e.PositionM}
}
