package cpu_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/epigpu/epigpu/cpu/internal/cputest"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/testkit"
	graphs "github.com/epigpu/epigpu/model/network"
)

func TestPeopleAreConservedAndTheSickStayPut(t *testing.T) {
	for _, form := range []string{"deterministic=true", "dt=.5"} {
		p := testkit.Plan(t, "metapop graph=cities:n=30 travel-share=.05 source=3 init=I=200,R=10% time=80 "+form+" "+testkit.SARS)
		process, err := public.Of(cputest.Tuned).NewRun(p, ensemble.Schema{})
		testkit.OK(t, err)
		testkit.OK(t, process.Start(0, ensemble.New(ensemble.Schema{})))
		dead := make([]float64, p.Graph.Nodes())
		for process.Time() < 80 {
			testkit.OK(t, process.Advance(process.Time()+1, false))
			testkit.Near(t, "everyone", floats.Sum(process.Counts()), float64(p.Population), 1e-4)
			var state engine.State
			testkit.OK(t, process.Read(&state))
			cities := state.Counts
			for v := range dead {
				now := cities[v*len(p.Columns)+slices.Index(p.Compartments, "D")]
				if now < dead[v]-1e-6 || floats.Min(cities) < 0 {
					t.Fatalf("%s: the dead have left city %d, or a count is negative", form, v)
				}
				dead[v] = now
			}
		}
		if floats.Min(dead) == 0 {
			t.Errorf("%s: a city was never reached", form)
		}
	}
}

func TestShortStepsApproachTheEquations(t *testing.T) {
	const keys = "metapop graph=cities:n=6 travel-share=.02 source=0 init=I=50000 beta=.5 gamma=.25 time=20 "
	want := testkit.Run(t, cputest.Tuned, testkit.Plan(t, keys+"deterministic=true")).Result()
	got := testkit.Run(t, cputest.Tuned, testkit.Plan(t, keys+"dt=.005 runs=10")).Result()
	testkit.Near(t, "the ratio of final sizes", got.Outcomes["final_size"].Mean/want.Outcomes["final_size"].Mean, 1, 0.01)
}

func TestArrivalsFollowEffectiveDistance(t *testing.T) {
	graph := "graph=" + testkit.Data(t, "airports/us-top500.txt")
	for source, want := range map[string]float64{"0": 0.987, "110": 0.981, "499": 0.978} {
		p := testkit.Plan(t, "metapop deterministic=true population=3e8 travel-share=.001 beta=.5 gamma=.25 init=I=10 time=250 source="+source, graph)
		s := testkit.Run(t, cputest.Tuned, p)
		testkit.Near(t, "R^2 from "+source, s.Result().Arrivals.R2, want, 0.0005)
		origins, err := p.Graph.Origins(t.Context(), p.Arrivals(s.Totals), graphs.Measures{})
		testkit.OK(t, err)
		if p.Graph.Names.ID(origins[0].Node) != source {
			t.Errorf("from %s, the likeliest origin is node %d", source, origins[0].Node)
		}
		for node, want := range map[string]float64{"1": 4.68774, "110": 7.58430, "499": 14.04379} {
			if got := p.EffectiveTree().Distances[p.Graph.Names.Index()[node]]; source == "0" && math.Abs(got-want) > 5e-6 {
				t.Errorf("the distance to %s is %v", node, got)
			}
		}
	}
}

const belowThreshold = "metapop graph=cities:n=8 source=0 init=I=100 beta=.23 gamma=.25 "

func TestLinearExitsKeepR0AtAnyStep(t *testing.T) {
	// Each of the 100 first cases starts a branching process of the mean size 1 / (1 - R0).
	for _, step := range []string{"", "dt=2 exits=linear"} {
		testkit.Mean(t, testkit.Result(t, cputest.Tuned, testkit.Plan(t, belowThreshold+"runs=600 "+step)), "final_size", 100/(1-0.92), 0)
	}
	if r := testkit.Result(t, cputest.Tuned, testkit.Plan(t, belowThreshold+"dt=1")); r.Outcomes["final_size"].Mean < 1e5 {
		t.Errorf("exponential exits, whose R0 is 1.04, gave only %v cases", r.Outcomes["final_size"].Mean)
	}
}

func TestLinearExitsAreSharedOutByTheirRates(t *testing.T) {
	r := testkit.Result(t, cputest.Tuned, testkit.Scenario(t, `model = "metapop"
		graph = "complete:n=2"
		population = 4000000
		init = { I = "50%" }
		time = 0.5
		dt = 0.5
		exits = "linear"
		[disease]
		compartments = ["S", "I", "A", "V", "R", "D"]
		transition = [
			{ from = "S", to = "V", rate = 1 }, { from = "S", to = "I", rate = 1.2, by = "I" }, { from = "S", to = "A", rate = 0.4, by = "I" },
			{ from = "I", to = "R", rate = 1.5 }, { from = "I", to = "D", rate = 0.5 },
		]`))
	infected := 2e6 * -math.Expm1(-1.6*0.5*0.5)
	for name, want := range map[string]float64{"I": 0.75 * infected, "A": 0.25 * infected, "V": (2e6 - infected) / 2, "R": 1.5e6, "D": 0.5e6} {
		testkit.Near(t, name, r.Final[name], want, 4*math.Sqrt(want))
	}
}
