package playback

import (
	"cmp"
	"slices"
	"time"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/analysis/recording"
	"github.com/vialibera/vialibera/internal/analysis/report"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/trackside"
	"github.com/vialibera/vialibera/supervisor"
)

// player turns one run's samples into the supervisor's inputs.
type player struct {
	Options
	setting
	info recording.Info
	// matched says how well a run with coordinates fits its track.
	matched  string
	newCore  func(*Options, supervisor.Params) (unit, error)
	decide   unit
	recorder *report.Recorder
	// trackside is nil without a line; then bare tells the way.
	trackside *trackside.Trackside
	bare      bareLine
	cab       cab

	// session and seq stamp the odometry, so that a service tells this run from the last.
	session, seq uint64
	// shiftM lays the run's positions on the line, once laid is set. backM takes them
	// back to the file's own, after a break.
	shiftM, backM float64
	// next is the sample that the train is at, or on its way to.
	first, last, next recording.Sample
	laid, started     bool
	// slowing says that the speed fell between the last two samples.
	slowing bool
	// highestKmh is the most that the train is allowed anywhere.
	highestKmh float64
	crossCheck *player
	// braked and warned say what the supervisor has done since they were cleared.
	braked, warned bool

	// These are for explaining the run at its end. longestLegS is the longest time
	// between samples, gaps apart.
	sawCode, sawLimit      bool
	longestLegS, farthestM float64
	unchecked              []string

	in       supervisor.Input
	odometry supervisor.Odometry
	decision *supervisor.Decision
}

func newPlayer(newCore func(*Options, supervisor.Params) (unit, error), o Options, s setting, info recording.Info, out report.Options) (*player, error) {
	p := &player{Options: o, setting: s, info: info, newCore: newCore, session: 1, highestKmh: s.train.MaxKmh}
	if o.Service != nil {
		p.session = uint64(max(time.Now().UnixMilli(), 1))
	}
	p.cab = cab{line: s.line, recordedKeys: info.HasKeys, rearms: o.Service != nil, ignoresCodes: s.line == nil && o.Service != nil}
	out.Params, out.RecordedLimits = s.params, info.HasLimits
	out.Assumed = report.Assumed{
		Train: o.Train == nil, Keys: !info.HasKeys, Reverser: !info.HasReverser, Params: new(o.givenParams()),
		Gradients: s.line == nil || len(s.line.Gradients) == 0, Modes: s.line == nil || len(s.line.Signals)+len(s.line.Coded) == 0,
	}
	p.recorder = report.NewRecorder(out)
	if s.line != nil {
		p.highestKmh = min(p.highestKmh, topKmh(s.line, s.train.Rank))
		p.recorder.ShowLine(s.line)
	}
	return p, p.restart()
}

// restart puts a new supervisor and trackside in place, which take the train as they find it.
func (p *player) restart() (err error) {
	p.decision, p.bare, p.cab.reverser = nil, bareLine{lengthM: p.train.Brakes.LengthM}, supervisor.ReverserForward
	if p.line != nil {
		if p.trackside, err = trackside.New(p.line, trackside.Options{Train: p.train, Session: p.session}); err != nil {
			return err
		}
	}
	p.decide, err = p.newCore(&p.Options, p.params)
	return err
}

func (p *player) play(s recording.Sample) (err error) {
	afresh := !p.started
	if afresh {
		p.lay(&s)
	} else if p.line != nil && s.ShiftM != p.last.ShiftM {
		if afresh, err = p.followBreak(&s); err != nil {
			return err
		}
	}
	if err := p.checkAcross(s); err != nil {
		return err
	}
	s.PositionM += p.shiftM - p.backM
	if p.line == nil && p.started {
		// With no line there is no wrong direction, and no place to jump to.
		s.PositionM, s.AfterJump = p.first.PositionM+s.DistanceM, false
	}
	if !p.started {
		p.first, p.farthestM, p.started = s, s.PositionM, true
	}
	p.next = s
	at := instantOf(&s)
	if !afresh {
		p.setReverser(&s)
		if at, err = p.approach(&s); err != nil {
			return err
		}
	}
	p.cab.take(&s)
	p.describe(&s)
	p.last = s
	return p.step(at)
}

// lay puts the first sample on the line.
func (p *player) lay(s *recording.Sample) {
	switch {
	case p.laid:
	case p.StartM != nil:
		p.shiftM = *p.StartM - s.PositionM
	case p.line != nil && !p.info.Placed:
		p.shiftM = max(0, p.line.Speeds[0].AtM) - s.PositionM
	}
	p.explain(s.PositionM + p.shiftM)
}

// setReverser selects the direction for the way to a sample. A recorded reverser
// that disagrees with the motion is left to take effect at its own sample.
func (p *player) setReverser(to *recording.Sample) {
	moving := supervisor.ReverserForward
	if to.PositionM < p.last.PositionM {
		moving = supervisor.ReverserReverse
	}
	switch {
	case to.PositionM == p.last.PositionM:
	case to.Reverser == moving:
		p.cab.selected = moving
	case !p.info.HasReverser && to.Reverser == supervisor.ReverserUnchanged:
		if p.cab.selected = moving; moving == supervisor.ReverserReverse {
			p.recorder.Note("The train runs backwards in places. The file has no reverser column and no negative speed, so the driver is taken to have meant it.")
		}
	}
}

// describe gives the report what a sample says besides the motion.
func (p *player) describe(s *recording.Sample) {
	if p.info.HasClock {
		p.recorder.SetTimeOfDay(s.TimeS, s.ClockS, p.info.Zone)
	}
	if s.HasFix && (p.line == nil || len(p.line.Geometry) == 0) {
		p.recorder.Locate(s.PositionM, s.Latitude, s.Longitude)
	}
	if p.line == nil && s.HasCode && s.Code != codes.AC {
		p.explainCodes()
	}
	for _, f := range s.Faults {
		p.recorder.Fault(report.Fault{Kind: f.Kind, TimeS: s.TimeS, PositionM: s.PositionM, Line: f.Line, Message: f.Message})
	}
	p.sawLimit, p.farthestM = p.sawLimit || s.LimitKmh > 0, max(p.farthestM, s.PositionM)
	if s.Unplaced != "" && !slices.Contains(p.unchecked, offTheLine) {
		p.unchecked = append(p.unchecked, offTheLine)
	}
}

const offTheLine = "the line's limits where the train is not running along it"

// step supervises one instant, and has the driver answer what the cab asks.
func (p *player) step(at instant) error {
	if d := p.decision; p.line == nil && p.cab.leftZone && !d.RSC && d.Brake == supervisor.BrakeReleased && !d.Warning {
		// Without a line no signal is ever passed, so a limit that the last code announced
		// would hold for ever. A new supervisor forgets it.
		p.cab.leftZone = false
		if err := p.restart(); err != nil {
			return err
		}
	}
	p.seq++
	p.odometry = supervisor.Odometry{
		Stamp:     supervisor.Stamp{Source: "replay", Session: p.session, Seq: p.seq},
		OdometerM: at.positionM, SpeedKmh: at.speedKmh,
		AccelerationMS2: at.accelerationMS2, HasAcceleration: at.hasAcceleration, BrakeApplied: at.brake,
	}
	p.in = supervisor.Input{TimeS: at.timeS, Odometry: &p.odometry, Balises: p.in.Balises[:0]}
	if p.decision == nil || p.decision.NeedsTrain {
		p.in.Train = &p.train
	}
	if p.trackside != nil {
		p.trackside.Step(trackside.Motion{TimeS: at.timeS, FrontM: at.positionM, OdometerM: at.positionM, SpeedKmh: at.speedKmh}, &p.in)
	} else {
		p.bare.tell(at, &p.in, p.decision != nil && p.decision.NeedsTrack)
	}
	p.cab.act(at, &p.in, p.decision)
	if err := p.send(&at); err != nil {
		return err
	}
	if answer := p.cab.answer(at, p.decision); answer != nil {
		p.in = supervisor.Input{TimeS: at.timeS, Driver: answer, Balises: p.in.Balises[:0]}
		return p.send(&at)
	}
	return nil
}

func (p *player) send(at *instant) error {
	d, err := p.decide(&p.in)
	if err != nil {
		return err
	}
	p.decision, p.sawCode = d, p.sawCode || d.RSC
	p.braked, p.warned = p.braked || d.Brake == supervisor.BrakeEmergency, p.warned || d.Warning
	if p.trackside != nil {
		p.trackside.Hear(d)
	}
	if p.seq == 1 && p.Service == nil && d.Mode == supervisor.ModeOnSight {
		p.recorder.Note("The run begins beyond a signal that the line has at stop at that time, so the train is on sight.")
	}
	source := report.Source{Estimated: at.estimated, BrakeGuessed: at.brakeGuessed, Doubt: cmp.Or(p.next.Doubt, at.doubt), Unjudged: p.unjudged(at, d)}
	if at.limitKmh < line.MaxKmh {
		source.LimitKmh = at.limitKmh
	}
	p.recorder.SetSource(source)
	p.recorder.Record(&p.in, d)
	return nil
}

func (p *player) finish() (*report.Report, error) {
	p.explainEnd()
	p.recorder.SetScope(p.scope())
	p.recorder.SetTotals(p.last.DistanceM, p.last.TimeS-p.first.TimeS)
	return p.recorder.Finish()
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
