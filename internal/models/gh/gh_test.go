package gh_test

import (
	"math"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/equations"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models/gh"
	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
	"github.com/epigpu/epigpu/model"
)

func TestTheStatesAreStages(t *testing.T) {
	p := plantest.Plan(t, "gh size=3x1 infectious-steps=2 immune-steps=3")
	plantest.Equal(t, "the compartments", p.CompartmentOf, []int{0, 1, 1, 2, 2, 2})
	for state, name := range map[int]string{0: "S", 2: "I, stage 2 of 2", 3: "R, stage 1 of 3"} {
		plantest.Equal(t, "the name", p.Rule.StateName(p, state), name)
	}
	plantest.Equal(t, "the values by default", gh.Of(plantest.Plan(t, "gh size=3x1")).Values(p), []string{"a 5, g 3"})

	tally := engine.NewTallies(1, 3)[0]
	gh.SetTally(&tally, 10, 2, 7, planes.Fingerprint{})
	plantest.Equal(t, "the tally", tally, engine.Tally{Counts: []int64{3, 2, 5}, Infected: true})
}

func TestTheStagesOfTheFirstCases(t *testing.T) {
	for keys, want := range map[string][]uint8{
		"":                                      {0, 5, 0},
		"stage=2":                               {0, 2, 0},
		"init=R=2":                              {6, 5, 6},
		"source=0,0 source=2,0 stage=4":         {4, 0, 4},
		"source=0,0 source=2,0 stage=4 stage=1": {4, 0, 1},
		"source=0,0 stage=4 stage=1 init=R=2":   {1, 6, 6},
	} {
		p, err := parse(keys)
		plantest.OK(t, err)
		cells := planes.New(p.Cells.Layout)
		p.Cells.Fill(cells, p.Stream(0))
		states := make([]uint8, 3)
		cells.Unpack(0, states)
		plantest.Equal(t, keys, states, want)
	}
}

// parse plans a lattice of three cells. A key may be repeated, as a flag can.
func parse(keys string) (*plan.Plan, error) {
	values := map[string][]string{"size": {"3x1"}}
	for word := range strings.FieldsSeq(keys) {
		key, value, _ := strings.Cut(word, "=")
		values[key] = append(values[key], value)
	}
	s := &model.Scenario{Model: "gh"}
	for key, given := range values {
		if err := s.Set(key, given...); err != nil {
			return nil, err
		}
	}
	planner := plan.Planner{Models: []plan.Model{gh.Model}}
	return planner.New(s)
}

func TestWhatCannotBeRunIsRefused(t *testing.T) {
	const sources = "source=0,0 source=2,0 "
	for keys, message := range map[string]string{
		"infectious-steps=200 immune-steps=56": "make 257 states, past the limit of 256",
		"stage=6":                              "only 5 infectious stages, not 6",
		"immune-steps=0 init=R=1":              "nobody can be immune",
		sources + "stage=1 stage=2 stage=3":    "3 stages for 2 sources",
		sources + "stage=1 stage=random":       "cannot be paired",
		sources + "stage=6 stage=1":            "only 5 infectious stages, not 6",
		"graph=complete:n=3":                   "--size: this is for a lattice",
	} {
		_, err := parse(keys)
		plantest.Fails(t, keys, err, message)
	}
	plantest.Equal(t, "the most states", len(plantest.Plan(t, "gh size=3x1 infectious-steps=200 immune-steps=55").CompartmentOf), 256)
}

func TestTheRuleComesFromAPatternOfGolly(t *testing.T) {
	load := func(rule string) string {
		return "gh steps=1 load=" + plantest.File(t, "cells.rle", "x = 2, y = 1, rule = "+rule+":T4,4\n.A!\n") + " "
	}
	// A rule of Generations with n states has one infectious stage, and n-2 immune ones.
	s := plantest.Plan(t, load("/12345678/6")).Scenario
	plantest.Equal(t, "a and g", []int{s.InfectiousSteps, *s.ImmuneSteps}, []int{1, 4})
	plantest.Equal(t, "the neighborhood", string(s.Neighborhood), "moore")

	overruled := plantest.Plan(t, load("/1234/6V")+"immune-steps=7")
	plantest.Equal(t, "g as given", gh.Of(overruled).Immune, 7)
	plantest.Equal(t, "a note on that", strings.Contains(overruled.Notes[0], "7 takes the place of 4"), true)

	plantest.Refused(t, load("B3/S23"), map[string]string{"": "gh cannot run the rule", "immune-steps=1": "gh cannot run the rule"})
	plantest.Equal(t, "a in place of Life", gh.Of(plantest.Plan(t, load("B3/S23")+"infectious-steps=2 immune-steps=1")).Infectious, 2)
}

func TestOnAGraphTheStagesAreAChainOfCertainTransitions(t *testing.T) {
	d := network.Disease(plantest.Plan(t, "gh graph=complete:n=3 infectious-steps=2 immune-steps=1"))
	var moves [][2]int
	for _, transition := range d.Transitions {
		moves = append(moves, [2]int{transition.From, transition.To})
	}
	plantest.Equal(t, "the moves", moves, [][2]int{{0, 1}, {1, 2}, {2, 3}, {3, 0}})
	plantest.Equal(t, "their probabilities", d.Phases[0].Values, []float64{1, 1, 1, 1})
	plantest.Equal(t, "the stages that transmit", d.Causes, [][]int{{1, 2}})
}

func TestTheMatchingEquationsRestAtTheTimeAverages(t *testing.T) {
	// Once everyone cycles, S, I and R are as 1 to a to g.
	for keys, want := range map[string][]float64{"": {100, 500, 300}, "infectious-steps=2 immune-steps=0": {300, 600, 0}} {
		p := plantest.Plan(t, "gh size=30x30 "+keys)
		matching, err := p.Rule.Matching(p)
		plantest.OK(t, err)
		plantest.AllNear(t, keys, equations.Equilibrium(matching.Rates, []float64{899, 1, 0}, matching.Contacts), want, 1e-5)
	}
}

func TestASliderKeepsTheFirstCasesInfectious(t *testing.T) {
	p := plantest.Plan(t, "gh size=3x1 immune-steps=70")
	plantest.Equal(t, "the sliders", p.Rule.Sliders(p, 0), []plan.Slider{
		{Key: "infectious-steps", Meaning: "how long a cell is infectious", Value: 5, Least: 1, Most: 64, Restarts: true, Whole: true},
		{Key: "immune-steps", Meaning: "how long it is then immune", Value: 70, Most: 70, Restarts: true, Whole: true},
	})
	for _, trial := range []struct{ stage, infectiousSteps, want int }{
		{5, 8, 8}, // The last stage stays the last.
		{4, 8, 4},
		{4, 3, 3},
	} {
		s := plantest.Plan(t, "gh size=3x1").Scenario
		s.Stage = trial.stage
		plantest.OK(t, p.Rule.SetSlider(s, "infectious-steps", float64(trial.infectiousSteps)))
		slid, err := p.Planner.New(s)
		plantest.OK(t, err)
		plantest.Equal(t, "the stage", slid.Scenario.Stage, trial.want)
	}
}

func TestASingleRunIsDescribedByItsCycle(t *testing.T) {
	p := plantest.Plan(t, "gh size=3x1")
	describe := func(totals ensemble.Totals) (r model.Result) {
		p.Rule.Describe(p, &totals, &r)
		return r
	}
	cycle := ensemble.Cycle{Period: 4, Transient: 7, Sum: [3]int64{2, 6, 4}, Max: [3]int64{1, 3, 2}}
	plantest.Equal(t, "a run that cycles", describe(ensemble.Totals{Runs: 1, StillGoing: 1, Cycle: cycle}), model.Result{
		Extinct: new(false),
		Cycle:   &model.Cycle{Period: 4, Transient: 7, Mean: map[string]float64{"S": 0.5, "I": 1.5, "R": 1}, Max: map[string]int64{"S": 1, "I": 3, "R": 2}},
	})
	plantest.Equal(t, "a run that dies out", describe(ensemble.Totals{Runs: 1}), model.Result{Extinct: new(true)})
	plantest.Equal(t, "an ensemble", describe(ensemble.Totals{Runs: 2}), model.Result{})
}

// startingStates counts the cells or nodes of run 0 in each state.
func startingStates(p *plan.Plan) []int64 {
	if p.OnGraph() {
		counts := make([]int64, len(p.CompartmentOf))
		counts[0] = int64(p.Population)
		for _, placed := range new(plan.Placer).Place(p, 0) {
			counts[0]--
			counts[placed.State]++
		}
		return counts
	}
	if sparse, isSparse := p.Cells.SparseStart(p.Stream(0)); isSparse {
		return sparse.Histogram(p.Cells.States())
	}
	cells := planes.New(p.Cells.Layout)
	p.Cells.Fill(cells, p.Stream(0))
	return cells.Histogram(p.Cells.States())
}

func TestFirstCasesByStage(t *testing.T) {
	for _, population := range []string{"size=10", "graph=grid:side=10"} {
		p := plantest.Plan(t, "gh init=I1=3,I5=2,I=4,R2=10% "+population)
		plantest.Equal(t, population, startingStates(p), []int64{81, 3, 0, 0, 0, 6, 0, 10, 0})
	}
	plantest.Refused(t, "gh size=10", map[string]string{
		"init=I6=1": "only 5 infectious stages", "init=R4=1": "only 3 immune stages", "init=I0=1": "count from 1",
		"init=I1=60,I2=60": "there are only 100", "init=I1=1 stage=2": "gives every first case its stage",
		"init=I1=1,I=1 stage=2:3": "none can be given one", "stage=2:6": "only 5 infectious stages", "stage=3:2": "not a range",
		"stage=1:2,3": "cannot be paired",
	})
}

func TestARangeOfStagesIsUniform(t *testing.T) {
	for _, start := range []string{"size=100 init=I=90%", "size=1000 init=I=600", "graph=grid:side=100 init=I=9000"} {
		counts := startingStates(plantest.Plan(t, "gh infectious-steps=20 stage=14:18 "+start))
		cases := float64(counts[14] + counts[15] + counts[16] + counts[17] + counts[18])
		for state, count := range counts[1:] {
			if stage := state + 1; stage < 14 || stage > 18 {
				plantest.Equal(t, start+": another stage", count, 0)
			} else {
				plantest.Near(t, start, float64(count), cases/5, 4*math.Sqrt(cases*0.2*0.8))
			}
		}
	}
}
