package run

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/engine/equations"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// A Match is the well-mixed equations that stand for a plan without its structure and its chance.
type Match struct {
	model.Against
	// Times are those of the session's series, and then, if the equations outlast it, some up to their end.
	Times []float64
	// Rows has the compartments and the cases at each of those.
	Rows [][]float64
}

// CheckMatch says why a plan has no matching equations, if it has none.
func CheckMatch(p *plan.Plan) error {
	switch {
	case p.Scenario.Model == "ode":
		return fault.New("these are the equations already")
	case len(p.Paints) > 0:
		return fault.New("the equations have no places to paint")
	case p.Contact != nil && p.Contact.TimeStep != 0:
		return fault.New("the stepwise scheme has no rates to match")
	}
	return nil
}

// matching returns a plan whose disease is in rates, the factor on its infections, and both in words.
func matching(p *plan.Plan) (rates *plan.Plan, contacts float64, words string, err error) {
	degree := 0.0
	if p.Graph != nil {
		degree = float64(len(p.Graph.Neighbors)) / float64(p.Population)
	} else if p.Cells != nil {
		degree = float64(p.Cells.Neighbors())
	}
	switch {
	case p.GH != nil:
		a, g := float64(p.GH.Infectious), float64(p.GH.Immune)
		keys := fmt.Sprintf("ode disease=sirs population=%d beta=%v gamma=%v xi=%v", p.Population, (a+g+1)/a, 1/a, 1/max(g, 1))
		rates, err = plan.Parse(keys)
		if err == nil && g == 0 {
			rates.Disease.Transitions[1].To = rates.Disease.Susceptible
		}
		return rates, 1, "sirs, with gamma 1/a, xi 1/g and R0 a+g+1", err
	case p.ReedFrost != nil:
		return p, float64(p.Population), "sir, with beta N p and gamma 1", nil
	case p.Contact != nil:
		contacts = degree * p.Contact.Scale
		if p.Contact.Weights != nil {
			contacts = p.Contact.Scale * floats.Sum(p.Contact.Weights) / float64(p.Population)
		}
		return p, contacts, "the same rates, with beta times the " + text.Rounded(contacts) + " meetings that a node has in a unit of time", nil
	case p.Continuous == nil:
		return p, degree, "each chance a step as a rate, with beta times the " + text.Rounded(degree) + " neighbors", nil
	}
	return p, 1, "the same rates, in one population", nil
}

// Match solves the equations from the session's mean start.
func (s *Session) Match() (*Match, error) {
	p, series := s.Plan, s.Series()
	rates, contacts, words, err := matching(p)
	if err != nil {
		return nil, err
	}
	start := make([]float64, len(p.Compartments))
	for c := range start {
		start[c] = series.Columns[c].Mean[0]
	}
	// A run that dies out early says nothing of how long the equations go on.
	whole := equations.New(rates, start, contacts)
	last := series.Times[len(series.Times)-1]
	if p.UntilEnd {
		err = whole.ReachEnd(p.Length())
	} else {
		err = whole.Reach(last)
	}
	if err != nil {
		return nil, err
	}
	outcomes := named([]string{"final_size", "peak", "peak_time", "duration"}, whole.Outcomes())
	m := &Match{
		Against: model.Against{
			Model: "ode", Matching: words, Threshold: threshold(rates, start, contacts),
			Final: named(p.Compartments, whole.Row()), Outcomes: outcomes,
		},
		Times: extended(series.Times, outcomes["duration"]),
	}
	if !p.HasFinalSize() {
		delete(m.Outcomes, "final_size")
	}
	m.Rows, err = equations.New(rates, start, contacts).Rows(m.Times)
	return m, err
}

// extended adds enough times for a smooth curve up to an end, unless the times reach it already.
func extended(times []float64, end float64) []float64 {
	const added = 400
	last := times[len(times)-1]
	times = slices.Clone(times)
	for i := 1; i <= added && end > last; i++ {
		times = append(times, last+(end-last)*float64(i)/added)
	}
	return times
}

// Column returns a column of the series under the equations, or nil if they have none such.
func (m *Match) Column(p *plan.Plan, c int) (values []float64) {
	if m == nil || c >= len(m.Rows[0]) || !slices.Contains(p.Compartments, p.Columns[c]) && p.Columns[c] != "cases" {
		return nil
	}
	for _, row := range m.Rows {
		values = append(values, row[c])
	}
	return values
}

func named(names []string, values []float64) map[string]float64 {
	all := map[string]float64{}
	for i, name := range names {
		all[name] = values[i]
	}
	return all
}

// threshold describes an epidemic that starts from some counts. contacts multiplies every rate of infection.
func threshold(p *plan.Plan, start []float64, contacts float64) model.Threshold {
	finite := func(v float64) *float64 {
		if math.IsInf(v, 0) {
			return nil
		}
		return &v
	}
	r0 := p.R0(start, contacts)
	return model.Threshold{R0: finite(r0), HerdImmunity: new(max(1-1/r0, 0)), RStart: finite(p.RAmong(start, contacts))}
}
