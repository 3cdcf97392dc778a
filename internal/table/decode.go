package table

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	maxLineBytes = 1 << 20
	// MaxTextBytes is the most text that a table may have.
	MaxTextBytes = 1 << 30
	maxColumns   = 100_000
	// maxEmptyLines is far above a spreadsheet's million rows.
	maxEmptyLines = 10_000_000

	// sniffBytes is how much of a file's start tells its encoding and format.
	sniffBytes = 1024

	// maxAccentRun is the most accented letters in a row that Western words
	// have. A longer run of bytes outside UTF-8 is some other code page.
	maxAccentRun = 3

	byteOrderMark = "\ufeff"
	dosEndOfFile  = "\x1a"
)

var errTooLong = fmt.Errorf("the text is longer than the limit of %d GiB", MaxTextBytes>>30)

// decode returns the input as UTF-8 in which every line ends with "\n".
func decode(r io.Reader, stated encoding.Encoding) (text string, warnings []string, err error) {
	raw := bufio.NewReaderSize(r, 64<<10)
	start, err := raw.Peek(sniffBytes)
	if err != nil && !errors.Is(err, io.EOF) {
		return "", nil, err
	}
	r = raw
	if wide := wideEncoding(start); wide != nil || bytes.HasPrefix(start, []byte(byteOrderMark)) {
		stated = wide
	}
	if stated != nil {
		r = stated.NewDecoder().Reader(raw)
		if start, err = stated.NewDecoder().Bytes(start); err != nil {
			return "", nil, err
		}
	}
	if err := refuseOtherFormats(start); err != nil {
		return "", nil, err
	}

	lines := bufio.NewScanner(r)
	lines.Buffer(make([]byte, 64<<10), maxLineBytes+len("\r\n"))
	lines.Split(splitLines)
	var out strings.Builder
	number, empty := 1, 0
	for ; lines.Scan(); number++ {
		line := bytes.TrimSuffix(bytes.TrimPrefix(lines.Bytes(), []byte(byteOrderMark)), []byte(dosEndOfFile))
		if k := bytes.IndexFunc(line, isControl); k >= 0 {
			return "", nil, Errorf(number, "the control character %U is not text; the file is binary or damaged", line[k])
		}
		if stated != nil && bytes.ContainsRune(line, utf8.RuneError) {
			return "", nil, Errorf(number, "the line is not valid in its encoding: %s", Quote(string(line)))
		}
		if !utf8.Valid(line) {
			if line = fromWindows1252(line); line == nil {
				return "", nil, Errorf(number, "the encoding is not UTF-8, UTF-16 or Windows-1252; name it with --encoding, or save the file as UTF-8")
			}
			if warnings == nil {
				warnings = []string{fmt.Sprintf("line %d is not UTF-8, so Windows-1252 was assumed (see --encoding): %s", number, Quote(string(line)))}
			}
		}
		if out.Len()+len(line) >= MaxTextBytes {
			return "", nil, errTooLong
		}
		if len(line) == 0 {
			if empty++; empty > maxEmptyLines {
				return "", nil, Errorf(number, "there are more empty lines than the limit of %d", maxEmptyLines)
			}
		}
		out.Grow(len(line) + 1) // Grow doubles, where Write would copy more often
		out.Write(line)
		out.WriteByte('\n')
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return "", nil, Errorf(number, "the line is longer than the limit of %d MiB", maxLineBytes>>20)
	}
	return out.String(), warnings, lines.Err()
}

// wideEncoding recognises UTF-16 and UTF-32 by the byte-order mark, and UTF-16
// without one by the zero halves of its first two letters.
func wideEncoding(start []byte) encoding.Encoding {
	has := func(prefix string) bool { return bytes.HasPrefix(start, []byte(prefix)) }
	zeros := func(k int) bool {
		return len(start) >= 4 && start[k] == 0 && start[k+2] == 0 && start[1-k] != 0 && start[3-k] != 0
	}
	switch {
	case has("\xff\xfe\x00\x00"), has("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case has("\xff\xfe"), zeros(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case has("\xfe\xff"), zeros(0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// splitLines is a [bufio.SplitFunc] for lines that end with LF, CR LF or CR.
func splitLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	end := bytes.IndexAny(data, "\r\n")
	switch {
	case end < 0 && atEOF && len(data) > 0:
		return len(data), data, nil
	case end < 0, data[end] == '\r' && end == len(data)-1 && !atEOF:
		return 0, nil, nil
	case bytes.HasPrefix(data[end:], []byte("\r\n")):
		return end + 2, data[:end], nil
	}
	return end + 1, data[:end], nil
}

func isControl(r rune) bool { return r < ' ' && r != '\t' }

// fromWindows1252 converts the bytes that are not UTF-8 and keeps the rest,
// since edited files mix the two. It returns nil if they make no Western text.
func fromWindows1252(line []byte) []byte {
	var out []byte
	for run := 0; len(line) > 0; {
		r, size := utf8.DecodeRune(line)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(line[0])
			if run++; run > maxAccentRun || r == utf8.RuneError {
				return nil
			}
		} else if size == 1 {
			run = 0
		}
		out, line = utf8.AppendRune(out, r), line[size:]
	}
	return out
}
