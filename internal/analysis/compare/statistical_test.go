package compare

import (
	"math"
	"testing"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/model"
)

func sumOf(values ...int64) (sum ensemble.Sum) {
	for _, v := range values {
		sum.Add(v)
	}
	return sum
}

// hundredFrom returns the histogram of 100 values that are some distance apart.
func hundredFrom(first, distance int64) *ensemble.Histogram {
	h := &ensemble.New(ensemble.Schema{Outcomes: 1}).Outcome[0]
	for i := range int64(100) {
		h.Add(first + i*distance)
	}
	return h
}

// For these samples, scipy.stats.ttest_ind(x, y, equal_var=False) of SciPy 1.10.1 gives t = -2.9976589930 and p = 0.0108.
// With the fewest degrees of freedom, 2 * scipy.stats.t.sf(2.9976589930, 9) is 0.0150132493.
func TestWelchAgainstSciPy(t *testing.T) {
	x := sumOf(12, 15, 9, 20, 17, 11, 14, 16, 13, 18)
	y := sumOf(22, 14, 31, 19, 25, 10, 28, 24, 17, 35)
	for _, p := range []float64{welch(x, y), welch(y, x)} {
		if !(math.Abs(p-0.0150132493) < 1e-9) {
			t.Errorf("p is %v", p)
		}
	}
}

func TestWelchOfConstantSamples(t *testing.T) {
	if p := welch(sumOf(4, 4, 4), sumOf(4, 4, 4)); p != 1 {
		t.Errorf("equal constants have p = %v", p)
	}
	if p := welch(sumOf(4, 4, 4), sumOf(5, 5, 5)); p != 0 {
		t.Errorf("different constants have p = %v", p)
	}
}

// The numbers 0 to 99, against the same shifted by s, have D = s/100. The limits are from SciPy 1.10.1, as
// scipy.stats.kstwobign.sf(D * sqrt(50)), and the exact values from scipy.stats.ks_2samp(x, y, method='exact').
func TestKolmogorovSmirnovAgainstSciPy(t *testing.T) {
	for _, c := range []struct {
		shift        int64
		limit, exact float64
	}{
		{0, 1, 1},
		{15, 0.2105516327, 0.2111700863},
		{30, 0.0002468196082, 0.0002248739317},
	} {
		x, y := hundredFrom(0, 1), hundredFrom(c.shift, 1)
		for _, p := range []float64{kolmogorovSmirnov(x, y), kolmogorovSmirnov(y, x)} {
			// The terms of Kolmogorov's series that are left out come to less than p^4 / 8.
			nearLimit := math.Abs(p-c.limit) <= math.Pow(p, 4)/8+1e-12
			if !nearLimit || math.Abs(p/c.exact-1) > 0.1 {
				t.Errorf("a shift of %d has p = %v, want %v in the limit and %v exactly", c.shift, p, c.limit, c.exact)
			}
		}
	}
}

func TestKolmogorovSmirnovSeesNoDifferenceWithinABin(t *testing.T) {
	// Values this large share bins, whose ends depend on the values that fell in them.
	if p := kolmogorovSmirnov(hundredFrom(1<<40, 0), hundredFrom(1<<40+1, 0)); p != 1 {
		t.Errorf("p is %v", p)
	}
}

func TestTheSignificanceIsSharedAmongTheTests(t *testing.T) {
	// With four tests, one fails below 0.001 / 4.
	tests := []model.StatisticalTest{{P: 0.5}, {P: 0.00026}, {P: 1}, {P: 0.01}}
	if failed := worstFailure(tests); failed != nil {
		t.Errorf("%v failed", failed)
	}
	tests = []model.StatisticalTest{{P: 0.00024}, {P: 1}, {P: 1}, {P: 1}}
	if failed := worstFailure(tests); failed != &tests[0] {
		t.Errorf("%v failed, want the first", failed)
	}
	tests = []model.StatisticalTest{{P: 0.00024}, {P: 0.00001}, {P: 0.0002}, {P: 1}}
	if failed := worstFailure(tests); failed != &tests[1] {
		t.Errorf("%v failed, want the least", failed)
	}
}
