package models

import (
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/palette"
	"github.com/epigpu/epigpu/model"
)

func TestTheTableHasTheModelsThatScenariosCanName(t *testing.T) {
	same := func(ours plan.Model, public model.Model) bool { return ours.Name == public.Name }
	if !slices.EqualFunc(all, model.Models(), same) {
		t.Errorf("the table has %d rows, which are not the %d of package model in their order", len(all), len(model.Models()))
	}
}

// example plans the flags that a model's help gives as a first run.
func example(t *testing.T, m model.Model) *plan.Plan {
	t.Helper()
	var keys []string
	for _, flag := range strings.Split(m.Example, "--")[1:] {
		key, value, hasValue := strings.Cut(strings.TrimSpace(flag), " ")
		if !hasValue {
			value = "true"
		}
		keys = append(keys, key+"="+value)
	}
	p, err := Parse(m.Name, keys...)
	if err != nil {
		t.Fatalf("%s: %v", m.Name, err)
	}
	return p
}

// Code that serves all models goes by the traits, and so each plan must have what its traits promise.
func TestEveryPlanHasWhatItsTraitsPromise(t *testing.T) {
	for _, m := range model.Models() {
		p := example(t, m)
		_, notExact := p.Rule.Exact(p)
		mixes := p.Structure == plan.WellMixed || p.Structure == plan.Metapopulation
		for promise, isKept := range map[string]bool{
			"cells":                   p.HasCells() == (p.Cells != nil),
			"a graph":                 p.OnGraph() == (p.Graph != nil),
			"nodes":                   (p.Structure == plan.Network) == (p.Nodes != nil),
			"cities":                  (p.Structure == plan.Metapopulation) == (p.Cities != nil),
			"starting counts":         !mixes || len(p.Mixing.Start) == len(p.Compartments),
			"samples in steps":        p.Stepped == (p.Every > 0),
			"samples in time":         p.Stepped == (p.Continuous.Interval == 0),
			"an exact distribution":   p.ExactFinalSize == (notExact == nil),
			"a color for every state": len(p.Rule.StateColors(p, palette.Shown)) == len(p.CompartmentOf),
			"a slider":                len(p.Rule.Sliders(p, 0)) > 0,
		} {
			if !isKept {
				t.Errorf("%s: its traits and its plan disagree on %s", m.Name, promise)
			}
		}
	}
}

func TestOnlyTheEquationsNeedNoSeed(t *testing.T) {
	entropy := plan.Entropy
	defer func() { plan.Entropy = entropy }()
	plan.Entropy = func() uint32 { return 7 }
	for name, want := range map[string]int64{"ode": 0, "mixed": 7, "diffusion": 7} {
		if got := DrawSeed(&model.Scenario{Model: name}); got != want {
			t.Errorf("%s drew the seed %d, want %d", name, got, want)
		}
	}
}

// A new model gets DefaultRule, which must then serve any structure.
func TestTheDefaultRuleMatchesEveryStructure(t *testing.T) {
	for name, contacts := range map[string]float64{"lattice": 4, "reedfrost": 1, "mixed": 1, "metapop": 1} {
		m, _ := model.Describe(name)
		matching, err := plan.DefaultRule{}.Matching(example(t, m))
		if err != nil || matching.Contacts != contacts {
			t.Errorf("%s has %v contacts, want %v: %v", name, matching.Contacts, contacts, err)
		}
	}
}
