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
	"github.com/epigpu/epigpu/model"
)

const (
	// leastStatisticalRuns is the fewest runs that a statistical comparison takes.
	leastStatisticalRuns = 30
	// significance bounds the probability that two engines with the same distribution are said to differ.
	significance = 0.001
)

// judgeDistributions compares the outcomes of one back end with those of the standard, by statistical tests.
func (c *Comparison) judgeDistributions(entry *model.BackendEntry, ours, standard *run.Session) {
	tests := testEnsembles(ours, standard)
	failed := worstFailure(tests)
	c.Tests = tests
	entry.Agrees = failed == nil
	if failed != nil {
		c.Method = "a statistical test"
		c.Difference = &model.Difference{Backends: [2]string{ours.Backend, standard.Backend}, What: "by a statistical test, " + finding(*failed)}
		return
	}
	c.Method = fmt.Sprintf("a statistical test, not a proof: in %s each, %d tests find no difference in law (false alarms: 1 in %.0f)",
		text.Count(ours.Plan.Runs, "run"), len(tests), 1/significance)
}

// testEnsembles tests the mean and the distribution of each outcome, and the mean final count of each compartment.
func testEnsembles(a, b *run.Session) (tests []model.StatisticalTest) {
	for _, outcome := range a.Plan.Outcomes {
		x, y := a.Histogram(outcome.Name), b.Histogram(outcome.Name)
		means := [2]float64{x.Sum().Mean() / outcome.Units, y.Sum().Mean() / outcome.Units}
		tests = append(tests,
			model.StatisticalTest{Of: outcome.Name, Kind: "mean", Means: means, P: welch(x.Sum(), y.Sum())},
			model.StatisticalTest{Of: outcome.Name, Kind: "distribution", Means: means, P: kolmogorovSmirnov(x, y)})
	}
	for c, name := range a.Plan.Compartments {
		x, y := a.Totals.Final[c], b.Totals.Final[c]
		means := [2]float64{x.Mean(), y.Mean()}
		tests = append(tests, model.StatisticalTest{Of: "final " + name, Kind: "mean", Means: means, P: welch(x, y)})
	}
	return tests
}

// worstFailure returns the test with the least p-value, if that is significant after the Bonferroni correction for
// the number of tests. Otherwise it returns nil.
func worstFailure(tests []model.StatisticalTest) (worst *model.StatisticalTest) {
	threshold := significance / float64(len(tests))
	for i, test := range tests {
		if test.P < threshold {
			worst = &tests[i]
			threshold = test.P
		}
	}
	return worst
}

// finding says where a test looked and what it found, to follow the words "they differ".
func finding(t model.StatisticalTest) string {
	return fmt.Sprintf("in the %s of %s, whose means are %.5g and %.5g (p = %.2g)", t.Kind, t.Of, t.Means[0], t.Means[1], t.P)
}

// welch returns the two-sided p-value of Welch's t-test, for two samples of the same size n:
//
//	t = |mean(x) - mean(y)| / sqrt((var(x) + var(y)) / n)
//
// It takes n - 1 degrees of freedom. That is the least that the Welch-Satterthwaite equation can give, so the p-value
// errs on the high side.
func welch(x, y ensemble.Sum) float64 {
	gap := math.Abs(x.Mean() - y.Mean())
	if gap == 0 {
		return 1
	}
	standardError := math.Hypot(x.SD(), y.SD()) / math.Sqrt(float64(x.N))
	if standardError == 0 {
		return 0
	}
	student := distuv.StudentsT{Sigma: 1, Nu: min(float64(x.N-1), 1e6)}
	return 2 * student.Survival(gap/standardError)
}

// kolmogorovSmirnov returns the p-value of the two-sample Kolmogorov-Smirnov test, for two samples of the same size n.
// If D is the widest gap between their empirical distribution functions, that is 2 exp(-n D²), the first term of
// Kolmogorov's series. It errs on the high side, and more so where values are tied.
func kolmogorovSmirnov(x, y *ensemble.Histogram) float64 {
	// A bin's ends are clamped to the values seen, which differ between histograms, so bins go by index.
	excess := map[int64]int64{}
	for bin := range x.Bins() {
		excess[bin.Index] += bin.Count
	}
	for bin := range y.Bins() {
		excess[bin.Index] -= bin.Count
	}
	var gap, widest int64 // these count runs, so widest is n D
	for _, index := range slices.Sorted(maps.Keys(excess)) {
		gap += excess[index]
		widest = max(widest, gap, -gap)
	}
	n := float64(x.Sum().N)
	return min(2*math.Exp(-float64(widest)*float64(widest)/n), 1)
}
