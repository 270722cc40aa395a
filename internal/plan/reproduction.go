package plan

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/epigpu/epigpu/model"
)

// R0 returns the basic reproduction number under the starting values, for a population that starts with some
// counts. Everyone is first put back among the susceptibles. contacts multiplies every rate of infection.
func (p *Plan) R0(start []float64, contacts float64) float64 {
	return p.RAmong(p.AllSusceptible(start), contacts)
}

// RAmong returns the reproduction number among some counts as they are, under the starting values.
func (p *Plan) RAmong(counts []float64, contacts float64) float64 {
	return p.Reproduction(p.Disease.Terms(&p.Disease.Phases[0]), counts, contacts)
}

// Reproduction is the spectral radius of the next-generation matrix F V^-1, in which F has the new infections
// that each infected compartment causes, and V the moves out of and among those compartments. It is
// infinite if a case may never stop transmitting.
func (p *Plan) Reproduction(terms []Term, counts []float64, contacts float64) float64 {
	n, everyone := len(p.Infected), floats.Sum(counts)
	if p.Mixing.Density {
		contacts *= float64(p.Population)
	}
	f, v := mat.NewDense(n, n, nil), mat.NewDense(n, n, nil)
	add := func(m *mat.Dense, to, from int, value float64) {
		if i, j := slices.Index(p.Infected, to), slices.Index(p.Infected, from); i >= 0 && j >= 0 {
			m.Set(i, j, m.At(i, j)+value)
		}
	}
	for _, t := range terms {
		if t.By == Spontaneous {
			add(v, t.From, t.From, t.Rate)
			add(v, t.To, t.From, -t.Rate)
		} else if slices.Contains(p.Susceptibles, t.From) && counts[t.From] > 0 {
			add(f, t.To, t.By, contacts*t.Rate*(counts[t.From]/everyone))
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

// AllSusceptible returns the counts from before the epidemic, so that ages, hosts and vectors each keep their
// own numbers. Those who could have come from several susceptible compartments go back in proportion.
func (p *Plan) AllSusceptible(start []float64) []float64 {
	counts := make([]float64, len(start))
	for c, count := range start {
		if count == 0 {
			continue
		}
		homes := p.homes(c)
		held := 0.0
		for _, home := range homes {
			held += start[home]
		}
		for _, home := range homes {
			share := 1 / float64(len(homes))
			if held > 0 {
				share = start[home] / held
			}
			counts[home] += count * share
		}
	}
	return counts
}

// homes returns the susceptible compartments from which a compartment is reached without passing through
// another. One that is never reached, as of newborns with their mothers' immunity, belongs to those that it
// leads to, or else to all.
func (p *Plan) homes(compartment int) []int {
	for _, way := range []direction{backward, forward} {
		found := p.Disease.reach([]int{compartment}, way, func(_ int, t Transition) bool {
			near := t.From
			if way == backward {
				near = t.To
			}
			return !slices.Contains(p.Susceptibles, near)
		})
		found = slices.DeleteFunc(found, func(c int) bool { return !slices.Contains(p.Susceptibles, c) })
		if len(found) > 0 {
			return found
		}
	}
	return p.Susceptibles
}

// Threshold describes an epidemic that starts from some counts. contacts multiplies every rate of infection.
func (p *Plan) Threshold(start []float64, contacts float64) model.Threshold {
	finite := func(v float64) *float64 {
		if math.IsInf(v, 0) {
			return nil
		}
		return &v
	}
	r0 := p.R0(start, contacts)
	return model.Threshold{R0: finite(r0), HerdImmunity: new(max(1-1/r0, 0)), RStart: finite(p.RAmong(start, contacts))}
}
