// Package archive is the container of checkpoints and shards: a mark, a version, some sections, and a
// checksum of all that.
//
// A section is a series of chunks, each a 32-bit length and so many bytes, ended by a length of 0. The file
// ends with its own length and its XXH64, 64 bits each. Numbers are little-endian.
package archive

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"io"
	"os"

	"github.com/cespare/xxhash/v2"

	"github.com/epigpu/epigpu/internal/base/fault"
)

const (
	mark       = "epigpu\x00checkpoint\n"
	version    = 1
	headLength = len(mark) + 4
	tailLength = 16
)

var order = binary.LittleEndian

// Write writes an archive whose sections are what some functions write.
func Write(w io.Writer, sections ...func(io.Writer) error) error {
	out := &summing{to: w, hash: xxhash.New()}
	out.put(order.AppendUint32([]byte(mark), version))
	for _, section := range sections {
		buffered := bufio.NewWriterSize(out, 1<<20)
		if err := errors.Join(section(buffered), buffered.Flush()); err != nil {
			return cmp.Or(out.err, err)
		}
		out.put(make([]byte, 4))
	}
	out.put(order.AppendUint64(nil, uint64(out.length+tailLength)))
	out.put(order.AppendUint64(nil, out.hash.Sum64()))
	return out.err
}

type summing struct {
	to     io.Writer
	hash   *xxhash.Digest
	length int
	err    error
}

func (s *summing) put(p []byte) {
	if s.err == nil {
		_, _ = s.hash.Write(p) // it never fails
		_, s.err = s.to.Write(p)
		s.length += len(p)
	}
}

// Write makes chunks.
func (s *summing) Write(p []byte) (int, error) {
	for rest := p; len(rest) > 0; rest = rest[min(len(rest), 1<<30):] {
		chunk := rest[:min(len(rest), 1<<30)]
		s.put(order.AppendUint32(nil, uint32(len(chunk))))
		s.put(chunk)
	}
	return len(p), s.err
}

// A Reader reads the sections of an archive that has been found whole.
type Reader struct {
	file  *os.File
	input *bufio.Reader
	left  int // in the chunk
	ended bool
}

// Open checks an archive, and stands at its first section.
func Open(path string) (*Reader, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fault.Place(path, err)
	}
	size, err := check(file)
	if err != nil {
		return nil, errors.Join(fault.Place(path, err), file.Close())
	}
	return &Reader{file: file, input: bufio.NewReaderSize(io.NewSectionReader(file, int64(headLength), size-int64(headLength+tailLength)), 1<<20)}, nil
}

func check(file *os.File) (size int64, err error) {
	info, err := file.Stat()
	if err != nil {
		return 0, err
	}
	head := make([]byte, headLength)
	tail := make([]byte, tailLength)
	hash := xxhash.New()
	n, _ := file.ReadAt(head, 0) // a short file is explained below
	size = info.Size()
	switch {
	case size == 0:
		return 0, errors.New("the file is empty")
	case !info.Mode().IsRegular() || !bytes.HasPrefix([]byte(mark), head[:min(n, len(mark))]):
		return 0, errors.New("this is not a checkpoint or a shard of epigpu, or its start is damaged")
	case size < int64(headLength+tailLength):
		return 0, errors.New("the file is damaged: it is cut off")
	}
	if _, err := file.ReadAt(tail, size-tailLength); err != nil {
		return 0, err
	}
	if order.Uint64(tail) != uint64(size) {
		return 0, errors.New("the file is damaged: it is cut off, or its length has changed")
	}
	if _, err := io.Copy(hash, io.NewSectionReader(file, 0, size-8)); err != nil {
		return 0, err
	}
	if hash.Sum64() != order.Uint64(tail[8:]) {
		return 0, errors.New("the file is damaged: its checksum does not match")
	}
	if found := order.Uint32(head[len(mark):]); found != version {
		return 0, fault.New("it has version %d, and this epigpu reads only up to %d; upgrade epigpu", found, version)
	}
	return size, nil
}

// Read reads the present section.
func (r *Reader) Read(p []byte) (int, error) {
	if r.left == 0 && !r.ended {
		var length [4]byte
		if _, err := io.ReadFull(r.input, length[:]); err != nil {
			return 0, io.ErrUnexpectedEOF
		}
		r.left = int(order.Uint32(length[:]))
		r.ended = r.left == 0
	}
	if r.ended {
		return 0, io.EOF
	}
	n, err := r.input.Read(p[:min(len(p), r.left)])
	r.left -= n
	if err != nil {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

// FirstLength returns the length of the first section, without reading it.
func (r *Reader) FirstLength() (total int, err error) {
	var length [4]byte
	for at := headLength; ; {
		if _, err := r.file.ReadAt(length[:], int64(at)); err != nil {
			return 0, err
		}
		chunk := int(order.Uint32(length[:]))
		if chunk == 0 {
			return total, nil
		}
		total, at = total+chunk, at+len(length)+chunk
	}
}

// Next moves to the next section.
func (r *Reader) Next() error {
	_, err := io.Copy(io.Discard, r)
	r.ended = false
	return err
}

// Close closes the file.
func (r *Reader) Close() { _ = r.file.Close() } // it was only read
