package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/epigpu/epigpu/cpu/internal/simd"
)

func (v isa) prefetch() {
	p := begin[simd.Prefetch](v, "prefetch")
	array := p.load("Array")
	indices := p.load("Indices")
	loop("indices", 4, shifted(p.length("Indices"), 2), func(i reg.GPVirtual) {
		index := build.GP64()
		build.MOVL(at(indices, i), index.As32())
		build.PREFETCHT1(operand.Mem{Base: array, Index: index, Scale: 4})
	})
	end()
}
