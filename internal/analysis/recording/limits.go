package recording

import (
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
)

// Limits on a file. docs/replay.md states them.
const (
	maxRecordBytes = 1 << 20 // a CSV row, or an XML tag, text or comment
	maxIdleBytes   = 16 << 20
	maxDepth       = 64
	maxUnpacked    = 8 << 30
	// maxPackRatio is far above what recordings reach. It counts past
	// packRatioFromBytes, so that a small, regular file is not held to it.
	maxPackRatio       = 200
	packRatioFromBytes = 16 << 20

	// A workbook or a KMZ file is held in memory.
	maxZipBytes, maxUnzippedBytes = 64 << 20, 256 << 20
	// maxHeldRows bounds the rows that cannot be streamed: those of the vehicles after
	// the first, of a KML track, and of a run that is matched to a track.
	maxHeldRows = 500_000
	maxVehicles = 200

	maxSpeedKmh  = 600
	maxPositionM = 1e8
	maxDurationS = 31 * secondsPerDay
)

const gzipMagic = "\x1f\x8b"

// Unpack returns the content of r, which may be packed with gzip.
func Unpack(r io.Reader) (*bufio.Reader, error) {
	in := bufio.NewReader(r)
	magic, err := peek(in, len(gzipMagic))
	if err != nil || string(magic) != gzipMagic {
		return in, err
	}
	u := &unpacker{packed: counter{r: in}}
	if u.gzip, err = gzip.NewReader(&u.packed); err != nil {
		return nil, damagedGzip(err)
	}
	return bufio.NewReader(u), nil
}

// ErrDamagedGzip is in the chain of an error for a file that does not unpack.
var ErrDamagedGzip = errors.New("the gzip data is damaged or cut short")

// damagedGzip keeps err out of the chain, where a parser would take it for the
// end of its own content.
func damagedGzip(err error) error {
	return fmt.Errorf("%w (%s); pack or copy the file again", ErrDamagedGzip, err.Error())
}

type counter struct {
	r     io.Reader
	bytes int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.bytes += int64(n)
	return n, err
}

type unpacker struct {
	packed   counter
	gzip     *gzip.Reader
	unpacked int64
}

func (u *unpacker) Read(p []byte) (int, error) {
	n, err := u.gzip.Read(p)
	u.unpacked += int64(n)
	switch {
	case u.unpacked > maxUnpacked:
		return 0, refuse(0, "it unpacks to more than %d GiB; split the recording", maxUnpacked>>30)
	case u.unpacked > packRatioFromBytes && u.unpacked > maxPackRatio*u.packed.bytes:
		return 0, refuse(0, "it unpacks to more than %d times its size; if it really is a recording, unpack it first", maxPackRatio)
	case err != nil && !errors.Is(err, io.EOF):
		return n, damagedGzip(err)
	}
	return n, err
}

var (
	errLongRecord = errors.New("record too long")
	errIdle       = errors.New("too long without a sample")
)

// meter stops a parser that would gather one record without end, or read on and
// on without finding a sample.
type meter struct {
	counter
	recordAt, sampleAt int64
	// ended says that the file is read to its end, and lastByte is how it ends.
	ended    bool
	lastByte byte
}

func (m *meter) Read(p []byte) (int, error) {
	switch {
	case m.bytes-m.recordAt > maxRecordBytes:
		return 0, errLongRecord
	case m.bytes-m.sampleAt > maxIdleBytes:
		return 0, errIdle
	}
	n, err := m.counter.Read(p)
	if n > 0 {
		m.lastByte = p[n-1]
	}
	m.ended = errors.Is(err, io.EOF)
	return n, err
}

func (m *meter) sawRecord() { m.recordAt = m.bytes }
func (m *meter) sawSample() { m.sampleAt = m.bytes }

// explain turns the meter's errors into refusals, and leaves others alone.
func (*meter) explain(err error, line int, record string) error {
	switch {
	case errors.Is(err, errLongRecord):
		return refuse(line, "%s is longer than the limit of %d MiB", record, maxRecordBytes>>20)
	case errors.Is(err, errIdle):
		return refuse(line, "no sample in the last %d MiB, which is the limit", maxIdleBytes>>20)
	}
	return err
}
