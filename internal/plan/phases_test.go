package plan_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// schedule returns the start and the values of each phase.
func schedule(p *plan.Plan) []string {
	var phases []string
	for _, phase := range p.Disease.Phases {
		phases = append(phases, fmt.Sprint(phase.Start, phase.Values))
	}
	return phases
}

func TestAnInfectionHasAPartForEachGroup(t *testing.T) {
	p := planOf(t, equations+"set=b=2,q=.25", disease("S E b I J=1-q K E=q", "E I 3", "I J 4", "J K 0", "K S b+1 I K", "I S 5", "V E b/4 E=q"))
	equal(t, "the groups, of S E I J K V", p.Disease.Causes, [][]int{{1}, {2, 4}, {3}})
	var texts []string
	var causes []int
	for _, transition := range p.Disease.Transitions {
		texts = append(texts, transition.Text)
		causes = append(causes, transition.Cause)
	}
	equal(t, "the texts", texts, []string{"q*b", "b", "(1-q)*b", "3", "4", "0", "b+1", "5", "q*(b/4)"})
	equal(t, "the causes", causes, []int{0, 1, 2, -1, -1, -1, 1, -1, 0})
	phase := &p.Disease.Phases[0]
	equal(t, "the values", phase.Values, []float64{0.5, 2, 1.5, 3, 4, 0, 3, 5, 0.125})
	equal(t, "the exit rates of S and I", []float64{p.Disease.ExitRate(phase, 0), p.Disease.ExitRate(phase, 2)}, []float64{0, 9})
	equal(t, "those at risk", names(p, p.Disease.AtRisk()...), "S K V")
}

func TestTermsHaveOneInfectiousCompartmentEach(t *testing.T) {
	d := planOf(t, equations, disease("S E 2 E I", "E I 3", "I S 0")).Disease
	want := []plan.Term{
		{From: 0, To: 1, By: 1, Rate: 2, IsCase: true},
		{From: 0, To: 1, By: 2, Rate: 2, IsCase: true},
		{From: 1, To: 2, By: plan.Spontaneous, Rate: 3},
		{From: 2, To: 0, By: plan.Spontaneous},
	}
	equal(t, "every term", d.EveryTerm(&d.Phases[0]), want)
	equal(t, "those that act", d.Terms(&d.Phases[0]), want[:3])
}

func TestChangesMakePhases(t *testing.T) {
	p := planOf(t, lattice, change(9, "gamma", 1), change(4, "beta", 7), change(0, "beta", 0.75), change(4, "beta", 0.125))
	equal(t, "the phases", schedule(p), []string{"0 [0.5 0.25]", "0 [0.75 0.25]", "4 [0.125 0.25]", "9 [0.125 1]"})
	for step, want := range map[int][2]int{0: {1, 4}, 3: {1, 4}, 4: {2, 9}, 9: {3, plan.MaxSteps}} {
		phase, end := p.Disease.PhaseAt(step)
		if phase != &p.Disease.Phases[want[0]] || end != want[1] {
			t.Errorf("step %d is in the phase from %v to %d", step, phase.Start, end)
		}
	}
	_, end := p.Disease.PhaseFrom(9.5)
	equal(t, "the end of the last phase", end, math.Inf(1))
	equal(t, "frozen", schedule(p.Frozen(5)), []string{"0 [0.125 0.25]"})
	equal(t, "the plan that was frozen", p.Disease.Phases[2].Start, 4)
}

func TestParametersHaveDefaults(t *testing.T) {
	const keys = equations + "disease=sars set=beta=1,sigma=1,mu=1,d=0,mu_r=1,mu_d=1"
	equal(t, "the default", planOf(t, keys).Scenario.Parameters["r"], 0.2)
	equal(t, "the scenario's own", planOf(t, keys+",r=.5").Scenario.Parameters["r"], 0.5)
}

func TestBadValuesAreBlamedOnTheirKeys(t *testing.T) {
	refused(t, "--beta: missing: sir needs a value for beta, gamma", equations)
	refused(t, "--gamma: missing: sir needs a value for gamma", equations+"beta=1")
	refused(t, "--set gama: the disease sir has no parameter gama", mixed+"set=gama=1")
	refused(t, "--change: the disease sir has no parameter gama", mixed, change(1, "gama", 1))
	refused(t, "--beta: 1-beta, for S -> I, is -1, which is negative or not finite", equations+"beta=2", disease("S I 1-beta I"))
	refused(t, "--beta: 1/beta, for S -> I, is +Inf", equations+"beta=0", disease("S I 1/beta I"))
	refused(t, "--beta: beta/beta, for S -> I, is NaN", equations+"beta=0", disease("S I beta/beta I"))
	refused(t, "--change: 1-beta, for S -> I, is -1", equations+"beta=1", disease("S I 1-beta I"), change(1, "beta", 2))
	refused(t, "--disease: 2, for S -> I, is 2, but a probability is at most 1", "lattice", disease("S I 2 I"))
	refused(t, "--gamma: gamma, for I -> R, is 1.1e+12, past the limit of 1e+12", mixed+"gamma=1.1e12")
	planOf(t, mixed+"gamma=1e12")
}

func TestADiseaseThatAModelSuppliesIsChecked(t *testing.T) {
	p := &plan.Plan{Scenario: &model.Scenario{}}
	infection := model.Transition{From: "S", To: "I", Rate: "1+", By: map[string]string{"I": "1"}}
	badInput(t, p.UseDisease(&model.Disease{Compartments: []string{"S", "I"}, Transitions: []model.Transition{infection}}), "--disease: ")
}

func TestALateChangeIsNoted(t *testing.T) {
	for _, keys := range []string{lattice + "steps=", mixed + "time="} {
		notes(t, planOf(t, keys+"5", change(5, "beta", 0)), "--change: the run ends before this change acts")
		notes(t, planOf(t, keys+"5", change(4, "beta", 0)))
		notes(t, planOf(t, keys+"0"))
	}
}

func TestWithChangeLeavesThePlanAsItIs(t *testing.T) {
	both := model.Change{Time: 3, Parameters: map[string]float64{"beta": 0.25, "gamma": 0.5}}
	p := planOf(t, lattice, change(2, "beta", 0), change(3, "beta", 0), change(3, "gamma", 0), func(s *model.Scenario) {
		s.Changes = append(s.Changes, both)
	})
	changed, err := p.WithChange(3, "beta", 1)
	ok(t, err)
	equal(t, "the changes", changed.Scenario.Changes, []model.Change{changeOf(2, "beta", 0), changeOf(3, "gamma", 0), both, changeOf(3, "beta", 1)})
	equal(t, "the new phases", schedule(changed), []string{"0 [0.5 0.25]", "2 [0 0.25]", "3 [1 0.5]"})
	equal(t, "the new threshold", changed.Disease.Phases[2].Thresholds.Transitions[0].Float(), 1)
	equal(t, "the old phases", schedule(p), []string{"0 [0.5 0.25]", "2 [0 0.25]", "3 [0.25 0.5]"})
	equal(t, "the old change", p.Scenario.Changes[1], changeOf(3, "beta", 0))
}

func TestWithChangeAssignsTheRolesAgain(t *testing.T) {
	p := planOf(t, equations+"set=q=0,r=0", disease("S I 1 I", "I R 1", "R I r", "S V q", "V I 1"))
	changed, err := p.WithChange(1, "r", 1)
	ok(t, err)
	equal(t, "the infected before", names(p, p.Infected...), "I V")
	equal(t, "the infected after", names(changed, changed.Infected...), "I R V")
}

func TestChangesThatCannotBeMade(t *testing.T) {
	try := func(message, keys, parameter string, value float64) {
		t.Helper()
		_, err := planOf(t, keys).WithChange(1, parameter, value)
		badInput(t, err, message)
	}
	try("gh has no parameters that can change", "gh", "beta", 1)
	try("beta: NaN is not a finite number", mixed, "beta", math.NaN())
	try("beta: +Inf is not a finite number", mixed, "beta", math.Inf(1))
	try("beta: beta, for S -> I, is -1", mixed, "beta", -1)
	try("beta: beta, for S -> I, is 2, but a probability", lattice, "beta", 2)
	try("past the limit", mixed, "beta", 1e13)
	try("gamma: with linear exits", cities, "gamma", 9)
}
