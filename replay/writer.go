// Package replay writes, reads and verifies journals.
//
// A journal holds one session of one train: the parameters, every input in the
// order in which the supervisor saw it, and every decision. The supervisor is
// deterministic, so the inputs must give the same decisions again.
package replay

import (
	"bufio"
	"io"
	"time"

	"github.com/vialibera/vialibera/internal/service/journal"
	"github.com/vialibera/vialibera/supervisor"
)

// Writer writes a journal as it is given the steps, and waits for its io.Writer.
type Writer struct {
	out     *bufio.Writer
	encoder *journal.Encoder
	err     error
}

// NewWriter starts the journal of a new supervisor with these parameters. The
// same steps always give the same bytes.
func NewWriter(w io.Writer, trainID string, params supervisor.Params) (*Writer, error) {
	encoder, err := journal.NewEncoder(trainID, time.Time{}, params)
	if err != nil {
		return nil, err
	}
	jw := &Writer{out: bufio.NewWriterSize(w, 64<<10), encoder: encoder}
	if err := jw.put(encoder.Begin(nil)); err != nil {
		return nil, err
	}
	return jw, nil
}

// Write records an input and the decision that Step returned for it. Once it has
// failed, every later call returns the same error, and so does Close.
func (w *Writer) Write(in *supervisor.Input, d *supervisor.Decision) error {
	return w.put(w.encoder.Step(w.out.AvailableBuffer(), nil, in, d))
}

// Close marks the journal as whole, and flushes it. It leaves the io.Writer open.
func (w *Writer) Close() error {
	if err := w.put(w.encoder.End(nil, false)); err != nil {
		return err
	}
	return w.out.Flush()
}

func (w *Writer) put(frame []byte, err error) error {
	if w.err == nil {
		w.err = err
	}
	if w.err == nil {
		_, w.err = w.out.Write(frame)
	}
	return w.err
}
