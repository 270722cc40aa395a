// Package testkit holds what the tests of several packages share: their needs of the machine, ways to run a plan on a
// back end, statistical checks, and the plans on which back ends are compared. Its lighter part is package plantest.
package testkit

import (
	"flag"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/epigpu/epigpu/internal/analysis/compare"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
	"github.com/epigpu/epigpu/model"
)

// OK fails the test on an error.
func OK(t testing.TB, err error) {
	t.Helper()
	plantest.OK(t, err)
}

// Lack skips a test for want of something that make test installs. In CI it fails instead.
func Lack(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatalf("CI must have %s", what)
	}
	t.Skipf("this test needs %s", what)
}

// Slow skips a test under go test -short, which should take about a minute in all.
func Slow(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("this test is too slow for -short")
	}
}

// Tools makes sure that some programs are installed.
func Tools(t testing.TB, names ...string) {
	t.Helper()
	for _, name := range names {
		if _, err := exec.LookPath(name); err != nil {
			Lack(t, name)
		}
	}
}

// Python returns a command that runs a script under the system's Python, which must have some modules.
func Python(t testing.TB, modules, script string, args ...string) *exec.Cmd {
	t.Helper()
	const python = "/usr/bin/python3"
	if err := exec.Command(python, "-c", "import "+modules).Run(); err != nil {
		Lack(t, "Python with "+modules)
	}
	program := "import sys, " + modules + "\n" + script
	return exec.Command(python, append([]string{"-c", program}, args...)...)
}

// Data returns the path of a public data file, which is not part of the project.
func Data(t testing.TB, name string) string {
	t.Helper()
	folder := os.Getenv("EPIGPU_DATA")
	if folder == "" {
		t.Skip("this test needs EPIGPU_DATA to name the folder of public data")
	}
	return filepath.Join(folder, name)
}

// File writes a temporary file, and returns its path.
func File(t testing.TB, name, content string) string {
	t.Helper()
	return plantest.File(t, name, content)
}

// Seeded makes the property tests of a package repeat themselves, unless a seed is given.
func Seeded(t testing.TB) {
	if flag.Lookup("rapid.seed").Value.String() == "0" {
		OK(t, flag.Set("rapid.seed", "1"))
	}
}

// Plan makes a plan from a model's name and KEY=VALUE words, as models.Parse does.
func Plan(t testing.TB, words string, more ...string) *plan.Plan {
	t.Helper()
	return plantest.Plan(t, words, more...)
}

// Scenario makes the plan of a scenario file's text.
func Scenario(t testing.TB, toml string) *plan.Plan {
	t.Helper()
	return plantest.Scenario(t, toml)
}

// Run makes all of a plan's runs, and keeps their time series.
func Run(t testing.TB, b model.Backend, p *plan.Plan) *run.Session {
	t.Helper()
	s, err := run.Whole(t.Context(), public.Of(b), p, true)
	OK(t, err)
	return s
}

// Result makes all of a plan's runs, without their time series.
func Result(t testing.TB, b model.Backend, p *plan.Plan) *model.Result {
	t.Helper()
	s, err := run.Whole(t.Context(), public.Of(b), p, false)
	OK(t, err)
	return s.Result()
}

// FinalCells makes the one run of a lattice, and returns its cells at the end.
func FinalCells(t testing.TB, b model.Backend, p *plan.Plan) *planes.Grid {
	t.Helper()
	r, err := cells.Open(public.Of(b), p, 0, engine.Keep{})
	OK(t, err)
	defer r.Close()
	OK(t, engine.AdvanceToEnd(t.Context(), r, p))
	var state engine.State
	OK(t, r.Read(&state))
	return state.Cells
}

// Agree checks that back ends give the same bits as the last of them.
func Agree(t testing.TB, p *plan.Plan, backends ...model.Backend) {
	t.Helper()
	var engines []engine.Backend
	for _, b := range backends {
		engines = append(engines, public.Of(b))
	}
	verdict, err := compare.Run(t.Context(), p, engines, func(*run.Session) {})
	OK(t, err)
	if !verdict.Independent {
		t.Errorf("%s has no reference engine, so agreement with that back end proves nothing", p.Title())
	}
	if !verdict.Agree {
		t.Errorf("%s: %+v", p.Title(), *verdict.Difference)
	}
}

// Near checks that a number is within a tolerance of another.
func Near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	plantest.Near(t, what, got, want, tolerance)
}

// Mean checks an outcome's mean against a value that has a standard error of its own. They may differ by 4 standard
// errors of their difference.
func Mean(t testing.TB, r *model.Result, outcome string, want, standardError float64) {
	t.Helper()
	o := r.Outcomes[outcome]
	ownError := o.SD / math.Sqrt(float64(r.Runs))
	Near(t, "the mean of "+outcome, o.Mean, want, 4*math.Hypot(ownError, standardError))
}

// ChiSquare returns the p-value of Pearson's chi-square test of some counts against their probabilities. Neighboring
// counts are pooled into classes, so that at least 20 are expected in each.
func ChiSquare(counts, probabilities []float64) float64 {
	const leastExpected = 20
	total := floats.Sum(counts)
	var statistic, classes float64
	var observed, expected float64 // These are of the class that is being filled.
	expectedSoFar := 0.0
	for i, count := range counts {
		observed += count
		expected += total * probabilities[i]
		expectedSoFar += total * probabilities[i]
		canClose := expected >= leastExpected && total-expectedSoFar >= leastExpected
		if canClose || i == len(counts)-1 {
			statistic += (observed - expected) * (observed - expected) / expected
			classes++
			observed, expected = 0, 0
		}
	}
	degreesOfFreedom := max(classes-1, 1)
	return distuv.ChiSquared{K: degreesOfFreedom}.Survival(statistic)
}
