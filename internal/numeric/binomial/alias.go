// Package binomial draws binomial numbers in bounded time, with integers alone, so that shaders/binomial.glsl
// draws the same ones.
//
// Error bound. The only inexact step is a look-up in an alias table. A table leaves out tails of total
// mass below 2^-44, rounds each of its at most 2^18 masses by 2^-62, and takes them from a recurrence that
// errs by 2^-51 a term, over on average at most 2^14 terms from the mode. One look-up is therefore within
// 2^-36 of its law in total variation, and tables 4 times smaller are twice as good. Summed over the
// look-ups of a draw, the bound is 2^-31 for any n below 2^31, and 2^-42 for n below 1024.
package binomial

import (
	"math/bits"
	"slices"
)

// Masses returns the masses of Binomial(n, p), where q = 1-p, from the value first on. It leaves out those
// less than some share of the largest. It uses only operations that IEEE 754 defines exactly.
func Masses(buffer []float64, n int, p, q, negligible float64) (masses []float64, first int) {
	mode := min(int(float64(n+1)*p), n)
	masses, first = buffer[:0], mode
	masses = append(masses, 1)
	for mass := 1.0; first > 0; first-- {
		mass = float64(mass * (float64(float64(first)*q) / float64(float64(n-first+1)*p)))
		if mass < negligible {
			break
		}
		masses = append(masses, mass)
	}
	slices.Reverse(masses)
	for k, mass := mode, 1.0; k < n; k++ {
		mass = float64(mass * (float64(float64(n-k)*p) / float64(float64(k+1)*q)))
		if mass < negligible {
			break
		}
		masses = append(masses, mass)
	}
	total := 0.0
	for _, mass := range masses {
		total += mass
	}
	for i := range masses {
		masses[i] /= total
	}
	return masses, first
}

// Tables holds alias tables: first a header for each, then their cells. A header has the table's least
// value in its high half; in its low half, where its cells start, and in five bits the log of their number.
// A cell has a 44-bit cutoff above a 20-bit alias.
type Tables []uint64

const aliasBits, cutoffBits = 20, 44

// draw turns 64 random bits into a value of table t.
func (tables Tables) draw(t int, high, low uint32) uint32 {
	header := tables[t]
	index := low & (1<<(header&31) - 1)
	cell := tables[uint32(header)>>5+index]
	if (uint64(high)<<32|uint64(low))>>aliasBits >= cell>>aliasBits {
		index = uint32(cell) & (1<<aliasBits - 1)
	}
	return uint32(header>>32) + index
}

type builder struct {
	Tables
	masses       []float64
	shares       []int64
	small, large []int
}

// add makes table t that of Binomial(n, p), by Vose's method in integers.
func (b *builder) add(t, n int, p, q float64) {
	const full = 1 << cutoffBits
	var first int
	b.masses, first = Masses(b.masses, n, p, q, 0x1p-44)
	log := bits.Len(uint(len(b.masses) - 1))
	b.Tables[t] = uint64(first)<<32 | uint64(len(b.Tables))<<5 | uint64(log)
	b.shares = append(b.shares[:0], make([]int64, 1<<log)...)
	left, largest := int64(full)<<log, 0
	for i, mass := range b.masses {
		b.shares[i] = int64(mass * float64(int64(full)<<log))
		left -= b.shares[i]
		if mass > b.masses[largest] {
			largest = i
		}
	}
	b.shares[largest] += left
	start := len(b.Tables)
	b.small, b.large = b.small[:0], b.large[:0]
	for i, share := range b.shares {
		b.Tables = append(b.Tables, uint64(i))
		if share < full { // a full cell is its own alias
			b.small = append(b.small, i)
		} else {
			b.large = append(b.large, i)
		}
	}
	for len(b.small) > 0 {
		poor, rich := b.small[len(b.small)-1], b.large[len(b.large)-1]
		b.Tables[start+poor] = uint64(b.shares[poor])<<aliasBits | uint64(rich)
		b.small = b.small[:len(b.small)-1]
		b.shares[rich] -= full - b.shares[poor]
		if b.shares[rich] < full {
			b.small = append(b.small, rich)
			b.large = b.large[:len(b.large)-1]
		}
	}
}
