package main

import (
	"reflect"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/numeric/binomial"
	"github.com/epigpu/epigpu/internal/numeric/fixed"
)

// binomials writes the stages of the Binomials kernel. They follow package binomial step by step, and its functions
// of the same names give the units. A stage is cut into several loops, since the processor can overlap the long chains
// of multiplications only in iterations that are short.
func (v isa) binomials() {
	l := lanes{v}
	l.classify()
	l.randomize()
	l.screen()
	l.invert()
	l.attempt()
}

// A queue is the argument of a stage, which is a simd.BinomialQueue.
type queue struct {
	structPointer
	v lanes
}

func (v lanes) beginStage(name string) queue { return queue{begin[simd.BinomialQueue](v.isa, name), v} }

// A row returns the address of a column's words for the draws at hand.
type row func(column string) operand.Mem

// each repeats a body for each vector of the draws in a queue.
func (q queue) each(label string, body func(at row)) {
	loop(label, q.v.bytes, shifted(q.field("length"), 3), func(i reg.GPVirtual) {
		body(func(column string) operand.Mem { return q.field(column).Idx(i, 1) })
	})
}

// table returns the address of one of the binomial.LookupTables.
func (q queue) table(name string) operand.Mem {
	return structPointer{q.load("lookup"), reflect.TypeFor[binomial.LookupTables]()}.field(name)
}

// keep appends to a queue some columns of the draws at hand, where a condition holds.
func (q queue) keep(condition vector, length reg.GPVirtual, at row, columns ...string) {
	var arrays []operand.Mem
	var values []vector
	for _, column := range columns {
		arrays = append(arrays, q.field(column))
		values = append(values, q.v.load(at(column)))
	}
	q.v.appendWhere(condition, length, arrays, values)
}

// setResults stores the counts of the rarer outcome, as counts of successes.
func (q queue) setResults(count vector, at row) {
	v := q.v
	trials := v.load(at("trials"))
	successes := v.choose(trials, v.sub(trials, count), count)
	v.store(v.blend(successes, trials), at("results"))
}

// laneNumbers returns 0, 1, 2 and so on.
func (v lanes) laneNumbers() vector { return v.load(constant("laneNumbers", 0, 1, 2, 3, 4, 5, 6, 7)) }

// isWithin returns the condition that a lane of the first vector of an array lies within its length. A call of
// nextVector moves the condition on.
func (v lanes) isWithin(length operand.Mem) vector {
	return v.sub(v.laneNumbers(), v.broadcast64(length))
}

// nextVector adds the number of lanes to some vectors.
func (v lanes) nextVector(counters ...vector) {
	for _, counter := range counters {
		build.VPADDQ(number(uint64(v.bytes/8)), counter, counter)
	}
}

// newLength returns a register that has 0.
func newLength() reg.GPVirtual {
	length := build.GP64()
	build.XORL(length.As32(), length.As32())
	return length
}

func (v lanes) classify() {
	b := begin[simd.Binomials](v.isa, "classifyBinomials")
	inverted := newLength()
	rejected := newLength()
	index := v.add(v.laneNumbers(), v.broadcast64(b.field("from")))
	within := v.sub(index, v.broadcast64(b.field("to")))
	draws := b.load("to")
	build.SUBQ(b.field("from"), draws)
	// array returns the address of the first draw in a slice whose elements have so many bytes.
	array := func(name string, bytes uint8) operand.Mem {
		first := b.load(name)
		build.LEAQ(operand.Mem{Base: first, Index: b.load("from"), Scale: bytes}, first)
		return operand.Mem{Base: first}
	}
	allN := array("N", 4)
	allP := array("P", 8)
	places := array("Places", 4)
	runs := array("Runs", 4)
	counts := array("Counts", 4)
	loop("draws", v.bytes/8, draws, func(i reg.GPVirtual) {
		n := v.loadHalves(allN.Idx(i, 4))
		probability := v.load(allP.Idx(i, 8))
		countsFailures := v.subFrom(uint64(fixed.Certain/2), probability)
		v.storeHalves(v.choose(countsFailures, n, v.zero()), counts.Idx(i, 4))

		digits := v.add(probability, probability)
		p := v.choose(countsFailures, v.sub(v.zero(), digits), digits)
		trials := v.or(v.or(n, v.shiftLeft(index, 32)), v.and(countsFailures, number(1<<63)))
		address := v.or(v.shiftLeft(v.loadHalves(runs.Idx(i, 4)), 32), v.loadHalves(places.Idx(i, 4)))

		isCertain := v.or(v.sub(n, number(1)), v.sub(p, number(1)))
		isRandom := v.andNot(within, isCertain)
		suitsInversion := v.sub(v.add(v.scale(p, n), v.shiftRight(p, 28)), number(binomial.InversionLimit))
		enqueue := func(name string, length reg.GPVirtual, condition vector) {
			v.bitsOf(condition)
			unless(build.JZ, "none_"+name, func() {
				arrays := []operand.Mem{b.field(name + ".trials"), b.field(name + ".p"), b.field(name + ".address")}
				v.appendWhere(condition, length, arrays, []vector{trials, p, address})
			})
		}
		enqueue("inverted", inverted, v.and(isRandom, suitsInversion))
		enqueue("rejected", rejected, v.andNot(isRandom, suitsInversion))
		v.nextVector(index, within)
	})
	build.MOVQ(inverted, b.field("inverted.length"))
	build.MOVQ(rejected, b.field("rejected.length"))
	end()
}

// randomize takes two vectors at a time, whose rounds of Philox overlap.
func (v lanes) randomize() {
	q := v.beginStage("randomizeBinomials")
	keys := roundKeys(q.field("seed"))
	loop("draws", 2*v.bytes, shifted(q.field("length"), 3), func(i reg.GPVirtual) {
		at := func(column string, j int) operand.Mem { return q.field(column).Idx(i, 1).Offset(j * v.bytes) }
		step := v.broadcast32(q.field("step"))
		draw := v.broadcast32(q.field("counterWord"))
		var counters [2][4]vector
		for j := range counters {
			address := v.load(at("address", j))
			counters[j] = [4]vector{address, step, v.swapHalves(address), draw}
		}
		for j, block := range v.philoxRounds(keys, counters) {
			v.store(v.interleave(block[1], block[0]), at("first", j))
			v.store(v.interleave(block[3], block[2]), at("second", j))
		}
	})
	end()
}
