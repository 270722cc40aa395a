package job

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/codec"
	"github.com/epigpu/epigpu/internal/format/output"
)

var errRows = codec.Invalid("the rows of its runs")

// A rowLog holds the table rows of the runs made so far: their outcomes, their paths, and who infected whom. It keeps them in a
// temporary file, so that memory does not grow with them. A nil log holds nothing, and drops what it is given.
//
// The rows come in batches. Each has the numbers of its outcomes, of its events and of its solved outcomes, and then
// those, all as signed varints. That is also the second section of a stored job. A batch with paths, or of a later point
// than the first, has a prefix: the prefixMark, the point and the number of paths, and for each of those its run, its end,
// the number of its samples and those.
type rowLog struct {
	file   *os.File
	length int64
	// pending has what the file would not take, as on a full disk.
	pending []byte
}

// prefixMark cannot be taken for a number of outcomes.
const prefixMark = -1

// newRowLog makes its file in the folder of a path, or failing that among the system's temporary files.
func newRowLog(beside string) (*rowLog, error) {
	const prefix = ".epigpu-rows-"
	// A process that was killed before it could remove its file has left it behind. One that still runs needs no name for it.
	output.RemoveWithPrefix(filepath.Dir(beside), prefix)
	file, err := os.CreateTemp(filepath.Dir(beside), prefix+"*.tmp")
	if err != nil {
		file, err = os.CreateTemp("", "epigpu-rows-*.tmp")
	}
	if err != nil {
		return nil, err
	}
	// Where the system lets an open file be removed, nothing is then left behind if the process is killed.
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

// add appends some rows of a point as one batch.
func (l *rowLog) add(point int, t ensemble.Tables) error {
	if l == nil || t.Size() == 0 {
		return nil
	}
	var encoded []byte
	put := func(values ...int64) {
		for _, v := range values {
			encoded = binary.AppendVarint(encoded, v)
		}
	}
	if point != 0 || len(t.Paths) > 0 {
		put(prefixMark, int64(point), int64(len(t.Paths)))
	}
	for _, path := range t.Paths {
		put(int64(path.Run), path.End, int64(len(path.Samples)))
		put(path.Samples...)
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

// A stretch is the bytes from..to-1 of the log, which hold whole batches.
type stretch struct {
	from, to int64
	// firstRun is that of its first row of outcomes.
	firstRun int64
}

// content returns all the batches, encoded.
func (l *rowLog) content() io.Reader {
	if l == nil {
		return bytes.NewReader(nil)
	}
	return l.read(stretch{to: l.length + int64(len(l.pending))})
}

func (l *rowLog) read(s stretch) io.Reader {
	inFile := io.NewSectionReader(l.file, s.from, max(min(s.to, l.length)-s.from, 0))
	return io.MultiReader(inFile, bytes.NewReader(l.pending[max(s.from-l.length, 0):max(s.to-l.length, 0)]))
}

// replay hands out all the batches again.
func (l *rowLog) replay(emit func(point int, t ensemble.Tables) error) error {
	return newBatchReader(l.content()).each(emit)
}

// replayStretches hands out the batches of some stretches.
func (l *rowLog) replayStretches(stretches []stretch, emit func(point int, t ensemble.Tables) error) error {
	for _, s := range stretches {
		if err := newBatchReader(l.read(s)).each(emit); err != nil {
			return err
		}
	}
	return nil
}

// index returns the stretches of each of so many points, in order of run. Shards take turns, so they need not be in that order.
func (l *rowLog) index(points int) ([][]stretch, error) {
	stretches := make([][]stretch, points)
	r := newBatchReader(l.content())
	var from int64
	err := r.each(func(point int, t ensemble.Tables) error {
		if point < 0 || point >= points {
			return errRows
		}
		s := stretch{from: from, to: r.offset}
		if len(t.Outcomes) > 0 {
			s.firstRun = t.Outcomes[0]
		}
		stretches[point] = append(stretches[point], s)
		from = r.offset
		return nil
	})
	for _, ofPoint := range stretches {
		slices.SortStableFunc(ofPoint, func(a, b stretch) int { return cmp.Compare(a.firstRun, b.firstRun) })
	}
	return stretches, err
}

// A batchReader knows how many bytes it has read.
type batchReader struct {
	buffer *bufio.Reader
	offset int64
}

func newBatchReader(r io.Reader) *batchReader { return &batchReader{buffer: bufio.NewReader(r)} }

// ReadByte implements io.ByteReader.
func (r *batchReader) ReadByte() (byte, error) {
	r.offset++
	return r.buffer.ReadByte()
}

// each hands out the batches that are left.
func (r *batchReader) each(emit func(point int, t ensemble.Tables) error) error {
	for {
		if _, err := r.buffer.Peek(1); errors.Is(err, io.EOF) {
			return nil
		}
		point, batch, err := readBatch(r)
		if err != nil {
			return errRows
		}
		if err := emit(point, batch); err != nil {
			return err
		}
	}
}

// readBatch is the inverse of add. A damaged file may promise any number of rows, so it stops at the first error.
func readBatch(r io.ByteReader) (point int, t ensemble.Tables, err error) {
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
	if outcomes == prefixMark {
		point = int(next())
		repeat(next(), func() {
			path := ensemble.Path{Run: int(next()), End: next()}
			repeat(next(), func() { path.Samples = append(path.Samples, next()) })
			t.Paths = append(t.Paths, path)
		})
		outcomes = next()
	}
	events := next()
	solved := next()
	repeat(outcomes, func() { t.Outcomes = append(t.Outcomes, next()) })
	repeat(events, func() {
		t.Events = append(t.Events, ensemble.Event{Run: next(), Time: next(), Node: int32(next()), By: int32(next())})
	})
	repeat(solved, func() { t.Solved = append(t.Solved, math.Float64frombits(uint64(next()))) })
	return point, t, err
}
