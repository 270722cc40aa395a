package main

import (
	"slices"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// An isa is an instruction set: AVX2 or AVX-512. Its methods hide the differences between them. As in Go's assembler,
// the destination is the last operand, and the first operand may be in memory.
type isa struct {
	name string
	// bytes is the size of a vector register.
	bytes int
}

type vector = reg.VecVirtual

func (v isa) isAVX512() bool { return v.bytes == 64 }

func (v isa) newVector() vector {
	if v.isAVX512() {
		return build.ZMM()
	}
	return build.YMM()
}

// apply emits an instruction whose destination is a new register, and returns that register.
func (v isa) apply(instruction func(...operand.Op), operands ...operand.Op) vector {
	result := v.newVector()
	instruction(append(operands, result)...)
	return result
}

// Moves and logic use the instructions for floats, which have the same names at both widths. On current processors they
// cost no more than those for integers.
var (
	and = build.VANDPS
	or  = build.VORPS
	xor = build.VXORPS
	// andNot is a &^ b.
	andNot = build.VANDNPS
)

func (isa) store(from, to operand.Op) { build.VMOVUPS(from, to) }

func (v isa) load(from operand.Op) vector { return v.apply(build.VMOVUPS, from) }

func (v isa) zero() vector {
	result := v.newVector()
	xor(result, result, result)
	return result
}

// broadcast64 returns a vector with a copy of one word in each of its words.
func (v isa) broadcast64(from operand.Op) vector { return v.apply(build.VPBROADCASTQ, from) }

// broadcast32 returns a vector with a copy of one 32-bit value in each of its half-words.
func (v isa) broadcast32(from operand.Op) vector { return v.apply(build.VPBROADCASTD, from) }

// broadcastRegister is broadcast64 for a general-purpose register.
func (v isa) broadcastRegister(word reg.Register) vector {
	low := build.XMM()
	build.VMOVQ(word, low)
	return v.broadcast64(low)
}

// These are the truth tables of the three operands of VPTERNLOGQ. A Boolean expression in them is its own truth table.
const first, second, third = 0xAA, 0xCC, 0xF0

// ternary replaces c with a Boolean function of a, b and c. AVX-512 needs one instruction for any truth table, and for
// AVX2 the caller supplies several.
func (v isa) ternary(table uint8, a operand.Op, b, c vector, inAVX2 func()) {
	if v.isAVX512() {
		build.VPTERNLOGQ(operand.U8(table), a, b, c)
	} else {
		inAVX2()
	}
}

// orBoth is c |= a | b.
func (v isa) orBoth(a operand.Op, b, c vector) {
	v.ternary(first|second|third, a, b, c, func() { or(v.apply(or, a, b), c, c) })
}

// orAll adds the bits of some vectors to c.
func (v isa) orAll(vectors []vector, c vector) {
	for pair := range slices.Chunk(vectors, 2) {
		if len(pair) == 2 {
			v.orBoth(pair[0], pair[1], c)
		} else {
			or(pair[0], c, c)
		}
	}
}

// xorBoth is c ^= a ^ b.
func (v isa) xorBoth(a operand.Op, b, c vector) {
	v.ternary(first^second^third, a, b, c, func() { xor(v.apply(xor, a, b), c, c) })
}

// orCommon is c |= a & b.
func (v isa) orCommon(a operand.Op, b, c vector) {
	v.ternary(first&second|third, a, b, c, func() { or(v.apply(and, a, b), c, c) })
}

// andEither is c &= a | b.
func (v isa) andEither(a operand.Op, b, c vector) {
	v.ternary((first|second)&third, a, b, c, func() { and(v.apply(or, a, b), c, c) })
}

// majority sets c to the bits that at least two of a, b and c have.
func (v isa) majority(a operand.Op, b, c vector) {
	v.ternary(first&second|(first|second)&third, a, b, c, func() {
		and(v.apply(or, a, b), c, c)
		or(v.apply(and, a, b), c, c)
	})
}

// fullAdder adds the binary digits a and b to sum, in each place, and returns the carry.
func (v isa) fullAdder(a, b, sum vector) vector {
	carry := v.load(sum)
	v.majority(a, b, carry)
	v.xorBoth(a, b, sum)
	return carry
}

// halfAdder adds the binary digit a to sum, in each place, and returns the carry.
func (v isa) halfAdder(a, sum vector) vector {
	carry := v.apply(and, a, sum)
	xor(a, sum, sum)
	return carry
}

// sides returns the marks of each cell's left and right neighbor, given the vectors that start one word before and one
// word after its own.
func (v isa) sides(before operand.Op, here vector, after operand.Op) (left, right vector) {
	if v.isAVX512() {
		left = v.apply(build.VPSHLDQ, operand.U8(1), before, here)
		right = v.apply(build.VPSHRDQ, operand.U8(1), after, here)
		return left, right
	}
	fromBefore := v.apply(build.VPSRLQ, operand.U8(63), v.load(before))
	shiftedUp := v.apply(build.VPADDQ, here, here)
	left = v.apply(or, fromBefore, shiftedUp)
	fromAfter := v.apply(build.VPSLLQ, operand.U8(63), v.load(after))
	shiftedDown := v.apply(build.VPSRLQ, operand.U8(1), here)
	right = v.apply(or, fromAfter, shiftedDown)
	return left, right
}

// test sets the zero flag if a vector is all 0.
func (v isa) test(a vector) {
	if v.isAVX512() {
		mask := build.K()
		build.VPTESTMQ(a, a, mask)
		build.KORTESTW(mask, mask)
	} else {
		build.VPTEST(a, a)
	}
}

// onesCount returns the number of ones in each word. AVX2 has no instruction for that, so it looks each nibble up in a
// table with a byte shuffle, and adds up the bytes of each word.
func (v isa) onesCount(a vector) vector {
	if v.isAVX512() {
		return v.apply(build.VPOPCNTQ, a)
	}
	table := v.load(constant("ones", 0x0302020102010100, 0x0403030203020201))
	nibble := constant("nibble", 0x0F0F0F0F0F0F0F0F)
	lookUp := func(bytes vector) vector { return v.apply(build.VPSHUFB, v.apply(and, nibble, bytes), table) }
	low := lookUp(a)
	high := lookUp(v.apply(build.VPSRLQ, operand.U8(4), a))
	zero := v.zero()
	build.VPSADBW(zero, v.apply(build.VPADDB, low, high), low)
	return low
}

// sumOfWords adds up the words of a vector, by adding its halves again and again.
func (v isa) sumOfWords(a vector) reg.GPVirtual {
	if v.isAVX512() {
		half := build.YMM()
		build.VEXTRACTI64X4(operand.U8(1), a, half)
		build.VPADDQ(a.AsY(), half, half)
		a = half
	}
	pair, upper := build.XMM(), build.XMM()
	build.VEXTRACTI128(operand.U8(1), a, pair)
	build.VPADDQ(a.AsX(), pair, pair)
	build.VPUNPCKHQDQ(pair, pair, upper)
	build.VPADDQ(upper, pair, pair)
	sum := build.GP64()
	build.VMOVQ(pair, sum)
	return sum
}

// highHalves moves the high half of each word into its low half.
func (v isa) highHalves(a vector) vector { return v.apply(build.VPSRLQ, operand.U8(32), a) }

// swapHalves brings the high halves to where a product takes them from. Its result comes sooner than a shift's.
func (v isa) swapHalves(a vector) vector { return v.apply(build.VPSHUFD, operand.U8(0xB1), a) }

// interleave makes words of the low halves of the words of two vectors.
func (v isa) interleave(low, high vector) vector {
	return v.blend(low, v.apply(build.VPSLLQ, operand.U8(32), high))
}

// blend makes words of the low halves of one vector and the high halves of another. It overwrites the second.
func (v isa) blend(low, high vector) vector {
	if v.isAVX512() {
		build.VPTERNLOGQ(operand.U8(first&second|third&^first), constant("lowHalf", 1<<32-1), low, high)
	} else {
		build.VPBLENDD(operand.U8(0xAA), high, low, high)
	}
	return high
}
