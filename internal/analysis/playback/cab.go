package playback

import (
	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/analysis/recording"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/supervisor"
)

// cab plays a recording's codes and keys, and stands in for the driver where
// it has none.
type cab struct {
	line         *line.Line
	recordedKeys bool
	// rearms says that the supervisor may not know it has a recording, and so
	// waits for the RF key.
	rearms bool
	// ignoresCodes says that recorded codes are left out.
	ignoresCodes bool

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
	// selected is where the reverser is, and reverser where the supervisor knows it to be.
	selected, reverser supervisor.Reverser
	driver             supervisor.Driver
}

func (c *cab) take(s *recording.Sample) {
	// Without a line, any loss but that of 75 may be the end of a coded zone.
	zoneEnds := c.line == nil && s.HasCode && s.Code == codes.AC && (!c.hasCode || c.code.Code > codes.Code75)
	if c.fresh = s.HasCode && !c.ignoresCodes && !zoneEnds; c.fresh {
		c.code.Code, c.hasCode = s.Code, true
	} else if zoneEnds || s.NoRSC {
		c.hasCode = false
	}
	if c.line == nil {
		// The codes alone say when RSC is on.
		s.Keys &^= supervisor.KeyRSC
	}
	// The driver's first press of RSC must not switch off what we switched on for them.
	if s.Keys&supervisor.KeyRSC != 0 {
		if c.ownRSC = true; c.keyedOn {
			s.Keys &^= supervisor.KeyRSC
		}
	} else if c.ownRSC {
		c.keyedOn = false
	}
	if c.down = s.Keys; c.line != nil && s.Reverser != supervisor.ReverserUnchanged {
		c.selected = s.Reverser
	}
}

// act adds the recorded code and keys to an input. last is nil at the start.
func (c *cab) act(at instant, in *supervisor.Input, last *supervisor.Decision) {
	if c.hasCode {
		in.Code, in.Pulses = &c.code, nil
	}
	press := c.switchRSC(at, last)
	moved := c.selected != supervisor.ReverserUnchanged && c.selected != c.reverser
	if c.fresh = false; press != 0 || c.down != c.told || moved {
		c.driver, c.told = supervisor.Driver{Press: press, Hold: c.down}, c.down
		if moved {
			c.driver.Reverser, c.reverser = c.selected, c.selected
		}
		in.Driver = &c.driver
	}
}

// switchRSC works the RSC key where the line announces no coded zone: on with a
// code, and off again once its loss has had its effect.
func (c *cab) switchRSC(at instant, last *supervisor.Decision) supervisor.Keys {
	if c.ownRSC {
		return 0
	}
	on := last != nil && last.RSC
	zone := c.zoneAt(at.positionM)
	wanted := zone != nil && zone.Unannounced || c.fresh && c.code.Code != codes.AC && !c.nearAnnouncedZone(at.positionM)
	switch {
	case !on && wanted && (!c.hasCode || c.code.Code != codes.AC):
		c.keyedOn = true
		return supervisor.KeyRSC
	case !on || !c.keyedOn:
	case zone != nil && !zone.Unannounced:
		c.keyedOn = false
	case !c.hasCode && zone == nil, c.hasCode && last.Code == codes.AC && c.code.Code == codes.AC && last.Rule == supervisor.RuleCodeLost:
		c.keyedOn, c.leftZone = false, true
		return supervisor.KeyRSC
	}
	return 0
}

func (c *cab) zoneAt(atM float64) *line.CodedZone {
	if c.line == nil {
		return nil
	}
	return c.line.ZoneAt(atM)
}

// nearAnnouncedZone allows for a recorded code that lags a zone's border.
func (c *cab) nearAnnouncedZone(atM float64) bool {
	const marginM = 100
	for _, offM := range [...]float64{-marginM, 0, marginM} {
		if zone := c.zoneAt(atM + offM); zone != nil && !zone.Unannounced {
			return true
		}
	}
	return false
}

// answer returns what the driver is taken to do at once, or nil. That is never
// SR, which is a choice and not a duty.
func (c *cab) answer(at instant, d *supervisor.Decision) *supervisor.Driver {
	var press supervisor.Keys
	if assumed := !c.recordedKeys || at.unseen; assumed && d.AcknowledgeDue {
		press |= supervisor.KeyRIC
	} else if assumed && d.VigilanceDue {
		press |= supervisor.KeyVigilance
	}
	if c.rearms && d.CanRearm {
		press |= supervisor.KeyRF
	}
	if press == 0 {
		return nil
	}
	c.told = c.down &^ press
	c.driver = supervisor.Driver{Press: press, Hold: c.told}
	return &c.driver
}
