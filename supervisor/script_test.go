package supervisor_test

import (
	"fmt"
	"math"
	"os"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor"
)

// This file runs the scripts that testdata/README.md describes.

const (
	tickS = 0.5
	// Neither the clock nor the odometer starts at 0, and the odometer has
	// drifted, so that every script fails if two frames are mixed up.
	clockOriginS    = 4096.0
	odometerOriginM = 65536.0
	earlierDriftM   = 512.0
)

// script is one story. Its kind is "bites", "spares" or "case".
type script struct {
	kind, title string
	lines       []scriptLine
}

type scriptLine struct {
	place, text string
}

func readScripts(t *testing.T, path string) []script {
	t.Helper()
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return parseScripts(t, path, string(data))
}

func parseScripts(t testing.TB, path, text string) []script {
	t.Helper()
	var scripts []script
	for i, line := range strings.Split(text, "\n") {
		line, _, _ = strings.Cut(line, "#")
		line = strings.TrimSpace(line)
		kind, title, _ := strings.Cut(line, ": ")
		place := path + ":" + strconv.Itoa(i+1)
		switch {
		case line == "":
		case kind == "bites" || kind == "spares" || kind == "case":
			scripts = append(scripts, script{kind: kind, title: title})
		case len(scripts) == 0:
			t.Fatalf("%s: a script begins with bites:, spares: or case:", place)
		default:
			s := &scripts[len(scripts)-1]
			if more, ok := strings.CutPrefix(line, "and "); ok && len(s.lines) > 0 {
				s.lines[len(s.lines)-1].text += ";" + more
			} else {
				s.lines = append(s.lines, scriptLine{place, line})
			}
		}
	}
	return scripts
}

// play runs a script that a test has put together, and names the failing line by its text.
func play(t testing.TB, format string, args ...any) *player {
	t.Helper()
	return parseScripts(t, "script", "case: made by a test\n"+fmt.Sprintf(format, args...))[0].play(t)
}

// more goes on with a script that has been played.
func (p *player) more(text string) {
	p.t.Helper()
	for _, p.line = range parseScripts(p.t, "script", "case: continued by a test\n"+text)[0].lines {
		p.playLine(p.parseClauses(p.line.text))
	}
	if len(p.owed) > 0 {
		p.failf("nothing expects %s", describe(p.owed))
	}
}

// player is the train and the trackside of one script.
type player struct {
	t    testing.TB
	line scriptLine

	params     supervisor.Params
	train      *supervisor.Train
	bare       bool
	supervisor *supervisor.Supervisor

	timeS, positionM, kmh, accelerationMS2     float64
	odometerOffsetM                            float64
	odometryOff, coasting, speedOnly, otherEnd bool

	// code is repeated at every tick while sending is "code" or "pulses".
	sending string
	code    codes.Code
	encoder codes.Encoder
	pulsedS float64

	in       supervisor.Input
	decision *supervisor.Decision
	// events are those of the last line that took a step, and history all of them.
	events, history []supervisor.Event
	// owed are the brakes and refusals that the script has yet to expect.
	owed []supervisor.Event
	// disturbed is set by an intervention since the brake's state was last expected.
	disturbed bool
	expected  int
}

func (s *script) play(t testing.TB) *player {
	t.Helper()
	p := &player{t: t, params: supervisor.DefaultParams(), train: roundTrain(), timeS: clockOriginS, odometerOffsetM: odometerOriginM}
	// Without these two allowances, the sums of a script can be done by hand. Each has scripts of its own.
	p.params.ApproachToleranceM, p.params.LongestStepS = 0, 0
	var setting []*clause
	for _, p.line = range s.lines {
		clauses := p.parseClauses(p.line.text)
		if p.supervisor == nil {
			if clauses[0].verb() != "at" {
				setting = append(setting, clauses...)
				continue
			}
			clauses = slices.Insert(clauses, 1, setting...)
		}
		p.playLine(clauses)
	}
	if p.expected == 0 {
		p.failf("the script expects nothing")
	}
	if len(p.owed) > 0 {
		p.failf("nothing expects %s", describe(p.owed))
	}
	return p
}

func (p *player) playLine(clauses []*clause) {
	expectations := slices.DeleteFunc(slices.Clone(clauses), func(c *clause) bool { return c.verb() != "expect" })
	if len(expectations) < len(clauses) {
		p.events = nil
		if slices.Contains(motionVerbs, clauses[0].verb()) {
			p.move(clauses[0])
			clauses = clauses[1:]
		}
		p.fillOdometry()
		for _, c := range clauses {
			if c.verb() != "expect" {
				p.send(c)
				c.end()
			}
		}
		p.stepWithCopy()
	}
	for _, c := range expectations {
		c.word()
		p.expect(c)
		c.end()
		p.expected++
	}
}

var motionVerbs = []string{"at", "after", "jump"}

// move takes the train to a line's place at steady acceleration, and leaves the last tick to the line.
func (p *player) move(c *clause) {
	verb, amount, toKmh := c.word(), c.number(), p.kmh
	if c.more() {
		toKmh = c.number()
	}
	if p.supervisor == nil {
		p.positionM, p.kmh = amount, toKmh
		return
	}
	fromS, fromM, fromMS, toMS := p.timeS, p.positionM, p.kmh/3.6, toKmh/3.6
	durationS, toM := amount, fromM+amount*(fromMS+toMS)/2
	if verb != "after" {
		durationS, toM = 2*math.Abs(amount-fromM)/(fromMS+toMS), amount
	}
	if !(durationS > 0 && durationS < 1e4) {
		p.failf("the train cannot get there")
	}
	p.accelerationMS2 = (toMS - fromMS) / durationS
	for elapsedS := tickS; verb != "jump" && elapsedS < durationS-1e-9; elapsedS += tickS {
		speedMS := fromMS + p.accelerationMS2*elapsedS
		p.timeS, p.kmh = fromS+elapsedS, speedMS*3.6
		p.positionM = fromM + math.Copysign((fromMS+speedMS)/2*elapsedS, toM-fromM)
		p.fillOdometry()
		p.step()
	}
	p.timeS, p.positionM, p.kmh = fromS+durationS, toM, toKmh
}

func (p *player) odometerM() float64 { return p.positionM + p.odometerOffsetM }

func (p *player) fillOdometry() {
	p.in = supervisor.Input{TimeS: p.timeS}
	if !p.odometryOff {
		p.in.Odometry = &supervisor.Odometry{
			OdometerM: p.odometerM(), SpeedKmh: p.kmh, BrakeApplied: p.accelerationMS2 < 0 && !p.coasting,
			AccelerationMS2: p.accelerationMS2, HasAcceleration: !p.speedOnly, OtherEnd: p.otherEnd,
		}
	}
}

func (p *player) step() {
	if p.supervisor == nil {
		p.begin()
	}
	switch {
	case p.sending == "pulses":
		p.in.Pulses = &supervisor.Pulses{Edges: p.encoder.Append(nil, p.code, p.pulsedS, p.timeS-clockOriginS)}
	case p.sending == "code" && p.in.Code == nil:
		p.in.Code = &supervisor.Code{Code: p.code, OdometerM: p.odometerM(), HasOdometer: true}
	}
	p.pulsedS = p.timeS - clockOriginS
	p.decision = p.supervisor.Step(&p.in)
	if fault := unsound(p.decision); fault != "" {
		p.failf("at %.1f m, %s", p.positionM, fault)
	}
	for _, e := range p.decision.Events {
		p.events, p.history = append(p.events, e), append(p.history, e)
		if e.Kind == supervisor.EventEmergencyBrake || e.Kind == supervisor.EventRejected || e.Kind == supervisor.EventKeyRefused {
			p.owed = append(p.owed, e)
		}
	}
	p.disturbed = p.disturbed || p.decision.Warning || p.decision.Brake == supervisor.BrakeEmergency
}

// stepWithCopy has every script also show that a snapshot, taken before any of its lines, loses nothing.
func (p *player) stepWithCopy() {
	if p.supervisor == nil {
		p.step()
		return
	}
	loaded := reload(p.t, p.supervisor)
	if p.step(); !sameDecision(loaded.Step(&p.in), p.decision) {
		p.failf("after a save and a load, the decision is %+v", loaded.Decision())
	}
}

func sameDecision(a, b *supervisor.Decision) bool {
	x, y := *a, *b
	x.Causes, x.Events, y.Causes, y.Events = nil, nil, nil, nil
	return reflect.DeepEqual(x, y) && slices.Equal(a.Causes, b.Causes) && slices.Equal(a.Events, b.Events)
}

// begin gives the first input its train data, and a level line with electric block.
func (p *player) begin() {
	var err error
	p.supervisor, err = supervisor.New(p.params)
	require.NoError(p.t, err, p.line.place)
	p.in.Train = p.train
	if p.bare {
		return
	}
	fromM := p.positionM
	if len(p.in.Balises) > 0 {
		fromM = min(fromM, p.in.Balises[0].PositionM)
	}
	const farM = 32768
	here := p.baliseAt(fromM)
	here.Way = &supervisor.Way{Gradients: []supervisor.Gradient{{}}, Block: supervisor.BlockElectric}
	far := p.baliseAt(fromM - farM)
	far.PositionM -= earlierDriftM
	p.in.Balises = slices.Insert(p.in.Balises, 0, far, here)
}

func (p *player) failf(format string, args ...any) {
	p.t.Helper()
	state := ""
	if d := p.decision; d != nil {
		state = fmt.Sprintf("\nat %.1f m, %.1f km/h: mode %s, brake %s %v, warning %v, speeds %.2f (%s)\nevents: %s",
			d.PositionM, d.SpeedKmh, d.Mode, d.Brake, d.Causes, d.Warning, d.Speeds, d.Limit.Rule, describe(p.events))
	}
	p.t.Fatalf("\n%s: %s\n%s%s", p.line.place, p.line.text, fmt.Sprintf(format, args...), state)
}

func describe(events []supervisor.Event) string {
	var text strings.Builder
	for _, e := range events {
		fmt.Fprintf(&text, "\n  %.1f m %s %s %q", e.PositionM, e.Kind, e.Rule, e.Message)
	}
	return text.String()
}
