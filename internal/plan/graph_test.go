package plan_test

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
	graphs "github.com/epigpu/epigpu/model/network"
)

func TestANetworkIsSimpleAndUndirected(t *testing.T) {
	p := planOf(t, "network "+sir, edges(t, "a,b b,c c,d"))
	equal(t, "the setting", p.Setting, "on edges.csv (4 nodes)")
	equal(t, "the mean degree", p.MeanDegree(), 1.5)
	equal(t, "repeats", p.Graph.Repeats, false)
	notes(t, p)

	p = planOf(t, "network "+sir, edges(t, "a,b b,c c,c"))
	equal(t, "repeats, with a loop", p.Graph.Repeats, false)
	notes(t, p, "loop")

	repeated := edges(t, "a,b b,c a,b")
	equal(t, "repeats", planOf(t, "network "+sir, repeated).Graph.Repeats, true)
	equal(t, "repeats among cities", planOf(t, equationsOfCities+sir+"population=9", repeated).Graph.Repeats, false)

	notes(t, planOf(t, "network "+sir, edges(t, "a,b,2 b,c,3")), "edges.csv: network passes over the weights")
	refused(t, "--graph: missing: network needs a file", "network "+sir)
	refused(t, "absent.csv", "network graph=absent.csv "+sir)
}

func TestAPlannerOpensEachGraphOnce(t *testing.T) {
	planner := models.NewPlanner()
	open := func(words string) *plan.Graph {
		p, err := planner.Parse(words + " " + sir)
		ok(t, err)
		return p.Graph
	}
	first := open("network graph=ba:n=30,m=2")
	otherSeed := open("network graph=ba:n=30,m=2 seed=2")
	if slices.Equal(otherSeed.Neighbors, first.Neighbors) {
		t.Error("another seed generates the same graph")
	}
	if open("metapop graph=ba:n=30,m=2 population=1000") == first {
		t.Error("cities share the graph of a network")
	}
	if open("contact graph=ba:n=30,m=2") != first {
		t.Error("the same graph was opened again")
	}
}

func TestADerivationIsMadeOnceForEachGraph(t *testing.T) {
	var calls atomic.Int64
	size := plan.Derivation[int]{Derive: func(g *plan.Graph) int {
		calls.Add(1)
		return g.Nodes()
	}}
	ten, two := planOf(t, network).Graph, planOf(t, cities).Graph
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() { equal(t, "the sizes", [2]int{size.Of(ten), size.Of(two)}, [2]int{10, 2}) })
	}
	group.Wait()
	equal(t, "the calls", calls.Load(), 2)
}

func TestGraphOptions(t *testing.T) {
	s := &model.Scenario{
		Graph: "a.csv", Seed: new(int64(7)), Format: "edges", Columns: []string{"1", "2"}, Header: "yes", WeightAttr: "w",
		Decimal: "comma", Directed: true, Weights: "count", NodeTable: "b.csv", NodeColumn: "id", Rules: model.FirstRules,
	}
	equal(t, "for a file", plan.GraphOptions(s), graphs.Options{
		Format: "edges", Columns: []string{"1", "2"}, Header: "yes", Weight: "w",
		Decimal: "comma", Directed: true, Count: true, NodeTable: "b.csv", NodeColumn: "id", FirstRules: true,
	})
	s = &model.Scenario{Graph: "ba:n=9,m=2", Seed: new(int64(7)), Undirected: true}
	equal(t, "for a generator", plan.GraphOptions(s), graphs.Options{Seed: 7, Undirected: true})
	equal(t, "the name of a generator", plan.GraphName("er:n=9,p=1/2"), "er:n=9,p=1/2")
}

func TestGraphKeysNeedAGraph(t *testing.T) {
	for key, value := range map[string]string{
		"format": "matrix", "columns": "1,2", "weight-attr": "w", "header": "yes", "decimal": "comma", "undirected": "true",
	} {
		p := &plan.Plan{Scenario: &model.Scenario{Model: "gh"}}
		ok(t, p.CheckNoGraphKeys())
		ok(t, p.Scenario.Set(key, value))
		ignored, _ := errors.AsType[plan.Ignored](p.CheckNoGraphKeys())
		equal(t, "the key that is refused", ignored.Key, key)
	}
}

func TestPinMakesPathsAbsolute(t *testing.T) {
	here, err := os.Getwd()
	ok(t, err)
	s := &model.Scenario{Graph: "ba:n=9,m=2", NodeTable: "nodes.csv"}
	plan.Pin(s)
	equal(t, "the generator and the file", []string{s.Graph, s.NodeTable}, []string{"ba:n=9,m=2", filepath.Join(here, "nodes.csv")})
}
