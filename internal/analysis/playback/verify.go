package playback

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/vialibera/vialibera/internal/analysis/recording"
	"github.com/vialibera/vialibera/internal/analysis/report"
	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/service/journal"
	"github.com/vialibera/vialibera/replay"
)

// Outcome is what verifying a journal came to. The words are a public format.
type Outcome string

// The outcomes, from best to worst.
const (
	Matches    Outcome = "matches"
	Incomplete Outcome = "incomplete"
	Differs    Outcome = "differs"
	Damaged    Outcome = "damaged"
	Unreadable Outcome = "unreadable"
)

// Verdict is what Verify found in one journal.
type Verdict struct {
	Outcome Outcome
	// Err names the file and the cause of any outcome but Matches.
	Err error

	job Job
	// header is nil if not even that could be read.
	header  *replay.Header
	result  replay.Result
	missing uint64
	cut     bool
}

// Verify runs the journal at path again, and compares its outputs.
func Verify(path string, stdin io.Reader) *Verdict {
	v := &Verdict{job: Job{Path: path}}
	err := v.read(stdin)
	switch differs := len(v.result.Differences) > 0; {
	case IsDamage(err):
		v.Outcome = Damaged
	case errors.Is(err, replay.ErrNoHeader):
		v.Outcome = Incomplete
	case err != nil:
		v.Outcome = Unreadable
	case differs && v.result.OtherRules:
		v.Outcome, err = Differs, errors.New("intact, but this release's rules decide differently from those that it was recorded under")
	case differs:
		v.Outcome, err = Differs, errors.New("the outputs differ, under the same revision of the rules")
	case v.cut || v.missing > 0:
		v.Outcome, err = Incomplete, errors.New("the journal is not whole")
	default:
		v.Outcome = Matches
		return v
	}
	v.Err = errors.New(text.Printable(blame(v.job, err).Error()))
	return v
}

func (v *Verdict) read(stdin io.Reader) error {
	in, err := v.job.open(stdin)
	if err != nil {
		return err
	}
	defer in.Close()
	var r *replay.Reader
	if isJournalFile(in) {
		r, err = replay.Open(v.job.Path)
	} else if content, unpackErr := recording.Unpack(in); unpackErr != nil {
		return unpackErr
	} else {
		r, err = replay.NewReader(content)
	}
	if err != nil {
		return err
	}
	defer r.Close()
	v.result, err = replay.Verify(r)
	v.header, v.missing, v.cut = new(r.Header()), r.Missing(), r.Cut()
	return err
}

// Fails reports whether the journal is at fault. Only if strict is an incomplete one.
func (v *Verdict) Fails(strict bool) bool { return v.Err != nil && (strict || v.Outcome != Incomplete) }

// WriteText tells how far the journal matches. It leaves Err to the caller.
func (v *Verdict) WriteText(w io.Writer) error {
	if v.header == nil && v.Outcome == Incomplete {
		_, err := fmt.Fprintf(w, "%s: cut short before its header ends, so it holds no steps\n", text.Printable(v.job.Name()))
		return err
	}
	if v.header == nil {
		return nil
	}
	var b strings.Builder
	h, result := v.header, v.result
	fmt.Fprintf(&b, "%s: %d steps match (train %s, recorded by %s)\n",
		text.Printable(v.job.Name()), result.Matched, text.Printable(h.TrainID), text.Printable(h.ProductVersion))
	if result.OtherRules {
		fmt.Fprintf(&b, "  recorded under revision %d of the rules; this release has revision %d\n", h.RulesRevision, journal.RulesRevision)
	}
	if v.Outcome == Differs {
		fmt.Fprintf(&b, "  step %d, at %.3f s, DIFFERS:\n", result.Matched+1, result.TimeS)
	}
	for _, d := range result.Differences {
		fmt.Fprintf(&b, "    %s: recorded %s, now %s\n", d.Field, d.Recorded, d.Now)
	}
	if v.missing > 0 {
		fmt.Fprintf(&b, "  NOT CHECKED: %d steps are missing (a part was deleted, or the disk was full or slow),\n"+
			"  so the %d that follow were checked for damage only\n", v.missing, result.Unchecked)
	}
	if v.Outcome == Damaged {
		b.WriteString("  DAMAGED after those\n")
	} else if v.cut {
		b.WriteString("  cut short there: it is still being written, its writer was killed, or its last part is elsewhere\n")
	}
	_, err := io.WriteString(w, b.String())
	return err
}

// The names in these structs are a public format: add to them, never change them.

type verdictLine struct {
	File    string  `json:"file"`
	Outcome Outcome `json:"outcome"`
	Message string  `json:"message,omitempty"`
	*journalFacts
	TimeS       *float64     `json:"time_s,omitempty"`
	Differences []difference `json:"differences,omitempty"`
}

type journalFacts struct {
	TrainID        string `json:"train_id"`
	ProductVersion string `json:"product_version"`
	RulesRevision  int    `json:"rules_revision"`
	OtherRules     bool   `json:"other_rules"`
	MatchedSteps   uint64 `json:"matched_steps"`
	MissingSteps   uint64 `json:"missing_steps"`
	UncheckedSteps uint64 `json:"unchecked_steps"`
	CutShort       bool   `json:"cut_short"`
}

type difference struct {
	Field    string `json:"field"`
	Recorded string `json:"recorded"`
	Now      string `json:"now"`
}

// WriteJSON writes the verdict as one line.
func (v *Verdict) WriteJSON(w io.Writer) error {
	line := verdictLine{File: v.job.Path, Outcome: v.Outcome}
	if v.Err != nil {
		line.Message = v.Err.Error()
	}
	if h := v.header; h != nil {
		line.journalFacts = &journalFacts{
			TrainID: h.TrainID, ProductVersion: h.ProductVersion, RulesRevision: h.RulesRevision, OtherRules: v.result.OtherRules,
			MatchedSteps: v.result.Matched, MissingSteps: v.missing, UncheckedSteps: v.result.Unchecked, CutShort: v.cut,
		}
	}
	if v.Outcome == Differs {
		line.TimeS = new(text.Rounded(v.result.TimeS, 3))
	}
	for _, d := range v.result.Differences {
		line.Differences = append(line.Differences, difference(d))
	}
	return report.WriteJSONLine(w, line)
}
