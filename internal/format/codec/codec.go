// Package codec writes or reads the state of an engine. One list of its parts serves both ways, so the two
// cannot drift apart. Outside a Block, every value is a signed varint; a float is that of its bits. The order in which an
// engine lists its parts, and what they mean, is its Layout.
package codec

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
)

// A Layout names a stored format of an engine's state. Any change to the parts, their order or their meaning
// needs a new Version, and the old one must still be read.
type Layout struct {
	Name    string `json:"name"`
	Version int    `json:"version"`
}

// ErrInvalid matches every error for a state that was read whole, but that no run could have had.
var ErrInvalid = errors.New("the file is damaged")

// Invalid returns such an error. The words name the part at fault, as in "the counts".
func Invalid(part string) error {
	return fmt.Errorf("%w, or is from a build that was never released: %s cannot be right", ErrInvalid, part)
}

// A Codec either writes or reads. Its first error sticks.
type Codec struct {
	// StoredVersion is that of the layout being read, for an engine that has had several. It is 0 while writing, which
	// is always in the latest.
	StoredVersion int

	out *bufio.Writer
	in  *bufio.Reader
	err error
}

// Write has some parts list themselves to a writer.
func Write(w io.Writer, list func(*Codec)) error {
	c := &Codec{out: bufio.NewWriter(w)}
	list(c)
	return cmp.Or(c.err, c.out.Flush())
}

// Read has them take their values from a reader, which must hold nothing more.
func Read(r io.Reader, list func(*Codec)) error {
	c := &Codec{in: bufio.NewReader(r)}
	list(c)
	_, err := c.in.ReadByte()
	c.Require(errors.Is(err, io.EOF), "the length of its state")
	return c.err
}

// Reading reports whether values are being replaced.
func (c *Codec) Reading() bool { return c.in != nil }

// Restoring reports whether values are being replaced, and all so far have been found valid. Only then may an
// engine compute with them.
func (c *Codec) Restoring() bool { return c.Reading() && c.err == nil }

// Note takes in an error of the engine's own, which may be nil.
func (c *Codec) Note(err error) { c.err = cmp.Or(c.err, err) }

// Require refuses a part that was read, unless something holds of it.
func (c *Codec) Require(holds bool, part string) {
	if !holds && c.Restoring() {
		c.err = Invalid(part)
	}
}

// A Number is any type that a Codec takes.
type Number interface {
	int | int32 | int64 | uint8 | uint64 | float64
}

// Within reports whether all values are from least to most. NaN never is.
func Within[T cmp.Ordered](least, most T, values ...T) bool {
	for _, v := range values {
		if inside := least <= v && v <= most; !inside {
			return false
		}
	}
	return true
}

// Values lists some numbers.
func Values[T Number](c *Codec, values ...*T) {
	isFloat := T(1)/T(2) != 0 // Division of integers rounds a half down to 0.
	for _, value := range values {
		switch {
		case !c.Reading() && isFloat:
			c.put(int64(math.Float64bits(float64(*value))))
		case !c.Reading():
			c.put(int64(*value))
		case c.err != nil:
		case isFloat:
			*value = T(math.Float64frombits(uint64(c.get())))
		default:
			whole := c.get()
			*value = T(whole)
			c.Require(int64(*value) == whole, "a number in its state")
		}
	}
}

func (c *Codec) put(v int64) {
	_, _ = c.out.Write(binary.AppendVarint(c.out.AvailableBuffer(), v)) // Flush reports it
}

func (c *Codec) get() int64 {
	v, err := binary.ReadVarint(c.in)
	c.Require(err == nil, "the length of its state")
	return v
}

// Array lists numbers whose count both sides know.
func Array[T Number](c *Codec, values []T) {
	for i := range values {
		Values(c, &values[i])
	}
}

// Block lists many numbers, whose count both sides know, as they lie in little-endian memory. That is much faster
// than varints.
func Block[T uint64 | float32](c *Codec, values []T) {
	for part := range slices.Chunk(values, 1<<16) {
		switch {
		case !c.Reading():
			c.Note(binary.Write(c.out, binary.LittleEndian, part))
		case c.err == nil:
			c.Require(binary.Read(c.in, binary.LittleEndian, part) == nil, "the length of its state")
		}
	}
}

// List lists items of any count, each by a function. The list grows as they are read, so a false count
// allocates nothing.
func List[T any](c *Codec, items *[]T, each func(*T)) {
	n := len(*items)
	Values(c, &n)
	c.Require(n >= 0, "the length of a list in its state")
	if c.Reading() {
		*items = nil
	}
	for i := 0; i < n && c.err == nil; i++ {
		if c.Reading() {
			*items = append(*items, *new(T))
		}
		each(&(*items)[i])
	}
}

// Numbers is List for numbers.
func Numbers[T Number](c *Codec, values *[]T) { List(c, values, func(v *T) { Values(c, v) }) }

// Flag lists a truth value.
func (c *Codec) Flag(flag *bool) {
	n := 0
	if *flag {
		n = 1
	}
	Values(c, &n)
	c.Require(n == 0 || n == 1, "a flag in its state")
	*flag = n != 0
}
