package sumo_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/simulation/sumo"
	"github.com/vialibera/vialibera/internal/simulation/sumo/traci"
	"github.com/vialibera/vialibera/internal/testkit/testenv"
	"github.com/vialibera/vialibera/supervisor"
)

const patience = 2 * time.Minute

func example(t *testing.T, options ...string) []string {
	return sumo.Arguments(testenv.Root(t, "examples", "sumo", "two-trains.sumocfg"), options)
}

// world is a simulation for one test.
type world struct {
	// nodes has "id x y [type]" for each, and edges "from to [km/h] [both]", with
	// commas between. An edge is named "from-to".
	nodes, edges string
	// The rest is SUMO's own XML.
	moreEdges, routes, additional string
}

const regional = `<vType id="r" vClass="rail" length="100" maxSpeed="33.33" accel="0.8" decel="0.8" sigma="0" speedDev="0"/>`

// straight is a track from W to E, with signals S1, S2… at the given places.
func straight(endM int, signalsM ...int) (w world, route string) {
	w.nodes = fmt.Sprintf("W 0 0, E %d 0", endM)
	last := "W"
	for i, atM := range signalsM {
		id := fmt.Sprint("S", i+1)
		w.nodes += fmt.Sprintf(", %s %d 0 rail_signal", id, atM)
		w.edges += last + " " + id + ", "
		route += last + "-" + id + " "
		last = id
	}
	w.edges += last + " E"
	return w, route + last + "-E"
}

func vehicleXML(id, attributes, route, inside string) string {
	if !strings.Contains(attributes, "depart=") {
		attributes += ` depart="0"`
	}
	if !strings.Contains(attributes, "type=") {
		attributes += ` type="r"`
	}
	return fmt.Sprintf(`<vehicle id="%s" %s><route edges="%s"/>%s</vehicle>`, id, attributes, route, inside)
}

func stop(edge string, atM, untilS int) string {
	return fmt.Sprintf(`<stop lane="%s_0" endPos="%d" until="%d"/>`, edge, atM, untilS)
}

// build runs netconvert, and returns SUMO's arguments.
func (w world) build(t *testing.T, options ...string) []string {
	t.Helper()
	var nodes, edges strings.Builder
	for node := range strings.SplitSeq(w.nodes, ",") {
		f := append(strings.Fields(node), "priority")
		fmt.Fprintf(&nodes, `<node id="%s" x="%s" y="%s" type="%s"/>`, f[0], f[1], f[2], f[3])
	}
	for edge := range strings.SplitSeq(w.edges, ",") {
		f, kmh := append(strings.Fields(edge), ""), 120.0
		_, _ = fmt.Sscan(f[2], &kmh) // The speed is optional.
		const form = `<edge id="%[1]s-%[2]s" from="%[1]s" to="%[2]s" speed="%.2[3]f" allow="rail tram" spreadType="center"/>`
		fmt.Fprintf(&edges, form, f[0], f[1], kmh/3.6)
		if strings.HasSuffix(edge, "both") {
			fmt.Fprintf(&edges, form, f[1], f[0], kmh/3.6)
		}
	}
	dir := t.TempDir()
	write := func(root, content string) string {
		path := filepath.Join(dir, root+".xml")
		require.NoError(t, os.WriteFile(path, fmt.Appendf(nil, "<%s>%s</%[1]s>", root, content), 0o600))
		return path
	}
	net := filepath.Join(dir, "net.xml")
	netconvert := filepath.Join(filepath.Dir(testenv.Sumo(t)), "netconvert")
	output, err := exec.CommandContext(t.Context(), netconvert, "-X", "never", "-o", net,
		"-n", write("nodes", nodes.String()), "-e", write("edges", edges.String()+w.moreEdges)).CombinedOutput()
	require.NoError(t, err, "%s", output)
	return append([]string{"-X", "never", "--no-step-log", "-n", net, "-r", write("routes", regional+w.routes), "-a", write("additional", w.additional)}, options...)
}

func start(t *testing.T, args []string) *traci.Conn {
	t.Helper()
	conn, err := traci.Start(t.Context(), testenv.Sumo(t), args, t.Output(), patience)
	require.NoError(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	return conn
}

// outcome is a run's result, and all that it told with single spaces.
type outcome struct {
	sumo.Result
	told string
}

func tryRun(t *testing.T, conn *traci.Conn, o sumo.Options) (outcome, error) {
	t.Helper()
	var out strings.Builder
	o.Params, o.Verbose, o.Out = supervisor.DefaultParams(), true, &out
	result, err := sumo.Run(t.Context(), conn, o)
	var told strings.Builder
	for line := range strings.Lines(out.String()) {
		told.WriteString(strings.Join(strings.Fields(line), " ") + "\n")
	}
	t.Log("\n" + told.String())
	return outcome{result, told.String()}, err
}

func run(t *testing.T, args []string, o sumo.Options) outcome {
	t.Helper()
	conn := start(t, args)
	got, err := tryRun(t, conn, o)
	require.NoError(t, err)
	require.NoError(t, conn.Close())
	assert.NotContains(t, got.told, "input rejected")
	return got
}

// runLawful requires that so many trains run with nothing against them.
func runLawful(t *testing.T, trains int, args []string) outcome {
	t.Helper()
	got := run(t, args, sumo.Options{})
	assert.Equal(t, sumo.Result{Trains: trains}, got.Result)
	return got
}

// of returns what was told of one train.
func (o outcome) of(id string) string {
	var lines strings.Builder
	for line := range strings.Lines(o.told) {
		if f := strings.Fields(line); len(f) > 1 && f[1] == id {
			lines.WriteString(line)
		}
	}
	return lines.String()
}

// aspects returns the aspects that a train passed.
func (o outcome) aspects(id string) (shown []string) {
	for line := range strings.Lines(o.of(id)) {
		if _, aspect, ok := strings.Cut(line, " shows "); ok && strings.Contains(line, " m signal ") {
			shown = append(shown, strings.TrimSpace(aspect))
		}
	}
	return shown
}
