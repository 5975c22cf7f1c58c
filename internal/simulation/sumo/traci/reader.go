package traci

import (
	"encoding/binary"
	"fmt"
	"iter"
	"math"
)

// The tags before values.
const (
	typePosition3D = 0x03
	typeRoadmap    = 0x04
	typeUbyte      = 0x07
	typeInt        = 0x09
	typeDouble     = 0x0b
	typeString     = 0x0c
	typeStrings    = 0x0e
	typeCompound   = 0x0f
)

// reader takes values off an answer. After its first error it gives zeros.
type reader struct {
	data []byte
	err  error
}

func (r *reader) fail(format string, args ...any) {
	if r.err == nil {
		r.data, r.err = nil, fmt.Errorf("%w: %s", ErrGarbled, fmt.Sprintf(format, args...))
	}
}

func (r *reader) take(n int) []byte {
	if n < 0 || n > len(r.data) {
		r.fail("it needs %d bytes where %d are left", n, len(r.data))
		return nil
	}
	taken := r.data[:n]
	r.data = r.data[n:]
	return taken
}

func (r *reader) byte() byte {
	if b := r.take(1); b != nil {
		return b[0]
	}
	return 0
}

func (r *reader) int() int {
	if b := r.take(4); b != nil {
		return int(int32(binary.BigEndian.Uint32(b)))
	}
	return 0
}

func (r *reader) double() float64 {
	b := r.take(8)
	if b == nil {
		return 0
	}
	v := math.Float64frombits(binary.BigEndian.Uint64(b))
	if math.IsNaN(v) || math.IsInf(v, 0) {
		r.fail("it has the number %v", v)
		return 0
	}
	return v
}

func (r *reader) string() string { return string(r.take(r.int())) }

// count reads the length of a list. No item is under four bytes.
func (r *reader) count() int {
	n := r.int()
	if n < 0 || n > len(r.data)/4 {
		r.fail("it has a list of %d in %d bytes", n, len(r.data))
		return 0
	}
	return n
}

// items reads the length of a list, and yields once for each item until one fails.
// A false length then costs neither time nor memory.
func (r *reader) items() iter.Seq[int] {
	n := r.count()
	return func(yield func(int) bool) {
		for i := range n {
			if r.err != nil || !yield(i) {
				return
			}
		}
	}
}

func (r *reader) strings() (list []string) {
	for range r.items() {
		list = append(list, r.string())
	}
	return list
}

// expect reads a byte that is known beforehand, such as a value's tag.
func (r *reader) expect(want byte) *reader {
	if got := r.byte(); got != want {
		r.fail("it has 0x%02x in place of 0x%02x", got, want)
	}
	return r
}

// compound skips a compound's head. Its size counts fields, not entries.
func (r *reader) compound() *reader {
	r.expect(typeCompound).int()
	return r
}

// command reads one command's body. Its length counts itself, and is a byte or,
// after a zero, an int.
func (r *reader) command() reader {
	n := int(r.byte()) - 1
	if n < 0 {
		n = r.int() - 5
	}
	return reader{data: r.take(n), err: r.err}
}

func appendInt(b []byte, v int) []byte { return binary.BigEndian.AppendUint32(b, uint32(v)) }

func appendDouble(b []byte, v float64) []byte {
	return binary.BigEndian.AppendUint64(b, math.Float64bits(v))
}

func appendString(b []byte, s string) []byte { return append(appendInt(b, len(s)), s...) }
