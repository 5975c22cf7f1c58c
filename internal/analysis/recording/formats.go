package recording

import (
	"bufio"
	"bytes"
	"errors"
	"io"

	"github.com/vialibera/vialibera/internal/base/text"
)

// headBytes is how far into a file its header is looked for.
const headBytes = 64 << 10

// foreignFormats are files that people try, by their first bytes, with what to do instead.
var foreignFormats = []struct{ magic, cause string }{
	{"\xd0\xcf\x11\xe0", "this is an old Excel workbook, or one with a password; save the sheet as xlsx or CSV"},
	{gzipMagic, "this file is packed twice; unpack it with gunzip"},
	{"\xfd7zXZ", "this is packed with xz; unpack it, or use gzip"},
	{"\x28\xb5\x2f\xfd", "this is packed with zstd; unpack it, or use gzip"},
	{"BZh9", "this is packed with bzip2; unpack it, or use gzip"},
	{"%PDF", "this is a PDF; " + knownFormats},
}

const knownFormats = "a recording is CSV, xlsx, GPX, TCX, KML, NMEA, a Zusi 3 result, SUMO floating-car output or a journal"

func openSource(r io.Reader, o Options) (*source, error) {
	raw := bufio.NewReader(r)
	magic, err := peek(raw, 12)
	if err != nil {
		return nil, err
	}
	if bytes.HasPrefix(magic, []byte(zipMagic)) {
		return openZip(raw, o)
	}
	if len(magic) == 12 && bytes.HasSuffix(magic, []byte(".FIT")) {
		return nil, refuse(0, "this is a FIT file, which is not read; export the activity as GPX or TCX")
	}
	for _, f := range foreignFormats {
		if bytes.HasPrefix(magic, []byte(f.magic)) {
			return nil, refuse(0, "%s", f.cause)
		}
	}
	in := bufio.NewReaderSize(text.NewReader(raw), headBytes)
	head, err := peek(in, headBytes)
	start := bytes.TrimSpace(head)
	switch {
	case err != nil:
		return nil, err
	case len(start) == 0 && len(head) < headBytes:
		return nil, refuse(0, "the file is empty")
	case nmeaStart.Match(head) && !bytes.HasPrefix(start, []byte("<")):
		// A receiver may write binary messages of its own between the sentences.
		return openNMEA(in), nil
	case isBinary(head):
		return nil, refuse(0, "this is not text; %s", knownFormats)
	case bytes.HasPrefix(start, []byte("<")):
		return openXML(in)
	case bytes.HasPrefix(start, []byte("{")), bytes.HasPrefix(start, []byte("[{")):
		return nil, refuse(0, "this is JSON; %s", knownFormats)
	}
	return openCSV(in, head, o.Columns)
}

// isBinary allows text a stray control character.
func isBinary(head []byte) bool {
	head = head[:min(len(head), 1024)]
	controls := 0
	for _, b := range head {
		if b < ' ' && b != '\t' && b != '\n' {
			controls++
		}
	}
	return controls > len(head)/20
}

// peek returns up to n bytes; a shorter file is no error.
func peek(r *bufio.Reader, n int) ([]byte, error) {
	head, err := r.Peek(n)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return head, err
}
