package text

import (
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
)

// The text of a file may be maxUnpacked bytes long. That of a gzipped file may also be only maxExpansion times as
// long as the file, or minGzipLimit bytes if that is more, which soon stops a small file that unpacks to a huge one.
const (
	maxUnpacked  = 4 << 30
	maxExpansion = 200
	minGzipLimit = 64 << 20
)

// A compressed file starts with the magic number of its format.
const (
	gzipMagic  = "\x1f\x8b"
	zipMagic   = "PK\x03\x04" // An .xlsx or .ods file is a zip archive too.
	xzMagic    = "\xfd7zX"
	bzip2Magic = "BZh9"
)

// Open calls read with the text of a file, which may be gzipped.
func Open(path string, read func(*bufio.Reader) error) error { return open(path, NewReader, read) }

// OpenDeclared is Open for a file that may be XML, whose first line can declare its encoding.
func OpenDeclared(path string, read func(*bufio.Reader) error) error {
	return open(path, func(r io.Reader) io.Reader { return NewReader(decodeDeclared(r)) }, read)
}

func open(path string, decode func(io.Reader) io.Reader, read func(*bufio.Reader) error) error {
	file, err := os.Open(path)
	if err != nil {
		return fault.Place(path, err)
	}
	defer file.Close()
	raw := bufio.NewReaderSize(file, 1<<16)
	source := &limitedReader{Reader: raw, limit: maxUnpacked}
	head, _ := raw.Peek(4) // Any error returns with the next read.
	magic := string(head)
	switch {
	case strings.HasPrefix(magic, gzipMagic):
		source.Reader, err = gzip.NewReader(raw)
		if err != nil {
			return fault.At(path, "the gzip file is damaged or cut off")
		}
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			source.limit = min(max(maxExpansion*info.Size(), minGzipLimit), maxUnpacked)
		}
	case magic == zipMagic, magic == xzMagic, magic == bzip2Magic:
		return fault.At(path, "this is an archive or a spreadsheet; unpack it, or save it as CSV (gzip is read as it is)")
	}
	err = read(bufio.NewReaderSize(decode(source), 1<<16))
	if source.err != nil {
		err = source.err // A parser sees only that its input stopped.
	}
	return fault.Place(path, err)
}

// A limitedReader fails once it has read past a limit. It keeps its error, which a parser might hide.
type limitedReader struct {
	io.Reader
	read, limit int64
	err         error
}

func (l *limitedReader) Read(p []byte) (int, error) {
	n, err := l.Reader.Read(p)
	l.read += int64(n)
	switch {
	case l.read > l.limit:
		l.err = fmt.Errorf("the text is past the limit of %d bytes (4 GiB, and for gzip %d times the file)", l.limit, maxExpansion)
	case errors.Is(err, io.ErrUnexpectedEOF):
		l.err = errors.New("the gzip file is cut off")
	case err != nil && !errors.Is(err, io.EOF):
		l.err = err
	}
	if l.err != nil {
		return 0, l.err
	}
	return n, err
}
