package codes

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"
)

// savedDecoder is a Decoder as it is saved, in little-endian order. Snapshots hold
// it, so it must not change.
type savedDecoder struct {
	ToleranceS, HoldS, ConfirmedS float64
	FourCodes                     bool
	Code                          Code
	Carriers                      [2]savedCarrier
}

type savedCarrier struct {
	LastEdgeS      float64
	On             bool
	PerMinute, Run uint16
}

// MarshalBinary saves the decoder, with a code that it is half way through decoding.
func (d *Decoder) MarshalBinary() ([]byte, error) {
	saved := savedDecoder{ToleranceS: d.toleranceS, HoldS: d.holdS, ConfirmedS: d.confirmedS, FourCodes: d.fourCodes, Code: d.code}
	for i, c := range d.carriers {
		saved.Carriers[i] = savedCarrier{c.lastEdgeS, c.on, uint16(c.rate.perMinute), uint16(c.run)}
	}
	return binary.Append(nil, binary.LittleEndian, &saved)
}

// UnmarshalBinary loads what MarshalBinary saved. On an error the decoder stays as it was.
func (d *Decoder) UnmarshalBinary(data []byte) error {
	var saved savedDecoder
	size, err := binary.Decode(data, binary.LittleEndian, &saved)
	loaded := Decoder{toleranceS: saved.ToleranceS, holdS: saved.HoldS, confirmedS: saved.ConfirmedS, fourCodes: saved.FourCodes, code: saved.Code}
	sound := err == nil && size == len(data) && saved.Code.Valid() && math.Abs(saved.ToleranceS)+math.Abs(saved.HoldS)+math.Abs(saved.ConfirmedS) < math.Inf(1)
	for i, c := range saved.Carriers {
		carrier := carrierState{lastEdgeS: c.LastEdgeS, on: c.On, run: int(c.Run)}
		if known := slices.IndexFunc(rates[:], func(r rate) bool { return r.perMinute == int(c.PerMinute) }); known >= 0 {
			carrier.rate = rates[known]
		}
		loaded.carriers[i] = carrier
		sound = sound && carrier.rate.perMinute == int(c.PerMinute) && carrier.run <= carrier.rate.needed && c.LastEdgeS < math.Inf(1)
	}
	if !sound {
		return errors.New("it is not a saved decoder")
	}
	*d = loaded
	return nil
}
