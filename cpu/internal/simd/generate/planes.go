package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/epigpu/epigpu/cpu/internal/simd"
)

// A cursor points at one vector of each of up to eight planes.
type cursor struct {
	// first is the address in plane 0, span the bytes from one plane to the next, and tripleSpan three times that.
	first, span, tripleSpan reg.GPVirtual
}

func newCursor(first, span reg.GPVirtual) cursor {
	c := cursor{first: first, span: span, tripleSpan: build.GP64()}
	build.LEAQ(operand.Mem{Base: span, Index: span, Scale: 2}, c.tripleSpan)
	return c
}

// plane returns the address in plane p. An address can scale its index only by a power of 2.
func (c cursor) plane(p int) operand.Mem {
	base := c.first
	if p >= 4 {
		base = build.GP64()
		build.LEAQ(operand.Mem{Base: c.first, Index: c.span, Scale: 4}, base)
	}
	switch p % 4 {
	case 0:
		return operand.Mem{Base: base}
	case 1:
		return at(base, c.span)
	case 2:
		return operand.Mem{Base: base, Index: c.span, Scale: 2}
	default:
		return at(base, c.tripleSpan)
	}
}

// takeDigit shifts the lowest binary digit out of a number, and returns a vector with that digit in every place.
func (v isa) takeDigit(number reg.GPVirtual) vector {
	mask := build.GP64()
	build.XORL(mask.As32(), mask.As32())
	build.SHRQ(operand.U8(1), number)
	build.SBBQ(operand.U8(0), mask)
	return v.broadcastRegister(mask)
}

func (v isa) match() {
	m := begin[simd.Match](v, "match")
	plane := m.load("Planes.Words")
	among := m.load("Among")
	out := m.load("Out")
	length := shifted(m.length("Out"), 3)
	value := m.load("Value")
	loop("planes", 1, m.field("Planes.Depth"), func(reg.GPVirtual) {
		digit := v.takeDigit(value)
		loop("words", v.bytes, length, func(i reg.GPVirtual) {
			differs := v.apply(xor, at(plane, i), digit)
			v.store(v.apply(andNot, at(among, i), differs), at(out, i))
		})
		build.MOVQ(out, among) // The next plane narrows down what this one has left.
		build.ADDQ(shifted(m.field("Planes.Span"), 3), plane)
	})
	end()
}

func (v isa) assign() {
	a := begin[simd.Assign](v, "assign")
	plane := a.load("Planes.Words")
	marked := a.load("Marked")
	length := shifted(a.length("Marked"), 3)
	value := a.load("Value")
	loop("planes", 1, a.field("Planes.Depth"), func(reg.GPVirtual) {
		digit := v.takeDigit(value)
		loop("words", v.bytes, length, func(i reg.GPVirtual) {
			old := v.load(at(plane, i))
			differs := v.apply(xor, old, digit)
			flips := v.apply(and, at(marked, i), differs)
			v.store(v.apply(xor, old, flips), at(plane, i))
		})
		build.ADDQ(shifted(a.field("Planes.Span"), 3), plane)
	})
	end()
}

func (v isa) neighbors() {
	n := begin[simd.Neighbors](v, "neighbors")
	above := n.load("Above")
	beside := n.load("Beside")
	below := n.load("Below")
	out := newCursor(n.load("Planes.Words"), shifted(n.field("Planes.Span"), 3))
	loop("words", v.bytes, shifted(n.field("Length"), 3), func(i reg.GPVirtual) {
		middle := func(row reg.GPVirtual) vector { return v.load(at(row, i).Offset(8)) }
		ones := middle(above)
		zero := v.zero()
		// addSides adds a row's left and right neighbors to the ones, and returns the carry.
		addSides := func(row reg.GPVirtual) vector {
			left, right := v.sides(at(row, i), middle(row), at(row, i).Offset(16))
			return v.fullAdder(left, right, ones)
		}
		twos := addSides(beside)
		carry := v.fullAdder(middle(below), zero, ones)
		fours := v.fullAdder(carry, zero, twos)
		build.CMPQ(n.field("Planes.Depth"), operand.U8(4))
		unless(build.JNE, "counted", func() {
			carry := v.fullAdder(addSides(above), addSides(below), twos)
			eights := v.fullAdder(carry, zero, fours)
			v.store(eights, out.plane(3))
		})
		v.store(ones, out.plane(0))
		v.store(twos, out.plane(1))
		v.store(fours, out.plane(2))
		build.ADDQ(operand.U8(v.bytes), out.first)
	})
	end()
}

func (v isa) move() {
	m := begin[simd.Move](v, "move")
	from := m.load("From")
	success := m.load("Success")
	length := shifted(m.length("Success"), 3)
	plane := m.load("Planes.Words")
	flips := m.load("Flips")
	moving := func(i reg.GPVirtual) vector { return v.apply(and, at(from, i), v.load(at(success, i))) }
	loop("planes", 1, m.field("Planes.Depth"), func(reg.GPVirtual) {
		build.SHRQ(operand.U8(1), flips)
		unless(build.JCC, "same", func() {
			loop("flip", v.bytes, length, func(i reg.GPVirtual) {
				v.store(v.apply(xor, at(plane, i), moving(i)), at(plane, i))
			})
		})
		build.ADDQ(shifted(m.field("Planes.Span"), 3), plane)
	})
	total := v.zero()
	loop("words", v.bytes, length, func(i reg.GPVirtual) {
		moved := moving(i)
		v.store(v.apply(xor, at(from, i), moved), at(from, i))
		build.VPADDQ(v.onesCount(moved), total, total)
	})
	v.store(total, m.field("Moved"))
	end()
}
