package random

import "github.com/epigpu/epigpu/internal/numeric/fixed"

// BlocksPerUniform is how many draws of a purpose one uniform may use.
const BlocksPerUniform = 16

// Happens reports whether the uniform of one lane (0..31) of a place is below p.
//
// The 32 lanes of a place share its random words: binary digit j of a lane's uniform is that lane's bit
// in word j. Digits are compared from the top, and the first that differs from p's decides.
func (s Stream) Happens(place, step uint32, first Purpose, lane int, p fixed.Probability) bool {
	if p == 0 || p == fixed.Certain {
		return p != 0
	}
	digits := p.Digits()
	for draw := range Purpose(BlocksPerUniform) {
		for _, word := range s.Block(place, step, first+draw) {
			if drawn, limit := uint64(word>>lane&1), digits>>63; drawn != limit {
				return drawn < limit
			}
			digits <<= 1
		}
	}
	return false
}

// Choose is Happens for all the lanes of a mask at once. It takes about two Philox calls.
func (s Stream) Choose(place, step uint32, first Purpose, lanes uint32, p fixed.Probability) (chosen uint32) {
	if p == fixed.Certain {
		return lanes
	}
	for digits, draw := p.Digits(), first; lanes != 0 && digits != 0; draw++ {
		for _, word := range s.Block(place, step, draw) {
			limit := uint32(int64(digits) >> 63)
			chosen |= lanes & limit &^ word
			lanes &^= limit ^ word
			digits <<= 1
		}
	}
	return chosen
}
