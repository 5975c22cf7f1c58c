package examples_test

import (
	"bufio"
	"context"
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/service/server"
	"github.com/vialibera/vialibera/internal/testkit/testenv"
	"github.com/vialibera/vialibera/internal/ui/tail"
	"github.com/vialibera/vialibera/supervisor"
)

const patience = time.Minute

// serve does as "onboard run" does, on a free port.
func serve(t *testing.T, clock server.Clock) bus.Options {
	s, err := server.StartEmbedded(server.Config{Params: supervisor.DefaultParams(), Clock: clock})
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, s.Close()) })
	return s.NATS
}

// watch returns what "onboard tail" prints, once it is listening.
func watch(t *testing.T, nats bus.Options) *bufio.Scanner {
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	r, w := io.Pipe()
	t.Cleanup(func() { cancel(); r.Close() })
	go func() { w.CloseWithError(tail.Run(ctx, nats, tail.Options{}, w, w)) }()
	lines := bufio.NewScanner(r)
	require.True(t, lines.Scan())
	return lines
}

// TestTheGuideDoesWhatItSays sends the page's messages. A text block must then come
// from tail, where … stands for anything, and a json block be part of the last reply.
func TestTheGuideDoesWhatItSays(t *testing.T) {
	page, err := os.ReadFile(testenv.Root(t, "docs", "connecting.md"))
	require.NoError(t, err)
	nats := serve(t, server.Sim)
	printed := watch(t, nats)
	conn, err := bus.Connect(nats, "guide")
	require.NoError(t, err)
	defer conn.Close()

	var reply map[string]any
	command, done := regexp.MustCompile(`^nats (pub|request) (\S+) '([^']*)'$`), map[string]int{}
	for _, block := range regexp.MustCompile("(?s)```(\\w+)\n(.*?)\n```").FindAllStringSubmatch(string(page), -1) {
		kind, lines := block[1], strings.Split(block[2], "\n")
		done[kind]++
		switch {
		case kind == "json":
			var want any
			require.NoError(t, json.Unmarshal([]byte(block[2]), &want))
			assertHolds(t, want, reply, "reply")
		case kind == "text":
			for _, line := range lines {
				awaitLine(t, printed, line)
			}
		case strings.HasPrefix(lines[0], "nats "):
			for _, line := range lines {
				parts := command.FindStringSubmatch(line)
				require.NotNil(t, parts, line)
				require.NotContains(t, parts[3], "{{", "the NATS command line would take it for a template")
				if done[parts[1]]++; parts[1] == "pub" {
					require.NoError(t, conn.Publish(parts[2], []byte(parts[3])))
					continue
				}
				msg, err := conn.Request(parts[2], []byte(parts[3]), patience)
				require.NoError(t, err)
				reply = nil
				require.NoError(t, json.Unmarshal(msg.Data, &reply))
				require.Nil(t, reply["error"], line)
			}
		}
	}
	for _, kind := range []string{"pub", "request", "text", "json"} {
		assert.GreaterOrEqual(t, done[kind], 3, kind)
	}
}

func awaitLine(t *testing.T, printed *bufio.Scanner, line string) {
	want := regexp.MustCompile(strings.ReplaceAll(regexp.QuoteMeta(line), "…", ".*"))
	var passed []string
	for printed.Scan() {
		require.NotContains(t, printed.Text(), "rejected")
		if want.MatchString(printed.Text()) {
			return
		}
		passed = append(passed, printed.Text())
	}
	require.Failf(t, "tail did not print the line", "%s\nbut:\n%s", line, strings.Join(passed, "\n"))
}

func assertHolds(t *testing.T, want, got any, path string) {
	switch want := want.(type) {
	case map[string]any:
		require.IsType(t, want, got, path)
		for key, value := range want {
			assertHolds(t, value, got.(map[string]any)[key], path+"."+key)
		}
	case []any:
		require.Len(t, got, len(want), path)
		for i, value := range want {
			assertHolds(t, value, got.([]any)[i], path+"."+strconv.Itoa(i))
		}
	default:
		assert.Equal(t, want, got, path)
	}
}

func TestTheNodeSimulatorIsBrakedBeforeTheRed(t *testing.T) {
	node, script := testenv.Node(t), testenv.Root(t, "examples", "node", "simulator.js")
	if _, err := os.Stat(testenv.Root(t, "examples", "node", "node_modules")); err != nil {
		testenv.Missing(t, `the example's packages are not installed; run "npm ci --prefix examples/node"`)
	}
	testenv.DependOnSource(t)
	run := func(nats bus.Options) (string, error) {
		output, err := exec.CommandContext(t.Context(), node, script, nats.URL).CombinedOutput()
		return string(output), err
	}
	output, err := run(serve(t, server.Sim))
	require.NoError(t, err, output)
	assert.Regexp(t, `(?s)signal 2 shows yellow.*WARNING.*EMERGENCY_BRAKE .* before signal 3`, output)
	assert.Regexp(t, `stands at 2[0-7]\d\d m; the red signal is at 2800 m`, output)

	output, err = run(serve(t, server.Wall))
	require.Error(t, err)
	assert.Contains(t, output, "--clock sim")
}
