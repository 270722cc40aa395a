package main

import (
	"reflect"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// An automaton writes the rule of a simd.Automaton, for vectors that have one plane each.
type automaton struct {
	isa
	notLast, notInfectious func(plane int) vector
}

// automaton reads the rule from the arguments of a kernel.
func (v isa) automaton(args structPointer, depth int) automaton {
	return automaton{
		isa:           v,
		notLast:       v.planeMasks(args.field("Automaton.NotLast"), depth),
		notInfectious: v.planeMasks(args.field("Automaton.NotInfectious"), depth),
	}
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

// lastOf returns the cells that are in the last state.
func (a automaton) lastOf(digits []vector) vector {
	last := a.apply(or, a.notLast(0), digits[0])
	for p := 1; p < len(digits); p++ {
		a.andEither(a.notLast(p), digits[p], last)
	}
	return last
}

// increment adds 1 to the states of some cells, and sends those that are last to 0.
func (a automaton) increment(digits []vector, carry, last vector) {
	for p, digit := range digits {
		incoming := carry
		if p < len(digits)-1 {
			carry = a.apply(and, digit, incoming)
		}
		// This is digit = (digit ^ incoming) &^ last.
		a.ternary((first^third)&^second, incoming, last, digit, func() {
			andNot(a.apply(xor, incoming, digit), last, digit)
		})
	}
}

// classify is the method of simd.Automaton.
func (a automaton) classify(digits []vector) (infectious, cycling vector) {
	immune := a.apply(and, a.notInfectious(0), digits[0])
	for p := 1; p < len(digits); p++ {
		a.majority(a.notInfectious(p), digits[p], immune)
	}
	cycling = a.load(digits[0])
	a.orAll(digits[1:], cycling)
	return a.apply(andNot, cycling, immune), cycling
}

// terms returns the halves of each group's term of the fingerprint, as in planes.Term and Mix. A key is
// (place + 1) * planes.KeyStep.
func (v isa) terms(keys vector, states cursor, depth int) (low, high vector) {
	low = v.apply(xor, keys, v.apply(build.VPSRLD, operand.U8(15), keys))
	high = low
	for p := 0; p < depth; p += 2 {
		even := v.load(states.plane(p))
		odd := v.zero()
		if p+1 < depth {
			odd = v.load(states.plane(p + 1))
		}
		v.xorBoth(constant("evenSalt", twice(planes.EvenSalt)), low, even)
		v.xorBoth(constant("oddSalt", twice(planes.OddSalt)), high, odd)
		// Each word has two groups, and each group has a 64-bit product.
		firstProduct := v.apply(build.VPMULUDQ, even, odd)
		secondProduct := v.apply(build.VPMULUDQ, v.highHalves(even), v.highHalves(odd))
		low = v.interleave(firstProduct, secondProduct)
		high = v.apply(xor, low, v.blend(v.highHalves(firstProduct), secondProduct))
	}
	return low, high
}

// age makes three loops over the groups: it takes away their sums, steps them, and adds their sums again.
func (v isa) age() {
	a := begin[simd.Aging](v, "age")
	length := shifted(a.length("Movable"), 3)
	states := newCursor(build.GP64(), shifted(a.field("States.Span"), 3))
	changes := structPointer{build.GP64(), reflect.TypeFor[simd.Sums]()}
	build.LEAQ(a.field("Changes"), changes.address)
	eachVector := func(body func(i reg.GPVirtual)) {
		build.MOVQ(a.field("States.Words"), states.first)
		loop(newLabel("words"), v.bytes, length, func(i reg.GPVirtual) {
			body(i)
			build.ADDQ(operand.U8(v.bytes), states.first)
		})
	}
	// change applies an addition or a subtraction to two of the sums, for the amounts of every vector.
	change := func(instruction func(...operand.Op), names [2]string, amounts func(i reg.GPVirtual) (vector, vector)) {
		sums := []vector{v.load(changes.field(names[0])), v.load(changes.field(names[1]))}
		eachVector(func(i reg.GPVirtual) {
			one, other := amounts(i)
			instruction(one, sums[0], sums[0])
			instruction(other, sums[1], sums[1])
		})
		v.store(sums[0], changes.field(names[0]))
		v.store(sums[1], changes.field(names[1]))
	}

	eachDepth(a.field("States.Depth"), func(depth int) {
		rule := v.automaton(a, depth)
		census := func(onCounts, onFingerprint func(...operand.Op)) {
			change(onCounts, [2]string{"Infectious", "Cycling"}, func(reg.GPVirtual) (vector, vector) {
				infectious, cycling := rule.classify(v.loadPlanes(states, depth))
				return v.onesCount(infectious), v.onesCount(cycling)
			})
			build.CMPB(a.field("Automaton.Fingerprinted"), operand.U8(0))
			unless(build.JE, newLabel("counted"), func() {
				change(onFingerprint, [2]string{"Low", "High"}, func(i reg.GPVirtual) (vector, vector) {
					keyStep := constant("keyStep", twice(planes.KeyStep))
					keys := v.apply(build.VPMULLD, keyStep, v.load(at(a.load("Places"), i)))
					return v.terms(v.apply(build.VPADDD, keyStep, keys), states, depth)
				})
			})
		}
		census(build.VPSUBQ, build.VPSUBD)
		eachVector(func(i reg.GPVirtual) {
			moving := v.load(at(a.load("Movable"), i))
			digits := v.loadPlanes(states, depth)
			rule.increment(digits, moving, v.apply(and, moving, rule.lastOf(digits)))
			v.storePlanes(digits, states)
		})
		census(build.VPADDQ, build.VPADDD)
	})
	end()
}
