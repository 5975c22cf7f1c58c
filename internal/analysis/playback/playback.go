// Package playback supervises recorded runs. It lays a run along a line, plays
// trackside and driver to the one supervisor, and records what that decides.
package playback

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/vialibera/vialibera/internal/analysis/recording"
	"github.com/vialibera/vialibera/internal/analysis/report"
	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/trainfile"
	"github.com/vialibera/vialibera/replay"
	"github.com/vialibera/vialibera/supervisor"
)

// Options say how to supervise a run. All are optional, and several runs may
// share them.
type Options struct {
	Line   *line.Line
	Train  *supervisor.Train
	Params *supervisor.Params
	// StartM is where on the line the first sample is.
	StartM  *float64
	Reading recording.Options
	// Service decides in place of a supervisor in this process.
	Service *Service
}

// unit takes one step of a supervisor, which is in this process or behind a service.
type unit func(*supervisor.Input) (*supervisor.Decision, error)

// Play supervises the run in r. Of out it sets the parameters. A damaged
// journal gives both an error and a report of what comes before the damage.
func Play(ctx context.Context, r io.Reader, o Options, out report.Options) (*report.Report, error) {
	content, err := recording.Unpack(r)
	if err != nil {
		return nil, err
	}
	if isJournal(content) {
		journal, err := replay.NewReader(content)
		if err != nil {
			return nil, err
		}
		return playJournal(ctx, journal, o, out)
	}
	samples, err := recording.NewReader(content, o.Reading)
	if err != nil {
		return nil, err
	}
	out.Params = o.recordedParams()
	p, err := newPlayer(ctx, o, samples.Info(), out)
	if err != nil {
		return nil, err
	}
	for {
		sample, err := samples.Next()
		if errors.Is(err, io.EOF) {
			return p.finish()
		}
		if err == nil {
			err = p.play(sample)
		}
		if err != nil {
			return nil, err
		}
	}
}

const longestSectionM = 5000

func (o *Options) recordedParams() supervisor.Params {
	params := supervisor.DefaultParams()
	if o.Params != nil {
		params = *o.Params
	}
	params.Recorded = true
	if o.Line == nil {
		// Nothing says that the line was not coded.
		params.UncodedKmh = line.MaxKmh
		// Nothing says where its signals stand either, so they are as far apart as the core allows.
		params.SectionM = longestSectionM
	}
	return params
}

func (o *Options) train() supervisor.Train {
	if o.Train != nil {
		return *o.Train
	}
	return trainfile.DefaultTrain()
}

// newUnit returns what decides. It stops when ctx is done.
func (o *Options) newUnit(ctx context.Context, params supervisor.Params) (unit, error) {
	if o.Service != nil {
		return o.Service.unit(ctx), nil
	}
	core, err := supervisor.New(params)
	return func(in *supervisor.Input) (*supervisor.Decision, error) { return core.Step(in), ctx.Err() }, err
}

// explain tells the reader what was supervised, and what was assumed.
func (o *Options) explain(r *report.Recorder, info recording.Info, startM float64) {
	r.Describe("Source", info.Format)
	if o.Line != nil && o.Line.Name != "" {
		r.Describe("Line", o.Line.Name)
	}
	if train := o.train(); o.Train == nil {
		r.Note(fmt.Sprintf("No --train: the default train is used (%g km/h, %g m, rank %s, %g%% braked).",
			train.MaxKmh, train.Brakes.LengthM, train.Rank, train.Brakes.BrakedPercent))
	}
	switch {
	case o.Line == nil:
		what := fmt.Sprintf("the train's own maximum of %g km/h is", o.train().MaxKmh)
		if info.HasLimits {
			what = fmt.Sprintf("the train's own maximum of %g km/h and the file's own limits are", o.train().MaxKmh)
		}
		r.Note("No --line: only " + what + " supervised.")
	case o.StartM != nil || !info.Placed:
		r.Note("The run is laid along the line from " + text.Metres(startM) + " (--start).")
	}
	if o.Line != nil && info.HasLimits {
		r.Note("The line's limits are supervised, not the file's own.")
	}
	for _, note := range info.Notes {
		r.Note(note)
	}
	o.Service.explain(r)
}

// explainCodes tells what becomes of a recording's codes without a line.
func (o *Options) explainCodes(r *report.Recorder) {
	if o.Service != nil {
		r.Note("Into a service, the file's codes are played only with --line; a line with only its speeds is enough.")
		return
	}
	r.Note("The file's codes are supervised too: their ceilings, their acknowledgement, and 75 giving way to none. " +
		"The approach to a signal and any other loss of code need --line.")
}
