//go:build cgo

package network_test

import (
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/gpu/internal/gputest"
	"github.com/epigpu/epigpu/internal/testkit"
)

func TestOtherDrivers(t *testing.T) { gputest.OnOtherDrivers(t) }

func TestPortableNetworks(t *testing.T) {
	backend, _ := gputest.Open(t)
	const tracedQuarantine, ghOnGraph = 3, 7
	for _, p := range gputest.Cases(testkit.NetworkPlans(t), tracedQuarantine, ghOnGraph) {
		testkit.Agree(t, p, backend, cpu.Reference())
	}
}

// llvmpipe would silently end a loop over all of this hub's neighbors.
func TestStarWith200000Leaves(t *testing.T) {
	testkit.Slow(t)
	backend, _ := gputest.Open(t)
	star := "graph=" + testkit.Star(t, 200_000)
	const fromLastLeaf = "network beta=1 gamma=1 source=200000"
	for _, keys := range []string{
		fromLastLeaf,
		"network beta=1e-5 gamma=.5 init=I=40% steps=3 runs=4 quarantine=traced",
		"gh source=199999 steps=4",
	} {
		testkit.Agree(t, testkit.Plan(t, keys, star), backend, cpu.New(cpu.Options{}), cpu.Reference())
	}
	r := testkit.Result(t, backend, testkit.Plan(t, fromLastLeaf, star))
	if r.Final["R"] != 200_001 || r.Outcomes["peak"].Mean != 199_999 {
		t.Errorf("the last leaf should infect all, by way of the hub: %+v", r)
	}
}

func TestGraphLargerThanAStorageBlock(t *testing.T) {
	testkit.Slow(t)
	backend, d := gputest.Open(t)
	p := testkit.Plan(t, "network graph=complete:n=5900 beta=.0004 gamma=.5 init=I=10% steps=2 runs=2")
	if d.Software && 4*len(p.Graph.Neighbors) <= d.MaxStorageBlock {
		t.Fatalf("the graph fits a block of %d bytes", d.MaxStorageBlock)
	}
	testkit.Agree(t, p, backend, cpu.New(cpu.Options{}))
}

func TestRunsOnGraphsGoOnWithAnyBackEnd(t *testing.T) {
	backend, _ := gputest.Open(t)
	cases := []string{
		"network graph=ws:n=300,k=4,p=.1 init=I=6 steps=25 quarantine=leaky quarantine-factor=.7 quarantine-steps=5 quarantine-delay=2 " + testkit.SIRS,
		"network graph=ba:n=300,m=2 init=I=6 beta=.6 gamma=.3 quarantine=partial quarantine-factor=.5 quarantine-steps=inf quarantine-renew=true",
		"gh graph=regular:n=100,k=3 stage=4 steps=30",
	}
	const leakyQuarantine = 0
	for _, keys := range gputest.Cases(cases, leakyQuarantine) {
		testkit.Relay(t, testkit.Plan(t, keys), backend, cpu.New(cpu.Options{}), cpu.Reference())
	}
}

func TestPortablePointsShareADispatch(t *testing.T) {
	testkit.Slow(t)
	backend, _ := gputest.Open(t)
	gputest.AgreeTogether(t, backend, true, gputest.Points(t, "network gamma=.5 quarantine=traced graph="+testkit.Star(t, 12),
		"beta=.1 runs=40", "beta=.3 quarantine-factor=.5 runs=5 seed=4 init=I=3", "beta=.2 quarantine=leaky quarantine-factor=.3 case-cost=2 runs=33")...)
}

func TestPointsWithSparseSteps(t *testing.T) {
	testkit.Slow(t)
	backend, _ := gputest.Open(t)
	gputest.AgreeTogether(t, backend, false, gputest.Points(t, "network graph=grid:side=130 gamma=.5 steps=25 runs=20", "beta=.3", "beta=.6", "beta=1")...)
}

// The tallies of a full span of 28 compartments and 2048 runs would take 16.5 MiB.
func TestTalliesFitTheLeastStorageBlock(t *testing.T) {
	testkit.Slow(t)
	backend, d := gputest.Open(t)
	d.MaxStorageBlock = 4 * device.MaxStorageWords
	p := testkit.Plan(t, "network graph=ba:n=20,m=2 init=C1=3 steps=200 every=50 runs=2048", "disease="+testkit.Chain(t, 28))
	testkit.Agree(t, p, backend, cpu.New(cpu.Options{}))
}

// On a GPU, a small graph has more words of runs than a work group has invocations.
func TestManyWordsOnASmallGraph(t *testing.T) {
	testkit.Slow(t)
	backend, d := gputest.Open(t)
	d.Software = false
	p := testkit.Plan(t, "network graph=ba:n=70,m=2 beta=.4 gamma=.4 quarantine=traced runs=9000")
	testkit.Agree(t, p, backend, cpu.New(cpu.Options{}))
	d.ForcedTextures, d.ForcedWork = true, 1<<12
	testkit.Agree(t, p, backend, cpu.New(cpu.Options{}))
}
