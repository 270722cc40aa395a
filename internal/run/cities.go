package run

import (
	"math"

	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
	"github.com/epigpu/epigpu/model/network"
)

// atRisk is the share of runs with an outbreak from which a city is said to be at risk.
const atRisk = 0.2

// Arrivals returns the mean time at which each node was first reached, or NaN.
func (s *Session) Arrivals() (times []float64) {
	for _, node := range s.Totals.Node {
		times = append(times, node.MeanTime()/s.Plan.TimeUnits())
	}
	return times
}

// Tree returns the effective distances from the sources of metapop, or nil if none were chosen.
func Tree(p *plan.Plan) *network.Tree {
	if p.Cities.Sources == nil {
		return nil
	}
	return p.Graph.EffectiveTree(p.Cities.Sources...)
}

func (s *Session) describeCities(r *model.Result) {
	p := s.Plan
	arrivals := s.Arrivals()
	runs := float64(s.Totals.Runs)
	for v, node := range s.Totals.Node {
		city := model.City{
			Node: p.Graph.Names.ID(v), Label: p.Graph.Names.Label(v), Population: int64(p.Cities.People[v]),
			Reached: float64(node.Runs) / runs, Risk: float64(node.Outbreaks) / runs,
		}
		city.AtRisk = city.Risk >= atRisk
		if !math.IsNaN(arrivals[v]) {
			city.ArrivalTime = &arrivals[v]
		}
		r.Cities = append(r.Cities, city)
	}
	if tree := Tree(p); tree != nil {
		r.Arrivals = tree.Fit(arrivals)
	}
}
