package contact

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/numeric/portable"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/model"
	"github.com/epigpu/epigpu/model/network"
)

// Reweigh gives a graph the weights that a scenario's keys weights and mean-weight stand for, so that they can be measured or
// saved. But for the graph's own weights, it first makes the graph simple, as the model does, and returns the note on that.
// Those that a run draws anew are drawn once.
func Reweigh(g *network.Graph, s *model.Scenario) (note string, err error) {
	needsWeights := s.Weights == "file" || s.Weights == "shuffled"
	if needsWeights && g.Weights == nil {
		return "", fault.At("--weights", "the graph has no weights; --weight-attr or --columns may find them")
	}
	kind := s.Weights
	if kind == "" && g.Weights == nil && s.MeanWeight != 0 {
		kind = "constant"
	}
	if !slices.Contains([]string{"", "file", "count"}, kind) {
		note = g.Simplify()
	}

	draws := random.Stream{Seed: uint64(*s.Seed)}.Sequence(0, random.Weights)
	mean := s.MeanWeight
	switch kind {
	case "constant":
		g.Weights = slices.Repeat([]float64{1}, len(g.From))
	case "exponential":
		g.Weights = make([]float64, len(g.From))
		for edge := range g.Weights {
			g.Weights[edge] = -cmp.Or(mean, 1) * portable.Log(1-draws.Float())
		}
		return note, nil
	case "shuffled":
		for i := len(g.Weights) - 1; i > 0; i-- {
			j := draws.Below(i + 1)
			g.Weights[i], g.Weights[j] = g.Weights[j], g.Weights[i]
		}
	case "degree":
		simple := g.Simple()
		g.Weights = make([]float64, len(g.From))
		for edge := range g.Weights {
			g.Weights[edge] = degreeWeight(simple, int(g.From[edge]), int(g.To[edge]))
		}
		mean = cmp.Or(mean, 1)
	}
	return note, rescale(g, mean)
}

// rescale gives the edges of a graph's simple form a mean weight, unless that is 0.
func rescale(g *network.Graph, mean float64) error {
	if mean == 0 {
		return nil
	}
	weights := g.Simple().EdgeWeights()
	if len(weights) == 0 {
		return nil
	}
	factor := mean * float64(len(weights)) / floats.Sum(weights)
	if !(factor > 0) || math.IsInf(factor, 0) {
		return fault.At("--mean-weight", "the mean of the weights is not above 0, so they cannot be rescaled")
	}
	g.Weights = floats.ScaleTo(make([]float64, len(g.Weights)), factor, g.Weights) // An input in memory may share the old ones.
	return nil
}
