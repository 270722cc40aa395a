package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/epigpu/epigpu/cpu/internal/simd"
)

// keepMembers gathers the half-word of the bitmap that has each key's bit.
func (v isa) keepMembers() {
	f := begin[simd.Filter](v, "keepMembers")
	keys := f.load("Keys")
	set := f.load("Set")
	low5 := v.load(constant("low5", twice(31)))
	v.filter(f, func(i reg.GPVirtual) vector {
		key := v.load(operand.Mem{Base: keys, Index: i, Scale: 4})
		words := v.gather32(set, v.apply(build.VPSRLD, operand.U8(5), key))
		toSign := v.apply(andNot, low5, key) // This is 31 - key%32.
		return v.apply(build.VPSLLVD, toSign, words)
	})
}

func (v isa) keepDigit() {
	f := begin[simd.Filter](v, "keepDigit")
	counts := f.load("Counts")
	toSign := v.apply(andNot, constant("low5", twice(31)), v.broadcast32(f.field("Digit")))
	v.filter(f, func(i reg.GPVirtual) vector {
		return v.apply(build.VPSLLVD, toSign, v.apply(build.VPMOVZXBD, at(counts, i)))
	})
}

// filter finishes a kernel that keeps the items for which a test sets the sign. The test is given the index of the first
// item of a vector.
func (v isa) filter(f structPointer, test func(i reg.GPVirtual) vector) {
	in := f.load("Items")
	out := f.load("Out")
	kept := build.GP64()
	build.XORL(kept.As32(), kept.As32())
	loop("items", v.bytes/4, load(f.length("Items")), func(i reg.GPVirtual) {
		items := v.load(operand.Mem{Base: in, Index: i, Scale: 4})
		chosen := v.negative(test(i))
		v.store(v.compressor(chosen)(items), operand.Mem{Base: out, Index: kept, Scale: 4})
		build.ADDQ(chosen.count(), kept)
	})
	build.MOVQ(kept, f.field("Kept"))
	end()
}

// gather32 returns the half-words of an array that a vector of indices chooses.
func (v isa) gather32(array reg.Register, indices vector) vector {
	from := operand.Mem{Base: array, Index: indices, Scale: 4}
	result := v.zero()
	if v.isAVX512() {
		all := build.K()
		build.KXNORW(reg.K0, reg.K0, all)
		build.VPGATHERDD(from, all, result)
	} else {
		build.VPGATHERDD(v.load(constant("allOnes", 1<<64-1)), from, result)
	}
	return result
}
