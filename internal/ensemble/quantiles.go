package ensemble

import (
	"math"
	"slices"
	"sort"
	"strconv"
)

// A Level is the probability of a quantile, in billionths. It is whole so that ranks are exact.
type Level int64

// These are the levels of the least value, the median and the greatest value.
const (
	Minimum Level = 0
	Median        = Maximum / 2
	Maximum Level = 1_000_000_000
)

// LevelOf returns the level that is nearest to a probability.
func LevelOf(probability float64) Level { return Level(math.Round(probability * float64(Maximum))) }

// String returns the level as results name it, such as "0.025".
func (l Level) String() string { return strconv.FormatFloat(float64(l)/float64(Maximum), 'f', -1, 64) }

// Quantiles returns the quantile of each level, by the nearest-rank method: it is the least value that at least
// that share of the values do not exceed. A bin of several values stands for its midpoint, but the least and the
// greatest value are exact. With no values, all are 0.
func (h *Histogram) Quantiles(levels []Level) []float64 {
	quantiles := make([]float64, len(levels))
	bins := slices.Collect(h.Bins())
	if len(bins) == 0 {
		return quantiles
	}
	cumulative := make([]int64, len(bins))
	var n int64
	for i, bin := range bins {
		n += bin.Count
		cumulative[i] = n
	}
	for i, level := range levels {
		// A count is at most MaxRuns, so neither product overflows.
		bin := bins[sort.Search(len(bins), func(b int) bool { return int64(Maximum)*cumulative[b] >= int64(level)*n })]
		switch level {
		case Minimum:
			quantiles[i] = float64(bin.Low)
		case Maximum:
			quantiles[i] = float64(bin.High)
		default:
			quantiles[i] = float64(bin.Low) + float64(bin.High-bin.Low)/2
		}
	}
	return quantiles
}
