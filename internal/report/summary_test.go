package report_test

import (
	"io"
	"strings"
	"testing"
	"time"

	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/testkit"
)

func summary(t *testing.T, s *run.Session) string {
	t.Helper()
	s.Elapsed = 2 * time.Second
	return written(t, func(w io.Writer) error { return report.Summary(w, s) })
}

func TestSummaryOfOneRun(t *testing.T) {
	checkLines(t, summary(t, simulate(t, ring, report.Outputs{})),
		"3 steps, seed 1", "2 s", "final S 0 I 0 R 5", "final size 5", "peak 2", "peak time 1", "duration 3")
	checkLines(t, summary(t, simulate(t, ring+" steps=1", report.Outputs{})), "final S 2 I 2 R 1", "duration 1, and still going")
}

func TestSummaryOfAnEnsemble(t *testing.T) {
	s := fourChains(t)
	testkit.OK(t, s.SolveExactly(t.Context()))
	// The margin is 3.182 sqrt(2/3) / 2, with Student's t for 3 degrees of freedom. The exact final size is 1, 2 or 3
	// with the probabilities 1/4, 1/4 and 1/2, so its variance is 11/16.
	checkLines(t, summary(t, s),
		"4 runs of up to 2 steps, seed 1",
		"2 s, 2 runs a second",
		"95% of runs lie in median SD mean 95% confidence interval for the mean",
		"final size 1 to 3 2 0.8165 2.0 +- 1.3",
		"minor outbreaks 75% of runs had under 3 cases; mean size 1.667",
		"major outbreaks 25% of runs had 3 cases or more; mean size 3",
		"final, mean S 1 I 0 R 2",
		"exact law final size 2.2500, SD 0.8292; no one infected 0.250000; major outbreak 0.500000",
		"threshold S0 p = 1; a major outbreak needs more than 1")

	s.Next--
	checkLines(t, summary(t, s), "PARTIAL, interrupted after 4 runs of up to 2 steps, seed 1")
}

func TestSummaryOfTheEquations(t *testing.T) {
	// R0 is beta/gamma, and herd immunity comes at 1 - 1/R0. sis settles where S = N/R0.
	for keys, lines := range map[string][]string{
		"disease=sis beta=.4 gamma=.1":    {"100 time units", "R0 4; herd immunity from 75%", "equilibrium S 250 I 750"},
		"beta=.4 gamma=.1 init=I=1,R=499": {"R0 4; herd immunity from 75%; R is 2 at the start, when not everyone is susceptible"},
		"beta=.4 gamma=0 time=1":          {"R0 infinite, as a case may never stop transmitting"},
	} {
		checkLines(t, summary(t, simulate(t, "ode population=1000 "+keys, report.Outputs{})), lines...)
	}
}

func TestSummaryBesideTheEquations(t *testing.T) {
	// With no recovery, all 50 are infected long before time 100, in a run as in the equations.
	s := simulate(t, "mixed population=50 beta=1 gamma=0 time=100", report.Outputs{})
	match, err := s.Match()
	testkit.OK(t, err)
	s.Against = match
	checkLines(t, summary(t, s), "Against the well-mixed equations: the same rates, in one population.", "mixed ode", "final I 50 50")
}

func TestSummaryOfAnExcitableAutomaton(t *testing.T) {
	// A lone cell is infectious for five steps. In a graph, a case at stage 4 is susceptible again in time for its
	// neighbors to infect it, so every node goes round 1 susceptible, 5 infectious and 3 immune steps.
	checkLines(t, summary(t, simulate(t, "gh size=1 boundary=closed stage=1 steps=20", report.Outputs{})), "fate extinct at step 5")
	const cycling = "gh graph=ws:n=9,k=2,p=0 stage=4 "
	checkLines(t, summary(t, simulate(t, cycling+"steps=40", report.Outputs{})), "cycle mean S 1 I 5 R 3")
	checkLines(t, summary(t, simulate(t, cycling+"steps=4", report.Outputs{})), "fate no state recurs in the first 4 steps")
	checkLines(t, summary(t, simulate(t, cycling+"steps=40 every=2", report.Outputs{})), "fate unknown; --every 1 looks for a period")
}

func TestSpeedIsInCellUpdates(t *testing.T) {
	checkLines(t, summary(t, simulate(t, "lattice size=10 beta=1 gamma=0 steps=6", report.Outputs{})), "2 s, 300 cell updates a second")
	checkLines(t, summary(t, simulate(t, "diffusion size=10 beta=1 gamma=0 diffusion=I=1 time=1 dt=.125", report.Outputs{})),
		"2 s, 400 cell updates a second, in steps of 0.125")
}

func TestCitiesAreListedInOrderOfArrival(t *testing.T) {
	// The infection goes along the line a, b, c from its far end. Nothing links it with x and y.
	graph := testkit.File(t, "cities.csv", "from,to,weight\na,b,10\nb,c,10\nx,y,10\n")
	text := summary(t, simulate(t, "metapop population=60000 beta=1 gamma=.2 source=c init=I=10 deterministic=true graph="+graph, report.Outputs{}))
	checkLines(t, text, "Cities: 5, with 3 reached and 3 at risk; --nodes FILE lists them all.")
	if !strings.Contains(strings.Join(strings.Fields(text), " "), "cases c 0 100% ") {
		t.Errorf("the source does not come first in\n%s", text)
	}
	if a, b, c := strings.Index(text, "\na "), strings.Index(text, "\nb "), strings.Index(text, "\nc "); c > b || b > a {
		t.Errorf("the order is not c, b, a in\n%s", text)
	}
}
