package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/numeric/random"
)

// bernoulli swaps the loops of the plain kernel. It makes a pass for each Philox block, over the vectors that still have
// an undecided cell. The iterations of a pass are independent, so their long chains of multiplications overlap.
func (v isa) bernoulli() {
	b := begin[simd.Bernoulli](v, "bernoulli")
	success := b.load("Success")
	undecided := b.load("Undecided")
	length := shifted(b.length("Success"), 3)
	places := b.load("Places")
	classes := shifted(b.length("Starts"), 3)
	thresholds := b.load("Thresholds")
	keys := roundKeys(b.field("Stream.Seed"))

	// eachClass gives a body the cells of each class at offset i, and 8 times the number of the class.
	eachClass := func(label string, i reg.GPVirtual, body func(cells vector, class reg.GPVirtual)) {
		masks := b.load("Masks")
		starts := b.load("Starts")
		build.ADDQ(i, masks)
		loop(label, 8, classes, func(class reg.GPVirtual) {
			start := load(at(starts, class))
			body(v.load(operand.Mem{Base: masks, Index: start, Scale: 8}), class)
		})
	}
	// At the start no cell has succeeded, and those of every class are undecided.
	loop("gather", v.bytes, length, func(i reg.GPVirtual) {
		union := v.zero()
		v.store(union, at(success, i))
		eachClass("union", i, func(cells vector, _ reg.GPVirtual) { or(cells, union, union) })
		v.store(union, at(undecided, i))
	})

	draw := build.AllocLocal(8)
	// compareBlock compares the next four digits at offset i, and returns the cells that are still undecided.
	compareBlock := func(i reg.GPVirtual) vector {
		place := v.apply(build.VPADDD, at(places, i), v.broadcast32(b.field("FirstPlace")))
		step := v.broadcast32(b.field("Step"))
		run := v.broadcast32(b.field("Stream.Run"))
		uniform := v.philoxBlocks(keys, [4]vector{place, step, run, v.broadcast32(draw)}, placeWord)
		digits := []vector{v.zero(), v.zero(), v.zero(), v.zero()}
		eachClass("thresholds", i, func(cells vector, class reg.GPVirtual) {
			for j, digit := range digits {
				threshold := v.broadcast64(operand.Mem{Base: thresholds, Index: class, Scale: 4, Disp: 8 * j})
				v.orCommon(threshold, cells, digit)
			}
		})
		remaining := v.load(at(undecided, i))
		succeeded := v.load(at(success, i))
		for j, digit := range digits {
			decided := v.apply(and, remaining, v.apply(xor, digit, uniform[j]))
			v.orCommon(decided, digit, succeeded)
			xor(decided, remaining, remaining)
		}
		v.store(succeeded, at(success, i))
		v.store(remaining, at(undecided, i))
		return remaining
	}
	loop("blocks", 1, operand.U8(random.BlocksPerUniform), func(block reg.GPVirtual) {
		number := build.GP64()
		anyUndecided := v.zero()
		build.MOVL(b.field("Draw"), number.As32())
		build.ADDQ(block, number)
		build.MOVQ(number, draw)
		loop("words", v.bytes, length, func(i reg.GPVirtual) {
			v.test(v.load(at(undecided, i)))
			unless(build.JZ, "decided", func() { or(compareBlock(i), anyUndecided, anyUndecided) })
		})
		build.LEAQ(operand.Mem{Base: thresholds, Index: classes, Scale: 4}, thresholds) // A Threshold has 32 bytes.
		v.test(anyUndecided)
		build.JZ(operand.LabelRef("done"))
	})
	build.Label("done")
	end()
}
