package simd

import (
	"math/bits"

	"github.com/epigpu/epigpu/internal/state/planes"
)

// A Wavefront is the arguments of the Greenberg-Hastings kernels. Advance steps one row in each stage, in
// order, and each stage reads what the one before it wrote.
type Wavefront struct {
	Stages []Stage
	// Words is the length of one plane. Depth is even: a missing plane is all 0.
	Words, Depth int
	// Each plane has a mask, which is all ones if that bit is 0 in the last infectious state, or in the last.
	NotInfectious, NotLast [planes.MaxDepth]uint64
	Moore                  bool
	// Width is that of a lattice that wraps, or else 0.
	Width int
	// Inside marks the bits that are cells, and Groups the half-words that have any. Nothing is all 0.
	Inside, Groups, Nothing []uint64
	// These have a bit for each stage: whether its row is beyond a closed boundary, whether to note if it has
	// an infectious cell, and whether to count it and take its fingerprint.
	Outside, Noted, Counted uint64
	// Place is that of the first group in the first stage's row. Each later stage has the row above, whose
	// place is less by Pitch.
	Place, Pitch uint32
	Sums         *[planes.Halo]Sums
}

// A Stage is one row, with its planes one after another.
type Stage struct {
	Planes []uint64
	// These say who is infectious. Each has one more word before the row and one after it.
	Above, Beside, Below, Out []uint64
}

// Sums is what a stage has counted, spread over the lanes of vectors. The fingerprint's lanes are half-words.
type Sums struct{ Infectious, Cycling, Low, High [Vector]uint64 }

// Total adds up the lanes.
func (s *Sums) Total() (infectious, cycling int64, fingerprint planes.Fingerprint) {
	for i := range Vector {
		infectious += int64(s.Infectious[i])
		cycling += int64(s.Cycling[i])
		fingerprint = fingerprint.Plus(planes.Fingerprint{Low: uint32(s.Low[i]) + uint32(s.Low[i]>>32), High: uint32(s.High[i]) + uint32(s.High[i]>>32)})
	}
	return infectious, cycling, fingerprint
}

// A Mark sets Out, but for its words at the ends, to the infectious cells of Planes.
type Mark struct {
	*Wavefront
	Planes, Out []uint64
}

// infectious returns the cells of word i that are infectious, and those that are not susceptible.
func (w *Wavefront) infectious(row []uint64, i int) (infectious, cycling uint64) {
	var later uint64 // than the last infectious state
	for p := range w.Depth {
		plane := row[p*w.Words+i]
		later = later&plane | (later|plane)&w.NotInfectious[p&7]
		cycling = cycling | plane
	}
	return cycling &^ later, cycling
}

func mark(m *Mark) {
	for i := range m.Words {
		m.Out[1+i], _ = m.infectious(m.Planes, i)
	}
}

// Join writes, around a row of so many bits that starts at bits[1], what its end cells find beside them on
// a lattice that wraps. It touches only the top bit of bits[0], and the first bit after the row.
func Join(bits []uint64, width int) {
	last, after := uint(width+63), uint(width+64)
	bits[0] = bits[0]&^(1<<63) | bits[last/64]>>(last%64)<<63
	bits[after/64] = bits[after/64]&^(1<<(after%64)) | bits[1]&1<<(after%64)
}

func advance(w *Wavefront) {
	for s := range w.Stages {
		stage, inside := &w.Stages[s], w.Inside
		if w.Outside>>s&1 != 0 {
			inside = w.Nothing
		}
		some := w.step(stage, inside)
		if w.Counted>>s&1 != 0 {
			w.census(stage, w.Place-uint32(s)*w.Pitch, &w.Sums[s])
		} else if w.Noted>>s&1 != 0 {
			w.Sums[s].Infectious[0] |= min(some, 1)
		}
		if w.Width != 0 {
			Join(stage.Out, w.Width)
		}
	}
}

// step adds 1 to every exposed or cycling cell, and sends the last state to 0. Only it has all of its bits.
// It takes two planes a turn, and returns the union of the words of Out.
func (w *Wavefront) step(s *Stage, inside []uint64) (union uint64) {
	n, corners := w.Words, uint64(0)
	if w.Moore {
		corners = ^corners
	}
	above := s.Above[1 : n+2]
	beside := s.Beside[1 : n+2]
	below := s.Below[1 : n+2]
	out := s.Out[1 : n+1]
	left := s.Beside[0] | (s.Above[0]|s.Below[0])&corners
	column := above[0] | below[0]
	here := beside[0] | column&corners
	for i := range out {
		nextColumn := above[i+1] | below[i+1]
		right := beside[i+1] | nextColumn&corners
		carry := (column | here<<1 | left>>63 | here>>1 | right<<63) & inside[i]
		last := ^uint64(0)
		left = here
		here = right
		column = nextColumn
		for p, at := 0, i; at < len(s.Planes); p, at = p+2, at+2*n {
			even, odd := s.Planes[at], s.Planes[at+n]
			carry = carry | even | odd
			last = last & (even | w.NotLast[p&7]) & (odd | w.NotLast[(p+1)&7])
		}
		var later, cycling uint64
		for p, at := 0, i; at < len(s.Planes); p, at = p+2, at+2*n {
			even, odd := s.Planes[at], s.Planes[at+n]
			even, odd, carry = (even^carry)&^last, (odd^carry&even)&^last, carry&even&odd
			later = later&even | (later|even)&w.NotInfectious[p&7]
			later = later&odd | (later|odd)&w.NotInfectious[(p+1)&7]
			s.Planes[at] = even
			s.Planes[at+n] = odd
			cycling = cycling | even | odd
		}
		out[i] = cycling &^ later
		union |= out[i]
	}
	return union
}

func (w *Wavefront) census(s *Stage, place uint32, sums *Sums) {
	var infectious, cycling int
	sum := planes.Fingerprint{Low: uint32(sums.Low[0]), High: uint32(sums.High[0])}
	for i, groups := range w.Groups {
		left := planes.Term(place + uint32(2*i))
		right := planes.Term(place + uint32(2*i+1))
		some := uint64(0)
		for at := i; at < len(s.Planes); at += 2 * w.Words {
			even, odd := s.Planes[at], s.Planes[at+w.Words]
			left, right, some = left.Mix(uint32(even), uint32(odd)), right.Mix(uint32(even>>32), uint32(odd>>32)), some|even|odd
		}
		infectious = infectious + bits.OnesCount64(s.Out[1+i])
		cycling += bits.OnesCount64(some)
		sum.Low += left.Low&uint32(groups) + right.Low&uint32(groups>>32)
		sum.High += left.High&uint32(groups) + right.High&uint32(groups>>32)
	}
	sums.Infectious[0] += uint64(infectious)
	sums.Cycling[0] += uint64(cycling)
	sums.Low[0], sums.High[0] = uint64(sum.Low), uint64(sum.High)
}
