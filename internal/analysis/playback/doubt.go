package playback

import (
	"fmt"
	"slices"

	"github.com/vialibera/vialibera/internal/analysis/recording"
	"github.com/vialibera/vialibera/internal/analysis/report"
	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/supervisor"
)

// Where a file's positions fall back and go on from there, two readings are possible. The
// kilometre posts may have a break, so that the file still says where the train is; or its
// count was reset, and the train is further on. One reading is reported. The other is played
// by a second player, the cross-check, and an intervention counts only if both have it.

// followBreak starts the cross-check at the first sample after a break. It reports
// whether the run itself starts afresh there, at the file's own position.
func (p *player) followBreak(s *recording.Sample) (afresh bool, err error) {
	// A count that is reset begins near 0. A service's supervisor cannot be started afresh.
	const nearZeroM = 100
	if afresh = p.Service == nil && s.PositionM-s.ShiftM > nearZeroM; afresh {
		p.backM = s.ShiftM
	}
	if p.crossCheck == nil {
		p.unchecked = append(p.unchecked, "from "+text.Metres(p.last.PositionM)+", what depends on why the positions fall back there")
		p.recorder.Note("If the kilometre posts have a break where the positions fall back, state it in the line file, under posts.")
	}
	options := p.Options
	options.Service, options.StartM = nil, new(s.PositionM+p.shiftM-(s.ShiftM-p.backM))
	if p.crossCheck, err = newPlayer(p.newCore, options, p.setting, p.info, report.Options{}); err != nil || !afresh {
		return false, err
	}
	return true, p.restart()
}

// checkAcross plays a sample under the other reading.
func (p *player) checkAcross(s recording.Sample) error {
	if p.crossCheck == nil {
		return nil
	}
	s.ShiftM, s.NextBreak, s.Faults = 0, nil, nil
	p.crossCheck.braked, p.crossCheck.warned = false, false
	return p.crossCheck.play(s)
}

// unjudged returns why the intervention in a decision must not be counted, or nothing.
func (p *player) unjudged(at *instant, d *supervisor.Decision) string {
	braked := d.Brake == supervisor.BrakeEmergency
	overKmh := d.WarningKmh
	if braked {
		overKmh = d.EmergencyKmh
	}
	// Every speed from fixes is a little uncertain, and the supervisor's margins allow for that much.
	const allowedKmh = 2
	if leastKmh := at.speedKmh - p.next.SpreadKmh + allowedKmh; at.speedKmh > d.PermittedKmh && leastKmh < at.speedKmh && leastKmh <= overKmh && !tripped(d) {
		return fmt.Sprintf("the fixes are so rough here that the speed may be %.0f km/h lower", p.next.SpreadKmh)
	}
	if at.speedKmh > p.highestKmh+p.params.EmergencyOverKmh {
		return "" // That is too fast wherever the train is.
	}
	if p.next.Unplaced != "" {
		return p.next.Unplaced
	}
	if c := p.crossCheck; c != nil && !c.braked && (braked || !c.warned) {
		return "it depends on why the positions fell back"
	}
	if b := p.next.NextBreak; b != nil && p.line != nil && (braked || d.Warning) {
		// A limit that lies beyond the break, or in the posts that it repeats, may be further off than it seems.
		repeatedFromM := b.AtM + p.shiftM - p.backM - b.FallM
		if max(at.positionM, d.Limit.FromM) > repeatedFromM && b.AtM-b.FallM > 0 {
			return fmt.Sprintf("the positions fall back by %s at %s, which may be a break in the posts", text.Metres(b.FallM), text.Metres(repeatedFromM+b.FallM))
		}
	}
	return ""
}

// tripped reports whether the brake is for passing a stop signal, at whatever speed.
func tripped(d *supervisor.Decision) bool {
	return slices.Contains(d.Causes, supervisor.RuleSignalPassed)
}
