package portable_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/epigpu/epigpu/internal/numeric/portable"
)

// near is false for NaN.
func near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance }

func TestLogAgreesWithPackageMath(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	values := []float64{1, 0.5, 2, math.E, 1 + 0x1p-52, 1 - 0x1p-53, 0x1p-1022, math.MaxFloat64}
	for range 10_000 {
		values = append(values, 4*(1-random.Float64()), math.Exp(1400*random.Float64()-700))
	}
	for _, x := range values {
		want := math.Log(x)
		if got := portable.Log(x); !near(got, want, 1e-15*max(1, math.Abs(want))) {
			t.Fatalf("Log(%v) = %v, want %v", x, got, want)
		}
	}
}

func TestExpAgreesWithPackageMath(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	values := []float64{0, 1, -1, math.Ln2 / 2, -math.Ln2 / 2}
	for range 10_000 {
		values = append(values, 4*random.Float64()-2, 1400*random.Float64()-700)
	}
	for _, x := range values {
		want := math.Exp(x)
		if got := portable.Exp(x); !near(got, want, 1e-15*max(1, math.Abs(x))*want) {
			t.Fatalf("Exp(%v) = %v, want %v", x, got, want)
		}
	}
}

func TestExpOverflowsAndUnderflows(t *testing.T) {
	for _, x := range []float64{800, 1e6, 1e12} {
		if got := portable.Exp(x); !math.IsInf(got, 1) {
			t.Errorf("Exp(%v) = %v, want +Inf", x, got)
		}
		if got := portable.Exp(-x); got != 0 {
			t.Errorf("Exp(%v) = %v, want 0", -x, got)
		}
	}
}

func TestPow(t *testing.T) {
	for _, c := range []struct{ x, y, want float64 }{
		{2, 10, 1024}, {2, 0.5, math.Sqrt2}, {100, -2.5, 1e-5}, {7, 0, 1}, {0.001, 1.0 / 3, 0.1},
	} {
		if got := portable.Pow(c.x, c.y); !near(got, c.want, 1e-14*c.want) {
			t.Errorf("Pow(%v, %v) = %v, want %v", c.x, c.y, got, c.want)
		}
	}
}
