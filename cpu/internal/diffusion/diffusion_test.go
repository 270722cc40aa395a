package diffusion_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/cpu/internal/cputest"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

func TestTunedAgreesWithReferenceBitForBit(t *testing.T) {
	large := testkit.Plan(t, "diffusion size=300x200 diffusion=I=1 init=I=1% time=1 "+testkit.SIRS)
	// Scattered first cases put the infection on every side of the boundary from the start.
	closed := testkit.Plan(t, "diffusion size=21x18 boundary=closed diffusion=S=.5,I=1 init=I=30% time=1 "+testkit.SIRS)
	for _, p := range append(testkit.DiffusionPlans(t), large, closed) {
		want := testkit.Result(t, cpu.Reference(), p)
		for _, b := range cputest.TunedVariants() {
			got := testkit.Result(t, b, p)
			if got.Digest != want.Digest {
				t.Errorf("%s differs on %s", p.Title(), b.Device())
			}
			testkit.Near(t, "the final size", got.Outcomes["final_size"].Mean, want.Outcomes["final_size"].Mean, 1e-6*float64(p.Population))
		}
	}
}

// finalInfectious returns the share of I in each cell, row by row, at the end of a run.
func finalInfectious(t *testing.T, b model.Backend, keys string) []float32 {
	t.Helper()
	p := testkit.Plan(t, keys)
	r, err := public.Of(b).NewRun(p, ensemble.Schema{})
	testkit.OK(t, err)
	defer r.Close()
	testkit.OK(t, r.Start(0, ensemble.New(ensemble.Schema{})))
	testkit.OK(t, engine.AdvanceToEnd(t.Context(), r, p))
	var state engine.State
	testkit.OK(t, r.Read(&state))
	var shares []float32
	for y := range state.Shares.Height {
		shares = append(shares, state.Shares.Row(slices.Index(p.Compartments, "I"), y)...)
	}
	return shares
}

// In every case D dt / h^2 is 1/8, so a step passes an eighth of a cell's share to each of its neighbors. All the numbers
// are exact in binary.
func TestStepsWorkedByHand(t *testing.T) {
	const eighth = 0.125
	const oneStep = "size=4x3 diffusion=I=1 beta=0 gamma=0 time=.125 "
	for keys, want := range map[string][]float32{
		oneStep + "source=0,0": {
			0.5, eighth, 0, eighth,
			eighth, 0, 0, 0,
			eighth, 0, 0, 0,
		},
		oneStep + "source=3,2": {
			0, 0, 0, eighth,
			0, 0, 0, eighth,
			eighth, 0, eighth, 0.5,
		},
		oneStep + "source=0,0 boundary=closed": {
			0.75, eighth, 0, 0,
			eighth, 0, 0, 0,
			0, 0, 0, 0,
		},
		oneStep + "source=3,2 boundary=closed": {
			0, 0, 0, 0,
			0, 0, 0, eighth,
			0, 0, eighth, 0.75,
		},
		// Here beta dt is 1/4 and gamma dt is 1/8. After one step I is 3/4 and 1/8, and S is 0 and 1. In the second step,
		// 5/64 diffuses to the right, an eighth of each I recovers, and 1/4 * 1 * 1/8 is infected on the right.
		"size=2x1 boundary=closed source=0,0 diffusion=I=4 spacing=2 beta=2 gamma=1 time=.25": {
			0.75 - 5.0/64 - 0.75/8, eighth + 5.0/64 - eighth/8 + 1.0/32,
		},
	} {
		for _, b := range []model.Backend{cputest.Tuned, cpu.Reference()} {
			got := finalInfectious(t, b, "diffusion dt=.125 "+keys)
			if !slices.Equal(got, want) {
				t.Errorf("%s on %s: I is %v, want %v", keys, b.Name(), got, want)
			}
		}
	}
}

// An SIR front runs at 2 sqrt(D (beta - gamma)). In a strip it is plane, and the cases behind it grow in step with it.
func TestFrontRunsAtItsTheoreticalSpeed(t *testing.T) {
	const spacing = 0.25
	const attackRate = 0.99302 // This is the root of 1 - z = exp(-5 z).
	p := testkit.Plan(t, "diffusion beta=1 gamma=.2 diffusion=I=1 spacing=.25 size=1600x1 source=0,0 boundary=closed time=200 every=50")
	series := testkit.Run(t, cputest.Tuned, p).Series()
	cases := series.Columns[3].Mean
	distance := (cases[4] - cases[2]) / attackRate * spacing
	speed := distance / (series.Times[4] - series.Times[2])
	testkit.Near(t, "the speed over theory's", speed/(2*math.Sqrt(0.8)), 1, 0.03)
	for i := range series.Times {
		counts := []float64{series.Columns[0].Mean[i], series.Columns[1].Mean[i], series.Columns[2].Mean[i]}
		testkit.Near(t, "everyone", floats.Sum(counts), 1600, 0.05)
		if floats.Min(counts) < 0 {
			t.Errorf("a count is negative: %v", counts)
		}
	}
}
