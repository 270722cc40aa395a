package plan_test

import (
	"testing"

	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/palette"
	"github.com/epigpu/epigpu/model"
)

func TestStructures(t *testing.T) {
	for structure, want := range map[plan.Structure][2]bool{
		plan.WellMixed:      {false, false},
		plan.Lattice:        {true, false},
		plan.Field:          {true, false},
		plan.Network:        {false, true},
		plan.Metapopulation: {false, true},
	} {
		traits := plan.Traits{Structure: structure}
		equal(t, "cells and a graph", [2]bool{traits.HasCells(), traits.OnGraph()}, want)
	}
}

func TestCountingAndTheSearchForACycle(t *testing.T) {
	for keys, want := range map[string]struct{ skips, searches bool }{
		"gh":                 {false, true},
		"gh runs=2":          {false, false},
		"gh every=15":        {false, false},
		"gh every=16":        {true, false},
		lattice:              {false, false},
		lattice + "every=16": {false, false},
	} {
		p := planOf(t, keys)
		equal(t, keys+" skips counting", p.SkipsCounting(), want.skips)
		equal(t, keys+" searches for a cycle", p.SearchesCycle(), want.searches)
	}
}

func TestDefaultSliders(t *testing.T) {
	sliders := func(keys string) []plan.Slider {
		all := plan.DefaultRule{}.Sliders(planOf(t, keys, change(3, "beta", 0.75)), 3)
		equal(t, "the meaning", all[0].Meaning, "how readily a case infects")
		all[0].Meaning, all[1].Meaning = "", ""
		return all
	}
	equal(t, "of probabilities", sliders(lattice), []plan.Slider{{Key: "beta", Value: 0.75, Most: 1}, {Key: "gamma", Value: 0.25, Most: 1}})
	equal(t, "of rates", sliders(mixed+"runs=1 gamma=0"), []plan.Slider{{Key: "beta", Value: 0.75, Most: 2}, {Key: "gamma", Most: 1}})
	equal(t, "of an ensemble", sliders(mixed + "runs=2")[0], plan.Slider{Key: "beta", Value: 0.5, Most: 2, Restarts: true})

	period := planOf(t, "lattice size=3 set=days=8", disease("S I 1/days I"))
	equal(t, "of a parameter above 1", plan.DefaultRule{}.Sliders(period, 0)[0].Most, 8)

	s := scenario(t, mixed)
	ok(t, plan.DefaultRule{}.SetSlider(s, "beta", 3))
	equal(t, "the parameters", s.Parameters, map[string]float64{"beta": 3, "gamma": 0.25})
}

func TestDefaultMatching(t *testing.T) {
	for keys, want := range map[string]plan.Matching{
		mixed:   {Contacts: 1, Words: "the same rates, in one population"},
		lattice: {Contacts: 4, Words: "each chance a step as a rate, with beta times the 4 neighbors"},
		network: {Contacts: 9, Words: "each chance a step as a rate, with beta times the 9 neighbors"},
	} {
		want.Rates = planOf(t, keys)
		got, err := plan.DefaultRule{}.Matching(want.Rates)
		if got != want || err != nil {
			t.Errorf("%s: got %+v and %v", keys, got, err)
		}
	}
}

func TestTheOtherDefaultsOfARule(t *testing.T) {
	var rule plan.DefaultRule
	p := planOf(t, "reedfrost population=5 p=.1 individuals=true")
	equal(t, "the names", []string{rule.StateName(p, 1), rule.StateName(p, 3)}, []string{"I", "nobody"})
	equal(t, "the colors", rule.StateColors(p, palette.Shown), palette.Compartments([]string{"S", "I", "R"}))
	equal(t, "the time step", rule.DefaultTimeStep(planOf(t, cities+"dt=.5")), 0.5)
	_, err := rule.Exact(p)
	badInput(t, err, "only reedfrost has an exact law")
	equal(t, "two models", p.ModelsWith(func(t plan.Traits) bool { return t.Deterministic }), "ode or diffusion")

	var result model.Result
	rule.Describe(p, nil, &result)
	equal(t, "the result", result, model.Result{})
}
