package rsc

import (
	"slices"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor/internal/part"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
	"github.com/vialibera/vialibera/supervisor/internal/way"
)

// This file implements coded-zone.

// watchZone switches the receiver at the borders of announced zones. Where the
// odometry error leaves it open which side the train is on, a code is used, and none is missed.
func (r *Receiver) watchZone() {
	m, inZone := &r.Motion, false
	for _, zone := range r.Way.Lists().Zones {
		if m.MaxFrontM() >= zone.FromM && m.MinFrontM() < zone.ToM {
			inZone = r.On() || r.pickup.code != codes.AC || m.MinFrontM() >= zone.FromM || zone.FromM <= m.PlaceOf(m.StartOdometerM())
		}
	}
	if inZone != r.inZone {
		r.inZone, r.byKey = inZone, false
		r.Signals.NoteZoneBorder(!inZone)
		r.switchOnOrOff("at the border of a coded zone")
	}
}

// PressRSC switches the receiver outside announced zones.
func (r *Receiver) PressRSC() {
	if r.inZone {
		r.RefuseKey("RSC", rule.CodedZone, "RSC stays on in an announced coded zone")
		return
	}
	r.byKey = !r.byKey
	r.switchOnOrOff("by its key")
	r.Watch()
}

// CutOut cuts the receiver out, or in again (exclusion). What codes have said stays, but none will repeat it.
func (r *Receiver) CutOut(out bool) {
	if r.cutOut = out; out {
		r.CancelAcknowledgement()
		r.Signals.NoteZoneBorder(true)
	}
	r.switchOnOrOff("by the exclusion switch")
}

// Turn is called when the train changes ends. The codes were for the other direction.
func (r *Receiver) Turn() {
	r.inZone, r.byKey, r.pickup, r.handedOver = false, false, pickup{}, codes.AC
	r.CancelAcknowledgement()
	r.switchOnOrOff("with the change of ends")
}

func (r *Receiver) switchOnOrOff(how string) {
	on := (r.inZone || r.byKey) && !r.cutOut
	if on == r.On() {
		return
	}
	r.toldOff, r.ended, r.ceilingKmh, r.applyDeadline = true, codes.AC, 0, part.Deadline{}
	r.endSilence()
	if on {
		r.becomeAwaiting(r.firstCodeDue())
		r.Log(part.Notice, rule.CodedZone, "RSC on "+how)
	} else {
		r.becomeOff()
		r.Log(part.Notice, rule.CodedZone, "RSC off "+how)
	}
}

func (r *Receiver) becomeOff() { r.state, r.code, r.lossDeadline = off, codes.AC, part.Deadline{} }

// zoneEnding reports whether the train may have left its coded zone already.
func (r *Receiver) zoneEnding() bool { return zoneEndsBy(r.Common, r.Way, r.Motion.MaxFrontM()) }

// ZoneEndsBy reports whether the train is in a coded zone that ends by a place.
func (s *Status) ZoneEndsBy(atM float64) bool { return s.inZone && zoneEndsBy(s.Common, s.way, atM) }

func zoneEndsBy(c *part.Common, known *way.Known, atM float64) (ends bool) {
	for _, zone := range known.Lists().Zones {
		if c.Motion.MaxFrontM() >= zone.FromM && c.Motion.MinFrontM() < zone.ToM {
			ends = atM >= zone.ToM
		}
	}
	return ends
}

// CodedBefore reports whether codes may be received on the way to a place.
func (s *Status) CodedBefore(atM float64) bool {
	if next := s.way.NextMain(); s.uncodedRoute && next != nil && atM <= next.AtM {
		return false
	}
	return s.On || slices.ContainsFunc(s.way.Lists().Zones, func(zone way.Span) bool {
		return zone.FromM < atM && zone.ToM > s.Motion.MinFrontM()
	})
}
