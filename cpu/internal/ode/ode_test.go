package ode_test

import (
	"math"
	"testing"

	"github.com/epigpu/epigpu/cpu/internal/cputest"
	"github.com/epigpu/epigpu/internal/testkit"
)

func TestEquationsReachKnownValues(t *testing.T) {
	r := testkit.Result(t, cputest.Tuned, testkit.Plan(t, "ode beta=.8 gamma=.2 population=1 init=I=1%"))
	testkit.Near(t, "the final S of sir", r.Final["S"], 0.0196122, 5e-8)
	testkit.Near(t, "R0", *r.R0, 4, 1e-12)
	testkit.Near(t, "herd immunity", *r.HerdImmunity, 0.75, 1e-12)
	testkit.Near(t, "the peak", r.Outcomes["peak"].Mean, 1-0.25-0.25*math.Log(0.99/0.25), 1e-9)

	r = testkit.Result(t, cputest.Tuned, testkit.Plan(t, "ode disease=sirs incidence=density beta=.002 gamma=.2 xi=0.3333333333333333 population=900 time=1"))
	for name, want := range map[string]float64{"S": 100, "I": 500, "R": 300} {
		testkit.Near(t, "the equilibrium of "+name, r.Equilibrium[name], want, 1e-5)
	}
	r = testkit.Result(t, cputest.Tuned, testkit.Plan(t, "ode population=1e6 init=I=10 time=100 "+testkit.SEQIJR))
	for name, want := range map[string]float64{"S": 65507.03, "E": 14795.93, "Q": 21577.52, "I": 18042.84, "J": 279679.21, "R": 484895.60, "D": 115501.86} {
		testkit.Near(t, name, r.Final[name], want, 0.006)
	}
}

func TestEquationsFollowTheirClosedForms(t *testing.T) {
	si := testkit.Run(t, cputest.Tuned, testkit.Plan(t, "ode disease=si beta=.7 population=1e9 time=70")).Series()
	for i, time := range si.Times {
		s := 1e9 / (1 + math.Exp(0.7*time)/(1e9-1))
		testkit.Near(t, "logistic S over its true value", si.Columns[0].Mean[i]/s, 1, 1e-8)
	}
	sir := testkit.Run(t, cputest.Tuned, testkit.Plan(t, "ode beta=.5 gamma=.2 population=1 init=I=0.1%")).Series()
	for i, s := range sir.Columns[0].Mean {
		testkit.Near(t, "the invariant", sir.Columns[1].Mean[i]+s-0.4*math.Log(s), 1-0.4*math.Log(0.999), 1e-9)
	}
	r := testkit.Result(t, cputest.Tuned, testkit.Plan(t, "ode population=1000 "+testkit.SIRS))
	testkit.Near(t, "endemic I", r.Equilibrium["I"], 1000*0.1*(0.3-0.2)/(0.3*(0.1+0.2)), 1e-5)
	r = testkit.Result(t, cputest.Tuned, testkit.Plan(t, "ode disease=sirs beta=.1 gamma=.2 xi=.1 population=1000"))
	testkit.Near(t, "S below the threshold", r.Equilibrium["S"], 1000, 1e-6)
}

func TestStiffEquationsAreSolved(t *testing.T) {
	// With a latent time of a billionth, seir is sir to about that precision.
	stiff := testkit.Result(t, cputest.Tuned, testkit.Plan(t, "ode disease=seir beta=.5 sigma=1e9 gamma=.2 population=1e6 time=60"))
	plain := testkit.Result(t, cputest.Tuned, testkit.Plan(t, "ode beta=.5 gamma=.2 population=1e6 time=60"))
	testkit.Near(t, "the ratio of I", stiff.Final["I"]/plain.Final["I"], 1, 1e-7)
	testkit.Near(t, "the peak time", stiff.Outcomes["peak_time"].Mean, plain.Outcomes["peak_time"].Mean, 1e-3)
}

func TestChangesActOnEquations(t *testing.T) {
	r := testkit.Result(t, cputest.Tuned, testkit.Scenario(t, `model = "ode"
		population = 100
		init = { I = 50 }
		beta = 0
		gamma = 0.1
		time = 5
		change = [{ time = 2, gamma = 1 }]`))
	testkit.Near(t, "I", r.Final["I"], 50*math.Exp(-0.1*2-1*3), 1e-9)
}

func TestAutomatonAndItsEquationsAgree(t *testing.T) {
	s := testkit.Run(t, cputest.Tuned, testkit.Plan(t, "gh graph=regular:n=900,k=4 stage=4 steps=200"))
	m, err := s.Match()
	testkit.OK(t, err)
	for name, want := range map[string]float64{"S": 100, "I": 500, "R": 300} {
		testkit.Near(t, "the automaton's "+name, s.Result().Cycle.Mean[name], want, 0)
		testkit.Near(t, "the equations' "+name, m.Final[name], want, 1e-5)
	}
}

// A paint makes ten cases in a city. With no infection they only recover, and they are no outbreak of the city's own.
func TestPaintedCasesDecayAndAreNoOutbreak(t *testing.T) {
	s := testkit.Run(t, cputest.Tuned, testkit.Scenario(t, `model = "metapop"
		deterministic = true
		graph = "complete:n=2"
		population = 2000
		source = ["0"]
		init = { I = 40 }
		beta = 0
		gamma = 0.5
		time = 3
		paint = [{ time = 1, compartment = "I", at = [1] }]`))
	r := s.Result()
	testkit.Near(t, "I", r.Final["I"], 40*math.Exp(-0.5*3)+10*math.Exp(-0.5*2), 1e-7)
	testkit.Near(t, "the final size", r.Outcomes["final_size"].Mean, 50, 1e-9)
	for v, city := range s.Totals.Node {
		if city.Runs != 1 || city.Outbreaks != 0 {
			t.Errorf("city %d has the totals %+v", v, city)
		}
	}
}

func TestSolutionsRepeatOnAnyThreadsAndKernels(t *testing.T) {
	testkit.Agree(t, testkit.Plan(t, "ode population=10 "+testkit.SIRS), cputest.TunedVariants()...)
}
