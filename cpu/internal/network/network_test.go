package network_test

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/epigpu/epigpu/cpu/internal/cputest"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/testkit"
)

func TestTunedAgreesWithReference(t *testing.T) {
	for _, p := range testkit.NetworkPlans(t) {
		testkit.Agree(t, p, cputest.WithReference()...)
	}
}

func TestADenseGraphAgreesWithReference(t *testing.T) {
	testkit.Slow(t)
	p := testkit.Plan(t, "network graph=ba:n=3000,m=30 beta=.01 gamma=.3 runs=66 quarantine=partial quarantine-factor=.3 steps=12")
	testkit.Agree(t, p, cputest.WithReference()...)
}

// hubsPlan has hubs with 255, 256, 510, 511 and 800 neighbors, which make 1, 2, 2, 3 and 4 segments.
func hubsPlan(t *testing.T, keys string) *plan.Plan {
	var edges strings.Builder
	for hub, degree := range []int{800, 255, 511, 256, 510} {
		for leaf := range degree {
			fmt.Fprintf(&edges, "hub%d leaf%d\n", hub, leaf)
		}
	}
	return testkit.Plan(t, "network beta=.004 gamma=.5 init=I=30% "+keys, "graph="+testkit.File(t, "hubs.txt", edges.String()))
}

func TestHubsAgreeWithReference(t *testing.T) {
	testkit.Agree(t, hubsPlan(t, "runs=40 steps=2"), append(scheduled(schedules...), cputest.WithReference()...)...)
}

// anyKeys draws those of a plan. The graphs have several batches of lines, so that sparse and dense steps mix, and the
// last has hubs.
func anyKeys(r *rapid.T) string {
	oneOf := func(choices ...string) string { return " " + rapid.SampledFrom(choices).Draw(r, "keys") }
	keys := fmt.Sprintf(" seed=%d steps=%d", rapid.IntRange(0, 99).Draw(r, "seed"), rapid.IntRange(0, 25).Draw(r, "steps"))
	keys += oneOf("graph=er:n=601,m=700", "graph=grid:side=27", "graph=ws:n=900,k=2,p=.05", "graph=ba:n=530,m=3", "graph=powerlaw:n=1203,exponent=1.9")
	keys += oneOf("runs=1", "runs=2", "runs=7")
	keys += oneOf("init=I=1", "init=I=9", "init=I=20%,R=10%")
	kind := rapid.SampledFrom([]string{"quarantine", "disease", "automaton"}).Draw(r, "kind")
	if kind == "automaton" {
		a := rapid.IntRange(1, 30).Draw(r, "a")
		g := rapid.IntRange(1, 40).Draw(r, "g")
		return fmt.Sprintf("gh stage=random infectious-steps=%d immune-steps=%d", a, g) + keys
	}
	keys += oneOf("beta=.05 gamma=.5", "beta=1 gamma=1", testkit.SIRS, testkit.SEQIJR)
	keys += oneOf("", "immunize=degree immunize-share=.01")
	if kind == "quarantine" {
		keys += oneOf("quarantine=partial", "quarantine=traced", "quarantine=leaky")
		keys += oneOf("quarantine-factor=.6", "quarantine-factor=1")
		keys += oneOf("quarantine-steps=1", "quarantine-steps=4", "quarantine-steps=7", "quarantine-steps=inf")
		keys += oneOf("", "quarantine-delay=3", "quarantine-renew=true")
	}
	return "network" + keys
}

// This compares all the totals, with those of each node.
func TestAnyNetworkAgreesWithReference(t *testing.T) {
	testkit.Seeded(t)
	rapid.Check(t, func(r *rapid.T) {
		keys := anyKeys(r)
		p := testkit.Plan(t, keys)
		schema, err := p.Schema(true, false)
		testkit.OK(t, err)
		schema.Nodes = p.Population
		var totals []*ensemble.Totals
		for _, b := range cputest.WithReference() {
			s := run.New(p, schema)
			testkit.OK(t, s.Complete(t.Context(), public.Of(b), p.Runs))
			totals = append(totals, s.Totals)
			if !reflect.DeepEqual(s.Totals, totals[0]) {
				r.Fatalf("%s differs on %s", keys, b.Device())
			}
		}
	})
}

// A susceptible hub with 700 infectious neighbors escapes with the probability (1-beta)^700.
func TestAHubHasTheProbabilityOfTheDefinition(t *testing.T) {
	const runs = 20000
	p := testkit.Scenario(t, fmt.Sprintf(`model = "network"
		graph = %q
		beta = 0.001
		gamma = 0
		init = { I = "100%%" }
		steps = 1
		runs = %d
		paint = [{ time = 0, compartment = "S", at = [0] }]`, testkit.Star(t, 700), runs))
	escaped := testkit.Result(t, cputest.Tuned, p).Final["S"]
	testkit.Near(t, "the hub's escape", escaped, math.Pow(0.999, 700), 4*0.5/math.Sqrt(runs))
}

// With a = 5 and g = 3 the period is a+g+1, and the time averages are as 1 : a : g.
func TestTheAutomatonCyclesOnARegularGraph(t *testing.T) {
	c := testkit.Result(t, cputest.Tuned, testkit.Plan(t, "gh graph=regular:n=900,k=4 source=0 stage=4 steps=100")).Cycle
	if c == nil || c.Period != 9 || c.Mean["S"] != 100 || c.Mean["I"] != 500 || c.Mean["R"] != 300 {
		t.Errorf("the cycle is %+v", c)
	}
}

func TestTheAutomatonOnAGridGraphIsThatOnTheLattice(t *testing.T) {
	const common = "paint = [{time = 3, compartment = 'R', at = [%q]}]\nmodel = 'gh'\nsteps = 60\nstage = 3\nimmune-steps = 2\n"
	onLattice := testkit.Scenario(t, fmt.Sprintf(common, "5,2")+"size = 20\nsource = ['3,2', '11,9']")
	onGraph := testkit.Scenario(t, fmt.Sprintf(common, "45")+"graph = 'grid:side=20'\nsource = [43, 191]")
	lattice := testkit.Run(t, cputest.Tuned, onLattice).Totals
	graph := testkit.Run(t, cputest.Tuned, onGraph).Totals
	if lattice.Series.Trail != graph.Series.Trail {
		t.Error("the time series differ")
	}
	if graph.Cycle.Period == 0 || graph.Cycle.Transient != lattice.Cycle.Transient {
		t.Errorf("the cycle is %+v on the graph, and %+v on the lattice", graph.Cycle, lattice.Cycle)
	}
}
