package simd

import "github.com/epigpu/epigpu/internal/numeric/binomial"

// The vector forms of the Binomials kernel give each draw a 64-bit lane. To keep the vectors full, they sort the draws
// into a queue for each method, and close the queue up whenever draws leave it. Each stage is a pass over a queue.

// queueCapacity is the most draws that are sorted at a time. More would fill the vectors of the later attempts better,
// but would take the queues out of the first-level cache.
const queueCapacity = 1024

// A column has a word for each draw of a queue. The passes may read and write two vectors past the last draw.
type column [queueCapacity + 2*Vector]uint64

// A BinomialQueue holds draws that take the same method. It is exported only for the generator of the assembly.
type BinomialQueue struct {
	// trials has n in its low half. Its high half has the index of the draw, and its top bit says that failures are
	// counted in place of successes.
	trials column
	// p is the probability of the rarer outcome, in units of 2^-64.
	p column //nolint:unused // Only the assembly uses it.
	// address has the place in its low half, and the run in its high half.
	address column //nolint:unused // Only the assembly uses it.
	// first and second are the two uniform numbers of an attempt.
	first, second column
	// These pass values from one loop of a stage to the next.
	a, b column //nolint:unused // Only the assembly uses it.
	// results has the high half of trials, and the count in its low half.
	results column
	// undecided lists the trials of the draws that the squeeze has left open.
	undecided column

	length, undecidedLength int
	seed                    uint64
	step, counterWord       uint32
	lookup                  *binomial.LookupTables
	_                       [3]uint64 // The size is a whole number of cache lines.
}

// binomialStages are the stages in assembly, for one instruction set.
type binomialStages struct {
	// classify fills the two queues. It leaves out the draws that are certain, and gives every draw the count that it
	// has if the rarer outcome never occurs.
	classify func(*Binomials)
	// randomize sets first and second.
	randomize func(*BinomialQueue)
	// screen drops the draws that Bernoulli's inequality shows to be 0, and invert sets the results of the rest.
	screen, invert func(*BinomialQueue)
	// attempt sets each result to a candidate, and applies the squeeze. It keeps only the draws that are rejected, and
	// lists those that are undecided.
	attempt func(*BinomialQueue)
}

// fewBinomials is the most draws that plain Go makes sooner than the stages do.
const fewBinomials = 3

// draw is the Binomials kernel.
func (s *binomialStages) draw(b *Binomials) {
	if b.Length <= fewBinomials {
		binomials(b)
		return
	}
	for b.from = 0; b.from < b.Length; b.from = b.to {
		b.to = min(b.from+queueCapacity, b.Length)
		s.classify(b)
		s.drawByInversion(b, &b.inverted)
		s.drawByRejection(b, &b.rejected)
	}
}

func (s *binomialStages) drawByInversion(b *Binomials, q *BinomialQueue) {
	if q.length == 0 {
		return
	}
	q.prepare(b, 0)
	s.randomize(q)
	s.screen(q)
	if q.length > 0 {
		s.invert(q)
		b.takeResults(q.results[:q.length])
	}
}

// drawByRejection leaves to plain Go the few draws that need the full test, and the last few that are rejected. Those
// start again from their first attempt, which gives the same count.
func (s *binomialStages) drawByRejection(b *Binomials, q *BinomialQueue) {
	for attempt := 0; attempt < binomial.MaxAttempts && q.length > 1; attempt++ {
		results := q.results[:q.length]
		q.prepare(b, attempt)
		s.randomize(q)
		s.attempt(q)
		b.takeResults(results)
		b.drawEach(q.undecided[:q.undecidedLength])
	}
	b.drawEach(q.trials[:q.length])
}

// prepare gives a queue what all its draws share in an attempt.
func (q *BinomialQueue) prepare(b *Binomials, attempt int) {
	q.seed = b.Seed
	q.step = b.Step
	q.counterWord = uint32(binomial.CounterWord(b.Number, attempt))
	q.lookup = &binomial.Lookup
}

// indexOf returns the index of the draw that a word of trials or of results belongs to.
func indexOf(word uint64) int { return int(word << 1 >> 33) }

func (b *Binomials) takeResults(results []uint64) {
	counts := b.Counts
	for _, result := range results {
		counts[indexOf(result)] = uint32(result)
	}
}

func (b *Binomials) drawEach(trials []uint64) {
	for _, word := range trials {
		b.drawOne(indexOf(word))
	}
}
