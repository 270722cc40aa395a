package network

import (
	"encoding/binary"
	"math/bits"

	"github.com/epigpu/epigpu/cpu/internal/simd"
)

// The engine for graphs holds a word for each node, and works only on the lines of nodes in which something
// can happen. A line is a vector, and a cache line. The kernels take a batch of lines at a time.
const (
	lineNodes  = simd.Vector
	batchNodes = simd.MaxRunWords
	batchLines = batchNodes / lineNodes
)

// A lineSet has a byte for each line, which is from 1 to 3 for its members.
type lineSet []uint8

func newLineSet(nodes int) lineSet {
	return make(lineSet, (nodes+batchNodes-1)/batchNodes*batchLines)[:simd.Pad(nodes)/lineNodes]
}

// A batch is some lines, in order.
type batch struct {
	lines []int32
	// inRow says that they follow each other, and so can be worked on where they lie.
	inRow bool
	room  [batchLines]int32
}

func (b *batch) words() int { return lineNodes * len(b.lines) }

// node returns the node of a word.
func (b *batch) node(i int) int { return int(b.room[uint8(i)/lineNodes])*lineNodes + i&(lineNodes-1) }

// A wordSet has a byte for each line of a batch, with a bit for each word.
type wordSet [batchLines]uint8

func (s *wordSet) all(yield func(i int) bool) {
	for first := 0; first < batchNodes; first += 64 {
		for left := binary.LittleEndian.Uint64(s[first/8:]); left != 0; left &= left - 1 {
			if !yield(first + bits.TrailingZeros64(left)) {
				return
			}
		}
	}
}

// inLine returns 1 if a line has any member, and else 0.
func (s *wordSet) inLine(i int) uint8 { return uint8(simd.Any(uint64(s[i]))) }

// each visits all members. Where they are dense it takes the lines between them too, to save copying.
func (s lineSet) each(b *batch, visit func(*batch)) {
	b.lines = b.room[:0]
	flush := func(inRow bool) {
		b.inRow = inRow
		if len(b.lines) > 0 {
			visit(b)
		}
		b.lines = b.room[:0]
	}
	for first := 0; first < len(s); first += batchLines {
		bytes := (*[batchLines]uint8)(s[first : first+batchLines])
		if *bytes == ([batchLines]uint8{}) {
			continue
		}
		var members uint32
		for i := 0; i < batchLines; i += 8 { // the product gathers the low bits of eight bytes in its top one
			eight := binary.LittleEndian.Uint64(bytes[i:])
			members |= uint32((eight|eight>>1)&0x0101010101010101*0x0102040810204080>>56) << i
		}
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

// A nodeField is a number for each node in each of 64 runs, as bit planes.
type nodeField struct {
	simd.Planes
	room simd.Planes
}

func newNodeField(nodes, depth int) nodeField {
	return nodeField{simd.NewPlanes(simd.Pad(nodes), depth), simd.NewPlanes(batchNodes, depth)}
}

// open returns the numbers of a batch. Changes to them last only after close.
func (f *nodeField) open(b *batch) simd.Planes {
	if b.inRow {
		return simd.Planes{Words: f.Words[b.node(0):], Span: f.Span, Depth: f.Depth}
	}
	for p := range f.Depth {
		from, to := f.Words[p*f.Span:], f.room.Words[p*batchNodes:]
		for i, line := range b.lines {
			copyLine(to[i*lineNodes:], from[int(line)*lineNodes:])
		}
	}
	return f.room
}

// runs is open for a field of one plane.
func (f *nodeField) runs(b *batch) []uint64 { return f.open(b).Words[:b.words()] }

// blank is runs for a caller that will write them all.
func (f *nodeField) blank(b *batch) []uint64 {
	if b.inRow {
		return f.runs(b)
	}
	return f.room.Words[:b.words()]
}

func (f *nodeField) close(b *batch) {
	for p := 0; p < f.Depth && !b.inRow; p++ {
		from, to := f.room.Words[p*batchNodes:], f.Words[p*f.Span:]
		for i, line := range b.lines {
			copyLine(to[int(line)*lineNodes:], from[i*lineNodes:])
		}
	}
}

// erase clears a batch in a field of one plane.
func (f *nodeField) erase(b *batch) {
	clear(f.blank(b))
	f.close(b)
}

func copyLine(to, from []uint64) {
	line := [lineNodes]uint64(from)
	*(*[lineNodes]uint64)(to) = line
}

// numberAt returns the number in one run of a word of some planes.
func numberAt(numbers simd.Planes, i, run int) (number int) {
	for p := range numbers.Depth {
		number |= int(numbers.Words[p*numbers.Span+i]>>run&1) << p
	}
	return number
}

// setNumber gives a word of some planes a number in all runs.
func setNumber(numbers simd.Planes, i, number int) {
	for p := range numbers.Depth {
		numbers.Words[p*numbers.Span+i] = -uint64(number >> p & 1)
	}
}
