package job

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/codec"
)

var errRows = codec.Invalid("the rows of its runs")

// A rowLog holds the table rows of the runs made so far: their outcomes, and who infected whom. It keeps them in a
// temporary file, so that memory does not grow with them. A nil log holds nothing, and drops what it is given.
//
// The rows come in batches. Each has the numbers of its outcomes, of its events and of its solved outcomes, and then
// those, all as signed varints. That is also the second section of a stored job.
type rowLog struct {
	file   *os.File
	length int64
	// pending has what the file would not take, as on a full disk.
	pending []byte
}

// newRowLog makes its file in the folder of a path, or failing that among the system's temporary files.
func newRowLog(beside string) (*rowLog, error) {
	file, err := os.CreateTemp(filepath.Dir(beside), ".epigpu-rows-*.tmp")
	if err != nil {
		file, err = os.CreateTemp("", "epigpu-rows-*.tmp")
	}
	if err != nil {
		return nil, err
	}
	// Where the system lets an open file be removed, nothing is then left behind, even if the process is killed.
	_ = os.Remove(file.Name())
	return &rowLog{file: file}, nil
}

// close removes the file. Errors do not matter, as its content is no longer wanted.
func (l *rowLog) close() {
	if l != nil {
		_ = l.file.Close()
		_ = os.Remove(l.file.Name())
	}
}

// Write appends batches that are already encoded. It fails only when too much is pending.
func (l *rowLog) Write(p []byte) (int, error) {
	const mostPending = 1 << 30
	l.pending = append(l.pending, p...)
	n, err := l.file.WriteAt(l.pending, l.length)
	l.length += int64(n)
	l.pending = l.pending[n:]
	if len(l.pending) < mostPending {
		return len(p), nil
	}
	return 0, err
}

// add appends some rows as one batch.
func (l *rowLog) add(t ensemble.Tables) error {
	if l == nil || len(t.Outcomes)+len(t.Events)+len(t.Solved) == 0 {
		return nil
	}
	var encoded []byte
	put := func(values ...int64) {
		for _, v := range values {
			encoded = binary.AppendVarint(encoded, v)
		}
	}
	put(int64(len(t.Outcomes)), int64(len(t.Events)), int64(len(t.Solved)))
	put(t.Outcomes...)
	for _, e := range t.Events {
		put(e.Run, e.Time, int64(e.Node), int64(e.By))
	}
	for _, v := range t.Solved {
		put(int64(math.Float64bits(v)))
	}
	_, err := l.Write(encoded)
	return err
}

// content returns all the batches, encoded.
func (l *rowLog) content() io.Reader {
	if l == nil {
		return bytes.NewReader(nil)
	}
	return io.MultiReader(io.NewSectionReader(l.file, 0, l.length), bytes.NewReader(l.pending))
}

// replay hands out all the batches again.
func (l *rowLog) replay(emit func(ensemble.Tables) error) error {
	r := bufio.NewReader(l.content())
	for {
		if _, err := r.Peek(1); errors.Is(err, io.EOF) {
			return nil
		}
		batch, err := readBatch(r)
		if err != nil {
			return errRows
		}
		if err := emit(batch); err != nil {
			return err
		}
	}
}

// readBatch is the inverse of add. A damaged file may promise any number of rows, so it stops at the first error.
func readBatch(r io.ByteReader) (t ensemble.Tables, err error) {
	next := func() (v int64) {
		if err == nil {
			v, err = binary.ReadVarint(r)
		}
		return v
	}
	repeat := func(times int64, read func()) {
		for range times {
			if err != nil {
				return
			}
			read()
		}
	}
	outcomes := next()
	events := next()
	solved := next()
	repeat(outcomes, func() { t.Outcomes = append(t.Outcomes, next()) })
	repeat(events, func() {
		t.Events = append(t.Events, ensemble.Event{Run: next(), Time: next(), Node: int32(next()), By: int32(next())})
	})
	repeat(solved, func() { t.Solved = append(t.Solved, math.Float64frombits(uint64(next()))) })
	return t, err
}
