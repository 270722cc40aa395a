package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/state/field"
)

func (v vectors) spread() {
	s := begin[simd.Spread](v, "spread")
	out := s.load("Out")
	above := s.load("Above")
	row := s.load("Row")
	below := s.load("Below")
	rate := v.halfWords(s.field("Rate"))
	four := v.load(constant("four", twice(math.Float32bits(4))))
	loop("shares", v.bytes, shifted(s.length("Out"), 2), func(i reg.GPVirtual) {
		here := v.load(at(row, i).Offset(4))
		around := v.of(build.VADDPS, v.of(build.VADDPS, at(row, i), v.load(at(row, i).Offset(8))), v.of(build.VADDPS, at(above, i), v.load(at(below, i))))
		laplacian := v.of(build.VSUBPS, v.of(build.VMULPS, four, here), around)
		v.store(v.of(build.VADDPS, here, v.of(build.VMULPS, rate, laplacian)), at(out, i))
	})
	end()
}

// summing goes over From, and sets Sums to the sum of what a body returns, in the same lanes at any width.
func (v vectors) summing(r record, body func(in func(array reg.Register) operand.Mem) vector) {
	var sums []vector
	for range 4 * simd.Lanes / v.bytes {
		sums = append(sums, v.zero())
	}
	loop("shares", 4*simd.Lanes, shifted(r.length("From"), 2), func(i reg.GPVirtual) {
		for part, sum := range sums {
			build.VADDPS(body(func(array reg.Register) operand.Mem { return at(array, i).Offset(part * v.bytes) }), sum, sum)
		}
	})
	for part, sum := range sums {
		v.store(sum, r.field("Sums").Offset(part*v.bytes))
	}
	end()
}

func (v vectors) react() {
	r := begin[simd.Reaction](v, "react")
	from := r.load("From")
	to := r.load("To")
	a := r.load("A")
	b := r.load("B")
	rate := v.halfWords(r.field("Rate"))
	v.summing(r, func(in func(reg.Register) operand.Mem) vector {
		moved := v.of(build.VMULPS, in(b), v.of(build.VMULPS, in(a), rate))
		v.store(v.of(build.VSUBPS, moved, v.load(in(from))), in(from))
		v.store(v.of(build.VADDPS, in(to), moved), in(to))
		return moved
	})
}

func (v vectors) settle() {
	r := begin[simd.Reaction](v, "settle")
	from := r.load("From")
	least := v.load(constant("least", twice(math.Float32bits(field.MinShare))))
	v.summing(r, func(in func(reg.Register) operand.Mem) vector {
		// As whole numbers, floats below a positive one are less than it too.
		shares := v.load(in(from))
		below := v.of(build.VPSRAD, operand.U8(31), v.of(or, shares, v.of(build.VPSUBD, least, shares)))
		kept := v.of(andNot, shares, below)
		v.store(kept, in(from))
		return kept
	})
}
