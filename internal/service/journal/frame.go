// Package journal has the journal's encoding, and the store that keeps a
// service's journals and checkpoints on disk without ever making it wait.
// proto/vialibera/v1/journal.proto describes the format; package replay is its
// public face.
package journal

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"slices"

	"google.golang.org/protobuf/proto"
)

// Magic begins every journal file. Its first and last bytes do not survive being
// treated as text.
const Magic = "\x89VIALIB\n"

const (
	lengthBytes    = 4
	checksumBytes  = 4
	maxRecordBytes = 1<<24 - 1
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// ErrDamaged marks bytes that are not what was written.
var ErrDamaged = errors.New("damaged")

// lengthCheck keeps a damaged length from reading as a file that was cut short.
func lengthCheck(b []byte) byte { return b[0] ^ b[1] ^ b[2] ^ 0xA5 }

// appendFrame frames a message.
func appendFrame(dst []byte, checksum *uint32, m proto.Message) ([]byte, error) {
	out, err := proto.MarshalOptions{}.MarshalAppend(openFrame(dst), m)
	if err != nil {
		return dst, err
	}
	return closeFrame(dst, out, checksum)
}

func openFrame(dst []byte) []byte { return append(dst, make([]byte, lengthBytes)...) }

// closeFrame finishes the frame that out has beyond dst. The checksum runs on from
// the file's earlier records, so that one removed or moved shows too.
func closeFrame(dst, out []byte, checksum *uint32) ([]byte, error) {
	start := len(dst)
	record := out[start+lengthBytes:]
	if len(record) > maxRecordBytes {
		return dst, fmt.Errorf("a record of %d bytes is over the limit of %d", len(record), maxRecordBytes)
	}
	binary.LittleEndian.PutUint32(out[start:], uint32(len(record)))
	out[start+lengthBytes-1] = lengthCheck(out[start:])
	*checksum = crc32.Update(*checksum, castagnoli, record)
	return binary.LittleEndian.AppendUint32(out, *checksum), nil
}

// frameReader reads frames, and knows where the next one begins.
type frameReader struct {
	in       *bufio.Reader
	offset   int64
	checksum uint32
	buffer   []byte
}

// next returns io.ErrUnexpectedEOF where there is no whole frame left.
func (r *frameReader) next(m proto.Message) error {
	if err := r.fill(lengthBytes); err != nil {
		return err
	}
	if r.buffer[lengthBytes-1] != lengthCheck(r.buffer) {
		return r.damage("a record's length fails its check")
	}
	n := int(binary.LittleEndian.Uint32(r.buffer) & maxRecordBytes)
	if err := r.fill(n + checksumBytes); err != nil {
		return err
	}
	r.checksum = crc32.Update(r.checksum, castagnoli, r.buffer[:n])
	if r.checksum != binary.LittleEndian.Uint32(r.buffer[n:]) {
		return r.damage("a record fails its checksum")
	}
	if proto.Unmarshal(r.buffer[:n], m) != nil {
		return fmt.Errorf("%w: a record cannot be decoded", ErrDamaged)
	}
	r.offset += int64(lengthBytes + n + checksumBytes)
	return nil
}

func (r *frameReader) fill(n int) error {
	r.buffer = slices.Grow(r.buffer[:0], n)[:n]
	_, err := io.ReadFull(r.in, r.buffer)
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

// damage tells damage from a power cut, which can leave a file at its full length
// with zeros in place of the last data. A whole file never ends in four zeros, but
// for one checksum in 2^32.
func (r *frameReader) damage(cause string) error {
	zeros := len(r.buffer) - len(bytes.TrimRight(r.buffer, "\x00"))
	for zeros > 0 {
		b, err := r.in.ReadByte()
		if errors.Is(err, io.EOF) && zeros >= checksumBytes {
			return io.ErrUnexpectedEOF
		}
		if err != nil || b != 0 {
			break
		}
		zeros++
	}
	return fmt.Errorf("%w: %s", ErrDamaged, cause)
}
