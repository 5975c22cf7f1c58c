package supervisor_test

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor"
)

// roundTrain has figures that can be worked with by hand.
func roundTrain() *supervisor.Train {
	return &supervisor.Train{MaxKmh: 140, Brakes: braking.Train{
		LengthM: 200, HasRotatingMass: true, Kv: 1, Kr: 1, Kt: 1,
		Emergency: braking.Table{Bands: []braking.Band{{DecelerationMS2: 1}}, BuildUpS: 4},
		Service:   braking.Table{Bands: []braking.Band{{DecelerationMS2: 0.5}}, BuildUpS: 8},
	}}
}

// send adds a clause to the next input.
func (p *player) send(c *clause) {
	switch verb := c.word(); verb {
	case "params":
		p.setParams(c)
	case "bare":
		p.bare, p.odometerOffsetM = true, 0
		p.fillOdometry()
	case "train":
		p.sendTrain(c)
	case "odometry":
		p.sendOdometry(c)
	case "clock":
		p.in.TimeS += c.number()
	case "restart":
		p.in.Restart = &supervisor.Restart{Tripped: c.flag("tripped"), PermissiveRun: c.flag("permissive-run"), OnSight: c.flag("on-sight")}
		if c.flag("under-270") {
			p.in.Restart.OnSightCode = codes.Code270
		}
	case "lost":
		p.in.Lost = c.quoted
	case "balise", "signal", "distant":
		p.sendBalise(verb, c)
	case "infill":
		heardM, hasPlace := p.heardAt(c)
		p.in.Infill = &supervisor.Infill{Stamp: c.stamp(), OdometerM: heardM, HasOdometer: hasPlace, Signal: *readSignal(c, c.flag("distant"))}
	case "code", "pulses":
		p.sendCode(verb, c)
	case "press", "hold", "cab", "reverser", "selector", "exclude":
		p.sendDriver(verb, c)
	default:
		p.sendWay(verb, c)
	}
}

func (p *player) setParams(c *clause) {
	for c.more() {
		key, value, _ := strings.Cut(c.word(), "=")
		decoder := json.NewDecoder(strings.NewReader(fmt.Sprintf("{%q: %s}", key, value)))
		decoder.DisallowUnknownFields()
		if err := decoder.Decode(&p.params); err != nil || p.supervisor != nil {
			p.failf("%s cannot be set here: %v", key, err)
		}
	}
}

func (p *player) sendTrain(c *clause) {
	if c.flag("none") {
		p.train = nil
		return
	}
	t := roundTrain()
	t.Stamp, t.FourCodes = c.stamp(), c.flag("four-codes")
	t.Name, _ = c.option("name")
	t.MaxKmh, t.Brakes.LengthM = c.numberOr("max", t.MaxKmh), c.numberOr("length", t.Brakes.LengthM)
	if rank, ok := c.option("rank"); ok {
		t.Rank = supervisor.Rank(c.choice(rank, "A", "B", "C", "P", "unknown"))
	}
	t.Brakes.ReleaseS, t.Brakes.Adhesion = c.numberOr("release", 0), c.numberOr("adhesion", 0)
	emergency, service := &t.Brakes.Emergency, &t.Brakes.Service
	deceleration := c.numberOr("brake", 1)
	emergency.Bands[0].DecelerationMS2, service.Bands[0].DecelerationMS2 = deceleration, c.numberOr("service", deceleration/2)
	emergency.BuildUpS = c.numberOr("build-up", emergency.BuildUpS)
	service.BuildUpS = 2 * emergency.BuildUpS
	if percent := c.numberOr("percent", 0); percent > 0 {
		t.Brakes.Kind, t.Brakes.BrakedPercent = braking.Passenger, percent
		*emergency, *service = braking.Table{}, braking.Table{}
	}
	p.train, p.in.Train = t, t
}

func (p *player) sendOdometry(c *clause) {
	p.odometryOff, p.otherEnd = c.flag("off"), p.otherEnd != c.flag("other-end")
	p.coasting, p.speedOnly = p.coasting || c.flag("without-brake"), p.speedOnly || c.flag("speed-only")
	p.odometerOffsetM += c.numberOr("slips", 0)
	sent := p.in
	p.fillOdometry()
	sent.Odometry = p.in.Odometry
	p.in = sent
	if o := p.in.Odometry; o != nil {
		o.Stamp, o.SpeedKmh = c.stamp(), c.numberOr("speed", o.SpeedKmh)
		o.AccelerationMS2 = c.numberOr("acceleration", o.AccelerationMS2)
		o.BrakeApplied = c.flag("braking") || o.BrakeApplied
	}
}

func (p *player) heardAt(c *clause) (odometerM float64, given bool) {
	if c.flag("unplaced") {
		return 0, false
	}
	return c.numberOr("heard", p.positionM) + p.odometerOffsetM, true
}

func (p *player) sendCode(verb string, c *clause) {
	if c.flag("stops") {
		p.sending = ""
		return
	}
	code := codes.Code(99)
	if word := c.word(); word != "unknown" && code.UnmarshalText([]byte(word)) != nil {
		p.failf("%q is not a code", word)
	}
	if !c.flag("once") {
		p.sending, p.code = verb, code
	}
	if verb == "code" {
		heardM, hasPlace := p.heardAt(c)
		p.in.Code = &supervisor.Code{Stamp: c.stamp(), Code: code, OdometerM: heardM, HasOdometer: hasPlace}
	}
}

func (p *player) sendDriver(verb string, c *clause) {
	if p.in.Driver == nil {
		p.in.Driver = &supervisor.Driver{Stamp: c.stamp()}
	}
	switch d := p.in.Driver; verb {
	case "press":
		d.Press = readKeys(c)
	case "hold":
		d.Hold = readKeys(c)
	case "cab":
		d.Cab = supervisor.Cab(c.choice(c.word(), "", "on", "off"))
	case "exclude":
		d.Exclusion = supervisor.Exclusion(c.choice(c.word(), "", "none", "scmt", "rsc"))
	case "reverser":
		d.Reverser = supervisor.Reverser(c.choice(c.word(), "", "forward", "neutral", "reverse"))
	default:
		d.Selection = supervisor.Selection(c.choice(c.word(), "", "normal", "shunting", "isolated"))
	}
}

func readKeys(c *clause) (keys supervisor.Keys) {
	for c.flag("nothing"); c.more(); {
		key, ok := supervisor.ParseKey(c.word())
		if !ok {
			c.p.failf("there is no such key")
		}
		keys |= key
	}
	return keys
}

func (p *player) baliseAt(positionM float64) supervisor.Balise {
	return supervisor.Balise{OdometerM: positionM + p.odometerOffsetM, PositionM: positionM, HasPosition: !p.bare}
}

func (p *player) sendBalise(verb string, c *clause) {
	b := p.baliseAt(c.numberOr("read", p.positionM))
	b.Stamp, b.PostsBreak = c.stamp(), c.flag("posts-break")
	if text, ok := c.option("position"); ok {
		b.PositionM, b.HasPosition = c.parse(text), true
	}
	if verb != "balise" {
		nextM := c.numberOr("next", 0)
		b.Signal = readSignal(c, verb == "distant")
		if nextM != 0 {
			b.Way = &supervisor.Way{Signals: []supervisor.SignalAhead{{ID: nameAfter(b.Signal.ID), DistanceM: nextM}}}
		}
	}
	p.in.Balises = append(p.in.Balises, b)
}

// nameAfter names the main signal that follows: 1 after 1d, and 2 after 1.
func nameAfter(id string) string {
	if number, err := strconv.Atoi(id); err == nil {
		return strconv.Itoa(number + 1)
	}
	return strings.TrimSuffix(id, "d")
}

func readSignal(c *clause, distant bool) *supervisor.Signal {
	s := &supervisor.Signal{ID: c.name(), Aspect: 99, HeadOut: c.flag("head-out"), Semaphore: c.flag("semaphore"), Route: readRoute(c)}
	if word := c.word(); word != "unknown" && s.Aspect.UnmarshalText([]byte(word)) != nil {
		c.p.failf("%q is not an aspect", word)
	}
	if distant {
		s.Kind = supervisor.SignalDistant
	}
	if head, ok := c.option("head"); ok {
		s.Head = supervisor.Head(c.choice(head, "plain", "high", "low", "unknown"))
	}
	s.Direction, _ = c.option("direction")
	return s
}

func readRoute(c *clause) supervisor.Route {
	r := supervisor.Route{
		SpeedKmh: c.numberOr("rappel", 0), TriangleKmh: c.numberOr("triangle", 0),
		ReleaseKmh: c.numberOr("release", 0), DangerM: c.numberOr("danger", 0),
		SideTrack: c.flag("side-track"), Permissive: c.flag("permissive"), Starting: c.flag("starting"),
	}
	if text, ok := c.option("points"); ok {
		r.Points = c.span(text)
	}
	return r
}

// sendWay adds line data to the input's last balise. Scripts give it by position.
func (p *player) sendWay(verb string, c *clause) {
	if len(p.in.Balises) == 0 {
		p.in.Balises = append(p.in.Balises, p.baliseAt(p.positionM))
	}
	b := &p.in.Balises[len(p.in.Balises)-1]
	if b.Way == nil {
		b.Way = &supervisor.Way{}
	}
	distance := func() float64 { return c.number() - b.PositionM }
	span := func() supervisor.Span {
		s := c.span(c.word())
		return supervisor.Span{FromM: s.FromM - b.PositionM, ToM: s.ToM - b.PositionM}
	}
	switch w := b.Way; verb {
	case "ahead":
		kind := supervisor.SignalKind(c.choice(c.word(), "signal", "distant", "buffer"))
		w.Signals = append(w.Signals, supervisor.SignalAhead{Kind: kind, ID: c.name(), DistanceM: distance(), Route: readRoute(c)})
	case "line":
		var speed supervisor.LineSpeed
		for rank, kmh := range strings.Split(strings.TrimSuffix(c.word(), "km/h"), "/") {
			speed.Kmh[rank] = c.parse(kmh)
		}
		c.flag("from")
		speed.DistanceM = distance()
		w.Speeds = append(w.Speeds, speed)
	case "gradient":
		c.flag("from")
		w.Gradients = append(w.Gradients, supervisor.Gradient{Permille: c.number(), DistanceM: distance()})
	case "slowdown":
		slowdown := supervisor.Slowdown{Span: span(), Kmh: c.numberOr("speed", 0), Unmarked: c.flag("unmarked")}
		if c.more() {
			slowdown.Stop = supervisor.SlowdownStop(c.choice(c.word(), "", "stop-first", "pilot"))
		}
		w.Slowdowns = append(w.Slowdowns, slowdown)
	case "coded":
		w.CodedZones = append(w.CodedZones, span())
	case "station":
		w.Stations = append(w.Stations, supervisor.Station{Name: c.word(), DistanceM: distance(), Unstaffed: c.flag("unstaffed")})
	case "block":
		w.Block, w.Dispatcher = supervisor.Block(c.choice(c.word(), "", "telephone", "electric")), c.flag("dispatcher")
		w.AuthorityOnly = c.flag("authority-only")
	case "complete":
		w.Complete, w.MoreSignals = true, c.flag("more-signals")
	default:
		p.failf("%q is not a verb", verb)
	}
}
