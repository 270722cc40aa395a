package run

import (
	"context"
	"slices"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/engine/equations"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// A Match is the solution of the mean-field equations that stand for a plan without its structure and its randomness.
type Match struct {
	model.Against
	// Times are those of the session's series, and then, if the equations outlast it, some up to their end.
	Times []float64
	// Rows has the compartments and the cumulative cases at each of those.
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

// Match solves the matching equations from the mean of the runs' initial states. The session must have a time series.
func (s *Session) Match() (*Match, error) {
	p := s.Plan
	matching, err := p.Rule.Matching(p)
	if err != nil {
		return nil, err
	}
	series := s.Series()
	start := make([]float64, len(p.Compartments))
	for c := range start {
		start[c] = series.Columns[c].Mean[0]
	}

	// The equations are solved twice: first for their outcomes, and then for the times that their duration calls for.
	solved := equations.New(matching.Rates, start, matching.Contacts)
	if p.UntilEnd {
		// A run that dies out early says nothing of how long the equations go on.
		err = solved.ReachEnd(p.Length())
	} else {
		err = solved.Reach(series.Times[len(series.Times)-1])
	}
	if err != nil {
		return nil, err
	}
	m := &Match{Against: model.Against{
		Model:     "ode",
		Matching:  matching.Words,
		Threshold: matching.Rates.Threshold(start, matching.Contacts),
		Final:     p.ByCompartment(solved.Row()),
		Outcomes:  solved.Outcomes(),
	}}
	if !p.HasFinalSize() {
		delete(m.Outcomes, plan.FinalSize)
	}
	m.Times = extended(series.Times, m.Outcomes[plan.Duration])
	m.Rows, err = equations.New(matching.Rates, start, matching.Contacts).Rows(m.Times)
	return m, err
}

// extended adds enough times for a smooth curve up to an end, unless the times reach it already.
func extended(times []float64, end float64) []float64 {
	const added = 400
	times = slices.Clone(times)
	last := times[len(times)-1]
	if end <= last {
		return times
	}
	for i := 1; i <= added; i++ {
		times = append(times, last+(end-last)*float64(i)/added)
	}
	return times
}

// Column returns a column of the plan's time series under the equations. It returns nil for a column that they lack,
// such as the quarantined, and if the match is nil.
func (m *Match) Column(p *plan.Plan, c int) []float64 {
	if m == nil || c < 0 {
		return nil
	}
	isCompartment := c < len(p.Compartments)
	if !isCompartment && c != p.GrowthColumn() {
		return nil
	}
	values := make([]float64, len(m.Rows))
	for i, row := range m.Rows {
		values[i] = row[c]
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
