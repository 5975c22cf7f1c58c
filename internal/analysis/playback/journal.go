package playback

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/vialibera/vialibera/internal/analysis/recording"
	"github.com/vialibera/vialibera/internal/analysis/report"
	"github.com/vialibera/vialibera/replay"
	"github.com/vialibera/vialibera/supervisor"
)

const journalMagicBytes = 8

// The kinds of data fault that are found in playing a run, not in reading it.
const (
	faultDamaged = "damaged"
	faultSparse  = "sparse"
)

func isJournal(r *bufio.Reader) bool {
	// A read error comes again when the content is read as a run.
	head, _ := r.Peek(journalMagicBytes)
	return replay.IsJournal(head)
}

// isJournalFile reports whether r is a journal on disk, which may have other
// parts beside it. It does not move r on.
func isJournalFile(r io.Reader) bool {
	file, ok := r.(*os.File)
	if !ok {
		return false
	}
	head := make([]byte, journalMagicBytes)
	_, err := file.ReadAt(head, 0)
	return err == nil && replay.IsJournal(head)
}

// playJournal reports a journal's own decisions or, given another train, other
// parameters or a service, those that its inputs would then have brought. On
// damage it returns the report so far, with the error.
func playJournal(ctx context.Context, journal *replay.Reader, o Options, out report.Options) (*report.Report, error) {
	out.Params = journal.Header().Params
	if o.Params != nil {
		out.Params = *o.Params
	}
	var decide unit
	if o.Train != nil || o.Params != nil || o.Service != nil {
		// The train in the journal obeyed the brakes of its own day, not these.
		out.Params.Recorded = true
		var err error
		if decide, err = o.newUnit(ctx, out.Params); err != nil {
			return nil, err
		}
	}
	recorder := report.NewRecorder(out)
	o.explainJournal(recorder, journal.Header(), decide != nil)
	var last report.Fault
	var damage error
	var clock journalClock
	for missing := uint64(0); ; missing = journal.Missing() {
		step, err := journal.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if IsDamage(err) {
			damage = err
			break
		}
		if err = errors.Join(err, ctx.Err()); err != nil {
			return nil, err
		}
		d, load := &step.Decision, journal.Load()
		clock.follow(step, load)
		if load != nil && len(load.Snapshot) > 0 {
			recorder.Loaded(d)
			if decide != nil {
				recorder.Note("A snapshot has its own train data and parameters, so from the first that is loaded the decisions are those recorded.")
			}
			decide = nil
		}
		if decide != nil {
			if d, err = decide(o.withTrain(&step.Input)); err != nil {
				return nil, err
			}
		}
		recorder.Record(&step.Input, d)
		last = report.Fault{TimeS: d.TimeS, PositionM: d.PositionM}
		if lost := journal.Missing() - missing; lost > 0 {
			last.Kind, last.Message = recording.FaultGap, fmt.Sprintf("%d steps were supervised but are not in the journal", lost)
			recorder.Fault(last)
		}
	}
	switch {
	case damage != nil:
		last.Kind, last.Message = faultDamaged, "the journal cannot be read beyond here: "+damage.Error()
		recorder.Fault(last)
		recorder.Note("The journal is damaged, so this is only the first part of its run.")
	case journal.Cut():
		last.Kind, last.Message = recording.FaultCutShort, "the journal stops before its run ended; it is read up to here"
		recorder.Fault(last)
	}
	r, err := recorder.Finish()
	if err != nil {
		return nil, err
	}
	return r, damage
}

// journalClock keeps a report's time running on where a load set the journal's forwards or back.
type journalClock struct {
	started        bool
	lastS, offsetS float64
}

func (c *journalClock) follow(step *replay.Step, load *replay.Load) {
	d := &step.Decision
	if load != nil && c.started {
		c.offsetS = c.lastS - d.TimeS
	}
	step.Input.TimeS += c.offsetS
	d.TimeS += c.offsetS
	for i := range d.Events {
		d.Events[i].TimeS += c.offsetS
	}
	c.started, c.lastS = true, d.TimeS
}

// IsDamage reports whether reading a journal, packed or not, met bytes that are
// not what was written.
func IsDamage(err error) bool {
	return errors.Is(err, replay.ErrDamaged) || errors.Is(err, recording.ErrDamagedGzip)
}

// withTrain puts the user's train in place of the recorded one.
func (o *Options) withTrain(in *supervisor.Input) *supervisor.Input {
	if in.Train != nil && o.Train != nil {
		stamp := in.Train.Stamp
		*in.Train = *o.Train
		in.Train.Stamp = stamp
	}
	return in
}

func (o *Options) explainJournal(r *report.Recorder, h replay.Header, again bool) {
	r.Describe("Source", "journal of train "+h.TrainID)
	if again {
		r.Note("The journal's inputs are supervised again; the train moves as it was recorded.")
	} else {
		r.Note("The decisions are those recorded. With --train or --params they are made again.")
	}
	if o.Line != nil || o.StartM != nil {
		r.Note("A journal holds its own trackside messages, so --line and --start do not apply.")
	}
	o.Service.explain(r)
}
