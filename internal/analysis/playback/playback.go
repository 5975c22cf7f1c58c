// Package playback supervises recordings. It lays a run along a line, plays
// trackside and driver to the one supervisor, and records what that decides.
package playback

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/vialibera/vialibera/internal/analysis/recording"
	"github.com/vialibera/vialibera/internal/analysis/report"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/railmap"
	"github.com/vialibera/vialibera/replay"
	"github.com/vialibera/vialibera/supervisor"
)

// Options say how to supervise a run. All are optional, and several runs may
// share them.
type Options struct {
	Line *line.Line
	// Map gives each run the line that its coordinates lie on, in place of Line.
	Map    *railmap.Network
	Train  *supervisor.Train
	Params *supervisor.Params
	// StartM is where on the line the first sample is, as a reading of its posts if it has any.
	StartM  *float64
	Reading recording.Options
	// Service decides in place of a supervisor in this process.
	Service *Service
}

// unit takes one step of a supervisor, which is in this process or behind a service.
type unit func(*supervisor.Input) (*supervisor.Decision, error)

// newUnit returns what decides. It stops when ctx is done.
func (o *Options) newUnit(ctx context.Context, params supervisor.Params) (unit, error) {
	if o.Service != nil {
		return o.Service.unit(ctx), nil
	}
	core, err := supervisor.New(params)
	return func(in *supervisor.Input) (*supervisor.Decision, error) { return core.Step(in), ctx.Err() }, err
}

// sink takes the runs of one file.
type sink interface {
	// begin is given the run's name within the file, which is empty for a file's only run.
	begin(name string) (report.Options, error)
	end(*report.Report) error
}

// playAll supervises each run in r.
func playAll(ctx context.Context, r io.Reader, o Options, out sink) error {
	content, err := recording.Unpack(r)
	if err != nil {
		return err
	}
	if isJournal(content) {
		journal, err := replay.NewReader(content)
		if err != nil {
			return err
		}
		return playWholeJournal(ctx, journal, o, out)
	}
	f := &file{Options: o}
	if f.samples, err = recording.NewReader(content, f.reading()); err != nil {
		return err
	}
	for {
		if err := f.playRun(ctx, out); err != nil {
			return err
		}
		if err := f.samples.NextRun(); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if err := o.Service.End(ctx); err != nil {
			return err
		}
	}
}

// playWholeJournal gives out a damaged journal's report too, of what comes before the damage.
func playWholeJournal(ctx context.Context, journal *replay.Reader, o Options, out sink) error {
	if o.Map != nil {
		return errors.New("a journal has no coordinates, and holds its own trackside messages; leave --map out")
	}
	options, err := out.begin("")
	if err != nil {
		return err
	}
	r, err := playJournal(ctx, journal, o, options)
	if r == nil {
		return err
	}
	return errors.Join(err, out.end(r))
}

// file is a recording that is being played.
type file struct {
	Options
	samples *recording.Reader
	// track is the line that the current run was matched to, and matched says how well.
	track   *line.Line
	matched string
	// shiftM is what laid the vehicle's first run on the line.
	shiftM float64
}

func (f *file) playRun(ctx context.Context, out sink) error {
	info, o := f.samples.Info(), f.Options
	l, err := f.lineFor(&info)
	if err != nil {
		return err
	}
	if o.StartM != nil && l != nil {
		o.StartM = new(l.PlaceNear(*o.StartM, 0))
	}
	options, err := out.begin(runName(&info))
	if err != nil {
		return err
	}
	newCore := func(o *Options, params supervisor.Params) (unit, error) { return o.newUnit(ctx, params) }
	p, err := newPlayer(newCore, o, o.settingFor(l, &info), info, options)
	if err != nil {
		return err
	}
	if p.matched = f.matched; info.Attempt > 1 && l != nil {
		p.shiftM, p.laid = f.shiftM, true
	}
	for {
		sample, err := f.samples.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err == nil {
			err = p.play(sample)
		}
		if err != nil {
			return err
		}
	}
	f.shiftM = p.shiftM
	r, err := p.finish()
	if err != nil {
		return err
	}
	return out.end(r)
}

// runName tells a run from the others in its file.
func runName(info *recording.Info) string {
	var parts []string
	if info.Several {
		parts = append(parts, info.Vehicle)
	}
	if info.Attempt > 1 {
		parts = append(parts, fmt.Sprint("run ", info.Attempt))
	}
	return strings.Join(parts, ", ")
}
