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

// A spool holds the rows of the runs made so far, in a file, so that memory does not grow with them. They
// come in batches: the numbers of outcomes, of events and of solved outcomes, and then those, all as signed
// varints. A nil spool holds nothing, and drops what it is given.
type spool struct {
	file   *os.File
	length int64
	// pending has what the file would not take, as on a full disk.
	pending []byte
}

// newSpool makes one in the folder of a path, or failing that among the temporary files.
func newSpool(beside string) (*spool, error) {
	file, err := os.CreateTemp(filepath.Dir(beside), ".epigpu-rows-*.tmp")
	if err != nil {
		if file, err = os.CreateTemp("", "epigpu-rows-*.tmp"); err != nil {
			return nil, err
		}
	}
	_ = os.Remove(file.Name()) // where an open file can be, nothing is left behind even by a kill
	return &spool{file: file}, nil
}

func (s *spool) close() {
	if s != nil {
		_, _ = s.file.Close(), os.Remove(s.file.Name()) // its content is no longer wanted
	}
}

// Write appends batches that are already encoded.
func (s *spool) Write(p []byte) (int, error) {
	const mostPending = 1 << 30
	s.pending = append(s.pending, p...)
	n, err := s.file.WriteAt(s.pending, s.length)
	s.length, s.pending = s.length+int64(n), s.pending[n:]
	if len(s.pending) < mostPending {
		return len(p), nil
	}
	return 0, err
}

func (s *spool) add(t ensemble.Tables) error {
	if s == nil || len(t.Outcomes)+len(t.Events)+len(t.Solved) == 0 {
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
	_, err := s.Write(encoded)
	return err
}

func (s *spool) content() io.Reader {
	if s == nil {
		return io.MultiReader()
	}
	return io.MultiReader(io.NewSectionReader(s.file, 0, s.length), bytes.NewReader(s.pending))
}

// replay hands out all the batches again.
func (s *spool) replay(emit func(ensemble.Tables) error) (err error) {
	r := bufio.NewReader(s.content())
	next := func() (v int64) {
		if err == nil {
			v, err = binary.ReadVarint(r)
		}
		return v
	}
	for {
		var t ensemble.Tables
		outcomes := next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		events, solved := next(), next()
		for ; outcomes > 0 && err == nil; outcomes-- {
			t.Outcomes = append(t.Outcomes, next())
		}
		for ; events > 0 && err == nil; events-- {
			t.Events = append(t.Events, ensemble.Event{Run: next(), Time: next(), Node: int32(next()), By: int32(next())})
		}
		for ; solved > 0 && err == nil; solved-- {
			t.Solved = append(t.Solved, math.Float64frombits(uint64(next())))
		}
		if err != nil {
			return errRows
		}
		if err := emit(t); err != nil {
			return err
		}
	}
}
