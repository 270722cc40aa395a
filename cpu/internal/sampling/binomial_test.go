package sampling

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func TestBinomialDrawsHaveTheirDistribution(t *testing.T) {
	d := startedDraws()
	for _, want := range []distuv.Binomial{
		// These are drawn by inversion.
		{N: 1, P: 0.3}, {N: 9, P: 0.9}, {N: 1e6, P: 1e-7}, {N: 1e9, P: 9e-9},
		// These are drawn by BTRS.
		{N: 20, P: 0.5}, {N: 100, P: 0.11}, {N: 3000, P: 0.6}, {N: 1e9, P: 3e-7},
	} {
		counts := make([]float64, int(min(want.N, 3000))+1)
		for range 400_000 {
			counts[int(d.Binomial(want.N, want.P))]++
		}
		checkFit(t, fmt.Sprintf("n %v and p %v", want.N, want.P), counts, func(k int) float64 { return want.Prob(float64(k)) })
	}
}

// BTRS reaches its last test too seldom for a test of fit to see a small error there. So the test of acceptance is held to
// the exact ratio, which is summed term by term from mass(i) / mass(i-1) = (n+1-i) p / (i (1-p)).
func TestAcceptanceTurnsAtTheExactRatioOfMasses(t *testing.T) {
	for _, b := range []distuv.Binomial{{N: 60, P: 0.4}, {N: 200, P: 0.1}, {N: 3000, P: 0.4}, {N: 1e9, P: 3e-7}} {
		mode := math.Floor((b.N + 1) * b.P)
		for k := max(mode-100, 0); k <= min(mode+100, b.N); k++ {
			logRatio := 0.0
			for i := min(k, mode) + 1; i <= max(k, mode); i++ {
				logRatio += math.Log((b.N + 1 - i) * b.P / (i * (1 - b.P)))
			}
			if k < mode {
				logRatio = -logRatio
			}
			const margin = 1e-8
			acceptsBelow := belowMass(math.Exp(logRatio-margin), b.N, b.P, k)
			acceptsAbove := belowMass(math.Exp(logRatio+margin), b.N, b.P, k)
			if !acceptsBelow || acceptsAbove {
				t.Errorf("n %v, p %v and k %v: accepts below %v, and above %v", b.N, b.P, k, acceptsBelow, acceptsAbove)
			}
		}
	}
}
