package drive_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestANewcomerWhoTouchesNothingIsBrakedWithinAMinute(t *testing.T) {
	run := startRun(t, "")
	run.runToAlarm()
	warned := run.await(func(s state) bool { return s.Simulator.Paused && s.Status.Decision.Rule != "" })
	assert.InDelta(t, 1, warned.Simulator.Rate, 0, "an alarm ends the speed-up")

	run.runToAlarm()
	d := run.await(func(s state) bool { return s.Status.Decision.Brake == "BRAKE_EMERGENCY" }).Status.Decision
	assert.Equal(t, "approach-speed", d.Rule)
	assert.Less(t, d.TimeS, 40.0)
}

func TestTheAutomaticDriverIsLawfulWhateverTheScenarioSays(t *testing.T) {
	run := startRun(t, `
start: {kmh: 55}
driver: {mistakes: [overspeeds]}
line: {length_m: 600, speeds: [{at_m: 0, kmh: 60}]}`)
	run.control(`{"automatic":true}`)
	run.runToAlarm()
	end := run.await(func(s state) bool { return s.Simulator.Finished || s.Simulator.Paused })
	assert.True(t, end.Simulator.Finished)
}

func TestRunningIntoABufferStopEndsTheRun(t *testing.T) {
	run := startRun(t, "{start: {kmh: 60}, line: {length_m: 900, speeds: [{at_m: 0, kmh: 60}], signals: [{at_m: 10, kind: buffer-stop}]}}")
	run.control(`{"paused":false}`)
	assert.True(t, run.await(func(s state) bool { return s.Simulator.Finished }).Simulator.Collided)
}

func TestBadControlsAreRefusedWithTheCause(t *testing.T) {
	run := startRun(t, "")
	for control, cause := range map[string]string{
		`{"rate":0}`:                             "from 1 to 100",
		`{"lesson":"nine"}`:                      `no lesson "nine"`,
		`{"reverse":true}`:                       "must stand",
		`{"lever":2}`:                            "from -1 to 1",
		`{"speed":200}`:                          `unknown field "speed"`,
		`{"signal":{"id":"99","aspect":"red"}}`:  "99",
		`{"signal":{"id":"1","aspect":"yelow"}}`: "yelow",
	} {
		status, body := run.post(control)
		assert.Equal(t, http.StatusBadRequest, status, control)
		assert.Contains(t, body, cause)
	}
}
