package sumo

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/vialibera/vialibera/internal/analysis/report"
	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/supervisor"
)

// reporter prints what happens to the trains as it happens, and writes their reports.
type reporter struct {
	*Options
	result Result
	// unmetIDs and unmetTypes are named in the options, and have not been seen.
	unmetIDs, unmetTypes map[string]bool
}

func newReporter(o *Options) (*reporter, error) {
	t := &reporter{Options: o, unmetIDs: map[string]bool{}, unmetTypes: map[string]bool{}}
	for _, id := range o.Reckless {
		t.unmetIDs[id] = true
	}
	for id := range o.TrainsByType {
		t.unmetTypes[id] = true
	}
	if o.ReportDir == "" {
		return t, nil
	}
	return t, os.MkdirAll(o.ReportDir, 0o750)
}

func (t *reporter) say(format string, args ...any) {
	if !t.JSON {
		fmt.Fprintf(t.Out, format+"\n", args...)
	}
}

func (t *reporter) line(nowS float64, journey *journey, words string) {
	t.say("%7s  %-10s %s", text.Clock(nowS), text.Printable(journey.id), words)
}

// note tells something that SUMO knows and the supervisor does not.
func (t *reporter) note(nowS float64, journey *journey, label, words string) {
	t.line(nowS, journey, fmt.Sprintf("%9s  %-15s  %s", text.Metres(journey.frontM), label, words))
}

func (t *reporter) open(version string, signals int) {
	t.say("%s, with %s.", version, text.Count(signals, "rail signal", "rail signals"))
	if t.NoBrake {
		t.say("The brakes below are commanded, but not applied.")
	}
	t.say("")
}

func (t *reporter) met(v *sumoVehicle) {
	t.result.Trains++
	delete(t.unmetIDs, v.id)
	delete(t.unmetTypes, v.typeID)
}

func (t *reporter) began(nowS float64, journey *journey) {
	o := report.Options{Title: journey.id, Params: t.Params, Trip: journey.id}
	if t.JSON {
		o.JSON = t.Out
	}
	journey.recorder = report.NewRecorder(o)
	journey.recorder.Describe("Driver", DriverNames[journey.driver])
	if t.NoBrake {
		journey.recorder.Note("The brakes were commanded, but not applied.")
	}
	words := fmt.Sprintf("%.0f m long, %.0f km/h, driver: %s", journey.data.Brakes.LengthM, journey.data.MaxKmh, DriverNames[journey.driver])
	if journey.trainID != journey.id {
		words += ", train id " + journey.trainID
		journey.recorder.Note("Its train id is " + journey.trainID + ".")
	}
	t.note(nowS, journey, "trip begins", words)
}

func (t *reporter) step(nowS float64, journey *journey) {
	journey.recorder.Record(&journey.input, journey.decision)
	for _, e := range journey.decision.Events {
		if t.Verbose || e.Kind <= supervisor.EventCause || e.Kind == supervisor.EventRejected {
			t.line(nowS, journey, report.AlignedRemark(e))
		}
	}
}

func (t *reporter) passedRed(nowS float64, journey *journey, s *post) {
	t.result.PassedRed++
	words := fmt.Sprintf("signal %s, at %.0f km/h", s.name, journey.input.Odometry.SpeedKmh)
	journey.recorder.Note("In SUMO it passed a red: " + words + ".")
	t.note(nowS, journey, "PASSED RED", words)
}

func (t *reporter) collided(nowS float64, journey *journey) {
	t.result.Collisions++
	journey.recorder.Note("In SUMO it was in a collision at " + text.Metres(journey.frontM) + ".")
	t.note(nowS, journey, "COLLISION", "reported by SUMO")
}

func (t *reporter) ended(nowS float64, journey *journey, how string) error {
	journey.recorder.Note("The journey ended: " + how + ".")
	t.note(nowS, journey, "trip ends", how)
	r, err := journey.recorder.Finish()
	t.result.EmergencyBrakes += r.Summary.EmergencyBrakes
	t.result.Warnings += r.Summary.Warnings
	if err != nil || t.ReportDir == "" {
		return err
	}
	// A train id has no dot, so no other train's report has this name.
	name := journey.trainID + ".html"
	if journey.journeys > 1 {
		name = fmt.Sprintf("%s.%d.html", journey.trainID, journey.journeys)
	}
	file, err := report.Create(filepath.Join(t.ReportDir, name))
	if err != nil {
		return err
	}
	defer file.Discard()
	return r.SaveHTML(file)
}

// close gives the totals. An option that met no train is an error, or a mistyped
// id would pass for a run in which nothing went wrong.
func (t *reporter) close(nowS float64) error {
	r := t.result
	t.say("\n%s in %s: %s, %s, %s passed, %s in a collision.", text.Count(r.Trains, "train", "trains"), text.Clock(nowS),
		text.Count(r.EmergencyBrakes, "emergency brake", "emergency brakes"), text.Count(r.Warnings, "warning", "warnings"),
		text.Count(r.PassedRed, "red signal", "red signals"), text.Count(r.Collisions, "train", "trains"))
	if r.Trains == 0 {
		t.say("Only vehicles of the classes %v are supervised; a vType's vClass sets that.", railClasses)
	}
	if t.JSON {
		if err := json.NewEncoder(t.Out).Encode(total{"total", nowS, r}); err != nil {
			return err
		}
	}
	switch {
	case len(t.unmetIDs) > 0:
		return fmt.Errorf("--reckless names %q, but no such train ran", slices.Sorted(maps.Keys(t.unmetIDs)))
	case len(t.unmetTypes) > 0:
		return fmt.Errorf("--train-type names %q, but no train of such a type ran", slices.Sorted(maps.Keys(t.unmetTypes)))
	}
	return nil
}

type total struct {
	Event string  `json:"event"`
	TimeS float64 `json:"time_s"`
	Result
}
