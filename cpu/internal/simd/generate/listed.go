package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/epigpu/epigpu/cpu/internal/simd"
)

// listedTrials compares all 32 lanes of each place bit-serially, as bernoulli does, and then picks out the one lane.
func (v isa) listedTrials() {
	t := begin[simd.ListedTrials](v, "listedTrials")
	philox := v.newPlacePhilox(t.field("Stream.Seed"), t.field("Step"), t.field("Stream.Run"))
	philox.setDraw(t.field("Draw"))
	// A shift to the left by 31 - Lane makes the lane's bit the sign.
	distance := build.GP64()
	build.MOVQ(operand.U32(31), distance)
	build.SUBQ(t.field("Lane"), distance)
	toSign := build.AllocLocal(16)
	build.MOVQ(distance, toSign)
	out := load(t.address)
	loop("nodes", v.bytes, shifted(t.field("Length"), 2), func(i reg.GPVirtual) {
		nodes := v.load(at(t.address, i).Offset(t.field("Nodes").Disp))
		place := v.apply(build.VPADDD, v.apply(build.VPADDD, nodes, nodes), v.broadcast32(t.field("Half")))
		below := v.zero()
		tied := v.load(constant("allOnes", 1<<64-1))
		for j, uniform := range philox.blocks([]vector{place})[0] {
			digit := v.broadcast64(t.field("Digits").Offset(8 * j))
			decided := v.apply(and, tied, v.apply(xor, digit, uniform))
			v.orCommon(decided, digit, below)
			xor(decided, tied, tied)
		}
		v.storeSigns(v.apply(build.VPSLLD, toSign, below), operand.Mem{Base: out, Disp: t.field("Below").Disp})
		v.storeSigns(v.apply(build.VPSLLD, toSign, tied), operand.Mem{Base: out, Disp: t.field("Tied").Disp})
		build.ADDQ(operand.U8(v.bytes/32), out)
	})
	end()
}

// storeSigns writes a bitmap of the signs of a vector's half-words.
func (v isa) storeSigns(a vector, to operand.Mem) {
	signs := v.negative(a).bitmap
	if v.isAVX512() {
		build.MOVW(signs.As16(), to)
	} else {
		build.MOVB(signs.As8(), to)
	}
}
