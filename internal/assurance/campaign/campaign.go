// Package campaign tries the two promises on generated runs. From a seed it
// draws a lawful line, a train, traffic, a driver and faults, runs them in
// closed loop with the supervisor, and has package referee judge the run.
package campaign

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/vialibera/vialibera/internal/base/yamlfile"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/linecheck"
	"github.com/vialibera/vialibera/internal/railway/trainfile"
	"github.com/vialibera/vialibera/internal/simulation/scenario"
)

// seedStride is from one run's seed to the next. A campaign's first run has the
// campaign's own seed, so any run can be repeated alone, and campaigns with
// everyday seeds have no run in common.
const seedStride = 1_000_000_007

// Options describe a campaign.
type Options struct {
	Runs int
	Seed uint64
	// Skip leaves out that many runs at the start, so that a campaign can be made in parts.
	Skip int
	// Line and Train are drawn for each run if nil.
	Line  *line.Line
	Train *trainfile.Train
	// Params are the supervisor's and the drivers'. The referee keeps to the rules.
	Params *trainfile.Params
	// Workers is one for each core if 0. The result does not depend on it.
	Workers int
	// Progress, if set, is called after each run, from any goroutine.
	Progress func()
	// Failed, if set, is called for each run that fails, from any goroutine.
	Failed func(*Failure)
}

// LoadLine reads a line file, and refuses a line that breaks the layout rules:
// the promises are made for lawful lines only.
func LoadLine(path string) (*line.Line, error) {
	l := new(line.Line)
	file, err := yamlfile.Load(path, l)
	if err != nil {
		return nil, err
	}
	if faults := linecheck.Faults(linecheck.Check(l)); len(faults) > 0 {
		f := faults[0]
		err := fmt.Errorf(`%s (%s); a campaign needs a line that passes "onboard line check"`, f.Message, cmp.Or(string(f.Rule), "no rule"))
		return nil, &yamlfile.Error{File: path, Line: file.Line(f.Path), Err: err}
	}
	return l, nil
}

// Run runs a campaign. If ctx ends first, it returns the runs so far with the
// context's error. They are the first ones, with none left out.
func Run(ctx context.Context, o Options) (*Summary, error) {
	if o.Workers == 0 {
		o.Workers = runtime.GOMAXPROCS(0)
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	var (
		next    atomic.Int64
		workers sync.WaitGroup
		parts   = make([]*Summary, o.Workers)
	)
	for i := range parts {
		parts[i] = newSummary()
		workers.Go(func() {
			for ctx.Err() == nil {
				run := int(next.Add(1))
				if run > o.Runs {
					return
				}
				// A run that has begun is finished, which takes milliseconds.
				if err := o.try(context.WithoutCancel(ctx), o.Skip+run, parts[i]); err != nil {
					cancel(err)
				} else if o.Progress != nil {
					o.Progress()
				}
			}
		})
	}
	workers.Wait()
	total := newSummary()
	for _, part := range parts {
		total.add(part)
	}
	return total, context.Cause(ctx)
}

// try draws and judges one run, counted from 1.
func (o *Options) try(ctx context.Context, run int, summary *Summary) error {
	seed := o.Seed + uint64(run-1)*seedStride
	s, err := o.scenario(seed)
	var failure *Failure
	if err == nil {
		failure, err = summary.try(ctx, run, s)
	}
	if err != nil {
		return fmt.Errorf("the run with seed %d: %w", seed, err)
	}
	if failure != nil && o.Failed != nil {
		o.Failed(failure)
	}
	return nil
}

// Judge has the referee judge one scenario.
func Judge(ctx context.Context, s *scenario.Scenario) (*Summary, error) {
	summary := newSummary()
	_, err := summary.try(ctx, 1, s)
	return summary, err
}
