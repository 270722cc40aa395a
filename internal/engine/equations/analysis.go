package equations

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/epigpu/epigpu/internal/numeric/ode"
	"github.com/epigpu/epigpu/internal/plan"
)

// Equilibrium returns the counts at which one population comes to rest from a state, under the last values.
// It returns nil if it keeps moving.
func Equilibrium(p *plan.Plan, counts []float64, contacts float64) []float64 {
	d, people := p.Disease, floats.Sum(counts)
	last := &d.Phases[len(d.Phases)-1]
	slowest := math.Inf(1)
	for _, t := range d.Terms(last) {
		if t.By != plan.Spontaneous && p.Mixing.Density {
			t.Rate *= people
		}
		slowest = min(slowest, t.Rate)
	}
	// The cases grow for ever, so they are left out.
	whole := flow(p, last, contacts)
	state := make([]float64, len(counts)+1)
	rate := make([]float64, len(counts)+1)
	s := ode.Solver{Relative: 1e-9, Absolute: 1e-200 * people, System: func(y, change []float64) {
		copy(state, y)
		whole(state, rate)
		copy(change, rate)
	}}
	for s.Start(0, counts); s.To < 1e5/slowest; {
		if s.Step() != nil || s.Steps*len(counts) > 1e6 {
			return nil
		}
	}
	rest := make([]float64, len(counts))
	change := make([]float64, len(counts))
	s.At(s.To, 0, rest)
	s.System(rest, change)
	if floats.Norm(change, math.Inf(1)) > 1e-7*people*slowest {
		return nil
	}
	for c, count := range rest {
		if count < 1e-30*people {
			rest[c] = 0
		}
	}
	return rest
}
