package metapop_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/epigpu/epigpu/cpu/internal/cputest"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/testkit"
	graphs "github.com/epigpu/epigpu/model/network"
)

func startRun(t *testing.T, p *plan.Plan) engine.Run {
	t.Helper()
	r, err := public.Of(cputest.Tuned).NewRun(p, ensemble.Schema{})
	testkit.OK(t, err)
	t.Cleanup(r.Close)
	testkit.OK(t, r.Start(0, ensemble.New(ensemble.Schema{})))
	return r
}

func TestPeopleAreConservedAndTheDeadDoNotTravel(t *testing.T) {
	for _, form := range []string{"deterministic=true", "dt=.5"} {
		p := testkit.Plan(t, "metapop graph=cities:n=30 travel-share=.05 source=3 init=I=200,R=10% time=80 "+form+" "+testkit.SARS)
		r := startRun(t, p)
		dead := make([]float64, p.Graph.Nodes())
		for r.Time() < 80 {
			testkit.OK(t, r.Advance(r.Time()+1, false))
			testkit.Near(t, "everyone", floats.Sum(r.Counts()), float64(p.Population), 1e-4)
			var state engine.State
			testkit.OK(t, r.Read(&state))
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
	want := testkit.Result(t, cputest.Tuned, testkit.Plan(t, keys+"deterministic=true"))
	got := testkit.Result(t, cputest.Tuned, testkit.Plan(t, keys+"dt=.005 runs=10"))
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
		if source != "0" {
			continue
		}
		for node, want := range map[string]float64{"1": 4.68774, "110": 7.58430, "499": 14.04379} {
			got := p.EffectiveTree().Distances[p.Graph.Names.Index()[node]]
			testkit.Near(t, "the distance to "+node, got, want, 5e-6)
		}
	}
}

const belowThreshold = "metapop graph=cities:n=8 source=0 init=I=100 beta=.23 gamma=.25 "

func TestLinearExitsKeepR0AtAnyStep(t *testing.T) {
	manyRuns := "runs=600 "
	if testing.Short() {
		manyRuns = "runs=100 "
	}
	// Each of the 100 first cases starts a branching process of the mean size 1 / (1 - R0).
	for _, step := range []string{"", "dt=2 exits=linear"} {
		r := testkit.Result(t, cputest.Tuned, testkit.Plan(t, belowThreshold+manyRuns+step))
		testkit.Mean(t, r, "final_size", 100/(1-0.92), 0)
	}
	r := testkit.Result(t, cputest.Tuned, testkit.Plan(t, belowThreshold+"dt=1"))
	if r.Outcomes["final_size"].Mean < 1e5 {
		t.Errorf("exponential exits, whose R0 is 1.04, gave only %v cases", r.Outcomes["final_size"].Mean)
	}
}

// oneStep has 2 million susceptible and 2 million infectious people, for one time step of 1/2. The force of infection is
// (1.2 + 0.4) / 2 = 0.8.
const oneStep = `model = "metapop"
	graph = "complete:n=2"
	population = 4000000
	init = { I = "50%" }
	time = 0.5
	dt = 0.5
	[disease]
	compartments = ["S", "I", "A", "V", "R", "D"]
	transition = [
		{ from = "S", to = "V", rate = 1 }, { from = "S", to = "I", rate = 1.2, by = "I" }, { from = "S", to = "A", rate = 0.4, by = "I" },
		{ from = "I", to = "R", rate = 1.5 }, { from = "I", to = "D", rate = 0.5 },
	]`

// checkFinalCounts allows four standard deviations of a Poisson count, whose variance is above a binomial one's.
func checkFinalCounts(t *testing.T, scenario string, counts map[string]float64) {
	t.Helper()
	r := testkit.Result(t, cputest.Tuned, testkit.Scenario(t, scenario))
	for name, want := range counts {
		testkit.Near(t, name, r.Final[name], want, 4*math.Sqrt(want))
	}
}

func TestLinearExitsAreSharedOutByTheirRates(t *testing.T) {
	infected := 2e6 * -math.Expm1(-0.8*0.5)
	checkFinalCounts(t, "exits = 'linear'\n"+oneStep, map[string]float64{
		"I": 0.75 * infected,
		"A": 0.25 * infected,
		"V": (2e6 - infected) / 2,
		"R": 1.5e6,
		"D": 0.5e6,
	})
}

func TestExponentialExitsAreSharedOutByTheirRates(t *testing.T) {
	leaveS := 2e6 * -math.Expm1(-(0.8+1)*0.5)
	leaveI := 2e6 * -math.Expm1(-(1.5+0.5)*0.5)
	checkFinalCounts(t, "exits = 'exponential'\n"+oneStep, map[string]float64{
		"I": 2e6 - leaveI + leaveS*0.6/1.8,
		"A": leaveS * 0.2 / 1.8,
		"V": leaveS * 1 / 1.8,
		"R": 0.75 * leaveI,
		"D": 0.25 * leaveI,
	})
}

// The change falls within the second time step, so two steps have the old rate and one has the new.
func TestATimeStepKeepsTheRatesThatItBeganWith(t *testing.T) {
	checkFinalCounts(t, `model = "metapop"
		graph = "complete:n=2"
		population = 2000000
		init = { I = "50%" }
		beta = 0
		gamma = 0.1
		dt = 1
		exits = "linear"
		time = 3
		change = [{ time = 1.5, gamma = 0.5 }]`, map[string]float64{"I": 1e6 * 0.9 * 0.9 * 0.5})
}

// Between two equal cities, each person travels in a step with the probability 0.2 * 0.5. Nobody travels twice in one
// step, so after two steps the share away from home is 2 * 0.1 * 0.9.
func TestPeopleTravelAtTheirRate(t *testing.T) {
	p := testkit.Plan(t, "metapop graph=complete:n=2 population=4e6 travel-share=.2 source=0 init=I=1000000 beta=0 gamma=0 dt=.5 time=1")
	r := startRun(t, p)
	testkit.OK(t, engine.AdvanceToEnd(t.Context(), r, p))
	var state engine.State
	testkit.OK(t, r.Read(&state))
	const want = 1e6 * 2 * 0.1 * 0.9
	secondCity := state.Counts[len(p.Columns):]
	testkit.Near(t, "I in the second city", secondCity[slices.Index(p.Compartments, "I")], want, 4*math.Sqrt(want))
}

func TestRunsRepeatOnAnyThreadsAndKernels(t *testing.T) {
	testkit.Agree(t, testkit.Plan(t, "metapop graph=cities:n=20 time=30 runs=7 init=I=9 "+testkit.SIRS), cputest.TunedVariants()...)
}

func TestRunsGoOnFromAnyPause(t *testing.T) {
	const scenario = `model = "metapop"
		disease = "sirs"
		set = { beta = 0.6, gamma = 0.5, xi = 0.2 }
		time = 30
		dt = 0.05
		every = 0.7
		paint = [{ time = 2, compartment = "I", at = [7] }]
		init = { I = "5%" }
		change = [{ time = 4, beta = 0.9 }, { time = 9, gamma = 1 }]
		graph = "cities:n=400"
		`
	testkit.Relay(t, testkit.Scenario(t, scenario), cputest.Tuned)
	testkit.Relay(t, testkit.Scenario(t, scenario+"exits = 'linear'"), cputest.Tuned)
}
