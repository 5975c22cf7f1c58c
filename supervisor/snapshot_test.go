package supervisor_test

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/vialibera/vialibera/supervisor"
)

func reload(t require.TestingT, s *supervisor.Supervisor) *supervisor.Supervisor {
	data, err := s.MarshalBinary()
	require.NoError(t, err)
	loaded := new(supervisor.Supervisor)
	require.NoError(t, loaded.UnmarshalBinary(data))
	return loaded
}

// state is all that can be seen of a supervisor, but for its events.
func state(s *supervisor.Supervisor) string {
	d := *s.Decision()
	d.Events = nil
	train, _ := s.Train()
	return fmt.Sprintf("%+v %+v %+v %+v %+v", d, s.AppendRestrictions(nil), s.SpeedsAt(d.PositionM+300), s.Handover(), train)
}

// The scripts of the rules hold this too; see player.playLine.
func TestACopyMadeAtAnyStepDecidesAsTheOriginal(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		params, n := supervisor.DefaultParams(), &noise{t: t}
		params.Recorded, params.Vigilance, n.kmh = n.oneIn(2), n.oneIn(2), float64(n.pick(120))
		original, err := supervisor.New(params)
		require.NoError(t, err)
		cloned, loaded := original, original
		for i := range 60 {
			in := n.input(i == 0)
			cloned, loaded = cloned.Clone(), reload(t, loaded)
			require.Equal(t, state(original), state(cloned))
			require.Equal(t, state(original), state(loaded))
			want := fmt.Sprintf("%+v", original.Step(in))
			require.Equal(t, want, fmt.Sprintf("%+v", cloned.Step(in)))
			require.Equal(t, want, fmt.Sprintf("%+v", loaded.Step(in)))
		}
	})
}

func TestASnapshotLoadsAfterAnyJumpOfTheClockAndTheOdometer(t *testing.T) {
	params := supervisor.DefaultParams()
	params.Recorded = true
	s, err := supervisor.New(params)
	require.NoError(t, err)
	for i, timeS := range []float64{0, 1, 2, 3, 9e11, 9e11 + 1, 9e11 + 2} {
		s.Step(&supervisor.Input{TimeS: timeS, Odometry: &supervisor.Odometry{OdometerM: float64(i/3) * 4e8, SpeedKmh: float64(i%2) * 300}})
		require.Equal(t, state(s), state(reload(t, s)))
	}
}

// busy is under a yellow, with pulses half decoded, a slowdown ahead and the brake on.
func busy(t testing.TB) *player {
	return play(t, `at 0m 100km/h  signal 1 red-yellow rappel=100 points=20..300m next=1200m; coded -100..9000m; slowdown 2000..2100m stop-first; station A 3000m; pulses 75
		at 800m  expect emergency approach-speed`)
}

func TestSteppingACloneLeavesTheOriginal(t *testing.T) {
	p := busy(t)
	before := state(p.supervisor)
	d := p.supervisor.Clone().Step(&supervisor.Input{TimeS: p.timeS, Lost: "a message", Balises: []supervisor.Balise{
		{OdometerM: p.odometerM(), Signal: &supervisor.Signal{}, Way: &supervisor.Way{Complete: true}},
	}})
	assert.Equal(t, supervisor.ModeTripped, d.Mode)
	assert.Equal(t, before, state(p.supervisor))
}

// seal gives a snapshot's body a checksum that holds.
func seal(body []byte) []byte {
	return binary.LittleEndian.AppendUint32(slices.Clip(body), crc32.Checksum(body, crc32.MakeTable(crc32.Castagnoli)))
}

func TestABadSnapshotIsRefusedAndChangesNothing(t *testing.T) {
	s := busy(t).supervisor
	before := state(s)
	good, err := s.MarshalBinary()
	require.NoError(t, err)
	body := good[:len(good)-4]
	for i := range good {
		damaged := slices.Clone(good)
		damaged[i] ^= 0x10
		require.Error(t, s.UnmarshalBinary(damaged), "byte %d", i)
		require.Error(t, s.UnmarshalBinary(good[:i]), "%d bytes", i)
	}
	for want, data := range map[string][]byte{
		"it is not a snapshot":          []byte(`{"snapshot": "AAAA"}`),
		"it has format 2, and this":     seal(slices.Concat(body[:8], []byte{2}, body[9:])),
		"the limit is 8388608":          make([]byte, supervisor.MaxSnapshotBytes+1),
		"there are bytes after its end": seal(append(slices.Clone(body), 0)),
		"it ends too soon":              seal(body[:len(body)-1]),
		"approach_kmh is 0":             seal(slices.Concat(body[:9], []byte{0}, body[11:])),
	} {
		require.ErrorContains(t, s.UnmarshalBinary(data), want)
	}
	assert.Equal(t, before, state(s))
}

// The fuzzer's bytes get a true checksum, or it would never get past that.
func FuzzSnapshot(f *testing.F) {
	fresh, err := supervisor.New(supervisor.DefaultParams())
	require.NoError(f, err)
	for _, s := range []*supervisor.Supervisor{fresh, busy(f).supervisor} {
		data, err := s.MarshalBinary()
		require.NoError(f, err)
		f.Add(data[:len(data)-4])
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		var s supervisor.Supervisor
		if s.UnmarshalBinary(seal(body)) != nil {
			return
		}
		require.Equal(t, state(&s), state(reload(t, &s)))
		s.Resume()
		for i := range 4 {
			odometerM := s.Decision().OdometerM + 5
			d := s.Step(&supervisor.Input{
				TimeS: float64(i), Odometry: &supervisor.Odometry{OdometerM: odometerM, SpeedKmh: 18}, Driver: &supervisor.Driver{Press: 255},
				Balises: []supervisor.Balise{{OdometerM: odometerM, Signal: &supervisor.Signal{}}}[:i%2],
			})
			_, err := json.Marshal(d)
			require.NoError(t, err, "every number in a decision is finite")
		}
	})
}

func TestResumeGoesOnUnderAnotherClockAndOtherNumbers(t *testing.T) {
	for _, shiftS := range []float64{-4000, 86400} {
		p := play(t, `at 0m 36km/h  balise stamp=track/5/40; coded -100..9000m; code 270
			after 1s  code 180
			after 2s  expect lit RIC`)
		p.supervisor = reload(t, p.supervisor)
		p.supervisor.Resume()
		p.timeS += shiftS
		p.more(`balise stamp=track/1/7; expect quiet; expect no log rejected
			after 0.5s  expect quiet
			after 1s    expect emergency code-acknowledgement`)
		assert.Equal(t, p.timeS, p.decision.TimeS)
		assert.Equal(t, p.timeS, p.events[0].TimeS)
	}
}

func TestARestartFromASnapshotKeepsWhatItKnows(t *testing.T) {
	p := play(t, `at 0m 18km/h  slowdown 500..600m; signal 1 red; expect emergency signal-passed`)
	p.supervisor = reload(t, p.supervisor)
	p.supervisor.Resume()
	p.more(`restart; expect mode tripped; expect causes signal-passed input-lost; expect limit slowdown 10km/h 500..600m`)
}

func TestADecisionSurvivesJSON(t *testing.T) {
	d := *play(t, "at 0m 30km/h  slowdown 9000..9100m; expect released").decision
	d.Causes = nil
	require.True(t, math.IsInf(d.Limit.FromM, -1) && math.IsInf(d.Limit.ToM, 1) && d.HasTarget)
	data, err := json.Marshal(d)
	require.NoError(t, err)
	assert.Contains(t, string(data), `"FromM":null,"ToM":null`)
	var read supervisor.Decision
	require.NoError(t, json.Unmarshal(data, &read))
	assert.Equal(t, d, read)
}
