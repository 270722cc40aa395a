package text

import (
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/input"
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
func Open(file input.File, read func(*bufio.Reader) error) error { return open(file, NewReader, read) }

// OpenDeclared is Open for a file that may be XML, whose first line can declare its encoding.
func OpenDeclared(file input.File, read func(*bufio.Reader) error) error {
	return open(file, func(r io.Reader) io.Reader { return NewReader(decodeDeclared(r)) }, read)
}

func open(file input.File, decode func(io.Reader) io.Reader, read func(*bufio.Reader) error) error {
	path := file.Name
	content, err := file.Open()
	if err != nil {
		return fault.Place(path, err)
	}
	defer content.Close()
	raw := bufio.NewReaderSize(content, 1<<16)
	source := &limitedReader{Reader: raw, limit: maxUnpacked}
	head, _ := raw.Peek(4) // Any error returns with the next read.
	magic := string(head)
	switch {
	case strings.HasPrefix(magic, gzipMagic):
		source.Reader, err = gzip.NewReader(raw)
		if err != nil {
			return fault.At(path, "the gzip file is damaged or cut off")
		}
		if content.Size >= 0 {
			source.limit = min(max(maxExpansion*content.Size, minGzipLimit), maxUnpacked)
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
