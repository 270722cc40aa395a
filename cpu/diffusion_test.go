package cpu_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/cpu/internal/cputest"
	"github.com/epigpu/epigpu/internal/testkit"
)

func TestDiffusionAgreesWithReferenceBitForBit(t *testing.T) {
	for _, p := range append(testkit.DiffusionCases(t), testkit.Plan(t, "diffusion size=300x200 diffusion=I=1 init=I=1% time=1 "+testkit.SIRS)) {
		want := testkit.Result(t, cpu.Reference(), p)
		for _, b := range cputest.WithReference() {
			got := testkit.Result(t, b, p)
			if got.Digest != want.Digest {
				t.Errorf("%s differs on %s", p.Title(), b.Device())
			}
			testkit.Near(t, "the final size", got.Outcomes["final_size"].Mean, want.Outcomes["final_size"].Mean, 1e-6*float64(p.Population))
		}
	}
}

func TestFrontRunsAtItsTheoreticalSpeed(t *testing.T) {
	// In a strip the front is plane, and behind it the cases grow in step with it.
	const spacing, attack = 0.25, 0.99302 // the root of 1 - z = exp(-5 z)
	series := testkit.Run(t, cputest.Tuned, testkit.Plan(t, "diffusion beta=1 gamma=.2 diffusion=I=1 spacing=.25 size=1600x1 source=0,0 boundary=closed time=200 every=50")).Series()
	cases := series.Columns[3].Mean
	testkit.Near(t, "the speed over theory's", (cases[4]-cases[2])/attack*spacing/100/(2*math.Sqrt(0.8)), 1, 0.03)
	for i := range series.Times {
		counts := []float64{series.Columns[0].Mean[i], series.Columns[1].Mean[i], series.Columns[2].Mean[i]}
		testkit.Near(t, "everyone", floats.Sum(counts), 1600, 0.05)
		if floats.Min(counts) < 0 {
			t.Errorf("a count is negative: %v", counts)
		}
	}
}
