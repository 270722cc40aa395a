// Package wire is the form in which the program and the Python package talk over a pair of pipes. The two are always of
// one build, and nothing in this form is stored.
//
// A frame is a list of parts: their number, the length of each in bytes, and then the parts. Those numbers take 8 bytes
// each, and all numbers are little-endian. Part 0 is a JSON object, which refers to the other parts by their indices.
package wire

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/epigpu/epigpu/internal/base/memory"
)

// These limits are far above what any call needs, and so tell a frame from other data.
const (
	maxParts     = 1 << 20
	maxPartBytes = 1 << 40
)

// A Frame is one message.
type Frame [][]byte

// ErrNoRoom matches the error for a frame that did not fit in memory. It has been passed over, so the next can be read.
var ErrNoRoom = errors.New("the call is too large")

var errDamaged = errors.New("this is not a frame")

// Read reads a frame. It returns io.EOF if the stream ends before one.
func Read(r io.Reader) (Frame, error) {
	var count uint64
	if err := binary.Read(r, binary.LittleEndian, &count); err != nil {
		return nil, err
	}
	if count == 0 || count > maxParts {
		return nil, errDamaged
	}
	lengths := make([]uint64, count)
	if err := binary.Read(r, binary.LittleEndian, lengths); err != nil {
		return nil, err
	}
	total := 0
	for _, length := range lengths {
		if length > maxPartBytes {
			return nil, errDamaged
		}
		total += int(length)
	}
	// Each part is copied once more as it becomes an input.
	if shortage := memory.Check(2 * total); shortage != nil {
		if _, err := io.CopyN(io.Discard, r, int64(total)); err != nil {
			return nil, err
		}
		return nil, fmt.Errorf("%w: %w", ErrNoRoom, shortage)
	}
	frame := make(Frame, count)
	for i, length := range lengths {
		frame[i] = make([]byte, length)
		if _, err := io.ReadFull(r, frame[i]); err != nil {
			return nil, err
		}
	}
	return frame, nil
}

// Write writes a frame, and flushes it.
func Write(w *bufio.Writer, frame Frame) error {
	head := binary.LittleEndian.AppendUint64(nil, uint64(len(frame)))
	for _, part := range frame {
		head = binary.LittleEndian.AppendUint64(head, uint64(len(part)))
	}
	_, _ = w.Write(head) // Flush returns the first error of any write.
	for _, part := range frame {
		_, _ = w.Write(part)
	}
	return w.Flush()
}

// NewFrame returns a frame that has room for its part 0.
func NewFrame() Frame { return Frame{nil} }

// Add appends a part, and returns its index.
func (f *Frame) Add(part []byte) int {
	*f = append(*f, part)
	return len(*f) - 1
}

// Part returns the part that an index of part 0 refers to.
func (f Frame) Part(index int) ([]byte, error) {
	if index < 1 || index >= len(f) {
		return nil, fmt.Errorf("the frame has no part %d", index)
	}
	return f[index], nil
}

// A number is a type of the values in an array.
type number interface{ int32 | float64 }

// AddNumbers appends the part that holds an array, and returns its index.
func AddNumbers[T number](f *Frame, values []T) int {
	part, _ := binary.Append(nil, binary.LittleEndian, values) // It takes any slice of numbers.
	return f.Add(part)
}

// Numbers returns the array in a part.
func Numbers[T number](f Frame, index int) ([]T, error) {
	part, err := f.Part(index)
	if err != nil {
		return nil, err
	}
	size := binary.Size(T(0))
	if len(part)%size != 0 {
		return nil, fmt.Errorf("part %d is not an array of %T", index, T(0))
	}
	values := make([]T, len(part)/size)
	_, err = binary.Decode(part, binary.LittleEndian, values)
	return values, err
}
