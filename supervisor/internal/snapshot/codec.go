// Package snapshot saves and loads the state of the core's parts.
//
// Each part lists its fields once, in a method called Snapshot. A Codec that is
// saving reads those fields, and one that is loading sets and checks them, so
// the two directions cannot disagree.
//
// Values follow each other with no names. To add one, raise Version, and list the
// field under "if c.Version() >= N", so that older snapshots still load.
package snapshot

import (
	"encoding"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"math/bits"
)

const (
	// Version is the format that is written, and the newest that is read.
	Version = 1

	magic        = "\x89VIASNAP"
	maxTextBytes = 1024
	// maxNumber is far beyond any time or place that the inputs allow, and keeps sums finite.
	maxNumber = 1e18
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Codec saves or loads values in turn. After the first fault it loads only zeros.
type Codec struct {
	data    []byte
	loading bool
	// trusted turns the checks off, for a copy of a state that is known to be sound.
	trusted bool
	version uint64
	err     error
}

// Save returns the snapshot of the values that list gives: the magic bytes, the
// version, the values, and the CRC-32C of all that.
func Save(list func(*Codec)) []byte {
	c := &Codec{data: append(make([]byte, 0, 4096), magic...), version: Version}
	c.unsigned(&c.version)
	list(c)
	return binary.LittleEndian.AppendUint32(c.data, crc32.Checksum(c.data, castagnoli))
}

// Load sets the values that list gives from a snapshot.
func Load(data []byte, list func(*Codec)) error {
	end := len(data) - crc32.Size
	if end <= len(magic) || string(data[:len(magic)]) != magic {
		return errors.New("it is not a snapshot of a supervisor")
	}
	c := &Codec{data: data[len(magic):end], loading: true}
	c.unsigned(&c.version)
	switch {
	case crc32.Checksum(data[:end], castagnoli) != binary.LittleEndian.Uint32(data[end:]) || c.version == 0:
		return errors.New("it is damaged or cut short: its checksum does not match")
	case c.version > Version:
		return fmt.Errorf("it has format %d, and this release reads up to %d; use a newer release", c.version, Version)
	}
	list(c)
	c.Require(len(c.data) == 0, "there are bytes after its end")
	return c.err
}

// Copy sets the values that one list gives from those that another gives.
func Copy(to, from func(*Codec)) {
	c := &Codec{data: make([]byte, 0, 4096), version: Version}
	from(c)
	c.loading, c.trusted = true, true
	to(c)
}

// checking reports whether the values in hand come from outside.
func (c *Codec) checking() bool { return c.loading && !c.trusted }

// Loading reports whether values are being loaded, and all so far were sound.
func (c *Codec) Loading() bool { return c.loading && c.err == nil }

// Version returns the format of the snapshot in hand.
func (c *Codec) Version() uint64 { return c.version }

// Require refuses a snapshot of a state that no supervisor can be in.
func (c *Codec) Require(ok bool, fault string) {
	if !ok && c.checking() {
		c.Refuse(errors.New(fault))
	}
}

// Refuse refuses the snapshot being loaded, unless err is nil.
func (c *Codec) Refuse(err error) {
	if err != nil && c.checking() && c.err == nil {
		c.err, c.data = fmt.Errorf("it holds an impossible state: %w", err), nil
	}
}

func (c *Codec) unsigned(v *uint64) {
	if !c.loading {
		c.data = binary.AppendUvarint(c.data, *v)
		return
	}
	value, size := binary.Uvarint(c.data)
	*v, c.data = value, c.data[max(0, size):]
	c.Require(size > 0, "it ends too soon")
}

// Choice takes whole numbers, up to a highest value.
func Choice[T ~uint8 | ~uint16 | ~uint64 | ~int](c *Codec, highest T, values ...*T) {
	for _, v := range values {
		wide := uint64(*v)
		c.unsigned(&wide)
		if c.checking() && wide > uint64(highest) {
			c.Refuse(fmt.Errorf("a count or a choice is %d; the highest is %d", wide, uint64(highest)))
			wide = 0
		}
		if c.loading {
			*v = T(wide)
		}
	}
}

// Bool takes flags.
func (c *Codec) Bool(values ...*bool) {
	for _, v := range values {
		var bit uint8
		if *v {
			bit = 1
		}
		if Choice(c, 1, &bit); c.loading {
			*v = bit == 1
		}
	}
}

// Within takes numbers between two bounds. The bytes are reversed, so that round
// numbers, whose last bytes are zero, take little room.
func (c *Codec) Within(low, high float64, values ...*float64) {
	for _, v := range values {
		reversed := bits.ReverseBytes64(math.Float64bits(*v))
		if c.unsigned(&reversed); !c.loading {
			continue
		}
		if *v = math.Float64frombits(bits.ReverseBytes64(reversed)); c.checking() && !(*v >= low && *v <= high) {
			c.Refuse(fmt.Errorf("a number is %v; it must be from %v to %v", *v, low, high))
			*v = 0
		}
	}
}

// Number takes finite numbers, such as times and places.
func (c *Codec) Number(values ...*float64) { c.Within(-maxNumber, maxNumber, values...) }

// Speed takes speeds in km/h.
func (c *Codec) Speed(values ...*float64) { c.Within(0, 1000, values...) }

// Endless takes numbers that may be infinite.
func (c *Codec) Endless(values ...*float64) {
	for _, v := range values {
		c.Within(math.Inf(-1), math.Inf(1), v)
		c.Require(math.IsInf(*v, 0) || math.Abs(*v) <= maxNumber, "a place is too far away")
	}
}

// Text takes strings.
func Text[T ~string](c *Codec, values ...*T) {
	for _, v := range values {
		size := len(*v)
		if Choice(c, min(maxTextBytes, len(c.data)), &size); !c.loading {
			c.data = append(c.data, *v...)
			continue
		}
		size = min(size, len(c.data))
		*v, c.data = T(c.data[:size]), c.data[size:]
	}
}

// List takes a list of at most limit entries, each by its own method.
func List[T any](c *Codec, list *[]T, limit int, entry func(*T, *Codec)) {
	size := len(*list)
	Choice(c, limit, &size)
	for i := 0; i < size && c.err == nil; i++ {
		if c.loading {
			// The list grows as its entries are read, so a false size costs no memory.
			*list = append((*list)[:i], *new(T))
		}
		entry(&(*list)[i], c)
	}
}

// Binary takes a value that has an encoding of its own.
func (c *Codec) Binary(v interface {
	encoding.BinaryMarshaler
	encoding.BinaryUnmarshaler
}) {
	data, err := v.MarshalBinary()
	c.Refuse(err)
	text := string(data)
	if Text(c, &text); c.Loading() {
		c.Refuse(v.UnmarshalBinary([]byte(text)))
	}
}
