//go:build unix

package integrations_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/testkit/testenv"
)

// The lamps, in their order: brake, warning, RIC, RF, SR, no service.
const (
	lampsRearm     = "100100"
	lampsNoService = "100001"
)

// start begins a game on a route with these signals.
type start func(signals ...string) *player

var runs = map[string]func(t *testing.T, s *service, start start){
	"lawful": func(t *testing.T, _ *service, start start) {
		p := start("300:clear", "1800:60", "3300:clear", "4800:stop")
		p.slow(58, 1750)
		p.hold(58, 3450)
		p.slow(28, 4550)
		p.slow(0, 4780)
		assert.False(t, p.everBraked, p.said)
		assert.Regexp(t, `(?s)90 m long.*1 shows yellow-green-flashing.*2 shows red-green.*3 shows yellow`, p.said)
	},
	"an ignored yellow": func(t *testing.T, _ *service, start start) {
		p := start("300:clear", "1800:stop")
		p.hold(95, 3000)
		assert.Regexp(t, `(?s)WARNING.*EMERGENCY BRAKE.*approach-speed.*press RF`, p.said)
		assert.Less(t, p.frontM, 1800.0)
		assert.Equal(t, lampsRearm, p.lamps)
		p.press("RF")
		assert.False(t, p.brake || p.cut, p.said)
	},
	"a 60 route": func(t *testing.T, _ *service, start start) {
		p := start("300:clear", "1800:60", "3300:clear")
		p.hold(95, 1800)
		assert.Regexp(t, `EMERGENCY BRAKE.*announced-speed`, p.said)
		assert.Less(t, p.ms*3.6, 65.0)
	},
	"a red passed": func(t *testing.T, _ *service, start start) {
		p := start("300:stop", "900:clear", "2400:clear")
		p.hold(25, 3000)
		assert.Regexp(t, `EMERGENCY BRAKE: signal 1 passed at stop \(signal-passed\)`, p.said)
		assert.InDelta(t, 330, p.frontM, 20)

		// The run on sight ends at the next signal.
		p.press("RF")
		p.everBraked = false
		p.hold(25, 920)
		p.hold(80, 2000)
		assert.False(t, p.everBraked, p.said)
	},
	"a red passed with SR": func(t *testing.T, _ *service, start start) {
		p := start("200:stop", "600:stop")
		p.frame(0)
		p.press("SR")
		p.hold(25, 3000)
		assert.InDelta(t, 630, p.frontM, 25, p.said)
	},
	"setting back": func(t *testing.T, _ *service, start start) {
		p := start("300:clear", "1800:clear")
		p.slow(0, 360)
		for range 4 {
			p.frame(0)
		}
		p.reverser = -1
		p.frame(0)
		p.hold(20, 200)
		for p.ms > 0 {
			p.frame(0)
		}
		p.reverser, p.signals[0] = 1, "300:stop"
		p.frame(0)
		require.False(t, p.everBraked, p.said)
		p.hold(20, 1000)
		assert.Contains(t, p.said, "passed at stop")
	},
	"a lost service": func(t *testing.T, s *service, start start) {
		p := start("300:clear", "3000:clear", "4500:stop")
		p.hold(60, 3100)
		s.kill()
		p.until(60, func() bool { return p.brake })
		assert.Contains(t, p.said, `Is "onboard game"`)
		assert.Equal(t, lampsNoService, p.lamps)
		s.start(t)
		p.until(60, func() bool { return !p.brake })
		assert.Contains(t, p.said, "onboard game is back")

		// The new service knows of the yellow that the old one was told.
		p.hold(95, 5000)
		assert.Regexp(t, `EMERGENCY BRAKE.*warned yellow.*approach-speed`, p.said)
	},
	"a red passed while the service is silent": func(t *testing.T, s *service, start start) {
		p := start("300:stop", "1800:clear")
		p.hold(25, 295)
		require.NoError(t, s.process.Process.Signal(syscall.SIGSTOP))
		p.until(25, func() bool { return p.brake && p.ms == 0 })
		require.NoError(t, s.process.Process.Signal(syscall.SIGCONT))
		p.until(0, func() bool { return p.lamps == lampsRearm })
		assert.True(t, p.brake)
	},
	"no service at the start": func(t *testing.T, s *service, start start) {
		s.kill()
		p := start("300:clear")
		p.until(0, func() bool { return p.brake })
		assert.Equal(t, lampsNoService, p.lamps)
		s.start(t)
		p.until(0, func() bool { return !p.brake })
	},
}

func TestBridges(t *testing.T) {
	host, onboard := buildHost(t), testenv.Onboard(t)
	play := func(name, game string, run func(t *testing.T, s *service, start start)) {
		t.Run(game+"/"+name, func(t *testing.T) {
			t.Parallel()
			s := startService(t, func(args ...string) *exec.Cmd { return exec.CommandContext(t.Context(), onboard, args...) })
			run(t, s, func(signals ...string) *player { return startPlayer(t, host, game, s, signals...) })
		})
	}
	for name, run := range runs {
		play(name, "openbve", run)
		play(name, "openrails", run)
	}
	play("a jump and the end", "openbve", jumpAndEnd)
	play("a save and a load", "openrails", saveAndLoad)
	play("the game's own emergency", "openrails", func(t *testing.T, _ *service, start start) {
		p := start()
		p.hold(30, 200)
		p.order("emergency")
		p.frame(30)
		assert.True(t, p.brake)
	})
}

func jumpAndEnd(t *testing.T, s *service, start start) {
	p := start("300:clear", "1800:clear", "3300:clear", "4800:stop")
	p.hold(80, 1000)
	p.order("jump")
	p.frontM, p.ms, p.timeS = 3200, 0, p.timeS+200
	p.slow(28, 4500)
	p.order("quit")
	assert.False(t, p.everBraked, p.said)
	s.out.await(t, `(?s)(a run has ended.*){2}`)
	journals, err := filepath.Glob(filepath.Join(s.dir, "journals", "*.journal"))
	require.NoError(t, err)
	require.Len(t, journals, 2)
	for _, journal := range journals {
		assert.FileExists(t, journal[:len(journal)-len("journal")]+"html")
		run(t, s.command("verify", "--strict", journal))
	}
}

// saveAndLoad loads each save in a new game.
func saveAndLoad(t *testing.T, s *service, start start) {
	p := start("300:clear", "1800:stop", "3300:clear")
	saves := map[string]player{}
	save := func(name string) {
		p.order("save %s", filepath.Join(s.dir, name))
		saves[name] = *p
	}
	load := func(name string) *player {
		was := saves[name]
		p := start("300:clear", "1800:clear", "3300:clear")
		p.timeS, p.frontM, p.ms = was.timeS, was.frontM, was.ms
		p.order("load %s", filepath.Join(s.dir, name))
		p.frame(p.ms * 3.6)
		return p
	}
	p.hold(70, 700)
	save("warned")
	p.slow(25, 1500)
	p.hold(25, 2000)
	save("tripped")

	// Only the save can tell that the signal, now clear, was warned as at stop.
	p = load("warned")
	p.hold(70, 1000)
	assert.False(t, p.everBraked, p.said)
	p.hold(70, 2000)
	assert.Contains(t, p.said, "approach-speed")

	p = load("tripped")
	p.frame(20)
	assert.Equal(t, lampsRearm, p.lamps, p.said)
	p.press("RF")
	p.hold(60, 3000)
	assert.Regexp(t, "EMERGENCY BRAKE.*on sight", p.said)

	// A save that the service cannot read is told of, and supervision begins afresh.
	data, err := os.ReadFile(filepath.Join(s.dir, "warned"))
	require.NoError(t, err)
	data[200] ^= 'a' ^ 'b'
	require.NoError(t, os.WriteFile(filepath.Join(s.dir, "warned"), data, 0o600))
	p = load("warned")
	p.hold(70, 1000)
	assert.Contains(t, p.said, "a new run begins")
}
