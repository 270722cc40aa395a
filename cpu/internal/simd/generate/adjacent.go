package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/epigpu/epigpu/cpu/internal/simd"
)

// lookahead is how many nodes before it needs them the kernel prefetches neighbors. It prefetches their start twice as
// far ahead.
const lookahead = 24

func (v isa) adjacent() {
	a := begin[simd.Adjacent](v, "adjacent")
	starts := a.load("Starts")
	neighbors := a.load("Neighbors")
	nodes := a.load("Nodes")
	out := a.load("Out")
	last := load(a.length("Nodes"))
	build.DECQ(last)
	item := func(array, index reg.Register) operand.Mem { return operand.Mem{Base: array, Index: index, Scale: 4} }
	taken := build.GP64()
	length := build.GP64()
	build.XORL(taken.As32(), taken.As32())
	build.XORL(length.As32(), length.As32())
	// startAhead returns the address of the start of the node so far ahead, or else of the last node.
	startAhead := func(distance int) operand.Mem {
		i := build.GP64()
		build.LEAQ(operand.Mem{Base: taken, Disp: distance}, i)
		build.CMPQ(i, last)
		build.CMOVQHI(last, i)
		return item(starts, load32(item(nodes, i)))
	}

	build.Label("nodes")
	build.PREFETCHT0(startAhead(2 * lookahead))
	soon := startAhead(lookahead)
	build.PREFETCHT0(item(neighbors, load32(soon)))
	build.PREFETCHT0(item(neighbors, load32(soon.Offset(4))).Offset(-4))

	now := item(starts, load32(item(nodes, taken)))
	from := load32(now)
	left := load32(now.Offset(4))
	build.SUBQ(from, left)
	to := load(length)
	newLength := load(length)
	build.ADDQ(left, newLength)
	build.CMPQ(newLength, a.length("Out"))
	build.JA(operand.LabelRef("done"))
	build.MOVQ(newLength, length)

	build.Label("copy")
	for offset := 0; offset < 4*simd.AdjacentSlack; offset += v.bytes {
		v.store(v.loadFirst(item(neighbors, from).Offset(offset), left), item(out, to).Offset(offset))
		build.SUBQ(operand.U8(v.bytes/4), left)
	}
	build.LEAQ(operand.Mem{Base: from, Disp: simd.AdjacentSlack}, from)
	build.LEAQ(operand.Mem{Base: to, Disp: simd.AdjacentSlack}, to)
	build.JG(operand.LabelRef("copy"))

	build.INCQ(taken)
	build.CMPQ(taken, last)
	build.JBE(operand.LabelRef("nodes"))
	build.Label("done")
	build.MOVQ(taken, a.field("Taken"))
	build.MOVQ(length, a.field("Length"))
	end()
}

// loadFirst loads a vector, but reads no more than so many half-words, which may be none or fewer. It changes no flags.
func (v isa) loadFirst(from operand.Mem, count reg.GPVirtual) vector {
	positions := laneConstant("positions", func(lane uint32) uint32 { return lane })
	result := v.newVector()
	if v.isAVX512() {
		mask := build.K()
		build.VPCMPGTD(positions, v.apply(build.VPBROADCASTD, count.As32()), mask)
		build.VMOVDQU32_Z(from, mask, result)
	} else {
		low := build.XMM()
		build.VMOVQ(count, low)
		build.VPMASKMOVD(from, v.apply(build.VPCMPGTD, positions, v.broadcast32(low)), result)
	}
	return result
}
