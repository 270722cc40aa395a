package binomial

import (
	"math/bits"

	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/numeric/random"
)

// Up to 2^coinBits - 1 fair coins are tossed directly, as the bits of one random block.
const coinBits = 7

// Halves holds Binomial(2^j, 1/2) as table j, for j from coinBits up.
type Halves Tables

// NewHalves makes the tables for drawing from at most n trials, which must be below 2^31.
func NewHalves(n int) Halves {
	b := builder{Tables: make(Tables, 32)}
	for j := coinBits; n>>j != 0; j++ {
		b.add(j, 1<<j, 0.5, 0.5)
	}
	return Halves(b.Tables)
}

// Draw returns a draw of Binomial(n, p), by reducing it to draws of Binomial(n, 1/2).
//
// It acts as if each of n uniform numbers were compared with p, binary digit by digit. At each digit, Binomial(n, 1/2)
// of the n undecided numbers differ from p: they are successes if p has a 1 there, and failures if it has a 0.
// There are at most 63 digits, each takes at most 13 Philox calls, and nothing is rejected.
func (h Halves) Draw(stream random.Stream, place, step uint32, n uint32, p fixed.Probability) (successes uint32) {
	if p == fixed.Certain {
		return n
	}
	draw := random.Binomial
	for digits := p.Digits(); n != 0 && digits != 0; digits <<= 1 {
		// Binomial(n, 1/2) is a sum over the set bits of n. The low bits are tossed as coins.
		r0, r1, r2, r3 := stream.Words(place, step, draw)
		draw++
		coins := uint64(n & (1<<coinBits - 1))
		decided := heads(r0, r1, coins) + heads(r2, r3, max(coins, 64)-64)

		// Each higher bit has a table, and one block serves two of them.
		for rest := n >> coinBits << coinBits; rest != 0; draw++ {
			r0, r1, r2, r3 = stream.Words(place, step, draw)
			decided += Tables(h).draw(bits.TrailingZeros32(rest), r0, r1)
			rest &= rest - 1 // This clears the lowest set bit.
			if rest != 0 {
				decided += Tables(h).draw(bits.TrailingZeros32(rest), r2, r3)
				rest &= rest - 1
			}
		}

		n -= decided
		if digits>>63 != 0 {
			successes += decided
		}
	}
	return successes
}

// heads counts the ones among the lowest so many bits of two words. More than 64 coins count as 64.
func heads(low, high uint32, coins uint64) uint32 {
	tosses := uint64(high)<<32 | uint64(low)
	return uint32(bits.OnesCount64(tosses & (1<<coins - 1)))
}
