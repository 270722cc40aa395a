package binomial

import (
	"context"
	"math"
)

// MaxExact is the most susceptibles for FinalSizes, which needs memory for half their square.
const MaxExact = 5000

// FinalSizes returns the chance that a Reed-Frost epidemic infects k of its susceptibles, for each k.
//
// It pushes probability forward through the states (S, I). Every term is positive, so this is stable,
// which the triangular system of the literature is not. Terms below 10^-30 are dropped.
func FinalSizes(ctx context.Context, susceptibles, cases int, p float64) ([]float64, error) {
	const negligible = 1e-30
	law := make([]float64, susceptibles+1)
	// reached[k][i] is the chance that k have been infected at some time, of whom i are the present cases.
	reached := make([][]float64, susceptibles+1)
	for k := range reached {
		reached[k] = make([]float64, k+1)
	}
	var masses []float64
	push := func(k, cases int, chance float64) {
		escape := float64(cases) * math.Log1p(-p)
		if cases == 0 {
			escape = 0
		}
		var first int
		masses, first = Masses(masses, susceptibles-k, -math.Expm1(escape), math.Exp(escape), negligible/chance)
		for j, mass := range masses {
			if next := first + j; next == 0 {
				law[k] += chance * mass
			} else {
				reached[k+next][next] += chance * mass
			}
		}
	}
	push(0, cases, 1)
	for k := range reached {
		for i, chance := range reached[k] {
			if chance > negligible {
				push(k, i, chance)
			}
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return law, nil
}
