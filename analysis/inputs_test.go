package analysis_test

import (
	"math"
	"sync"
	"testing"

	"github.com/epigpu/epigpu/internal/testkit/plantest"
	"github.com/epigpu/epigpu/model"
	"github.com/epigpu/epigpu/model/network"
)

// digestWith runs a scenario in which a key has an input.
func digestWith(t *testing.T, words, key string, in *model.Input) (string, error) {
	t.Helper()
	s := plantest.Keys(t, words)
	plantest.OK(t, s.SetInput(key, in))
	r, err := backend.Run(t.Context(), s)
	if err != nil {
		return "", err
	}
	return r.Digest, nil
}

func checkSameAsFile(t *testing.T, words, key string, in *model.Input, path string) {
	t.Helper()
	want, err := backend.Run(t.Context(), plantest.Keys(t, words+" "+key+"="+path))
	plantest.OK(t, err)
	got, err := digestWith(t, words, key, in)
	plantest.OK(t, err)
	plantest.Equal(t, words, got, want.Digest)
}

func TestAGraphInMemoryIsACopyThatGoroutinesCanShare(t *testing.T) {
	const spec = "ba:n=100,m=2"
	g, err := network.Open(spec, network.Options{Seed: 1})
	plantest.OK(t, err)
	in, err := model.GraphInput(g)
	plantest.OK(t, err)
	clear(g.To)
	var runs sync.WaitGroup
	for _, words := range []string{"network immunize=degree immunize-share=.1", "network immunize=betweenness immunize-share=.1", "contact", "contact weights=count"} {
		runs.Go(func() { checkSameAsFile(t, words+" beta=.4 gamma=.3 runs=20 seed=1", "graph", in, spec) })
	}
	runs.Wait()
}

func TestStatesAndTablesInMemoryAreTheirFiles(t *testing.T) {
	cells, err := model.StateInput(&model.State{Width: 3, Height: 2, Cells: []uint8{0, 1, 0, 2, 0, 0}})
	plantest.OK(t, err)
	checkSameAsFile(t, "lattice beta=.5 gamma=.2 runs=9 seed=1", "load", cells, plantest.File(t, "cells.csv", "0,1,0\n2,0,0\n"))

	shares, err := model.StateInput(&model.State{Width: 3, Height: 2, Amounts: map[string][]float64{
		"I": {0, 1, 0, 0, 0, 0}, "R": {0, 0, 0, 1, 0, 0}, "S": {1, 0, 1, 0, 1, 1},
	}})
	plantest.OK(t, err)
	const spreading = "diffusion beta=.5 gamma=.2 diffusion=I=1 time=2 seed=1"
	checkSameAsFile(t, spreading, "load", shares, plantest.File(t, "cells.csv", "0,1,0\n2,0,0\n"))
	_, err = digestWith(t, spreading+" disease=sis", "load", shares)
	refused(t, err, "<load>: the state has amounts of I, R, S, which are not the compartments")

	table, err := model.TableInput(&model.Table{Columns: []model.Column{
		{Name: "name", Texts: []string{`#a, "b"`, "c"}}, {Name: "population", Numbers: []float64{1e6, 2500}}, {Name: "area", Numbers: []float64{math.NaN(), .5}},
	}})
	plantest.OK(t, err)
	graph := plantest.File(t, "graph.csv", "from,to,weight\n\"#a, \"\"b\"\"\",c,50\n")
	people := plantest.File(t, "people.csv", "population,name\n1000000,\"#a, \"\"b\"\"\"\n2500,c\n")
	checkSameAsFile(t, "metapop beta=1 gamma=.2 time=20 source=c init=I=9 seed=1 graph="+graph, "node-table", table, people)
}

func TestAWrongInputIsRefused(t *testing.T) {
	edge := []int32{0}
	for words, g := range map[string]*network.Graph{
		"nil":                  nil,
		"no nodes":             {},
		"but 1 ids":            {Nodes: 2, IDs: []string{"a"}},
		"an id of its own":     {Nodes: 2, IDs: []string{"a", "a"}},
		"1 values of label":    {Nodes: 2, Attributes: map[string][]string{"label": {"a"}}},
		"1 starts, but 0 ends": {Nodes: 2, From: edge},
		"the nodes are 0 to 1": {Nodes: 2, From: edge, To: []int32{2}},
		"joins 0 and -1":       {Nodes: 2, From: edge, To: []int32{-1}},
		"but 2 weights":        {Nodes: 2, From: edge, To: edge, Weights: []float64{1, 2}},
		"not a finite number":  {Nodes: 2, From: edge, To: edge, Weights: []float64{math.Inf(1)}},
	} {
		_, err := model.GraphInput(g)
		refused(t, err, words)
	}
	for words, state := range map[string]*model.State{
		"a state needs":  {Width: 1, Height: 1},
		"has 3 cells":    {Width: 2, Height: 2, Cells: make([]uint8, 3)},
		"3 amounts of I": {Width: 2, Height: 2, Amounts: map[string][]float64{"I": make([]float64, 3)}},
	} {
		_, err := model.StateInput(state)
		refused(t, err, words)
	}
	_, err := model.TableInput(&model.Table{Columns: []model.Column{{Name: "a", Numbers: []float64{1}}, {Name: "b"}}})
	refused(t, err, `the column "b" has 0 rows`)

	graph, err := model.GraphInput(&network.Graph{Nodes: 1})
	plantest.OK(t, err)
	_, err = digestWith(t, "gh", "load", graph)
	refused(t, err, "this is a graph")
	refused(t, plantest.Keys(t, "gh").SetInput("steps", graph), "--steps: this takes no input")
}
