package wire

import (
	"encoding/binary"
	"math"
	"slices"

	"google.golang.org/protobuf/encoding/protowire"
)

// Buffer builds a protobuf message field by field. What goes out at every step is
// written this way, straight from the core's types, because filling and marshalling
// the generated ones takes longer than deciding does. As in proto3, a zero is left out.
type Buffer []byte

func (b Buffer) tag(field protowire.Number, kind protowire.Type) Buffer {
	tag := protowire.EncodeTag(field, kind)
	if tag < 1<<7 {
		return append(b, byte(tag))
	}
	return append(b, byte(tag)|1<<7, byte(tag>>7)) // No field of ours has a number over 2047.
}

// Given appends an optional double, even a zero.
func (b Buffer) Given(field protowire.Number, v float64) Buffer {
	return binary.LittleEndian.AppendUint64(b.tag(field, protowire.Fixed64Type), math.Float64bits(v))
}

func (b Buffer) double(field protowire.Number, v float64) Buffer {
	if math.Float64bits(v) == 0 {
		return b
	}
	return b.Given(field, v)
}

func (b Buffer) number(field protowire.Number, v uint64) Buffer {
	if v == 0 {
		return b
	}
	return binary.AppendUvarint(b.tag(field, protowire.VarintType), v)
}

func (b Buffer) flag(field protowire.Number, v bool) Buffer {
	if !v {
		return b
	}
	return append(b.tag(field, protowire.VarintType), 1)
}

func (b Buffer) text(field protowire.Number, v string) Buffer {
	if v == "" {
		return b
	}
	return protowire.AppendString(b.tag(field, protowire.BytesType), valid(v))
}

// Open begins a field that is a message, and returns where its fields start.
func (b Buffer) Open(field protowire.Number) (_ Buffer, start int) {
	b = append(b.tag(field, protowire.BytesType), 0)
	return b, len(b)
}

// Close ends the message that began at start.
func (b Buffer) Close(start int) Buffer {
	size := len(b) - start
	if size < 1<<7 {
		b[start-1] = byte(size)
		return b
	}
	var room [binary.MaxVarintLen64]byte
	return slices.Replace(b, start-1, start, binary.AppendUvarint(room[:0], uint64(size))...)
}
