package cpu_test

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/cpu/internal/cputest"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

func TestNetworksAgreeWithReference(t *testing.T) {
	for _, p := range append(testkit.NetworkCases(t),
		testkit.Plan(t, "network graph=ba:n=3000,m=30 beta=.01 gamma=.3 runs=66 quarantine=partial quarantine-factor=.3 steps=12")) {
		testkit.Agree(t, p, cputest.WithReference()...)
	}
}

// The graphs have several batches of lines, so that sparse and dense steps mix, and the last has hubs.
func TestAnyNetworkAgreesWithReference(t *testing.T) {
	testkit.Seeded(t)
	rapid.Check(t, func(r *rapid.T) {
		one := func(choices ...string) string { return " " + rapid.SampledFrom(choices).Draw(r, "keys") }
		keys := fmt.Sprintf(" seed=%d steps=%d", rapid.IntRange(0, 99).Draw(r, "seed"), rapid.IntRange(0, 25).Draw(r, "steps")) +
			one("graph=er:n=601,m=700", "graph=grid:side=27", "graph=ws:n=900,k=2,p=.05", "graph=ba:n=530,m=3", "graph=powerlaw:n=1203,exponent=1.9") +
			one("runs=1", "runs=2", "runs=7") + one("init=I=1", "init=I=9", "init=I=20%,R=10%")
		if a := rapid.IntRange(-60, 30).Draw(r, "a"); a > 0 {
			keys = fmt.Sprintf("gh stage=random infectious-steps=%d immune-steps=%d", a, rapid.IntRange(1, 40).Draw(r, "g")) + keys
		} else if keys = "network" + keys + one("beta=.05 gamma=.5", "beta=1 gamma=1", testkit.SIRS, testkit.SEQIJR) + one("", "immunize=degree immunize-share=.01"); a < -15 {
			keys += one("quarantine=partial", "quarantine=traced", "quarantine=leaky") + one("quarantine-factor=.6", "quarantine-factor=1") +
				one("quarantine-steps=1", "quarantine-steps=4", "quarantine-steps=7", "quarantine-steps=inf") + one("", "quarantine-delay=3", "quarantine-renew=true")
		}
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

// condMat returns what makes plans on that graph, reading it once.
func condMat(t *testing.T, keys string) func(more string) *plan.Plan {
	first := testkit.Plan(t, keys, "graph="+testkit.Data(t, "networks/cond-mat-2003.gml.gz"))
	return func(more string) *plan.Plan {
		p, err := first.Planner.Parse(keys+" "+more, "graph="+first.Scenario.Graph)
		testkit.OK(t, err)
		return p
	}
}

func TestQuarantineTable(t *testing.T) {
	with := condMat(t, "network beta=.7 gamma=.3 source=11067")
	policy := func(name string, k float64, steps int) string {
		return fmt.Sprintf("quarantine=%s quarantine-factor=%v quarantine-steps=%d", name, k, steps)
	}
	for _, row := range []struct {
		keys string
		want []float64 // the mean and standard error of each outcome
	}{
		{"runs=256", []float64{27065, 1, 15845, 4, 0, 0}},
		{"runs=256 " + policy("partial", 0.7, 10), []float64{22688, 6, 8898, 7, 5.474, 0.003}},
		{"runs=512 " + policy("traced", 0.3, 10), []float64{7112, 88, 433, 5, 23.2, 0.3}},
		{"runs=1024 " + policy("traced", 0.6, 10), []float64{946, 19, 195, 3, 9.52, 0.17}},
		{"runs=2048 " + policy("traced", 1, 15), []float64{61.7, 0.6, 41.3, 0.3, 1.697, 0.013}},
		{"runs=2048 " + policy("traced", 1, 50), []float64{40.999, 0.001, 32.58, 0.05, 3.6392, 0.0001}},
		{"runs=512 quarantine-delay=3 " + policy("traced", 1, 10), []float64{8755, 31, 6075, 29, 10.28, 0.04}},
		{"runs=1024 " + policy("leaky", 0.8, 15), []float64{709, 9, 243, 2, 11.83, 0.16}},
		{"runs=2048 quarantine-renew=true " + policy("traced", 0.3, 10), []float64{136, 2, 98.1, 1.3, 2.14, 0.03}},
		{"runs=256 immunize=random immunize-share=.05", []float64{25338, 2}},
		{"runs=256 immunize=degree immunize-share=.05", []float64{23294, 2}},
	} {
		t.Run(row.keys, func(t *testing.T) {
			r := testkit.Result(t, cputest.Tuned, with(row.keys))
			for i, name := range []string{"final_size", "peak", "quarantine_mass"}[:len(row.want)/2] {
				testkit.Mean(t, r, name, row.want[2*i], row.want[2*i+1])
			}
		})
	}
}

func TestCheapestQuarantine(t *testing.T) {
	with := condMat(t, "network beta=.7 source=11067 quarantine=traced runs=1024 gamma=.3")
	for gamma, want := range map[float64]struct {
		lengths []int
		cost    float64
	}{0.15: {[]int{35, 40}, 3.25}, 0.3: {[]int{20}, 1.59}, 0.6: {[]int{10}, 0.78}} {
		best, least := 0, model.Outcome{Mean: math.Inf(1)}
		for steps := want.lengths[0] - 5; steps <= want.lengths[0]+10; steps += 5 {
			if cost := testkit.Result(t, cputest.Tuned, with(fmt.Sprintf("gamma=%v quarantine-steps=%d", gamma, steps))).Outcomes["cost"]; cost.Mean < least.Mean {
				best, least = steps, cost
			}
		}
		if !slices.Contains(want.lengths, best) {
			t.Errorf("at gamma %v the cheapest length is %d, want %v", gamma, best, want.lengths)
		}
		testkit.Near(t, "its cost", least.Mean, want.cost, 0.005+4*least.SD/32) // the value has three digits
	}
}

// At both ends the two policies make the same draws, so even their bits are equal.
func TestPartialAndTracedMeetAtBothEnds(t *testing.T) {
	const keys = "network graph=ba:n=500,m=2 beta=.4 gamma=.3 runs=200 "
	digest := func(more string) string { return testkit.Result(t, cputest.Tuned, testkit.Plan(t, keys+more)).Digest }
	none := digest("")
	full := digest("quarantine=traced quarantine-factor=1")
	if digest("quarantine=partial quarantine-factor=0") != none || digest("quarantine=traced quarantine-factor=0") != none ||
		digest("quarantine=partial quarantine-factor=1") != full || full == none {
		t.Error("the policies differ")
	}
}

// In a-b, a-c, b-c, c-d, d-e with a the first case: at step 0, F is b and c, and the ring is d alone,
// since b and c are in F. At step 1 the triggers b and c put a, b, c and d in F, and the ring is e.
// With T = 2, d is in quarantine for steps 0 and 1, which saves it, and e for steps 1 and 2.
func TestRingOnPaper(t *testing.T) {
	p := testkit.Plan(t, "network beta=1 gamma=1 source=a quarantine=traced quarantine-steps=2 load-weights=1,10,100",
		"graph="+testkit.File(t, "g.txt", "a b\na c\nb c\nc d\nd e\n"))
	for _, b := range []model.Backend{cputest.Tuned, cpu.Reference()} {
		s := testkit.Run(t, b, p)
		if got := s.Series().Columns[4]; got.Name != "quarantined" || !slices.Equal(got.Mean, []float64{1, 2, 1, 0}) {
			t.Errorf("%+v", got)
		}
		for name, want := range map[string]float64{"final_size": 3, "duration": 2, "quarantine_mass": 0.8, "cost": 0.8 + 5*0.6, "peak_load": 2 + 10 + 200} {
			testkit.Near(t, name, s.Result().Outcomes[name].Mean, want, 1e-9)
		}
	}
}

func TestAHubHasTheChanceOfTheDefinition(t *testing.T) {
	const runs = 20000
	p := testkit.Scenario(t, fmt.Sprintf("model = 'network'\ngraph = %q\nbeta = 0.001\ngamma = 0\ninit = {I = '100%%'}\nsteps = 1\nruns = %d\n"+
		"paint = [{time = 0, compartment = 'S', at = [0]}]", testkit.Star(t, 700), runs))
	testkit.Near(t, "the hub's escape", testkit.Result(t, cputest.Tuned, p).Final["S"], math.Pow(0.999, 700), 4*0.5/math.Sqrt(runs))
}

func TestGHOnGraphs(t *testing.T) {
	c := testkit.Result(t, cputest.Tuned, testkit.Plan(t, "gh graph=regular:n=900,k=4 source=0 stage=4 steps=100")).Cycle
	if c == nil || c.Period != 9 || c.Mean["S"] != 100 || c.Mean["I"] != 500 || c.Mean["R"] != 300 {
		t.Errorf("cycle %+v", c)
	}
	paint := "paint = [{time = 3, compartment = 'R', at = [%q]}]\nmodel = 'gh'\nsteps = 60\nstage = 3\nimmune-steps = 2\n"
	lattice := testkit.Run(t, cputest.Tuned, testkit.Scenario(t, fmt.Sprintf(paint, "5,2")+"size = 20\nsource = ['3,2', '11,9']"))
	graph := testkit.Run(t, cputest.Tuned, testkit.Scenario(t, fmt.Sprintf(paint, "45")+"graph = 'grid:side=20'\nsource = [43, 191]"))
	if lattice.Totals.Series.Trail != graph.Totals.Series.Trail || lattice.Totals.Cycle.Transient != graph.Totals.Cycle.Transient || graph.Totals.Cycle.Period == 0 {
		t.Errorf("gh on a grid graph differs from gh on the lattice: %+v and %+v", graph.Totals.Cycle, lattice.Totals.Cycle)
	}
}
