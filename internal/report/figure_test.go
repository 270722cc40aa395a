package report_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/report/chart"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/state/palette"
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
	panels := report.Figure(simulate(t, ring, report.Outputs{}), report.Framing{}).Panels
	if len(panels) != 1 || len(panels[0].Lines) != 3 || panels[0].X.Label != "step" {
		t.Fatalf("got %+v", panels)
	}
	allNear(t, "I", lineNamed(t, panels[0], "I").Y, []float64{1, 2, 2, 0}, 0)
}

func TestAnEnsembleIsDrawnAsFanCharts(t *testing.T) {
	panels := report.Figure(fourChains(t), report.Framing{}).Panels
	var titles []string
	for _, panel := range panels {
		titles = append(titles, panel.Title)
	}
	if !slices.Equal(titles, []string{"S", "I", "cumulative cases", "final size: 75% minor, 25% major (from 3)"}) {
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
	panels := report.Figure(simulate(t, "ode population=1000 beta=.4 gamma=.1 time=50 every=5", report.Outputs{}), report.Framing{}).Panels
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

func TestAFramingChoosesColumnsSharesAndTimes(t *testing.T) {
	framing := report.Framing{Only: []string{"I", "rt"}, Shares: true, Log: true}
	testkit.OK(t, framing.SetStretch("2:4"))
	panels := report.Figure(simulate(t, "ode population=1000 init=I=800 beta=0 gamma=.5 time=6 every=1 also=rt", report.Outputs{}), framing).Panels
	if len(panels) != 2 || len(panels[0].Lines) != 1 || !panels[0].Y.Log || panels[0].Y.Label != "share of the population" {
		t.Fatalf("the panels are %+v", panels)
	}
	allNear(t, "the times", panels[0].Lines[0].X, []float64{2, 3, 4}, 0)
	allNear(t, "the shares", panels[0].Lines[0].Y, []float64{0.8 * math.Exp(-1), 0.8 * math.Exp(-1.5), 0.8 * math.Exp(-2)}, 1e-9)
}

func TestOnlyCitiesWithCoordinatesHaveAMap(t *testing.T) {
	keys := "metapop beta=1 gamma=.2 source=a init=I=100 runs=4 time=5 graph=" + testkit.File(t, "links.csv", "from,to,weight\na,b,0\nb,c,1\n")
	table := testkit.File(t, "cities.csv", "id,population,lon,lat\na,4000,170,60\nb,1000,-170,60\nc,1000,,\n")
	riskMap := report.Figure(simulate(t, keys+" node-table="+table, report.Outputs{}), report.Framing{}).Wide
	// The city at risk comes last, and has been moved across the date line.
	safe, source := riskMap.Discs[0], riskMap.Discs[1]
	allNear(t, "the discs", []float64{safe.X, source.X, source.Radius / safe.Radius, riskMap.Aspect}, []float64{-170, -190, 2, 0.5}, 1e-12)
	if len(riskMap.Discs) != 2 || source.Color != palette.Alarm(1) || safe.Color != palette.Alarm(0) || !strings.HasSuffix(riskMap.Title, ": 1") {
		t.Errorf("the map is %+v", riskMap)
	}
	bare := testkit.File(t, "bare.csv", "id,population\na,4000\nb,1000\nc,1000\n")
	if report.Figure(simulate(t, keys+" node-table="+bare, report.Outputs{}), report.Framing{}).Wide != nil {
		t.Error("cities with no coordinates have a map")
	}
}
