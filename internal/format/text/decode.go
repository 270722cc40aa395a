// Package text reads text as people save it. Every text input passes through it, so that a byte-order
// mark, UTF-16, a legacy code page or foreign line ends never reach a parser.
package text

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"

	"github.com/epigpu/epigpu/internal/base/fault"
)

// ErrBinary is the error for input that holds a zero byte and is not UTF-16.
var ErrBinary = errors.New("this is not a text file")

// NewReader returns the text of r as UTF-8 with LF line ends and no byte-order mark. UTF-16 is known by
// its mark or by its zero bytes. Bytes that are not UTF-8 are read as Windows-1252, which contains Latin-1.
func NewReader(r io.Reader) io.Reader {
	buffered := bufio.NewReaderSize(r, 1<<16)
	head, _ := buffered.Peek(4) // Any error returns with the next read.
	r = buffered
	if wide := wideEncoding(head); wide != nil {
		r = wide.NewDecoder().Reader(r)
	}
	return transform.NewReader(r, &cleaner{})
}

// wideEncoding returns the form of UTF-32 or UTF-16 that the first bytes of a text show, or nil.
func wideEncoding(head []byte) encoding.Encoding {
	startsWith := func(byteOrderMark string) bool { return bytes.HasPrefix(head, []byte(byteOrderMark)) }
	switch {
	case startsWith("\xff\xfe\x00\x00"), startsWith("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case startsWith("\xff\xfe"), len(head) > 1 && head[0] != 0 && head[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case startsWith("\xfe\xff"), len(head) > 1 && head[0] == 0 && head[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// ReadFile returns the text of a small file. It refuses one of more than limit bytes.
func ReadFile(path string, limit int) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fault.Place(path, err)
	}
	defer file.Close()
	content, err := io.ReadAll(io.LimitReader(NewReader(file), int64(limit)+1))
	if len(content) > limit {
		err = fmt.Errorf("the file is past the limit of %d bytes", limit)
	}
	return content, fault.Place(path, err)
}

// A cleaner turns bytes that are mostly UTF-8 into UTF-8 with LF line ends.
type cleaner struct {
	transform.NopResetter
	// afterReturn says that the last character was a carriage return, so a line feed would end the same line.
	afterReturn bool
}

// isPlain marks the bytes that pass through a cleaner as they are.
var isPlain = func() (plain [256]bool) {
	for b := range utf8.RuneSelf {
		plain[b] = b >= ' ' || b == '\n' || b == '\t'
	}
	return plain
}()

// plainPrefix returns the number of plain bytes at the start of a text.
func plainPrefix(text []byte) int {
	for i, b := range text {
		if !isPlain[b] {
			return i
		}
	}
	return len(text)
}

func (c *cleaner) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	const byteOrderMark, endOfFileMark = 0xFEFF, 0x1A
	for read < len(src) {
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		if !c.afterReturn && isPlain[src[read]] {
			n := plainPrefix(src[read:min(len(src), read+len(dst)-written)])
			copy(dst[written:], src[read:read+n])
			written += n
			read += n
			continue
		}
		if !atEOF && !utf8.FullRune(src[read:]) {
			return written, read, transform.ErrShortSrc
		}
		r, size := utf8.DecodeRune(src[read:])
		switch {
		case r == 0:
			return written, read, ErrBinary
		case r == utf8.RuneError && size == 1:
			written += utf8.EncodeRune(dst[written:], charmap.Windows1252.DecodeByte(src[read]))
		case r == '\r':
			written += utf8.EncodeRune(dst[written:], '\n')
		case r == byteOrderMark, r == endOfFileMark, r == '\n' && c.afterReturn:
			// These are dropped.
		default:
			written += utf8.EncodeRune(dst[written:], r)
		}
		read += size
		c.afterReturn = r == '\r'
	}
	return written, read, nil
}
