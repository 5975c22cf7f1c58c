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

// teller tells what happens to the trains as it happens, and writes their reports.
type teller struct {
	*Options
	result Result
	// unmetIDs and unmetTypes are named in the options, and have not been seen.
	unmetIDs, unmetTypes map[string]bool
}

func newTeller(o *Options) (*teller, error) {
	t := &teller{Options: o, unmetIDs: map[string]bool{}, unmetTypes: map[string]bool{}}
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

func (t *teller) say(format string, args ...any) {
	if !t.JSON {
		fmt.Fprintf(t.Out, format+"\n", args...)
	}
}

func (t *teller) line(nowS float64, trip *trip, words string) {
	t.say("%7s  %-10s %s", text.Clock(nowS), text.Printable(trip.id), words)
}

// note tells something that SUMO knows and the supervisor does not.
func (t *teller) note(nowS float64, trip *trip, label, words string) {
	t.line(nowS, trip, fmt.Sprintf("%9s  %-15s  %s", text.Metres(trip.frontM), label, words))
}

func (t *teller) open(version string, signals int) {
	t.say("%s, with %s.", version, text.Count(signals, "rail signal", "rail signals"))
	if t.NoBrake {
		t.say("The brakes below are commanded, but not applied.")
	}
	t.say("")
}

func (t *teller) met(v *sumoVehicle) {
	t.result.Trains++
	delete(t.unmetIDs, v.id)
	delete(t.unmetTypes, v.typeID)
}

func (t *teller) began(nowS float64, trip *trip) {
	o := report.Options{Title: trip.id, Params: t.Params, Trip: trip.id}
	if t.JSON {
		o.JSON = t.Out
	}
	trip.recorder = report.NewRecorder(o)
	trip.recorder.Describe("Driver", DriverNames[trip.driver])
	if t.NoBrake {
		trip.recorder.Note("The brakes were commanded, but not applied.")
	}
	words := fmt.Sprintf("%.0f m long, %.0f km/h, driver: %s", trip.data.Brakes.LengthM, trip.data.MaxKmh, DriverNames[trip.driver])
	if trip.trainID != trip.id {
		words += ", train id " + trip.trainID
		trip.recorder.Note("Its train id is " + trip.trainID + ".")
	}
	t.note(nowS, trip, "trip begins", words)
}

func (t *teller) step(nowS float64, trip *trip) {
	trip.recorder.Record(&trip.input, trip.decision)
	for _, e := range trip.decision.Events {
		if t.Verbose || e.Kind <= supervisor.EventCause || e.Kind == supervisor.EventRejected {
			t.line(nowS, trip, report.AlignedRemark(e))
		}
	}
}

func (t *teller) passedRed(nowS float64, trip *trip, s *post) {
	t.result.PassedRed++
	words := fmt.Sprintf("signal %s, at %.0f km/h", s.name, trip.input.Odometry.SpeedKmh)
	trip.recorder.Note("In SUMO it passed a red: " + words + ".")
	t.note(nowS, trip, "PASSED RED", words)
}

func (t *teller) collided(nowS float64, trip *trip) {
	t.result.Collisions++
	trip.recorder.Note("In SUMO it was in a collision at " + text.Metres(trip.frontM) + ".")
	t.note(nowS, trip, "COLLISION", "reported by SUMO")
}

func (t *teller) ended(nowS float64, trip *trip, how string) error {
	trip.recorder.Note("The trip ended: " + how + ".")
	t.note(nowS, trip, "trip ends", how)
	r, err := trip.recorder.Finish()
	t.result.EmergencyBrakes += r.Summary.EmergencyBrakes
	t.result.Warnings += r.Summary.Warnings
	if err != nil || t.ReportDir == "" {
		return err
	}
	// A train id has no dot, so no other train's report has this name.
	name := trip.trainID + ".html"
	if trip.trips > 1 {
		name = fmt.Sprintf("%s.%d.html", trip.trainID, trip.trips)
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
func (t *teller) close(nowS float64) error {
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
