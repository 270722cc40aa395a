package plan

import (
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/format/arithmetic"
)

// Mixing is how people who mix freely start, in one population or in all cities together.
type Mixing struct {
	// Start has whole numbers unless the plan is Deterministic.
	Start []float64
	// Density makes the force of infection beta * I rather than beta * I / N.
	Density bool
}

// A Term is a flow under mass action: Rate times the number in From, and for an infection also times the
// share or the number in By.
type Term struct {
	From, To int
	By       int // or Spontaneous
	Rate     float64
	IsCase   bool
}

// Terms spells out the flows of a phase, without those that are 0.
func (d *Disease) Terms(phase *Phase) []Term {
	return slices.DeleteFunc(d.EveryTerm(phase), func(t Term) bool { return t.Rate == 0 })
}

// EveryTerm keeps those too, so that a term has the same place in every phase.
func (d *Disease) EveryTerm(phase *Phase) (terms []Term) {
	for i, t := range d.Transitions {
		causes := []int{Spontaneous}
		if t.Cause != Spontaneous {
			causes = d.Causes[t.Cause]
		}
		for _, by := range causes {
			terms = append(terms, Term{t.From, t.To, by, phase.Values[i], t.IsCase})
		}
	}
	return terms
}

func init() { planners["ode"], planners["mixed"] = planODE, planMixed }

func planODE(p *Plan) error {
	p.Deterministic = true
	return planMixed(p)
}

func planMixed(p *Plan) error {
	if err := p.PlanDisease(); err != nil {
		return err
	}
	counts, err := p.PlanPeople()
	if err != nil {
		return err
	}
	p.PlanMixing(counts)
	return p.PlanTime()
}

// PlanMixing takes the starting counts. Equations take shares as they are given, not rounded.
func (p *Plan) PlanMixing(counts []int) {
	m := &Mixing{Density: p.Scenario.Incidence == "density"}
	susceptible := p.Disease.Susceptible
	rest := float64(p.Population)
	for c, count := range counts {
		m.Start = append(m.Start, float64(count))
		if percent, isShare := strings.CutSuffix(string(p.Scenario.Init[p.Compartments[c]]), "%"); isShare && p.Deterministic {
			share, _ := arithmetic.Float(percent) // its key has checked it
			m.Start[c] = share * float64(p.Population) / 100
		}
		if c != susceptible {
			rest -= m.Start[c]
		}
	}
	m.Start[susceptible], p.Mixing = max(rest, 0), m
}
