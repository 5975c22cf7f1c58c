package recording

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// openWorkbook reads the first sheet that has a recording's header. The sheet is
// turned into CSV as it is read, so that it gets the same headings, units and
// messages. A line of that CSV is a row of the sheet.
func openWorkbook(data []byte, columns Columns) (src *source, err error) {
	defer recoverWorkbook(&err)
	// With both limits alike, the library keeps the sheets in memory and makes no temporary file.
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: maxUnzippedBytes, UnzipXMLSizeLimit: maxUnzippedBytes})
	if err != nil {
		return nil, damagedZip(err)
	}
	var used string
	var others []string
	var firstErr error
	for _, name := range book.GetSheetList() {
		found, err := openSheet(book, name, columns)
		switch {
		case err != nil:
			firstErr = cmp.Or(firstErr, inSheet(name, err))
		case src == nil:
			src, used = found, name
		default:
			others = append(others, quote(name))
		}
	}
	if src == nil {
		return nil, cmp.Or(firstErr, refuse(0, "the workbook has no sheet with anything in it"))
	}
	src.Format = "Excel workbook, sheet " + quote(used) + strings.TrimPrefix(src.Format, "CSV")
	if len(others) > 0 {
		src.note("Only the first sheet with a recording is read; save %s as a file of its own to replay it.", strings.Join(others, ", "))
	}
	return src, nil
}

var errEmptySheet = errors.New("empty sheet")

// inSheet names the sheet in a refusal. It returns nil for an empty one.
func inSheet(name string, err error) error {
	if refusal, ok := errors.AsType[*Error](err); ok {
		return refuse(refusal.Line, "in sheet %s, %s", quote(name), refusal.Cause)
	}
	return nil
}

// recoverWorkbook turns a panic of the library, which trusts the indexes in a file, into a refusal.
func recoverWorkbook(err *error) {
	if p := recover(); p != nil {
		*err = damagedZip(fmt.Errorf("%v", p))
	}
}

func openSheet(book *excelize.File, name string, columns Columns) (*source, error) {
	s := &sheet{dated: map[int]bool{}}
	s.writer = csv.NewWriter(&s.text)
	s.writer.Comma = '\t'
	var err error
	if s.values, err = book.Rows(name); err != nil {
		return nil, damagedZip(err)
	}
	if s.shown, err = book.Rows(name); err != nil {
		return nil, damagedZip(err)
	}
	in := bufio.NewReaderSize(s, headBytes)
	head, err := peek(in, headBytes)
	if err != nil {
		return nil, err
	}
	if len(bytes.TrimSpace(head)) == 0 {
		return nil, errEmptySheet
	}
	return openCSV(in, head, columns)
}

// sheet reads as CSV. Numbers are written in full, however the sheet rounds them for show.
type sheet struct {
	// values and shown walk the same rows: as they are stored, and as they are displayed.
	values, shown *excelize.Rows
	rows, width   int
	// dated has the columns that display a number as a date or a time.
	dated  map[int]bool
	text   bytes.Buffer
	writer *csv.Writer
}

func (s *sheet) Read(p []byte) (n int, err error) {
	defer recoverWorkbook(&err)
	if s.text.Len() == 0 {
		if err := s.nextRow(); err != nil {
			return 0, err
		}
	}
	return s.text.Read(p)
}

func (s *sheet) nextRow() error {
	if !s.values.Next() {
		if err := s.values.Error(); err != nil {
			return damagedZip(err)
		}
		return io.EOF
	}
	cells, err := s.values.Columns(excelize.Options{RawCellValue: true})
	if err != nil {
		return damagedZip(err)
	}
	// Formatting a cell is slow, so only the first rows are asked what their columns hold.
	if s.rows++; s.rows <= maxHeaderRow+20 && s.shown.Next() {
		shown, err := s.shown.Columns()
		if err != nil {
			return damagedZip(err)
		}
		for i := range min(len(cells), len(shown)) {
			if _, isNumber := parseFinite(cells[i]); isNumber && showsTime(shown[i]) {
				s.dated[i] = true
			}
		}
	}
	for i, cell := range cells {
		if days, ok := parseFinite(cell); ok && s.dated[i] && days >= 0 && days < 1e6 {
			cell = sheetTime(days)
		}
		cells[i] = strings.Join(strings.Fields(cell), " ")
	}
	// A row ends at its last value, where a CSV row would go on with empty cells.
	const widest = 512 // One stray cell far to the right must not swell every row.
	s.width = min(max(s.width, len(cells), 2), widest)
	if err := s.writer.Write(append(cells, make([]string, max(0, s.width-len(cells)))...)); err != nil {
		return err
	}
	s.writer.Flush()
	return nil
}

// showsTime tells a displayed date or time from a number with its unit, such as "45 km/h".
func showsTime(shown string) bool {
	return strings.Contains(shown, ":") || datePattern.MatchString(shown)
}

// sheetTime writes a spreadsheet's count of days. A small one is a time of day or a duration.
func sheetTime(days float64) string {
	const longestDuration = 60
	ms := int64(math.Round(days * secondsPerDay * 1000))
	if days < longestDuration {
		return fmt.Sprintf("%d:%02d:%02d.%03d", ms/3_600_000, ms/60_000%60, ms/1000%60, ms%1000)
	}
	t := time.UnixMilli(time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC).UnixMilli() + ms).UTC()
	if ms%(secondsPerDay*1000) == 0 {
		return t.Format(time.DateOnly)
	}
	return t.Format("2006-01-02 15:04:05.000")
}
