//go:build cgo

package network_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/gpu/internal/gputest"
	"github.com/epigpu/epigpu/gpu/internal/network"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

// A scheduledBackend is the gpu back end, with steps that are sparse and dense as they are told.
type scheduledBackend struct {
	engine.Backend
	device *device.Device
	turns  []network.Turn
}

func (b scheduledBackend) Device() string { return fmt.Sprintf("the turns %v", b.turns) }

func (b scheduledBackend) NewRun(p *plan.Plan, schema ensemble.Schema) (engine.Run, error) {
	r, _, err := network.NewProbed(b.device, p, schema, b.turns)
	return r, err
}

func (b scheduledBackend) NewBatch(p *plan.Plan, schema ensemble.Schema) (engine.Batch, error) {
	r, _, err := network.NewProbed(b.device, p, schema, b.turns)
	return r, err
}

// scheduled returns a back end with only sparse steps, and two that switch at every step.
func scheduled(t *testing.T) (backends []model.Backend) {
	backend, d := gputest.Open(t)
	sparse, dense := network.Turn{Sparse: true, Steps: 1}, network.Turn{Steps: 1}
	for _, turns := range [][]network.Turn{{{Sparse: true, Steps: 64}}, {sparse, dense}, {dense, sparse}} {
		backends = append(backends, public.Publish(scheduledBackend{public.Of(backend), d, turns}))
	}
	return backends
}

func TestPortableSparseSteps(t *testing.T) {
	backends := append(scheduled(t), cpu.Reference())
	const tracedQuarantine = 3
	for _, p := range gputest.Cases(testkit.NetworkPlans(t), tracedQuarantine) {
		testkit.Agree(t, p, backends...)
	}
}

// The hub has 785 segments. In the last plan, a worklist is longer than one dispatch.
func TestSparseStepsOnLargeGraphs(t *testing.T) {
	testkit.Slow(t)
	backends := append(scheduled(t), cpu.Reference())
	star := "graph=" + testkit.Star(t, 200_000)
	for _, p := range []*plan.Plan{
		testkit.Plan(t, "network beta=.9 gamma=.5 source=200000 steps=3 runs=2 quarantine=leaky quarantine-factor=.5", star),
		testkit.Plan(t, "network graph=grid:side=750 beta=.2 gamma=.5 init=I=60% steps=2"),
	} {
		testkit.Agree(t, p, backends...)
	}
}

func TestSparseStepsGoOnAfterACheckpoint(t *testing.T) {
	testkit.Slow(t)
	backends := append([]model.Backend{cpu.Reference()}, scheduled(t)...)
	for _, keys := range []string{
		"network graph=ws:n=300,k=4,p=.1 init=I=6 steps=25 quarantine=partial quarantine-factor=.7 quarantine-steps=5 " + testkit.SIRS,
		"gh graph=regular:n=100,k=3 stage=4 steps=30",
	} {
		testkit.Relay(t, testkit.Plan(t, keys), backends...)
	}
}

// probe makes the runs from..to-1 of a plan with the real chooser, and holds their digest to that of the reference.
func probe(t *testing.T, keys string, from, to int) *network.Probe {
	t.Helper()
	_, d := gputest.Open(t)
	p := testkit.Plan(t, keys)
	schema, err := p.Schema(false, false)
	testkit.OK(t, err)
	got, want := ensemble.New(schema), ensemble.New(schema)
	r, probe, err := network.NewProbed(d, p, schema, nil)
	testkit.OK(t, err)
	defer r.Close()
	testkit.OK(t, r.Run(t.Context(), from, to, got))
	reference, err := public.Of(cpu.Reference()).NewRun(p, schema)
	testkit.OK(t, err)
	testkit.OK(t, engine.Complete(t.Context(), reference, p, from, to, want))
	if got.Digest != want.Digest {
		t.Errorf("%s has the digest %v, want %v", keys, got.Digest, want.Digest)
	}
	return probe
}

// On a ring with beta and gamma 1, a step has two cases, and each exposes one neighbor.
func TestAWorklistDoesNotGrowWithTheGraph(t *testing.T) {
	testkit.Slow(t)
	for _, nodes := range []int{5_000, 100_000} {
		got := probe(t, fmt.Sprintf("network graph=ws:n=%d,k=2,p=0 beta=1 gamma=1 steps=10", nodes), 0, 1)
		if got.LongestList() != 4 || slices.Contains(got.Choices, false) {
			t.Errorf("on %d nodes a list has %d entries, want 4; the choices of sparse are %v", nodes, got.LongestList(), got.Choices)
		}
	}
}

// The shard starts in the second word of its runs, and ends in the third.
func TestTheKindOfStepFollowsTheOutbreak(t *testing.T) {
	testkit.Slow(t)
	got := probe(t, "network graph=er:n=3000,m=9000 beta=.3 gamma=.2 runs=128", 50, 80).Choices
	if want := []bool{true, false, true}; !slices.Equal(got, want) {
		t.Errorf("the choices of sparse are %v, want %v", got, want)
	}
}
