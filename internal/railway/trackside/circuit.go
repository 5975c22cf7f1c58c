package trackside

import (
	"math"
	"sort"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/supervisor"
)

// circuit is what reaches the train between balises: codes and infill.
type circuit struct {
	circuitStamp supervisor.Stamp

	// zone is nil outside coded zones. It holds from zoneFromM up to zoneToM.
	zone               *line.CodedZone
	zoneFromM, zoneToM float64
	code               codes.Code
	codeStale          bool
	droppedUntilS      float64
	// unlocked says that the train entered its section with no route set.
	unlocked bool
	// stoodAtMain says that it has stood just before the next main signal.
	stoodAtMain bool

	sentCode             supervisor.Code
	sentInfill           supervisor.Infill
	codeDueS, infillDueS float64
	// pulsedToS is how far an earlier trackside has sent pulses, or +Inf.
	pulsedToS float64
	encoder   codes.Encoder
	pulses    supervisor.Pulses
}

// enterSection forgets what belonged to the section before.
func (t *Trackside) enterSection() {
	t.unlocked, t.stoodAtMain, t.codeStale = false, false, true
	t.codeDueS, t.infillDueS = math.Inf(-1), math.Inf(-1)
}

// deriveCode is the rule code-from-aspect.
func (t *Trackside) deriveCode() codes.Code {
	entry := t.main(t.front - 1)
	switch {
	case t.clockS < t.droppedUntilS, t.clockS < t.sections[t.front].droppedUntilS:
		return codes.AC
	case t.unlocked, entry != nil && entry.route.Uncoded, t.trainAheadInSection():
		return codes.AC
	}
	code := t.codeBefore(t.front)
	if t.zone.FourCodes {
		return code.Plain()
	}
	return code
}

func (t *Trackside) codeBefore(section int) codes.Code {
	s := t.main(section)
	if s == nil {
		return codes.Code270Star2
	}
	kmh := t.reducedKmh(s)
	if !t.unannounced(section) {
		if s.shown.HeadOut && !t.stoodAtMain {
			// Any higher code would lift the approach to a signal that needs a stop.
			return codes.Code75
		}
		kmh = lower(kmh, s.exitKmh())
	}
	if kmh == 0 {
		code := codes.CodeBefore(s.meaning, 0, t.greensAfter(section))
		if next := t.main(section + 1); code == codes.Code180Star && next != nil && next.route.Uncoded {
			// The plain 120 that follows could not keep a promise of 100.
			return codes.Code180
		}
		if code > codes.Code180Star && t.sections[section].beforeSlowdown && !s.written {
			return codes.Code180
		}
		return code
	}
	code := codes.CodeBefore(s.meaning.WithRed(), kmh, 0)
	if s.route.Uncoded {
		// Only after a plain 120 is the end of the code no loss.
		return code.Plain()
	}
	return code
}

// unannounced reports whether the line file has the signal that ends a section
// come with no warning. The code then follows the aspects as they are written,
// and leaves a triangle or a head out to the signal's own data.
func (t *Trackside) unannounced(section int) bool {
	i := t.mains[section]
	if s := &t.signals[i]; !s.written || s.silent {
		return false
	}
	if i == 0 {
		return true
	}
	before := &t.signals[i-1]
	return before.written && before.shown.Aspect.Warning() == codes.Green
}

// greensAfter counts, up to two, the greens after the signal that ends a section.
func (t *Trackside) greensAfter(section int) int {
	for greens := range 2 {
		s := t.main(section + 1 + greens)
		if s != nil && (s.meaning != codes.Green || s.warning != codes.Green || t.sections[section+1+greens].beforeSlowdown && !s.written) {
			return greens
		}
	}
	return 2
}

func (t *Trackside) trainAheadInSection() bool {
	if t.sections[t.front].others == 0 {
		return false
	}
	for i := range t.traffic {
		other := &t.traffic[i]
		if !other.gone && other.tail <= t.front && other.frontM(t.now.TimeS) > t.now.FrontM {
			return true
		}
	}
	return false
}

// findZone notes the coded zone at a position, or the gap between two.
func (t *Trackside) findZone(atM float64) {
	zones := t.line.Coded
	i := sort.Search(len(zones), func(i int) bool { return zones[i].ToM > atM })
	t.zone, t.zoneFromM, t.zoneToM = nil, math.Inf(-1), math.Inf(1)
	t.codeStale, t.codeDueS = true, math.Inf(-1)
	if i < len(zones) && zones[i].FromM <= atM {
		t.zone, t.zoneFromM, t.zoneToM = &zones[i], zones[i].FromM, zones[i].ToM
		return
	}
	if i > 0 {
		t.zoneFromM = zones[i-1].ToM
	}
	if i < len(zones) {
		t.zoneToM = zones[i].FromM
	}
}

func (t *Trackside) sendCode(fromS float64, in *supervisor.Input) {
	if t.now.FrontM < t.zoneFromM || t.now.FrontM >= t.zoneToM {
		t.findZone(t.now.FrontM)
	}
	code, coded := t.Code()
	switch {
	case coded && t.zone.Pulses:
		t.sendPulses(code, fromS, in)
	case coded && (code != t.sentCode.Code || t.now.TimeS >= t.codeDueS):
		t.circuitStamp.Seq++
		t.sentCode = supervisor.Code{Stamp: t.circuitStamp, Code: code, OdometerM: t.now.OdometerM, HasOdometer: true}
		t.codeDueS = t.now.TimeS + repeatS
		in.Code = &t.sentCode
	}
}

func (t *Trackside) sendPulses(code codes.Code, fromS float64, in *supervisor.Input) {
	// Of a long step only the end is sent, which is enough to decode.
	const longestS = 10
	t.pulses.Edges = t.encoder.Append(t.pulses.Edges[:0], code, max(fromS, t.now.TimeS-longestS), t.now.TimeS)
	if len(t.pulses.Edges) > 0 {
		t.circuitStamp.Seq++
		t.pulses.Stamp = t.circuitStamp
		in.Pulses = &t.pulses
	}
}

func (t *Trackside) sendInfill(in *supervisor.Input) {
	s := t.main(t.front)
	if s == nil || s.InfillM == 0 || t.now.FrontM < s.AtM-s.InfillM || s.silent || s.Kind != line.Main {
		return
	}
	if t.now.TimeS < t.infillDueS && s.shown == t.sentInfill.Signal {
		return
	}
	t.circuitStamp.Seq++
	t.sentInfill = supervisor.Infill{Stamp: t.circuitStamp, OdometerM: t.now.OdometerM, HasOdometer: true, Signal: s.shown}
	t.infillDueS = t.now.TimeS + repeatS
	in.Infill = &t.sentInfill
}
