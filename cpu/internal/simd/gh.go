package simd

import (
	"math/bits"

	"github.com/epigpu/epigpu/internal/state/planes"
)

// An Automaton is a rule of Greenberg and Hastings, as the kernels take it.
type Automaton struct {
	// Word p of each of these is all ones if binary digit p is 0 in the last infectious state, or in the last state of
	// all, and is otherwise 0.
	NotInfectious, NotLast [planes.MaxDepth]uint64
	// Fingerprinted asks for the fingerprint with the counts. It costs more than the step itself.
	Fingerprinted bool
}

// NewAutomaton returns the rule with some last infectious state, and some last state of all.
func NewAutomaton(infectious, last int) (a Automaton) {
	for p := range planes.MaxDepth {
		a.NotInfectious[p] = uint64(infectious>>p&1) - 1
		a.NotLast[p] = uint64(last>>p&1) - 1
	}
	return a
}

// A Wavefront holds the arguments of Advance, the kernel that steps the Greenberg-Hastings automaton. A call goes through
// some levels in order, and steps one row at each. Each level is one time step later than the level before it, and one
// row higher, and it reads the mask that that level has just written. Package gh describes the method.
type Wavefront struct {
	Levels []Level
	// Words is the length of one plane of a row. Depth is the number of planes, made even by one of zeros if need be.
	Words, Depth int
	Automaton
	Moore bool
	// Width is the number of cells in a row if the lattice wraps, and otherwise 0.
	Width int
	// Inside marks the bits of a row that are cells, and Groups the half-words that have any cell. Zeros is all 0.
	Inside, Groups, Zeros []uint64
	// Each of these has a bit for each level. Outside says that its row is beyond a closed boundary. Counted asks for all
	// of its Sums, and Checked only for a sum of Infectious that is not 0 if any cell is infectious.
	Outside, Checked, Counted uint64
	// Place numbers the first group of 32 cells in the row of the first level, for the fingerprint. Pitch is the number
	// of groups in a row.
	Place, Pitch uint32
	// Sums has an element for each level, which the kernel adds to.
	Sums *[planes.Halo]Sums
	// Ahead is a row that the next calls will need. The vector kernels prefetch it while they work.
	Ahead []uint64
}

// A Level is one row of a wavefront.
type Level struct {
	// Planes holds the states of the row, one plane after another. They are stepped in place.
	Planes []uint64
	// Above, Beside and Below mark the infectious cells before the step: of the row above, of this row, and of the row
	// below. Out receives those of this row after it. Each has one more word before the cells and one after them.
	Above, Beside, Below, Out []uint64
}

// Sums is what has been counted at one level, in parts that Total adds up. The cycling cells are all those that are not
// susceptible. Low and High are the halves of the fingerprint, with a part in each half-word.
type Sums struct{ Infectious, Cycling, Low, High [Vector]uint64 }

// Total adds up the parts.
func (s *Sums) Total() (infectious, cycling int64, fingerprint planes.Fingerprint) {
	for i := range Vector {
		infectious += int64(s.Infectious[i])
		cycling += int64(s.Cycling[i])
		fingerprint.Low += uint32(s.Low[i]) + uint32(s.Low[i]>>32)
		fingerprint.High += uint32(s.High[i]) + uint32(s.High[i]>>32)
	}
	return infectious, cycling, fingerprint
}

// Mark holds the arguments of the kernel that marks the infectious cells of a row as it enters a wavefront. Planes and
// Out are laid out as in a Level. The first and the last word of Out are left as they are.
type Mark struct {
	*Wavefront
	Planes, Out []uint64
}

// classify returns the cells of word i of some planes whose state is from 1 to a, the last infectious state, and those
// whose state is not 0.
//
// It is a bit-serial comparator, which goes from the lowest digit up. Where a has a 0, a state is above a so far if it
// has a 1 there or was above already. Where a has a 1, it needs both.
func (a *Automaton) classify(states Planes, i int) (infectious, cycling uint64) {
	var immune uint64
	for p := range states.Depth {
		plane := states.Words[p*states.Span+i]
		immune = immune&plane | (immune|plane)&a.NotInfectious[p&7] // The &7 saves a bounds check.
		cycling |= plane
	}
	return cycling &^ immune, cycling
}

func mark(m *Mark) {
	for i := range m.Words {
		m.Out[1+i], _ = m.classify(Planes{Words: m.Planes, Span: m.Words, Depth: m.Depth}, i)
	}
}

func advance(w *Wavefront) {
	for l := range w.Levels {
		level := &w.Levels[l]
		inside := w.Inside
		if w.Outside>>l&1 != 0 {
			inside = w.Zeros
		}
		anyInfectious := w.step(level, inside)
		if w.Counted>>l&1 != 0 {
			w.count(level, w.Place-uint32(l)*w.Pitch, &w.Sums[l])
		} else if w.Checked>>l&1 != 0 {
			w.Sums[l].Infectious[0] |= min(anyInfectious, 1)
		}
		if w.Width != 0 {
			WrapRow(level.Out, w.Width)
		}
	}
}

// step advances the row of a level by one time step, and returns the union of the words of its Out.
//
// The rule is an increment. A ripple-carry adder adds 1 to the state of each cell that is cycling or has an infectious
// neighbor, and the cells in the last state go to 0 instead. No state is above the last, so a state that has a 1
// wherever the last has one is the last. The loops take two planes at a time.
func (w *Wavefront) step(level *Level, inside []uint64) (union uint64) {
	n := w.Words
	var corners uint64
	if w.Moore {
		corners = ^corners
	}
	above := level.Above[1 : n+2]
	beside := level.Beside[1 : n+2]
	below := level.Below[1 : n+2]
	out := level.Out[1 : n+1]

	// Three words slide along the row: left, here and right. They mark the columns from which infection comes sideways.
	left := level.Beside[0] | (level.Above[0]|level.Below[0])&corners
	vertical := above[0] | below[0]
	here := beside[0] | vertical&corners
	for i := range out {
		nextVertical := above[i+1] | below[i+1]
		right := beside[i+1] | nextVertical&corners
		carry := (vertical | here<<1 | left>>63 | here>>1 | right<<63) & inside[i]
		last := ^uint64(0)
		left = here
		here = right
		vertical = nextVertical
		for p, at := 0, i; at < len(level.Planes); p, at = p+2, at+2*n {
			even := level.Planes[at]
			odd := level.Planes[at+n]
			carry = carry | even | odd
			last = last & (even | w.NotLast[p&7]) & (odd | w.NotLast[(p+1)&7])
		}
		var immune, cycling uint64
		for p, at := 0, i; at < len(level.Planes); p, at = p+2, at+2*n {
			oldEven := level.Planes[at]
			oldOdd := level.Planes[at+n]
			even := (oldEven ^ carry) &^ last
			carry &= oldEven
			odd := (oldOdd ^ carry) &^ last
			carry &= oldOdd
			// This is the comparator of the method classify, on the new digits.
			immune = immune&even | (immune|even)&w.NotInfectious[p&7]
			immune = immune&odd | (immune|odd)&w.NotInfectious[(p+1)&7]
			level.Planes[at] = even
			level.Planes[at+n] = odd
			cycling = cycling | even | odd
		}
		out[i] = cycling &^ immune
		union |= out[i]
	}
	return union
}

// count adds the row of a level, whose first group has some place, to the sums.
func (w *Wavefront) count(level *Level, place uint32, sums *Sums) {
	var infectious, cycling int
	for i, marks := range level.Out[1 : w.Words+1] {
		var notSusceptible uint64
		for at := i; at < len(level.Planes); at += w.Words {
			notSusceptible |= level.Planes[at]
		}
		infectious += bits.OnesCount64(marks)
		cycling += bits.OnesCount64(notSusceptible)
	}
	sums.Infectious[0] += uint64(infectious)
	sums.Cycling[0] += uint64(cycling)
	if !w.Fingerprinted {
		return
	}

	row := Planes{Words: level.Planes, Span: w.Words, Depth: w.Depth}
	var sum planes.Fingerprint
	for i, groups := range w.Groups {
		first, second := terms(row, i, place+uint32(2*i), place+uint32(2*i+1))
		sum.Low += first.Low&uint32(groups) + second.Low&uint32(groups>>32)
		sum.High += first.High&uint32(groups) + second.High&uint32(groups>>32)
	}
	sums.addFingerprint(sum)
}

// terms returns those of the fingerprint for the two groups in word i of some planes, given their places.
func terms(states Planes, i int, firstPlace, secondPlace uint32) (first, second planes.Fingerprint) {
	first = planes.Term(firstPlace)
	second = planes.Term(secondPlace)
	for p := 0; p < states.Depth; p += 2 {
		even := states.Words[p*states.Span+i]
		var odd uint64
		if p+1 < states.Depth {
			odd = states.Words[(p+1)*states.Span+i]
		}
		first = first.Mix(uint32(even), uint32(odd))
		second = second.Mix(uint32(even>>32), uint32(odd>>32))
	}
	return first, second
}

func (s *Sums) addFingerprint(f planes.Fingerprint) {
	s.Low[0] = uint64(uint32(s.Low[0]) + f.Low)
	s.High[0] = uint64(uint32(s.High[0]) + f.High)
}
