package network

import (
	"encoding/binary"
	"math/bits"

	"github.com/epigpu/epigpu/cpu/internal/simd"
)

// A line is as many nodes as fill a cache line, at a word each. The kernels take a batch of lines at a time.
const (
	lineNodes  = simd.Vector
	batchNodes = simd.MaxRunWords
	batchLines = batchNodes / lineNodes
)

// A lineSet is a set of lines. It has a byte for each line, which is from 1 to 3 for a member and otherwise 0.
type lineSet []uint8

// newLineSet returns an empty set. Its capacity is a whole number of batches, so that eachBatch can read past its end.
func newLineSet(nodes int) lineSet {
	batches := (nodes + batchNodes - 1) / batchNodes
	return make(lineSet, simd.Pad(nodes)/lineNodes, batches*batchLines)
}

// A batch lists some lines, in ascending order. Its nodes are numbered from 0, line after line.
type batch struct {
	lines []int32
	// contiguous says that the lines follow each other, so that the kernels can work on them where they lie.
	contiguous bool
	// storage is the array behind lines.
	storage [batchLines]int32
}

// words returns the length of a mask of the batch.
func (b *batch) words() int { return lineNodes * len(b.lines) }

// node returns the number in the graph of node i of the batch. The uint8 saves a bounds check.
func (b *batch) node(i int) int {
	return int(b.storage[uint8(i)/lineNodes])*lineNodes + i&(lineNodes-1)
}

// A nodeSet is a set of the nodes of a batch, as a bitmap with a byte for each line.
type nodeSet [batchLines]uint8

// all yields the members in order.
func (s *nodeSet) all(yield func(i int) bool) {
	for first := 0; first < batchNodes; first += 64 {
		for left := binary.LittleEndian.Uint64(s[first/8:]); left != 0; left &= left - 1 {
			if !yield(first + bits.TrailingZeros64(left)) {
				return
			}
		}
	}
}

func (s *nodeSet) isEmpty() bool { return *s == nodeSet{} }

// anyInLine returns 1 if line i of the batch has a member, and else 0.
func (s *nodeSet) anyInLine(i int) uint8 { return uint8(simd.Any(uint64(s[i]))) }

// eachBatch visits all the members of a set, a batch at a time, which it lists in b. It goes through the set in blocks of
// batchLines. A block of which three quarters are members becomes a contiguous batch, with its other lines too, for
// that is quicker than copying. The members of sparser blocks are collected until they fill a batch.
func (s lineSet) eachBatch(b *batch, visit func(*batch)) {
	b.lines = b.storage[:0]
	flush := func(contiguous bool) {
		b.contiguous = contiguous
		if len(b.lines) > 0 {
			visit(b)
		}
		b.lines = b.storage[:0]
	}
	for first := 0; first < len(s); first += batchLines {
		block := (*[batchLines]uint8)(s[first : first+batchLines])
		if *block == ([batchLines]uint8{}) {
			continue
		}
		members := bitmapOf(block)
		length := min(batchLines, len(s)-first)
		dense := 4*bits.OnesCount32(members) >= 3*length
		if dense {
			flush(false)
			members = 1<<length - 1
		}
		for ; members != 0; members &= members - 1 {
			if len(b.lines) == batchLines {
				flush(false)
			}
			b.lines = append(b.lines, int32(first+bits.TrailingZeros32(members)))
		}
		if dense {
			flush(true)
		}
	}
	flush(false)
}

// bitmapOf returns a bit for each line of a block of a lineSet, which is 1 for a member.
func bitmapOf(block *[batchLines]uint8) (members uint32) {
	for i := 0; i < batchLines; i += 8 {
		eight := binary.LittleEndian.Uint64(block[i:])
		lowBits := (eight | eight>>1) & 0x0101010101010101
		// The product collects the lowest bits of the eight bytes in its top byte.
		members |= uint32(lowBits*0x0102040810204080>>56) << i
	}
	return members
}
