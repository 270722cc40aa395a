// Package codec writes or reads the state of an engine. One list of its parts serves both ways, so the two
// cannot drift apart. Every value is a signed varint; a float is that of its bits. The order in which an
// engine lists its parts is part of the checkpoint's format.
package codec

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"io"
	"math"
)

// A Codec either writes or reads. Its first error sticks.
type Codec struct {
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

// Read has them take their values from a reader.
func Read(r io.Reader, list func(*Codec)) error {
	c := &Codec{in: bufio.NewReader(r)}
	list(c)
	return c.err
}

// Reading reports whether values are being replaced.
func (c *Codec) Reading() bool { return c.in != nil }

// Note takes in an error of the engine's own, which may be nil.
func (c *Codec) Note(err error) { c.err = cmp.Or(c.err, err) }

// A Number is any type that a Codec takes.
type Number interface {
	int | int32 | int64 | uint8 | uint64 | float64
}

// Values lists some numbers.
func Values[T Number](c *Codec, values ...*T) {
	for _, value := range values {
		bits := int64(*value)
		isFloat := T(1)/T(2) != 0
		if isFloat {
			bits = int64(math.Float64bits(float64(*value)))
		}
		if !c.Reading() {
			_, _ = c.out.Write(binary.AppendVarint(c.out.AvailableBuffer(), bits)) // Flush reports it
		} else if c.err == nil {
			if bits, c.err = binary.ReadVarint(c.in); isFloat {
				*value = T(math.Float64frombits(uint64(bits)))
			} else {
				*value = T(bits)
			}
		}
	}
}

// Array lists numbers whose count both sides know.
func Array[T Number](c *Codec, values []T) {
	for i := range values {
		Values(c, &values[i])
	}
}

// List lists items of any count, each by a function.
func List[T any](c *Codec, items *[]T, each func(*T)) {
	n := len(*items)
	if Values(c, &n); c.Reading() {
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
	*flag = n != 0
}
