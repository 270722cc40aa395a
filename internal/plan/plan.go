// Package plan checks a scenario and works out all that engines need from it: defaults, integer thresholds and
// starting states. All back ends run the same Plan, so none of them interprets a scenario.
//
// This package knows no model. It has the parts that models share: diseases, time, and the structures of a
// population. A model's Build puts them together, through the methods whose names start with Plan.
package plan

import (
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/model"
)

const (
	defaultSteps = 1000
	// MaxSteps keeps a step's number within its word of the random counter.
	MaxSteps = 2_000_000_000
)

// Nobody stands for no compartment, as that of the cells that fill the last row of a grid of people.
const Nobody = -1

// A Plan is a checked scenario. It does not change once it is built, so goroutines may share it.
type Plan struct {
	// Scenario has its defaults and seed filled in.
	Scenario *model.Scenario
	// Planner made the plan, and has its graph at hand for the next.
	Planner *Planner
	Traits
	Rule Rule
	// Setting describes the population, for the title.
	Setting string
	// Notes are remarks for the user on what was not a mistake.
	Notes []string

	Compartments []string
	Roles
	// CompartmentOf gives the compartment of each state that a cell or a node can be in.
	CompartmentOf []int
	// Disease is there if the plan HasDisease.
	Disease *Disease

	Population int
	// FirstCases is the number of people who count toward the final size from the start.
	FirstCases int
	// The Structure says which of these the plan has.
	Cells  *Cells
	Graph  *Graph
	Nodes  *Nodes
	Cities *Cities
	Mixing Mixing
	// Paints are in order of time.
	Paints []Paint

	// Steps is the length of a stepped run, and Every the number of steps between its samples.
	Steps, Every int
	// Continuous takes their place in continuous time.
	Continuous Continuous
	// UntilEnd says that the length is only a limit: a run ends with its infection.
	UntilEnd bool
	// lengthIsLimit says that this holds even if the scenario gives a length.
	lengthIsLimit bool
	// ChoseTimeStep says that the scenario gave no time step, and the plan took the Rule's default.
	ChoseTimeStep bool

	Runs int
	// Major is the least final size of a major outbreak, or 0 for a model with no final size.
	Major int64
	// Columns names the numbers of a sample, and Outcomes those that a run comes to.
	Columns  []string
	Outcomes []Outcome
}

// HasDisease reports whether the model is made of transitions between compartments, with parameters.
func (p *Plan) HasDisease() bool { return p.Disease != nil }

// PhaseAt is Disease.PhaseAt for any model. One with no disease has nil for ever.
func (p *Plan) PhaseAt(step int) (phase *Phase, end int) {
	if !p.HasDisease() {
		return nil, math.MaxInt
	}
	return p.Disease.PhaseAt(step)
}

// FirstPhase returns the phase at time 0, which is nil for a model with no disease.
func (p *Plan) FirstPhase() *Phase {
	phase, _ := p.PhaseAt(0)
	return phase
}

// MeanDegree returns the mean number of a person's neighbors, on a lattice or a network.
func (p *Plan) MeanDegree() float64 {
	if p.OnGraph() {
		return float64(len(p.Graph.Neighbors)) / float64(p.Population)
	}
	return float64(p.Cells.Neighbors())
}

// Stream returns the randomness of a run.
func (p *Plan) Stream(run int) random.Stream {
	return random.Stream{Seed: uint64(*p.Scenario.Seed), Run: uint32(run)}
}

// Compartment returns the number of the compartment that a key names.
func (p *Plan) Compartment(key, name string) (int, error) {
	if c := slices.Index(p.Compartments, name); c >= 0 {
		return c, nil
	}
	return 0, p.Errorf(key, "there is no compartment %q%s", name, fault.Suggest(name, p.Compartments))
}

// ByCompartment gives the first numbers of a row the names of the compartments.
func (p *Plan) ByCompartment(row []float64) map[string]float64 {
	named := map[string]float64{}
	for c, name := range p.Compartments {
		named[name] = row[c]
	}
	return named
}
