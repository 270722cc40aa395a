// Package simd holds the inner loops, or kernels, of the tuned CPU engines.
//
// The kernels of the stepped models are bit-sliced. A number, such as the state of a cell, is spread over several
// arrays called planes, and plane p holds binary digit p of every number. One 64-bit word of a plane thus has a digit
// of 64 cells of a lattice, or of one node in 64 runs, and one logical instruction acts on them all. A set of cells is
// a single plane, which is called a mask.
//
// Each kernel is written once in plain Go, here, and once for vector registers, in the folder generate, which writes
// the assembly for AVX2 and AVX-512. A kernel takes a pointer to a struct of arguments, whose fields the assembly reads
// by their offsets. So a change to such a struct must be followed by go generate.
//
// No kernel has a loop for leftovers or checks for an empty array. The length of every array of words that it goes
// through must be a multiple of Vector, and not 0.
package simd

import (
	"unsafe"

	"github.com/epigpu/epigpu/internal/base/memory"
)

// Vector is the number of 64-bit words in the widest register, and in a cache line.
const Vector = 8

// Pad rounds a number of words up to whole vectors.
func Pad(words int) int { return (words + Vector - 1) &^ (Vector - 1) }

// Words returns n zeroed words that start at the start of a cache line.
func Words(n int) []uint64 {
	words := memory.Make[uint64](n + Vector)
	address := int(uintptr(unsafe.Pointer(&words[0])) / 8)
	skip := Pad(address) - address
	return words[skip : skip+n : skip+n]
}

// A Set is one implementation of all the kernels. All sets give the same bits. What a kernel does is described at the
// type of its argument.
type Set struct {
	Name string

	// These take the cells that can move out of the tiles of a lattice, and put them back. A tile has so many rows.
	Gather, Scatter func(*Batch)
	TileRows        int

	// These step the Greenberg-Hastings automaton. Advance has a kernel each for 2, 4, 6 and 8 planes.
	Mark    func(*Mark)
	Advance [4]func(*Wavefront)
	Age     func(*Aging)

	// These step a disease, on a lattice or a graph.
	Match     func(*Match)
	Assign    func(*Assign)
	Bernoulli func(*Bernoulli)
	Move      func(*Move)

	// These serve the engine for graphs, in which the bits of a word are 64 runs.
	Occupied func(*Occupied)
	Popcount func(*Popcount)

	// These serve the engine for graphs where it takes one run at a time.
	ListedTrials           func(*ListedTrials)
	KeepMembers, KeepDigit func(*Filter)
	Adjacent               func(*Adjacent)

	// Philox draws random numbers for many runs at once.
	Philox func(*Blocks)
	// Binomials draws binomial numbers, each with its own n and p.
	Binomials func(*Binomials)

	// These step the reaction-diffusion equations.
	Spread        func(*Spread)
	React, Settle func(*Reaction)
}

// Plain is the set in plain Go, which runs on every processor.
var Plain = Set{
	Name:      "plain Go",
	Gather:    gather,
	Scatter:   scatter,
	TileRows:  MaxTileRows,
	Mark:      mark,
	Advance:   [4]func(*Wavefront){advance, advance, advance, advance},
	Age:       age,
	Match:     match,
	Assign:    assign,
	Bernoulli: bernoulli,
	Move:      move,
	Occupied:  occupied,
	Popcount:  popcount,
	Philox:    philox,
	Binomials: binomials,
	Spread:    spread,
	React:     react,
	Settle:    settle,

	ListedTrials: listedTrials,
	KeepMembers:  keepMembers,
	KeepDigit:    keepDigit,
	Adjacent:     adjacent,
}

// Sets returns the sets that this processor can run, the fastest first.
func Sets() []Set { return append(vectorSets(), Plain) }
