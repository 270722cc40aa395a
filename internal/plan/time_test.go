package plan_test

import (
	"math"
	"strconv"
	"testing"

	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/plan"
)

// A length is how long a plan's runs are, and the time between their samples.
type length struct {
	end, interval float64
	untilEnd      bool
}

func lengthOf(p *plan.Plan) length { return length{p.Length(), p.SampleTime(1), p.UntilEnd} }

func TestTheLengthOfARun(t *testing.T) {
	const reedFrost = "reedfrost population=9 p=.1 individuals=true "
	for keys, want := range map[string]length{
		lattice:                     {2e9, 1, true},
		lattice + "steps=7 every=3": {7, 3, false},
		lattice + "gamma=0":         {1000, 1, false},
		reedFrost + "steps=7":       {7, 1, true},
		mixed + "time=30":           {30, 0.03, false},
		mixed + "time=30 every=4":   {30, 4, false},
		mixed + "time=0":            {0, 1e-9, false},
		mixed + "gamma=0":           {100, 0.1, false},
		mixed + "every=4":           {1e9, 4, true},

		// With no length, samples are a twentieth of the sojourn times apart, rounded down.
		mixed:                            {1e9, 0.2, true},
		mixed + seir + "sigma=.125":      {1e9, 0.5, true},
		mixed + "gamma=1e12":             {1e9, 1e-9, true},
		mixed + "gamma=1e-12":            {1e9, 1e9, true},
		cities + "dt=.25 time=300":       {300, 0.5, false},
		cities + "dt=.25 time=1":         {1, 0.25, false},
		cities + "dt=.25 every=.1":       {1e9, 0.1, true},
		cities + "dt=.01 time=70":        {70, 0.07, false}, // In floats, 0.07 / 0.01 is just over 7.
		cities + "dt=2 time=0 gamma=.01": {0, 2, false},
	} {
		equal(t, keys, lengthOf(planOf(t, keys)), want)
	}
	equal(t, "a late change", lengthOf(planOf(t, mixed, change(6000, "gamma", 1))), length{1e9, 5, true})
	equal(t, "an early change", lengthOf(planOf(t, mixed, change(6, "gamma", 1))), length{1e9, 0.05, true})

	// A run must not end before a paint that is still to come.
	equal(t, "paint at the start", planOf(t, lattice, paint(0, "I", 0, "1,1")).UntilEnd, true)
	equal(t, "later paint", lengthOf(planOf(t, lattice, paint(1, "I", 0, "1,1"))), length{1000, 1, false})
	equal(t, "later paint among people", planOf(t, reedFrost, paint(1, "I", 0, "1,1")).UntilEnd, false)
	equal(t, "later paint in cities", planOf(t, cities, paint(1, "I", 0, "1")).Length(), 100)
	refused(t, "--every: 1.5 is not a whole number of steps", lattice+"every=1.5")
}

func TestUntilGivesAPlanALength(t *testing.T) {
	const reedFrost = "reedfrost population=9 p=.1 individuals=true"
	p := planOf(t, lattice)
	equal(t, "in steps", lengthOf(p.Until(7)), length{7, 1, false})
	equal(t, "its scenario", *p.Until(7).Scenario.Steps, 7)
	equal(t, "the first scenario", p.Scenario.Steps, nil)
	equal(t, "as a limit", lengthOf(planOf(t, reedFrost).Until(7)), length{7, 1, true})
	equal(t, "with paint", planOf(t, reedFrost, paint(1, "I", 0, "1,1")).Until(7).UntilEnd, false)
	equal(t, "in continuous time", planOf(t, mixed).Until(50).Continuous, plan.Continuous{End: 50, Interval: 0.05})
	equal(t, "with an interval", planOf(t, mixed+"every=2").Until(50).Continuous, plan.Continuous{End: 50, Interval: 2})
	equal(t, "with a time step", planOf(t, cities+"dt=.25").Until(600).Continuous, plan.Continuous{End: 600, Interval: 0.75, TimeStep: 0.25})
}

func TestTimesAreInDecimals(t *testing.T) {
	equal(t, "fixed point", []int64{plan.ToFixed(2.5), plan.ToFixed(1.4e-9), plan.ToFixed(1.6e-9), plan.ToFixed(1e30)}, []int64{25e8, 1, 2, 9e18})
	p := planOf(t, cities+"dt=.1 every=.1")
	equal(t, "the third sample", p.SampleTime(3), 0.3)
	equal(t, "the third step", p.StepTime(3), 0.3)
	equal(t, "the third sample in steps", planOf(t, lattice+"every=4").SampleTime(3), 12)
	equal(t, "the units", []float64{p.TimeUnits(), planOf(t, lattice).TimeUnits()}, []float64{1e9, 1})

	for now, made := range map[float64]int{0: 0, 0.299: 2, 0.3: 3, 0.399: 3} {
		for steps := -1; steps < 6; steps++ {
			equal(t, "whether "+strconv.Itoa(steps)+" steps are made", p.HasMadeSteps(steps, now), steps == made)
		}
	}
	equal(t, "a negative number of steps", p.HasMadeSteps(-1, -0.05), false)
}

func TestRoundTime(t *testing.T) {
	equal(t, "with no time step", planOf(t, mixed).RoundTime(0.1234567891), 0.123456789)
	thirds := planOf(t, cities+"dt=1/3")
	for time, want := range map[float64]float64{
		0.333333333 + 1.0/3: 0.666666667,
		0.666666665:         0.666666665,
		0.6:                 0.6,
		0.7:                 0.7,
		0.999999999:         1,
	} {
		equal(t, "with steps of a third", thirds.RoundTime(time), want)
	}
}

func TestRoundDown(t *testing.T) {
	for exponent := -9; exponent <= 9; exponent++ {
		power := math.Pow10(exponent)
		for v, want := range map[float64]float64{1: 1, 1.999: 1, 2: 2, 4.999: 2, 5: 5, 9.999: 5} {
			equal(t, "rounded down", plan.RoundDown(v*power), want*power)
		}
	}
}

func TestPlansOfASweepShareTheShortestTimeStep(t *testing.T) {
	// The default time step is the longest power of 2 in which beta comes to at most 1/8.
	planner := models.NewPlanner()
	var plans []*plan.Plan
	for _, keys := range []string{"beta=.5", "beta=2", "beta=1", "dt=1", "dt=.001"} {
		p, err := planner.Parse(cities + keys)
		ok(t, err)
		plans = append(plans, p)
	}
	slow, fast := plans[0], plans[1]
	ok(t, plan.ShareTimeStep(plans))
	for i, want := range []float64{1.0 / 16, 1.0 / 16, 1.0 / 16, 1, 0.001} {
		equal(t, "the time step", plans[i].Continuous.TimeStep, want)
	}
	if plans[1] != fast || slow.Scenario.Dt != 0.25 {
		t.Error("a plan was replaced for nothing, or was edited")
	}
}
