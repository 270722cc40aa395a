package compare

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/run"
)

const (
	// leastStatisticalRuns is the fewest runs that a statistical comparison takes.
	leastStatisticalRuns = 30
	// falseAlarms bounds the chance that two engines with one law are said to differ.
	falseAlarms = 0.001
)

// A Test asks whether one number has the same law on two back ends.
type Test struct {
	Of string `json:"of"`
	// Kind is "mean", for Welch's test, or "distribution", for Kolmogorov and Smirnov's.
	Kind  string     `json:"kind"`
	Means [2]float64 `json:"means"`
	P     float64    `json:"p"`
}

// judgeDistributions holds the outcomes of one back end to those of the standard, by statistical tests.
func (c *Comparison) judgeDistributions(entry *Entry, ours, standard *run.Session) {
	tests, failed := testLaws(ours, standard)
	c.Tests = tests
	entry.Agrees = failed == nil
	if failed != nil {
		c.Method = "a statistical test"
		c.Difference = &Difference{Backends: [2]string{ours.Backend, standard.Backend}, What: "by a statistical test, " + failed.String()}
		return
	}
	c.Method = fmt.Sprintf("a statistical test, not a proof: in %s each, %d tests find no difference in law (false alarms: 1 in %.0f)",
		text.Count(ours.Plan.Runs, "run"), len(tests), 1/falseAlarms)
}

// testLaws returns the tests of two ensembles, and the one that fails worst, if any does.
func testLaws(a, b *run.Session) (tests []Test, failed *Test) {
	for i, outcome := range a.Plan.Outcomes {
		x, y := &a.Totals.Outcome[i], &b.Totals.Outcome[i]
		means := [2]float64{x.Sum().Mean() / outcome.Units, y.Sum().Mean() / outcome.Units}
		tests = append(tests, Test{outcome.Name, "mean", means, welch(x.Sum(), y.Sum())}, Test{outcome.Name, "distribution", means, smirnov(x, y)})
	}
	for c, name := range a.Plan.Compartments {
		x, y := a.Totals.Final[c], b.Totals.Final[c]
		tests = append(tests, Test{"final " + name, "mean", [2]float64{x.Mean(), y.Mean()}, welch(x, y)})
	}
	for i, test := range tests {
		if test.P < falseAlarms/float64(len(tests)) && (failed == nil || test.P < failed.P) {
			failed = &tests[i]
		}
	}
	return tests, failed
}

func (t Test) String() string {
	return fmt.Sprintf("in the %s of %s, whose means are %.5g and %.5g (p = %.2g)", t.Kind, t.Of, t.Means[0], t.Means[1], t.P)
}

func welch(x, y ensemble.Sum) float64 {
	gap := math.Abs(x.Mean() - y.Mean())
	if gap == 0 {
		return 1
	}
	spread := math.Hypot(x.SD(), y.SD()) / math.Sqrt(float64(x.N))
	if spread == 0 {
		return 0
	}
	return 2 * distuv.StudentsT{Sigma: 1, Nu: min(float64(x.N-1), 1e6)}.Survival(gap/spread)
}

// smirnov returns the usual bound on the p-value, which errs on the safe side for whole numbers.
func smirnov(x, y *ensemble.Histogram) float64 {
	// A bin's ends are clamped to the values seen, which differ between histograms, so bins go by index.
	excess := map[int64]int64{}
	for bin := range x.Bins() {
		excess[bin.Index] += bin.Count
	}
	for bin := range y.Bins() {
		excess[bin.Index] -= bin.Count
	}
	var running, widest int64
	for _, index := range slices.Sorted(maps.Keys(excess)) {
		running += excess[index]
		widest = max(widest, running, -running)
	}
	return min(2*math.Exp(-float64(widest)*float64(widest)/float64(x.Sum().N)), 1)
}
