// Package rulebook lists and describes the rules.
package rulebook

import "github.com/vialibera/vialibera/supervisor"

// Onboard returns the rules that the supervisor follows.
func Onboard() []supervisor.Rule {
	return []supervisor.Rule{
		supervisor.RuleDoubtfulSignal,
		supervisor.RuleBracketSignal,
		supervisor.RuleBracketHeadOut,
		supervisor.RuleSemaphore,
		supervisor.RuleDirectionIndicator,
		supervisor.RuleStopCurve,
		supervisor.RuleApproachSpeed,
		supervisor.RuleApproachOnDescent,
		supervisor.RuleReleaseSpeed,
		supervisor.RuleApproachLifted,
		supervisor.RuleEarlyWarning,
		supervisor.RuleDeparture,
		supervisor.RuleSignalPassed,
		supervisor.RuleShortTrack,
		supervisor.RuleOverride,
		supervisor.RulePermissiveSignal,
		supervisor.RuleAnnouncedSpeed,
		supervisor.RuleConfirmedSpeed,
		supervisor.RuleAnnouncementAnnulled,
		supervisor.RulePointsAfterYellow,
		supervisor.RuleRappel,
		supervisor.RuleExitSpeed,
		supervisor.RuleTailClear,
		supervisor.RuleLineSpeed,
		supervisor.RuleTrainSpeed,
		supervisor.RuleBrakingCeiling,
		supervisor.RuleSlowdown,
		supervisor.RuleSlowdownStop,
		supervisor.RuleSlowdownUnmarked,
		supervisor.RuleCodeSpeed,
		supervisor.RuleCodeAcknowledgement,
		supervisor.RuleCodeTrip,
		supervisor.RuleCodeLost,
		supervisor.RuleCodedZone,
		supervisor.RuleFourCodeEquipment,
		supervisor.RuleCodeDecoding,
		supervisor.RuleOverspeed,
		supervisor.RuleCurves,
		supervisor.RuleBrakingCounted,
		supervisor.RulePositionDoubt,
		supervisor.RuleRearm,
		supervisor.RuleInputLost,
		supervisor.RuleRollaway,
		supervisor.RuleVigilance,
		supervisor.RuleModes,
	}
}

// Names returns the name of every rule, on board or not.
func Names() []string {
	var names []string
	for _, rule := range Onboard() {
		names = append(names, rule.String())
	}
	return append(names, "late-braking", "aspect-sequence", "short-spacing", "short-spacing-1957", "lamp-failure", "code-from-aspect")
}
