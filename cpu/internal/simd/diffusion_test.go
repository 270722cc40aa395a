package simd

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/epigpu/epigpu/internal/state/field"
)

// The numbers in these tests are small multiples of powers of 2, so nothing is rounded.

const testCells = 2 * Lanes

// tabulate returns f(0), f(1) and so on, for n cells.
func tabulate(n int, f func(x float32) float32) []float32 {
	values := make([]float32, n)
	for x := range values {
		values[x] = f(float32(x))
	}
	return values
}

// On u = x^2 + 3y^2 + y the five-point Laplacian is exactly 2 + 6 = 8. The row is y = 0.
func TestSpreadAddsTheLaplacian(t *testing.T) {
	eachSet(t, func(t *testing.T, kernels Set, _ *rand.Rand) {
		s := Spread{
			Out:   make([]float32, testCells),
			Above: tabulate(testCells, func(x float32) float32 { return x*x + 2 }),
			Row:   tabulate(testCells+2, func(x float32) float32 { return (x - 1) * (x - 1) }),
			Below: tabulate(testCells, func(x float32) float32 { return x*x + 4 }),
			Rate:  0.125,
		}
		kernels.Spread(&s)
		if want := tabulate(testCells, func(x float32) float32 { return x*x + 1 }); !slices.Equal(s.Out, want) {
			t.Errorf("the row is %v, want %v", s.Out, want)
		}
	})
}

// Cell x moves 0.25 * x * 2 = x/2, and the 32 cells together move 31 * 32 / 4 = 248.
func TestReactMovesAndSums(t *testing.T) {
	eachSet(t, func(t *testing.T, kernels Set, _ *rand.Rand) {
		r := Reaction{
			From: slices.Repeat([]float32{100}, testCells),
			To:   slices.Repeat([]float32{1}, testCells),
			A:    tabulate(testCells, func(x float32) float32 { return x }),
			B:    slices.Repeat([]float32{2}, testCells),
			Rate: 0.25,
		}
		kernels.React(&r)
		wantFrom := tabulate(testCells, func(x float32) float32 { return 100 - x/2 })
		wantTo := tabulate(testCells, func(x float32) float32 { return 1 + x/2 })
		if !slices.Equal(r.From, wantFrom) || !slices.Equal(r.To, wantTo) || r.Sum() != 248 {
			t.Errorf("From is %v, To is %v, and the sum is %v", r.From, r.To, r.Sum())
		}
	})
}

func TestSettleClearsTinyAndNegativeShares(t *testing.T) {
	eachSet(t, func(t *testing.T, kernels Set, _ *rand.Rand) {
		r := Reaction{From: slices.Repeat([]float32{0.5, field.MinShare / 2, -0.25, field.MinShare}, testCells/4)}
		kernels.Settle(&r)
		if want := slices.Repeat([]float32{0.5, 0, 0, field.MinShare}, testCells/4); !slices.Equal(r.From, want) {
			t.Errorf("the shares are %v, want %v", r.From, want)
		}
		if want := slices.Repeat([]float32{1, 0, 0, 2 * field.MinShare}, Lanes/4); !slices.Equal(r.Sums[:], want) {
			t.Errorf("the parts of the sum are %v, want %v", r.Sums, want)
		}
	})
}
