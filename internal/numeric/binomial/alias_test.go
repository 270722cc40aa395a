package binomial

import (
	"math"
	"math/big"
	"testing"

	"github.com/epigpu/epigpu/internal/numeric/fixed"
)

// distributionOf reads off the cells of a table the probability of each value below size.
func distributionOf(tables Tables, t, size int) []float64 {
	header := tables[t]
	least := int(header >> 32)
	cells := tables[uint32(header)>>logSizeBits:][:1<<(header%(1<<logSizeBits))]
	distribution := make([]float64, size)
	for i, cell := range cells {
		own := float64(cell>>aliasBits) / (1 << cutoffBits)
		alias := int(cell % (1 << aliasBits))
		distribution[least+i] += own / float64(len(cells))
		distribution[least+alias] += (1 - own) / float64(len(cells))
	}
	return distribution
}

// exactMasses returns C(n, k) p^k (1-p)^(n-k) for each k below size, computed with 200 bits.
func exactMasses(n int, p float64, size int) []float64 {
	success := big.NewFloat(p).SetPrec(200)
	failure := new(big.Float).Sub(big.NewFloat(1), success)
	successPowers := powers(success, n)
	failurePowers := powers(failure, n)
	masses := make([]float64, size)
	ways := big.NewInt(1)
	for k := range n + 1 {
		mass := new(big.Float).SetPrec(200).SetInt(ways)
		mass.Mul(mass, successPowers[k])
		mass.Mul(mass, failurePowers[n-k])
		masses[k], _ = mass.Float64()
		ways.Mul(ways, big.NewInt(int64(n-k)))
		ways.Div(ways, big.NewInt(int64(k+1)))
	}
	return masses
}

// powers returns x^0 to x^n.
func powers(x *big.Float, n int) []*big.Float {
	all := []*big.Float{big.NewFloat(1)}
	for k := range n {
		all = append(all, new(big.Float).Mul(all[k], x))
	}
	return all
}

// The distribution of a table can be read off its cells, so its error bound is checked without sampling.
func TestTablesHoldTheirDistribution(t *testing.T) {
	const size = 2048
	for _, c := range []struct {
		n int
		p float64
	}{{0, 0.3}, {1, 1e-9}, {31, 0.3}, {992, 0.5}, {992, 1e-9}, {992, 1 - 1e-9}, {640, 0}, {640, 1}, {128, 0.5}} {
		b := builder{Tables: make(Tables, 1)}
		b.add(0, c.n, c.p, 1-c.p)
		want := exactMasses(c.n, c.p, size)
		totalVariation := 0.0
		for k, got := range distributionOf(b.Tables, 0, size) {
			totalVariation += math.Abs(got-want[k]) / 2
		}
		if !(totalVariation < 0x1p-43) {
			t.Errorf("%+v: total variation %g", c, totalVariation)
		}
	}
}

func TestDrawTakesTheAliasFromTheCutoffOn(t *testing.T) {
	// This table has the values 10 and 11. Its first cell keeps a quarter and gives the rest to the second, which is full.
	const quarter = 1 << cutoffBits / 4
	tables := Tables{10<<32 | 1<<logSizeBits | 1, quarter<<aliasBits | 1, 1}
	for _, c := range []struct{ high, low, want uint32 }{
		{0, 0, 10},
		{1<<30 - 1, math.MaxUint32 - 1, 10}, // This is just below a quarter.
		{1 << 30, 0, 11},
		{0, 1, 11},
		{math.MaxUint32, math.MaxUint32, 11},
	} {
		if got := tables.draw(0, c.high, c.low); got != c.want {
			t.Errorf("the words %#x and %#x draw %d, want %d", c.high, c.low, got, c.want)
		}
	}
}

func TestTablesFitAStorageBlock(t *testing.T) {
	if testing.Short() {
		t.Skip("this builds the largest tables five times")
	}
	halves := NewHalves(2e9)
	for _, p := range []float64{0.001, 0.003, 0.005, 0.008, 0.02} {
		chain := NewChain(fixed.FromFloat(p), halves, 2e9, 1)
		if bytes := 8 * max(len(chain.Small), len(chain.Halves)); bytes > 16<<20 {
			t.Errorf("p = %v: the tables take %d bytes", p, bytes)
		}
	}
}

// An epidemic that met a table which NewChain left out would draw from the headers.
func TestEveryStateThatCanBeReachedHasItsTables(t *testing.T) {
	for _, start := range []struct{ susceptibles, cases int }{{70, 1}, {64, 3}, {5, 40}, {300, 1000}} {
		chain := NewChain(fixed.FromFloat(0.01), nil, start.susceptibles, start.cases)
		check := func(s, i int) {
			if !Tabulated(uint32(s), uint32(i)) {
				return
			}
			if chain.Small[64*i+s%32] == 0 || chain.Small[64*i+32+s/32] == 0 {
				t.Fatalf("from %+v, S = %d and I = %d have no table", start, s, i)
			}
		}
		check(start.susceptibles, start.cases)
		for i := 1; i <= start.susceptibles; i++ {
			for s := range start.susceptibles - i + 1 {
				check(s, i)
			}
		}
	}
}
