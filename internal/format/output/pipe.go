package output

import (
	"errors"
	"io"
	"syscall"
)

// ErrReaderGone says that the only output went to a reader, such as head, that has stopped reading.
var ErrReaderGone = errors.New("nobody reads the output any more")

// A pipe writes to something whose reader may stop early. That is the reader's choice and no failure, so the
// rest is dropped, and the other outputs are still written.
type pipe struct {
	to   io.Writer
	gone bool
}

func (p *pipe) Write(content []byte) (int, error) {
	if p.gone {
		return len(content), nil
	}
	n, err := p.to.Write(content)
	if errors.Is(err, syscall.EPIPE) {
		p.gone = true
		return len(content), nil
	}
	return n, err
}

// ReaderGone reports whether the file is a pipe that is no longer read.
func (f *File) ReaderGone() bool { return f.pipe.gone }
