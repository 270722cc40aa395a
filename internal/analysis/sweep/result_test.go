package sweep

import (
	"encoding/csv"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/testkit"
)

// In this Reed-Frost chain, the one case infects nobody if p is 0, and all 19 others if it is 1.
const chain = "model = 'reedfrost'\npopulation = 20\nseed = 1\n"

func finished(t *testing.T, toml string, specs ...string) *Sweep {
	t.Helper()
	s := newSweep(t, toml, specs...)
	testkit.OK(t, s.Run(t.Context(), public.Of(cpu.New(cpu.Options{Threads: 1}))))
	return s
}

// columnsOf returns the cells of the table, by the names of their columns.
func columnsOf(t *testing.T, r *Result) map[string][]string {
	t.Helper()
	var out strings.Builder
	testkit.OK(t, r.Table(&out))
	rows, err := csv.NewReader(strings.NewReader(out.String())).ReadAll()
	testkit.OK(t, err)
	columns := map[string][]string{}
	for _, row := range rows[1:] {
		for i, name := range rows[0] {
			columns[name] = append(columns[name], row[i])
		}
	}
	return columns
}

func checkColumns(t *testing.T, columns map[string][]string, want map[string]string) {
	t.Helper()
	for name, cells := range want {
		if got := strings.Join(columns[name], ","); got != cells {
			t.Errorf("the column %s has %q, want %q", name, got, cells)
		}
	}
}

func number(t *testing.T, cell string) float64 {
	t.Helper()
	v, err := strconv.ParseFloat(cell, 64)
	testkit.OK(t, err)
	return v
}

func TestTableOfCertainOutcomes(t *testing.T) {
	checkColumns(t, columnsOf(t, finished(t, chain, "p=0,2/2", "runs=3").Result("", "")), map[string]string{
		"p": "0,1", "runs": "3,3", "runs_made": "3,3",
		"final_size": "1,20", "final_size_sd": "0,0", "final_size_q0.975": "1,20", "peak": "1,19", "duration": "1,2",
		"final_S": "19,0", "final_R": "1,20", "still_going": "0,0",
		"major_share": "0,1", "major_mean_size": ",20", "minor_mean_size": "1,",
	})
}

func TestTableHasTheStatisticsOfAnEnsemble(t *testing.T) {
	// Of two people, the second is infected in a share q of the runs. The final size then has the mean 1 + q and the
	// variance q (1 - q) n / (n - 1). Student's t with 399 degrees of freedom has the quantile 1.96593.
	columns := columnsOf(t, finished(t, "model = 'reedfrost'\npopulation = 2\nseed = 1\nruns = 400", "p=.3").Result("", ""))
	mean := number(t, columns["final_size"][0])
	testkit.Near(t, "the mean", mean, 1.3, 4*math.Sqrt(0.3*0.7/400))
	sd := math.Sqrt((mean - 1) * (2 - mean) * 400 / 399)
	testkit.Near(t, "the SD", number(t, columns["final_size_sd"][0]), sd, 1e-9)
	testkit.Near(t, "the interval's start", number(t, columns["final_size_ci_low"][0]), mean-1.96593*sd/20, 1e-6)
	testkit.Near(t, "the interval's end", number(t, columns["final_size_ci_high"][0]), mean+1.96593*sd/20, 1e-6)
	checkColumns(t, columns, map[string]string{"final_size_q0.025": "1", "final_size_q0.5": "1", "final_size_q0.95": "2"})
}

func TestTableLeavesEmptyWhatAPointLacks(t *testing.T) {
	columns := columnsOf(t, finished(t, decay, "disease=sis,sir").Result("", ""))
	if columns["final_R"][0] != "" {
		t.Errorf("sis has %s in R", columns["final_R"][0])
	}
	testkit.Near(t, "R of sir", number(t, columns["final_R"][1]), 800*(1-math.Exp(-1)), 1e-4)
	checkColumns(t, columns, map[string]string{"runs": "1,1", "major_share": ","})
}

func TestSummary(t *testing.T) {
	for _, c := range []struct {
		result *Result
		want   string
	}{
		{finished(t, chain, "p=1,0").Result("", ""), "p final_size 1 20 0 1"},
		{finished(t, "model = 'gh'\nsize = 1\nsteps = 1", "infectious-steps=2").Result("", ""), "infectious-steps peak 2 1"},
		{finished(t, chain, "p=1,0").Result(plan.FinalSize, plan.Peak), "p peak 1 19 0 1 best: p=0, where the mean final_size is 1"},
		{
			finished(t, chain+"runs = 3", "p=1,0,1e-30").Result(plan.Duration, ""),
			"best: p=0, where the mean duration is 1 Its confidence interval overlaps that of 1 other point.",
		},
	} {
		var out strings.Builder
		testkit.OK(t, c.result.Write(&out))
		if words := strings.Join(strings.Fields(out.String()), " "); !strings.HasSuffix(words, c.want) {
			t.Errorf("%q does not end with %q", words, c.want)
		}
	}
}

func TestASweepWithNoRunsHasNoResult(t *testing.T) {
	s := newSweep(t, chain, "p=0,1")
	if r := s.Result("", ""); r != nil {
		t.Errorf("got %+v", r)
	}
	testkit.OK(t, s.CheckMeasure("--show", plan.PeakTime))
	if err := s.CheckMeasure("--show", "peek"); err == nil || !strings.Contains(err.Error(), "did you mean peak") {
		t.Errorf("got %v", err)
	}
}

func TestFigureHasALineForEachOtherValue(t *testing.T) {
	panel := finished(t, chain+"p = 1", "p=1,0", "population=30,10,20").Result("", "").Figure(&report.Outputs{}).Panels[0]
	if panel.X.Label != "population" || panel.Y.Label != "mean final size" || len(panel.Lines) != 2 || panel.Bands != nil {
		t.Fatalf("got %+v", panel)
	}
	for i, want := range []struct {
		name  string
		sizes []float64
	}{{"p=1", []float64{10, 20, 30}}, {"p=0", []float64{1, 1, 1}}} {
		line := panel.Lines[i]
		if line.Name != want.name || !slices.Equal(line.X, []float64{10, 20, 30}) || !slices.Equal(line.Y, want.sizes) {
			t.Errorf("got %+v, want %v", line, want)
		}
	}
}

func TestOneLineOfEnsemblesHasTheBandOfTheRuns(t *testing.T) {
	band := finished(t, "model = 'reedfrost'\npopulation = 2\nseed = 1\nruns = 100", "p=0,.5,1").Result("", "").Figure(&report.Outputs{}).Panels[0].Bands[0]
	if !slices.Equal(band.X, []float64{0, 0.5, 1}) || !slices.Equal(band.Low, []float64{1, 1, 2}) || !slices.Equal(band.High, []float64{1, 2, 2}) {
		t.Errorf("got %+v", band)
	}
}

func TestTwoLongAxesMakeAHeatMap(t *testing.T) {
	// With p = 1, all are infected but those who start immune.
	heat := finished(t, chain+"p = 1", "population=20:29:1", "init.R=0:9:1").Result(plan.FinalSize, "").Figure(&report.Outputs{}).Panels[0].Heat
	for immune := range 10 {
		for column := range 10 {
			testkit.Near(t, "the final size", heat.Values[immune][column], float64(20+column-immune), 0)
		}
	}
	if *heat.Marked != [2]int{0, 9} {
		t.Errorf("the least is marked at %v", *heat.Marked)
	}
}

func TestTooManyLinesCannotBeDrawn(t *testing.T) {
	testkit.OK(t, newSweep(t, chain, "p=.1:.6:.1", "population=20:25:1", "runs=1:3:1").CheckFigure(&report.Outputs{}))
	if err := newSweep(t, chain, "p=.1:.5:.1", "population=20:24:1", "runs=1:4:1").CheckFigure(&report.Outputs{}); err == nil {
		t.Error("20 lines were taken")
	}
}
