package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"time"
)

const (
	// A mutant loops if it takes this many times the calls of the original, and some.
	budgetFactor = 16
	budgetSpare  = 10_000_000
	// hangAfter catches a mutant that blocks rather than loops.
	hangAfter = 10 * time.Minute
	// startCalls is what starting a process costs, in calls.
	startCalls = 1 << 20
)

// suite is one package's test binary, built with the mutants in it.
type suite struct {
	binary, dir string
	tests       []*test
}

// test is what a top-level test did with no mutant switched on.
type test struct {
	name  string
	calls int
	// trace is not 0 at the number of each mutant that would have changed a
	// value. No other mutant can make this test fail.
	trace []byte

	tries, kills atomic.Int64
}

// callsPerKill is what it has cost so far to kill a mutant with this test.
func (t *test) callsPerKill() float64 {
	return float64(t.calls+startCalls) * float64(t.tries.Load()+2) / float64(t.kills.Load()+1)
}

func buildSuite(ctx context.Context, p goPackage, overlay string, mutantCount int) (*suite, error) {
	dir, err := os.MkdirTemp(filepath.Dir(overlay), "suite")
	if err != nil {
		return nil, err
	}
	s := &suite{binary: filepath.Join(dir, "tests.exe"), dir: p.Dir}
	if _, err := goCommand(ctx, "test", "-c", "-vet=off", "-overlay", overlay, "-o", s.binary, p.ImportPath); err != nil {
		return nil, err
	}
	names, err := s.command(ctx, nil, "-test.list", "^(Test|Example|Fuzz)").Output()
	if err != nil {
		return nil, fmt.Errorf("listing the tests of %s: %w", p.ImportPath, err)
	}
	for name := range strings.FieldsSeq(string(names)) {
		t, err := s.traceTest(ctx, name, mutantCount)
		if err != nil {
			return nil, err
		}
		s.tests = append(s.tests, t)
	}
	return s, nil
}

func (s *suite) traceTest(ctx context.Context, name string, mutantCount int) (*test, error) {
	path := s.binary + ".trace"
	if err := os.WriteFile(path, make([]byte, mutantCount+1), 0o600); err != nil {
		return nil, err
	}
	if output, err := s.command(ctx, []string{"MUTATE_TRACE=" + path}, "-test.run", "^"+name+"$").CombinedOutput(); err != nil {
		return nil, fmt.Errorf("%s fails with no mutant: %w\n%s", name, err, output)
	}
	trace, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return &test{name: name, calls: 1 << trace[0], trace: trace}, nil
}

func (s *suite) command(ctx context.Context, env []string, args ...string) *exec.Cmd {
	command := exec.CommandContext(ctx, s.binary, args...)
	command.Dir = s.dir
	// Property tests must draw the same cases in every run, and leave no files.
	command.Env = slices.Concat(os.Environ(), env, []string{"RAPID_SEED=1", "RAPID_NOFAILFILE=true", "RAPID_SHRINKTIME=0s"})
	return command
}

// kills runs the tests that a mutant can affect, and reports whether one fails.
// Their order changes only how long that takes.
func (s *suite) kills(ctx context.Context, id int) (bool, error) {
	left := slices.DeleteFunc(slices.Clone(s.tests), func(t *test) bool { return t.trace[id] == 0 })
	for len(left) > 0 {
		next := slices.MinFunc(left, func(a, b *test) int { return cmp.Compare(a.callsPerKill(), b.callsPerKill()) })
		next.tries.Add(1)
		if failed, err := s.fails(ctx, id, next); failed || err != nil {
			next.kills.Add(1)
			return failed, err
		}
		left = slices.DeleteFunc(left, func(t *test) bool { return t == next })
	}
	return false, nil
}

func (s *suite) fails(ctx context.Context, id int, t *test) (bool, error) {
	budget := budgetSpare + budgetFactor*t.calls
	err := s.command(ctx, []string{"MUTATE_ACTIVE=" + strconv.Itoa(id), "MUTATE_BUDGET=" + strconv.Itoa(budget)},
		"-test.failfast", "-test.timeout", hangAfter.String(), "-test.run", "^"+t.name+"$").Run()
	if errors.As(err, new(*exec.ExitError)) {
		return true, ctx.Err()
	}
	return false, err
}
