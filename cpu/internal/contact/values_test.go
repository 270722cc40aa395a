package contact_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/epigpu/epigpu/cpu/internal/cputest"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

// finalSizeDistribution returns the probability of each final size of SIR, with one first case on a complete graph of n
// nodes. It is given escape(j), the probability that one case infects none of j given nodes. With N = n-1, the
// probabilities P[k] of k further cases solve the triangular system
//
//	sum over k <= l of C(N-k, l-k) P[k] / escape(N-l)^(k+1) = C(N, l),  for l = 0..N.
func finalSizeDistribution(n int, escape func(j float64) float64) []float64 {
	susceptibles := n - 1
	further := make([]float64, n)
	for l := range further {
		q := escape(float64(susceptibles - l))
		left := float64(combin.Binomial(susceptibles, l))
		for k := range l {
			left -= float64(combin.Binomial(susceptibles-k, l-k)) * further[k] / math.Pow(q, float64(k+1))
		}
		further[l] = left * math.Pow(q, float64(l+1))
	}
	return append([]float64{0}, further...)
}

func TestFinalSizeOnACompleteGraphHasItsExactDistribution(t *testing.T) {
	// A pair transmits at the rate 0.1, so escape(j) is the Laplace transform of the sojourn time at 0.1 j.
	for sojourn, escape := range map[string]func(float64) float64{
		"exponential":   func(j float64) float64 { return 1 / (1 + 0.1*j) },
		"fixed":         func(j float64) float64 { return math.Exp(-0.1 * j) },
		"gamma:shape=3": func(j float64) float64 { return math.Pow(1+0.1*j/3, -3) },
	} {
		p := testkit.Plan(t, "contact graph=complete:n=20 beta=.5 mean-weight=.2 gamma=1 every=10 duration=I="+sojourn+runs(30000))
		want := finalSizeDistribution(20, escape)
		onBothEngines(t, func(t *testing.T, b model.Backend) {
			counts := make([]float64, len(want))
			for bin := range testkit.Run(t, b, p).Histogram(plan.FinalSize).Bins() {
				counts[bin.Low] = float64(bin.Count)
			}
			if pValue := testkit.ChiSquare(counts, want); !(pValue > 1e-4) {
				t.Errorf("%s sojourns: p = %v", sojourn, pValue)
			}
		})
	}
}

func TestSojournTimesHaveTheirMeanAndSpread(t *testing.T) {
	onBothEngines(t, func(t *testing.T, b model.Backend) {
		// These are the standard deviations at the mean 1.
		for distribution, sd := range map[string]float64{
			"exponential":        1,
			"fixed":              0,
			"gamma:shape=3":      math.Sqrt(1.0 / 3),
			"weibull:shape=2":    math.Sqrt(4/math.Pi - 1),
			"lognormal:sigma=.5": math.Sqrt(math.Expm1(0.25)),
		} {
			r := testkit.Result(t, b, testkit.Plan(t, "contact graph=complete:n=1 beta=1 gamma=.25 runs=40000 duration=I="+distribution))
			testkit.Mean(t, r, "duration", 4, 0)
			testkit.Near(t, "the standard deviation of "+distribution, r.Outcomes["duration"].SD, 4*sd, 0.03*4*sd)
		}
	})
}

// The hub of a star is infectious for exactly 2 units of time, so with beta 1/4 it infects a leaf over an edge of weight w
// with the probability 1 - exp(-w/2).
func TestWeightsAreRatesOfMeeting(t *testing.T) {
	// The last edge gives the leaf c the degree 2, and d can be infected only by way of it.
	graph := "graph=" + testkit.File(t, "star.txt", "hub a 0.5\nhub b 1\nhub c 4.5\nc d 2\n")
	infects := func(weight float64) float64 { return 1 - math.Exp(-weight/2) }
	shuffled := (infects(0.5) + infects(1) + infects(4.5) + infects(2)) / 4
	meanByDegree := (2*math.Sqrt(3*1) + math.Sqrt(3*2) + math.Sqrt(2*1)) / 4
	toLeafByDegree := infects(math.Sqrt(3*1) / meanByDegree)
	onBothEngines(t, func(t *testing.T, b model.Backend) {
		for keys, want := range map[string][3]float64{
			"weights=constant":           {infects(1), infects(1), infects(1)},
			"weights=file":               {infects(0.5), infects(1), infects(4.5)},
			"weights=file mean-weight=1": {infects(0.25), infects(0.5), infects(2.25)},
			"weights=shuffled":           {shuffled, shuffled, shuffled},
			"weights=degree":             {toLeafByDegree, toLeafByDegree, infects(math.Sqrt(3*2) / meanByDegree)},
			// For an exponential weight of the mean 3, the mean of exp(-w/2) is 1 / (1 + 3/2).
			"weights=exponential mean-weight=3": {0.6, 0.6, 0.6},
		} {
			p := testkit.Plan(t, "contact source=hub beta=.25 gamma=.5 duration=I=fixed "+keys+runs(20000), graph)
			_, nodes := listInfections(t, b, p)
			for i, leaf := range []string{"a", "b", "c"} {
				infections := nodes[p.Graph.Names.Index()[leaf]].Runs
				checkProbability(t, "reaching "+leaf+" with "+keys, p, float64(infections)/float64(p.Runs), want[i])
			}
		}
	})
}

func TestCompetingTransitionsAreChosenInProportion(t *testing.T) {
	p := scenario(t, runs(20000)+`
		graph = "complete:n=2"
		duration = { I = "fixed" }
		time = 3
		[disease]
		compartments = ["S", "I", "A", "B", "R", "D"]
		transition = [
			{ from = "S", to = "A", rate = 0.5, by = "I" }, { from = "S", to = "B", rate = 0.4, by = "I" },
			{ from = "I", to = "R", rate = 0.375 }, { from = "I", to = "D", rate = 0.125 },
		]`)
	// A meeting leads to A with the probability 0.5, and else to B with 0.4, which is 0.2 in all. The sojourn in I lasts 2.
	infected := 1 - math.Exp(-0.7*2)
	onBothEngines(t, func(t *testing.T, b model.Backend) {
		r := testkit.Result(t, b, p)
		checkProbability(t, "A", p, r.Final["A"], infected*0.5/0.7)
		checkProbability(t, "B", p, r.Final["B"], infected*0.2/0.7)
		checkProbability(t, "D", p, r.Final["D"], 0.25)
	})
}

// On one edge, the first time step that does anything is a recovery or else an infection. A step lasts 1/gamma = 5.
func TestStepwiseOnOneEdge(t *testing.T) {
	r := testkit.Result(t, cputest.Tuned, testkit.Plan(t, "contact graph=complete:n=2 method=stepwise beta=.5 gamma=.2 runs=40000"))
	const recovery, infection = 0.2, 0.8 * 0.5
	secondCase := infection / (recovery + infection)
	testkit.Mean(t, r, "final_size", 1+secondCase, 0)
	testkit.Mean(t, r, "duration", 5*(1/(recovery+infection)+secondCase*2/recovery), 0)
}

// An estimate is a mean from another program, with its standard error.
type estimate struct{ mean, standardError float64 }

func TestSISPrevalenceMatchesAnotherProgram(t *testing.T) {
	airports := "graph=" + testkit.Data(t, "airports/us-top500.txt")
	testkit.Slow(t)
	const helix = "graph=helix:side=26"
	for _, row := range []struct {
		graph, keys string
		want        estimate
	}{
		{airports, "init=I=14 weights=constant beta=.1", estimate{191.0, 0.4}},
		{airports, "init=I=14 weights=constant beta=.5", estimate{370.4, 0.3}},
		{airports, "init=I=14 weights=exponential beta=.1", estimate{183.8, 0.4}},
		{airports, "init=I=14 weights=exponential beta=.5", estimate{344.8, 0.3}},
		{airports, "init=I=14 weights=file beta=.1", estimate{125.5, 0.6}},
		{airports, "init=I=14 weights=file beta=.5", estimate{221.3, 0.3}},
		{helix, "init=I=19 beta=.1", estimate{0.48, 0.04}},
		{helix, "init=I=19 beta=.5", estimate{490.4, 0.5}},
	} {
		p := testkit.Plan(t, "contact disease=sis gamma=.5 mean-weight=1 time=20 runs=600 "+row.keys, row.graph)
		s, err := run.Whole(t.Context(), public.Of(cputest.Tuned), p, false)
		testkit.OK(t, err)
		infectious := s.Totals.Final[1]
		standardError := infectious.SD() / math.Sqrt(float64(p.Runs))
		testkit.Near(t, row.keys, infectious.Mean(), row.want.mean, 4*math.Hypot(standardError, row.want.standardError))
	}
}

// The value is from Holme's sir program.
func TestSIRFinalSizeMatchesAnotherProgram(t *testing.T) {
	graph := "graph=" + testkit.Data(t, "networks/cond-mat-2003.gml.gz")
	testkit.Slow(t)
	p := testkit.Plan(t, "contact weights=constant beta=.5 gamma=1 runs=2000", graph)
	testkit.Mean(t, testkit.Result(t, cputest.Tuned, p), "final_size", 9512, 150)
}
