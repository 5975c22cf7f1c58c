package supervisor

import (
	"fmt"
	"reflect"
	"strconv"
	"strings"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
)

// Params are the numbers that the rules leave open. Start from DefaultParams.
// Each field's tags give its name in files, the rule it belongs to, its bounds
// and its meaning.
type Params struct {
	ApproachKmh        float64 `json:"approach_kmh" rule:"approach-speed" range:"5 60" doc:"speed before a signal warned as at stop"`
	ApproachM          float64 `json:"approach_m" rule:"approach-speed" range:"0 1000" doc:"how far before the signal that speed begins"`
	ApproachToleranceM float64 `json:"approach_tolerance_m" rule:"approach-speed" range:"0 200" doc:"how much later than that a train may be down to it, before it is warned or braked"`
	ApproachStepKmh    float64 `json:"approach_step_kmh" rule:"approach-on-descent" range:"1 30" doc:"step by which the approach speed drops"`
	ApproachLowestKmh  float64 `json:"approach_lowest_kmh" rule:"approach-on-descent" range:"5 60" doc:"lowest approach speed"`
	ReleaseKmh         float64 `json:"release_kmh" rule:"release-speed" range:"5 60" doc:"release speed"`
	ReleaseLowKmh      float64 `json:"release_low_kmh" rule:"release-speed" range:"1 60" doc:"release speed where the danger point is close"`
	ReleaseBufferKmh   float64 `json:"release_buffer_kmh" rule:"short-track" range:"1 30" doc:"release speed at a buffer stop or a standing vehicle"`
	EarlyWarningM      float64 `json:"early_warning_m" rule:"early-warning" range:"100 2000" doc:"distance to the signal after next, if not told"`
	MessageDelayS      float64 `json:"message_delay_s" rule:"signal-passed" range:"0 10" doc:"how late a trackside message may be"`
	OverrideKmh        float64 `json:"override_kmh" rule:"override" range:"5 60" doc:"highest speed at which SR is accepted"`
	OverrideS          float64 `json:"override_s" rule:"override" range:"1 600" doc:"how long SR stays armed"`
	PermissiveWaitS    float64 `json:"permissive_wait_s" rule:"permissive-signal" range:"0 3600" doc:"wait at a permissive signal without authority"`
	StopWithinM        float64 `json:"stop_within_m" rule:"permissive-signal" range:"20 2000" doc:"how near a stop must be to count as made at a signal, station or slowdown"`
	StationOverrunM    float64 `json:"station_overrun_m" rule:"permissive-signal" range:"0 1000" doc:"how far past a station's position the train may stop"`

	WarningDistanceM float64 `json:"warning_distance_m" rule:"braking-ceiling" range:"350 5000" doc:"distance between signals, if not told"`
	SlowdownKmh      float64 `json:"slowdown_kmh" rule:"slowdown" range:"5 60" doc:"speed of a slowdown that gives none"`

	Ceiling270Kmh      float64 `json:"ceiling_270_kmh" rule:"code-speed" range:"30 600" doc:"ceiling of code 270 and of every lower code"`
	Ceiling270StarKmh  float64 `json:"ceiling_270_star_kmh" rule:"code-speed" range:"30 600" doc:"ceiling of code 270*"`
	Ceiling270Star2Kmh float64 `json:"ceiling_270_star2_kmh" rule:"code-speed" range:"30 600" doc:"ceiling of code 270**"`
	Route120StarKmh    float64 `json:"route_120_star_kmh" rule:"code-speed" range:"30 250" doc:"speed that codes 120* and 180* announce"`
	Route120Star2Kmh   float64 `json:"route_120_star2_kmh" rule:"code-speed" range:"30 250" doc:"speed that code 120** announces"`
	UncodedKmh         float64 `json:"uncoded_kmh" rule:"code-speed" range:"30 600" doc:"ceiling without a coded line and working RSC"`
	SectionM           float64 `json:"section_m" rule:"code-speed" range:"350 5000" doc:"length of a section without signal data"`
	AcknowledgeS       float64 `json:"acknowledge_s" rule:"code-acknowledgement" range:"0.5 30" doc:"time to press RIC"`
	PreS               float64 `json:"pre_s" rule:"code-acknowledgement" range:"0 60" doc:"how long PRE stays armed"`
	CodeLossS          float64 `json:"code_loss_s" rule:"code-lost" range:"0 10" doc:"loss of code that is tolerated"`
	CodeRepeatS        float64 `json:"code_repeat_s" rule:"code-lost" range:"0.5 30" doc:"time after which a code that is not repeated is AC"`
	DecodeHoldS        float64 `json:"decode_hold_s" rule:"code-decoding" range:"1 10" doc:"how long the old code stands while a change is decoded"`
	DecodeToleranceS   float64 `json:"decode_tolerance_s" rule:"code-decoding" range:"0.001 0.025" doc:"tolerance on a half period"`

	WarningOverKmh          float64 `json:"warning_over_kmh" rule:"overspeed" range:"0 50" doc:"excess that brings the warning and traction cut"`
	EmergencyOverKmh        float64 `json:"emergency_over_kmh" rule:"overspeed" range:"0 50" doc:"excess that brings the emergency brake"`
	WarningHoldS            float64 `json:"warning_hold_s" rule:"overspeed" range:"0 10" doc:"least time for which a warning lasts, so that traction does not flicker"`
	WarningLeadS            float64 `json:"warning_lead_s" rule:"curves" range:"0 30" doc:"time from the warning curve to the emergency curve"`
	PermittedLeadS          float64 `json:"permitted_lead_s" rule:"curves" range:"0 30" doc:"time from the permitted curve to the warning curve"`
	LongestStepS            float64 `json:"longest_step_s" rule:"curves" range:"0 10" doc:"longest time to the next odometry that is allowed for"`
	UnknownGradientPermille float64 `json:"unknown_gradient_permille" rule:"curves" range:"-60 0" doc:"gradient assumed where none is given"`
	BrakingCounted          bool    `json:"braking_counted" rule:"braking-counted" doc:"count a brake that is already applied"`
	DoubtM                  float64 `json:"doubt_m" rule:"position-doubt" range:"0 200" doc:"doubt at a reference"`
	DoubtPercent            float64 `json:"doubt_percent" rule:"position-doubt" range:"0 20" doc:"doubt added, as a share of the distance from the reference"`
	StandstillKmh           float64 `json:"standstill_kmh" rule:"rearm" range:"0 3" doc:"highest speed that counts as standing still"`
	Recorded                bool    `json:"recorded" rule:"rearm" doc:"the train is a recording and cannot obey: rearm as soon as a cause has gone, and take its odometry as it is"`
	OdometryTimeoutS        float64 `json:"odometry_timeout_s" rule:"input-lost" range:"0.1 60" doc:"time without odometry that brings the brake"`
	RollawayM               float64 `json:"rollaway_m" rule:"rollaway" range:"0.5 100" doc:"movement that is tolerated"`

	Vigilance         bool    `json:"vigilance" rule:"vigilance" doc:"supervise the driver's activity"`
	VigilanceAboveKmh float64 `json:"vigilance_above_kmh" rule:"vigilance" range:"0 50" doc:"speed above which it is supervised"`
	VigilanceS        float64 `json:"vigilance_s" rule:"vigilance" range:"5 600" doc:"time within which the driver must act"`
	VigilanceWarningS float64 `json:"vigilance_warning_s" rule:"vigilance" range:"0 30" doc:"further time to the warning"`
	VigilanceBrakeS   float64 `json:"vigilance_brake_s" rule:"vigilance" range:"0 30" doc:"time from the warning to the brake"`

	ShuntingKmh    float64 `json:"shunting_kmh" rule:"modes" range:"5 60" doc:"ceiling when shunting or running backwards"`
	PreparationKmh float64 `json:"preparation_kmh" rule:"modes" range:"5 60" doc:"ceiling without trackside data"`
	OnSightKmh     float64 `json:"on_sight_kmh" rule:"modes" range:"5 60" doc:"ceiling on sight"`
	IsolatedKmh    float64 `json:"isolated_kmh" rule:"modes" range:"5 160" doc:"speed above which an isolated unit warns"`
	StartupS       float64 `json:"startup_s" rule:"modes" range:"0 30" doc:"how long a supervisor started on a moving train waits for train and trackside data"`
}

// DefaultParams returns the numbers that the rules give.
func DefaultParams() Params {
	return Params{
		ApproachKmh: 30, ApproachM: 200, ApproachToleranceM: 50, ApproachStepKmh: 5, ApproachLowestKmh: 10,
		ReleaseKmh: 30, ReleaseLowKmh: 10, ReleaseBufferKmh: 5,
		EarlyWarningM: 600, MessageDelayS: 1,
		OverrideKmh: 30, OverrideS: 60,
		PermissiveWaitS: 300, StopWithinM: 300, StationOverrunM: 100,
		WarningDistanceM: 1200, SlowdownKmh: 10,
		Ceiling270Kmh: 180, Ceiling270StarKmh: 220, Ceiling270Star2Kmh: 250,
		Route120StarKmh: 100, Route120Star2Kmh: 130, UncodedKmh: 150, SectionM: 900,
		AcknowledgeS: 3, PreS: 12, CodeLossS: 1, CodeRepeatS: 2,
		DecodeHoldS: 3, DecodeToleranceS: 0.018,
		WarningOverKmh: 3, EmergencyOverKmh: 5, WarningHoldS: 2, WarningLeadS: 3, PermittedLeadS: 2,
		LongestStepS: 1, UnknownGradientPermille: -10, BrakingCounted: true,
		DoubtM: 5, DoubtPercent: 2, StandstillKmh: 0.5,
		OdometryTimeoutS: 1, RollawayM: 5,
		VigilanceAboveKmh: 5, VigilanceS: 55, VigilanceWarningS: 2.5, VigilanceBrakeS: 2.5,
		ShuntingKmh: 30, PreparationKmh: 30, OnSightKmh: 30, IsolatedKmh: 50, StartupS: 2,
	}
}

// CeilingKmh returns the highest speed that a code allows. AC, which is no code,
// has the ceiling of an uncoded line.
func (p Params) CeilingKmh(code codes.Code) float64 { return (*rule.Params)(&p).CeilingKmh(code) }

// Validate names the first parameter that is out of its bounds. The error's
// text begins with that parameter's name.
func (p Params) Validate() error {
	for field, value := range reflect.ValueOf(p).Fields() {
		lowText, highText, bounded := strings.Cut(field.Tag.Get("range"), " ")
		if !bounded {
			continue
		}
		// A bound that does not parse is 0, which the defaults' test would catch.
		low, _ := strconv.ParseFloat(lowText, 64)
		high, _ := strconv.ParseFloat(highText, 64)
		if v := value.Float(); !(v >= low && v <= high) {
			return fmt.Errorf("%s is %v; it must be from %v to %v", field.Tag.Get("json"), v, low, high)
		}
	}
	if p.WarningOverKmh > p.EmergencyOverKmh {
		return fmt.Errorf("warning_over_kmh is %v; it must not exceed emergency_over_kmh, %v", p.WarningOverKmh, p.EmergencyOverKmh)
	}
	return nil
}
