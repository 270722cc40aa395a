package plan_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/plan"
)

func floatsOf(thresholds []fixed.Probability) []float64 {
	var probabilities []float64
	for _, threshold := range thresholds {
		probabilities = append(probabilities, threshold.Float())
	}
	return probabilities
}

func TestTrialsByHand(t *testing.T) {
	p := planOf(t, "lattice size=3", disease("S R .1", "S I .3 I", "I R .2", "I D .4", "I S .1"))
	d := p.Disease
	equal(t, "the exits of S, R, I and D", d.Exits, [][]int{{1, 0}, nil, {2, 3, 4}, nil})
	var trials []string
	for _, trial := range d.Trials {
		trials = append(trials, fmt.Sprint(names(p, trial.From, trial.To), " ", trial.Cause, trial.Neighbors, trial.Transition))
	}
	equal(t, "the trials", trials, []string{
		"S I 0 1 1", "S I 0 2 1", "S I 0 3 1", "S I 0 4 1", "I R -1 0 2",
		"S R -1 0 0", "I D -1 0 3",
		"I S -1 0 4",
	})
	equal(t, "the ends of the rounds", d.RoundEnds, []int{5, 7, 8})

	// An exit from I is tried by those who have not taken an earlier one: 80% of them, and then 40%.
	thresholds := d.Phases[0].Thresholds
	near(t, "the transitions", floatsOf(thresholds.Transitions), 0.1, 0.3, 0.2, 0.4/0.8, 0.1/0.4)
	near(t, "the trials", floatsOf(thresholds.Trials), 0.3, 1-0.49, 1-0.343, 1-0.2401, 0.2, 0.1, 0.5, 0.25)
}

func TestExitsMayAddUpToOneButNoMore(t *testing.T) {
	exits := disease("S I b I", "I R .1", "I D .2", "I S x", "I V y")
	thresholds := func(values string) []fixed.Probability {
		return planOf(t, "lattice size=3 set="+values, exits).Disease.Phases[0].Thresholds.Transitions
	}
	for _, x := range []string{"0.6999999999999", "0.7", "0.7000000000001"} {
		equal(t, "the last exits, with x at "+x, thresholds("b=0,y=0,x=" + x)[3:], []fixed.Probability{fixed.Certain, 0})
	}
	if last := thresholds("b=0,y=0,x=0.69999999")[3]; last >= fixed.Certain {
		t.Error("exits that add up to less than 1 take everyone")
	}
	equal(t, "an infection just past 1", thresholds("b=1.000000000001,x=0,y=0")[0], fixed.Certain)
	refused(t, "leaving I add up to 1.0001, which is more than 1", "lattice set=b=0,x=.7001,y=0", exits)
	refused(t, "leaving I add up to 1.1,", "lattice set=b=0,x=.7,y=.1", exits)
	refused(t, "is 1.0001, but a probability is at most 1", "lattice set=b=1.0001,x=0,y=0", exits)
	refused(t, "--change: time 1.5 is not a whole step", lattice, change(1.5, "beta", 0))
}

func TestTheToleranceOfASumIncludesItsEnds(t *testing.T) {
	for _, gamma := range []float64{1 - plan.Rounding, 1 + plan.Rounding} {
		p, err := planOf(t, lattice).WithChange(1, "gamma", gamma)
		ok(t, err)
		equal(t, "the threshold", p.Disease.Phases[1].Thresholds.Transitions[1], fixed.Certain)
	}
	_, err := planOf(t, lattice).WithChange(1, "gamma", math.Nextafter(1+plan.Rounding, 2))
	badInput(t, err, "a probability is at most 1")
}

func TestLimitsOfASteppedDisease(t *testing.T) {
	groups := func(n int) edit {
		var transitions []string
		for i := range n {
			transitions = append(transitions, fmt.Sprintf("S I%d .1 I%d", i, i))
		}
		return disease(transitions...)
	}
	planOf(t, "lattice size=3", groups(16))
	refused(t, "this disease has 17 and 68", "lattice size=3", groups(17))

	// With eight neighbors, 128 infections make 1024 trials.
	infections := slices.Repeat([]string{"S I .1 I"}, 128)
	planOf(t, "lattice size=3 neighborhood=moore", disease(infections...))
	refused(t, "this disease has 1 and 1025", "lattice size=3 neighborhood=moore", disease(append(infections, "I R .1")...))
}

func TestEachRoundHasDrawsOfItsOwn(t *testing.T) {
	// A uniform number has 64 binary digits, and a draw gives four.
	equal(t, "the first draws", []random.Purpose{plan.Draw(0), plan.Draw(3)}, []random.Purpose{random.Transition, random.Transition + 48})
}
