package fixed_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/epigpu/epigpu/internal/numeric/fixed"
)

// samples returns the edge cases, and random probabilities of every size that are close to 0 or to 1.
func samples() []fixed.Probability {
	all := []fixed.Probability{0, 1, 2, fixed.Certain / 2, fixed.Certain - 1, fixed.Certain}
	random := rand.New(rand.NewPCG(1, 2))
	for shift := 1; shift < 64; shift++ {
		p := fixed.Probability(random.Uint64() >> shift)
		all = append(all, p, fixed.Certain-p)
	}
	return all
}

// exact returns the value of p, in a number wide enough that its own rounding does not matter.
func exact(p fixed.Probability) *big.Float {
	units := new(big.Float).SetPrec(512).SetUint64(uint64(p))
	return units.SetMantExp(units, -63)
}

// roundDown returns the whole number of units of 2^-63 in x.
func roundDown(x *big.Float) fixed.Probability {
	units, _ := new(big.Float).SetMantExp(x, 63).Uint64()
	return fixed.Probability(units)
}

func TestFromFloatRoundsDown(t *testing.T) {
	for _, p := range []float64{0, 1e-300, 0x1p-63, 1e-9, 0x1p-11, 0.0045, 0.1, 0.5, 1 - 0x1p-53, 1} {
		got := fixed.FromFloat(p)
		if want := roundDown(big.NewFloat(p)); got != want {
			t.Errorf("FromFloat(%v) = %d, want %d", p, got, want)
		}
		if p >= 0x1p-11 && got.Float() != p {
			t.Errorf("%v comes back as %v", p, got.Float())
		}
	}
}

func TestFloatIsTheNearest(t *testing.T) {
	for _, p := range samples() {
		if want, _ := exact(p).Float64(); p.Float() != want {
			t.Errorf("%d units are %v, want %v", p, p.Float(), want)
		}
	}
}

func TestDigitsStartAtTheTopBit(t *testing.T) {
	// In binary 5/8 is 0.101, and 2^-63 has its 1 in the 63rd place.
	for p, want := range map[fixed.Probability]uint64{fixed.FromFloat(5.0 / 8): 0b101 << 61, 1: 0b10, fixed.Certain: 0} {
		if got := p.Digits(); got != want {
			t.Errorf("%v has the digits %064b, want %064b", p.Float(), got, want)
		}
	}
}

func TestTimesIsTheExactProductRoundedDown(t *testing.T) {
	all := samples()
	for _, p := range all {
		for _, q := range all {
			want := roundDown(new(big.Float).Mul(exact(p), exact(q)))
			if got := p.Times(q); got != want {
				t.Fatalf("%d times %d is %d units, want %d", p, q, got, want)
			}
		}
	}
}

func TestAtLeastOnceIsWithinItsBound(t *testing.T) {
	for _, p := range samples() {
		escape := exact(fixed.Certain - p)
		never := exact(fixed.Certain) // This is (1-p)^n, by one multiplication for each n.
		for n := range uint32(200) {
			least := fixed.Certain - roundDown(never)
			if got := p.AtLeastOnce(n); got < least || got > least+fixed.Probability(n) {
				t.Fatalf("p = %d units, n = %d: %d units, want %d and at most n more", p, n, got, least)
			}
			never.Mul(never, escape)
		}
	}
}

func TestAtLeastOnceKeepsTinyProbabilities(t *testing.T) {
	for _, p := range []float64{1e-12, 1e-9, 1.5e-7, 0.0045, 0.5, 1 - 1e-9} {
		for _, n := range []uint32{0, 1, 7, 1000, 2_000_000_000, math.MaxUint32} {
			want := -math.Expm1(float64(n) * math.Log1p(-p))
			// FromFloat and AtLeastOnce each err by at most n units.
			tolerance := float64(n)*0x1p-62 + 1e-15*want
			if got := fixed.FromFloat(p).AtLeastOnce(n).Float(); math.Abs(got-want) > tolerance {
				t.Errorf("1 - (1 - %v)^%d = %v, want %v", p, n, got, want)
			}
		}
	}
}
