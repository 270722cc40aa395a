package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// lanes is arithmetic on a 64-bit number in each word of a vector. Unlike those of isa, its operands are in the order
// of the formula, and the last may be in memory. A condition is a vector whose top bits are set where it holds, so
// the condition a < b is the difference a - b.
type lanes struct{ isa }

// number returns the address of a vector that has one number in every lane.
func number(value uint64) operand.Mem { return constant(fmt.Sprintf("number%x", value), value) }

func (v lanes) add(a vector, b operand.Op) vector    { return v.apply(build.VPADDQ, b, a) }
func (v lanes) sub(a vector, b operand.Op) vector    { return v.apply(build.VPSUBQ, b, a) }
func (v lanes) and(a vector, b operand.Op) vector    { return v.apply(and, b, a) }
func (v lanes) or(a vector, b operand.Op) vector     { return v.apply(or, b, a) }
func (v lanes) xor(a vector, b operand.Op) vector    { return v.apply(xor, b, a) }
func (v lanes) andNot(a operand.Op, b vector) vector { return v.apply(andNot, a, b) }
func (v lanes) shiftLeft(a vector, bits uint8) vector {
	return v.apply(build.VPSLLQ, operand.U8(bits), a)
}

func (v lanes) shiftRight(a vector, bits uint8) vector {
	return v.apply(build.VPSRLQ, operand.U8(bits), a)
}

// subFrom returns value - a.
func (v lanes) subFrom(value uint64, a operand.Op) vector { return v.sub(v.load(number(value)), a) }

// product returns the whole product of the low halves.
func (v lanes) product(a vector, b operand.Op) vector { return v.apply(build.VPMULUDQ, b, a) }

// shiftedProduct returns the product of the low halves, over 2^bits.
func (v lanes) shiftedProduct(a vector, b operand.Op, bits uint8) vector {
	return v.shiftRight(v.product(a, b), bits)
}

// signedProduct is shiftedProduct for signed halves, and at most 32 bits. Only the low half of its result is right.
func (v lanes) signedProduct(a vector, b operand.Op, bits uint8) vector {
	return v.shiftRight(v.apply(build.VPMULDQ, b, a), bits)
}

// lowProduct returns the low 64 bits of a times the low half of b.
func (v lanes) lowProduct(a vector, b operand.Op) vector {
	return v.add(v.shiftLeft(v.product(v.swapHalves(a), b), 32), v.product(a, b))
}

// scale returns a times the low half of b, over 2^32.
func (v lanes) scale(a vector, b operand.Op) vector {
	return v.add(v.product(v.swapHalves(a), b), v.shiftedProduct(a, b, 32))
}

// highProduct returns a b / 2^64.
func (v lanes) highProduct(a, b vector) vector {
	highA := v.swapHalves(a)
	highB := v.swapHalves(b)
	partial := v.add(v.product(highA, b), v.shiftedProduct(a, b, 32))
	middle := v.add(v.product(a, highB), v.and(partial, number(1<<32-1)))
	high := v.add(v.product(highA, highB), v.highHalves(partial))
	return v.add(high, v.highHalves(middle))
}

// floorLog2 returns the position of the highest set bit of numbers below 2^32. AVX2 finds it by bisection.
func (v lanes) floorLog2(a vector) vector {
	if v.isAVX512() {
		return v.xor(v.apply(build.VPLZCNTQ, a), number(63))
	}
	position := v.zero()
	for bits := uint64(16); bits > 0; bits /= 2 {
		shift := v.and(v.apply(build.VPCMPGTQ, number(1<<bits-1), a), number(bits))
		a = v.apply(build.VPSRLVQ, shift, a)
		position = v.add(position, shift)
	}
	return position
}

// spread returns all ones where a condition holds, and else 0.
func (v lanes) spread(condition vector) vector {
	if v.isAVX512() {
		return v.apply(build.VPSRAQ, operand.U8(63), condition)
	}
	return v.apply(build.VPCMPGTQ, condition, v.zero())
}

// mask returns a condition in a mask register of AVX-512.
func mask(condition vector) reg.OpmaskVirtual {
	k := build.K()
	build.VPMOVQ2M(condition, k)
	return k
}

// choose returns one number where a condition holds, and another elsewhere.
func (v lanes) choose(condition, then, otherwise vector) vector {
	if v.isAVX512() {
		return v.apply(build.VPBLENDMQ, then, otherwise, mask(condition))
	}
	result := v.newVector()
	build.VBLENDVPD(condition, then, otherwise, result)
	return result
}

// bitsOf returns a bit for each lane in which a condition holds, and sets the zero flag if there is none.
func (v lanes) bitsOf(condition vector) reg.GPVirtual {
	bits := build.GP64()
	if v.isAVX512() {
		build.KMOVB(mask(condition), bits.As32())
	} else {
		build.VMOVMSKPD(condition, bits.As32())
	}
	build.TESTQ(bits, bits)
	return bits
}

// gather returns the 64 bits at each index of a table whose entries have so many bytes.
func (v lanes) gather(table operand.Mem, entryBytes uint8, index vector) vector {
	table.Index = index
	table.Scale = entryBytes
	result := v.zero()
	if v.isAVX512() {
		all := build.K()
		build.KXNORB(reg.K0, reg.K0, all)
		build.VPGATHERQQ(table, all, result)
	} else {
		build.VPGATHERQQ(v.load(number(1<<63)), table, result)
	}
	return result
}

// loadHalves loads a 32-bit number into each lane.
func (v lanes) loadHalves(from operand.Mem) vector { return v.apply(build.VPMOVZXDQ, from) }

// storeHalves stores the low half of each lane.
func (v lanes) storeHalves(a vector, to operand.Mem) {
	if v.isAVX512() {
		build.VPMOVQD(a, to)
		return
	}
	packed := v.apply(build.VPERMD, a, v.load(constant("lowHalves", 0x2_00000000, 0x6_00000004)))
	build.VMOVUPS(packed.AsX(), to)
}

// appendWhere appends to some arrays the lanes in which a condition holds. The register has the length of the arrays,
// and is updated. Whole vectors are stored, so what follows the new end is overwritten.
func (v lanes) appendWhere(condition vector, length reg.GPVirtual, arrays []operand.Mem, values []vector) {
	bits := v.bitsOf(condition)
	compress := v.compressor(condition, bits)
	for i, array := range arrays {
		v.store(compress(values[i]), array.Idx(length, 8))
	}
	build.POPCNTQ(bits, bits)
	build.ADDQ(bits, length)
}

// compressor returns a function that moves to the front the lanes in which a condition holds. AVX2 has no instruction
// for that, so it looks up a permutation by the bits of the condition.
func (v lanes) compressor(condition vector, bits reg.GPVirtual) func(vector) vector {
	if v.isAVX512() {
		k := mask(condition)
		return func(a vector) vector {
			result := v.newVector()
			build.VPCOMPRESSQ_Z(a, k, result)
			return result
		}
	}
	table := build.GP64()
	build.LEAQ(compressions(), table)
	order := v.apply(build.VPMOVZXBD, operand.Mem{Base: table, Index: bits, Scale: 8})
	return func(a vector) vector { return v.apply(build.VPERMD, a, order) }
}

// compressions returns the address of a word for each set of four lanes, whose bytes list the half-words of that set.
func compressions() operand.Mem {
	orders := make([]uint64, 16)
	for set := range orders {
		for half := 7; half >= 0; half-- {
			if set>>(half/2)&1 != 0 {
				orders[set] = orders[set]<<8 | uint64(half)
			}
		}
	}
	return table("compressions", orders)
}
