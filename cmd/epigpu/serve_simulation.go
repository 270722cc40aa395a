package main

import (
	"context"
	"encoding/json"
	"fmt"
	"sync"
	"time"

	"github.com/epigpu/epigpu/internal/backends"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/base/progress"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/format/wire"
	"github.com/epigpu/epigpu/internal/plan"
)

// An openSimulation is one that Python steps.
type openSimulation struct {
	*public.Simulation
	backend engine.Backend
	// plan is the one that it was opened with.
	plan *plan.Plan
}

// openVerb takes a scenario as run does, and sets up its first run under the number that the request gives it.
func (e *exchange) openVerb(ctx context.Context, c *command) error {
	c.backendFlags()
	c.uselessKeys = []string{"runs", "confidence", "major", "quantiles", "also", "group-by"}
	s, err := c.scenario()
	if err != nil {
		return err
	}
	p, err := c.plan(ctx, s)
	if err != nil {
		return err
	}
	b, err := c.backend.Open(describe(s), backends.Work{Plans: []*plan.Plan{p.WithRuns(1)}})
	if err != nil {
		return err
	}
	opened, err := public.Open(b, p)
	if err != nil {
		backends.Close(b)
		return err
	}
	simulation := &openSimulation{Simulation: opened, backend: b, plan: p}
	e.simulations[e.Simulation] = simulation
	e.answer.Status = simulation.status()
	e.answer.Text = p.Title()
	return e.addSummary(json.Marshal(opening{Backend: b.Name(), Device: b.Device(), Shape: placesOf(p)}))
}

// An opening describes a simulation that has been opened.
type opening struct {
	Backend string `json:"backend"`
	Device  string `json:"device"`
	Shape   []int  `json:"shape"`
}

func (s *server) closeSimulation(number int) {
	if simulation, isOpen := s.simulations[number]; isOpen {
		_ = simulation.Close() // It only releases memory.
		backends.Close(simulation.backend)
		delete(s.simulations, number)
	}
}

func (s *openSimulation) status() *simulationStatus {
	status := &simulationStatus{Time: s.Time(), Compartments: s.Compartments()}
	counts := s.Counts()
	for _, name := range status.Compartments {
		status.Counts = append(status.Counts, counts[name])
	}
	return status
}

// steer carries out one of the verbs of a simulation.
func (e *exchange) steer(ctx context.Context) (err error) {
	s, isOpen := e.simulations[e.Simulation]
	if !isOpen {
		return fmt.Errorf("there is no verb %q, or no simulation %d", e.Verb, e.Simulation)
	}
	defer func() { e.answer.Status = s.status() }()
	switch e.Verb {
	case "advance":
		return e.advance(ctx, s)
	case "set":
		return s.SetAll(e.Parameters)
	case "paint":
		return s.Paint(e.Paints...)
	case "state":
		return e.addState(s)
	case "nodes":
		return e.addNodes(s)
	case "digest":
		e.answer.Text, err = s.Digest()
		return err
	case "scenario":
		return e.addSummary(json.Marshal(s.Scenario()))
	}
	return fmt.Errorf("there is no verb %q", e.Verb)
}

// advance reports the progress from another goroutine, which has ended when it returns.
func (e *exchange) advance(ctx context.Context, s *openSimulation) error {
	began := s.Time()
	arrived := make(chan struct{})
	var watcher sync.WaitGroup
	watcher.Go(func() {
		bar := progress.Bar{Elsewhere: e.sendProgress}
		ticks := time.Tick(100 * time.Millisecond)
		for {
			select {
			case <-arrived:
				return
			case <-ticks:
				now := s.Time()
				bar.Set("time "+text.Rounded(now)+" of "+text.Rounded(began+e.Time), now-began, e.Time)
			}
		}
	})
	defer watcher.Wait()
	defer close(arrived)
	return s.Advance(ctx, e.Time)
}

// addState answers with an array that has an axis for the compartments if the state has amounts, and then those of its places.
func (e *exchange) addState(s *openSimulation) error {
	state, err := s.State()
	if err != nil {
		return err
	}
	places := placesOf(s.plan)
	if state.Cells != nil {
		e.answer.Array = &sentArray{DType: "|u1", Shape: places, Values: e.parts.Add(state.Cells)}
		return nil
	}
	var amounts []float64
	for _, name := range s.plan.Compartments {
		amounts = append(amounts, state.Amounts[name]...)
	}
	shape := append([]int{len(s.plan.Compartments)}, places...)
	e.answer.Array = &sentArray{DType: "<f8", Shape: shape, Values: wire.AddNumbers(&e.parts, amounts)}
	return nil
}

// placesOf returns the axes of a plan's places: rows and columns, nodes, or none.
func placesOf(p *plan.Plan) []int {
	switch {
	case p.HasCells():
		return []int{p.Cells.Height, p.Cells.Width}
	case p.OnGraph():
		return []int{p.Graph.Nodes()}
	}
	return nil
}

// addNodes answers with the ids of the nodes in their order, of which a model with no graph has none.
func (e *exchange) addNodes(s *openSimulation) error {
	ids := []string{}
	if s.plan.OnGraph() {
		for node := range s.plan.Graph.Nodes() {
			ids = append(ids, s.plan.Graph.Names.ID(node))
		}
	}
	return e.addSummary(json.Marshal(map[string][]string{"ids": ids}))
}
