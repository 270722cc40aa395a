package cpu

import (
	"math/bits"

	"github.com/epigpu/epigpu/cpu/internal/simd"
)

// logic calls the kernels that combine arrays of bits. Their arguments live here so that a call allocates nothing.
type logic struct {
	kernels   simd.Set
	matching  simd.Match
	assigning simd.Assign
	finding   simd.Occupied
}

func onePlane(words []uint64) simd.Planes { return simd.Planes{Words: words, Depth: 1} }

// match sets out to those among some bits whose number is a value.
func (l *logic) match(out, among []uint64, numbers simd.Planes, value int) {
	m := &l.matching
	m.Planes = numbers
	m.Out = out
	m.Among = among
	m.Value = value
	l.kernels.Match(m)
}

// assign gives the marked bits a number.
func (l *logic) assign(numbers simd.Planes, marked []uint64, value int) {
	a := &l.assigning
	a.Planes = numbers
	a.Marked = marked
	a.Value = value
	l.kernels.Assign(a)
}

func (l *logic) both(out, a, b []uint64)     { l.match(out, a, onePlane(b), 1) }
func (l *logic) include(to, more []uint64)   { l.assign(onePlane(to), more, 1) }
func (l *logic) exclude(from, less []uint64) { l.assign(onePlane(from), less, 0) }

// increment adds 1 to the numbers of the marked bits. It overwrites the marks, and as many spare words.
func (l *logic) increment(numbers simd.Planes, marked, spare []uint64) {
	for p := range numbers.Depth {
		plane := numbers.Words[p*numbers.Span:]
		l.both(spare, marked, plane)
		l.include(plane, marked)
		l.exclude(plane, spare)
		marked, spare = spare, marked
	}
}

// occupied returns the words that have any of some runs. The set lasts until the next call.
func (l *logic) occupied(words []uint64, runs uint64) *wordSet {
	o := &l.finding
	o.Words = words
	o.Runs = runs
	o.Found = wordSet{}
	l.kernels.Occupied(o)
	return (*wordSet)(&o.Found)
}

// A laneCounter counts, for each of 64 runs, the words that have its bit.
type laneCounter struct {
	simd.Tally
	added uint
}

func (l *logic) tally(c *laneCounter, words []uint64) {
	c.added += uint(len(words))
	c.Words = words
	c.Depth = max(bits.Len(c.added), simd.TallyDigits+1)
	l.kernels.Tally(&c.Tally)
}

// take returns the counts, and starts afresh.
func (c *laneCounter) take() [64]uint32 {
	c.added = 0
	return c.Take()
}
