package simd

import "math/bits"

// MaxRunWords is the most words for one call of these kernels, in which the bits of a word are 64 runs.
const MaxRunWords = 32 * Vector

// Occupied finds the words that have any of some Runs.
type Occupied struct {
	Words []uint64
	Runs  uint64
	// Found gets a byte for each Vector of words, with a bit for each.
	Found [MaxRunWords / Vector]uint8
}

func occupied(o *Occupied) {
	for i := range len(o.Words) / Vector {
		var found uint64
		for _, word := range o.Words[i*Vector:][:Vector] {
			word &= o.Runs
			found = found>>1 | (word|-word)&(1<<63)
		}
		o.Found[i] = uint8(found >> 56)
	}
}

// Tally adds, to a count for each run, the Words that have its bit.
type Tally struct {
	Words []uint64
	// Digits has the counts, a binary digit to a vector, spread in any way over its words.
	Digits [32][Vector]uint64
	// Depth is a number of digits that will hold them, and above TallyDigits.
	Depth int
}

// TallyDigits is the number of digits that the vector kernels keep in registers.
const TallyDigits = 6

func tally(t *Tally) {
	ones := t.Digits[0][0]
	twos := t.Digits[1][0]
	fours := t.Digits[2][0]
	for w := t.Words; len(w) >= 8; w = w[8:] {
		var a, b, low, carry uint64
		ones, a = Add(w[0], w[1], ones)
		ones, b = Add(w[2], w[3], ones)
		twos, low = Add(a, b, twos)
		ones, a = Add(w[4], w[5], ones)
		ones, b = Add(w[6], w[7], ones)
		twos, a = Add(a, b, twos)
		fours, carry = Add(low, a, fours)
		for digit := 3; carry != 0; digit++ {
			word := &t.Digits[digit][0]
			*word, carry = *word^carry, *word&carry
		}
	}
	t.Digits[0][0] = ones
	t.Digits[1][0] = twos
	t.Digits[2][0] = fours
}

// Take returns the counts, and clears them.
func (t *Tally) Take() (counts [64]uint32) {
	for digit := range t.Depth {
		for _, runs := range &t.Digits[digit] {
			for ; runs != 0; runs &= runs - 1 {
				counts[bits.TrailingZeros64(runs)] += 1 << digit
			}
		}
	}
	clear(t.Digits[:t.Depth])
	return counts
}
