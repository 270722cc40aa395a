package binomial

import (
	"context"
	"math"
)

// MaxExact is the most susceptibles for FinalSizes, which needs memory for half their square.
const MaxExact = 5000

// FinalSizes returns the final size distribution of a Reed-Frost epidemic: for each k, the probability that it
// infects k of its susceptibles. The first cases are not counted.
//
// It solves the forward equation of the Markov chain, by passing the probability of each state (S, I) on to the states
// (S-j, j), with j ~ Binomial(S, 1 - (1-p)^I). Every term is positive, so this is numerically stable, which the
// usual triangular system of final size equations is not. Terms below 10^-30 are dropped.
func FinalSizes(ctx context.Context, susceptibles, cases int, p float64) ([]float64, error) {
	const negligible = 1e-30
	sizes := make([]float64, susceptibles+1)
	// reached[k][i] is the probability of ever being in the state with k infected so far, of whom i are current cases.
	reached := make([][]float64, susceptibles+1)
	for k := range reached {
		reached[k] = make([]float64, k+1)
	}
	var masses []float64
	passOn := func(infected, cases int, probability float64) {
		logEscape := 0.0
		if cases != 0 { // With no cases and p = 1, the product would be NaN.
			logEscape = float64(cases) * math.Log1p(-p)
		}
		infection := -math.Expm1(logEscape)
		escape := math.Exp(logEscape)
		var first int
		masses, first = Masses(masses, susceptibles-infected, infection, escape, negligible/probability)
		for j, mass := range masses {
			newCases := first + j
			if newCases == 0 {
				sizes[infected] += probability * mass
			} else {
				reached[infected+newCases][newCases] += probability * mass
			}
		}
	}
	passOn(0, cases, 1)
	// The number infected only grows, so each state is complete by the time that it is passed on.
	for k := range reached {
		for i, probability := range reached[k] {
			if probability > negligible {
				passOn(k, i, probability)
			}
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return sizes, nil
}
