package playback

import (
	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/analysis/recording"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/supervisor"
)

// desk plays a recording's codes and keys, and stands in for the driver where
// it has none.
type desk struct {
	line         *line.Line
	recordedKeys bool
	// rearms says that the supervisor may not know it has a recording, and so
	// waits for the RF key.
	rearms bool
	// deaf says that recorded codes are left out.
	deaf bool

	// code holds from the sample that gave it; fresh says that this one did.
	code           supervisor.Code
	hasCode, fresh bool
	// down are the recorded keys, and told what the supervisor knows of them.
	down, told supervisor.Keys
	// keyedOn says that we have switched RSC on, and ownRSC that the recording
	// works that key itself.
	keyedOn, ownRSC bool
	// leftZone says that we have switched it off again.
	leftZone bool
	driver   supervisor.Driver
}

func (k *desk) take(s *recording.Sample) {
	// Without a line, any loss but that of 75 may be the end of a coded zone.
	zoneEnds := k.line == nil && s.HasCode && s.Code == codes.AC && (!k.hasCode || k.code.Code > codes.Code75)
	if k.fresh = s.HasCode && !k.deaf && !zoneEnds; k.fresh {
		k.code.Code, k.hasCode = s.Code, true
	} else if zoneEnds || s.NoRSC {
		k.hasCode = false
	}
	if k.line == nil {
		// The codes alone say when RSC is on.
		s.Keys &^= supervisor.KeyRSC
	}
	// The driver's first press of RSC must not switch off what we switched on for them.
	if s.Keys&supervisor.KeyRSC != 0 {
		if k.ownRSC = true; k.keyedOn {
			s.Keys &^= supervisor.KeyRSC
		}
	} else if k.ownRSC {
		k.keyedOn = false
	}
	k.down = s.Keys
}

// act adds the recorded code and keys to an input. last is nil at the start.
func (k *desk) act(at instant, in *supervisor.Input, last *supervisor.Decision) {
	if k.hasCode {
		in.Code, in.Pulses = &k.code, nil
	}
	press := k.switchRSC(at, last)
	if k.fresh = false; press != 0 || k.down != k.told {
		k.driver, k.told = supervisor.Driver{Press: press, Hold: k.down}, k.down
		in.Driver = &k.driver
	}
}

// switchRSC works the RSC key where the line announces no coded zone: on with a
// code, and off again once its loss has had its effect.
func (k *desk) switchRSC(at instant, last *supervisor.Decision) supervisor.Keys {
	if k.ownRSC {
		return 0
	}
	on := last != nil && last.RSC
	zone := k.zoneAt(at.positionM)
	wanted := zone != nil && zone.Unannounced || k.fresh && k.code.Code != codes.AC && !k.nearAnnouncedZone(at.positionM)
	switch {
	case !on && wanted && (!k.hasCode || k.code.Code != codes.AC):
		k.keyedOn = true
		return supervisor.KeyRSC
	case !on || !k.keyedOn:
	case zone != nil && !zone.Unannounced:
		k.keyedOn = false
	case !k.hasCode && zone == nil, k.hasCode && last.Code == codes.AC && k.code.Code == codes.AC && last.Rule == supervisor.RuleCodeLost:
		k.keyedOn, k.leftZone = false, true
		return supervisor.KeyRSC
	}
	return 0
}

func (k *desk) zoneAt(atM float64) *line.CodedZone {
	if k.line == nil {
		return nil
	}
	return k.line.ZoneAt(atM)
}

// nearAnnouncedZone allows for a recorded code that lags a zone's border.
func (k *desk) nearAnnouncedZone(atM float64) bool {
	const marginM = 100
	for _, offM := range [...]float64{-marginM, 0, marginM} {
		if zone := k.zoneAt(atM + offM); zone != nil && !zone.Unannounced {
			return true
		}
	}
	return false
}

// answer returns what the driver is taken to do at once, or nil. That is never
// SR, which is a choice and not a duty.
func (k *desk) answer(at instant, d *supervisor.Decision) *supervisor.Driver {
	var press supervisor.Keys
	if assumed := !k.recordedKeys || at.unseen; assumed && d.AcknowledgeDue {
		press |= supervisor.KeyRIC
	} else if assumed && d.VigilanceDue {
		press |= supervisor.KeyVigilance
	}
	if k.rearms && d.CanRearm {
		press |= supervisor.KeyRF
	}
	if press == 0 {
		return nil
	}
	k.told = k.down &^ press
	k.driver = supervisor.Driver{Press: press, Hold: k.told}
	return &k.driver
}
