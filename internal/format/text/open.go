package text

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/epigpu/epigpu/internal/base/fault"
)

// Limits of a large text file. The second stops a small file that unpacks to a huge one before that takes long.
const (
	maxUnpacked  = 4 << 30
	maxExpansion = 200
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
	source := &limited{Reader: raw, limit: maxUnpacked}
	switch head, _ := raw.Peek(4); { // an error returns with the next read
	case bytes.HasPrefix(head, []byte("\x1f\x8b")):
		if source.Reader, err = gzip.NewReader(raw); err != nil {
			return fault.At(path, "the gzip file is damaged or cut off")
		}
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			source.limit = min(max(maxExpansion*info.Size(), 64<<20), maxUnpacked)
		}
	case bytes.HasPrefix(head, []byte("PK\x03\x04")), bytes.HasPrefix(head, []byte("\xfd7zX")), bytes.HasPrefix(head, []byte("BZh9")):
		return fault.At(path, "this is an archive or a spreadsheet; unpack it, or save it as CSV (gzip is read as it is)")
	}
	err = read(bufio.NewReaderSize(decode(source), 1<<16))
	if source.err != nil {
		err = source.err // a parser sees only that its input stopped
	}
	return fault.Place(path, err)
}

type limited struct {
	io.Reader
	read, limit int64
	err         error
}

func (l *limited) Read(p []byte) (int, error) {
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
