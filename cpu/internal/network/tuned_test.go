package network_test

import (
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/cpu/internal/cputest"
	"github.com/epigpu/epigpu/cpu/internal/network"
	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

var (
	sparseStep  = network.Turn{Steps: 1}
	sparseSteps = network.Turn{Steps: 64}
	denseStep   = network.Turn{Dense: true, Steps: 1}
)

// schedules has each engine alone, and both ways of switching at every step.
var schedules = [][]network.Turn{{sparseSteps}, {denseStep}, {sparseStep, denseStep}, {denseStep, sparseStep}}

// A scheduledBackend is the cpu back end with one set of kernels, whose engines take turns as they are told.
type scheduledBackend struct {
	engine.Backend
	kernels simd.Set
	turns   []network.Turn
}

func (b scheduledBackend) Device() string {
	return fmt.Sprintf("%s, with the turns %v", b.kernels.Name, b.turns)
}

func (b scheduledBackend) NewRun(p *plan.Plan, schema ensemble.Schema) (engine.Run, error) {
	r, _, err := network.NewProbed(b.kernels, p, schema, b.turns)
	return r, err
}

func (b scheduledBackend) NewBatch(p *plan.Plan, schema ensemble.Schema) (engine.Batch, error) {
	r, _, err := network.NewProbed(b.kernels, p, schema, b.turns)
	return r, err
}

// scheduled returns a back end for each of some schedules and each set of kernels.
func scheduled(schedules ...[]network.Turn) (backends []model.Backend) {
	for _, kernels := range simd.Sets() {
		for _, turns := range schedules {
			backends = append(backends, public.Publish(scheduledBackend{public.Of(cputest.Tuned), kernels, turns}))
		}
	}
	return backends
}

// emptyTotals returns totals that keep everything, down to each run and each node.
func emptyTotals(t *testing.T, p *plan.Plan) *ensemble.Totals {
	t.Helper()
	schema, err := p.Schema(true, true)
	testkit.OK(t, err)
	schema.Nodes = p.Population
	return ensemble.New(schema)
}

// disagreement makes the runs from..to-1 on some back ends, and names the first whose totals are not the reference's.
func disagreement(t *testing.T, p *plan.Plan, from, to int, backends []model.Backend) string {
	t.Helper()
	want := emptyTotals(t, p)
	reference, err := public.Of(cpu.Reference()).NewRun(p, want.Schema)
	testkit.OK(t, err)
	testkit.OK(t, engine.Complete(t.Context(), reference, p, from, to, want))
	for _, b := range backends {
		got := emptyTotals(t, p)
		batch, err := public.Of(b).NewBatch(p, got.Schema)
		testkit.OK(t, err)
		testkit.OK(t, batch.Run(t.Context(), from, to, got))
		got.Overhead = want.Overhead
		if !reflect.DeepEqual(got, want) {
			return b.Device()
		}
	}
	return ""
}

func agreeOnEverySchedule(t *testing.T, p *plan.Plan, from, to int) {
	t.Helper()
	if device := disagreement(t, p, from, to, scheduled(schedules...)); device != "" {
		t.Errorf("the runs %d to %d of %s differ on %s", from, to-1, p.Title(), device)
	}
}

func TestEveryScheduleAgreesWithReference(t *testing.T) {
	for _, p := range append(testkit.NetworkPlans(t), hubsPlan(t, "runs=9 steps=3 quarantine=partial quarantine-factor=.4")) {
		agreeOnEverySchedule(t, p, 0, p.Runs)
	}
}

// About half of these outbreaks end at once, while the others go on.
func TestAShardMayStartInsideABlockOfRuns(t *testing.T) {
	p := testkit.Plan(t, "network graph=ba:n=70,m=2 beta=.25 gamma=.6 runs=200 quarantine=leaky quarantine-factor=.3 quarantine-steps=2")
	for _, shard := range [][2]int{{37, 38}, {29, 35}, {60, 131}} {
		agreeOnEverySchedule(t, p, shard[0], shard[1])
	}
}

// The lists here are longer than one call of a kernel takes, and so are their ties. A run has more than one piece.
func TestLongListsAgreeWithReference(t *testing.T) {
	testkit.Slow(t)
	p := testkit.Plan(t, "network graph=powerlaw:n=40001,exponent=2.1 init=I=30% runs=2 steps=6 quarantine=leaky quarantine-factor=.3 "+testkit.SIRS)
	agreeOnEverySchedule(t, p, 0, p.Runs)
}

func TestARunGoesOnAfterACheckpointOnEverySchedule(t *testing.T) {
	for _, keys := range []string{
		"network graph=ws:n=200,k=4,p=.1 init=I=5 steps=20 quarantine=partial quarantine-factor=.6 quarantine-steps=5 " + testkit.SIRS,
		"network graph=ba:n=200,m=2 init=I=5 steps=20 quarantine=traced quarantine-factor=.3 quarantine-steps=inf " + testkit.SIRS,
		"gh graph=regular:n=100,k=3 stage=4 steps=30",
	} {
		// The unbroken run is the reference's. The others take over one after another, in each rotation.
		p := testkit.Plan(t, keys)
		backends := scheduled(schedules...)
		for first := range backends {
			testkit.Relay(t, p, slices.Concat([]model.Backend{cpu.Reference()}, backends[first:], backends[:first])...)
			if testing.Short() {
				break
			}
		}
	}
}

// probe makes all the runs of a plan with the real scheduler.
func probe(t *testing.T, keys string) *network.Probe {
	t.Helper()
	p := testkit.Plan(t, keys)
	totals := emptyTotals(t, p)
	r, probe, err := network.NewProbed(simd.Sets()[0], p, totals.Schema, nil)
	testkit.OK(t, err)
	testkit.OK(t, r.Run(t.Context(), 0, p.Runs, totals))
	return probe
}

// On a ring with beta and gamma 1, the first step has one case and each later step has two. A step visits each case
// and its two edges, so ten steps make 3 + 9*6 visits, wherever the outbreak starts.
func TestTheWorkOfAnOutbreakDoesNotGrowWithTheGraph(t *testing.T) {
	for _, nodes := range []int{20_000, 200_000} {
		for _, runs := range []int{1, 70} {
			got := probe(t, fmt.Sprintf("network graph=ws:n=%d,k=2,p=0 beta=1 gamma=1 steps=10 runs=%d", nodes, runs))
			if want := runs * (3 + 9*6); got.Visits() != want || slices.Contains(got.Choices, true) {
				t.Errorf("%d runs on %d nodes make %d visits, want %d; the choices of dense are %v", runs, nodes, got.Visits(), want, got.Choices)
			}
		}
	}
}

func TestTheEngineFollowsTheOutbreak(t *testing.T) {
	const sparse, dense = false, true
	for keys, want := range map[string][]bool{
		// This takes off, reaches most nodes in every run, and has a long tail.
		"graph=er:n=5000,m=15000 beta=.3 gamma=.2 runs=64": {sparse, dense, sparse},
		// These fronts are small, but all the runs have them in the same place.
		"graph=grid:side=120 source=7260 beta=.9 gamma=.2 runs=64 steps=30": {sparse, dense},
		// This is endemic from the start.
		"graph=er:n=2000,m=6000 disease=sis beta=.3 gamma=.2 init=I=50% runs=64 steps=10": {dense},
	} {
		if got := probe(t, "network "+keys).Choices; !slices.Equal(got, want) {
			t.Errorf("%s has the choices of dense %v, want %v", keys, got, want)
		}
	}
}

// The first infected hub would put most of the graph in quarantine, in every run.
func TestQuarantineAmongHubsStartsDense(t *testing.T) {
	const keys = "network graph=powerlaw:n=20000,exponent=2.1 beta=.8 gamma=.3 runs=64 steps=1 "
	for policy, want := range map[string]bool{"": false, "quarantine=leaky": true} {
		if got := probe(t, keys+policy).Choices[0]; got != want {
			t.Errorf("with the keys %q, the first choice of dense is %v", policy, got)
		}
	}
}
