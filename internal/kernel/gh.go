package kernel

import (
	"math/bits"

	"github.com/epigpu/epigpu/internal/planes"
)

// A GHRow is the arguments of the Greenberg-Hastings kernels, for one row of the lattice.
type GHRow struct {
	// Words is the length of one plane.
	Words, Depth int
	// LastInfectious and Last are states.
	LastInfectious, Last int
	Moore                bool
	// Inside marks the bits that are cells.
	Inside []uint64
	// Planes holds the row's planes, one after another.
	Planes []uint64
	// These say who is infectious. Each has one more word before the row and one after it.
	Above, Beside, Below, Out []uint64

	// Place is that of the row's first group, and Groups their number.
	Place, Groups int
	// Census adds to these.
	Infectious, Cycling int64
	Fingerprint         planes.Fingerprint

	// Scratch has room for two planes.
	Scratch []uint64
}

func (r *GHRow) plane(p int) []uint64 { return r.Planes[p*r.Words:][:r.Words] }

// cycling marks in dst the cells that are not susceptible.
func (r *GHRow) cycling(dst []uint64) {
	copy(dst, r.plane(0))
	for p := 1; p < r.Depth; p++ {
		or(dst, r.plane(p))
	}
}

// infectious sets Out from Planes.
func infectious(r *GHRow) {
	out, later := r.Out[1:][:r.Words], r.Scratch[:r.Words]
	r.cycling(out)
	clear(later)
	for p := bits.TrailingZeros(^uint(r.LastInfectious)); p < r.Depth; p++ {
		if r.LastInfectious>>p&1 != 0 {
			and(later, r.plane(p))
		} else {
			or(later, r.plane(p))
		}
	}
	andNot(out, later)
}

// advance steps Planes in place, given Above, Beside and Below, and then sets Out.
func advance(r *GHRow) {
	carry, last := r.Scratch[:r.Words], r.Scratch[r.Words:][:r.Words]
	r.cycling(carry)
	r.expose(carry)
	// Only the last state has all of the last state's bits.
	copy(last, r.plane(r.Depth-1))
	for p := range r.Depth - 1 {
		if r.Last>>p&1 != 0 {
			and(last, r.plane(p))
		}
	}
	for p := range r.Depth {
		plane := r.plane(p)[:len(carry)]
		for i, c := range carry {
			plane[i], carry[i] = (plane[i]^c)&^last[i], c&plane[i]
		}
	}
	infectious(r)
}

// expose adds to dst the cells that have an infectious neighbor.
func (r *GHRow) expose(dst []uint64) {
	n := len(dst)
	above, beside, below, inside := r.Above[1:n+2], r.Beside[1:n+2], r.Below[1:n+2], r.Inside[:n]
	var corners uint64
	if r.Moore {
		corners = ^corners
	}
	left := r.Beside[0] | (r.Above[0]|r.Below[0])&corners
	column := above[0] | below[0]
	here := beside[0] | column&corners
	for i := range dst {
		nextColumn := above[i+1] | below[i+1]
		right := beside[i+1] | nextColumn&corners
		dst[i] |= (column | here<<1 | left>>63 | here>>1 | right<<63) & inside[i]
		left, here, column = here, right, nextColumn
	}
}

// census adds the counts and the fingerprint of Planes, given Out.
func census(r *GHRow) {
	cycling := r.Scratch[:r.Words]
	r.cycling(cycling)
	r.Cycling += count(cycling)
	r.Infectious += count(r.Out[1:][:r.Words])
	sum := r.Fingerprint
	for group := 0; group < r.Groups; group += 2 {
		left, right := planes.Term(uint32(r.Place+group)), planes.Term(uint32(r.Place+group+1))
		for at := group / 2; at < len(r.Planes); at += 2 * r.Words {
			even, odd := r.Planes[at], uint64(0)
			if at+r.Words < len(r.Planes) {
				odd = r.Planes[at+r.Words]
			}
			left, right = left.Mix(uint32(even), uint32(odd)), right.Mix(uint32(even>>32), uint32(odd>>32))
		}
		if sum = sum.Plus(left); group+1 < r.Groups {
			sum = sum.Plus(right)
		}
	}
	r.Fingerprint = sum
}
