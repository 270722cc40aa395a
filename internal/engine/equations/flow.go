// Package equations holds the mean-field differential equations of a disease, in one population or in a metapopulation
// of cities. Package numeric/ode integrates them, and this package finds the outcomes along the way.
//
// A state has a row for each city: its compartments, and then its cumulative cases.
package equations

import (
	"github.com/epigpu/epigpu/internal/numeric/ode"
	"github.com/epigpu/epigpu/internal/plan"
)

// flow returns the right-hand side of the equations in a phase, under the law of mass action. A spontaneous transition
// out of X has the flux r X. An infection of X by Y has the flux contacts r X Y / N, where N is the city's present
// population, or contacts r X Y under density-dependent incidence.
func flow(p *plan.Plan, phase *plan.Phase, contacts float64) ode.System {
	terms := p.Disease.Terms(phase)
	compartments := len(p.Compartments)
	width := compartments + 1
	density := p.Mixing.Density
	return func(state, derivative []float64) {
		clear(derivative)
		for row := 0; row < len(state); row += width {
			counts := state[row : row+compartments]
			change := derivative[row : row+width]
			people := 0.0
			for _, count := range counts {
				people += count
			}
			mixing := contacts
			if !density && people > 0 {
				mixing /= people
			}
			for _, term := range terms {
				flux := term.Rate * counts[term.From]
				if term.By != plan.Spontaneous {
					flux *= mixing * counts[term.By]
				}
				if term.IsCase {
					change[compartments] += flux
				}
				change[term.From] -= flux
				change[term.To] += flux
			}
		}
		// The equations that match a metapopulation take its plan, but have only one row.
		if p.Structure == plan.Metapopulation && len(state) > width {
			addTravel(p, state, derivative, width)
		}
	}
}

// addTravel adds sum_j (w_ji X_j / N_j - w_ij X_i / N_i) to the derivative of each compartment X that travels, in each
// city i. The rates per head, w_ij / N_i, are those of the start.
func addTravel(p *plan.Plan, state, derivative []float64, width int) {
	g, cities := p.Graph, p.Cities
	for origin, leaving := range cities.Leaving {
		rates := cities.Rates[g.Starts[origin]:g.Starts[origin+1]]
		for c, travels := range cities.Travels {
			count := state[origin*width+c]
			if !travels || count == 0 {
				continue
			}
			derivative[origin*width+c] -= leaving * count
			for link, destination := range g.Of(origin) {
				derivative[int(destination)*width+c] += rates[link] * count
			}
		}
	}
}
