package plan_test

import (
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
)

func TestColumnsAndOutcomes(t *testing.T) {
	p := planOf(t, mixed)
	equal(t, "the columns", p.Columns, []string{"S", "I", "R", "cases"})
	equal(t, "the outcomes", p.Outcomes, []plan.Outcome{{"final_size", 1}, {"peak", 1}, {"peak_time", 1e9}, {"duration", 1e9}})

	p = planOf(t, "gh")
	equal(t, "the columns of an automaton", p.Columns, []string{"S", "I", "R"})
	equal(t, "its outcomes", p.Outcomes, []plan.Outcome{{"peak", 1}, {"peak_time", 1}, {"duration", 1}})
	equal(t, "their places", []int{p.OutcomeIndex(plan.FinalSize), p.OutcomeIndex(plan.Duration)}, []int{-1, 2})

	p = planOf(t, network+"quarantine=leaky")
	equal(t, "the columns with quarantine", p.Columns, []string{"S", "I", "R", "cases", "quarantined"})
	equal(t, "an outcome of the model's own", p.Outcomes[4], plan.Outcome{Name: "quarantine_mass", Units: 1e9})
}

func TestTheLeastMajorOutbreak(t *testing.T) {
	for keys, want := range map[string]int64{
		mixed:                              10,
		mixed + "population=5000":          50,
		mixed + "population=5001":          51,
		mixed + "major=3":                  3,
		mixed + "population=500 major=10%": 50,
		mixed + "major=0.1%":               1,
		equations + sir:                    0,
		"gh":                               0,
	} {
		equal(t, keys, planOf(t, keys).Major, want)
	}
}

func TestSchema(t *testing.T) {
	schema, err := planOf(t, mixed).Schema(false, true)
	ok(t, err)
	equal(t, "of a run", schema, ensemble.Schema{Compartments: 3, Outcomes: 4, Major: 10, Single: true, Rows: true})
	schema, err = planOf(t, cities+"runs=2").Schema(true, false)
	ok(t, err)
	equal(t, "of cities", schema, ensemble.Schema{Compartments: 3, Outcomes: 4, Major: 10, Columns: 4, Nodes: 2, Cities: true})
}

// withinLimit checks that an error is at most one of memory, which depends on the machine.
func withinLimit(t *testing.T, err error) {
	t.Helper()
	if err != nil && !strings.Contains(err.Error(), "not enough memory") {
		t.Error(err)
	}
}

func TestLimitsOnATimeSeries(t *testing.T) {
	series := func(keys string) error {
		_, err := planOf(t, lattice+keys).Schema(true, false)
		return err
	}
	// A sample has four numbers, and the first is at step 0.
	ok(t, series("steps=10"))
	ok(t, series("runs=2"))
	withinLimit(t, series("runs=2 every=2 steps=99998"))
	badInput(t, series("runs=2 every=2 steps=100000"), "--every: a time series of 50001 samples is past the limit of 50000;")
	badInput(t, series("steps=12500000"), "12500001 samples is past the limit of 12500000;")
	_, err := planOf(t, lattice+"steps=12500000").Schema(false, false)
	ok(t, err)
}

func TestASeriesOfUnknownLengthIsWatched(t *testing.T) {
	p := planOf(t, lattice+"every=2")
	var budget plan.SampleBudget
	ok(t, budget.Allow(p, 100))
	withinLimit(t, budget.Allow(p, 24_999_998))
	badInput(t, budget.Allow(p, 25_000_002), "the time series is past the limit of 12500000 samples")
	badInput(t, new(plan.SampleBudget).Allow(p, 25_000_000), "past the limit")
	ok(t, new(plan.SampleBudget).Allow(planOf(t, lattice+"steps=5"), 1e9))
}

func TestResultsThatDoNotFitInMemory(t *testing.T) {
	if memory.Check(1<<50) == nil {
		t.Skip("this system does not say how much memory is free")
	}
	// Each thread keeps totals of its own, and no machine has room for those of billions.
	crowded := func(keys string) *plan.Plan {
		p := planOf(t, keys+"runs=4e9")
		p.Planner.Threads = ensemble.MaxRuns
		return p
	}
	_, err := crowded(lattice+"steps=999 ").Schema(true, false)
	badInput(t, err, "no room for a time series of 1,000 samples")

	// The budget looks a quarter ahead of the 800 samples so far.
	var budget plan.SampleBudget
	badInput(t, budget.Allow(crowded(lattice+"every=2 "), 1598), "no room for a time series of 1,000 samples")
	// It does not ask again within that margin.
	ok(t, budget.Allow(planOf(t, lattice), 800))
	ok(t, budget.Allow(crowded(lattice), 1000))
	badInput(t, budget.Allow(crowded(lattice), 1001), "no room")

	batch := ensemble.New(ensemble.Schema{Nodes: 10_000})
	ok(t, planOf(t, lattice).CheckNextBatch(batch))
	badInput(t, crowded(lattice).CheckNextBatch(batch), "has no room to grow")
	ok(t, planOf(t, network).CheckNodeTable())
	if crowded("network graph=ba:n=1000,m=1 "+sir).CheckNodeTable() == nil {
		t.Error("128 TB of totals are not refused")
	}
}

func TestOnlyTimesAreTimes(t *testing.T) {
	for name, isTime := range map[string]bool{"peak_time": true, "duration": true, "peak": false, "cost": false} {
		equal(t, name, plan.Outcome{Name: name, Units: plan.FixedScale}.IsTime(), isTime)
	}
}

func TestAnOutbreakThatHasNotSpreadIsMinorByDefault(t *testing.T) {
	loaded := file(t, "cells.csv", strings.Repeat("1,1,1,1,0\n", 5))
	for words, want := range map[string]int64{
		"mixed population=500 init=I=9":                                 10,
		"mixed population=500 init=I=20":                                21,
		"mixed population=500 init=I=20 major=5":                        5,
		"mixed population=500 init=I=20 rules=1":                        10,
		"mixed disease=seir sigma=1 population=500 init=E=15,I=5,R=100": 21,
		"lattice size=20 init=I=10% source=1,1":                         42,
		"lattice load=" + loaded:                                        21,
		"network graph=grid:side=10 init=I=30":                          31,
	} {
		equal(t, words, planOf(t, words+" beta=.1 gamma=.1").Major, want)
	}
}
