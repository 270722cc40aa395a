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

// loadPlanes returns a vector of each of so many planes.
func (v isa) loadPlanes(from cursor, depth int) (digits []vector) {
	for p := range depth {
		digits = append(digits, v.load(from.plane(p)))
	}
	return digits
}

func (v isa) storePlanes(digits []vector, to cursor) {
	for p, digit := range digits {
		v.store(digit, to.plane(p))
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

// takeDigits is takeDigit for so many digits, from the lowest up.
func (v isa) takeDigits(number reg.GPVirtual, n int) (digits []vector) {
	for range n {
		digits = append(digits, v.takeDigit(number))
	}
	return digits
}

func (v isa) match() {
	m := begin[simd.Match](v, "match")
	among := m.load("Among")
	out := m.load("Out")
	length := shifted(m.length("Out"), 3)
	value := m.load("Value")
	from := newCursor(m.load("Planes.Words"), shifted(m.field("Planes.Span"), 3))
	eachDepth(m.field("Planes.Depth"), func(depth int) {
		digits := v.takeDigits(value, depth)
		loop(newLabel("words"), v.bytes, length, func(i reg.GPVirtual) {
			matching := v.load(at(among, i))
			for p, digit := range digits {
				plane := from.plane(p)
				v.ternary(third&^(first^second), plane, digit, matching, func() {
					andNot(matching, v.apply(xor, plane, digit), matching)
				})
			}
			v.store(matching, at(out, i))
			build.ADDQ(operand.U8(v.bytes), from.first)
		})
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

func (v isa) move() {
	m := begin[simd.Move](v, "move")
	from := m.load("From")
	success := m.load("Success")
	length := shifted(m.length("Success"), 3)
	flips := m.load("Flips")
	states := newCursor(m.load("Planes.Words"), shifted(m.field("Planes.Span"), 3))
	total := v.zero()
	eachDepth(m.field("Planes.Depth"), func(depth int) {
		digits := v.takeDigits(flips, depth)
		loop(newLabel("words"), v.bytes, length, func(i reg.GPVirtual) {
			unmoved := v.load(at(from, i))
			moved := v.apply(and, at(success, i), unmoved)
			v.store(v.apply(xor, unmoved, moved), at(from, i))
			for p, digit := range digits {
				address := states.plane(p)
				plane := v.load(address)
				v.ternary(third^first&second, moved, digit, plane, func() { xor(v.apply(and, moved, digit), plane, plane) })
				v.store(plane, address)
			}
			build.VPADDQ(v.onesCount(moved), total, total)
			build.ADDQ(operand.U8(v.bytes), states.first)
		})
	})
	build.ADDQ(v.sumOfWords(total), m.field("Moved"))
	end()
}
