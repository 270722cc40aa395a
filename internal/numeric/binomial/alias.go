package binomial

import "math/bits"

// Tables holds tables for Walker's alias method, which draws from a discrete distribution in constant time: it picks
// a cell uniformly, and returns the cell's own value if a second uniform number is below the cell's cutoff, or else
// the value of its alias.
//
// The slice has first a header for each table, and then the cells of all. From the top bit down, they hold:
//
//	header   32 bits: the least value;  27 bits: the index of the first cell;  5 bits: log2 of the number of cells
//	cell     44 bits: the cutoff;       20 bits: the alias, counted from the least value
type Tables []uint64

const (
	cutoffBits  = 44
	aliasBits   = 20
	logSizeBits = 5
)

// draw turns 64 random bits into a value of table t. The lowest bits pick the cell, and the top 44 meet its cutoff.
func (tables Tables) draw(t int, high, low uint32) uint32 {
	header := tables[t]
	logSize := header & (1<<logSizeBits - 1)
	index := low & (1<<logSize - 1)
	cell := tables[uint32(header)>>logSizeBits+index]
	uniform := uint64(high)<<32 | uint64(low)
	if uniform>>aliasBits >= cell>>aliasBits {
		index = uint32(cell) & (1<<aliasBits - 1)
	}
	return uint32(header>>32) + index
}

// fullCell is the weight that one cell holds.
const fullCell = 1 << cutoffBits

// A builder appends to Tables. Its other fields are buffers that serve one table after another.
type builder struct {
	Tables
	masses       []float64
	weights      []int64
	small, large []int // These list the cells whose weight is below fullCell, and the others.
}

// add makes table t that of Binomial(n, p), where q = 1-p.
func (b *builder) add(t, n int, p, q float64) {
	var first int
	b.masses, first = Masses(b.masses, n, p, q, 0x1p-44)
	logSize := bits.Len(uint(len(b.masses) - 1))
	b.Tables[t] = uint64(first)<<32 | uint64(len(b.Tables))<<logSizeBits | uint64(logSize)
	b.weigh(1 << logSize)
	b.appendCells()
}

// weigh turns the masses into whole weights that exactly fill so many cells. The mode takes what rounding leaves over.
func (b *builder) weigh(cells int) {
	b.weights = append(b.weights[:0], make([]int64, cells)...)
	total := int64(cells) * fullCell
	left := total
	mode := 0
	for i, mass := range b.masses {
		b.weights[i] = int64(mass * float64(total))
		left -= b.weights[i]
		if mass > b.masses[mode] {
			mode = i
		}
	}
	b.weights[mode] += left
}

// appendCells makes the cells of the weights by Vose's method, in integers: each cell that is not full is topped up
// from a large one, which becomes its alias.
func (b *builder) appendCells() {
	start := len(b.Tables)
	b.small = b.small[:0]
	b.large = b.large[:0]
	for i, weight := range b.weights {
		b.Tables = append(b.Tables, uint64(i)) // A cell that stays full is its own alias.
		if weight < fullCell {
			b.small = append(b.small, i)
		} else {
			b.large = append(b.large, i)
		}
	}
	for len(b.small) > 0 {
		cell := b.small[len(b.small)-1]
		alias := b.large[len(b.large)-1]
		b.Tables[start+cell] = uint64(b.weights[cell])<<aliasBits | uint64(alias)
		b.small = b.small[:len(b.small)-1]
		b.weights[alias] -= fullCell - b.weights[cell]
		if b.weights[alias] < fullCell {
			b.small = append(b.small, alias)
			b.large = b.large[:len(b.large)-1]
		}
	}
}
