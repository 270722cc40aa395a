package cpu

import "math/bits"

// A laneCounter counts, for each of 64 runs, the words that have its bit. It adds eight words at a time by
// carry-save adders, to counts that it keeps a binary digit to a word.
type laneCounter struct {
	waiting [8]uint64
	added   uint
	digits  [32]uint64
}

func (c *laneCounter) add(runs uint64) {
	c.waiting[c.added%8] = runs
	if c.added++; c.added%8 == 0 {
		c.flush()
	}
}

// addTwo adds two words to a digit, and returns the carry.
func (c *laneCounter) addTwo(digit int, a, b uint64) uint64 {
	before := c.digits[digit]
	c.digits[digit] = before ^ a ^ b
	return a&b | (a^b)&before
}

func (c *laneCounter) flush() {
	w := &c.waiting
	fours := c.addTwo(1, c.addTwo(0, w[0], w[1]), c.addTwo(0, w[2], w[3]))
	carry := c.addTwo(2, fours, c.addTwo(1, c.addTwo(0, w[4], w[5]), c.addTwo(0, w[6], w[7])))
	for digit := 3; digit < bits.Len(c.added); digit++ {
		c.digits[digit], carry = c.digits[digit]^carry, c.digits[digit]&carry
	}
}

func (c *laneCounter) addTo(counts *[64]uint32) {
	for c.added%8 != 0 {
		c.add(0)
	}
	for digit, runs := range c.digits {
		for ; runs != 0; runs &= runs - 1 {
			counts[bits.TrailingZeros64(runs)] += 1 << digit
		}
	}
}
