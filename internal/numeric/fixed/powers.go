package fixed

import "math/big"

// Powers cuts an exponent into digits of this size.
const (
	digitBits = 11
	digitMask = 1<<digitBits - 1
)

// Powers tabulates the powers of 1-p for one probability p. Row j has (1-p)^(d 2048^j) for each digit d, so any power
// is a product of three entries. shaders/reedfrost.comp reads the same table.
type Powers [3][1 << digitBits]Probability

// NewPowers makes the entries that exponents up to most need. It works with 128 bits, and rounds each entry down.
func NewPowers(p Probability, most uint32) *Powers {
	const precision = 128
	table := new(Powers)
	base := new(big.Int).SetUint64(uint64(Certain - p))
	base.Lsh(base, precision-63)
	var scratch big.Int
	for j := range table {
		power := new(big.Int).Lsh(big.NewInt(1), precision)
		digits := min(uint64(most)>>(j*digitBits)+1, 1<<digitBits)
		for d := range digits {
			table[j][d] = Probability(scratch.Rsh(power, precision-63).Uint64())
			power.Rsh(scratch.Mul(power, base), precision)
		}
		base = power // If the row is not full, no exponent goes past the first entry of the next.
	}
	return table
}

// AtLeastOnce returns 1 - (1-p)^n, like the method of Probability but in constant time. The result is too high by at
// most 2^-63 if n is below 2048, and otherwise by at most five times that.
func (t *Powers) AtLeastOnce(n uint32) Probability {
	return Certain - t[0][n&digitMask].Times(t[1][n>>digitBits&digitMask]).Times(t[2][n>>(2*digitBits)])
}

// AtLeastOnceEach sets into[i] to AtLeastOnce(exponents[i]). It skips the entries of leading zeros, which are 1.
func (t *Powers) AtLeastOnceEach(exponents []uint32, into []Probability) {
	into = into[:len(exponents)]
	for i, n := range exponents {
		never := t[0][n&digitMask]
		if n>>digitBits != 0 {
			never = never.Times(t[1][n>>digitBits&digitMask])
		}
		if n>>(2*digitBits) != 0 {
			never = never.Times(t[2][n>>(2*digitBits)])
		}
		into[i] = Certain - never
	}
}
