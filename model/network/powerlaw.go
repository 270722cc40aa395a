package network

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// A PowerLaw is fitted to the tail of the degree distribution, by the method of Clauset, Shalizi and
// Newman (2009): maximum likelihood, from the least degree that brings the law closest to the data.
// A fit is no evidence that the tail is a power law.
type PowerLaw struct {
	Exponent  float64 `json:"exponent"`
	MinDegree int     `json:"min_degree"`
	// Tail is the number of nodes from MinDegree up.
	Tail int `json:"tail"`
	// Distance is Kolmogorov and Smirnov's, between the law and the tail.
	Distance float64 `json:"distance"`
}

// Share returns the share of the tail that the law puts at a degree or above.
func (p PowerLaw) Share(degree int) float64 {
	return mathext.Zeta(p.Exponent, float64(degree)) / mathext.Zeta(p.Exponent, float64(p.MinDegree))
}

func fitPowerLaw(counts []int) (best *PowerLaw) {
	const leastTail, leastDegrees = 50, 3
	var degrees []int
	for k, count := range counts {
		if k > 0 && count > 0 {
			degrees = append(degrees, k)
		}
	}
	for first := 0; first+leastDegrees <= len(degrees); first++ {
		fit, logs := PowerLaw{MinDegree: degrees[first]}, 0.0
		for _, k := range degrees[first:] {
			fit.Tail = fit.Tail + counts[k]
			logs = logs + float64(counts[k])*math.Log(float64(k))
		}
		if fit.Tail < leastTail && best != nil {
			break
		}
		// The negative log-likelihood is convex in the exponent.
		cost := func(exponent float64) float64 {
			return exponent*logs + float64(fit.Tail)*math.Log(mathext.Zeta(exponent, float64(fit.MinDegree)))
		}
		low, high := 1.001, 30.0
		for high-low > 1e-6 {
			if third := (high - low) / 3; cost(low+third) < cost(high-third) {
				high -= third
			} else {
				low += third
			}
		}
		fit.Exponent = (low + high) / 2
		above := fit.Tail
		for _, k := range degrees[first:] {
			before := math.Abs(fit.Share(k) - float64(above)/float64(fit.Tail))
			above -= counts[k]
			fit.Distance = max(fit.Distance, before, math.Abs(fit.Share(k+1)-float64(above)/float64(fit.Tail)))
		}
		if best == nil || fit.Distance < best.Distance {
			best = &fit
		}
	}
	return best
}
