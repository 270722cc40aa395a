package equations

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/epigpu/epigpu/internal/ode"
	"github.com/epigpu/epigpu/internal/plan"
)

// R0 is the spectral radius of the next-generation matrix F V^-1 under the starting values, with everyone
// susceptible. It is infinite if a case may never stop transmitting.
func R0(p *plan.Plan, contacts float64) float64 {
	n, d := len(p.Infected), p.Disease
	if p.Mixing != nil && p.Mixing.Density {
		contacts *= float64(p.Population)
	}
	f, v := mat.NewDense(n, n, nil), mat.NewDense(n, n, nil)
	add := func(m *mat.Dense, row, column int, value float64) {
		if i, j := slices.Index(p.Infected, row), slices.Index(p.Infected, column); i >= 0 && j >= 0 {
			m.Set(i, j, m.At(i, j)+value)
		}
	}
	for _, t := range d.Terms(&d.Phases[0]) {
		if t.By == plan.Spontaneous {
			add(v, t.From, t.From, t.Rate)
			add(v, t.To, t.From, -t.Rate)
		} else if t.From == d.Susceptible {
			add(f, t.To, t.By, contacts*t.Rate)
		}
	}
	if mat.Max(f) == 0 {
		return 0
	}
	// V^-1 F has the same eigenvalues.
	var generation mat.Dense
	var eigen mat.Eigen
	if generation.Solve(v, f) != nil || !eigen.Factorize(&generation, mat.EigenNone) {
		return math.Inf(1)
	}
	radius := 0.0
	for _, value := range eigen.Values(nil) {
		radius = max(radius, cmplx.Abs(value))
	}
	return radius
}

// Equilibrium returns the counts at which one population comes to rest from a state, under the last values.
// It returns nil if it keeps moving.
func Equilibrium(p *plan.Plan, counts []float64, contacts float64) []float64 {
	d, people := p.Disease, floats.Sum(counts)
	last := &d.Phases[len(d.Phases)-1]
	slowest := math.Inf(1)
	for _, t := range d.Terms(last) {
		if t.By != plan.Spontaneous && p.Mixing != nil && p.Mixing.Density {
			t.Rate *= people
		}
		slowest = min(slowest, t.Rate)
	}
	// The cases grow for ever, so they are left out.
	whole, state, rate := flow(p, last, contacts), make([]float64, len(counts)+1), make([]float64, len(counts)+1)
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
	rest, change := make([]float64, len(counts)), make([]float64, len(counts))
	s.At(s.To, 0, rest)
	if s.System(rest, change); floats.Norm(change, math.Inf(1)) > 1e-7*people*slowest {
		return nil
	}
	for c, count := range rest {
		if count < 1e-30*people {
			rest[c] = 0
		}
	}
	return rest
}
