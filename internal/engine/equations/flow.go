// Package equations holds the differential equations of a disease: in one population, or in cities.
//
// A state has a row for each city: its compartments, and then the cases so far.
package equations

import (
	"github.com/epigpu/epigpu/internal/numeric/ode"
	"github.com/epigpu/epigpu/internal/plan"
)

// flow returns the equations of a phase. contacts multiplies every rate of infection.
func flow(p *plan.Plan, phase *plan.Phase, contacts float64) ode.System {
	terms, width := p.Disease.Terms(phase), len(p.Compartments)+1
	density := p.Mixing.Density
	return func(y, rate []float64) {
		clear(rate)
		for at := 0; at < len(y); at += width {
			counts := y[at:][:width-1]
			change := rate[at:][:width]
			people := 0.0
			for _, count := range counts {
				people += count
			}
			mixing := contacts
			if !density && people > 0 {
				mixing /= people
			}
			for _, t := range terms {
				moved := t.Rate * counts[t.From]
				if t.By != plan.Spontaneous {
					moved *= mixing * counts[t.By]
				}
				if t.IsCase {
					change[width-1] += moved
				}
				change[t.From] -= moved
				change[t.To] += moved
			}
		}
		if p.Structure == plan.Metapopulation && len(y) > width {
			travel(p, y, rate, width)
		}
	}
}

// travel adds sum_j (w_ji X_j / N_j - w_ij X_i / N_i) to each compartment that travels.
func travel(p *plan.Plan, y, rate []float64, width int) {
	g, cities := p.Graph, p.Cities
	for v, leaving := range cities.Leaving {
		rates := cities.Rates[g.Starts[v]:g.Starts[v+1]]
		for c, travels := range cities.Travels {
			if count := y[v*width+c]; travels && count != 0 {
				rate[v*width+c] -= leaving * count
				for i, u := range g.Of(v) {
					rate[int(u)*width+c] += rates[i] * count
				}
			}
		}
	}
}
