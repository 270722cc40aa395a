// Package simd holds the inner loops of the tuned CPU engines. Each works on arrays of 64-cell words
// whose length is a multiple of Vector, and not 0.
package simd

import (
	"unsafe"

	"github.com/epigpu/epigpu/internal/base/memory"
)

// Vector is the number of words in the widest register.
const Vector = 8

// Pad rounds a number of words up to whole vectors.
func Pad(words int) int { return (words + Vector - 1) &^ (Vector - 1) }

// Words returns zeroed words that start at a cache line.
func Words(n int) []uint64 {
	words := memory.Make[uint64](n + Vector)
	skip := -int(uintptr(unsafe.Pointer(&words[0]))/8) & (Vector - 1)
	return words[skip : skip+n : skip+n]
}

// A Set is one implementation of all the kernels. All sets give the same bits.
type Set struct {
	Name string

	Mark func(*Mark)
	// Advance has a kernel for 2, 4, 6 and 8 planes.
	Advance [4]func(*Wavefront)

	Match     func(*Match)
	Assign    func(*Assign)
	Neighbors func(*Neighbors)
	Decide    func(*Lot)
	Move      func(*Move)

	Occupied func(*Occupied)
	Tally    func(*Tally)

	Philox func(*Blocks)

	Spread        func(*Spread)
	React, Settle func(*Reaction)
}

// Plain is the set in Go, which runs everywhere.
var Plain = Set{
	"plain Go", mark, [4]func(*Wavefront){advance, advance, advance, advance},
	match, assign, neighbors, decide, move,
	occupied, tally, philox, spread, react, settle,
}

// Sets returns the sets that this processor can run, the fastest first.
func Sets() []Set { return append(vectorSets(), Plain) }
