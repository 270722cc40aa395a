package plan_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

const equations = "ode population=1000 "

func TestRolesOfThePresets(t *testing.T) {
	type roles struct {
		transmitting, infected string
		burnsOut               bool
	}
	wants := map[string]roles{
		"si":     {"I", "I", false},
		"sis":    {"I", "I", false},
		"sir":    {"I", "I", true},
		"sirs":   {"I", "I", false},
		"siri":   {"I", "I R", false},
		"sei":    {"I", "E I", false},
		"seis":   {"I", "E I", false},
		"seir":   {"I", "E I", true},
		"seirs":  {"I", "E I", false},
		"mseir":  {"I", "E I", false},
		"mseirs": {"I", "E I", false},
		"seqijr": {"E Q I J", "E Q I J", true},
		"sars":   {"I HR HD", "L I HR HD", true},
	}
	equal(t, "the number of presets", len(model.Presets()), len(wants))
	for name, want := range wants {
		d, err := model.ReadDisease(name)
		ok(t, err)
		p := planOf(t, equations+"disease="+name+" set="+strings.Join(d.Parameters, "=0.1,")+"=0.1")
		equal(t, name, roles{names(p, p.Transmitting...), names(p, p.Infected...), p.UntilEnd}, want)
		equal(t, name, names(p, p.Susceptible, p.FirstCase), "S I")
	}
}

func TestRolesComeFromTheTransitions(t *testing.T) {
	// Each has Susceptible and FirstCase, and then Susceptibles, Transmitting, Infected and Cases.
	for transitions, want := range map[string]string{
		"Well Sick 1 Sick; Sick Over 1":         "Well Sick | Well | Sick | Sick | Sick",
		"V E 1 E I; S E 1 E I; E I 1; I R 1":    "S I | V S | E I | E I | E I",
		"I S 1 S; S R 1":                        "I S | I | S | S | S",
		"S E 1 E=0 I; E I 1; I R 1":             "S I | S | I | E I | E I",
		"S E 0 E=0 I; E I 1; I R 1":             "S I | S | E I | E I | E I",
		"S I 1 I; I R 1; R I 1":                 "S I | S | I | I R | I",
		"S I 1 I; I R 1; R I 0":                 "S I | S | I | I | I",
		"S E 1 I; E I 0; E R 1; I R 1":          "S I | S | I | E I | E I",
		"S I 1 I; S J 1 J; I K 1 J; J R 1":      "S I | S | I J | I J | I J",
		"S I 1 S I":                             "S I | S | S I | S I | S I",
		"S L 1 I; L I 1; L I 1 I":               "S I | S | I | L I | L I",
		"S L 1 I; L M 1; M I 1; L I 1 I":        "S I | S | I | L M I | L M I",
		"S L 1 I; L M 1; M I 1; M L 1 I":        "S I | S | I | L M I | L M I",
		"S L 1 I; L R 1; R S 1; S I 1; L I 1 I": "S I | S L | I | I | I",
		"S I 1 I; I R 1; R I 1; R E 1 I":        "S I | S R | I | I | I",
	} {
		p := planOf(t, equations, disease(strings.Split(transitions, "; ")...))
		var got []string
		for _, role := range [][]int{{p.Susceptible, p.FirstCase}, p.Susceptibles, p.Transmitting, p.Infected, p.Cases} {
			got = append(got, names(p, role...))
		}
		equal(t, transitions, strings.Join(got, " | "), want)
	}
}

func TestWhichSpontaneousMovesAreCases(t *testing.T) {
	basic := []string{"S I 1 I", "I R 1"}
	clearing := []string{"S E 1 I", "E I 1", "E R 1", "I R 1", "R E 1 I"}
	for last, c := range map[string]struct {
		before []string
		isCase bool
	}{
		"S I .1":       {basic, true},
		"S R .1":       {basic, false}, // This is vaccination.
		"R I .1":       {basic, false}, // This is relapse.
		"S Abroad .1":  {append(basic, "Abroad I 1"), true},
		"Old I .1":     {append(basic, "Old I 2 I"), true},
		"S Old .1":     {append(basic, "Old I 2 I", "Old I .1"), false}, // This is aging.
		"Host Sick .1": {append(basic, "Host Sick 1 I"), true},          // This is spillover into a dead end.
		"S Sick .1":    {append(basic, "Host Sick 1 I"), false},
		"R E .1":       {clearing, true}, // This is an import among the recovered, some of whom never transmitted.
		"V I .1":       {append(clearing, "R V 1", "V E 1 I"), true},
		"Slow I .1":    {[]string{"S Slow 1 I", "Slow I 1 I", "I R 1"}, false},
	} {
		transitions := planOf(t, equations, disease(append(slices.Clone(c.before), last)...)).Disease.Transitions
		equal(t, last, transitions[len(transitions)-1].IsCase, c.isCase)
		equal(t, "the infection", transitions[0].IsCase, true)
	}
}

func TestTheFirstRulesCountNoImports(t *testing.T) {
	imports := disease("S I 1 I", "I R 1", "Old I 1 I", "Old I .1")
	p := planOf(t, equations, imports, firstRules)
	equal(t, "an import is a case", p.Disease.Transitions[3].IsCase, false)
	equal(t, "the infected", names(p, p.Infected...), "I Old")
	notes(t, p, "leave imported cases out of the final size")
	notes(t, planOf(t, equations, imports))
	notes(t, planOf(t, equations+sir, firstRules))
}

func TestHowEpidemicsEnd(t *testing.T) {
	for transitions, want := range map[string]struct{ burnsOut, freezes bool }{
		"I R 1":                 {true, true},
		"I R 0":                 {false, true},
		"I S 1":                 {false, true},
		"I R 1; R S 1":          {false, false},
		"I R 1; R S 0":          {true, true},
		"I R 1; R D 1":          {true, false},
		"I R 1; S I 1":          {false, false},
		"I R 1; S I 0":          {true, true},
		"I R 1; R I 1; R D 1":   {false, true},
		"I R 1; S E 1 I; E I 1": {true, true},
		"I R 1 I":               {false, true},
	} {
		p := planOf(t, equations, disease(strings.Split("S I 1 I; "+transitions, "; ")...))
		equal(t, transitions+" burns out", p.UntilEnd, want.burnsOut)
		equal(t, transitions+" freezes", p.FreezesAtEnd(), want.freezes)
	}
	equal(t, "recovery that stops", planOf(t, mixed, change(9, "gamma", 0)).UntilEnd, false)
	equal(t, "recovery that starts", planOf(t, mixed+"gamma=0", change(9, "gamma", 1)).UntilEnd, true)
	equal(t, "an automaton freezes", planOf(t, "gh").FreezesAtEnd(), true)
}

func TestSum(t *testing.T) {
	equal(t, "the sum", plan.Sum([]int64{1, 20, 300}, []int{0, 2}), 301)
}
