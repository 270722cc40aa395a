package ensemble

import (
	"fmt"
	"math"
	"testing"
)

func TestWilsonByHand(t *testing.T) {
	// At this confidence z is 2, so the ends are (hits + 2 ± 2 sqrt(hits (n-hits) / n + 1)) / (n + 4).
	confidence := math.Erf(math.Sqrt2)
	for _, c := range []struct {
		hits, runs int64
		low, high  float64
	}{
		{4, 16, (6 - 4) / 20.0, (6 + 4) / 20.0},
		{16, 32, (18 - 6) / 36.0, (18 + 6) / 36.0},
		{0, 12, 0, 4 / 16.0},
		{12, 12, 12 / 16.0, 1},
	} {
		share, interval := Wilson(c.hits, c.runs, confidence)
		what := fmt.Sprintf("for %d of %d, the ", c.hits, c.runs)
		near(t, what+"share", share, float64(c.hits)/float64(c.runs), 0)
		near(t, what+"lower end", interval[0], c.low, 1e-12)
		near(t, what+"upper end", interval[1], c.high, 1e-12)
	}
}

// The interval is defined by inverting the score test: at each end p, (share - p)² = z² p (1-p) / n.
func TestWilsonInvertsTheScoreTest(t *testing.T) {
	for _, confidence := range []float64{0.5, 0.95, 0.999} {
		z := math.Sqrt2 * math.Erfinv(confidence)
		for runs := int64(1); runs <= 40; runs++ {
			for hits := range runs + 1 {
				share, interval := Wilson(hits, runs, confidence)
				low, high := interval[0], interval[1]
				if low < 0 || low > share || share > high || high > 1 || low == high {
					t.Fatalf("%d of %d have the interval %v", hits, runs, interval)
				}
				for _, p := range interval {
					near(t, "the squared distance to an end", (share-p)*(share-p), z*z*p*(1-p)/float64(runs), 1e-12)
				}
			}
		}
	}
}
