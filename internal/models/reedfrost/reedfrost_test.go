package reedfrost_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models/reedfrost"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
	"github.com/epigpu/epigpu/model"
)

func TestAChainIsRecorded(t *testing.T) {
	p := plantest.Plan(t, "reedfrost population=20 p=.1 init=I=2,R=3 every=2")
	generations := []uint32{4, 4, 1, 1, 0}
	chain := reedfrost.Of(p).StartChain()
	for _, cases := range generations {
		chain.Add(cases)
	}
	schema, err := p.Schema(true, true)
	plantest.OK(t, err)
	totals := ensemble.New(schema)
	reedfrost.NewRecorder(p).Add(7, &chain, generations, totals)
	plantest.Equal(t, "the run, its final size, peak, time of the peak and duration", totals.Tables.Outcomes, []int64{7, 12, 4, 1, 5})
	plantest.Equal(t, "the samples", totals.Series.Paths[0].Samples, []int64{
		15, 2, 3, 2,
		7, 4, 9, 10,
		5, 1, 14, 12,
		5, 0, 15, 12,
	})
	plantest.Equal(t, "the removed", totals.Final[2].Mean(), 15)
	plantest.Equal(t, "the major outbreaks, and the runs still going", []int64{totals.Majors.N, totals.StillGoing}, []int64{1, 0})
}

func TestATallyMayReplaceTheCountsBeforeIt(t *testing.T) {
	tally := engine.Tally{Counts: []int64{15, 2, 3}}
	reedfrost.SetTally(&tally, tally.Counts, 4)
	plantest.Equal(t, "the tally", tally, engine.Tally{Counts: []int64{11, 4, 5}, Infections: 4})
}

func solveExactly(t *testing.T, keys string) *model.Law {
	t.Helper()
	p := plantest.Plan(t, "reedfrost "+keys)
	solver, err := p.Rule.Exact(p)
	plantest.OK(t, err)
	distribution, err := solver.Solve(t.Context())
	plantest.OK(t, err)
	return distribution
}

func TestTheExactDistributionOfTheFinalSize(t *testing.T) {
	// In a household of three, both escape with the probability q^2, and exactly one is infected with 2 p q^2.
	const p, q = 0.25, 0.75
	household := solveExactly(t, "population=3 p=.25 major=2")
	plantest.Equal(t, "the least size", household.Least, 1)
	plantest.AllNear(t, "the probabilities", household.Chances, []float64{q * q, 2 * p * q * q, p*p + 2*p*p*q}, 1e-15)
	plantest.Near(t, "the probability of a major outbreak", household.Major, 1-q*q, 1e-15)

	// These are from a separate program, in NumPy.
	school := solveExactly(t, "population=125 p=.01")
	plantest.AllNear(t, "the mean and SD", []float64{school.Mean, school.SD}, []float64{20.2291, 24.8085}, 1e-4)
}

func TestTheExactDistributionIsOfWholeRuns(t *testing.T) {
	plain := plantest.Plan(t, "reedfrost population=9 p=.1")
	for message, p := range map[string]*plan.Plan{
		"go to their end":        plantest.Plan(t, "reedfrost population=9 p=.1 steps=3"),
		"with no change":         plantest.Changed(t, plain, 2, "p", 0.2),
		"and here are 999999999": plantest.Plan(t, "reedfrost population=1e9 p=.1"),
	} {
		_, err := p.Rule.Exact(p)
		plantest.Fails(t, message, err, message)
	}
}

func TestTheThresholdAndTheMatchingEquations(t *testing.T) {
	p := plantest.Plan(t, "reedfrost population=100 p=.03 init=I=2,R=48")
	var r model.Result
	p.Rule.Describe(p, nil, &r)
	plantest.Near(t, "S0 p", *r.RStart, 1.5, 1e-15)

	matching, err := p.Rule.Matching(p)
	plantest.OK(t, err)
	plantest.Near(t, "R0 of the equations", matching.Rates.R0(p.Mixing.Start, matching.Contacts), 3, 1e-12)
}

func TestTheSliderGoesUpToAnR0OfEight(t *testing.T) {
	for keys, most := range map[string]float64{"population=100 p=.03": 0.08, "population=100 p=.5": 0.5, "population=4 p=.5": 1} {
		p := plantest.Plan(t, "reedfrost "+keys)
		plantest.Equal(t, keys, p.Rule.Sliders(p, 0)[0].Most, most)
	}
}

func TestALengthIsOnlyALimit(t *testing.T) {
	p := plantest.Plan(t, "reedfrost population=9 p=.1 steps=50")
	plantest.Equal(t, "the run ends with its cases", p.UntilEnd, true)
	plantest.Equal(t, "the limit", p.Steps, 50)
}

func TestTheLimitsOfEachForm(t *testing.T) {
	plantest.Refused(t, "reedfrost p=.1", map[string]string{
		"":                                "needs the number of people",
		"population=2000000001":           "past the limit of 2000000000",
		"population=2e9 individuals=true": "the limit is 1073741824 individuals",
		"population=9 individuals=true sampler=original": "draws no binomial numbers",
		"population=9 p=1.5":                             "at most 1",
	})
	var changes strings.Builder
	for time := 1; time <= 33; time++ {
		fmt.Fprintf(&changes, "{ time = %d, p = 0.2 },", time)
	}
	const scenario = "model = 'reedfrost'\npopulation = 9\np = 0.1\n"
	for message, keys := range map[string]string{
		"at most 32 changes":              "change = [" + changes.String() + "]",
		"only individuals can be painted": "paint = [{ time = 1, compartment = 'I', at = ['0,0'] }]",
	} {
		_, err := plantest.TryScenario(t, scenario+keys)
		plantest.Fails(t, "the counts form", err, message)
		plantest.Equal(t, "the cells of individuals", plantest.Scenario(t, scenario+"individuals = true\n"+keys).Cells.Width, 3)
	}
}
