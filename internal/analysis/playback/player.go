package playback

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/analysis/recording"
	"github.com/vialibera/vialibera/internal/analysis/report"
	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/trackside"
	"github.com/vialibera/vialibera/supervisor"
)

// player turns one run's samples into the supervisor's inputs.
type player struct {
	Options
	info   recording.Info
	params supervisor.Params
	decide unit
	// restart puts a new supervisor in place of decide.
	restart  func() error
	recorder *report.Recorder
	// trackside is nil without a line; then bare tells the way.
	trackside *trackside.Trackside
	bare      bareLine
	cab       cab

	trainData supervisor.Train
	// session and seq stamp the odometry, so that a service tells this run from the last.
	session, seq uint64
	// shiftM lays the run's positions on the line.
	shiftM      float64
	first, last recording.Sample
	started     bool
	// toldCodes says that the note on codes is made.
	toldCodes bool
	// longestLegS is the longest time between samples, gaps apart.
	longestLegS float64

	in       supervisor.Input
	odometry supervisor.Odometry
	decision *supervisor.Decision
}

func newPlayer(ctx context.Context, o Options, info recording.Info, out report.Options) (*player, error) {
	if o.Line != nil && o.StartM == nil && info.Falling {
		return nil, errors.New("its positions count down, and a line's count up; say with --start where on the line it begins")
	}
	p := &player{Options: o, info: info, params: out.Params, trainData: o.train(), session: 1}
	if o.Service != nil {
		p.session = uint64(max(time.Now().UnixMilli(), 1))
	}
	var err error
	if o.Line != nil {
		p.trackside, err = trackside.New(o.Line, trackside.Options{Train: p.trainData, Session: p.session})
		if err != nil {
			return nil, err
		}
	}
	p.cab = cab{line: o.Line, recordedKeys: info.HasKeys, rearms: o.Service != nil, ignoresCodes: o.Line == nil && o.Service != nil}
	out.Assumed.Keys, out.RecordedLimits = !info.HasKeys, info.HasLimits
	p.recorder = report.NewRecorder(out)
	p.restart = func() (err error) {
		p.decide, err = o.newUnit(ctx, out.Params)
		p.decision, p.bare = nil, bareLine{lengthM: p.trainData.Brakes.LengthM}
		return err
	}
	return p, p.restart()
}

func (p *player) play(s recording.Sample) error {
	if !p.started {
		p.lay(s)
	}
	s.PositionM += p.shiftM
	if p.Line == nil && p.started {
		// With no line there is no wrong direction, and no place to jump to.
		s.PositionM, s.AfterJump = p.first.PositionM+s.DistanceM, false
	}
	at := instantOf(&s)
	if p.started {
		var err error
		if at, err = p.approach(&s); err != nil {
			return err
		}
	} else {
		p.first, p.started = s, true
	}
	if p.Line == nil && s.HasCode && s.Code != codes.AC && !p.toldCodes {
		p.explainCodes(p.recorder)
		p.toldCodes = true
	}
	p.cab.take(&s)
	for _, f := range s.Faults {
		p.recorder.Fault(report.Fault{Kind: f.Kind, TimeS: s.TimeS, PositionM: s.PositionM, Line: f.Line, Message: f.Message})
	}
	p.last = s
	return p.step(at)
}

// lay puts the first sample on the line.
func (p *player) lay(s recording.Sample) {
	switch {
	case p.StartM != nil:
		p.shiftM = *p.StartM - s.PositionM
	case p.Line != nil && !p.info.Placed:
		p.shiftM = max(0, p.Line.Speeds[0].AtM) - s.PositionM
	}
	p.explain(p.recorder, p.info, s.PositionM+p.shiftM)
}

// step supervises one instant, and has the driver answer what the cab asks.
func (p *player) step(at instant) error {
	if d := p.decision; p.Line == nil && p.cab.leftZone && !d.RSC && d.Brake == supervisor.BrakeReleased && !d.Warning {
		// Without a line no signal is ever passed, so a limit that the last code announced
		// would hold for ever. A new supervisor forgets it.
		p.cab.leftZone = false
		if err := p.restart(); err != nil {
			return err
		}
	}
	source := report.Source{Estimated: at.estimated, BrakeGuessed: at.brakeGuessed}
	if at.limitKmh < line.MaxKmh {
		source.LimitKmh = at.limitKmh
	}
	p.recorder.SetSource(source)
	p.seq++
	p.odometry = supervisor.Odometry{
		Stamp:     supervisor.Stamp{Source: "replay", Session: p.session, Seq: p.seq},
		OdometerM: at.positionM, SpeedKmh: at.speedKmh,
		AccelerationMS2: at.accelerationMS2, HasAcceleration: true, BrakeApplied: at.brake,
	}
	p.in = supervisor.Input{TimeS: at.timeS, Odometry: &p.odometry, Balises: p.in.Balises[:0]}
	if p.decision == nil || p.decision.NeedsTrain {
		p.in.Train = &p.trainData
	}
	if p.trackside != nil {
		p.trackside.Step(trackside.Motion{TimeS: at.timeS, FrontM: at.positionM, OdometerM: at.positionM, SpeedKmh: at.speedKmh}, &p.in)
	} else {
		p.bare.tell(at, &p.in, p.decision != nil && p.decision.NeedsTrack)
	}
	p.cab.act(at, &p.in, p.decision)
	if err := p.send(); err != nil {
		return err
	}
	if answer := p.cab.answer(at, p.decision); answer != nil {
		p.in = supervisor.Input{TimeS: at.timeS, Driver: answer, Balises: p.in.Balises[:0]}
		return p.send()
	}
	return nil
}

func (p *player) send() (err error) {
	if p.decision, err = p.decide(&p.in); err != nil {
		return err
	}
	if p.trackside != nil {
		p.trackside.Hear(p.decision)
	}
	if p.seq == 1 && p.Service == nil && p.decision.Mode == supervisor.ModeOnSight {
		p.recorder.Note("The run begins beyond a signal that the line has at stop at that time, so the train is on sight.")
	}
	p.recorder.Record(&p.in, p.decision)
	return nil
}

func (p *player) finish() (*report.Report, error) {
	if l := p.Line; l != nil && l.LengthM > 0 && p.last.PositionM > l.LengthM+1 {
		p.recorder.Note(fmt.Sprintf("The run runs on to %s, past the line's end at %s; the line's last speed holds there.",
			text.Metres(p.last.PositionM), text.Metres(l.LengthM)))
	}
	if p.longestLegS > doubtfulS {
		p.recorder.Note(fmt.Sprintf("Samples are up to %.0f s apart, so places and speeds between them are estimates, "+
			"and a short stop or change of code may be missed.", p.longestLegS))
	}
	p.noteMissedSignals()
	p.recorder.SetTotals(p.last.DistanceM, p.last.TimeS-p.first.TimeS)
	return p.recorder.Finish()
}

// noteMissedSignals points out a run that lies wholly outside the line's signals,
// as when the two count their positions from different places.
func (p *player) noteMissedSignals() {
	if p.Line == nil || len(p.Line.Signals) == 0 {
		return
	}
	fromM, toM := p.Line.Signals[0].AtM, p.Line.Signals[len(p.Line.Signals)-1].AtM
	if p.first.PositionM > toM || p.last.PositionM < fromM {
		p.recorder.Note(fmt.Sprintf("The run meets no signal: it runs from %s to %s, and they stand from %s to %s. --start moves it.",
			text.Metres(p.first.PositionM), text.Metres(p.last.PositionM), text.Metres(fromM), text.Metres(toM)))
	}
}

// bareLine stands in for a trackside: a level line without signals, whose speed
// is the recording's own limit.
type bareLine struct {
	lengthM      float64
	toldKmh, atM float64
	way          supervisor.Way
	speed        [1]supervisor.LineSpeed
	gradient     [1]supervisor.Gradient
}

func (b *bareLine) tell(at instant, in *supervisor.Input, asked bool) {
	const behindM = 500
	if at.limitKmh == b.toldKmh && at.positionM < b.atM+trackside.ReferenceEveryM && !asked {
		return
	}
	b.toldKmh, b.atM = at.limitKmh, at.positionM
	// A recorded limit is the one in force for the whole train, so it is given
	// from behind the tail: the recorder has waited for that already.
	b.speed[0] = supervisor.LineSpeed{DistanceM: -b.lengthM - behindM, Kmh: [4]float64{at.limitKmh}}
	b.gradient[0].DistanceM = b.speed[0].DistanceM
	b.way = supervisor.Way{Complete: true, Speeds: b.speed[:], Gradients: b.gradient[:]}
	in.Balises = append(in.Balises, supervisor.Balise{OdometerM: at.positionM, Way: &b.way})
}
