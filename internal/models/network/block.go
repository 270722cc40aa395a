package network

import "github.com/epigpu/epigpu/internal/state/planes"

// BlockNodes is the number of nodes in a Block.
const BlockNodes = 64

// A Block has one bit plane of 64 nodes in 64 lanes, as a bit-sliced kernel needs it: a word for each node, with a bit
// for each lane. A grid of states has it the other way around.
type Block [BlockNodes]uint64

// A BlockAddress says where a Block lies in a grid of states.
type BlockAddress struct {
	// Word is the number of the first node, divided by BlockNodes.
	Word, Plane int
	// FirstRow is the row of the first lane. It is negative if the first lanes are not in use.
	FirstRow int
}

// rows returns the rows of the block that the grid has, from..to-1.
func (at BlockAddress) rows(g *planes.Grid) (from, to int) {
	return max(at.FirstRow, 0), min(at.FirstRow+64, g.Height)
}

// Read takes the block from a grid. The lanes that have no row are 0.
func (b *Block) Read(g *planes.Grid, at BlockAddress) {
	stride := g.Stride()
	words := g.Words[at.Plane*stride+at.Word:]
	*b = Block{}
	from, to := at.rows(g)
	for row := from; row < to; row++ {
		b[row-at.FirstRow] = words[row*stride*g.Depth]
	}
	b.transpose()
}

// Write puts the block in a grid, but for the lanes and the nodes that the grid lacks. It spoils the block.
func (b *Block) Write(g *planes.Grid, at BlockAddress) {
	b.transpose()
	stride := g.Stride()
	words := g.Words[at.Plane*stride+at.Word:]
	nodes := g.CellMask(at.Word)
	from, to := at.rows(g)
	for row := from; row < to; row++ {
		words[row*stride*g.Depth] = b[row-at.FirstRow] & nodes
	}
}

// transpose swaps bit i of word j with bit j of word i. It is the recursive block transpose of a bit matrix: it swaps the
// two off-diagonal blocks of 32 by 32 bits, then those of 16 by 16 within each of the four quarters, and so on. Each
// pass takes eight words through three of those six levels, so that they stay in registers.
func (b *Block) transpose() {
	if *b == (Block{}) {
		return
	}
	for i := range 8 {
		w0, w1, w2, w3 := b[i], b[i+8], b[i+16], b[i+24]
		w4, w5, w6, w7 := b[i+32], b[i+40], b[i+48], b[i+56]
		w0, w4 = deltaSwap(w0, w4, 32, low32)
		w1, w5 = deltaSwap(w1, w5, 32, low32)
		w2, w6 = deltaSwap(w2, w6, 32, low32)
		w3, w7 = deltaSwap(w3, w7, 32, low32)
		w0, w2 = deltaSwap(w0, w2, 16, low16)
		w1, w3 = deltaSwap(w1, w3, 16, low16)
		w4, w6 = deltaSwap(w4, w6, 16, low16)
		w5, w7 = deltaSwap(w5, w7, 16, low16)
		b[i], b[i+8] = deltaSwap(w0, w1, 8, low8)
		b[i+16], b[i+24] = deltaSwap(w2, w3, 8, low8)
		b[i+32], b[i+40] = deltaSwap(w4, w5, 8, low8)
		b[i+48], b[i+56] = deltaSwap(w6, w7, 8, low8)
	}
	for i := 0; i < len(b); i += 8 {
		w := (*[8]uint64)(b[i:])
		w0, w4 := deltaSwap(w[0], w[4], 4, low4)
		w1, w5 := deltaSwap(w[1], w[5], 4, low4)
		w2, w6 := deltaSwap(w[2], w[6], 4, low4)
		w3, w7 := deltaSwap(w[3], w[7], 4, low4)
		w0, w2 = deltaSwap(w0, w2, 2, low2)
		w1, w3 = deltaSwap(w1, w3, 2, low2)
		w4, w6 = deltaSwap(w4, w6, 2, low2)
		w5, w7 = deltaSwap(w5, w7, 2, low2)
		w[0], w[1] = deltaSwap(w0, w1, 1, low1)
		w[2], w[3] = deltaSwap(w2, w3, 1, low1)
		w[4], w[5] = deltaSwap(w4, w5, 1, low1)
		w[6], w[7] = deltaSwap(w6, w7, 1, low1)
	}
}

// The mask lowN has the lower half of each group of 2N bits.
const (
	low32 = 0x00000000FFFFFFFF
	low16 = 0x0000FFFF0000FFFF
	low8  = 0x00FF00FF00FF00FF
	low4  = 0x0F0F0F0F0F0F0F0F
	low2  = 0x3333333333333333
	low1  = 0x5555555555555555
)

// deltaSwap exchanges the bits of b that a mask marks with the bits of a that lie so far above them, by flipping both
// where they differ.
func deltaSwap(a, b uint64, distance uint, mask uint64) (newA, newB uint64) {
	differ := (a>>distance ^ b) & mask
	return a ^ differ<<distance, b ^ differ
}
