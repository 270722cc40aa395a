package fit

import (
	"encoding/csv"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/testkit"
)

// checkSummary looks for some lines in the summary, whatever the spaces between their words.
func checkSummary(t *testing.T, r *Result, lines ...string) {
	t.Helper()
	var out strings.Builder
	testkit.OK(t, r.Write(&out))
	words := strings.Join(strings.Fields(out.String()), " ")
	for _, line := range lines {
		if !strings.Contains(words, line) {
			t.Errorf("%q is missing from\n%s", line, &out)
		}
	}
}

func TestSummaryOfAGoodFit(t *testing.T) {
	// The covariance matrix from scipy.optimize.curve_fit gives the standard errors 0.011448 and 22.627.
	// The intervals reach 2.776445 times as far.
	checkSummary(t, fittedDecay(t),
		"fit of ode sir among 1,000 people",
		"sum of squares 668.262 over 6 points, R^2 0.9958",
		"1 of 1 start ended here",
		"value standard error 95% confidence interval",
		"gamma 0.30642 0.0114 0.2746 to 0.3382",
		"init.I 825.67 22.6 762.9 to 888.5",
		"R0 0 ",
		"6 of 6 rows")
}

func TestSummaryOfABadFit(t *testing.T) {
	checkSummary(t, request{keys: decay, data: "t,I\n1,390\n2,400\n3,410\n", free: "gamma"}.solve(t), "NO FIT, R^2 -")
	checkSummary(t, request{keys: "ode population=800 init=I=800 gamma=.3", data: decayData, free: "beta"}.solve(t),
		"NOT CONVERGED: the data do not settle beta", " unknown ")
}

func TestTableHasEachPointBesideItsFittedValue(t *testing.T) {
	var out strings.Builder
	testkit.OK(t, fittedDecay(t).Table(&out))
	rows, err := csv.NewReader(strings.NewReader(out.String())).ReadAll()
	testkit.OK(t, err)
	if len(rows) != 7 || strings.Join(rows[0], ",") != "time,series,observed,fitted" || strings.Join(rows[2][:3], ",") != "2,I,430" {
		t.Fatalf("got\n%s", &out)
	}
	for i, row := range rows[1:] {
		fitted, err := strconv.ParseFloat(row[3], 64)
		testkit.OK(t, err)
		nearly(t, "the fitted value", fitted, decayStart*math.Exp(-decayGamma*float64(i+1)), 1e-6)
	}
}

func TestFigureHasTheDataTheCurveAndTheResiduals(t *testing.T) {
	curveAt := func(time float64) float64 { return decayStart * math.Exp(-decayGamma*time) }
	figure := fittedDecay(t).Figure(report.Framing{})
	curves := figure.Panels[0]
	if curves.Title != "gamma 0.3064   init.I 825.7   " || curves.Y.Label != "people" || curves.Lines[1].Name != "I, fitted" {
		t.Errorf("the panel is called %q, with %q upward", curves.Title, curves.Y.Label)
	}
	allNearly(t, "the times", curves.Lines[0].X, []float64{1, 2, 3, 4, 5, 6}, 0)
	allNearly(t, "the data", curves.Lines[0].Y, decayCounts, 0)

	curve := curves.Lines[1]
	allNearly(t, "the ends of the curve", []float64{curve.X[0], curve.X[len(curve.X)-1]}, []float64{0, 6}, 1e-15)
	for i, time := range curve.X {
		nearly(t, "the curve", curve.Y[i], curveAt(time), 1e-6)
	}
	for i, count := range decayCounts {
		testkit.Near(t, "the residual", figure.Panels[1].Lines[0].Y[i], count-curveAt(float64(i+1)), 1e-3)
	}
}

func TestFigureOfNewCasesJoinsTheReportsInOrderOfTime(t *testing.T) {
	lastTwoDays := func(time float64) float64 { return logistic(1, time) - logistic(1, time-2) }
	r := request{keys: growth, data: tabulate("n", lastTwoDays, 6, 2, 4), free: "beta", observe: "new_cases=n"}
	curves := r.solve(t).Figure(report.Framing{}).Panels[0]
	allNearly(t, "the times", curves.Lines[1].X, []float64{2, 4, 6}, 0)
	allNearly(t, "the curve", curves.Lines[1].Y, []float64{lastTwoDays(2), lastTwoDays(4), lastTwoDays(6)}, 1e-6)
	if want := "new cases per report (usual interval 2)"; curves.Y.Label != want {
		t.Errorf("the axis is called %q, want %q", curves.Y.Label, want)
	}

	r.observe = "new_cases=n,I=n"
	if label := r.solve(t).Figure(report.Framing{}).Panels[0].Y.Label; label != "people" {
		t.Errorf("with a series of another kind, the axis is called %q", label)
	}
}
