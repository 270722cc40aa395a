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

	// The kernels make the Room themselves.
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
	// Digits has room for four arrays, with the next digits of the cells' probabilities. Undecided has one.
	Digits, Undecided []uint64
	// Busy lists the vectors that have any cell, by their offsets in bytes. In plain Go it lists half-words.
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

// bernoulli makes a pass for each Philox block, over a list of the half-words that have an undecided cell. No branch
// in a pass depends on the random numbers, so the processor can work on several blocks at once.
func bernoulli(b *Bernoulli) {
	b.makeRoom()
	undecided := b.Room.Undecided[:len(b.Success)]
	clear(b.Success)
	clear(undecided)
	for _, start := range b.Starts {
		or(undecided, b.Masks[start:])
	}
	busy := HalfWords(b.Room.Busy)
	listed := 0
	for half, cells := range HalfWords(undecided) {
		busy[listed] = uint32(half)
		listed += Any(uint64(cells))
	}
	busy = busy[:listed]

	draw := b.Draw
	for thresholds := b.Thresholds; len(thresholds) > 0 && len(busy) > 0; thresholds = thresholds[len(b.Starts):] {
		b.gatherDigits(thresholds, busy)
		busy = b.compareBlocks(draw, busy)
		draw++
	}
}

// digit returns the plane with digit j, of the next four, of each cell's probability.
func (b *Bernoulli) digit(j int) []uint64 { return b.Room.Digits[j*b.Room.Span:][:len(b.Success)] }

// gatherDigits writes those planes, at least for the busy half-words. Unless they are few, it is quicker to do all.
func (b *Bernoulli) gatherDigits(thresholds []Threshold, busy []uint32) {
	few := 3*len(busy) < len(b.Success)
	for j := range len(Threshold{}) {
		digit := b.digit(j)
		clear(digit)
		for class, start := range b.Starts {
			cells := b.Masks[start:]
			switch {
			case thresholds[class][j] == 0:
			case few:
				for _, half := range busy {
					digit[half/2] |= cells[half/2]
				}
			default:
				or(digit, cells)
			}
		}
	}
}

// compareBlocks compares the next four digits for some half-words, and returns those that are still busy.
func (b *Bernoulli) compareBlocks(draw random.Purpose, busy []uint32) []uint32 {
	success := HalfWords(b.Success)
	undecided := HalfWords(b.Room.Undecided)[:len(success)]
	digits := HalfWords(b.Room.Digits)
	span := 2 * b.Room.Span
	places := b.Stream.Places(b.Step, draw)
	listed := 0
	for _, half := range busy {
		i := int(half)
		place := b.FirstPlace + b.Places[HalfIndex(i)]
		uniform0, uniform1, uniform2, uniform3 := places.Words(place)
		below, equal := compareDigit(0, undecided[i], digits[i], uniform0)
		below, equal = compareDigit(below, equal, digits[span+i], uniform1)
		below, equal = compareDigit(below, equal, digits[2*span+i], uniform2)
		below, equal = compareDigit(below, equal, digits[3*span+i], uniform3)
		success[i] |= below
		undecided[i] = equal
		busy[listed] = half
		listed += Any(uint64(equal))
	}
	return busy[:listed]
}

// compareDigit decides the cells in which a digit of the uniform number differs from that of the probability. Those
// succeed where the probability has the 1.
func compareDigit(success, undecided, digit, uniform uint32) (nowSuccess, stillUndecided uint32) {
	decided := undecided & (digit ^ uniform)
	return success | decided&digit, undecided ^ decided
}
