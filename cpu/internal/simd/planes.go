package simd

import "math/bits"

// Planes holds a number for each cell, bit-sliced. Binary digit p of the number of cell 64i+j is bit j of
// Words[p*Span+i], for p from 0 to Depth-1.
type Planes struct {
	Words       []uint64
	Span, Depth int
}

// NewPlanes returns depth planes of so many words each, in which every number is 0.
func NewPlanes(length, depth int) Planes {
	return Planes{Words: Words(length * depth), Span: length, Depth: depth}
}

// Match holds the arguments of the kernel that sets Out to those cells of Among whose number is Value. Only the lowest
// Depth binary digits of Value count, and Depth is at most planes.MaxDepth.
type Match struct {
	Planes
	Out, Among []uint64
	Value      int
}

func match(m *Match) {
	copy(m.Out, m.Among[:len(m.Out)])
	for p := range m.Depth {
		if m.Value>>p&1 != 0 {
			and(m.Out, m.Words[p*m.Span:])
		} else {
			andNot(m.Out, m.Words[p*m.Span:])
		}
	}
}

// Assign holds the arguments of the kernel that gives the Marked cells the number Value.
type Assign struct {
	Planes
	Marked []uint64
	Value  int
}

func assign(a *Assign) {
	for p := range a.Depth {
		plane := a.Words[p*a.Span:][:len(a.Marked)]
		if a.Value>>p&1 != 0 {
			or(plane, a.Marked)
		} else {
			andNot(plane, a.Marked)
		}
	}
}

// Move holds the arguments of the kernel that makes a transition. The cells that are in both From and Success make it:
// the kernel changes their numbers, takes them out of From, and counts them. Depth is at most planes.MaxDepth.
type Move struct {
	Planes
	From, Success []uint64
	// Flips has the binary digits in which the new number differs from the old.
	Flips int
	// Moved gains the count.
	Moved int64
}

func move(m *Move) {
	from := m.From[:len(m.Success)]
	for flips := uint(m.Flips); flips != 0; flips &= flips - 1 {
		p := bits.TrailingZeros(flips)
		plane := m.Words[p*m.Span:][:len(from)]
		for i, success := range m.Success {
			plane[i] ^= success & from[i]
		}
	}
	var moved int64
	for i, success := range m.Success {
		moved += int64(bits.OnesCount64(success & from[i]))
		from[i] &^= success
	}
	m.Moved += moved
}

// The next three functions are unrolled by four, because Go unrolls no loops. Each tests both lengths so that the
// compiler drops the bounds checks, and reads all four words before it writes any.

// and is dst &= src.
func and(dst, src []uint64) {
	src = src[:len(dst)]
	for len(dst) >= 4 && len(src) >= 4 {
		dst[0], dst[1], dst[2], dst[3] = dst[0]&src[0], dst[1]&src[1], dst[2]&src[2], dst[3]&src[3]
		dst, src = dst[4:], src[4:]
	}
}

// andNot is dst &^= src.
func andNot(dst, src []uint64) {
	src = src[:len(dst)]
	for len(dst) >= 4 && len(src) >= 4 {
		dst[0], dst[1], dst[2], dst[3] = dst[0]&^src[0], dst[1]&^src[1], dst[2]&^src[2], dst[3]&^src[3]
		dst, src = dst[4:], src[4:]
	}
}

// or is dst |= src.
func or(dst, src []uint64) {
	src = src[:len(dst)]
	for len(dst) >= 4 && len(src) >= 4 {
		dst[0], dst[1], dst[2], dst[3] = dst[0]|src[0], dst[1]|src[1], dst[2]|src[2], dst[3]|src[3]
		dst, src = dst[4:], src[4:]
	}
}
