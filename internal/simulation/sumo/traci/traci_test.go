package traci

import (
	"context"
	"io"
	"math"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/testkit/testenv"
)

const patience = 2 * time.Minute

func startExample(t testing.TB) *Conn {
	t.Helper()
	args := []string{"-c", testenv.Root(t, "examples", "sumo", "two-trains.sumocfg"), "--no-step-log"}
	c, err := Start(t.Context(), testenv.Sumo(t), args, nil, patience)
	require.NoError(t, err)
	t.Cleanup(func() { _ = c.Close() })
	require.NoError(t, c.Step())
	return c
}

// answers has one of each kind that the package reads.
type answers struct {
	lengthM, dwellS   float64
	mode, constraints int
	brake, program    string
	ids, blockers     []string
	links             []Link
	controlled        [][]Link
	point             Point
}

func (a *answers) ask(c *Conn) {
	c.Double(Length, "leader", &a.lengthM)
	c.SetInt(SpeedMode, "leader", 6)
	c.Int(SpeedMode, "leader", &a.mode)
	c.Parameter(TypeParameter, "merci", "vialibera.brake", &a.brake)
	c.Strings(VehicleIDs, "", &a.ids)
	c.LaneLinks("a_0", &a.links)
	c.SignalLinks("S1", &a.controlled)
	c.RailProgram("S1", &a.program)
	c.Blockers("S4", 0, &a.blockers)
	c.Constraints("S4", "follower", &a.constraints)
	c.PointOn("d", 0, 0, &a.point)
	c.Dwell("leader", &a.dwellS)
}

func TestEveryKindOfAnswerFromSUMO(t *testing.T) {
	c := startExample(t)
	var got answers
	got.ask(c)
	require.NoError(t, c.Flush())
	link := Link{From: "a_0", To: "b_0", Via: ":S1_0_0"}
	assert.Equal(t, answers{
		lengthM: 400, mode: 6, brake: "freight-p", program: "0", ids: []string{"follower", "leader"}, blockers: []string{"leader"},
		links: []Link{link}, controlled: [][]Link{{link}}, point: Point{4500, -1.6, 30},
	}, got)

	c.Parameter(TypeParameter, "merci", strings.Repeat("long", 100), &got.brake)
	require.NoError(t, c.Flush())
	assert.Empty(t, got.brake)
	require.NoError(t, c.Close())
}

func TestDwellCountsDown(t *testing.T) {
	c := startExample(t)
	for range 499 {
		require.NoError(t, c.Step())
	}
	var dwellS float64
	c.Dwell("leader", &dwellS)
	require.NoError(t, c.Flush())
	assert.InDelta(t, 200, dwellS, 1, "it stands until 300 s, and 100 have gone")
}

func TestARefusalLeavesTheRestAnswered(t *testing.T) {
	c := startExample(t)
	var lengthM float64
	c.Double(Length, "nobody", &lengthM)
	c.Double(Length, "leader", &lengthM)
	err := c.Flush()
	require.ErrorIs(t, err, ErrRefused)
	require.ErrorContains(t, err, "'nobody' is not known")
	assert.InDelta(t, 400, lengthM, 0)

	refused := false
	c.Tolerate(&refused, func() { c.SetDouble(Speed, "nobody", 0) })
	require.NoError(t, c.Flush())
	assert.True(t, refused)
}

func TestSUMOMissingFailingOrDying(t *testing.T) {
	_, err := Start(t.Context(), filepath.Join(t.TempDir(), "sumo"), nil, nil, patience)
	require.ErrorContains(t, err, "apt install sumo")

	config := filepath.Join(t.TempDir(), "bad.sumocfg")
	require.NoError(t, os.WriteFile(config, []byte(`<configuration><net-file value="none.net.xml"/></configuration>`), 0o600))
	var log strings.Builder
	c, err := Start(t.Context(), testenv.Sumo(t), []string{"-X", "never", "-c", config}, &log, patience)
	if err == nil {
		defer c.Close()
		err = c.Step()
	}
	require.ErrorContains(t, err, "SUMO ended (exit status 1)")
	require.ErrorContains(t, err, "none.net.xml")
	assert.Contains(t, log.String(), "sumo: Error: ")

	c = startExample(t)
	require.NoError(t, c.process.command.Process.Kill())
	err = c.Step()
	require.ErrorIs(t, err, ErrGone)
	require.ErrorContains(t, err, "signal: killed")
}

// impostor answers the greeting with the given bytes, and then hangs up or stays silent.
func impostor(t *testing.T, answer []byte, hangUp bool) string {
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	go func() {
		link, err := listener.Accept()
		if err != nil {
			return
		}
		defer link.Close()
		_, _ = io.ReadFull(link, make([]byte, 6))
		if _, _ = link.Write(answer); !hangUp {
			_, _ = io.Copy(io.Discard, link)
		}
	}()
	return listener.Addr().String()
}

func message(parts ...[]byte) []byte {
	body := slices.Concat(parts...)
	return append(appendInt(nil, len(body)+4), body...)
}

func done(code byte) []byte { return []byte{7, code, 0, 0, 0, 0, 0} }

func TestRubbishGetsAClearError(t *testing.T) {
	for want, answer := range map[string][]byte{
		`not TraCI: it begins "HTTP"`: []byte("HTTP/1.1 400 Bad Request\r\n\r\n"),
		"a length of 0 bytes":         {0, 0, 0, 0},
		"SUMO closed it":              {0, 0, 1, 0, 7},
		"0x55 in place of 0x00":       message(done(0x55)),
		"bytes where 0 are left":      message(done(commandVersion)),
		"use SUMO 1.15 or later":      message(done(commandVersion), appendString(appendInt([]byte{19, commandVersion}, 17), "SUMO 0.32")),
	} {
		_, err := Attach(t.Context(), impostor(t, answer, true), patience)
		assert.ErrorContains(t, err, want)
	}
}

func TestAReleaseIsJudgedByItsName(t *testing.T) {
	for name, old := range map[string]bool{
		"SUMO 1.4.0": true, "SUMO 1.12.0": true, "SUMO v1_14_1+0042-0a1b2c3": true,
		"SUMO 1.15.0": false, "SUMO v1_21_0+0001-0a1b2c3": false, "SUMO 2.0.0": false, "SUMO UNKNOWN": false,
	} {
		greeting := appendString(appendInt([]byte{byte(10 + len(name)), commandVersion}, leastVersion), name)
		c, err := Attach(t.Context(), impostor(t, message(done(commandVersion), greeting), true), patience)
		if old {
			require.ErrorContains(t, err, name+", with TraCI 20, is too old")
		} else {
			require.NoError(t, err, name)
			_ = c.Close() // The impostor has hung up.
		}
	}
}

func TestAFalseLengthCostsNothing(t *testing.T) {
	const claimed = 1 << 18
	body := appendString([]byte{lanes + answerOffset, 0x33}, "a_0")
	body = appendInt(append(appendInt(append(body, typeCompound), 0), typeInt), claimed)
	body = append(body, make([]byte, 4*claimed)...)
	var links []Link
	c := new(Conn)
	c.LaneLinks("a_0", &links)
	require.ErrorIs(t, readAnswers(slices.Concat(done(lanes), appendInt([]byte{0}, len(body)+5), body), c.awaited), ErrGarbled)
	assert.Equal(t, 1, cap(links))
}

func TestSilenceEnds(t *testing.T) {
	_, err := open(t.Context(), dialed(t, impostor(t, nil, false)), nil, 50*time.Millisecond)
	require.ErrorIs(t, err, ErrSilent)

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = open(ctx, dialed(t, impostor(t, nil, false)), nil, 0)
	require.ErrorIs(t, err, ErrGone)
}

func dialed(t *testing.T, address string) net.Conn {
	link, err := dial(t.Context(), address, nil, patience)
	require.NoError(t, err)
	return link
}

func TestANumberThatIsNotFiniteIsRubbish(t *testing.T) {
	c := new(Conn)
	c.Double(Time, "", new(float64))
	answer := appendDouble([]byte{16, Time.domain + answerOffset, Time.code, 0, 0, 0, 0, typeDouble}, math.NaN())
	require.ErrorContains(t, readAnswers(slices.Concat(done(Time.domain), answer), c.awaited), "the number NaN")
}

func TestAddress(t *testing.T) {
	for given, want := range map[string]string{"8813": "127.0.0.1:8813", ":8813": "127.0.0.1:8813", "[::1]:1": "[::1]:1", "sim": "", "0": "", "a:b": "", "70000": ""} {
		got, err := Address(given)
		assert.Equal(t, want, got)
		assert.Equal(t, want == "", err != nil, given)
	}
}

// FuzzAnswers has a real answer of SUMO 1.15 for its seed, in testdata.
func FuzzAnswers(f *testing.F) {
	f.Add(done(Length.domain))
	f.Fuzz(func(t *testing.T, data []byte) {
		var got answers
		c := new(Conn)
		got.ask(c)
		if err := readAnswers(data, c.awaited); err != nil {
			require.Regexp(t, "^("+ErrGarbled.Error()+"|"+ErrRefused.Error()+")", err.Error())
			require.NotContains(t, err.Error(), "\x1b")
		}
		require.False(t, math.IsNaN(got.lengthM) || math.IsInf(got.point.Z, 0))
		require.LessOrEqual(t, len(got.ids)+len(got.links)+len(got.controlled)+len(got.blockers), len(data))
	})
}
