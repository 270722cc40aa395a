package binomial_test

import (
	"context"
	"errors"
	"math"
	"math/bits"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/epigpu/epigpu/internal/numeric/binomial"
	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/numeric/random"
)

// chiSquareTest returns the p-value of Pearson's test. The tails are pooled until each class expects 20.
func chiSquareTest(observed, expected []float64) float64 {
	for len(expected) > 2 && expected[0] < 20 {
		observed[1] += observed[0]
		expected[1] += expected[0]
		observed, expected = observed[1:], expected[1:]
	}
	for last := len(expected) - 1; last > 1 && expected[last] < 20; last-- {
		observed[last-1] += observed[last]
		expected[last-1] += expected[last]
		observed, expected = observed[:last], expected[:last]
	}
	return distuv.ChiSquared{K: float64(len(expected) - 1)}.Survival(stat.ChiSquare(observed, expected))
}

// The draws of each regime are held to gonum's binomial distribution, in up to 61 classes.
func TestGenerationsAreBinomial(t *testing.T) {
	const classes = 61
	draws := 100_000
	if testing.Short() {
		draws = 10_000
	}
	halves := binomial.NewHalves(math.MaxInt32)
	for _, c := range []struct {
		susceptibles, cases uint32
		p                   float64
	}{
		// These are tabulated.
		{499, 1, 0.0045}, {1023, 255, 0.003}, {33, 7, 0.3},
		// These toss coins alone.
		{100, 256, 0.002}, {127, 300, 0.01},
		// These also use the tables of halves.
		{1024, 1, 0.5}, {123457, 10, 0.01}, {2e9, 1, 1e-9}, {2e9, 1, 1 - 1e-9}, {math.MaxInt32, 5e8, 1e-9},
	} {
		want := distuv.Binomial{N: float64(c.susceptibles), P: -math.Expm1(float64(c.cases) * math.Log1p(-c.p))}
		reach := 7*want.StdDev() + 9
		low := max(math.Floor(want.Mean()-reach), 0)
		width := math.Ceil(2 * reach / (classes - 1))

		expected := make([]float64, classes)
		for k := low; k < low+classes*width && k <= want.N; k++ {
			expected[int((k-low)/width)] += float64(draws) * want.Prob(k)
		}
		observed := make([]float64, classes)
		chain := binomial.NewChain(fixed.FromFloat(c.p), halves, int(c.susceptibles), int(c.cases))
		for run := range uint32(draws) {
			k := chain.Next(random.Stream{Seed: 1, Run: run}, 0, c.susceptibles, c.cases)
			observed[int((float64(k)-low)/width)]++
		}
		if pValue := chiSquareTest(observed, expected); !(pValue > 1e-4) {
			t.Errorf("%+v: the p-value is %v", c, pValue)
		}
	}
}

func TestImpossibleAndCertainInfection(t *testing.T) {
	halves := binomial.NewHalves(5000)
	stream := random.Stream{Seed: 1}
	for _, susceptibles := range []uint32{0, 1, 1023, 1024, 5000} {
		for p, want := range map[fixed.Probability]uint32{0: 0, fixed.Certain: susceptibles} {
			chain := binomial.NewChain(p, halves, int(susceptibles), 2)
			if got := chain.Next(stream, 0, susceptibles, 2); got != want {
				t.Errorf("p = %v infects %d of %d", p.Float(), got, susceptibles)
			}
		}
	}
}

func TestMassesLeaveOutTheNegligible(t *testing.T) {
	// Binomial(4, 1/2) is 1, 4, 6, 4, 1 over 16. The ends are below a fifth of the largest, and the rest sum to 14.
	masses, first := binomial.Masses(nil, 4, 0.5, 0.5, 0.2)
	want := []float64{4.0 / 14, 6.0 / 14, 4.0 / 14}
	if first != 1 || !floats.EqualApprox(masses, want, 1e-15) {
		t.Errorf("got %v from %d on, want %v from 1 on", masses, first, want)
	}
}

// percolationSizes returns the final size distribution by another route. A Reed-Frost epidemic infects those who are
// connected to a first case in a random graph whose edges each have probability p. This tries every graph.
func percolationSizes(susceptibles, cases int, p float64) []float64 {
	var edges []uint // An edge is the set of its two ends.
	for v := range susceptibles + cases {
		for u := range v {
			edges = append(edges, 1<<u|1<<v)
		}
	}
	sizes := make([]float64, susceptibles+1)
	for graph := range uint(1) << len(edges) {
		infected := uint(1)<<cases - 1
		for range susceptibles {
			for i, edge := range edges {
				if graph>>i&1 == 1 && infected&edge != 0 {
					infected |= edge
				}
			}
		}
		present := float64(bits.OnesCount(graph))
		absent := float64(len(edges)) - present
		sizes[bits.OnesCount(infected)-cases] += math.Pow(p, present) * math.Pow(1-p, absent)
	}
	return sizes
}

func TestFinalSizesAreThoseOfPercolation(t *testing.T) {
	for _, c := range []struct {
		susceptibles, cases int
		p                   float64
	}{{5, 1, 0.3}, {3, 2, 0.1}, {4, 1, 0.9}, {3, 1, 0}, {3, 1, 1}, {3, 0, 1}, {0, 2, 0.5}} {
		got, err := binomial.FinalSizes(t.Context(), c.susceptibles, c.cases, c.p)
		if err != nil {
			t.Fatal(err)
		}
		if want := percolationSizes(c.susceptibles, c.cases, c.p); !floats.EqualApprox(got, want, 1e-12) {
			t.Errorf("%+v: got %v, want %v", c, got, want)
		}
	}
}

// With n susceptibles and one case, the probabilities P(k) of the final sizes satisfy the final size equations,
// sum_k P(k) C(n-k, j-k) / (1-p)^((n-j)(k+1)) = C(n, j) over k = 0..j, for every j.
func TestFinalSizesSolveTheTriangularSystem(t *testing.T) {
	const (
		n = 60
		p = 0.025
	)
	sizes, err := binomial.FinalSizes(t.Context(), n, 1, p)
	if err != nil {
		t.Fatal(err)
	}
	for j := range n + 1 {
		sum := 0.0
		share := 1.0 // This is C(n-k, j-k) / C(n, j).
		for k := range j + 1 {
			sum += sizes[k] * share / math.Pow(1-p, float64((n-j)*(k+1)))
			share *= float64(j-k) / float64(n-k)
		}
		if !(math.Abs(sum-1) < 1e-11) {
			t.Errorf("equation %d sums to %v, want 1", j, sum)
		}
	}
}

func TestFinalSizesCanBeInterrupted(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := binomial.FinalSizes(ctx, 100, 1, 0.02); !errors.Is(err, context.Canceled) {
		t.Errorf("got the error %v", err)
	}
}
