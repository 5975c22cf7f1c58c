package main

import (
	"errors"
	"fmt"
	"os/exec"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/vialibera/vialibera/internal/testkit/testenv"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"onboard": main})
}

// TestScript runs testdata/script/*.txtar. Beyond testscript's own, a script has:
//
//	onboard ARGS            the command, also as "exec onboard ARGS"
//	status N onboard ARGS   the same, and it must exit with status N
//	$EXAMPLES, $ROOT        the examples folder and the repository
//	$SHARED                 the shared data; begin with "[!shared] skip 'needs the shared data'"
//	[sumo]                  the condition that SUMO is installed
func TestScript(t *testing.T) {
	shared, hasShared := testenv.SharedDir(t)
	root := testenv.Root(t)
	examples := testenv.Root(t, "examples")
	testscript.Run(t, testscript.Params{
		Dir:                "testdata/script",
		RequireUniqueNames: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("SHARED", shared)
			env.Setenv("ROOT", root)
			env.Setenv("EXAMPLES", examples)
			return nil
		},
		Condition: func(name string) (bool, error) {
			switch {
			case name == "sumo":
				_, err := exec.LookPath("sumo")
				if err != nil && testenv.Required() {
					return false, fmt.Errorf("CI must run this script, but %w", err)
				}
				return err == nil, nil
			case name != "shared":
				return false, fmt.Errorf("unknown condition %q", name)
			case !hasShared && testenv.Required():
				return false, fmt.Errorf("CI must run this script, but the shared data is not in %s", shared)
			}
			return hasShared, nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": expectStatus},
	})
}

func expectStatus(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: status N PROGRAM [ARG...]")
	}
	want, err := strconv.Atoi(args[0])
	ts.Check(err)

	got := 0
	err = ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if got != want {
		ts.Fatalf("exit status %d, want %d", got, want)
	}
}
