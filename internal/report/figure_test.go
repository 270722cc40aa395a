package report_test

import (
	"math"
	"slices"
	"testing"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/report/chart"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/testkit"
)

func lineNamed(t *testing.T, panel chart.Panel, name string) chart.Line {
	t.Helper()
	i := slices.IndexFunc(panel.Lines, func(line chart.Line) bool { return line.Name == name })
	if i < 0 {
		t.Fatalf("the panel %q has no line %q", panel.Title, name)
	}
	return panel.Lines[i]
}

func TestARunIsDrawnAsItsCompartments(t *testing.T) {
	panels := report.Figure(simulate(t, ring, report.Outputs{})).Panels
	if len(panels) != 1 || len(panels[0].Lines) != 3 || panels[0].X.Label != "step" {
		t.Fatalf("got %+v", panels)
	}
	allNear(t, "I", lineNamed(t, panels[0], "I").Y, []float64{1, 2, 2, 0}, 0)
}

func TestAnEnsembleIsDrawnAsFanCharts(t *testing.T) {
	panels := report.Figure(fourChains(t)).Panels
	var titles []string
	for _, panel := range panels {
		titles = append(titles, panel.Title)
	}
	if !slices.Equal(titles, []string{"S", "I", "cumulative cases", "final size: 75% minor, 25% major"}) {
		t.Fatalf("the panels are %q", titles)
	}
	// At step 1, I is 0, 1, 1 and 2.
	infectious := panels[1]
	allNear(t, "the 2.5% quantile", infectious.Bands[0].Low, []float64{1, 0, 0}, 0)
	allNear(t, "the 75% quantile", infectious.Bands[1].High, []float64{1, 1, 0}, 0)
	allNear(t, "the 97.5% quantile", infectious.Bands[0].High, []float64{1, 2, 0}, 0)
	allNear(t, "the median", lineNamed(t, infectious, "median").Y, []float64{1, 1, 0}, 0)
	allNear(t, "the first run", lineNamed(t, infectious, "4 runs").Y, []float64{1, 0}, 0)
}

func TestFinalSizesAreDrawnUnderTheirExactDistribution(t *testing.T) {
	s := fourChains(t)
	testkit.OK(t, s.SolveExactly(t.Context()))
	panel := report.FinalSizes(s)
	allNear(t, "the edges", lineNamed(t, panel, "simulated").X, []float64{0.5, 1.5, 2.5, 3.5}, 0)
	allNear(t, "the bars", lineNamed(t, panel, "simulated").Y, []float64{25, 50, 25}, 0)
	allNear(t, "the mean", lineNamed(t, panel, "mean").X, []float64{2, 2}, 0)
	// With q = 1 - p, nobody is infected with probability q², and one other person with 2 p q².
	allNear(t, "the sizes", lineNamed(t, panel, "exact law").X, []float64{1, 2, 3}, 0)
	allNear(t, "the exact distribution", lineNamed(t, panel, "exact law").Y, []float64{25, 25, 50}, 1e-9)
}

func TestAWideRangeOfSizesIsDrawnInWideBars(t *testing.T) {
	// The sizes 1 to 500, once each, make 125 bars of 4.
	p := testkit.Plan(t, "reedfrost population=500 p=.5 runs=500")
	schema, err := p.Schema(false, false)
	testkit.OK(t, err)
	s := run.New(p, schema)
	for number := range p.Runs {
		r := ensemble.Record{Run: number, FinalSize: int64(number + 1), Final: make([]int64, 3), Outcomes: make([]int64, len(p.Outcomes))}
		r.Outcomes[p.OutcomeIndex(plan.FinalSize)] = r.FinalSize
		s.Totals.Add(&r)
	}
	panel := report.FinalSizes(s)
	allNear(t, "the bars", lineNamed(t, panel, "simulated").Y, slices.Repeat([]float64{0.8}, 125), 1e-12)
	if panel.X.Label != "cases, in bars of 4" {
		t.Errorf("the axis is called %q", panel.X.Label)
	}
}

func TestThePhasePortraitKeepsTheInvariantOfSIR(t *testing.T) {
	// Along any trajectory, S + I - (N/R0) ln S is constant.
	invariant := func(s, i float64) float64 { return s + i - 250*math.Log(s) }
	panels := report.Figure(simulate(t, "ode population=1000 beta=.4 gamma=.1 time=50 every=5", report.Outputs{})).Panels
	lines := panels[len(panels)-1].Lines
	for i, susceptible := range []float64{100, 300, 500, 700, 900, 999} {
		line := lines[i]
		if len(line.X) < 10 {
			t.Errorf("the trajectory from %v has %d points", susceptible, len(line.X))
		}
		for k := range line.X {
			testkit.Near(t, "the invariant", invariant(line.X[k], line.Y[k]), invariant(susceptible, 1000-susceptible), 1e-3)
		}
	}
}
