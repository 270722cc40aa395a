package network

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"

	"github.com/epigpu/epigpu/internal/base/fault"
)

// A PowerLaw is fitted to the tail of the degree distribution, by the method of Clauset, Shalizi and
// Newman (2009): maximum likelihood, from the least degree that brings the fit closest to the data.
// A fit can be made to any tail, so see Plausible.
type PowerLaw struct {
	Exponent  float64 `json:"exponent"`
	MinDegree int     `json:"min_degree"`
	// Tail is the number of nodes from MinDegree up.
	Tail int `json:"tail"`
	// Distance is the Kolmogorov-Smirnov distance between the fitted distribution and the tail.
	Distance float64 `json:"distance"`
	// Plausible says that the fit is significantly better than that of an exponential tail. The degrees of a random graph
	// fall faster still, so they fail. Other heavy tails, such as the lognormal, can pass.
	Plausible bool `json:"plausible"`
}

// Share returns the fitted probability that a node of the tail has some degree or more. It is
// zeta(Exponent, degree) / zeta(Exponent, MinDegree), with the Hurwitz zeta function.
func (p PowerLaw) Share(degree int) float64 {
	return mathext.Zeta(p.Exponent, float64(degree)) / mathext.Zeta(p.Exponent, float64(p.MinDegree))
}

// A tail must have so many different values to be fitted.
const minDistinctValues = 3

// positiveValues lists the values above 0 that occur. counts[k] is how often k does.
func positiveValues(counts []int) (values []int) {
	for k, count := range counts {
		if k > 0 && count > 0 {
			values = append(values, k)
		}
	}
	return values
}

// fitPowerLaw tries each degree as the start of the tail. counts[k] is the number of nodes of degree k. It returns
// nil if there are too few different degrees.
func fitPowerLaw(counts []int) (best *PowerLaw) {
	const minTail = 50
	degrees := positiveValues(counts)
	for first := 0; first+minDistinctValues <= len(degrees); first++ {
		fit := fitTail(degrees[first], degrees[first:], counts)
		if fit.Tail < minTail && best != nil {
			break
		}
		if best == nil || fit.Distance < best.Distance {
			best = fit
		}
	}
	return best
}

// fitPowerLawFrom fits the tail from a given degree.
func fitPowerLawFrom(least int, counts []int) (*PowerLaw, error) {
	tail := slices.DeleteFunc(positiveValues(counts), func(k int) bool { return k < least })
	if len(tail) < minDistinctValues {
		return nil, fault.At("--power-law-from", "a fit needs %d different degrees from %d up, and there are %d; the highest is %d",
			minDistinctValues, least, len(tail), len(counts)-1)
	}
	return fitTail(least, tail, counts), nil
}

// fitTail fits the degrees from the least up, of which tail lists those that occur.
func fitTail(least int, tail, counts []int) *PowerLaw {
	fit := &PowerLaw{MinDegree: least}
	sumOfLogs := 0.0
	for _, k := range tail {
		fit.Tail += counts[k]
		sumOfLogs += float64(counts[k]) * math.Log(float64(k))
	}
	fit.Exponent = fit.likeliestExponent(sumOfLogs)
	fit.Distance = fit.kolmogorovSmirnov(tail, counts)
	fit.Plausible = fit.beatsExponential(tail, counts)
	return fit
}

// beatsExponential is Vuong's likelihood-ratio test against the geometric distribution (1-q) q^(k - MinDegree), at a
// one-sided level of 5%. A tail must also span a factor of 3, since over less the two can hardly differ.
func (p PowerLaw) beatsExponential(tail, counts []int) bool {
	const critical, leastSpan = 1.645, 3
	if tail[len(tail)-1] < leastSpan*p.MinDegree {
		return false
	}
	excess := make([]float64, len(tail))
	weights := make([]float64, len(tail))
	for i, k := range tail {
		excess[i], weights[i] = float64(k-p.MinDegree), float64(counts[k])
	}
	meanExcess := stat.Mean(excess, weights)
	q := meanExcess / (1 + meanExcess)
	logNorm := math.Log(mathext.Zeta(p.Exponent, float64(p.MinDegree)))
	logRatios := make([]float64, len(tail))
	for i, k := range tail {
		logRatios[i] = -p.Exponent*math.Log(float64(k)) - logNorm - math.Log(1-q) - excess[i]*math.Log(q)
	}
	mean, sd := stat.MeanStdDev(logRatios, weights)
	return mean*math.Sqrt(float64(p.Tail)) > critical*sd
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
