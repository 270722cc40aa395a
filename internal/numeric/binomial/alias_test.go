package binomial

import (
	"math"
	"math/big"
	"testing"

	"github.com/epigpu/epigpu/internal/numeric/fixed"
)

// The law of a table can be read off its cells, so its error bound is checked without sampling.
func TestTablesHoldTheirLaw(t *testing.T) {
	for _, c := range []struct {
		n int
		p float64
	}{{0, 0.3}, {1, 1e-9}, {31, 0.3}, {992, 0.5}, {992, 1e-9}, {992, 1 - 1e-9}, {640, 0}, {640, 1}, {128, 0.5}} {
		b := builder{Tables: make(Tables, 1)}
		b.add(0, c.n, c.p, 1-c.p)
		law, cells := make([]float64, 2048), b.Tables[1:]
		for i, cell := range cells {
			own := float64(cell>>aliasBits) / (1 << cutoffBits)
			law[int(b.Tables[0]>>32)+i] += own / float64(len(cells))
			law[b.Tables[0]>>32+cell&(1<<aliasBits-1)] += (1 - own) / float64(len(cells))
		}
		distance := 0.0
		for k, got := range law {
			distance += math.Abs(got-exactMass(c.n, k, c.p)) / 2
		}
		if !(distance < 0x1p-43) {
			t.Errorf("%+v: total variation %g", c, distance)
		}
	}
}

func exactMass(n, k int, p float64) float64 {
	if k > n {
		return 0
	}
	mass := new(big.Float).SetPrec(200).SetInt(new(big.Int).Binomial(int64(n), int64(k)))
	chance := big.NewFloat(p).SetPrec(200)
	for i := range n {
		if i == k {
			chance.Sub(big.NewFloat(1), chance)
		}
		mass.Mul(mass, chance)
	}
	v, _ := mass.Float64()
	return v
}

func TestTablesFitAStorageBlock(t *testing.T) {
	for _, p := range []float64{0.001, 0.003, 0.005, 0.008, 0.02} {
		if c := NewChain(fixed.FromFloat(p), NewHalves(2e9), 2e9, 1); 8*max(len(c.Small), len(c.Halves)) > 16<<20 {
			t.Errorf("p = %v: %d and %d words", p, len(c.Small), len(c.Halves))
		}
	}
}
