package main

import (
	"fmt"
	"reflect"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/state/planes"
)

func (v isa) mark() {
	m := begin[simd.Mark](v, "mark")
	w := structPointer{m.load("Wavefront"), reflect.TypeFor[simd.Wavefront]()}
	row := m.load("Planes")
	out := m.load("Out")
	span := shifted(w.field("Words"), 3)
	depth := shifted(w.field("Depth"), 3)
	loop("words", v.bytes, span, func(i reg.GPVirtual) {
		immune := v.zero()
		cycling := v.zero()
		plane := load(row)
		loop("planes", 8, depth, func(p reg.GPVirtual) {
			digit := v.load(at(plane, i))
			notInfectious := v.broadcast64(w.field("NotInfectious").Idx(p, 1))
			v.majority(notInfectious, digit, immune) // A step of the bit-serial comparator is a majority.
			or(digit, cycling, cycling)
			build.ADDQ(span, plane)
		})
		v.store(v.apply(andNot, cycling, immune), at(out, i).Offset(8))
	})
	end()
}

// planeMasks returns a function that gives the word of each plane, from an array, as a vector. AVX-512 has enough
// registers to keep them all, and AVX2 loads one each time.
func (v isa) planeMasks(array operand.Mem, depth int) func(plane int) vector {
	fromMemory := func(p int) vector { return v.broadcast64(array.Offset(8 * p)) }
	if !v.isAVX512() {
		return fromMemory
	}
	inRegisters := make([]vector, depth)
	for p := range inRegisters {
		inRegisters[p] = fromMemory(p)
	}
	return func(p int) vector { return inRegisters[p] }
}

// advance writes the kernel for one even number of planes.
func (v isa) advance(depth int) {
	w := begin[simd.Wavefront](v, fmt.Sprint("advance", depth))
	notLast := v.planeMasks(w.field("NotLast"), depth)
	notInfectious := v.planeMasks(w.field("NotInfectious"), depth)
	level := structPointer{w.load("Levels"), reflect.TypeFor[simd.Level]()}
	row := newCursor(nil, shifted(w.field("Words"), 3))
	loop("levels", 1, w.length("Levels"), func(l reg.GPVirtual) {
		inside := w.load("Inside")
		build.BTQ(l, w.load("Outside"))
		build.CMOVQCS(w.field("Zeros"), inside)
		row.first = level.load("Planes")
		above := level.load("Above")
		beside := level.load("Beside")
		below := level.load("Below")
		out := level.load("Out")
		union := v.zero()
		loop("words", v.bytes, row.span, func(i reg.GPVirtual) {
			exposed := v.exposed(w, at(above, i), at(beside, i), at(below, i))
			and(at(inside, i), exposed, exposed)
			infectious := v.step(row, depth, exposed, notLast, notInfectious)
			v.store(infectious, at(out, i).Offset(8))
			or(infectious, union, union)
			build.ADDQ(operand.U8(v.bytes), row.first)
		})

		sums := structPointer{shifted(l, 8), reflect.TypeFor[simd.Sums]()} // The Sums of a level have 2^8 bytes.
		build.ADDQ(w.field("Sums"), sums.address)
		build.BTQ(l, w.load("Checked"))
		unless(build.JCC, "checked", func() {
			v.test(union)
			unless(build.JZ, "clear", func() { build.MOVQ(operand.U32(1), sums.field("Infectious")) })
		})
		build.BTQ(l, w.load("Counted"))
		unless(build.JCC, "counted", func() {
			row.first = level.load("Planes")
			v.count(w, row, depth, l, out, sums)
		})
		wrapRow(w, out)
		build.ADDQ(operand.U8(level.to.Size()), level.address)
	})
	end()
}

// exposed returns the cells that have an infectious neighbor. Each of the three addresses is one word before the cells.
func (v isa) exposed(w structPointer, above, beside, below operand.Mem) vector {
	exposed := v.apply(or, above.Offset(8), v.load(below.Offset(8)))
	here := v.load(beside.Offset(8))
	before := v.load(beside)
	after := v.load(beside.Offset(16))
	build.CMPB(w.field("Moore"), operand.U8(0))
	unless(build.JE, "sides", func() {
		// In Moore's neighborhood, the rows above and below infect sideways too.
		or(exposed, here, here)
		v.orBoth(above, v.load(below), before)
		v.orBoth(above.Offset(16), v.load(below.Offset(16)), after)
	})
	left, right := v.sides(before, here, after)
	v.orBoth(left, right, exposed)
	return exposed
}

// step advances one vector of each plane, and returns the cells that are then infectious. It overwrites exposed.
func (v isa) step(row cursor, depth int, exposed vector, notLast, notInfectious func(int) vector) vector {
	digits := make([]vector, depth)
	for p := range digits {
		digits[p] = v.load(row.plane(p))
	}
	// The carry into the lowest digit marks the cells that are exposed or cycling.
	carry := exposed
	last := v.apply(or, notLast(0), digits[0])
	for p := 1; p < depth; p++ {
		v.andEither(notLast(p), digits[p], last)
		if p%2 == 1 {
			v.orBoth(digits[p-1], digits[p], carry)
		}
	}
	var immune, cycling vector
	for p, digit := range digits {
		incoming := carry
		if p < depth-1 {
			carry = v.apply(and, digit, incoming)
		}
		// This is digit = (digit ^ incoming) &^ last.
		v.ternary((first^third)&^second, incoming, last, digit, func() {
			andNot(v.apply(xor, incoming, digit), last, digit)
		})
		v.store(digit, row.plane(p))
		switch {
		case p == 1:
			cycling = v.apply(or, digits[0], digit)
		case p%2 == 1:
			v.orBoth(digits[p-1], digit, cycling)
		}
		if p == 0 {
			immune = v.apply(and, notInfectious(0), digit)
		} else {
			v.majority(notInfectious(p), digit, immune)
		}
	}
	return v.apply(andNot, cycling, immune)
}

// groupKeys returns (place + 1) * planes.KeyStep, as in planes.Term, for each group in the first vector of the row of
// level l. It overwrites the registers place and scratch.
func (v isa) groupKeys(w structPointer, l, place, scratch reg.GPVirtual) vector {
	build.MOVL(w.field("Pitch"), place.As32())
	build.IMULQ(l, place)
	build.NEGQ(place)
	build.ADDL(w.field("Place"), place.As32())

	// The top bit of the factor does not fit a signed immediate, so it is multiplied in by a shift.
	keyStep := uint32(planes.KeyStep)
	build.IMUL3L(operand.U32(keyStep&(1<<31-1)), place.As32(), scratch.As32())
	build.SHLL(operand.U8(31), place.As32())
	build.ADDL(scratch.As32(), place.As32())

	var multiples []uint64
	for i := uint32(1); i < 16; i += 2 {
		multiples = append(multiples, uint64((i+1)*keyStep)<<32|uint64(i*keyStep))
	}
	return v.apply(build.VPADDD, constant("keys", multiples...), v.broadcast32(v.broadcastRegister(place).AsX()))
}

// count adds the row of level l, whose infectious cells are marked at out, to its sums.
func (v isa) count(w structPointer, row cursor, depth int, l, out reg.GPVirtual, sums structPointer) {
	place := build.GP64()
	groups := w.load("Groups")
	keys := v.groupKeys(w, l, place, groups)
	build.MOVQ(w.field("Groups"), groups)
	infectiousSum := v.load(sums.field("Infectious"))
	cyclingSum := v.load(sums.field("Cycling"))
	lowSum := v.load(sums.field("Low"))
	highSum := v.load(sums.field("High"))
	loop("count", v.bytes, row.span, func(i reg.GPVirtual) {
		// The vectors low and high hold the halves of each group's term, as in planes.Term and Mix.
		low := v.apply(xor, keys, v.apply(build.VPSRLD, operand.U8(15), keys))
		high := low
		cycling := v.zero()
		for p := 0; p < depth; p += 2 {
			even := v.load(row.plane(p))
			odd := v.load(row.plane(p + 1))
			v.orBoth(even, odd, cycling)
			v.xorBoth(constant("evenSalt", twice(planes.EvenSalt)), low, even)
			v.xorBoth(constant("oddSalt", twice(planes.OddSalt)), high, odd)
			// Each word has two groups, and each group has a 64-bit product.
			firstProduct := v.apply(build.VPMULUDQ, even, odd)
			secondProduct := v.apply(build.VPMULUDQ, v.highHalves(even), v.highHalves(odd))
			low = v.interleave(firstProduct, secondProduct)
			high = v.apply(xor, low, v.blend(v.highHalves(firstProduct), secondProduct))
		}
		build.VPADDD(v.apply(and, at(groups, i), low), lowSum, lowSum)
		build.VPADDD(v.apply(and, at(groups, i), high), highSum, highSum)
		build.VPADDQ(v.onesCount(cycling), cyclingSum, cyclingSum)
		infectious := v.load(at(out, i).Offset(8))
		build.VPADDQ(v.onesCount(infectious), infectiousSum, infectiousSum)

		groupsPerVector := uint32(v.bytes / 4)
		build.VPADDD(constant("keyStep"+v.name, twice(groupsPerVector*planes.KeyStep)), keys, keys)
		build.ADDQ(operand.U8(v.bytes), row.first)
	})
	v.store(infectiousSum, sums.field("Infectious"))
	v.store(cyclingSum, sums.field("Cycling"))
	v.store(lowSum, sums.field("Low"))
	v.store(highSum, sums.field("High"))
}

// wrapRow is simd.WrapRow for the mask at out, if the lattice wraps. It also clears the rest of the word before the
// row, which holds nothing else in a wavefront. Shifts take their count modulo 64.
func wrapRow(w structPointer, out reg.GPVirtual) {
	width := w.load("Width")
	build.TESTQ(width, width)
	unless(build.JZ, "wrapped", func() {
		index := build.GP64()
		bit := build.GP64()
		// The last cell goes to the top bit of the word before the row.
		build.LEAQ(operand.Mem{Base: width, Disp: 63}, index)
		build.MOVQ(index, bit)
		build.SHRQ(operand.U8(6), index)
		build.SHRXQ(bit, operand.Mem{Base: out, Index: index, Scale: 8}, bit)
		build.SHLQ(operand.U8(63), bit)
		build.MOVQ(bit, operand.Mem{Base: out})

		// The first cell goes to the bit after the row.
		build.MOVQ(width, index)
		build.SHRQ(operand.U8(6), index)
		after := operand.Mem{Base: out, Index: index, Scale: 8, Disp: 8}
		word := load(after)
		build.BTRQ(width, word)
		build.MOVQ(operand.Mem{Base: out, Disp: 8}, bit)
		build.ANDQ(operand.U8(1), bit)
		build.SHLXQ(width, bit, bit)
		build.ORQ(bit, word)
		build.MOVQ(word, after)
	})
}
