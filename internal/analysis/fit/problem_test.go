package fit

import (
	"errors"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/observed"
	"github.com/epigpu/epigpu/internal/numeric/ode"
	"github.com/epigpu/epigpu/internal/testkit"
)

func TestBadRequestsAreRefused(t *testing.T) {
	const twoPoints = "t,I\n1,5\n2,3\n"
	const weekStarts = "week_start,n\n2024-01-01,1\n2024-01-08,2\n"
	for want, r := range map[string]request{
		"gh has no parameters to fit":     {keys: "gh", data: decayData, free: "beta"},
		"--free: missing":                 {keys: decay, data: decayData},
		`"gamma" is given twice`:          {keys: decay, data: decayData, free: "gamma,gamma"},
		`has no "gama" to fit`:            {keys: decay, data: decayData, free: "gama"},
		`has no "init.I" to fit`:          {keys: "mixed population=9 beta=1 gamma=1", data: decayData, free: "init.I"},
		"--time: the data go on until 6":  {keys: decay + " time=5.9", data: decayData, free: "gamma"},
		"--steps: the data go on until 6": {keys: "reedfrost population=9 steps=5", data: decayData, free: "p"},
		"there are none after the start":  {keys: decay, data: "t,I\n0,5\n0,6\n", free: "gamma"},
		"2 cannot settle 2 parameters":    {keys: decay, data: twoPoints, free: "gamma,init.I"},
		"--observe: missing":              {keys: decay, data: "t,ill\n1,5\n2,3\n", free: "gamma"},
		`"I=" names no column`:            {keys: decay, data: decayData, free: "gamma", observe: "I="},
		`the model has no "J"`:            {keys: decay, data: decayData, free: "gamma", observe: "I+J=I"},
		"cannot be part of a sum":         {keys: decay, data: decayData, free: "gamma", observe: "I+new_cases=I"},
		"absent":                          {keys: decay, data: decayData, free: "gamma", observe: "I=absent"},
		"gamma":                           {keys: "ode population=9", data: decayData, free: "beta"},
		"--interval":                      {keys: decay, data: decayData, free: "gamma", selection: observed.Selection{Interval: 2}},
		"the last interval ends too far":  {keys: growth, data: weekStarts, free: "beta", observe: "new_cases=n", selection: observed.Selection{Interval: 2e9}},
	} {
		if _, err := r.tryProblem(t); !errors.Is(err, fault.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestTheScenarioLastsAsLongAsTheData(t *testing.T) {
	for _, c := range []struct {
		request
		length float64
	}{
		{request{keys: decay, data: decayData, free: "gamma"}, 6},
		{request{keys: decay + " time=6", data: decayData, free: "gamma"}, 6},
		{request{keys: decay + " time=9", data: decayData, free: "gamma"}, 9},
		{request{keys: decay, data: "t,I\n1,5\n1000000000,3\n", free: "gamma"}, 1e9},
		{request{keys: "reedfrost population=9 steps=6", data: decayData, free: "p"}, 6},
		{request{keys: "reedfrost population=9", data: "t,I\n1,5\n2.25,3\n", free: "p"}, 3},
	} {
		nearly(t, "the length of "+c.keys, c.problem(t).plan.Length(), c.length, 0)
	}
}

func TestAllTrialsShareASeed(t *testing.T) {
	f := request{keys: "mixed population=9 beta=1", data: decayData, free: "gamma"}.problem(t)
	trialPlan, err := f.planAt([]float64{3})
	testkit.OK(t, err)
	if *trialPlan.Scenario.Seed != *f.plan.Scenario.Seed {
		t.Errorf("the seeds are %d and %d", *trialPlan.Scenario.Seed, *f.plan.Scenario.Seed)
	}
}

func TestInitialGuesses(t *testing.T) {
	const hundredDays = "t,I\n1,5\n2,4\n3,3\n100,1\n"
	for _, c := range []struct {
		request
		want []float64
	}{
		{request{keys: "ode population=50 beta=.7", data: decayData, free: "beta,gamma"}, []float64{0.7, 0.2}},
		{request{keys: "ode population=50", data: hundredDays, free: "beta,gamma"}, []float64{5.0 / 100, 5.0 / 100}},
		{request{keys: "ode population=50 incidence=density", data: decayData, free: "beta,gamma"}, []float64{2.0 / 50, 0.2}},
		{request{keys: "reedfrost population=50", data: decayData, free: "p"}, []float64{2.0 / 50}},
		{request{keys: "ode population=50 beta=1 gamma=1 init=I=20%", data: decayData, free: "init.I,init.R"}, []float64{10, 1}},
		{request{keys: "ode population=50 disease=sirs beta=1 gamma=1", data: decayData, free: "xi"}, []float64{0.2}},
	} {
		allNearly(t, "the guess for "+c.keys, c.problem(t).guess, c.want, 1e-15)
	}
}

func TestAStartingCountNeedNotBeWhole(t *testing.T) {
	f := request{keys: decay, data: decayData, free: "gamma,init.I"}.problem(t)
	p, err := f.planAt([]float64{1, 2.5})
	testkit.OK(t, err)
	allNearly(t, "the start", p.Mixing.Start[:3], []float64{997.5, 2.5, 0}, 1e-12)
}

func TestMemoryOfASearch(t *testing.T) {
	// Seven times, 0 among them, have a row of 64 + 8*4 bytes each. Six points have 8 * (4*2 + 8) bytes each.
	f := request{keys: decay, data: decayData, free: "gamma,init.I"}.problem(t)
	if got, want := f.searchBytes(), 2*(7*96+6*128); got != want {
		t.Errorf("got %d bytes, want %d", got, want)
	}
}

// residualsAt returns the model less the data, for the one free parameter of a request.
func residualsAt(t *testing.T, r request, value float64) []float64 {
	t.Helper()
	residuals, err := r.problem(t).residuals([]float64{math.Log(value)})
	testkit.OK(t, err)
	return residuals
}

func TestResidualsOfSeveralSeriesKeepTheOrderOfTheTable(t *testing.T) {
	// With gamma = ln 2, I is 400, 200 and 100 at the times 1, 2 and 3, and R is the rest of 800.
	r := request{keys: decay, data: "t,R,I\n3,710,101\n1,420,NA\n2,630,203\n", free: "gamma"}
	allNearly(t, "the residuals", residualsAt(t, r, math.Ln2), []float64{-1, -3, -10, -20, -30}, 1e-6)
}

func TestNewCasesAreTheGrowthOfTheCasesInEachInterval(t *testing.T) {
	cases := func(time float64) float64 { return logistic(1, time) }
	r := request{keys: growth, data: "t,n\n2,1\n4,2\n6,3\n", free: "beta", observe: "new_cases=n"}
	want := []float64{cases(2) - cases(0) - 1, cases(4) - cases(2) - 2, cases(6) - cases(4) - 3}
	allNearly(t, "since the row before", residualsAt(t, r, 1), want, 1e-7)

	r.selection.Interval = 0.5
	want = []float64{cases(2) - cases(1.5) - 1, cases(4) - cases(3.5) - 2, cases(6) - cases(5.5) - 3}
	allNearly(t, "in half a day", residualsAt(t, r, 1), want, 1e-7)
}

func TestALineListIsFittedAsNewCases(t *testing.T) {
	cases := func(time float64) float64 { return logistic(1, time) }
	r := request{keys: growth, data: "id,day\na,1\nb,3\nc,3\n", free: "beta", selection: observed.Selection{LineList: true}}
	want := []float64{cases(1) - cases(0) - 1, cases(2) - cases(1) - 0, cases(3) - cases(2) - 2}
	allNearly(t, "the residuals", residualsAt(t, r, 1), want, 1e-7)
}

func TestTheSolverGivesUpAtItsLimitOfSteps(t *testing.T) {
	// The solver keeps nine digits, so it needs far more than three steps for a fall by the factor exp(-12).
	p := testkit.Plan(t, decay+" gamma=2 time=6")
	if _, err := solveEquations(p, []float64{6}, 2); !errors.Is(err, ode.ErrStiff) {
		t.Errorf("got %v", err)
	}
	// A step that only reaches one of the times does not count.
	times := floats.Span(make([]float64, 1000), 0, 6)
	rows, err := solveEquations(p, times, 900)
	testkit.OK(t, err)
	nearly(t, "I at the end", rows[999][1], 800*math.Exp(-12), 1e-4)
}

func TestSamplesAreInterpolatedLinearly(t *testing.T) {
	// With p = 1, the one case of step 0 infects all eight others, and step 2 has no case left.
	f := request{keys: "reedfrost population=9 p=1", data: decayData, free: "p"}.problem(t)
	rows, err := f.predict(f.plan, []float64{0, 0.25, 1, 1.5, 6})
	testkit.OK(t, err)
	for i, want := range [][]float64{{8, 1, 0, 1}, {6, 2.75, 0.25, 3}, {0, 8, 1, 9}, {0, 4, 5, 9}, {0, 0, 9, 9}} {
		allNearly(t, "the row", rows[i], want, 1e-15)
	}

	// Sampled every second step, half of the way is at step 1.
	f = request{keys: "reedfrost population=9 p=1 every=2", data: decayData, free: "p"}.problem(t)
	rows, err = f.predict(f.plan, []float64{1})
	testkit.OK(t, err)
	allNearly(t, "the row", rows[0], []float64{4, 0.5, 4.5, 5}, 1e-15)
}
