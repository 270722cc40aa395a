//go:build cgo

package grid_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/gpu/internal/gputest"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/internal/testkit"
)

func TestPortableBatches(t *testing.T) {
	backend, d := gputest.Open(t)
	plans := []*plan.Plan{
		// These runs end at different steps, some odd and some even, and one at once.
		testkit.Plan(t, "lattice size=33x7 beta=.35 gamma=.4 runs=21"),
		testkit.Plan(t, "gh size=64x5 soup=true steps=19 runs=3 neighborhood=moore"),
		testkit.Scenario(t, "model = 'lattice'\nsize = '20x6'\nruns = 9\n"+testkit.Lingering(0.05)),
		testkit.Plan(t, "gh size=96x3 boundary=closed init=I=20%,R=30% source=1,1 stage=random immune-steps=40 steps=40 every=16 runs=6"),
		testkit.Plan(t, "lattice size=1x1 steps=3 runs=4 "+testkit.SIRS),
		testkit.Plan(t, "lattice size=9x9 init=I=0 beta=.5 gamma=.5 runs=2"),
		testkit.Plan(t, "reedfrost population=301 p=.006 init=I=2,R=10% individuals=true runs=7"),
		testkit.Plan(t, "lattice size=70x4 steps=4 runs=2 load="+testkit.File(t, "start.csv", strings.Repeat(strings.Repeat("0,1,", 34)+"2,0\n", 4))+" "+testkit.SIRS),
		testkit.Scenario(t, `model = "lattice"
			size = "45x8"
			runs = 3
			steps = 30
			beta = 0.5
			gamma = 0.2
			change = [{ time = 4, beta = 0, gamma = 1 }, { time = 9, beta = 1, gamma = 0.3 }]
			paint = [{ time = 0, compartment = "R", at = ["9,2"] }, { time = 8, compartment = "I", at = ["3,3", "40,5"], radius = 1 }]`),
	}
	for i, p := range gputest.Cases(plans, 0) {
		d.ForcedWork = i % 2 * 50 // Then a pass takes several dispatches.
		testkit.Agree(t, p, backend, cpu.Reference())
	}
}

func TestPortablePointsShareABatch(t *testing.T) {
	testkit.Slow(t)
	backend, _ := gputest.Open(t)
	gputest.AgreeTogether(t, backend, true, gputest.Points(t, "lattice size=33x6 gamma=.4 runs=5",
		"beta=.2", "beta=1 seed=7", "beta=0 init=I=30%", "beta=.5 gamma=1 init=I=3,R=20% source=2,2")...)
	// Each of these has one run, and so a search for a cycle.
	gputest.AgreeTogether(t, backend, false, gputest.Points(t, "gh size=12x9 soup=true steps=60", "seed=1", "seed=2", "seed=3")...)
	gputest.AgreeTogether(t, backend, true, gputest.Points(t, "reedfrost population=200 individuals=true runs=4", "p=.004", "p=.02", "p=1")...)
}

func TestPlansWithOtherProgramsOrSchedulesAreOtherFamilies(t *testing.T) {
	backend, _ := gputest.Open(t)
	plans := gputest.Points(t, "lattice size=32 beta=.3 gamma=.2 steps=9 runs=2",
		"", "size=33", "neighborhood=moore", "boundary=closed", "disease=sis", "steps=10", "every=3", "runs=1")
	var families []string
	for _, p := range plans {
		family := engine.FamilyOf(public.Of(backend), p)
		if family == "" || slices.Contains(families, family) {
			t.Errorf("%s has no family of its own", p.Title())
		}
		families = append(families, family)
	}
	for _, keys := range []string{"gh size=4096 runs=2", "gh size=512 steps=1e6 runs=2"} {
		if engine.FamilyOf(public.Of(backend), testkit.Plan(t, keys)) != "" {
			t.Errorf("the runs of %s share a batch", keys)
		}
	}
}

func TestLargeBatches(t *testing.T) {
	testkit.Slow(t)
	backend, _ := gputest.Open(t)
	for _, keys := range []string{
		"lattice size=8 beta=.3 gamma=.3 init=I=10% runs=20000", // The runs fill the slots many times over.
		"lattice size=500x400 beta=.3 gamma=.3 init=I=1% runs=30",
		"gh size=1x8000 soup=true steps=20 runs=5", // One lattice is half as tall as a texture.
		"gh size=262144x1 soup=true steps=9 infectious-steps=90 runs=3",
		"lattice size=16 init=I=30% steps=3000 every=100 runs=40 " + testkit.SIRS,
	} {
		testkit.Agree(t, testkit.Plan(t, keys), backend, cpu.New(cpu.Options{}))
	}
}

func TestAnInterruptedBatchHoldsItsRunsAsTheyStand(t *testing.T) {
	backend, _ := gputest.Open(t)
	p := testkit.Plan(t, "lattice size=33x7 beta=.35 gamma=.4 runs=21")
	batch, err := public.Of(backend).NewBatch(p, p.SummarySchema())
	testkit.OK(t, err)
	defer batch.Close()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	totals := ensemble.New(p.SummarySchema())
	if err := batch.Run(ctx, 0, p.Runs, totals); !errors.Is(err, context.Canceled) || totals.StillGoing != 21 || totals.End != 0 {
		t.Errorf("got %v, with %d runs still going at step %d", err, totals.StillGoing, totals.End)
	}
}

// A run in slabs starts on the device, however small it is.
func TestPortableStarts(t *testing.T) {
	testkit.Slow(t)
	backend, d := gputest.Open(t)
	d.MaxTexture = 4 * planes.Halo
	// With so many sources, some sample takes too many cells where a source must not be taken back.
	var sources []string
	for y := range 30 {
		sources = append(sources, fmt.Sprintf("source=%d,%d", y%7, 2*y))
	}
	for _, keys := range []string{
		"gh size=7x60 init=I=50%,R=20% stage=random runs=6 " + strings.Join(sources, " "),
		"gh size=70x45 init=I=100% stage=random infectious-steps=20 immune-steps=0",
		"gh size=33x50 soup=true infectious-steps=100 immune-steps=28",
		"lattice size=200x90 init=I=2,R=99% beta=.1 gamma=.1",
		"reedfrost population=3001 p=.001 init=I=5,R=30% individuals=true",
	} {
		testkit.Agree(t, testkit.Plan(t, keys+" steps=1"), backend, cpu.Reference())
	}
}

func TestPortableBands(t *testing.T) {
	testkit.Slow(t)
	backend, d := gputest.Open(t)
	d.ForcedWork = 20
	for _, keys := range []string{"gh size=70x65 soup=true steps=19", "lattice size=40x75 init=I=5% steps=6 " + testkit.SIRS} {
		testkit.Agree(t, testkit.Plan(t, keys), backend, cpu.Reference())
	}
}
