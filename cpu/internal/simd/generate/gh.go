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
			notInfectious := v.broadcast64(w.field("Automaton.NotInfectious").Idx(p, 1))
			v.majority(notInfectious, digit, immune) // A step of the bit-serial comparator is a majority.
			or(digit, cycling, cycling)
			build.ADDQ(span, plane)
		})
		v.store(v.apply(andNot, cycling, immune), at(out, i).Offset(8))
	})
	end()
}

// advance writes the kernel for one even number of planes.
func (v isa) advance(depth int) {
	w := begin[simd.Wavefront](v, fmt.Sprint("advance", depth))
	rule := v.automaton(w, depth)
	level := structPointer{w.load("Levels"), reflect.TypeFor[simd.Level]()}
	row := newCursor(nil, shifted(w.field("Words"), 3))
	ahead := build.AllocLocal(8)
	build.MOVQ(w.load("Ahead"), ahead)

	// stepRow steps the row of level l, and gives a body the cells of each vector that are then infectious and cycling.
	stepRow := func(l reg.GPVirtual, body func(infectious, cycling vector)) {
		inside := w.load("Inside")
		build.BTQ(l, w.load("Outside"))
		build.CMOVQCS(w.field("Zeros"), inside)
		row.first = level.load("Planes")
		above := level.load("Above")
		beside := level.load("Beside")
		below := level.load("Below")
		out := level.load("Out")
		upcoming := load(ahead)
		loop(newLabel("words"), v.bytes, row.span, func(i reg.GPVirtual) {
			// Each of the levels of a pass fetches its share of the row ahead.
			build.PREFETCHT1(operand.Mem{Base: upcoming})
			build.ADDQ(operand.U8(v.bytes*depth/planes.Halo), upcoming)
			moving := v.exposed(w, at(above, i), at(beside, i), at(below, i))
			digits := v.loadPlanes(row, depth)
			v.orAll(digits, moving)
			and(at(inside, i), moving, moving)
			rule.increment(digits, moving, rule.lastOf(digits))
			v.storePlanes(digits, row)
			infectious, cycling := rule.classify(digits)
			v.store(infectious, at(out, i).Offset(8))
			body(infectious, cycling)
			build.ADDQ(operand.U8(v.bytes), row.first)
		})
		build.MOVQ(upcoming, ahead)
	}
	sumsOf := func(l reg.GPVirtual) structPointer {
		sums := structPointer{shifted(l, 8), reflect.TypeFor[simd.Sums]()} // The Sums of a level have 2^8 bytes.
		build.ADDQ(w.field("Sums"), sums.address)
		return sums
	}

	loop("levels", 1, w.length("Levels"), func(l reg.GPVirtual) {
		build.BTQ(l, w.load("Counted"))
		unless(build.JCS, "counted", func() {
			union := v.zero()
			stepRow(l, func(infectious, _ vector) { or(infectious, union, union) })
			build.BTQ(l, w.load("Checked"))
			build.JCC(operand.LabelRef("stepped"))
			v.test(union)
			build.JZ(operand.LabelRef("stepped"))
			build.MOVQ(operand.U32(1), sumsOf(l).field("Infectious"))
			build.JMP(operand.LabelRef("stepped"))
		})
		infectiousSum := v.load(sumsOf(l).field("Infectious"))
		cyclingSum := v.load(sumsOf(l).field("Cycling"))
		stepRow(l, func(infectious, cycling vector) {
			build.VPADDQ(v.onesCount(infectious), infectiousSum, infectiousSum)
			build.VPADDQ(v.onesCount(cycling), cyclingSum, cyclingSum)
		})
		sums := sumsOf(l)
		v.store(infectiousSum, sums.field("Infectious"))
		v.store(cyclingSum, sums.field("Cycling"))
		build.CMPB(w.field("Automaton.Fingerprinted"), operand.U8(0))
		unless(build.JE, "stepped", func() {
			row.first = level.load("Planes")
			v.fingerprint(w, row, depth, l, sums)
		})
		build.CMPB(w.field("Moore"), operand.U8(0))
		unless(build.JE, "unwrapped", func() { wrapRow(w, level.load("Out")) })
		build.ADDQ(operand.U8(level.to.Size()), level.address)
	})

	// Without diagonal neighbors, no level needs the ghost cells of the row below it. They are set last, because a vector
	// that is read just after a word of it was written has to wait.
	build.CMPB(w.field("Moore"), operand.U8(0))
	unless(build.JNE, "done", func() {
		eachElement[simd.Level](w.field("Levels"), func(level structPointer) { wrapRow(w, level.load("Out")) })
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
	unless(build.JE, newLabel("sides"), func() {
		// In Moore's neighborhood, the rows above and below infect sideways too.
		or(exposed, here, here)
		v.orBoth(above, v.load(below), before)
		v.orBoth(above.Offset(16), v.load(below.Offset(16)), after)
	})
	left, right := v.sides(before, here, after)
	v.orBoth(left, right, exposed)
	return exposed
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

// fingerprint adds that of the row of level l to its sums.
func (v isa) fingerprint(w structPointer, row cursor, depth int, l reg.GPVirtual, sums structPointer) {
	keys := v.groupKeys(w, l, build.GP64(), build.GP64())
	groups := w.load("Groups")
	lowSum := v.load(sums.field("Low"))
	highSum := v.load(sums.field("High"))
	loop("terms", v.bytes, row.span, func(i reg.GPVirtual) {
		low, high := v.terms(keys, row, depth)
		build.VPADDD(v.apply(and, at(groups, i), low), lowSum, lowSum)
		build.VPADDD(v.apply(and, at(groups, i), high), highSum, highSum)
		build.VPADDD(constant("keyStep"+v.name, twice(uint32(v.halfWords())*planes.KeyStep)), keys, keys)
		build.ADDQ(operand.U8(v.bytes), row.first)
	})
	v.store(lowSum, sums.field("Low"))
	v.store(highSum, sums.field("High"))
}

// wrapRow is simd.WrapRow for the mask at out, if the lattice wraps. It also clears the rest of the word before the
// row, which holds nothing else in a wavefront. Shifts take their count modulo 64.
func wrapRow(w structPointer, out reg.GPVirtual) {
	width := w.load("Width")
	build.TESTQ(width, width)
	unless(build.JZ, newLabel("wrapped"), func() {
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
