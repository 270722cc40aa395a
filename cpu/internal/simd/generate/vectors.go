package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// vectors is an instruction set. Its operations take their result last, as Go's assembler does, and their
// first operand may be in memory.
type vectors struct {
	name  string
	bytes int
}

type vector = reg.VecVirtual

func (v vectors) wide() bool { return v.bytes == 64 }

func (v vectors) fresh() vector {
	if v.wide() {
		return build.ZMM()
	}
	return build.YMM()
}

// The instructions for floats serve both widths, and on current processors cost nothing more.
func (vectors) store(from, to operand.Op) { build.VMOVUPS(from, to) }

func (v vectors) load(from operand.Op) vector { return v.of(build.VMOVUPS, from) }

// of applies an instruction into a new register.
func (v vectors) of(instruction func(...operand.Op), operands ...operand.Op) vector {
	result := v.fresh()
	instruction(append(operands, result)...)
	return result
}

var (
	and, or, xor = build.VANDPS, build.VORPS, build.VXORPS
	// andNot is a &^ b.
	andNot = build.VANDNPS
)

func (v vectors) zero() vector {
	result := v.fresh()
	xor(result, result, result)
	return result
}

func (v vectors) words(from operand.Op) vector     { return v.of(build.VPBROADCASTQ, from) }
func (v vectors) halfWords(from operand.Op) vector { return v.of(build.VPBROADCASTD, from) }

// spill makes a vector of the word in a register.
func (v vectors) spill(word reg.Register) vector {
	low := build.XMM()
	build.VMOVQ(word, low)
	return v.words(low)
}

// The truth tables of the three operands of VPTERNLOGQ.
const first, second, third = 0xAA, 0xCC, 0xF0

// logic replaces c with a function of a, b and c: by its truth table, or else by some narrow instructions.
func (v vectors) logic(table uint8, a operand.Op, b, c vector, narrow func()) {
	if v.wide() {
		build.VPTERNLOGQ(operand.U8(table), a, b, c)
	} else {
		narrow()
	}
}

// orBoth is c |= a | b.
func (v vectors) orBoth(a operand.Op, b, c vector) {
	v.logic(first|second|third, a, b, c, func() { or(v.of(or, a, b), c, c) })
}

// xorBoth is c ^= a ^ b.
func (v vectors) xorBoth(a operand.Op, b, c vector) {
	v.logic(first^second^third, a, b, c, func() { xor(v.of(xor, a, b), c, c) })
}

// orCommon is c |= a & b.
func (v vectors) orCommon(a operand.Op, b, c vector) {
	v.logic(first&second|third, a, b, c, func() { or(v.of(and, a, b), c, c) })
}

// andEither is c &= a | b.
func (v vectors) andEither(a operand.Op, b, c vector) {
	v.logic((first|second)&third, a, b, c, func() { and(v.of(or, a, b), c, c) })
}

// majority sets c to the bits that two of a, b and c have.
func (v vectors) majority(a operand.Op, b, c vector) {
	v.logic(first&second|(first|second)&third, a, b, c, func() {
		and(v.of(or, a, b), c, c)
		or(v.of(and, a, b), c, c)
	})
}

// sides returns what each cell's left and right neighbor holds, given the words before and after its own.
func (v vectors) sides(before operand.Op, here vector, after operand.Op) (left, right vector) {
	if v.wide() {
		return v.of(build.VPSHLDQ, operand.U8(1), before, here), v.of(build.VPSHRDQ, operand.U8(1), after, here)
	}
	left = v.of(or, v.of(build.VPSRLQ, operand.U8(63), v.load(before)), v.of(build.VPADDQ, here, here))
	return left, v.of(or, v.of(build.VPSLLQ, operand.U8(63), v.load(after)), v.of(build.VPSRLQ, operand.U8(1), here))
}

// test sets the zero flag if a vector is all 0.
func (v vectors) test(a vector) {
	if v.wide() {
		mask := build.K()
		build.VPTESTMQ(a, a, mask)
		build.KORTESTW(mask, mask)
	} else {
		build.VPTEST(a, a)
	}
}

// count returns the number of ones in each word. AVX2 looks it up for each four bits.
func (v vectors) count(a vector) vector {
	if v.wide() {
		return v.of(build.VPOPCNTQ, a)
	}
	table := v.load(constant("ones", 0x0302020102010100, 0x0403030203020201))
	nibble := constant("nibble", 0x0F0F0F0F0F0F0F0F)
	low := v.of(build.VPSHUFB, v.of(and, nibble, a), table)
	high := v.of(build.VPSHUFB, v.of(and, nibble, v.of(build.VPSRLQ, operand.U8(4), a)), table)
	build.VPSADBW(v.zero(), v.of(build.VPADDB, low, high), low)
	return low
}

func (v vectors) highHalves(a vector) vector { return v.of(build.VPSRLQ, operand.U8(32), a) }

// join makes words of the low halves of two vectors.
func (v vectors) join(low, high vector) vector {
	return v.blend(low, v.of(build.VPSLLQ, operand.U8(32), high))
}

// blend takes the low halves of one vector and the high halves of another, which it changes.
func (v vectors) blend(low, high vector) vector {
	if !v.wide() {
		build.VPBLENDD(operand.U8(0xAA), high, low, high)
		return high
	}
	build.VPTERNLOGQ(operand.U8(first&second|third&^first), constant("lowHalf", 1<<32-1), low, high)
	return high
}

var constants = map[string]operand.Mem{}

// constant returns a vector in memory that repeats some words.
func constant(name string, words ...uint64) operand.Mem {
	if _, known := constants[name]; !known {
		constants[name] = build.GLOBL(name, build.RODATA|build.NOPTR)
		for i := range 8 {
			build.DATA(8*i, operand.U64(words[i%len(words)]))
		}
	}
	return constants[name]
}

// twice fills both halves of a word.
func twice(half uint32) uint64 { return uint64(half)<<32 | uint64(half) }
