package plan_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"testing"

	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/plan"
)

// barbell is two cliques of four nodes, joined by way of the node m, which is number 4. The nodes d and e, numbers 3 and
// 5, have the highest degree, and lie between 3 * 5 pairs. The node m has the lowest, but lies between 4 * 4 pairs.
const barbell = "a,b a,c a,d b,c b,d c,d d,m m,e e,f e,g e,h f,g f,h g,h"

// nodes returns the starting state of each node in a run, as a string of digits.
func nodes(t *testing.T, placer *plan.Placer, p *plan.Plan, run int) string {
	t.Helper()
	states := slices.Repeat([]byte{'0' + p.Nodes.Background}, p.Population)
	placed := make([]bool, p.Population)
	for _, placement := range placer.Place(p, run) {
		if placed[placement.Node] {
			t.Fatalf("node %d is placed twice", placement.Node)
		}
		placed[placement.Node] = true
		states[placement.Node] = '0' + placement.State
	}
	return string(states)
}

// tally counts the starting states of so many runs.
func tally(t *testing.T, p *plan.Plan, runs int) map[string]int {
	t.Helper()
	var placer plan.Placer
	seen := map[string]int{}
	for run := range runs {
		seen[nodes(t, &placer, p, run)]++
	}
	return seen
}

func TestEveryPlacementOnAGraphIsEquallyLikely(t *testing.T) {
	for keys, placements := range map[string]int{
		"network graph=complete:n=6 " + sir:                                              6,
		"network graph=complete:n=6 init=I=2 " + sir:                                     15,     // 6 choose 2
		"network graph=complete:n=6 init=I=4 " + sir:                                     15,     // 6 choose 4
		"network graph=complete:n=6 source=0 init=I=2,R=1 " + sir:                        10 * 3, // 5 choose 2, and 1 of 3
		"network graph=complete:n=4 immunize=random immunize-share=.5 " + sir:            6 * 2,
		"gh graph=complete:n=3 soup=true infectious-steps=1 immune-steps=1":              3 * 3 * 3,
		"gh graph=complete:n=3 init=I=1,R=1 stage=random infectious-steps=4":             3 * 2 * 4,
		"gh graph=complete:n=3 init=I=2 stage=random infectious-steps=2 immune-steps=1 ": 3 * 2 * 2,
	} {
		uniform(t, keys, tally(t, planOf(t, keys), 1500), placements)
	}
}

// The results of a seed depend on the method of sampling, which changes once more than half of the nodes are placed.
func TestTheOrderOfDrawsOnAGraph(t *testing.T) {
	half := planOf(t, network+"init=I=5")
	more := planOf(t, network+"init=I=6")
	for run := range 5 {
		draws := half.Stream(run).Sequence(0, random.Seeding)
		want := []byte("0000000000")
		for left := 5; left > 0; {
			if v := draws.Below(10); want[v] == '0' {
				want[v] = '1'
				left--
			}
		}
		equal(t, "rejection sampling", nodes(t, &plan.Placer{}, half, run), string(want))

		draws = more.Stream(run).Sequence(0, random.Seeding)
		want = []byte("0000000000")
		left := 6
		for v := range want {
			if draws.Below(10-v) < left {
				want[v] = '1'
				left--
			}
		}
		equal(t, "selection sampling", nodes(t, &plan.Placer{}, more, run), string(want))
	}
}

func TestSourcesOnAGraph(t *testing.T) {
	graph := edges(t, barbell)
	always := func(want, keys string, places ...string) {
		t.Helper()
		equal(t, fmt.Sprint(places), tally(t, planOf(t, keys, graph, sources(places...)), 20), map[string]int{want: 20})
	}
	always("100010000", "network "+sir, "m", "a")
	always("400020000", "gh stage=2,4", "m", "a")
	always("000010000", "network "+sir, "degree=0")
	always("000010000", "network "+sir, "degree=2")
	always("000101000", "network "+sir, "degree=9", "degree=4")
	always("000101000", "network "+sir, "degree=4", "d") // A node that is named is taken first.
	uniform(t, "nodes of degree 3", tally(t, planOf(t, "network source=degree=3 "+sir, graph), 300), 6)
	uniform(t, "the next nearest", tally(t, planOf(t, "network "+sir, graph, sources("m", "degree=2")), 300), 6)

	refused(t, "--source: m is given twice", "network "+sir, graph, sources("m", "a", "m"))
	refused(t, "--source: ", "network source=z "+sir, graph)
	refused(t, "--source: ", "network source=degree=-1 "+sir, graph)
	refused(t, "makes 11 people", network+"source=0 init=I=10")
	refused(t, "makes 11 people", network+"init=R=10")
}

func TestImmunizationByRank(t *testing.T) {
	graph := edges(t, barbell)
	for keys, want := range map[string]string{
		"immunize=none source=a":                           "100000000",
		"immunize=degree immunize-share=0 source=a":        "100000000",
		"immunize=degree immunize-share=.2 source=a":       "100303000", // 1.8 nodes round to 2.
		"immunize=degree immunize-share=.25 source=d":      "300103000", // The source is passed over.
		"immunize=betweenness immunize-share=.12 source=a": "100030000",
		"immunize=degree immunize-share=.89 source=a":      "133333333",
	} {
		equal(t, keys, nodes(t, &plan.Placer{}, planOf(t, "network "+sir+keys, graph), 0), want)
	}
	p := planOf(t, "network immunize=degree immunize-share=.2 "+seir, graph)
	equal(t, "the compartments", names(p, p.CompartmentOf...), "S E I R immunized")
	equal(t, "those of the disease", p.Disease.Definition.Compartments, []string{"S", "E", "I", "R"})
	equal(t, "the states at risk", p.Nodes.AtRisk, []int{0})
	equal(t, "the states of cases", p.Nodes.Cases, []int{1, 2})
}

func TestImmunizationThatCannotBeDone(t *testing.T) {
	refused(t, "--immunize-share: there is no policy", network+"immunize-share=.1")
	refused(t, "--immunize-share: missing", network+"immunize=degree")
	refused(t, "8 immunized leave no room for the first cases and the rest of init: at most 7", network+"immunize=random immunize-share=.8 init=R=2")

	chain := []string{"S C1 1 C1"}
	for c := 2; c < 256; c++ {
		chain = append(chain, "C1 C"+strconv.Itoa(c)+" 0")
	}
	refused(t, "the disease has all 256", "network graph=complete:n=10 immunize=random immunize-share=.1", disease(chain...))

	planner := models.NewPlanner()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	planner.Context = ctx
	if _, err := planner.Parse(network + "immunize=betweenness immunize-share=.1"); !errors.Is(err, context.Canceled) {
		t.Errorf("a ranking that was canceled gives %v", err)
	}
}

func TestStatesIn(t *testing.T) {
	p := planOf(t, "gh infectious-steps=2 immune-steps=2")
	equal(t, "S and R", p.StatesIn([]int{0, 2}), []int{0, 3, 4})
}
