package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/state/field"
)

func (v isa) spread() {
	s := begin[simd.Spread](v, "spread")
	out := s.load("Out")
	above := s.load("Above")
	row := s.load("Row")
	below := s.load("Below")
	rate := v.broadcast32(s.field("Rate"))
	four := v.load(constant("four", twice(math.Float32bits(4))))
	loop("shares", v.bytes, shifted(s.length("Out"), 2), func(i reg.GPVirtual) {
		here := v.load(at(row, i).Offset(4))
		horizontal := v.apply(build.VADDPS, at(row, i), v.load(at(row, i).Offset(8)))
		vertical := v.apply(build.VADDPS, at(above, i), v.load(at(below, i)))
		around := v.apply(build.VADDPS, horizontal, vertical)
		laplacian := v.apply(build.VSUBPS, v.apply(build.VMULPS, four, here), around)
		change := v.apply(build.VMULPS, rate, laplacian)
		v.store(v.apply(build.VADDPS, here, change), at(out, i))
	})
	end()
}

// A locator returns the address, in an array, of the vector that a loop has come to.
type locator func(array reg.Register) operand.Mem

// sumOver loops over the cells of a simd.Reaction, and sets its Sums to the sum of what a body returns. AVX2 keeps two
// vectors of sums, so that each cell goes into the same part as with AVX-512.
func (v isa) sumOver(r structPointer, body func(in locator) vector) {
	var sums []vector
	for range 4 * simd.Lanes / v.bytes {
		sums = append(sums, v.zero())
	}
	loop("shares", 4*simd.Lanes, shifted(r.length("From"), 2), func(i reg.GPVirtual) {
		for half, sum := range sums {
			in := func(array reg.Register) operand.Mem { return at(array, i).Offset(half * v.bytes) }
			build.VADDPS(body(in), sum, sum)
		}
	})
	for half, sum := range sums {
		v.store(sum, r.field("Sums").Offset(half*v.bytes))
	}
}

func (v isa) react() {
	r := begin[simd.Reaction](v, "react")
	from := r.load("From")
	to := r.load("To")
	a := r.load("A")
	b := r.load("B")
	rate := v.broadcast32(r.field("Rate"))
	v.sumOver(r, func(in locator) vector {
		moved := v.apply(build.VMULPS, in(b), v.apply(build.VMULPS, in(a), rate))
		v.store(v.apply(build.VSUBPS, moved, v.load(in(from))), in(from))
		v.store(v.apply(build.VADDPS, in(to), moved), in(to))
		return moved
	})
	end()
}

func (v isa) settle() {
	r := begin[simd.Reaction](v, "settle")
	from := r.load("From")
	least := v.load(constant("least", twice(math.Float32bits(field.MinShare))))
	v.sumOver(r, func(in locator) vector {
		// The bits of positive floats are in the same order as their values. So a share is too small if it has the
		// sign bit, or if the difference of the bits, as integers, has it.
		shares := v.load(in(from))
		difference := v.apply(build.VPSUBD, least, shares)
		tooSmall := v.apply(build.VPSRAD, operand.U8(31), v.apply(or, shares, difference))
		settled := v.apply(andNot, shares, tooSmall)
		v.store(settled, in(from))
		return settled
	})
	end()
}
