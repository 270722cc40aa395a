package main

import (
	"math/bits"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// halfWords returns the number of 32-bit lanes in a vector.
func (v isa) halfWords() int { return v.bytes / 4 }

// A selection is some of the 32-bit lanes of a vector.
type selection struct {
	// bitmap has a bit for each lane. With AVX-512, the mask register has the same.
	bitmap reg.GPVirtual
	mask   reg.OpmaskVirtual
}

// overlapping selects the lanes in which two vectors have a bit in common.
func (v isa) overlapping(a operand.Op, b vector) selection {
	s := selection{bitmap: build.GP64()}
	if v.isAVX512() {
		s.mask = build.K()
		build.VPTESTMD(a, b, s.mask)
		build.KMOVW(s.mask, s.bitmap.As32())
		return s
	}
	build.VMOVMSKPS(v.disjoint(a, b), s.bitmap.As32())
	build.XORL(operand.U32(0xFF), s.bitmap.As32())
	return s
}

// negative selects the lanes whose sign is set.
func (v isa) negative(a vector) selection {
	s := selection{bitmap: build.GP64()}
	if v.isAVX512() {
		s.mask = build.K()
		build.VPMOVD2M(a, s.mask)
		build.KMOVW(s.mask, s.bitmap.As32())
	} else {
		build.VMOVMSKPS(a, s.bitmap.As32())
	}
	return s
}

// disjoint returns all ones in the lanes in which two vectors have no bit in common. It is for AVX2.
func (v isa) disjoint(a operand.Op, b vector) vector {
	return v.apply(build.VPCMPEQD, v.zero(), v.apply(and, a, b))
}

// selectionAt reads a bitmap of 16 bits.
func (v isa) selectionAt(from operand.Mem) selection {
	s := selection{bitmap: build.GP64()}
	build.MOVWLZX(from, s.bitmap.As32())
	if v.isAVX512() {
		s.mask = build.K()
		build.KMOVW(from, s.mask)
	}
	return s
}

// count returns the number of lanes.
func (s selection) count() reg.GPVirtual {
	count := build.GP64()
	build.POPCNTL(s.bitmap.As32(), count.As32())
	return count
}

// advance moves an address or an offset on by 4 bytes for each lane of the selection.
func (s selection) advance(position reg.GPVirtual) {
	build.LEAQ(operand.Mem{Base: position, Index: s.count(), Scale: 4}, position)
}

// firstLane copies lane 0 of a vector into a new register.
func firstLane(a vector) reg.GPVirtual {
	lane := build.GP64()
	build.VMOVD(a.AsX(), lane.As32())
	return lane
}

// orWhere is c |= value, in the lanes in which a and b have a bit in common.
func (v isa) orWhere(a operand.Op, b, value, c vector) {
	if v.isAVX512() {
		mask := build.K()
		build.VPTESTMD(a, b, mask)
		build.VPORD(value, c, mask, c)
	} else {
		or(v.apply(andNot, value, v.disjoint(a, b)), c, c)
	}
}

// compressor returns a function that moves the selected lanes of a vector to its start. The lanes after them are
// undefined.
func (v isa) compressor(s selection) func(vector) vector {
	if v.isAVX512() {
		// The destination is also the source, because some processors wait for its old value anyway.
		return func(a vector) vector {
			build.VPCOMPRESSD(a, s.mask, a)
			return a
		}
	}
	order := v.permutation(s, "compression", func(bitmap uint8, lane int) int {
		for range lane {
			bitmap &= bitmap - 1
		}
		return bits.TrailingZeros8(bitmap) % 8
	})
	return func(a vector) vector { return v.apply(build.VPERMD, a, order) }
}

// expander returns the inverse of compressor. Its function replaces the selected lanes of a vector with the first lanes
// of another, which is in memory.
func (v isa) expander(s selection) func(from operand.Mem, into vector) {
	if v.isAVX512() {
		return func(from operand.Mem, into vector) { build.VPEXPANDD(v.load(from), s.mask, into) }
	}
	// The sign of a lane's index says whether it is selected, and the permutation ignores it.
	order := v.permutation(s, "expansion", func(bitmap uint8, lane int) int {
		return bits.OnesCount8(bitmap&(1<<lane-1)) | int(bitmap>>lane&1)<<7
	})
	return func(from operand.Mem, into vector) {
		build.VBLENDVPS(order, v.apply(build.VPERMD, from, order), into, into)
	}
}

// permutation looks a selection up in a table with a signed byte for each lane. AVX2 has no instruction that
// compresses or expands.
func (v isa) permutation(s selection, name string, source func(bitmap uint8, lane int) int) vector {
	words := make([]uint64, 256)
	for bitmap := range words {
		for lane := range 8 {
			words[bitmap] |= uint64(source(uint8(bitmap), lane)) << (8 * lane)
		}
	}
	start := build.GP64()
	build.LEAQ(table(name, words), start)
	return v.apply(build.VPMOVSXBD, operand.Mem{Base: start, Index: s.bitmap, Scale: 8})
}

// laneConstant returns the address of a read-only vector whose lanes depend on their numbers.
func laneConstant(name string, value func(lane uint32) uint32) operand.Mem {
	var words []uint64
	for lane := uint32(0); lane < 16; lane += 2 {
		words = append(words, uint64(value(lane+1))<<32|uint64(value(lane)))
	}
	return table(name, words)
}
