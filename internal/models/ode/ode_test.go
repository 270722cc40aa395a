package ode_test

import (
	"testing"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
	"github.com/epigpu/epigpu/model"
)

func TestEachSolutionIsDescribedByItsOwnEquilibrium(t *testing.T) {
	p := plantest.Plan(t, "ode disease=sis population=1000 beta=.8 gamma=.2")
	describe := func(solution *ensemble.Solution) (r model.Result) {
		p.Rule.Describe(p, &ensemble.Totals{Solution: solution}, &r)
		return r
	}
	// SIS rests at I = N (1 - 1/R0), unless it has no infection at all.
	endemic := describe(&ensemble.Solution{Final: []float64{990, 10, 12}})
	plantest.Near(t, "R0", *endemic.R0, 4, 1e-12)
	plantest.Near(t, "the endemic equilibrium", endemic.Equilibrium["I"], 750, 1e-5)
	plantest.Equal(t, "the disease-free one", describe(&ensemble.Solution{Final: []float64{1000, 0, 12}}).Equilibrium, map[string]float64{"S": 1000, "I": 0})
	plantest.Equal(t, "that of no solution", describe(nil).Equilibrium, nil)
}

func TestEquationsTakeSharesAsTheyAreGiven(t *testing.T) {
	plantest.Equal(t, "the start", plantest.Plan(t, "ode population=10 beta=1 gamma=1 init=I=2.5%").Mixing.Start, []float64{9.75, 0.25, 0})
	plantest.Refused(t, "ode beta=1 gamma=1", map[string]string{"": "needs the number of people"})
}
