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

// RAmong returns the effective reproduction number among some counts as they are, under the starting values.
func (p *Plan) RAmong(counts []float64, contacts float64) float64 {
	return p.Reproduction(p.Disease.Terms(&p.Disease.Phases[0]), counts, contacts)
}

// Reproduction returns the spectral radius of the next-generation matrix F V^-1, among some counts. It is infinite if
// a case may never stop transmitting. contacts multiplies every rate of infection.
func (p *Plan) Reproduction(terms []Term, counts []float64, contacts float64) float64 {
	f, v := p.linearize(terms, counts, contacts)
	if mat.Max(f) == 0 {
		return 0
	}
	// V^-1 F has the same eigenvalues, and needs no inverse.
	var nextGeneration mat.Dense
	if err := nextGeneration.Solve(v, f); err != nil {
		return math.Inf(1)
	}
	return spectralRadius(&nextGeneration)
}

// linearize returns the matrices for which the counts x of the infected compartments follow dx/dt = (F - V) x, while
// they are small. F has the new infections that each compartment causes, and V the moves out of and among them.
func (p *Plan) linearize(terms []Term, counts []float64, contacts float64) (f, v *mat.Dense) {
	everyone := floats.Sum(counts)
	if p.Mixing.Density {
		contacts *= float64(p.Population)
	}
	n := len(p.Infected)
	f = mat.NewDense(n, n, nil)
	v = mat.NewDense(n, n, nil)
	// add adds to the entry of two compartments, if both are infected ones.
	add := func(m *mat.Dense, to, from int, value float64) {
		i := slices.Index(p.Infected, to)
		j := slices.Index(p.Infected, from)
		if i >= 0 && j >= 0 {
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
	return f, v
}

// spectralRadius returns the greatest modulus of the eigenvalues of a matrix, or infinity if those cannot be found.
func spectralRadius(m mat.Matrix) float64 {
	var eigen mat.Eigen
	if !eigen.Factorize(m, mat.EigenNone) {
		return math.Inf(1)
	}
	radius := 0.0
	for _, value := range eigen.Values(nil) {
		radius = max(radius, cmplx.Abs(value))
	}
	return radius
}

// AllSusceptible returns the counts from before the epidemic: the disease-free state, in which ages, hosts and vectors
// each keep their own numbers. Those who could have come from several susceptible compartments go back in proportion.
func (p *Plan) AllSusceptible(start []float64) []float64 {
	counts := make([]float64, len(start))
	for c, count := range start {
		if count == 0 {
			continue
		}
		origins := p.origins(c)
		inOrigins := Sum(start, origins)
		for _, origin := range origins {
			share := 1 / float64(len(origins))
			if inOrigins > 0 {
				share = start[origin] / inOrigins
			}
			counts[origin] += count * share
		}
	}
	return counts
}

// origins returns the susceptible compartments from which a compartment is reached without passing through
// another. One that is never reached, as of newborns with their mothers' immunity, belongs to those that it
// leads to, or else to all.
func (p *Plan) origins(compartment int) []int {
	for _, way := range []direction{backward, forward} {
		found := p.Disease.reach([]int{compartment}, way, func(_ int, t Transition) bool {
			near, _ := t.ends(way)
			return !slices.Contains(p.Susceptibles, near)
		})
		found = slices.DeleteFunc(found, func(c int) bool { return !slices.Contains(p.Susceptibles, c) })
		if len(found) > 0 {
			return found
		}
	}
	return p.Susceptibles
}

// Threshold returns R0, the herd immunity threshold 1 - 1/R0, and the effective reproduction number at the start, for
// an epidemic that starts from some counts. contacts multiplies every rate of infection.
func (p *Plan) Threshold(start []float64, contacts float64) model.Threshold {
	finite := func(v float64) *float64 {
		if math.IsInf(v, 0) {
			return nil
		}
		return &v
	}
	r0 := p.R0(start, contacts)
	return model.Threshold{
		R0:           finite(r0),
		HerdImmunity: new(max(1-1/r0, 0)),
		RStart:       finite(p.RAmong(start, contacts)),
	}
}
