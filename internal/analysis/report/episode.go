package report

import (
	"math"
	"slices"

	"github.com/vialibera/vialibera/supervisor"
)

// maxFollowing bounds the events that are told with one emergency brake.
const maxFollowing = 8

// episode is one emergency brake or one warning, from start to end.
type episode struct {
	entry
	// warned is the warning that led to a brake, if it has a kind.
	warned entry
	// following has a brake's further causes, refused keys and rearm.
	following []entry
	// leastKmh is the least margin under the emergency curve; negative is over it.
	leastKmh float64
	// end is unset while the episode lasts, and rest until the train has stood still in it.
	end, rest moment
}

type moment struct {
	set              bool
	timeS, positionM float64
}

// episodes has those that have not ended. One without a kind is not in use.
type episodes struct{ brake, warning episode }

func (r *Recorder) beginWarning(e entry) {
	r.endEpisode(&r.episodes.warning, &r.report.warnings, e.TimeS, e.PositionM)
	r.report.Summary.Warnings++
	r.episodes.warning = r.begin(e)
}

func (r *Recorder) beginBrake(e entry) {
	r.endEpisode(&r.episodes.brake, &r.report.brakes, e.TimeS, e.PositionM)
	r.report.Summary.EmergencyBrakes++
	r.trace.closeUp()
	r.episodes.brake = r.begin(e)
	if r.episodes.brake.doubt != "" {
		r.report.Summary.DoubtfulBrakes++
	}
	r.episodes.brake.warned, r.episodes.warning = r.episodes.warning.entry, episode{}
}

func (r *Recorder) begin(e entry) episode {
	e.advice, e.doubt = r.advise(&e.Event), r.doubtOf(&e)
	r.emit(&e)
	return episode{entry: e, leastKmh: math.Inf(1)}
}

func (r *Recorder) endEpisode(open *episode, into *list[episode], timeS, positionM float64) {
	if open.kind != "" {
		open.end = moment{true, timeS, positionM}
		into.add(*open)
		*open = episode{}
	}
}

func (r *Recorder) followEpisodes(d *supervisor.Decision) {
	brake, warning := &r.episodes.brake, &r.episodes.warning
	if brake.kind != "" {
		if !brake.rest.set && d.SpeedKmh <= r.params.StandstillKmh {
			brake.rest = moment{true, d.TimeS, d.PositionM}
		}
		if d.Brake != supervisor.BrakeEmergency {
			r.endEpisode(brake, &r.report.brakes, d.TimeS, d.PositionM)
		}
	}
	if warning.kind != "" {
		warning.leastKmh = min(warning.leastKmh, d.EmergencyKmh-d.SpeedKmh)
		// The supervisor warns anew only once the train has been back under the permitted speed.
		if !d.Warning && d.SpeedKmh <= d.PermittedKmh {
			r.endEpisode(warning, &r.report.warnings, d.TimeS, d.PositionM)
		}
	}
}

// attach keeps an event with the brake that it belongs to, if any.
func (s *episodes) attach(e entry) {
	if s.brake.kind == "" {
		return
	}
	further := e.Kind == supervisor.EventCause || e.Kind == supervisor.EventKeyRefused
	if further && len(s.brake.following) < maxFollowing || e.Kind == supervisor.EventRearmed {
		s.brake.following = append(s.brake.following, e)
	}
}

func (s *episodes) addOpen(report *Report) {
	if brake := s.brake; brake.kind != "" {
		brake.following = slices.Clone(brake.following)
		report.brakes.add(brake)
	}
	if s.warning.kind != "" {
		report.warnings.add(s.warning)
	}
}
