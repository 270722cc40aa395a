package simd

import (
	"math/bits"

	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/numeric/random"
)

// Planes is a number for each cell: Depth arrays that start Span words apart.
type Planes struct {
	Words       []uint64
	Span, Depth int
}

// Match sets Out to those of Among whose number is Value.
type Match struct {
	Planes
	Out, Among []uint64
	Value      int
}

func match(m *Match) {
	copy(m.Out, m.Among)
	for p := range m.Depth {
		if m.Value>>p&1 != 0 {
			and(m.Out, m.Words[p*m.Span:])
		} else {
			andNot(m.Out, m.Words[p*m.Span:])
		}
	}
}

// Assign gives the Marked cells the number Value.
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

// Neighbors counts, into three planes or for Moore's neighborhood four, the marked neighbors of Length
// words of cells. Each of the three rows starts one word early and ends one late.
type Neighbors struct {
	Planes
	Above, Beside, Below []uint64
	Length               int
}

func sides(row []uint64, i int) (left, right uint64) {
	return row[i+1]<<1 | row[i]>>63, row[i+1]>>1 | row[i+2]<<63
}

// Add adds three binary digits, in each of 64 places.
func Add(a, b, c uint64) (sum, carry uint64) { return a ^ b ^ c, a&b | (a^b)&c }

func neighbors(n *Neighbors) {
	above := n.Above
	beside := n.Beside
	below := n.Below
	out := n.Words
	for i := range n.Length {
		left, right := sides(beside, i)
		ones, twos := Add(above[i+1], below[i+1], left)
		ones, carry := Add(ones, right, 0)
		twos, fours := Add(twos, carry, 0)
		if n.Depth == 4 {
			var more uint64
			left, right = sides(above, i)
			ones, carry = Add(ones, left, right)
			left, right = sides(below, i)
			ones, more = Add(ones, left, right)
			twos, carry = Add(twos, carry, more)
			fours, out[3*n.Span+i] = Add(fours, carry, 0)
		}
		out[i] = ones
		out[n.Span+i] = twos
		out[2*n.Span+i] = fours
	}
}

// A Lot draws a uniform for each cell that is in one of some cases, and sets Success to the cells whose
// uniform is below the chance of their case, as random.Stream.Bernoulli does.
type Lot struct {
	Success []uint64
	// Undecided is room for as many words.
	Undecided []uint64
	// The cells of case c start at Arena[Starts[c]].
	Arena  []uint64
	Starts []int
	// Limits is from the function of that name.
	Limits [][4]uint64
	// The place of half-word i is FirstPlace + Places[i].
	Places           []uint32
	FirstPlace, Step uint32
	Draw             random.Purpose
	Stream           random.Stream
}

// Limits spells out chances below 1: for each random block, for each case, its four digits as masks.
func Limits(chances []fixed.Probability) (limits [][4]uint64) {
	for block := range random.BlocksPerUniform {
		for _, chance := range chances {
			d := int64(chance.Digits() << (4 * block))
			limits = append(limits, [4]uint64{uint64(d >> 63), uint64(d << 1 >> 63), uint64(d << 2 >> 63), uint64(d << 3 >> 63)})
		}
	}
	return limits
}

func decide(l *Lot) {
	for i := range l.Success {
		var undecided, success uint64
		for _, start := range l.Starts {
			undecided |= l.Arena[start+i]
		}
		for limits, draw := l.Limits, l.Draw; undecided != 0 && len(limits) > 0; limits, draw = limits[len(l.Starts):], draw+1 {
			var a0, a1, a2, a3, b0, b1, b2, b3 uint32
			if uint32(undecided) != 0 {
				a0, a1, a2, a3 = l.Stream.Words(l.FirstPlace+l.Places[2*i], l.Step, draw)
			}
			if undecided>>32 != 0 {
				b0, b1, b2, b3 = l.Stream.Words(l.FirstPlace+l.Places[2*i+1], l.Step, draw)
			}
			var l0, l1, l2, l3 uint64
			for c, start := range l.Starts {
				cells, limit := l.Arena[start+i], &limits[c]
				l0 = l0 | cells&limit[0]
				l1 = l1 | cells&limit[1]
				l2 = l2 | cells&limit[2]
				l3 = l3 | cells&limit[3]
			}
			success, undecided = compare(success, undecided, l0, a0, b0)
			success, undecided = compare(success, undecided, l1, a1, b1)
			success, undecided = compare(success, undecided, l2, a2, b2)
			success, undecided = compare(success, undecided, l3, a3, b3)
		}
		l.Success[i] = success
	}
}

// compare settles the cells whose next digit differs from their limit's.
func compare(success, undecided, limit uint64, low, high uint32) (nowSuccess, stillUndecided uint64) {
	settled := undecided & (limit ^ (uint64(high)<<32 | uint64(low)))
	return success | settled&limit, undecided ^ settled
}

// Move takes the cells of Success out of From, flips the bits Flips of their numbers, and counts them.
type Move struct {
	Planes
	From, Success []uint64
	Flips         int
	// Moved is their number, spread over lanes.
	Moved [Vector]int64
}

// Count adds up the lanes.
func (m *Move) Count() (moved int64) {
	for _, lane := range m.Moved {
		moved += lane
	}
	return moved
}

func move(m *Move) {
	var moved int64
	from := m.From[:len(m.Success)]
	for flips := uint(m.Flips); flips != 0; flips &= flips - 1 {
		plane := m.Words[bits.TrailingZeros(flips)*m.Span:][:len(from)]
		for i, success := range m.Success {
			plane[i] ^= success & from[i]
		}
	}
	for i, success := range m.Success {
		moved += int64(bits.OnesCount64(success & from[i]))
		from[i] &^= success
	}
	m.Moved[0] = moved
}
