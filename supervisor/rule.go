package supervisor

// Rule is the name of a rule, such as "approach-speed". Each is declared in the
// file that implements it, and "onboard explain" describes it.
type Rule string

// RuleNone stands where no rule is involved.
const RuleNone Rule = ""

// String returns the rule's name.
func (r Rule) String() string { return string(r) }
