package ensemble

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// Wilson returns the proportion p of n runs that were hits, and Wilson's score interval for it, which stays within 0
// and 1. With z the standard normal quantile for the confidence, its ends are
//
//	(n p + z²/2 ± z sqrt(n p (1-p) + z²/4)) / (n + z²)
func Wilson(hits, runs int64, confidence float64) (share float64, interval [2]float64) {
	n := float64(runs)
	share = float64(hits) / n
	z := distuv.UnitNormal.Quantile((1 + confidence) / 2)
	middle := (n*share + z*z/2) / (n + z*z)
	margin := z * math.Sqrt(n*share*(1-share)+z*z/4) / (n + z*z)
	// At 0 and at 1, rounding must not leave the share outside its interval.
	low := min(max(middle-margin, 0), share)
	high := max(min(middle+margin, 1), share)
	return share, [2]float64{low, high}
}
