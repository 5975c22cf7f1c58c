package text

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestEveryEncodingAndLineEndReadsAlike(t *testing.T) {
	want := strings.Repeat("plain\n", 2000) + "velocità – 5‰\n\nForlì"
	for name, enc := range map[string]encoding.Encoding{
		"UTF-8":             unicode.UTF8,
		"UTF-8 with mark":   unicode.UTF8BOM,
		"Windows-1252":      charmap.Windows1252,
		"UTF-16LE":          unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE":          unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16LE, no mark": unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16BE, no mark": unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"UTF-32LE":          utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		"UTF-32BE":          utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			saved, err := enc.NewEncoder().String(strings.ReplaceAll(want, "\n", end))
			require.NoError(t, err)
			got, err := io.ReadAll(NewReader(iotest.OneByteReader(strings.NewReader(saved))))
			require.NoError(t, err)
			require.Equal(t, want, string(got), "%s, %q", name, end)
		}
	}
}

func TestReadErrorIsPassedOn(t *testing.T) {
	broken := errors.New("broken")
	_, err := io.ReadAll(NewReader(iotest.ErrReader(broken)))
	require.ErrorIs(t, err, broken)
}

func FuzzNewReader(f *testing.F) {
	f.Add([]byte("\xff\xfea\x00\r\x00"))
	f.Add([]byte("velocit\xe0\r\n\xc3"))
	f.Fuzz(func(t *testing.T, data []byte) {
		got, err := io.ReadAll(NewReader(bytes.NewReader(data)))
		require.NoError(t, err)
		require.True(t, utf8.Valid(got))
		require.NotContains(t, string(got), "\r")
	})
}

func TestNearest(t *testing.T) {
	valid := []string{"name", "length_m", "yellow", "yellow-green", "rank", "at_m"}
	for word, want := range map[string]string{
		"YELOW": "yellow", "yellow-gren": "yellow-green", "length": "length_m", "rnak": "rank", "at": "at_m",
	} {
		require.Equal(t, want, Nearest(word, valid), word)
	}
	require.Empty(t, Nearest("word", nil))

	rules := []string{"rearm", "approach-speed", "approach-on-descent", "code-lost"}
	require.Equal(t, "approach-speed", Nearest("aproach", rules))
	require.Equal(t, "approach-on-descent", Nearest("descent", rules))
}

func TestIsSlip(t *testing.T) {
	require.True(t, IsSlip("yelow", "yellow"))
	require.True(t, IsSlip("at", "at_m"))
	require.True(t, IsSlip("aproach", "approach-speed"))
	require.False(t, IsSlip("stop", "dark"))
	require.False(t, IsSlip("avviso", "main"))
}

func TestPrintable(t *testing.T) {
	require.Equal(t, `Forlì \x1b[2J\n\u202e`+"\ufffd", Printable("Forlì \x1b[2J\n\u202e\xff"))
}

func TestShortenCountsCharacters(t *testing.T) {
	require.Equal(t, "città", Shorten("città", 5))
	require.Equal(t, "più…", Shorten("più su", 3))
}
