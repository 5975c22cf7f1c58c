package supervisor

import "iter"

// Rule is one of the rules that the supervisor follows. Its name, from String,
// is what files and messages carry; its number may change between releases.
type Rule uint8

// The rules. "onboard explain" describes each.
const (
	RuleNone Rule = iota
	RuleDoubtfulSignal
	RuleBracketSignal
	RuleBracketHeadOut
	RuleSemaphore
	RuleDirectionIndicator
	RuleStopCurve
	RuleApproachSpeed
	RuleApproachOnDescent
	RuleReleaseSpeed
	RuleApproachLifted
	RuleEarlyWarning
	RuleDeparture
	RuleSignalPassed
	RuleShortTrack
	RuleOverride
	RulePermissiveSignal
	RuleAnnouncedSpeed
	RuleConfirmedSpeed
	RuleAnnouncementAnnulled
	RulePointsAfterYellow
	RuleRappel
	RuleExitSpeed
	RuleTailClear
	RuleLineSpeed
	RuleTrainSpeed
	RuleBrakingCeiling
	RuleSlowdown
	RuleSlowdownStop
	RuleSlowdownUnmarked
	RuleCodeSpeed
	RuleCodeAcknowledgement
	RuleCodeTrip
	RuleCodeLost
	RuleCodedZone
	RuleFourCodeEquipment
	RuleCodeDecoding
	RuleOverspeed
	RuleCurves
	RuleBrakingCounted
	RulePositionDoubt
	RuleRearm
	RuleInputLost
	RuleRollaway
	RuleVigilance
	RuleModes
	ruleCount
)

var ruleNames = [ruleCount]string{
	RuleDoubtfulSignal:       "doubtful-signal",
	RuleBracketSignal:        "bracket-signal",
	RuleBracketHeadOut:       "bracket-head-out",
	RuleSemaphore:            "semaphore",
	RuleDirectionIndicator:   "direction-indicator",
	RuleStopCurve:            "stop-curve",
	RuleApproachSpeed:        "approach-speed",
	RuleApproachOnDescent:    "approach-on-descent",
	RuleReleaseSpeed:         "release-speed",
	RuleApproachLifted:       "approach-lifted",
	RuleEarlyWarning:         "early-warning",
	RuleDeparture:            "departure",
	RuleSignalPassed:         "signal-passed",
	RuleShortTrack:           "short-track",
	RuleOverride:             "override",
	RulePermissiveSignal:     "permissive-signal",
	RuleAnnouncedSpeed:       "announced-speed",
	RuleConfirmedSpeed:       "confirmed-speed",
	RuleAnnouncementAnnulled: "announcement-annulled",
	RulePointsAfterYellow:    "points-after-yellow",
	RuleRappel:               "rappel",
	RuleExitSpeed:            "exit-speed",
	RuleTailClear:            "tail-clear",
	RuleLineSpeed:            "line-speed",
	RuleTrainSpeed:           "train-speed",
	RuleBrakingCeiling:       "braking-ceiling",
	RuleSlowdown:             "slowdown",
	RuleSlowdownStop:         "slowdown-stop",
	RuleSlowdownUnmarked:     "slowdown-unmarked",
	RuleCodeSpeed:            "code-speed",
	RuleCodeAcknowledgement:  "code-acknowledgement",
	RuleCodeTrip:             "code-trip",
	RuleCodeLost:             "code-lost",
	RuleCodedZone:            "coded-zone",
	RuleFourCodeEquipment:    "four-code-equipment",
	RuleCodeDecoding:         "code-decoding",
	RuleOverspeed:            "overspeed",
	RuleCurves:               "curves",
	RuleBrakingCounted:       "braking-counted",
	RulePositionDoubt:        "position-doubt",
	RuleRearm:                "rearm",
	RuleInputLost:            "input-lost",
	RuleRollaway:             "rollaway",
	RuleVigilance:            "vigilance",
	RuleModes:                "modes",
}

// String returns the rule's name, such as "approach-speed", and "" for RuleNone.
func (r Rule) String() string { return nameOf(ruleNames[:], r) }

// ParseRule returns the rule of that name.
func ParseRule(name string) (Rule, bool) {
	for r := range AllRules.All() {
		if ruleNames[r] == name {
			return r, true
		}
	}
	return RuleNone, false
}

// Rules is a set of rules.
type Rules uint64

// AllRules has every rule.
const AllRules Rules = 1<<ruleCount - 2

// Has reports whether r is in the set.
func (s Rules) Has(r Rule) bool { return s&r.bit() != 0 }

// All yields the rules in the set, always in the same order.
func (s Rules) All() iter.Seq[Rule] {
	return func(yield func(Rule) bool) {
		for r := range ruleCount {
			if s.Has(r) && !yield(r) {
				return
			}
		}
	}
}

func (r Rule) bit() Rules { return 1 << r }
