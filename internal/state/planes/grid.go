// Package planes stores the states of a lattice as bit planes: plane p holds bit p of every cell's state.
// One operation on a word of each plane then acts on 64 cells at once, which is known as bit slicing.
package planes

import (
	"encoding/binary"
	"fmt"
	"math/bits"
	"sync"
	"unsafe"

	"github.com/cespare/xxhash/v2"
	"golang.org/x/sys/cpu"

	"github.com/epigpu/epigpu/internal/base/cores"
	"github.com/epigpu/epigpu/internal/base/memory"
)

// These are the limits of a lattice.
const (
	MaxStates = 256
	MaxDepth  = 8 // This many planes tell MaxStates apart.
	MaxSide   = 1 << 18
	MaxCells  = 1 << 35 // The place of every group in the random stream then fits 31 bits.
)

// CheckSize refuses a size that is empty or past the limits.
func CheckSize(width, height int) error {
	switch {
	case width < 1 || height < 1:
		return fmt.Errorf("a lattice of %dx%d has no cells", width, height)
	case width > MaxSide || height > MaxSide || width*height > MaxCells:
		return fmt.Errorf("%dx%d is past the limit of %d cells a side and %d cells in all (185363x185363)",
			width, height, MaxSide, MaxCells)
	}
	return nil
}

// A Layout is the shape of a Grid.
type Layout struct {
	Width, Height int
	Depth         int // Depth is the number of planes.
}

// LayoutFor returns the layout with the fewest planes that tell so many states apart.
func LayoutFor(width, height, states int) Layout {
	depth := max(1, bits.Len(uint(states-1)))
	return Layout{Width: width, Height: height, Depth: depth}
}

// Stride is the number of 64-cell words in a row of one plane.
func (l Layout) Stride() int { return (l.Width + 63) / 64 }

// Groups is the number of 32-cell groups in a row. A group is a texel, and a place in the random stream.
func (l Layout) Groups() int { return (l.Width + 31) / 32 }

// AllGroups is the number of groups in all rows.
func (l Layout) AllGroups() int { return l.Groups() * l.Height }

// Bytes is the memory that the words of a Grid take.
func (l Layout) Bytes() int { return 8 * l.Stride() * l.Depth * l.Height }

// CellMask returns the mask of the bits of word i of a row that are cells, not padding.
func (l Layout) CellMask(i int) uint64 {
	return ^uint64(0) >> max(0, 64*(i+1)-l.Width)
}

// A Grid holds rows one after another, and within a row its planes one after another. Cell x is bit
// x%64 of word x/64. Padding bits are 0.
type Grid struct {
	Layout
	Words []uint64
}

// New returns a grid with every cell in state 0.
func New(l Layout) *Grid {
	return &Grid{Layout: l, Words: memory.Make[uint64](l.Bytes() / 8)}
}

// Rows returns rows from..to-1 as a grid that shares g's words.
func (g *Grid) Rows(from, to int) *Grid {
	size := g.Stride() * g.Depth
	return &Grid{
		Layout: Layout{Width: g.Width, Height: to - from, Depth: g.Depth},
		Words:  g.Words[from*size : to*size],
	}
}

// Row returns all planes of row y.
func (g *Grid) Row(y int) []uint64 {
	size := g.Stride() * g.Depth
	return g.Words[y*size : (y+1)*size]
}

// At returns the state of a cell. It is as large as a function can be that the compiler inlines.
func (g *Grid) At(x, y int) (state uint8) {
	row := g.Row(y)
	stride := g.Stride()
	for p := range g.Depth {
		state |= uint8(row[p*stride+x/64]>>(x%64)&1) << p
	}
	return state
}

// Set changes the state of a cell.
func (g *Grid) Set(x, y int, state uint8) { g.Paint(x/64, y, 1<<(x%64), state) }

// Paint puts the cells of a mask, in word i of row y, in a state.
func (g *Grid) Paint(i, y int, cells uint64, state uint8) {
	row := g.Row(y)
	stride := g.Stride()
	for p := range g.Depth {
		bit := -uint64(state >> p & 1) // Negation copies the state's bit to all 64 cells.
		word := &row[p*stride+i]
		*word = *word&^cells | cells&bit
	}
}

// Fill puts every cell in one state.
func (g *Grid) Fill(state uint8) {
	if state == 0 {
		clear(g.Words)
		return
	}
	for i := range g.Stride() {
		g.Paint(i, 0, g.CellMask(i), state)
		g.Paint(i, 0, ^g.CellMask(i), 0)
	}
	for y := 1; y < g.Height; y++ {
		copy(g.Row(y), g.Row(0))
	}
}

// CellsIn returns the mask of the cells of word i of row y that are in a state.
func (g *Grid) CellsIn(i, y int, state uint8) uint64 {
	row := g.Row(y)
	stride := g.Stride()
	cells := g.CellMask(i)
	for p := range g.Depth {
		// The plane is inverted if the state's bit is 0, for 0 - 1 is all ones.
		cells &= row[p*stride+i] ^ (uint64(state>>p&1) - 1)
	}
	return cells
}

// Histogram returns the number of cells in each state. Every cell's state must be below states.
func (g *Grid) Histogram(states int) []int64 {
	var mutex sync.Mutex
	total := make([]int64, states)
	g.InBands(func(from, to int) {
		counts := g.Rows(from, to).histogram(states)
		mutex.Lock()
		defer mutex.Unlock()
		for state, count := range counts {
			total[state] += count
		}
	})
	return total
}

// InBands calls work for bands of rows, from..to-1, that together cover the grid, and waits for them all. A large grid
// has a band for each core, and their calls run concurrently.
func (g *Grid) InBands(work func(from, to int)) {
	const wordsPerBand = 1 << 20 // Less work than this is not worth another goroutine.
	cores.Split(g.Height, wordsPerBand/(g.Stride()*g.Depth), func(_, from, to int) { work(from, to) })
}

// histogram is Histogram on one core.
func (g *Grid) histogram(states int) []int64 {
	counts := make([]int64, states)
	stride := g.Stride()
	for y := range g.Height {
		row := g.Row(y)
		for i := range stride {
			countStates(counts, g.CellMask(i), row[i:], stride, 0, 1)
		}
	}
	return counts
}

// countStates counts some cells of a word, which agree with a state in its binary digits below some digit. It splits them
// by that digit, whose plane is the first of some that lie a stride apart, and goes on with each part that has cells.
func countStates(counts []int64, cells uint64, planes []uint64, stride, state, digit int) {
	for at := 0; at < len(planes); at, digit = at+stride, 2*digit {
		ones := cells & planes[at]
		switch ones {
		case 0:
		case cells:
			state += digit
		default:
			countStates(counts, ones, planes[min(at+stride, len(planes)):], stride, state+digit, 2*digit)
			cells ^= ones
		}
	}
	counts[state] += int64(bits.OnesCount64(cells))
}

// Hash adds the words to a running hash, least significant byte first. Writing to a hash never fails.
func (g *Grid) Hash(to *xxhash.Digest) {
	if cpu.IsBigEndian {
		_ = binary.Write(to, binary.LittleEndian, g.Words)
		return
	}
	_, _ = to.Write(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(g.Words))), 8*len(g.Words)))
}

// FirstDifference returns the first cell, row by row, in which two grids of one layout differ.
func FirstDifference(a, b *Grid) (x, y int, found bool) {
	stride := a.Stride()
	for y := range a.Height {
		rowA := a.Row(y)
		rowB := b.Row(y)
		for i := range stride {
			var differs uint64
			for at := i; at < len(rowA); at += stride {
				differs |= rowA[at] ^ rowB[at]
			}
			if differs != 0 {
				return 64*i + bits.TrailingZeros64(differs), y, true
			}
		}
	}
	return 0, 0, false
}
