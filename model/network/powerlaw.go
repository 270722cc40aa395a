package network

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// A PowerLaw is fitted to the tail of the degree distribution, by the method of Clauset, Shalizi and
// Newman (2009): maximum likelihood, from the least degree that brings the fit closest to the data.
// A fit is no evidence that the tail is a power law.
type PowerLaw struct {
	Exponent  float64 `json:"exponent"`
	MinDegree int     `json:"min_degree"`
	// Tail is the number of nodes from MinDegree up.
	Tail int `json:"tail"`
	// Distance is the Kolmogorov-Smirnov distance between the fitted distribution and the tail.
	Distance float64 `json:"distance"`
}

// Share returns the fitted probability that a node of the tail has some degree or more. It is
// zeta(Exponent, degree) / zeta(Exponent, MinDegree), with the Hurwitz zeta function.
func (p PowerLaw) Share(degree int) float64 {
	return mathext.Zeta(p.Exponent, float64(degree)) / mathext.Zeta(p.Exponent, float64(p.MinDegree))
}

// fitPowerLaw tries each degree as the start of the tail. counts[k] is the number of nodes of degree k. It returns
// nil if there are too few different degrees.
func fitPowerLaw(counts []int) (best *PowerLaw) {
	const minTail, minDistinctDegrees = 50, 3
	var degrees []int
	for k, count := range counts {
		if k > 0 && count > 0 {
			degrees = append(degrees, k)
		}
	}
	for first := 0; first+minDistinctDegrees <= len(degrees); first++ {
		tail := degrees[first:]
		fit := PowerLaw{MinDegree: tail[0]}
		sumOfLogs := 0.0
		for _, k := range tail {
			fit.Tail += counts[k]
			sumOfLogs += float64(counts[k]) * math.Log(float64(k))
		}
		if fit.Tail < minTail && best != nil {
			break
		}
		fit.Exponent = fit.likeliestExponent(sumOfLogs)
		fit.Distance = fit.kolmogorovSmirnov(tail, counts)
		if best == nil || fit.Distance < best.Distance {
			best = &fit
		}
	}
	return best
}

// likeliestExponent returns the maximum-likelihood exponent, given the sum of ln k over the nodes of the tail. The
// negative log-likelihood is convex in the exponent, so a ternary search finds its minimum.
func (p PowerLaw) likeliestExponent(sumOfLogs float64) float64 {
	negativeLogLikelihood := func(exponent float64) float64 {
		return exponent*sumOfLogs + float64(p.Tail)*math.Log(mathext.Zeta(exponent, float64(p.MinDegree)))
	}
	low, high := 1.001, 30.0
	for high-low > 1e-6 {
		third := (high - low) / 3
		if negativeLogLikelihood(low+third) < negativeLogLikelihood(high-third) {
			high -= third
		} else {
			low += third
		}
	}
	return (low + high) / 2
}

// kolmogorovSmirnov returns the largest gap between the fitted and the observed share of the tail at or above a
// degree. The observed share steps down at each of the tail's degrees, so both sides of each step are compared.
func (p PowerLaw) kolmogorovSmirnov(tail, counts []int) float64 {
	distance := 0.0
	remaining := p.Tail
	for _, k := range tail {
		gapBefore := math.Abs(p.Share(k) - float64(remaining)/float64(p.Tail))
		remaining -= counts[k]
		gapAfter := math.Abs(p.Share(k+1) - float64(remaining)/float64(p.Tail))
		distance = max(distance, gapBefore, gapAfter)
	}
	return distance
}
