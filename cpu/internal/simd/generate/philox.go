package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/numeric/random"
)

// rounds is the 10 of Philox4x32-10.
const rounds = 10

// roundKeys works out the two 32-bit keys of each round, in the stack frame, and returns their address.
func roundKeys(seed operand.Mem) operand.Mem {
	keys := build.AllocLocal(8 * rounds)
	for half, increment := range []uint32{random.Weyl0, random.Weyl1} {
		key := build.GP32()
		build.MOVL(seed.Offset(4*half), key)
		for round := range rounds {
			build.MOVL(key, keys.Offset(8*round+4*half))
			build.ADDL(operand.U32(increment), key)
		}
	}
	return keys
}

// runBlocks returns the Philox block of the counter in each half-word. The counters differ only in their run.
//
// VPMULUDQ takes the low half of each word, and gives a whole word. So the counters of the low and of the high halves go
// through the rounds apart, each in the low half of a word whose high half does not matter.
func (v isa) runBlocks(keys operand.Mem, place, step, runs, draw vector) (block [4]vector) {
	halves := v.philoxRounds(keys, [2][4]vector{{place, step, runs, draw}, {place, step, v.highHalves(runs), draw}})
	for j := range block {
		block[j] = v.interleave(halves[0][j], halves[1][j])
	}
	return block
}

// philoxRounds turns two vectors of counters into their blocks. Each number is in the low half of a word.
func (v isa) philoxRounds(keys operand.Mem, halves [2][4]vector) [2][4]vector {
	multiplier0 := v.load(constant("multiplier0", random.Multiplier0))
	multiplier1 := v.load(constant("multiplier1", random.Multiplier1))
	for round := range rounds {
		for h, old := range halves {
			halves[h] = v.philoxRound(keys.Offset(8*round), old, multiplier0, multiplier1)
		}
	}
	return halves
}

// philoxRound returns a vector of counters after the round whose two keys are at some address.
func (v isa) philoxRound(keys operand.Mem, old [4]vector, multiplier0, multiplier1 vector) [4]vector {
	product0 := v.apply(build.VPMULUDQ, old[0], multiplier0)
	product1 := v.apply(build.VPMULUDQ, old[2], multiplier1)
	next := [4]vector{v.swapHalves(product1), product1, v.swapHalves(product0), product0}
	v.xorKey(keys, old[1], next[0])
	v.xorKey(keys.Offset(4), old[3], next[2])
	return next
}

// xorKey is c ^= key ^ b, for a 32-bit key in memory.
func (v isa) xorKey(key operand.Mem, b, c vector) {
	if v.isAVX512() {
		build.VPTERNLOGD_BCST(operand.U8(first^second^third), key, b, c)
	} else {
		v.xorBoth(v.broadcast32(key), b, c)
	}
}

func (v isa) philox() {
	const sliceBytes = 24
	b := begin[simd.Blocks](v, "philox")
	keys := roundKeys(b.field("Seed"))
	runs := b.load("Runs")
	loop("runs", v.bytes, shifted(b.field("Length"), 2), func(i reg.GPVirtual) {
		place := v.broadcast32(b.field("Place"))
		step := v.broadcast32(b.field("Step"))
		run := v.load(at(runs, i))
		draw := v.broadcast32(b.field("Draw"))
		for j, word := range v.runBlocks(keys, place, step, run, draw) {
			out := load(b.field("Words").Offset(sliceBytes * j))
			v.store(word, at(out, i))
		}
	})
	end()
}
