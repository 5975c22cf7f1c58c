package supervisor

// Rule is the name of a rule, such as "approach-speed". Each is declared in the
// file that implements it, and "onboard explain" describes it.
type Rule string

// RuleNone stands where no rule is involved.
const RuleNone Rule = ""

// String returns the rule's name.
func (r Rule) String() string { return string(r) }

// The rules.
const (
	RuleDoubtfulSignal       Rule = "doubtful-signal"
	RuleBracketSignal        Rule = "bracket-signal"
	RuleBracketHeadOut       Rule = "bracket-head-out"
	RuleSemaphore            Rule = "semaphore"
	RuleDirectionIndicator   Rule = "direction-indicator"
	RuleStopCurve            Rule = "stop-curve"
	RuleApproachSpeed        Rule = "approach-speed"
	RuleApproachOnDescent    Rule = "approach-on-descent"
	RuleReleaseSpeed         Rule = "release-speed"
	RuleApproachLifted       Rule = "approach-lifted"
	RuleEarlyWarning         Rule = "early-warning"
	RuleDeparture            Rule = "departure"
	RuleSignalPassed         Rule = "signal-passed"
	RuleShortTrack           Rule = "short-track"
	RuleOverride             Rule = "override"
	RulePermissiveSignal     Rule = "permissive-signal"
	RuleAnnouncedSpeed       Rule = "announced-speed"
	RuleConfirmedSpeed       Rule = "confirmed-speed"
	RuleAnnouncementAnnulled Rule = "announcement-annulled"
	RulePointsAfterYellow    Rule = "points-after-yellow"
	RuleRappel               Rule = "rappel"
	RuleExitSpeed            Rule = "exit-speed"
	RuleTailClear            Rule = "tail-clear"
	RuleLineSpeed            Rule = "line-speed"
	RuleTrainSpeed           Rule = "train-speed"
	RuleBrakingCeiling       Rule = "braking-ceiling"
	RuleSlowdown             Rule = "slowdown"
	RuleSlowdownStop         Rule = "slowdown-stop"
	RuleSlowdownUnmarked     Rule = "slowdown-unmarked"
	RuleCodeSpeed            Rule = "code-speed"
	RuleCodeAcknowledgement  Rule = "code-acknowledgement"
	RuleCodeTrip             Rule = "code-trip"
	RuleCodeLost             Rule = "code-lost"
	RuleCodedZone            Rule = "coded-zone"
	RuleFourCodeEquipment    Rule = "four-code-equipment"
	RuleCodeDecoding         Rule = "code-decoding"
	RuleOverspeed            Rule = "overspeed"
	RuleCurves               Rule = "curves"
	RuleBrakingCounted       Rule = "braking-counted"
	RulePositionDoubt        Rule = "position-doubt"
	RuleRearm                Rule = "rearm"
	RuleInputLost            Rule = "input-lost"
	RuleRollaway             Rule = "rollaway"
	RuleVigilance            Rule = "vigilance"
	RuleModes                Rule = "modes"
)
