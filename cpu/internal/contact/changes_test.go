package contact_test

import (
	"math"
	"slices"
	"testing"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

// loneCase is one infectious node, whose fixed sojourn would end at time 4.
const loneCase = "graph = 'complete:n=1'\nbeta = 1\ngamma = 0.25\nduration = { I = 'fixed' }\ntime = 20\n"

func TestAFixedSojournEndsWhereItsEditsSay(t *testing.T) {
	onBothEngines(t, func(t *testing.T, b model.Backend) {
		for _, test := range []struct {
			edits string
			end   float64
		}{
			{"", 4},
			{"change = [{ time = 1, beta = 0.5 }]", 4},
			// Three quarters of the sojourn are left, at the new length 1.
			{"change = [{ time = 1, gamma = 1 }]", 1 + 0.75},
			// Half is left, at the new length 8.
			{"change = [{ time = 2, gamma = 0.125 }]", 2 + 4},
			// A quarter passes by time 1, and half more by time 2. The last quarter is at the length 10.
			{"change = [{ time = 1, gamma = 0.5 }, { time = 2, gamma = 0.1 }]", 2 + 2.5},
			// A rate of 0 cancels the sojourn, and a whole new one begins when the rate returns.
			{"change = [{ time = 1, gamma = 0 }, { time = 7, gamma = 0.5 }]", 7 + 2},
			// A paint that moves nobody leaves the sojourn alone, and one that moves the node begins another.
			{"paint = [{ time = 1, compartment = 'I', at = [0] }]", 4},
			{"paint = [{ time = 1, compartment = 'R', at = [0] }, { time = 1, compartment = 'I', at = [0] }]", 1 + 4},
			{"paint = [{ time = 1.5, compartment = 'R', at = [0] }]", 1.5},
		} {
			r := testkit.Result(t, b, scenario(t, loneCase+test.edits))
			testkit.Near(t, "the end under "+test.edits, r.Outcomes["duration"].Mean, test.end, 1e-9)
		}
	})
}

func TestSettingARateReachesASojournUnderWay(t *testing.T) {
	onBothEngines(t, func(t *testing.T, b model.Backend) {
		simulation, err := b.Open(scenario(t, loneCase).Scenario)
		testkit.OK(t, err)
		// The second value is set at the time at which the phase of the first begins. It leaves 3/4 of a sojourn of length 1.
		testkit.OK(t, simulation.Advance(t.Context(), 1))
		testkit.OK(t, simulation.Set("gamma", 0.5))
		testkit.OK(t, simulation.Set("gamma", 1))
		testkit.OK(t, simulation.Advance(t.Context(), 0.74))
		testkit.Near(t, "I at time 1.74", simulation.Counts()["I"], 1, 0)
		testkit.OK(t, simulation.Advance(t.Context(), 0.02))
		testkit.Near(t, "I at time 1.76", simulation.Counts()["I"], 0, 0)
		testkit.OK(t, simulation.Close())
	})
}

// The mean of a sojourn is the integral of its survival function exp(-integral of gamma). The hazard gamma is 1/2 up to
// time 1, then 2 up to time 1.5, then 0 up to time 3, and then 1/4.
func TestAnExponentialSojournFollowsAChangingHazard(t *testing.T) {
	p := scenario(t, runs(40000)+`
		graph = "complete:n=1"
		beta = 0
		gamma = 0.5
		change = [{ time = 1, gamma = 2 }, { time = 1.5, gamma = 0 }, { time = 3, gamma = 0.25 }]`)
	survivalAt1, survivalAt3 := math.Exp(-0.5), math.Exp(-1.5)
	want := (1-survivalAt1)/0.5 + (survivalAt1-survivalAt3)/2 + survivalAt3*(1.5+1/0.25)
	onBothEngines(t, func(t *testing.T, b model.Backend) {
		testkit.Mean(t, testkit.Result(t, b, p), "duration", want, 0)
	})
}

// Over an edge of weight 1, the other node escapes with the probability exp(-integral of beta over the sojourn).
func TestChangesReachTransmissionOverAnEdge(t *testing.T) {
	const edge = "\ngraph = 'complete:n=2'\nbeta = 0.2\ngamma = 0.25\nduration = { I = 'fixed' }\n"
	onBothEngines(t, func(t *testing.T, b model.Backend) {
		for changes, exposure := range map[string]float64{
			"{ time = 1, beta = 0.6 }":                         0.2*1 + 0.6*3,
			"{ time = 1, beta = 0 }, { time = 3, beta = 1 }":   0.2*1 + 1*1,
			"{ time = 1, gamma = 1 }":                          0.2 * 1.75,
			"{ time = 2, gamma = 0.1 }":                        0.2 * 7,
			"{ time = 1, gamma = 0 }, { time = 6, gamma = 1 }": 0.2 * 7,
		} {
			p := scenario(t, runs(20000)+edge+"change = ["+changes+"]")
			secondCases := testkit.Result(t, b, p).Outcomes["final_size"].Mean - 1
			checkProbability(t, "infection under "+changes, p, secondCases, 1-math.Exp(-exposure))
		}
	})
}

// On the path a-b-c, the first edge has no meetings. The second has so many that b infects c within a thousandth of a
// unit of time, but for a probability of exp(-1000).
func TestInfectionsAreListedWithTheirInfectors(t *testing.T) {
	graph := testkit.File(t, "path.txt", "a b 0\nb c 1e6\n")
	p := scenario(t, "graph = '"+graph+`'
		source = ["a"]
		beta = 1
		gamma = 0
		time = 2.001
		paint = [{ time = 1, compartment = "S", at = ["a"] }, { time = 2, compartment = "I", at = ["b", "a"] }]`)
	onBothEngines(t, func(t *testing.T, b model.Backend) {
		infections, nodes := listInfections(t, b, p)
		two := plan.ToFixed(2)
		want := []ensemble.Event{{Node: 0, By: -1}, {Time: two, Node: 1, By: -1}, {Time: two, Node: 0, By: -1}}
		if len(infections) != 4 || !slices.Equal(infections[:3], want) {
			t.Fatalf("the infections are %+v", infections)
		}
		last := infections[3]
		if last.Node != 2 || last.By != 1 || last.Time < two {
			t.Errorf("the last infection is %+v", last)
		}
		// The table of nodes has only the first infection of each.
		for v, time := range []int64{0, two, last.Time} {
			if nodes[v].Runs != 1 || nodes[v].Time[0] != uint64(time) {
				t.Errorf("node %d has the totals %+v", v, nodes[v])
			}
		}
	})
}
