package supervisor

// Rule is the name of a rule, such as "approach-speed". "onboard explain" and
// docs/rules.md describe each one.
type Rule string

// The rules. RuleNone stands where none is involved.
const (
	RuleNone                 Rule = ""
	RuleAnnouncedSpeed       Rule = "announced-speed"
	RuleAnnouncementAnnulled Rule = "announcement-annulled"
	RuleApproachLifted       Rule = "approach-lifted"
	RuleApproachOnDescent    Rule = "approach-on-descent"
	RuleApproachSpeed        Rule = "approach-speed"
	RuleBracketHeadOut       Rule = "bracket-head-out"
	RuleBracketSignal        Rule = "bracket-signal"
	RuleBrakingCeiling       Rule = "braking-ceiling"
	RuleBrakingCounted       Rule = "braking-counted"
	RuleCodeAcknowledgement  Rule = "code-acknowledgement"
	RuleCodeDecoding         Rule = "code-decoding"
	RuleCodeLost             Rule = "code-lost"
	RuleCodeSpeed            Rule = "code-speed"
	RuleCodeTrip             Rule = "code-trip"
	RuleCodedZone            Rule = "coded-zone"
	RuleConfirmedSpeed       Rule = "confirmed-speed"
	RuleCurves               Rule = "curves"
	RuleDeparture            Rule = "departure"
	RuleDirectionIndicator   Rule = "direction-indicator"
	RuleDoubtfulSignal       Rule = "doubtful-signal"
	RuleEarlyWarning         Rule = "early-warning"
	RuleExclusion            Rule = "exclusion"
	RuleExitSpeed            Rule = "exit-speed"
	RuleFourCodeEquipment    Rule = "four-code-equipment"
	RuleInputLost            Rule = "input-lost"
	RuleLineSpeed            Rule = "line-speed"
	RuleModes                Rule = "modes"
	RuleNewFront             Rule = "new-front"
	RuleOverride             Rule = "override"
	RuleOverspeed            Rule = "overspeed"
	RulePermissiveSignal     Rule = "permissive-signal"
	RulePointsAfterYellow    Rule = "points-after-yellow"
	RulePositionDoubt        Rule = "position-doubt"
	RuleRappel               Rule = "rappel"
	RuleRearm                Rule = "rearm"
	RuleReleaseSpeed         Rule = "release-speed"
	RuleReversing            Rule = "reversing"
	RuleRollaway             Rule = "rollaway"
	RuleSemaphore            Rule = "semaphore"
	RuleShortTrack           Rule = "short-track"
	RuleSignalPassed         Rule = "signal-passed"
	RuleSignalRepeated       Rule = "signal-repeated"
	RuleSlowdown             Rule = "slowdown"
	RuleSlowdownStop         Rule = "slowdown-stop"
	RuleSlowdownUnmarked     Rule = "slowdown-unmarked"
	RuleStopCurve            Rule = "stop-curve"
	RuleTailClear            Rule = "tail-clear"
	RuleTrainSpeed           Rule = "train-speed"
	RuleVigilance            Rule = "vigilance"
)

// String returns the rule's name.
func (r Rule) String() string { return string(r) }
