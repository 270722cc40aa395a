package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/epigpu/epigpu/internal/numeric/binomial"
)

func (v lanes) screen() {
	q := v.beginStage("screenBinomials")
	kept := newLength()
	within := v.isWithin(q.field("length"))
	q.each("draws", func(at row) {
		mean := v.scale(v.load(at("p")), at("trials"))
		isZero := v.sub(mean, v.highHalves(v.xor(v.load(at("first")), number(1<<64-1))))
		q.keep(v.andNot(within, isZero), kept, at, "trials", "p", "first")
		v.nextVector(within)
	})
	build.MOVQ(kept, q.field("length"))
	end()
}

// These are the columns in which invert keeps its values. Those with other names are free by then.
const (
	massColumn  = "a" // It has the exponent of the mass at first.
	ratioColumn = "b"
	oddsColumn  = "second"
)

func (v lanes) invert() {
	q := v.beginStage("invertBinomials")
	q.each("terms", q.firstTerms)
	q.each("masses", func(at row) { v.store(q.expNegative(v.load(at(massColumn))), at(massColumn)) })
	within := v.isWithin(q.field("length"))
	q.each("searches", func(at row) {
		q.search(v.load(within), at)
		v.nextVector(within)
	})
	end()
}

// firstTerms leaves the exponential to another loop.
func (q queue) firstTerms(at row) {
	v := q.v
	n := at("trials")
	timesN := func(x vector) vector {
		return v.add(v.shiftLeft(v.product(v.swapHalves(x), n), 28), v.shiftedProduct(x, n, 4))
	}
	enlarge := func(x, share vector) vector { return v.add(x, v.shiftRight(v.scale(x, share), 8)) }

	p := v.load(at("p"))
	tableRow := v.shiftRight(p, 54)
	g := v.gather(q.table("Odds"), 4, tableRow)
	logs := v.lowProduct(v.gather(q.table("Logs"), 8, tableRow), n)
	e := v.sub(v.add(p, v.scale(p, g)), v.shiftLeft(g, 32))

	e1 := v.shiftRight(e, 24)
	e2 := v.shiftedProduct(e1, e1, 40)
	e3 := v.shiftedProduct(e2, e1, 40)
	e4 := v.shiftedProduct(e2, e2, 40)
	logSeries := v.add(v.add(v.shiftRight(e1, 1), v.shiftedProduct(e2, number(1<<32/3), 32)), v.shiftRight(e3, 2))
	geometricSeries := v.add(v.add(e1, e2), v.add(e3, e4))
	overComplement := func(x vector) vector { return enlarge(v.add(x, v.scale(x, g)), geometricSeries) }

	v.store(v.shiftRight(v.add(logs, enlarge(timesN(e), logSeries)), 4), at(massColumn))
	v.store(overComplement(timesN(p)), at(ratioColumn))
	v.store(overComplement(v.shiftRight(p, 4)), at(oddsColumn))
}

func (q queue) expNegative(x vector) vector {
	v := q.v
	j := v.shiftedProduct(v.swapHalves(x), number(binomial.InverseExpStep), 47)
	power := v.gather(q.table("PowersOfHalf"), 8, v.and(j, number(255)))
	r := v.sub(x, v.lowProduct(v.load(number(binomial.ExpStep)), j))

	short := v.shiftRight(r, 16)
	series := v.subFrom(1<<32/6, v.shiftedProduct(short, number(1<<32/24), 40))
	series = v.subFrom(1<<32/2, v.shiftedProduct(short, series, 40))
	series = v.shiftedProduct(short, series, 32)
	fall := v.sub(v.shiftLeft(r, 8), v.scale(r, series))
	return v.apply(build.VPSRLVQ, v.shiftRight(j, 8), v.sub(power, v.highProduct(power, fall)))
}

// search goes on until no lane is searching. It lets a count pass n, and cuts it back at the end.
func (q queue) search(searching vector, at row) {
	v := q.v
	mass := v.load(at(massColumn))
	ratio := v.load(at(ratioColumn))
	left := v.shiftRight(v.load(at("first")), 2)
	count := v.zero()
	loop("counts", 1, operand.U8(binomial.MaxInverted), func(reg.GPVirtual) {
		next := v.highProduct(mass, ratio)
		build.VPSUBQ(mass, left, left)
		andNot(searching, v.or(left, v.sub(next, number(1))), searching)
		v.bitsOf(searching)
		build.JZ(operand.LabelRef("found"))
		build.VPADDQ(v.shiftRight(searching, 63), count, count)
		v.store(v.lowProduct(v.shiftRight(left, 4), count), left)
		v.store(next, mass)
		build.VPSUBQ(at(oddsColumn), ratio, ratio)
	})
	build.Label("found")
	q.setResults(v.apply(build.VPMINUD, at("trials"), count), at)
}
