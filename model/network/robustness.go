package network

import (
	"context"
	"slices"

	"github.com/epigpu/epigpu/internal/numeric/random"
)

// A Removal describes what is left when a share of the nodes is taken away.
type Removal struct {
	Share            float64 `json:"share"`
	LargestComponent int     `json:"largest_component"`
	// MeanPath is over the connected pairs that start at 64 random nodes, or 0 if there are none.
	MeanPath float64 `json:"mean_path"`
}

// measureRobustness removes nodes at random, as failures would, and from the most central down, as a targeted
// attack or vaccination would. It ranks the nodes once, on the whole graph, and not again after each removal.
func (s *Stats) measureRobustness(ctx context.Context, a *Adjacency, m Measures) error {
	draws := random.Stream{Seed: m.Seed}.Sequence(1, random.Graph)
	shuffled := func() []int32 {
		keys := make([]float64, s.Nodes)
		for v := range keys {
			keys[v] = draws.Float()
		}
		return Rank(keys)
	}
	orders := map[string][]int32{"random": shuffled(), "degree": Rank(a.Degrees())}
	if s.NodeBetweenness != nil {
		orders["betweenness"] = Rank(s.NodeBetweenness)
	}
	// The first of these that are left are the sources for the mean path.
	candidates := shuffled()

	s.Robustness = map[string][]Removal{}
	var search multiSourceBFS
	done := 0
	for name, order := range orders {
		removed := make([]bool, s.Nodes)
		for _, percent := range removedPercents {
			if err := ctx.Err(); err != nil {
				return err
			}
			for _, v := range order[:s.Nodes*percent/100] {
				removed[v] = true
			}
			_, sizes := a.components(removed)
			sources := slices.DeleteFunc(slices.Clone(candidates), func(v int32) bool { return removed[v] })
			search.run(a, sources[:min(len(sources), sourcesPerSearch)], removed)
			pairs, distances, _ := pathSums(search.pairs)
			s.Robustness[name] = append(s.Robustness[name], Removal{
				Share:            float64(percent) / 100,
				LargestComponent: slices.Max(sizes),
				MeanPath:         distances / max(pairs, 1),
			})
			done++
			m.report("robustness", done, len(orders)*len(removedPercents))
		}
	}
	return nil
}

// removedPercents are the shares of the nodes at which robustness is measured.
var removedPercents = []int{0, 1, 2, 3, 4, 5, 7, 10, 13, 16, 20, 25, 30, 35, 40, 50, 60, 70, 80, 90}
