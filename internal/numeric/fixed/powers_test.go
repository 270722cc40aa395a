package fixed_test

import (
	"math"
	"math/big"
	"slices"
	"testing"

	"github.com/epigpu/epigpu/internal/numeric/fixed"
)

// exactPower returns x^n, by repeated squaring with 512 bits.
func exactPower(x *big.Float, n uint32) *big.Float {
	power := exact(fixed.Certain)
	for bit := 31; bit >= 0; bit-- {
		power.Mul(power, power)
		if n>>bit&1 != 0 {
			power.Mul(power, x)
		}
	}
	return power
}

func TestPowersAreWithinTheirBound(t *testing.T) {
	exponents := []uint32{0, 1, 2, 100, 2047, 2048, 2049, 1e6, 1<<22 - 1, 1 << 22, 1e8, 2e9, math.MaxUint32}
	for i, p := range samples() {
		// Each table is made for another greatest exponent.
		reached := exponents[:len(exponents)-i%len(exponents)]
		table := fixed.NewPowers(p, slices.Max(reached))
		each := make([]fixed.Probability, len(reached))
		table.AtLeastOnceEach(reached, each)
		for j, n := range reached {
			got := table.AtLeastOnce(n)
			never := exactPower(exact(fixed.Certain-p), n)
			excess, _ := never.Sub(never, exact(fixed.Certain-got)).Float64()
			bound := 5 * 0x1p-63
			if n < 2048 {
				bound = 0x1p-63
			}
			if excess < 0 || excess > bound || each[j] != got {
				t.Errorf("p = %d, n = %d: %d is too high by %v units, and the loop gives %d", p, n, got, excess*0x1p63, each[j])
			}
		}
	}
}
