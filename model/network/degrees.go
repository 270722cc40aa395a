package network

import (
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Degrees returns each node's degree.
func (a *Adjacency) Degrees() []float64 {
	degrees := make([]float64, a.Nodes())
	for v := range degrees {
		degrees[v] = float64(a.Degree(v))
	}
	return degrees
}

func (s *Stats) measureDegrees(a *Adjacency) {
	degrees := a.Degrees()
	s.MeanDegree, s.DegreeSD = stat.PopMeanStdDev(degrees, nil)
	if s.Nodes == 1 {
		s.DegreeSD = 0
	}
	s.MaxDegree = int(slices.Max(degrees))
	s.DegreeCounts = make([]int, s.MaxDegree+1)
	sumOfSquares := 0.0
	for _, k := range degrees {
		s.DegreeCounts[int(k)]++
		sumOfSquares += k * k
	}
	degreeSum := float64(len(a.Neighbors))
	s.Threshold = defined(degreeSum / sumOfSquares)
	s.PowerLaw = fitPowerLaw(s.DegreeCounts)
	s.Assortativity = a.assortativity(degrees, sumOfSquares/degreeSum)
	s.WeightDegree = a.weightDegreeCorrelation(degrees)
}

// assortativity returns Pearson's correlation of the degrees at the two ends of an edge. mean is the mean degree of
// an end, which is <k^2> / <k>.
func (a *Adjacency) assortativity(degrees []float64, mean float64) *float64 {
	var covariance, variance float64
	for v, k := range degrees {
		for _, u := range a.Of(v) {
			covariance += (k - mean) * (degrees[u] - mean)
			variance += (k - mean) * (k - mean)
		}
	}
	return defined(covariance / variance)
}

// weightDegreeCorrelation returns Spearman's correlation of an edge's weight with the mean degree of its ends.
func (a *Adjacency) weightDegreeCorrelation(degrees []float64) *float64 {
	if a.Weights == nil {
		return nil
	}
	weights := a.EdgeWeights()
	var meanDegrees []float64
	for v, k := range degrees {
		for _, u := range a.Of(v) {
			if int(u) > v {
				meanDegrees = append(meanDegrees, (k+degrees[u])/2)
			}
		}
	}
	if len(weights) < 2 {
		return nil
	}
	return defined(stat.Correlation(midRanks(weights), midRanks(meanDegrees), nil))
}

// midRanks replaces values by their ranks. Equal values share their mean rank.
func midRanks(values []float64) []float64 {
	order := Rank(values)
	ranks := make([]float64, len(values))
	start := 0
	for start < len(order) {
		end := start + 1
		for end < len(order) && values[order[end]] == values[order[start]] {
			end++
		}
		for _, i := range order[start:end] {
			ranks[i] = float64(start+end) / 2
		}
		start = end
	}
	return ranks
}
