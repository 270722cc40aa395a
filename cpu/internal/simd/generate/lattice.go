package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/epigpu/epigpu/cpu/internal/simd"
)

// takeBit shifts a number down, and returns a vector that is all ones if the bit shifted out was.
func (v vectors) takeBit(number reg.GPVirtual) vector {
	mask := build.GP64()
	build.XORL(mask.As32(), mask.As32())
	build.SHRQ(operand.U8(1), number)
	build.SBBQ(operand.U8(0), mask)
	return v.spill(mask)
}

func (v vectors) match() {
	m := begin[simd.Match](v, "match")
	plane := m.load("Planes.Words")
	among := m.load("Among")
	out := m.load("Out")
	length := shifted(m.length("Out"), 3)
	value := m.load("Value")
	loop("planes", 1, m.field("Planes.Depth"), func(reg.GPVirtual) {
		wanted := v.takeBit(value)
		loop("words", v.bytes, length, func(i reg.GPVirtual) {
			v.store(v.of(andNot, at(among, i), v.of(xor, at(plane, i), wanted)), at(out, i))
		})
		build.MOVQ(out, among)
		build.ADDQ(shifted(m.field("Planes.Span"), 3), plane)
	})
	end()
}

func (v vectors) assign() {
	a := begin[simd.Assign](v, "assign")
	plane := a.load("Planes.Words")
	marked := a.load("Marked")
	length := shifted(a.length("Marked"), 3)
	value := a.load("Value")
	loop("planes", 1, a.field("Planes.Depth"), func(reg.GPVirtual) {
		wanted := v.takeBit(value)
		loop("words", v.bytes, length, func(i reg.GPVirtual) {
			old := v.load(at(plane, i))
			v.store(v.of(xor, old, v.of(and, at(marked, i), v.of(xor, old, wanted))), at(plane, i))
		})
		build.ADDQ(shifted(a.field("Planes.Span"), 3), plane)
	})
	end()
}

// add adds a and b to sum, and returns the carry.
func (v vectors) add(a, b, sum vector) vector {
	carry := v.load(sum)
	v.majority(a, b, carry)
	v.xorBoth(a, b, sum)
	return carry
}

func (v vectors) neighbors() {
	n := begin[simd.Neighbors](v, "neighbors")
	above := n.load("Above")
	beside := n.load("Beside")
	below := n.load("Below")
	out := row{n.load("Planes.Words"), shifted(n.field("Planes.Span"), 3), build.GP64()}
	build.LEAQ(operand.Mem{Base: out.span, Index: out.span, Scale: 2}, out.triple)
	loop("words", v.bytes, shifted(n.field("Length"), 3), func(i reg.GPVirtual) {
		ones, zero := v.load(at(above, i).Offset(8)), v.zero()
		addSides := func(row reg.GPVirtual) vector {
			left, right := v.sides(at(row, i), v.load(at(row, i).Offset(8)), at(row, i).Offset(16))
			return v.add(left, right, ones)
		}
		twos := addSides(beside)
		fours := v.add(v.add(v.load(at(below, i).Offset(8)), zero, ones), zero, twos)
		build.CMPQ(n.field("Planes.Depth"), operand.U8(4))
		unless(build.JNE, "counted", func() {
			v.store(v.add(v.add(addSides(above), addSides(below), twos), zero, fours), out.plane(3))
		})
		for p, digit := range []vector{ones, twos, fours} {
			v.store(digit, out.plane(p))
		}
		build.ADDQ(operand.U8(v.bytes), out.first)
	})
	end()
}

// decide makes a pass for each random block, over the vectors that still have an undecided cell. The turns
// of a pass do not wait for each other, so their long chains of multiplications overlap.
func (v vectors) decide() {
	l := begin[simd.Lot](v, "decide")
	success := l.load("Success")
	undecided := l.load("Undecided")
	length := shifted(l.length("Success"), 3)
	places := l.load("Places")
	cases := shifted(l.length("Starts"), 3)
	limits := l.load("Limits")
	keys := newKeys(l.field("Stream.Seed"))
	eachCase := func(label string, i reg.GPVirtual, body func(cells vector, c reg.GPVirtual)) {
		arena, starts := l.load("Arena"), l.load("Starts")
		build.ADDQ(i, arena)
		loop(label, 8, cases, func(c reg.GPVirtual) { body(v.load(operand.Mem{Base: arena, Index: load(at(starts, c)), Scale: 8}), c) })
	}
	loop("gather", v.bytes, length, func(i reg.GPVirtual) {
		all := v.zero()
		v.store(all, at(success, i))
		eachCase("union", i, func(cells vector, _ reg.GPVirtual) { or(cells, all, all) })
		v.store(all, at(undecided, i))
	})
	draw := build.AllocLocal(8)
	loop("blocks", 1, operand.U8(16), func(block reg.GPVirtual) {
		number, left := build.GP64(), v.zero()
		build.MOVL(l.field("Draw"), number.As32())
		build.ADDQ(block, number)
		build.MOVQ(number, draw)
		loop("words", v.bytes, length, func(i reg.GPVirtual) {
			v.test(v.load(at(undecided, i)))
			unless(build.JZ, "decided", func() {
				place := v.of(build.VPADDD, at(places, i), v.halfWords(l.field("FirstPlace")))
				drawn := v.blocks(keys, [4]vector{place, v.halfWords(l.field("Step")), v.halfWords(l.field("Stream.Run")), v.halfWords(draw)}, 0)
				digits := []vector{v.zero(), v.zero(), v.zero(), v.zero()}
				eachCase("limits", i, func(cells vector, c reg.GPVirtual) {
					for j, digit := range digits {
						v.orCommon(v.words(operand.Mem{Base: limits, Index: c, Scale: 4, Disp: 8 * j}), cells, digit)
					}
				})
				open, won := v.load(at(undecided, i)), v.load(at(success, i))
				for j, digit := range digits {
					settled := v.of(and, open, v.of(xor, digit, drawn[j]))
					v.orCommon(settled, digit, won)
					xor(settled, open, open)
				}
				v.store(won, at(success, i))
				v.store(open, at(undecided, i))
				or(open, left, left)
			})
		})
		build.LEAQ(operand.Mem{Base: limits, Index: cases, Scale: 4}, limits)
		v.test(left)
		build.JZ(operand.LabelRef("done"))
	})
	build.Label("done")
	end()
}

func (v vectors) move() {
	m := begin[simd.Move](v, "move")
	from := m.load("From")
	success := m.load("Success")
	length := shifted(m.length("Success"), 3)
	plane, flips := m.load("Planes.Words"), m.load("Flips")
	loop("planes", 1, m.field("Planes.Depth"), func(reg.GPVirtual) {
		build.SHRQ(operand.U8(1), flips)
		unless(build.JCC, "same", func() {
			loop("flip", v.bytes, length, func(i reg.GPVirtual) {
				v.store(v.of(xor, at(plane, i), v.of(and, at(from, i), v.load(at(success, i)))), at(plane, i))
			})
		})
		build.ADDQ(shifted(m.field("Planes.Span"), 3), plane)
	})
	total := v.zero()
	loop("words", v.bytes, length, func(i reg.GPVirtual) {
		moved := v.of(and, at(from, i), v.load(at(success, i)))
		v.store(v.of(xor, at(from, i), moved), at(from, i))
		build.VPADDQ(v.count(moved), total, total)
	})
	v.store(total, m.field("Moved"))
	end()
}
