package recording

import (
	"archive/zip"
	"bufio"
	"bytes"
	"errors"
	"io"
	"path"
	"strings"

	"github.com/vialibera/vialibera/internal/base/text"
)

const zipMagic = "PK\x03\x04"

// openZip reads an Excel workbook or a KMZ file. A ZIP archive has its index at
// its end, so it is held in memory.
func openZip(in io.Reader, o Options) (*source, error) {
	data, err := io.ReadAll(io.LimitReader(in, maxZipBytes+1))
	if err != nil {
		return nil, err
	}
	if len(data) > maxZipBytes {
		return nil, refuse(0, "a workbook or KMZ file may have at most %d MiB; save the sheet as CSV, or the track as GPX", maxZipBytes>>20)
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, refuse(0, "this ZIP archive or workbook is damaged or cut short; copy it again, or save the sheet as CSV")
	}
	unpacked := uint64(0)
	for _, f := range archive.File {
		if unpacked += min(f.UncompressedSize64, maxUnzippedBytes+1); unpacked > maxUnzippedBytes {
			return nil, refuse(0, "it unpacks to more than the limit of %d MiB; save the sheet as CSV, or the track as GPX", maxUnzippedBytes>>20)
		}
	}
	for _, f := range archive.File {
		switch name := strings.ToLower(f.Name); {
		case name == "xl/workbook.xml":
			return openWorkbook(data, o.Columns)
		case path.Ext(name) == ".kml":
			content, err := f.Open()
			if err != nil {
				return nil, damagedZip(err)
			}
			return openXML(bufio.NewReader(text.NewReader(zipMember{content})))
		}
	}
	return nil, refuse(0, "this is a ZIP archive, or a spreadsheet that is not xlsx; unpack it, or save the sheet as CSV or xlsx")
}

func damagedZip(err error) error {
	return refuse(0, "the workbook or archive is damaged: %s; copy it again, or save the sheet as CSV", quote(err.Error()))
}

// zipMember names the cause where a member does not unpack.
type zipMember struct{ io.Reader }

func (z zipMember) Read(p []byte) (int, error) {
	n, err := z.Reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = damagedZip(err)
	}
	return n, err
}
