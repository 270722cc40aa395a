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

func (v vectors) mark() {
	m := begin[simd.Mark](v, "mark")
	w := record{m.load("Wavefront"), reflect.TypeFor[simd.Wavefront]()}
	row := m.load("Planes")
	out := m.load("Out")
	span := shifted(w.field("Words"), 3)
	depth := shifted(w.field("Depth"), 3)
	loop("words", v.bytes, span, func(i reg.GPVirtual) {
		later := v.zero()
		cycling := v.zero()
		plane := load(row)
		loop("planes", 8, depth, func(p reg.GPVirtual) {
			bits := v.load(at(plane, i))
			v.majority(v.words(w.field("NotInfectious").Idx(p, 1)), bits, later)
			or(bits, cycling, cycling)
			build.ADDQ(span, plane)
		})
		v.store(v.of(andNot, cycling, later), at(out, i).Offset(8))
	})
	end()
}

// masks returns what gives the mask of each plane: in registers where there are enough.
func (v vectors) masks(from operand.Mem, depth int) func(plane int) vector {
	var kept []vector
	for p := 0; p < depth && v.wide(); p++ {
		kept = append(kept, v.words(from.Offset(8*p)))
	}
	return func(p int) vector {
		if kept != nil {
			return kept[p]
		}
		return v.words(from.Offset(8 * p))
	}
}

// A row is the planes of a stage, at the word being worked on.
type row struct{ first, span, triple reg.GPVirtual }

func (r row) plane(p int) operand.Mem {
	base := r.first
	if p >= 4 {
		base = build.GP64()
		build.LEAQ(operand.Mem{Base: r.first, Index: r.span, Scale: 4}, base)
	}
	return []operand.Mem{{Base: base}, at(base, r.span), {Base: base, Index: r.span, Scale: 2}, at(base, r.triple)}[p%4]
}

func (v vectors) advance(depth int) {
	w := begin[simd.Wavefront](v, fmt.Sprint("advance", depth))
	notLast := v.masks(w.field("NotLast"), depth)
	notInfectious := v.masks(w.field("NotInfectious"), depth)
	stage := record{w.load("Stages"), reflect.TypeFor[simd.Stage]()}
	r := row{span: shifted(w.field("Words"), 3), triple: build.GP64()}
	build.LEAQ(operand.Mem{Base: r.span, Index: r.span, Scale: 2}, r.triple)
	loop("stages", 1, w.length("Stages"), func(s reg.GPVirtual) {
		inside := w.load("Inside")
		build.BTQ(s, w.load("Outside"))
		build.CMOVQCS(w.field("Nothing"), inside)
		r.first = stage.load("Planes")
		above := stage.load("Above")
		beside := stage.load("Beside")
		below := stage.load("Below")
		out := stage.load("Out")
		union := v.zero()
		loop("words", v.bytes, r.span, func(i reg.GPVirtual) {
			carry := v.exposed(w, at(above, i), at(beside, i), at(below, i))
			and(at(inside, i), carry, carry)
			infectious := v.step(r, depth, carry, notLast, notInfectious)
			v.store(infectious, at(out, i).Offset(8))
			or(infectious, union, union)
			build.ADDQ(operand.U8(v.bytes), r.first)
		})
		sums := record{shifted(s, 8), reflect.TypeFor[simd.Sums]()}
		build.ADDQ(w.field("Sums"), sums.at)
		build.BTQ(s, w.load("Noted"))
		unless(build.JCC, "noted", func() {
			v.test(union)
			unless(build.JZ, "clear", func() { build.MOVQ(operand.U32(1), sums.field("Infectious")) })
		})
		build.BTQ(s, w.load("Counted"))
		unless(build.JCC, "counted", func() {
			r.first = stage.load("Planes")
			v.census(w, r, depth, s, out, sums)
		})
		join(w, out)
		build.ADDQ(operand.U8(stage.of.Size()), stage.at)
	})
	end()
}

// exposed returns the cells that have an infectious neighbor. Each row starts a word early.
func (v vectors) exposed(w record, above, beside, below operand.Mem) vector {
	column := v.of(or, above.Offset(8), v.load(below.Offset(8)))
	here := v.load(beside.Offset(8))
	before, after := v.load(beside), v.load(beside.Offset(16))
	build.CMPB(w.field("Moore"), operand.U8(0))
	unless(build.JE, "sides", func() {
		or(column, here, here)
		v.orBoth(above, v.load(below), before)
		v.orBoth(above.Offset(16), v.load(below.Offset(16)), after)
	})
	left, right := v.sides(before, here, after)
	v.orBoth(left, right, column)
	return column
}

// step advances the planes, given the exposed cells, and returns the infectious ones.
func (v vectors) step(r row, depth int, carry vector, notLast, notInfectious func(int) vector) vector {
	bits := make([]vector, depth)
	for p := range bits {
		bits[p] = v.load(r.plane(p))
	}
	last := v.of(or, notLast(0), bits[0])
	for p := 1; p < depth; p++ {
		v.andEither(notLast(p), bits[p], last)
		if p%2 == 1 {
			v.orBoth(bits[p-1], bits[p], carry)
		}
	}
	var later, cycling vector
	for p, plane := range bits {
		incoming := carry
		if p < depth-1 {
			carry = v.of(and, plane, incoming)
		}
		v.logic((first^third)&^second, incoming, last, plane, func() { andNot(v.of(xor, incoming, plane), last, plane) })
		v.store(plane, r.plane(p))
		switch {
		case p == 0:
			later = v.of(and, notInfectious(0), plane)
			continue
		case p == 1:
			cycling = v.of(or, bits[0], plane)
		case p%2 == 1:
			v.orBoth(bits[p-1], plane, cycling)
		}
		v.majority(notInfectious(p), plane, later)
	}
	return v.of(andNot, cycling, later)
}

func (v vectors) census(w record, r row, depth int, s, out reg.GPVirtual, sums record) {
	// A group's key is a multiple of its place plus 1.
	place := build.GP64()
	groups := w.load("Groups")
	key := uint32(planes.KeyStep)
	build.MOVL(w.field("Pitch"), place.As32())
	build.IMULQ(s, place)
	build.NEGQ(place)
	build.ADDL(w.field("Place"), place.As32())
	build.IMUL3L(operand.U32(key&(1<<31-1)), place.As32(), groups.As32())
	build.SHLL(operand.U8(31), place.As32()) // the factor's top bit does not fit an immediate
	build.ADDL(groups.As32(), place.As32())
	var lanes []uint64
	for i := uint32(1); i < 16; i += 2 {
		lanes = append(lanes, uint64((i+1)*key)<<32|uint64(i*key))
	}
	keys := v.of(build.VPADDD, constant("keys", lanes...), v.halfWords(v.spill(place).AsX()))
	build.MOVQ(w.field("Groups"), groups)
	names := []string{"Infectious", "Cycling", "Low", "High"}
	totals := []vector(nil)
	for _, name := range names {
		totals = append(totals, v.load(sums.field(name)))
	}
	loop("census", v.bytes, r.span, func(i reg.GPVirtual) {
		low := v.of(xor, keys, v.of(build.VPSRLD, operand.U8(15), keys))
		high, cycling := low, v.zero()
		for p := 0; p < depth; p += 2 {
			a, b := v.load(r.plane(p)), v.load(r.plane(p+1))
			v.orBoth(a, b, cycling)
			v.xorBoth(constant("evenSalt", twice(planes.EvenSalt)), low, a)
			v.xorBoth(constant("oddSalt", twice(planes.OddSalt)), high, b)
			even := v.of(build.VPMULUDQ, a, b)
			odd := v.of(build.VPMULUDQ, v.highHalves(a), v.highHalves(b))
			low = v.join(even, odd)
			high = v.of(xor, low, v.blend(v.highHalves(even), odd))
		}
		build.VPADDD(v.of(and, at(groups, i), low), totals[2], totals[2])
		build.VPADDD(v.of(and, at(groups, i), high), totals[3], totals[3])
		build.VPADDQ(v.count(cycling), totals[1], totals[1])
		build.VPADDQ(v.count(v.load(at(out, i).Offset(8))), totals[0], totals[0])
		build.VPADDD(constant("keyStep"+v.name, twice(uint32(v.bytes/4)*key)), keys, keys)
		build.ADDQ(operand.U8(v.bytes), r.first)
	})
	for i, name := range names {
		v.store(totals[i], sums.field(name))
	}
}

// join is simd.Join.
func join(w record, out reg.GPVirtual) {
	width := w.load("Width")
	build.TESTQ(width, width)
	unless(build.JZ, "joined", func() {
		index, bit := build.GP64(), build.GP64()
		build.LEAQ(operand.Mem{Base: width, Disp: 63}, index)
		build.MOVQ(index, bit)
		build.SHRQ(operand.U8(6), index)
		build.SHRXQ(bit, operand.Mem{Base: out, Index: index, Scale: 8}, bit)
		build.SHLQ(operand.U8(63), bit)
		build.MOVQ(bit, operand.Mem{Base: out})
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
