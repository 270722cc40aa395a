package plan_test

import (
	"errors"
	"runtime"
	"testing"
	"time"
	"weak"

	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
	graphs "github.com/epigpu/epigpu/model/network"
)

func TestAGraphInMemoryIsOpenedOnceAndLastsAsLongAsItsInput(t *testing.T) {
	open := func() weak.Pointer[plan.Graph] {
		in, err := model.GraphInput(&graphs.Graph{Nodes: 2, From: []int32{0}, To: []int32{1}})
		s := &model.Scenario{Model: "network", Parameters: map[string]float64{"beta": 1, "gamma": 1}}
		ok(t, errors.Join(err, s.SetInput("graph", in)))
		first, err := models.NewPlanner().New(s)
		ok(t, err)
		second, err := models.NewPlanner().New(s)
		ok(t, err)
		if first.Graph != second.Graph {
			t.Error("two planners opened the graph twice")
		}
		return weak.Make(first.Graph)
	}
	opened := open()
	for deadline := time.Now().Add(time.Minute); opened.Value() != nil; runtime.GC() {
		if time.Now().After(deadline) {
			t.Fatal("the graph outlives its input")
		}
	}
}

func TestManySearchesFindTheSameNodesAsOne(t *testing.T) {
	in, err := model.GraphInput(&graphs.Graph{Nodes: 3, IDs: []string{"b", "c", "a"}, Attributes: map[string][]string{"label": {"a", "Rome", ""}}})
	s := &model.Scenario{Model: "network", Parameters: map[string]float64{"beta": 1, "gamma": 1}}
	ok(t, errors.Join(err, s.SetInput("graph", in)))
	p, err := models.NewPlanner().New(s)
	ok(t, err)
	for range 100 {
		for name, want := range map[string]int{"a": 2, "b": 0, "Rome": 1} {
			if node, err := p.Graph.Find(name); node != want || err != nil {
				t.Fatalf("%s is node %d (%v), want %d", name, node, err, want)
			}
		}
	}
}
