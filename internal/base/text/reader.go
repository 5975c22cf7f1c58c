// Package text reads text as people save it, makes their words safe to show, and
// writes figures for them to read.
package text

import (
	"bufio"
	"bytes"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// sniffBytes is how much of a file is looked at to tell UTF-16 that has no mark.
const sniffBytes = 512

// NewReader returns r as valid UTF-8 with no byte order mark and with "\n" for every line end
// (CR LF and a lone CR too). It tells UTF-16, with or without a mark, and marked UTF-32 from
// the first bytes. Anything else is UTF-8, in which a byte that is not valid is read as
// Windows-1252: so the first accent may come anywhere in a stream. It reads nothing until it is read.
func NewReader(r io.Reader) io.Reader { return &reader{source: r} }

type reader struct {
	source  io.Reader
	decoded io.Reader
}

func (r *reader) Read(p []byte) (int, error) {
	if r.decoded == nil {
		source := bufio.NewReader(r.source)
		head, err := source.Peek(sniffBytes)
		if err != nil && err != io.EOF {
			return 0, err
		}
		var bytesIn io.Reader = source
		if wide := wideEncoding(head); wide != nil {
			bytesIn = wide.NewDecoder().Reader(source)
		}
		r.decoded = transform.NewReader(bytesIn, &normalizer{})
	}
	return r.decoded.Read(p)
}

// wideEncoding returns the 16- or 32-bit encoding that head is in, or nil.
func wideEncoding(head []byte) encoding.Encoding {
	switch {
	case bytes.HasPrefix(head, []byte("\xff\xfe\x00\x00")):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(head, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(head, []byte("\xff\xfe")), mostlyASCII16(head, 1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(head, []byte("\xfe\xff")), mostlyASCII16(head, 0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// mostlyASCII16 reports whether most pairs of bytes are a zero, at index high, and a character.
func mostlyASCII16(head []byte, high int) bool {
	ascii := 0
	for i := 0; i+1 < len(head); i += 2 {
		if head[i+high] == 0 && head[i+1-high] != 0 {
			ascii++
		}
	}
	return ascii > len(head)/4
}

// normalizer converts stray Windows-1252 bytes, unifies line ends, and drops byte order marks,
// which files joined end to end also have in the middle.
type normalizer struct{ afterCR bool }

func (n *normalizer) Reset() { n.afterCR = false }

func (n *normalizer) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		r, size := rune(src[read]), 1
		if r >= utf8.RuneSelf {
			if !atEOF && !utf8.FullRune(src[read:]) {
				return written, read, transform.ErrShortSrc
			}
			if r, size = utf8.DecodeRune(src[read:]); size == 1 {
				r = charmap.Windows1252.DecodeByte(src[read])
			}
		}
		read += size
		switch {
		case r == '\r':
			dst[written] = '\n'
			written++
		case r == '\n' && n.afterCR, r == '\ufeff':
		default:
			written += utf8.EncodeRune(dst[written:], r)
		}
		n.afterCR = r == '\r'
	}
	return written, read, nil
}
