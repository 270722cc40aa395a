package random

import "github.com/epigpu/epigpu/internal/numeric/fixed"

// BlocksPerUniform is how many draws of a purpose one uniform number may use: its 64 binary digits come four to a
// block.
const BlocksPerUniform = 16

// Bernoulli makes a Bernoulli trial: it reports whether the uniform number U of one lane (0..31) of a place is below p.
//
// The 32 lanes of a place share its random words, by bit slicing: binary digit j of a lane's U is that lane's bit
// in word j, counted from the block of the draw first. U and p are compared lazily, digit by digit from the top,
// and the first digit in which they differ decides.
func (s Stream) Bernoulli(place, step uint32, first Purpose, lane int, p fixed.Probability) bool {
	if p == 0 || p == fixed.Certain {
		return p == fixed.Certain
	}
	digits := p.Digits()
	for draw := range Purpose(BlocksPerUniform) {
		for _, word := range s.Block(place, step, first+draw) {
			digitOfU := uint64(word >> lane & 1)
			digitOfP := digits >> 63
			if digitOfU != digitOfP {
				return digitOfU < digitOfP
			}
			digits <<= 1
		}
	}
	return false
}

// BernoulliLanes makes the trial of Bernoulli for all the lanes of a mask at once, and returns those that succeed. Each digit
// decides half of the lanes that are left, on average, so 32 lanes take about two Philox calls.
func (s Stream) BernoulliLanes(place, step uint32, first Purpose, lanes uint32, p fixed.Probability) (chosen uint32) {
	if p == fixed.Certain {
		return lanes
	}
	undecided := lanes
	digits := p.Digits()
	// When p has only zeros left, no undecided lane can be below it.
	for draw := first; undecided != 0 && digits != 0; draw++ {
		for _, digitsOfU := range s.Block(place, step, draw) {
			digitOfP := uint32(int64(digits) >> 63) // The signed shift copies the top digit to all lanes.
			chosen |= undecided & digitOfP &^ digitsOfU
			undecided &^= digitOfP ^ digitsOfU
			digits <<= 1
		}
	}
	return chosen
}
