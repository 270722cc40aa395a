package ensemble

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"testing"
)

func TestSumsAreExact(t *testing.T) {
	// The greatest values come first, so that every word carries.
	values := append(slices.Repeat([]int64{math.MaxInt64}, 9), randomValues(seeded(), 200, 63)...)
	total, squares := new(big.Int), new(big.Int)
	for _, v := range values {
		x := big.NewInt(v)
		total.Add(total, x)
		squares.Add(squares, new(big.Int).Mul(x, x))
	}
	s := sumOf(values...)
	if s.N != int64(len(values)) {
		t.Errorf("N is %d", s.N)
	}
	if got, want := fmt.Sprintf("%016x%016x", s.Total[1], s.Total[0]), fmt.Sprintf("%032x", total); got != want {
		t.Errorf("the sum is %s, want %s", got, want)
	}
	if got, want := fmt.Sprintf("%016x%016x%016x", s.Squares[2], s.Squares[1], s.Squares[0]), fmt.Sprintf("%048x", squares); got != want {
		t.Errorf("the sum of squares is %s, want %s", got, want)
	}
	for cut := range values {
		before, after := sumOf(values[:cut]...), sumOf(values[cut:]...)
		if s.Without(before) != after {
			t.Fatalf("the sum without its first %d values is not that of the rest", cut)
		}
		before.Merge(after)
		if before != s {
			t.Fatalf("the parts cut at %d do not merge to the whole", cut)
		}
	}
}

func TestMeanAndSD(t *testing.T) {
	const large = 1 << 62
	for _, c := range []struct {
		values   []int64
		mean, sd float64
	}{
		{nil, 0, 0},
		{[]int64{7}, 7, 0},
		{[]int64{1, 4}, 2.5, math.Sqrt(4.5)},
		{[]int64{2, 4, 4, 4, 5, 5, 7, 9}, 5, math.Sqrt(32.0 / 7)},
		// In floating point, the sum of squares would lose these deviations altogether.
		{[]int64{large - 3, large, large, large, large + 3}, large, math.Sqrt(18.0 / 4)},
	} {
		s := sumOf(c.values...)
		near(t, fmt.Sprint("the mean of ", c.values), s.Mean(), c.mean, 0)
		near(t, fmt.Sprint("the SD of ", c.values), s.SD(), c.sd, 0)
	}
}

func TestMarginIsStudents(t *testing.T) {
	// With one degree of freedom t is Cauchy's distribution, whose quantile is tan(pi (p - 1/2)). With two, the
	// quantile for a confidence c is c sqrt(2 / (1 - c²)). With four, tables give 2.776445 and 4.604095.
	for _, c := range []struct {
		values                []int64
		confidence, t, stdErr float64
	}{
		{nil, 0.95, 0, 0},
		{[]int64{3}, 0.95, 0, 0},
		{[]int64{0, 4}, 0.9, math.Tan(0.45 * math.Pi), 2},
		{[]int64{0, 3, 6}, 0.8, 0.8 * math.Sqrt(2/0.36), math.Sqrt(3)},
		{[]int64{1, 2, 3, 4, 5}, 0.95, 2.776445, math.Sqrt(0.5)},
		{[]int64{1, 2, 3, 4, 5}, 0.99, 4.604095, math.Sqrt(0.5)},
	} {
		near(t, fmt.Sprint("the margin of ", c.values), sumOf(c.values...).Margin(c.confidence), c.t*c.stdErr, 1e-6)
	}
}

func TestMarginIsNormalFromAMillionValues(t *testing.T) {
	// If one value is 1 and the other n-1 are 0, the standard error is 1/n.
	critical := func(n int64) float64 {
		return float64(n) * Sum{N: n, Total: [2]uint64{1}, Squares: [3]uint64{1}}.Margin(0.95)
	}
	z := math.Sqrt2 * math.Erfinv(0.95)
	// The first term of the expansion of t in its degrees of freedom is (z³ + z) / (4 nu).
	near(t, "t just below a million", critical(999_999), z+(z*z*z+z)/(4*999_998), 1e-7)
	near(t, "z at a million", critical(1_000_000), z, 1e-12)
	near(t, "z at the limit", critical(MaxRuns), z, 1e-12)
}
