// Package game turns what a driving game sees ahead into what an Italian
// trackside would send to the train. It has no I/O and no clock, and it decides
// nothing: the supervisor does.
//
// A game has no balises. It lists, in every frame, the signals and limits ahead
// of the front. From those lists this package follows each signal (signals.go),
// gives it an Italian aspect (aspects.go), and sends a balise when one is passed
// or when the way ahead has changed (way.go).
package game

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/vialibera/vialibera/internal/service/wire"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

// Translator follows one train through a game. It is not safe for concurrent use.
type Translator struct {
	settings Settings
	route    route
	state
	// notices are those of the frame in hand.
	notices []string
}

// state is all that a saved game must hold. Its fields are exported for JSON.
type state struct {
	Format int
	// Session and Seq stamp the odometry. A higher session tells the service that
	// a new run has begun, and it keeps the brake on if the train is still moving.
	Session, Seq uint64
	Cab          cab
	Run          run
}

const stateFormat = 1

// run is what is forgotten at a jump. Its positions are odometer readings.
type run struct {
	Motion            motion
	Signals           signals
	Speeds, Gradients profile
	Sent              sent
	// Braked says that the emergency brake is on.
	Braked bool
	// QuietUntilS keeps the notice of a braking ceiling from being repeated.
	QuietUntilS float64
}

// Step is a frame in the supervisor's terms.
type Step struct {
	Input supervisor.Input
	// NewRun says that the run before, if there was one, has ended.
	NewRun bool
	// Notices are for the player.
	Notices []string
}

// New returns a translator whose runs take the sessions above the one given.
func New(settings Settings, session uint64) *Translator {
	return &Translator{settings: settings, route: newRoute(settings.Line), state: state{Format: stateFormat, Session: session}}
}

// Translate takes the next frame. After an error, nothing has changed.
func (t *Translator) Translate(frame *pb.GameFrame) (*Step, error) {
	if err := checkFrame(frame); err != nil {
		return nil, err
	}
	received, err := wire.DecodeStep(&pb.Step{Odometry: frame.Odometry, Driver: frame.Driver})
	if err != nil {
		return nil, err
	}
	t.notices = nil
	if err := t.takeTrain(frame.Train); err != nil {
		return nil, err
	}
	step := &Step{Input: received.Input}
	in, m := &step.Input, &t.Run.Motion
	m.MovedM = 0
	if in.Odometry != nil {
		step.NewRun = t.move(in, frame.NewRun)
	}
	in.TimeS = m.TimeS
	if m.Started {
		t.tellCab(in, step.NewRun)
		t.look(frame.Ahead)
		t.send(in)
	}
	step.Notices = t.notices
	return step, nil
}

// move takes the odometry, and reports whether it begins a new run.
func (t *Translator) move(in *supervisor.Input, asked bool) (newRun bool) {
	m, o := &t.Run.Motion, in.Odometry
	o.SpeedKmh = max(o.SpeedKmh, -o.SpeedKmh)
	how := jumped
	if m.Started && !asked {
		if how = m.follow(in.TimeS, o); how == jumped {
			t.noticeJump(o.OdometerM)
		}
	}
	switch {
	case how == jumped:
		t.Run, newRun = run{Motion: motion{Started: true, GameS: in.TimeS, FrontM: o.OdometerM, Kmh: o.SpeedKmh}}, true
	case how == jolted && !t.Run.Braked:
		// The supervisor would brake for odometry that cannot be. A new one is started where
		// the train is, and told of the signals behind. That must be no way out of a brake.
		t.noticef("the speed has jumped to %.0f km/h, so a new run begins", o.SpeedKmh)
		m.TimeS, t.Run.QuietUntilS, newRun = 0, 0, true
		t.Run.Sent = sent{WarnedOf: t.Run.Sent.WarnedOf}
	}
	if newRun {
		t.Session, t.Seq = t.Session+1, 0
	}
	t.Seq++
	o.Stamp = supervisor.Stamp{Source: "game", Session: t.Session, Seq: t.Seq}
	return newRun
}

func (t *Translator) noticeJump(toM float64) {
	t.noticef("the game has jumped from %.0f m to %.0f m, so a new run begins", t.Run.Motion.FrontM, toM)
	for _, s := range t.Run.Signals.ahead() {
		if s.Shows.Stop && s.AtM < toM {
			t.noticef("the jump went past signal %d, which was at stop", s.ID)
		}
	}
}

// look takes what the game sees. With no lists, what is known only comes nearer.
func (t *Translator) look(ahead *pb.GameAhead) {
	r := &t.Run
	if ahead == nil {
		r.Signals.reckon(&r.Motion)
		return
	}
	r.Signals.observe(t.sight(ahead), &r.Motion)
	lengthM := t.Cab.Train.Brakes.LengthM
	if r.Speeds.observe(t.speeds(ahead), &r.Motion, lengthM, lengthM) {
		r.Sent.WayDue = true
	}
	if len(t.route.gradients) == 0 && r.Gradients.observe(t.gradients(ahead), &r.Motion, lengthM, 0) {
		r.Sent.WayDue = true
	}
}

// Hear takes the supervisor's decision on a Step, and returns any notice that it calls for.
func (t *Translator) Hear(d *supervisor.Decision) (notices []string) {
	const nearKmh, repeatS = 10, 120
	r := &t.Run
	t.Cab.TrainDue = t.Cab.TrainDue || d.NeedsTrain
	r.Sent.WayDue = r.Sent.WayDue || d.NeedsTrack
	r.Sent.LookAheadM, r.Braked = d.LookAheadM, d.Brake == supervisor.BrakeEmergency
	bySignals := d.Limit.Rule == supervisor.RuleBrakingCeiling && d.Limit.Origin.Signal != ""
	if !bySignals || d.SpeedKmh < d.PermittedKmh-nearKmh || r.Motion.TimeS < r.QuietUntilS {
		return nil
	}
	r.QuietUntilS = r.Motion.TimeS + repeatS
	why := "the signals here stand too close together to warn this train in time at a higher speed"
	if d.Limit.Origin.Signal == unseenID {
		why = "the game does not show signals far enough ahead to warn this train in time at a higher speed"
	}
	return []string{"the train is held to the speed in the cab: " + why + " (braking-ceiling)"}
}

// Save returns the translator's state, for Restore.
func (t *Translator) Save() ([]byte, error) { return json.Marshal(&t.state) }

// Restore returns a translator that goes on from a saved state, under t's settings.
func (t *Translator) Restore(saved []byte) (*Translator, error) {
	next := &Translator{settings: t.settings, route: t.route}
	if err := json.Unmarshal(saved, &next.state); err != nil {
		return nil, fmt.Errorf("it is not a saved game: %w", err)
	}
	if next.Format != stateFormat {
		return nil, fmt.Errorf("the saved game has format %d, and this release reads %d", next.Format, stateFormat)
	}
	if s := &next.Run.Signals; s.Next < 0 || s.Next > len(s.Known) {
		return nil, errors.New("the saved game is damaged")
	}
	return next, nil
}

func (t *Translator) noticef(format string, args ...any) {
	t.notices = append(t.notices, fmt.Sprintf(format, args...))
}
