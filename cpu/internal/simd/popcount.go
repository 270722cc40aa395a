package simd

import "math/bits"

// Popcount holds the arguments of the kernel that makes a positional population count: for each of the 64 bit
// positions, or runs, it adds to a count the number of Words in which that bit is set.
//
// The counts are bit-sliced, so adding a word to all 64 takes only a few logical instructions. They are turned into
// ordinary numbers once, by Take.
type Popcount struct {
	Words []uint64
	// Digits holds the counts, each in Vector parts that add up to it. Digits[d][k] has binary digit d of part k.
	Digits [32][Vector]uint64
	// Depth is a number of digits that can hold the counts. It must be above RegisterDigits.
	Depth int
}

// RegisterDigits is the number of digits that the vector kernels keep in registers during a call. They can count the
// 32 vectors of MaxRunWords.
const RegisterDigits = 6

// popcount adds eight words at a time with a tree of carry-save adders, which is the Harley-Seal method.
func popcount(c *Popcount) {
	ones := c.Digits[0][0]
	twos := c.Digits[1][0]
	fours := c.Digits[2][0]
	for w := c.Words; len(w) >= 8; w = w[8:] {
		var twosA, twosB, foursA, foursB, carry uint64
		ones, twosA = FullAdder(w[0], w[1], ones)
		ones, twosB = FullAdder(w[2], w[3], ones)
		twos, foursA = FullAdder(twosA, twosB, twos)
		ones, twosA = FullAdder(w[4], w[5], ones)
		ones, twosB = FullAdder(w[6], w[7], ones)
		twos, foursB = FullAdder(twosA, twosB, twos)
		fours, carry = FullAdder(foursA, foursB, fours)
		// The eights ripple up through the higher digits.
		for digit := 3; carry != 0; digit++ {
			old := c.Digits[digit][0]
			c.Digits[digit][0] = old ^ carry
			carry &= old
		}
	}
	c.Digits[0][0] = ones
	c.Digits[1][0] = twos
	c.Digits[2][0] = fours
}

// Take returns the count of each run, and sets them all to 0.
func (c *Popcount) Take() (counts [64]uint32) {
	for digit := range c.Depth {
		for _, runs := range &c.Digits[digit] {
			for ; runs != 0; runs &= runs - 1 {
				counts[bits.TrailingZeros64(runs)] += 1 << digit
			}
		}
	}
	clear(c.Digits[:c.Depth])
	return counts
}
