package contact

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
	"github.com/epigpu/epigpu/model/network"
)

func (r *Rule) planWeights(p *plan.Plan) error {
	s, g := p.Scenario, p.Graph
	chooseWeights(p)
	switch s.Weights {
	case "file", "shuffled", "count":
		if g.Weights == nil {
			return p.LacksWeights()
		}
		if err := g.Names.CheckWeights(); err != nil {
			return err
		}
		r.Weights = g.Weights
		r.Shuffled = s.Weights == "shuffled"
	case "degree":
		r.Weights = degreeWeights.Of(g)
	case "exponential":
		r.Exponential = true
	}
	if r.Shuffled || r.Exponential {
		r.EdgeOf = edgeNumbers.Of(g)
	}
	return r.planScale(p)
}

// chooseWeights fills in the key weights.
func chooseWeights(p *plan.Plan) {
	s, g := p.Scenario, p.Graph
	if s.Weights == "file" && g.Weights == nil && p.InFile("weights") && hadWeights(s) {
		p.Notef("%s: what the first release took for weights are none, so all are 1; --weight-attr names a column all the same", s.Origin("weights"))
		s.Weights = "constant"
	}
	switch {
	case s.Weights != "":
	case g.Weights != nil:
		s.Weights = "file"
	default:
		s.Weights = "constant"
		if g.Repeats {
			p.NoteOnGraph("an edge has the rate 1 however often it is listed; --weights count makes that number its rate")
		}
	}
}

// hadWeights reports whether the first release found weights in a graph that has none now, as it did in a column
// of times. Its results recorded that they used them.
func hadWeights(s *model.Scenario) bool {
	options := plan.GraphOptions(s)
	options.FirstRules = true
	then, err := plan.ReadGraph(s, options)
	return err == nil && then.Weights != nil
}

// planScale rescales the weights to the mean that the scenario asks for. Those by degree have the mean 1 by default.
func (r *Rule) planScale(p *plan.Plan) error {
	s := p.Scenario
	mean := 1.0
	if len(r.Weights) > 0 {
		mean = floats.Sum(r.Weights) / float64(len(r.Weights))
	}
	if s.MeanWeight != 0 || s.Weights == "degree" {
		r.Scale = cmp.Or(s.MeanWeight, 1) / mean
	}
	switch {
	case math.IsInf(r.Scale, 0):
		return p.Errorf("mean-weight", "the weights are all 0, so they cannot be rescaled")
	case r.Scale*mean > plan.MaxRate:
		return p.Errorf("weights", "the mean rate of meeting is past the limit of %g; rescale it with --mean-weight", plan.MaxRate)
	}
	return nil
}

// degreeWeight is the geometric mean of the degrees of an edge's ends.
func degreeWeight(a *network.Adjacency, v, u int) float64 {
	return math.Sqrt(float64(a.Degree(v) * a.Degree(u)))
}

// degreeWeights has that of each entry of Neighbors.
var degreeWeights = plan.Derivation[[]float64]{Derive: func(g *plan.Graph) []float64 {
	weights := slices.Grow([]float64(nil), len(g.Neighbors))
	for v := range g.Nodes() {
		for _, u := range g.Of(v) {
			weights = append(weights, degreeWeight(g.Adjacency, v, int(u)))
		}
	}
	return weights
}}

// edgeNumbers numbers the edges, and gives the number for each entry of Neighbors.
var edgeNumbers = plan.Derivation[[]uint32]{Derive: func(g *plan.Graph) []uint32 {
	edgeOf := make([]uint32, len(g.Neighbors))
	// Lists are in order, so a node meets its earlier neighbors in the order of its own list. back has its next entry.
	back := slices.Clone(g.Starts)
	edges := uint32(0)
	for v := range g.Nodes() {
		for i := g.Starts[v]; i < g.Starts[v+1]; i++ {
			if u := g.Neighbors[i]; int(u) > v {
				edgeOf[i] = edges
				edgeOf[back[u]] = edges
				back[u]++
				edges++
			}
		}
	}
	return edgeOf
}}
