package run

import (
	"context"
	"slices"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/engine/equations"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// A Match is the well-mixed equations that stand for a plan without its structure and its randomness.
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
	case p.MeanField:
		return fault.New("these are the equations already")
	case len(p.Paints) > 0:
		return fault.New("the equations have no places to paint")
	}
	_, err := p.Rule.Matching(p)
	return err
}

// Match solves the equations from the session's mean start.
func (s *Session) Match() (*Match, error) {
	p, series := s.Plan, s.Series()
	matching, err := p.Rule.Matching(p)
	if err != nil {
		return nil, err
	}
	rates, contacts := matching.Rates, matching.Contacts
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
	outcomes := whole.Outcomes()
	m := &Match{
		Against: model.Against{
			Model: "ode", Matching: matching.Words, Threshold: rates.Threshold(start, contacts),
			Final: p.ByCompartment(whole.Row()), Outcomes: outcomes,
		},
		Times: extended(series.Times, outcomes[plan.Duration]),
	}
	if !p.HasFinalSize() {
		delete(m.Outcomes, plan.FinalSize)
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
	if m == nil || c >= len(m.Rows[0]) || !slices.Contains(p.Compartments, p.Columns[c]) && p.Columns[c] != plan.CasesColumn {
		return nil
	}
	for _, row := range m.Rows {
		values = append(values, row[c])
	}
	return values
}

// SolveExactly works out the exact distribution of the final size, for the result.
func (s *Session) SolveExactly(ctx context.Context) error {
	solver, err := s.Plan.Rule.Exact(s.Plan)
	if err != nil {
		return err
	}
	s.Exact, err = solver.Solve(ctx)
	return err
}
