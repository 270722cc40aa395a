package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/numeric/random"
)

const rounds = 10

// newKeys works out the two keys of each round, in the frame.
func newKeys(seed operand.Mem) operand.Mem {
	keys := build.AllocLocal(8 * rounds)
	for half, step := range []uint32{random.Weyl0, random.Weyl1} {
		key := build.GP32()
		build.MOVL(seed.Offset(4*half), key)
		for round := range rounds {
			build.MOVL(key, keys.Offset(8*round+4*half))
			build.ADDL(operand.U32(step), key)
		}
	}
	return keys
}

// blocks returns the Philox block of each half-word. Only one word of the counter varies between them.
//
// A multiplication takes the low half of each word and gives a whole one. So the low and the high halves go
// through the rounds apart, each in the low half of a word whose high half does not matter.
func (v vectors) blocks(keys operand.Mem, counter [4]vector, varying int) (block [4]vector) {
	halves := [2][4]vector{counter, counter}
	halves[1][varying] = v.highHalves(counter[varying])
	factors := [2]vector{v.load(constant("multiplier0", random.Multiplier0)), v.load(constant("multiplier1", random.Multiplier1))}
	for round := range rounds {
		for h, c := range halves {
			a := v.of(build.VPMULUDQ, c[0], factors[0])
			b := v.of(build.VPMULUDQ, c[2], factors[1])
			halves[h] = [4]vector{v.highHalves(b), b, v.highHalves(a), a}
			v.xorKey(keys.Offset(8*round), c[1], halves[h][0])
			v.xorKey(keys.Offset(8*round+4), c[3], halves[h][2])
		}
	}
	for j := range block {
		block[j] = v.join(halves[0][j], halves[1][j])
	}
	return block
}

func (v vectors) xorKey(key operand.Mem, b, c vector) {
	if v.wide() {
		build.VPTERNLOGD_BCST(operand.U8(first^second^third), key, b, c)
	} else {
		v.xorBoth(v.halfWords(key), b, c)
	}
}

func (v vectors) philox() {
	b := begin[simd.Blocks](v, "philox")
	keys, runs := newKeys(b.field("Seed")), b.load("Runs")
	loop("runs", v.bytes, shifted(b.field("Length"), 2), func(i reg.GPVirtual) {
		counter := [4]vector{v.halfWords(b.field("Place")), v.halfWords(b.field("Step")), v.load(at(runs, i)), v.halfWords(b.field("Draw"))}
		for j, word := range v.blocks(keys, counter, 2) {
			v.store(word, at(load(b.field("Words").Offset(24*j)), i))
		}
	})
	end()
}
