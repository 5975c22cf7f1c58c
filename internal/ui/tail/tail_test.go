package tail

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/vialibera/vialibera/internal/service/wire"
)

var noon = time.Date(2026, 1, 2, 12, 0, 0, 0, time.UTC)

func TestRoutineMessagesArePrintedWhenTheyChange(t *testing.T) {
	status := func(p *printer, brake string, after time.Duration) string {
		return p.line(wire.Subject("t1", wire.TopicStatus), []byte(`{"decision":{"brake":"`+brake+`", "mode":"scmt", "position_m":1500,
			"speed_kmh":80, "speeds":{"permitted_kmh":95}, "target":{"kmh":30}, "target_distance_m":700}}`), noon.Add(after))
	}
	p := newPrinter(Options{})
	assert.Equal(t, "12:00:00.000  t1  status        1 500 m  80 km/h, permitted 95, 30 in 700 m  scmt, brake released\n", status(p, "released", 0))
	assert.Empty(t, status(p, "released", time.Second))
	assert.Contains(t, status(p, "emergency", time.Second), "EMERGENCY BRAKE")
	assert.NotEmpty(t, status(p, "emergency", time.Second+routineEvery))
	noTarget := `{"decision":{"brake":"emergency", "mode":"scmt"}}`
	assert.NotEmpty(t, p.line(wire.Subject("t1", wire.TopicStatus), []byte(noTarget), noon.Add(time.Second+routineEvery)))

	p = newPrinter(Options{All: true})
	for range 2 {
		assert.NotEmpty(t, status(p, "released", 0))
	}
}

func TestWhatSendersWriteStaysText(t *testing.T) {
	p := newPrinter(Options{})
	assert.NotContains(t, p.line(wire.Subject("t\x1b[2J", wire.TopicLog), []byte(`{"message":"\u001b[2J"}`), noon), "\x1b")
	assert.Contains(t, p.line(wire.Subject("t1", wire.TopicCode), []byte("\xff"), noon), "unreadable: it is neither")
	assert.Contains(t, p.line("vialibera.v1.t1.x", nil, noon), `no such subject as "x"`)
}

func TestSavesAndGameFramesAreDescribed(t *testing.T) {
	p := newPrinter(Options{})
	assert.Contains(t, p.line(wire.Subject("t1", wire.TopicRestore), []byte(`{"snapshot":"AAAA"}`), noon), "a snapshot of 3 bytes")
	assert.Contains(t, p.line(wire.Subject("t1", "game.frame"), []byte(`{"odometry":{"speed_kmh":98}}`), noon), `"speed_kmh":98`)
	assert.Empty(t, p.line(wire.Subject("t1", "game.frame"), []byte(`{}`), noon), "frames are routine")
}

func TestJSON(t *testing.T) {
	p := newPrinter(Options{JSON: true})
	assert.JSONEq(t, `{"received":"2026-01-02T12:00:00Z", "subject":"vialibera.v1.t1.in.track.code", "message":{"code":"RSC_CODE_75"}}`,
		p.line(wire.Subject("t1", wire.TopicCode), []byte{0x18, 2}, noon))
	assert.Contains(t, p.line(wire.Subject("t1", wire.TopicCode), []byte("\xff"), noon), `"error":"it is neither`)
}
