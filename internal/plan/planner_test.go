package plan_test

import (
	"errors"
	"testing"

	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

func TestAPlanHasItsOwnScenarioWithTheDefaults(t *testing.T) {
	entropy := plan.Entropy
	t.Cleanup(func() { plan.Entropy = entropy })
	plan.Entropy = func() uint32 { return 77 }
	noSeed := func(s *model.Scenario) { s.Seed = nil }

	given := scenario(t, mixed, noSeed)
	p, err := models.Plan(given)
	ok(t, err)
	equal(t, "the given scenario", given, scenario(t, mixed, noSeed))
	equal(t, "the stream", p.Stream(3), random.Stream{Seed: 77, Run: 3})
	equal(t, "the runs", []int{p.Runs, p.Scenario.Runs}, []int{1, 1})
	equal(t, "the confidence", p.Scenario.Confidence, 0.95)
	equal(t, "the seed of equations", *planOf(t, equations+sir, noSeed).Scenario.Seed, 0)
	equal(t, "a seed that is given", *planOf(t, mixed+"seed=5").Scenario.Seed, 5)

	more := p.WithRuns(9)
	equal(t, "more runs", []int{more.Runs, more.Scenario.Runs, p.Runs, p.Scenario.Runs}, []int{9, 9, 1, 1})
}

func TestParse(t *testing.T) {
	p, err := models.Parse(mixed+"runs=4", "description=two words")
	ok(t, err)
	equal(t, "the description", p.Scenario.Description, "two words")
	equal(t, "the runs and the seed", []int64{int64(p.Runs), *p.Scenario.Seed}, []int64{4, 1})
	_, err = models.Parse("mixed size=3")
	badInput(t, err, "--size")
}

func TestScenariosThatCannotBePlanned(t *testing.T) {
	_, err := models.Plan(nil)
	badInput(t, err, "the scenario is nil")
	refused(t, "--population", mixed, func(s *model.Scenario) { s.Population = -1 })
	refused(t, "--runs: every run of equations would be the same", equations+sir, func(s *model.Scenario) { s.Runs = 2 })
	refused(t, "--major: equations have no minor outbreaks", cities+"deterministic=true major=5")

	s, err := model.ReadScenario(file(t, "variants.toml", "version = 1\nmodel = 'gh'\n[[variant]]\nname = 'small'\nsize = 3\n"))
	ok(t, err)
	_, err = models.Plan(s)
	badInput(t, err, "choose one of the variants")
}

func TestLenientDropsTheKeysThatDoNotApply(t *testing.T) {
	const toml = "version = 1\nmodel = 'metapop'\ngraph = 'complete:n=2'\npopulation = 9\nbeta = 1\ngamma = 1\ndeterministic = true\nruns = 5\n"
	s, err := model.ReadScenario(file(t, "cities.toml", toml))
	ok(t, err)
	ok(t, s.Set("sigma", "1"))
	p, dropped, err := models.NewPlanner().Lenient(s)
	ok(t, err)
	equal(t, "the runs", p.Runs, 1)
	if len(dropped) != 2 {
		t.Fatalf("dropped %v", dropped)
	}
	equal(t, "the keys", []string{dropped[0].Key, dropped[1].Key}, []string{"set.sigma", "runs"})
	equal(t, "whether a file gave them", []bool{dropped[0].InFile, dropped[1].InFile}, []bool{false, true})
	equal(t, "the note", dropped[1].Note(), s.Origin("runs")+": every run of equations would be the same; it is left to the other variants")

	_, _, err = models.NewPlanner().Lenient(scenario(t, mixed+"sigma=1 init=I=101"))
	badInput(t, err, "101 is more than")
}

func TestLenientGivesUpOnAKeyThatComesBack(t *testing.T) {
	stubborn := models.NewPlanner().Model(&model.Scenario{Model: "gh"})
	stubborn.Build = func(p *plan.Plan) error { return p.Ignoredf("steps", "never") }
	planner := plan.Planner{Models: []plan.Model{stubborn}}
	_, dropped, err := planner.Lenient(scenario(t, "gh steps=3"))
	if _, is := errors.AsType[plan.Ignored](err); !is || len(dropped) != 1 {
		t.Errorf("got %v after dropping %v", err, dropped)
	}
}

func TestWhichScenariosDependOnTheRules(t *testing.T) {
	planner := models.NewPlanner()
	edited := func(s *model.Scenario) { s.Disease.Transitions[0].Rate = "2*beta" }
	for name, c := range map[string]struct {
		scenario *model.Scenario
		want     bool
	}{
		"the default disease": {scenario(t, mixed), false},
		"a preset":            {scenario(t, mixed+seir), false},
		"a generated graph":   {scenario(t, network), false},
		"an edited preset":    {scenario(t, mixed+seir, edited), true},
		"another disease":     {scenario(t, equations, disease("S I 1 I")), true},
		"a file":              {scenario(t, network+"graph=edges.csv"), true},
		"changed defaults":    {scenario(t, cities), true},
	} {
		equal(t, name, planner.DependsOnRules(c.scenario), c.want)
	}
}

func TestFollowFirstRules(t *testing.T) {
	for keys, dt := range map[string]float64{cities: 1, mixed: 0} {
		s := scenario(t, keys)
		models.NewPlanner().FollowFirstRules(s)
		equal(t, "the rules", s.Rules, model.FirstRules)
		equal(t, "the time step", s.Dt, dt)
	}
}

func TestTitles(t *testing.T) {
	equal(t, "a disease", planOf(t, mixed).Title(), "mixed sir (beta 0.5, gamma 0.25) among 100 people")
	equal(t, "a change", planOf(t, network, change(1, "beta", 0)).Title(), "network sir (beta 0.5, gamma 0.25, 1 change) on complete:n=10 (10 nodes)")
	equal(t, "no parameters", planOf(t, equations, disease("S I 1 I")).Title(), "ode custom among 1,000 people")
	name, setting := planOf(t, "gh size=3x2").Heading()
	equal(t, "no disease", []string{name, setting}, []string{"gh", "on 3x2 cells, von-neumann, wrap"})

	p := planOf(t, lattice)
	equal(t, "a cell", []string{p.CellName(3, 4), p.PlaceKey(3, 4)}, []string{"cell 3,4", "3,4"})
	equal(t, "a node", planOf(t, "network "+sir, edges(t, "a,b b,c")).PlaceKey(2, 0), "c")
	equal(t, "a row", p.ByCompartment([]float64{1, 2, 3, 4}), map[string]float64{"S": 1, "I": 2, "R": 3})
}
