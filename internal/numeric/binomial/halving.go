package binomial

import (
	"math/bits"

	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/numeric/random"
)

// Up to 2^coinBits - 1 fair coins are tossed directly, as the bits of one random block.
const coinBits = 7

// Halves holds, as table j, Binomial(2^j, 1/2).
type Halves Tables

// NewHalves makes the tables for drawing from at most n trials, which must be below 2^31.
func NewHalves(n int) Halves {
	b := builder{Tables: make(Tables, 32)}
	for j := coinBits; n>>j != 0; j++ {
		b.add(j, 1<<j, 0.5, 0.5)
	}
	return Halves(b.Tables)
}

// Draw returns a draw of Binomial(n, p), as if each of n uniforms were compared with p digit by digit:
// at each digit a fair half of the undecided ones is settled. There are at most 63 digits, each at most 13
// Philox calls, and no rejection.
func (h Halves) Draw(stream random.Stream, place, step uint32, n uint32, p fixed.Probability) (successes uint32) {
	if p == fixed.Certain {
		return n
	}
	draw := random.Binomial
	for digits := p.Digits(); n != 0 && digits != 0; digits <<= 1 {
		r0, r1, r2, r3 := stream.Words(place, step, draw)
		coins := uint64(n & (1<<coinBits - 1))
		settled := uint32(bits.OnesCount64((uint64(r1)<<32|uint64(r0))&(1<<coins-1)) +
			bits.OnesCount64((uint64(r3)<<32|uint64(r2))&(1<<(max(coins, 64)-64)-1)))
		draw++
		for rest := n >> coinBits << coinBits; rest != 0; draw++ {
			r0, r1, r2, r3 = stream.Words(place, step, draw)
			settled += Tables(h).draw(bits.TrailingZeros32(rest), r0, r1)
			rest &= rest - 1
			if rest != 0 {
				settled += Tables(h).draw(bits.TrailingZeros32(rest), r2, r3)
				rest &= rest - 1
			}
		}
		n -= settled
		if digits>>63 != 0 {
			successes += settled
		}
	}
	return successes
}
