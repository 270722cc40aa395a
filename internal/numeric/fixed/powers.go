package fixed

import "math/big"

// DigitBits is the size of the digits into which Powers cuts an exponent.
const DigitBits = 11

// Powers tabulates the powers of 1-p for one probability p. Row j has (1-p)^(d 2048^j) for each digit d, so any power
// is a product of three entries. shaders/reedfrost.comp reads the same table.
type Powers [3][1 << DigitBits]Probability

// NewPowers makes the entries that exponents up to most need. It works with 128 bits, and rounds each entry down.
func NewPowers(p Probability, most uint32) *Powers {
	const precision = 128
	table := new(Powers)
	base := new(big.Int).SetUint64(uint64(Certain - p))
	base.Lsh(base, precision-63)
	var scratch big.Int
	for j := range table {
		power := new(big.Int).Lsh(big.NewInt(1), precision)
		digits := min(uint64(most)>>(j*DigitBits)+1, 1<<DigitBits)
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
	const digit = 1<<DigitBits - 1
	return Certain - t[0][n&digit].Times(t[1][n>>DigitBits&digit]).Times(t[2][n>>(2*DigitBits)])
}
