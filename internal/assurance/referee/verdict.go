package referee

import "slices"

// The outcomes. The first four fail a run; the others are counted openly.
const (
	// Escape breaks the first promise, or is a brake that a rule demands and
	// that did not come.
	Escape Outcome = iota
	// FalseBrake breaks the second.
	FalseBrake
	// Unlawful is a driver who claimed to be lawful and was not.
	Unlawful
	// Stalled is a lawful driver who crawled or did not get to the end, and so
	// proved nothing.
	Stalled

	// TooLate is a limit overrun after a warning that came too late to obey,
	// with the brake commanded at once.
	TooLate
	// ForcedBrake is a lawful driver braked for such a warning, or a lost code.
	ForcedBrake
	// SpedUp goes with an Escape, and excuses nothing. The train had been slow enough
	// for the limit, sped up, and was braked too late.
	SpedUp
	// Delayed is a brake that came later than one step, because a message was
	// lost or late, but within the time that the rules allow for that.
	Delayed
	// Untold is a stop signal that sends no data, met where codes could not tell
	// of it: without code 75, or less than a section after it began.
	Untold
	// QuickBraked is a lawful lineside driver braked on the way to a lower speed, in a
	// train with a quick brake. The second promise is not made for him.
	QuickBraked
	// NoOverlap is a danger point overrun by a train that kept the lowest release speed
	// and was tripped at once. The line leaves that train too little room.
	NoOverlap
)

// Outcome sorts findings.
type Outcome uint8

// Fails reports whether a run with this outcome has failed.
func (o Outcome) Fails() bool { return o <= Stalled }

// String returns the outcome in words.
func (o Outcome) String() string {
	return [...]string{
		"escape", "false brake", "unlawful driver", "stalled",
		"told too late", "forced brake", "sped up", "delayed", "untold", "quick brake", "no overlap",
	}[o]
}

// Finding is one thing that the referee saw.
type Finding struct {
	Outcome                    Outcome
	Rule                       string
	TimeS, PositionM, SpeedKmh float64
	Message                    string
}

// Verdict is the judgement of a run.
type Verdict struct {
	// Findings has the first of each outcome, in order of time.
	Findings []Finding
	// Met names the rule of each limit that the train came to.
	Met []string
}

// Add takes in the verdict of a further leg of the same run.
func (v *Verdict) Add(leg Verdict) {
	for _, f := range leg.Findings {
		if !v.Has(f.Outcome) {
			v.Findings = append(v.Findings, f)
		}
	}
	for _, rule := range leg.Met {
		if !slices.Contains(v.Met, rule) {
			v.Met = append(v.Met, rule)
		}
	}
}

// Has reports whether the run had an outcome.
func (v *Verdict) Has(o Outcome) bool {
	for _, f := range v.Findings {
		if f.Outcome == o {
			return true
		}
	}
	return false
}

// Failure returns the finding that fails the run, the gravest first.
func (v *Verdict) Failure() (worst Finding, failed bool) {
	for _, f := range v.Findings {
		if f.Outcome.Fails() && (!failed || f.Outcome < worst.Outcome) {
			worst, failed = f, true
		}
	}
	return worst, failed
}
