package simd

import (
	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/numeric/random"
)

// Bernoulli holds the arguments of the Bernoulli sampler. That kernel makes a trial for each of many cells, and marks
// those that succeed. It gives the results of random.Stream.Bernoulli.
//
// A trial succeeds if the cell's uniform number is below its probability. The two are compared bit-serially, from the
// first binary digit on, and the first digit in which they differ decides. One random word has the next digit of the
// uniform numbers of 32 cells, and it decides half of those that are left, on average. So 32 cells need about two
// Philox blocks, of four words each, whatever the probabilities.
//
// The cells come in classes, each with a probability of its own. No cell may be in two.
type Bernoulli struct {
	// Success receives the result. Its length says how many words of cells there are.
	Success []uint64
	// The mask of the cells of class c starts at Masks[Starts[c]].
	Masks  []uint64
	Starts []int
	// Thresholds is what the function of that name returns for the probabilities of the classes.
	Thresholds []Threshold
	// The rest is the address in the random stream. The 32 cells of half-word i have the place FirstPlace + Places[i].
	Places           []uint32
	FirstPlace, Step uint32
	Draw             random.Purpose
	Stream           random.Stream

	// Room is for the vector kernels, which make it themselves.
	Room BernoulliRoom
}

// BernoulliRoom is scratch space. After each Philox block, a vector kernel packs together the half-words that still have
// an undecided cell, so that the next block is drawn for those alone.
type BernoulliRoom struct {
	// Span is the length of each of the arrays that lie end to end in the slices below, in words.
	Span int
	// Masks has an array for each class, at its start, and Places has one.
	Masks  []uint64
	Starts []int
	Places []uint64
	// Success and Kept have an array for each block. At the start of each vector, Kept has a bitmap of its half-words
	// that went on to the next block.
	Success, Kept []uint64
	// Digits has four vectors for each vector of cells, with the next digits of their probabilities. Undecided has one.
	Digits, Undecided []uint64
	// Busy lists the offsets of the vectors that have any cell, in bytes.
	Busy []uint64
}

// makeRoom sees to it that the Room is large enough.
func (b *Bernoulli) makeRoom() {
	if len(b.Success)+Vector > b.Room.Span || len(b.Starts) > len(b.Room.Starts) {
		b.Room = newBernoulliRoom(max(cap(b.Success)+Vector, b.Room.Span), max(len(b.Starts), len(b.Room.Starts)))
	}
}

func newBernoulliRoom(span, classes int) BernoulliRoom {
	room := BernoulliRoom{
		Span:      span,
		Masks:     Words(classes * span),
		Places:    Words(span),
		Success:   Words((random.BlocksPerUniform + 1) * span),
		Digits:    Words(4 * span),
		Undecided: Words(span),
		Busy:      Words(span),
		Kept:      Words(random.BlocksPerUniform * span),
	}
	for class := range classes {
		room.Starts = append(room.Starts, class*span)
	}
	return room
}

// A Threshold has the four binary digits of a probability that one Philox block is compared with. Each is a word of all
// zeros or all ones.
type Threshold [4]uint64

// Thresholds expands some probabilities for the sampler: first digits 1 to 4 of each, then digits 5 to 8 of each, and
// so on until all have only zeros left. They must be below 1, for a certain success has no digits after the point.
func Thresholds(probabilities []fixed.Probability) (thresholds []Threshold) {
	var allDigits uint64
	for _, probability := range probabilities {
		allDigits |= probability.Digits()
	}
	for block := 0; block == 0 || allDigits<<(4*block) != 0; block++ {
		for _, probability := range probabilities {
			var threshold Threshold
			digits := int64(probability.Digits() << (4 * block))
			for j := range threshold {
				threshold[j] = uint64(digits << j >> 63) // The signed shift copies one digit to all 64 places.
			}
			thresholds = append(thresholds, threshold)
		}
	}
	return thresholds
}

func bernoulli(b *Bernoulli) {
	for i := range b.Success {
		var undecided, success uint64
		for _, start := range b.Starts {
			undecided |= b.Masks[start+i]
		}
		thresholds := b.Thresholds
		draw := b.Draw
		for undecided != 0 && len(thresholds) > 0 {
			// These are the next four digits of the uniform numbers, for each half of the word.
			var low0, low1, low2, low3, high0, high1, high2, high3 uint32
			if uint32(undecided) != 0 {
				low0, low1, low2, low3 = b.Stream.Words(b.FirstPlace+b.Places[2*i], b.Step, draw)
			}
			if undecided>>32 != 0 {
				high0, high1, high2, high3 = b.Stream.Words(b.FirstPlace+b.Places[2*i+1], b.Step, draw)
			}
			// These are the next four digits of each cell's own probability.
			var digit0, digit1, digit2, digit3 uint64
			for class, start := range b.Starts {
				cells := b.Masks[start+i]
				threshold := &thresholds[class]
				digit0 |= cells & threshold[0]
				digit1 |= cells & threshold[1]
				digit2 |= cells & threshold[2]
				digit3 |= cells & threshold[3]
			}
			success, undecided = compareDigit(success, undecided, digit0, low0, high0)
			success, undecided = compareDigit(success, undecided, digit1, low1, high1)
			success, undecided = compareDigit(success, undecided, digit2, low2, high2)
			success, undecided = compareDigit(success, undecided, digit3, low3, high3)
			thresholds = thresholds[len(b.Starts):]
			draw++
		}
		b.Success[i] = success
	}
}

// compareDigit decides the cells in which a digit of the uniform number, given in two halves, differs from that of the
// probability. Those succeed where the probability has the 1.
func compareDigit(success, undecided, digit uint64, low, high uint32) (nowSuccess, stillUndecided uint64) {
	uniform := uint64(high)<<32 | uint64(low)
	decided := undecided & (digit ^ uniform)
	return success | decided&digit, undecided ^ decided
}
