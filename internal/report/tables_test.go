package report_test

import (
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/testkit"
)

func seriesTable(t *testing.T, s *run.Session) string {
	t.Helper()
	return written(t, func(w io.Writer) error { return report.SeriesTable(w, s) })
}

func checkTable(t *testing.T, got string, rows ...string) {
	t.Helper()
	if lines := strings.Fields(got); !slices.Equal(lines, rows) {
		t.Errorf("got the rows %q, want %q", lines, rows)
	}
}

func TestSeriesOfOneRun(t *testing.T) {
	checkTable(t, seriesTable(t, simulate(t, ring, report.Outputs{})), "time,S,I,R,cases", "0,4,1,0,1", "1,2,2,1,3", "2,0,2,3,5", "3,0,0,5,5")
}

func TestSeriesOfAnEnsemble(t *testing.T) {
	// At step 1, I is 0, 1, 1 and 2. Student's t for 3 degrees of freedom has the quantile 3.182446.
	sd := math.Sqrt(2.0 / 3)
	margin := 3.182446 * sd / 2
	table := seriesTable(t, fourChains(t))
	for name, want := range map[string][]float64{
		"time": {0, 1, 2}, "I": {1, 1, 0}, "cases": {1, 2, 2}, "I_sd": {0, sd, 0},
		"I_ci_low": {1, 1 - margin, 0}, "I_ci_high": {1, 1 + margin, 0},
		"I_q0.025": {1, 0, 0}, "I_q0.5": {1, 1, 0}, "I_q0.975": {1, 2, 0},
	} {
		allNear(t, name, numbersIn(t, table, name), want, 1e-6)
	}
}

func TestSeriesBesideTheEquations(t *testing.T) {
	s := simulate(t, "mixed population=1000 init=I=800 beta=0 gamma=.5 time=2 every=1", report.Outputs{})
	match, err := s.Match()
	testkit.OK(t, err)
	s.Against = match
	allNear(t, "ode_I", numbersIn(t, seriesTable(t, s), "ode_I"), []float64{800, 800 * math.Exp(-0.5), 800 * math.Exp(-1)}, 1e-4)
}

func TestOutcomesHaveARowForEachRunWithTimesInTheirUnit(t *testing.T) {
	const half = plan.FixedScale / 2
	var out strings.Builder
	emit := report.OutcomesTable(&out, testkit.Plan(t, "mixed population=9 beta=1 gamma=1 runs=3"))
	testkit.OK(t, emit(ensemble.Tables{Outcomes: []int64{0, 7, 4, half, 5 * half, 1, 1, 1, 0, half}}))
	testkit.OK(t, emit(ensemble.Tables{Outcomes: []int64{2, 9, 5, 2 * half, 8 * half}}))
	checkTable(t, out.String(), "run,final_size,peak,peak_time,duration", "0,7,4,0.5,2.5", "1,1,1,0,0.5", "2,9,5,1,4")

	out.Reset()
	emit = report.OutcomesTable(&out, testkit.Plan(t, decay))
	testkit.OK(t, emit(ensemble.Tables{Solved: []float64{7.5, 4.25, 1, 3}}))
	checkTable(t, out.String(), "run,final_size,peak,peak_time,duration", "0,7.5,4.25,1,3")
}

func TestEventsNameTheirNodes(t *testing.T) {
	graph := testkit.File(t, "graph.csv", "from,to\nann,bob\n")
	var out strings.Builder
	emit := report.EventsTable(&out, testkit.Plan(t, "contact beta=1 gamma=1 graph="+graph))
	events := []ensemble.Event{{Run: 3, Node: 1, By: -1}, {Run: 3, Time: plan.FixedScale / 4, Node: 0, By: 1}}
	testkit.OK(t, emit(ensemble.Tables{Events: events}))
	checkTable(t, out.String(), "run,time,infector,infected", "3,0,,bob", "3,0.25,bob,ann")
}

func TestNodesHaveTheirProbabilityAndTimeOfInfection(t *testing.T) {
	s := simulate(t, ring+" runs=2 steps=1", report.Outputs{Nodes: "-"})
	checkTable(t, written(t, func(w io.Writer) error { return report.NodesTable(w, s) }),
		"node,label,degree,infection_chance,mean_infection_time", "0,0,2,1,0", "1,1,2,1,1", "2,2,2,0,", "3,3,2,0,", "4,4,2,1,1")
}

func TestCitiesHaveTheirEffectiveDistance(t *testing.T) {
	// An edge that takes a share P of a city's traffic has the length 1 - ln P. Populations go by traffic.
	graph := testkit.File(t, "cities.csv", "from,to,weight\na,b,30\na,c,10\n")
	s := simulate(t, "metapop population=8000 beta=1 gamma=.2 source=a time=1 graph="+graph, report.Outputs{})
	table := written(t, func(w io.Writer) error { return report.NodesTable(w, s) })
	allNear(t, "the distance", numbersIn(t, table, "effective_distance"), []float64{0, 1 - math.Log(0.75), 1 - math.Log(0.25)}, 1e-9)
	allNear(t, "the population", numbersIn(t, table, "population"), []float64{4000, 3000, 1000}, 1)
}
