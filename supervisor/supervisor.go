// Package supervisor is the onboard state machine.
package supervisor

// Supervisor protects one train. It is not safe for concurrent use.
type Supervisor struct {
	decision Decision
}

// New returns a supervisor in standby.
func New(p Params) (*Supervisor, error) { return &Supervisor{}, p.Validate() }

// Step takes one input and returns the decision that follows from it, which is
// valid until the next Step. A part of the input that cannot be used is left
// out, and reported as an EventRejected.
func (s *Supervisor) Step(in *Input) *Decision {
	s.decision.TimeS = in.TimeS
	return &s.decision
}

// AppendRestrictions appends the restrictions under and ahead of the train, in
// the frame of Decision.PositionM.
func (s *Supervisor) AppendRestrictions(dst []Restriction) []Restriction { return dst }

// SpeedsAt returns the thresholds that the train would meet at a position
// ahead, at steady speed and with nothing new learnt on the way.
func (s *Supervisor) SpeedsAt(positionM float64) Speeds { return Speeds{} }
