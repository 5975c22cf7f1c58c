// Command mutate shows whether tests bite. It makes small changes to a package,
// one at a time, and lists those that no test notices.
//
//	go run ./tools/mutate [flags] PACKAGE...
//
// The package is compiled once, with every mutant behind a switch, and a mutant
// meets only the tests in which it changes a value. Tools that compile once for
// each mutant take hours over the same code.
//
// Exit status: 0 done, 1 a package is under -min, 2 it could not be measured.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"os"
	"os/signal"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
)

type options struct {
	only       *regexp.Regexp
	also       []string
	jobs       int
	minPercent float64
}

var errTooFewKilled = errors.New("too many mutants survive")

func main() {
	opts := options{only: regexp.MustCompile("")}
	flag.Func("only", "try only the mutants whose `file.go:line` matches this regular expression", func(text string) (err error) {
		opts.only, err = regexp.Compile(text)
		return err
	})
	flag.Func("also", "run the tests of this `package` too; may be repeated", func(text string) error {
		opts.also = append(opts.also, text)
		return nil
	})
	flag.IntVar(&opts.jobs, "jobs", runtime.GOMAXPROCS(0), "mutants tried at once")
	flag.Float64Var(&opts.minPercent, "min", 95, "lowest `percent` of a package's mutants that must be killed")
	flag.Parse()
	if flag.NArg() == 0 {
		fmt.Fprintln(os.Stderr, "usage: go run ./tools/mutate [flags] PACKAGE...")
		flag.PrintDefaults()
		os.Exit(2)
	}

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, os.Stdout, flag.Args(), opts)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "mutate:", err)
		if errors.Is(err, errTooFewKilled) {
			os.Exit(1)
		}
		os.Exit(2)
	}
}

func run(ctx context.Context, out io.Writer, patterns []string, opts options) error {
	packages, err := goList(ctx, patterns...)
	if err != nil {
		return err
	}
	var verdict error
	for _, p := range packages {
		results, err := mutatePackage(ctx, p, opts)
		if err != nil {
			return err
		}
		if len(results) == 0 {
			return fmt.Errorf("%s has no mutants to try", p.ImportPath)
		}
		if report(out, p, results).percent() < opts.minPercent {
			verdict = errTooFewKilled
		}
	}
	return verdict
}

type result struct {
	mutant
	id     int
	killed bool
}

func mutatePackage(ctx context.Context, p goPackage, opts options) ([]result, error) {
	scratch, err := os.MkdirTemp("", "mutate")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch)
	mutants, overlay, err := instrument(ctx, p, scratch)
	if err != nil {
		return nil, err
	}
	tested, err := goList(ctx, append([]string{p.ImportPath}, opts.also...)...)
	if err != nil {
		return nil, err
	}
	suites := make([]*suite, len(tested))
	for i, t := range tested {
		if suites[i], err = buildSuite(ctx, t, overlay, len(mutants)); err != nil {
			return nil, err
		}
	}

	var results []result
	for i, m := range mutants {
		if opts.only.MatchString(fmt.Sprintf("%s:%d", filepath.Base(m.position.Filename), m.position.Line)) {
			results = append(results, result{mutant: m, id: i + 1})
		}
	}
	fmt.Fprintf(os.Stderr, "%s: trying %d mutants\n", p.Name, len(results))
	return results, tryAll(ctx, suites, results, max(opts.jobs, 1))
}

func tryAll(ctx context.Context, suites []*suite, results []result, jobs int) error {
	const progressEvery = 250
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	var taken atomic.Int64
	var workers sync.WaitGroup
	for range jobs {
		workers.Go(func() {
			for n := taken.Add(1); n <= int64(len(results)) && ctx.Err() == nil; n = taken.Add(1) {
				if err := results[n-1].try(ctx, suites); err != nil {
					cancel(err)
				}
				if n%progressEvery == 0 {
					fmt.Fprintf(os.Stderr, "%d of %d\n", n, len(results))
				}
			}
		})
	}
	workers.Wait()
	return context.Cause(ctx)
}

func (r *result) try(ctx context.Context, suites []*suite) (err error) {
	for _, s := range suites {
		if r.killed, err = s.kills(ctx, r.id); r.killed || err != nil {
			break
		}
	}
	return err
}

type score struct{ killed, total int }

func (s score) percent() float64 { return 100 * float64(s.killed) / float64(s.total) }

func (s score) with(r result) score {
	if r.killed {
		s.killed++
	}
	s.total++
	return s
}

// report lists the survivors and the scores, and returns the overall one.
func report(out io.Writer, p goPackage, results []result) score {
	var overall score
	byOperator := map[string]score{}
	for _, r := range results {
		overall, byOperator[r.operator] = overall.with(r), byOperator[r.operator].with(r)
		if !r.killed {
			fmt.Fprintf(out, "%s/%s:%d:%d: survived: %s\n",
				filepath.Base(p.Dir), filepath.Base(r.position.Filename), r.position.Line, r.position.Column, r.change)
		}
	}
	var parts []string
	for _, operator := range slices.Sorted(maps.Keys(byOperator)) {
		parts = append(parts, fmt.Sprintf("%s %d/%d", operator, byOperator[operator].killed, byOperator[operator].total))
	}
	fmt.Fprintf(out, "%s: killed %d of %d mutants, %.1f%% (%s)\n",
		p.Name, overall.killed, overall.total, overall.percent(), strings.Join(parts, ", "))
	return overall
}
