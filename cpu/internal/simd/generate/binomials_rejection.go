package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"

	"github.com/epigpu/epigpu/internal/numeric/binomial"
)

// These are the columns in which attempt keeps its values. Each value takes the place of one that is no longer needed.
const (
	centerColumn    = "a"
	deviationColumn = "a"
	leastColumn     = "a"
	inverseSDColumn = "b"
	mostColumn      = "b"
	stretchColumn   = "results"
	edgeColumn      = "first"
)

// one is 1 in the units of the squeeze, whose numbers are the signed low halves of their lanes.
const one = 1 << binomial.SqueezeBits

// attempt does not test whether a candidate lies in 0..n, since the squeeze accepts no other.
func (v lanes) attempt() {
	q := v.beginStage("attemptBinomials")
	q.each("hats", q.newHat)
	q.each("candidates", q.propose)
	q.each("bounds", q.squeeze)

	rejected := newLength()
	undecided := newLength()
	within := v.isWithin(q.field("length"))
	q.each("decisions", func(at row) {
		rough := v.shiftRight(v.load(at("second")), 64-binomial.SqueezeBits)
		isOpen := v.andNot(within, v.isSurelyBelow(rough, v.load(at(mostColumn))))
		isRejected := v.isSurelyAbove(rough, v.load(at(leastColumn)))
		trials := v.load(at("trials"))
		v.appendWhere(v.andNot(isOpen, isRejected), undecided, []operand.Mem{q.field("undecided")}, []vector{trials})
		q.keep(v.and(isOpen, isRejected), rejected, at, "trials", "p", "address")
		v.nextVector(within)
	})
	build.MOVQ(rejected, q.field("length"))
	build.MOVQ(undecided, q.field("undecidedLength"))
	end()
}

func (q queue) newHat(at row) {
	v := q.v
	p := v.load(at("p"))
	highP := v.highHalves(p)
	center := v.add(v.scale(p, at("trials")), highP)
	variance := v.scale(center, v.xor(highP, number(1<<32-1)))
	v.store(center, at(centerColumn))

	exponent := v.floorLog2(v.highHalves(variance))
	leading := v.apply(build.VPSRLVQ, exponent, v.shiftRight(variance, 27))
	index := v.add(v.shiftLeft(exponent, 5), v.sub(leading, number(32)))
	// The mask is for the lanes past the end of the queue, which may hold anything.
	guess := v.gather(q.table("InverseRoots"), 4, v.and(index, number(uint64(len(binomial.Lookup.InverseRoots)-1))))
	roughSD := v.shiftRight(v.scale(variance, guess), 16)
	newton := v.shiftRight(v.subFrom(3<<48, v.product(roughSD, guess)), 18)
	sd := v.shiftedProduct(roughSD, newton, 31)
	v.store(v.add(v.add(sd, number(binomial.ExtraStretch)), v.shiftRight(sd, 12)), at(stretchColumn))
	v.store(v.shiftedProduct(guess, newton, 31), at(inverseSDColumn))
}

func (q queue) propose(at row) {
	v := q.v
	position := v.load(at("first"))
	// One word of the table has both edges of a strip, the inner in its low half.
	edges := v.gather(q.table("Edges"), 4, v.and(v.shiftRight(position, 54), number(binomial.Strips-1)))
	width := v.apply(build.VPSUBD, edges, v.swapHalves(edges))
	z := v.add(v.shiftLeft(edges, 32), v.scale(v.shiftLeft(position, 10), width))
	offset := v.xor(v.shiftRight(v.scale(z, at(stretchColumn)), 12), v.spread(position))

	point := v.add(offset, at(centerColumn))
	middle := v.or(v.and(point, number(1<<64-1<<32)), number(1<<31))
	v.store(v.sub(middle, at(centerColumn)), at(deviationColumn))
	v.store(edges, at(edgeColumn))
	q.setResults(v.highHalves(point), at)
}

// times multiplies two numbers of the squeeze.
func (v lanes) times(a vector, b operand.Op) vector {
	return v.signedProduct(a, b, binomial.SqueezeBits)
}

func (q queue) squeeze(at row) {
	v := q.v
	inverseSD := v.load(at(inverseSDColumn))
	edge := v.load(at(edgeColumn))
	z := v.signedProduct(v.shiftRight(v.load(at(deviationColumn)), 20), inverseSD, 24)
	w := v.signedProduct(z, inverseSD, 32)
	thirdOfW := v.times(w, number(one/3))
	quadratic := v.signedProduct(z, z, binomial.SqueezeBits+1)
	cubic := v.times(quadratic, v.times(thirdOfW, v.subFrom(one, v.shiftRight(v.load(at("p")), 43))))
	remainder := v.times(quadratic, v.times(thirdOfW, w))
	corrections := v.shiftedProduct(inverseSD, inverseSD, 48)

	hat := v.sub(v.shiftRight(inverseSD, 15), v.shiftedProduct(edge, edge, 37))
	t := v.sub(v.add(quadratic, hat), cubic)
	rounding := v.shiftRight(v.add(quadratic, number(one)), 11)
	v.store(v.sub(t, v.add(rounding, corrections)), at(leastColumn))
	v.store(v.add(t, v.add(rounding, remainder)), at(mostColumn))
}

func (v lanes) isSurelyBelow(u, t vector) vector {
	t = v.apply(build.VPMINSD, number(2*one), t)
	series := v.subFrom(one/2, v.times(t, number(one/6)))
	series = v.subFrom(one, v.times(t, series))
	return v.swapHalves(v.add(v.sub(u, number(one)), v.times(t, series)))
}

func (v lanes) isSurelyAbove(u, t vector) vector {
	t = v.apply(build.VPMINSD, number(32*one), v.apply(build.VPMAXSD, number(0), t))
	series := v.add(v.add(t, number(one)), v.signedProduct(t, t, binomial.SqueezeBits+1))
	return v.swapHalves(v.subFrom(one, v.times(u, series)))
}
