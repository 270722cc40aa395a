// Package archive is the container of checkpoints and shards: a magic string, a 32-bit version, some sections,
// and a checksum of all that.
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
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/epigpu/epigpu/internal/base/fault"
)

// Write writes an archive that has a section for each function, with what that function writes.
func Write(w io.Writer, sections ...func(io.Writer) error) error {
	out := &chunkWriter{to: w, hash: xxhash.New()}
	out.put(byteOrder.AppendUint32([]byte(magic), version))
	for _, section := range sections {
		buffered := bufio.NewWriterSize(out, bufferSize)
		sectionErr := section(buffered)
		flushErr := buffered.Flush()
		if err := errors.Join(sectionErr, flushErr); err != nil {
			return cmp.Or(out.err, err)
		}
		out.putChunk(nil) // An empty chunk ends the section.
	}
	out.put(byteOrder.AppendUint64(nil, uint64(out.length+trailerSize)))
	out.put(byteOrder.AppendUint64(nil, out.hash.Sum64()))
	return out.err
}

// A chunkWriter writes chunks, and keeps the length and the checksum of all that it has written. After an error
// it writes nothing more.
type chunkWriter struct {
	to     io.Writer
	hash   *xxhash.Digest
	length int
	err    error
}

// put writes bytes as they are.
func (w *chunkWriter) put(p []byte) {
	if w.err != nil || len(p) == 0 {
		return
	}
	_, _ = w.hash.Write(p) // A hash never fails.
	_, w.err = w.to.Write(p)
	w.length += len(p)
}

func (w *chunkWriter) putChunk(chunk []byte) {
	w.put(byteOrder.AppendUint32(nil, uint32(len(chunk))))
	w.put(chunk)
}

// Write adds bytes to the current section.
func (w *chunkWriter) Write(p []byte) (int, error) {
	for chunk := range slices.Chunk(p, maxChunkSize) {
		w.putChunk(chunk)
	}
	return len(p), w.err
}

// A Reader reads the sections of an archive whose checksum has been verified.
type Reader struct {
	file         *os.File
	input        *bufio.Reader
	leftInChunk  int
	sectionEnded bool
}

// Open verifies an archive, and returns a reader of its first section.
func Open(path string) (*Reader, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fault.Place(path, err)
	}
	size, err := verify(file)
	if err != nil {
		return nil, errors.Join(fault.Place(path, err), file.Close())
	}
	sections := io.NewSectionReader(file, int64(headerSize), size-int64(headerSize+trailerSize))
	return &Reader{file: file, input: bufio.NewReaderSize(sections, bufferSize)}, nil
}

// verify checks the magic string, the length, the checksum and the version. The version comes last, so that damage
// to it is not taken for the work of a newer program.
func verify(file *os.File) (size int64, err error) {
	info, err := file.Stat()
	if err != nil {
		return 0, err
	}
	size = info.Size()
	header := make([]byte, headerSize)
	n, _ := file.ReadAt(header, 0) // A short file is explained below.
	startsWithMagic := bytes.HasPrefix([]byte(magic), header[:min(n, len(magic))])
	switch {
	case size == 0:
		return 0, errors.New("the file is empty")
	case !info.Mode().IsRegular() || !startsWithMagic:
		return 0, errors.New("this is not a checkpoint or a shard of epigpu, or its start is damaged")
	case size < int64(headerSize+trailerSize):
		return 0, errors.New("the file is damaged: it is cut off")
	}

	trailer := make([]byte, trailerSize)
	if _, err := file.ReadAt(trailer, size-trailerSize); err != nil {
		return 0, err
	}
	storedSize := byteOrder.Uint64(trailer)
	storedChecksum := byteOrder.Uint64(trailer[trailerSize-checksumSize:])
	if storedSize != uint64(size) {
		return 0, errors.New("the file is damaged: it is cut off, or its length has changed")
	}
	hash := xxhash.New()
	if _, err := io.Copy(hash, io.NewSectionReader(file, 0, size-checksumSize)); err != nil {
		return 0, err
	}
	if hash.Sum64() != storedChecksum {
		return 0, errors.New("the file is damaged: its checksum does not match")
	}
	storedVersion := byteOrder.Uint32(header[len(magic):])
	if storedVersion != version {
		return 0, fault.New("it has version %d, and this epigpu reads only up to %d; upgrade epigpu", storedVersion, version)
	}
	return size, nil
}

// Read reads from the current section, and returns io.EOF at its end.
func (r *Reader) Read(p []byte) (int, error) {
	if r.leftInChunk == 0 && !r.sectionEnded {
		var chunkHeader [chunkHeaderSize]byte
		if _, err := io.ReadFull(r.input, chunkHeader[:]); err != nil {
			return 0, io.ErrUnexpectedEOF
		}
		r.leftInChunk = int(byteOrder.Uint32(chunkHeader[:]))
		r.sectionEnded = r.leftInChunk == 0
	}
	if r.sectionEnded {
		return 0, io.EOF
	}
	n, err := r.input.Read(p[:min(len(p), r.leftInChunk)])
	r.leftInChunk -= n
	if err != nil {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

// FirstLength returns the length of the first section, without reading it.
func (r *Reader) FirstLength() (total int, err error) {
	var chunkHeader [chunkHeaderSize]byte
	offset := headerSize
	for {
		if _, err := r.file.ReadAt(chunkHeader[:], int64(offset)); err != nil {
			return 0, err
		}
		chunkSize := int(byteOrder.Uint32(chunkHeader[:]))
		if chunkSize == 0 {
			return total, nil
		}
		total += chunkSize
		offset += chunkHeaderSize + chunkSize
	}
}

// Next skips the rest of the current section, and moves to the next.
func (r *Reader) Next() error {
	_, err := io.Copy(io.Discard, r)
	r.sectionEnded = false
	return err
}

// Close closes the file.
func (r *Reader) Close() {
	_ = r.file.Close() // The file was only read.
}

const (
	magic   = "epigpu\x00checkpoint\n"
	version = 1

	// These are sizes in bytes. The header is the magic string and the version, and the trailer is the file's
	// length and its checksum.
	headerSize      = len(magic) + 4
	checksumSize    = 8
	trailerSize     = 8 + checksumSize
	chunkHeaderSize = 4
	maxChunkSize    = 1 << 30
	bufferSize      = 1 << 20
)

var byteOrder = binary.LittleEndian
