package fit

import (
	"context"

	"github.com/epigpu/epigpu/internal/format/text"
)

// mostSearches bounds how often the time step is shortened, since a rate that the data leave open could ask for
// ever shorter ones.
const mostSearches = 3

// Solve returns the best fit. A time step that was chosen for the first guess may be too long for the fitted rates,
// and then it searches again from those.
func (f *Problem) Solve(ctx context.Context) (*Result, error) {
	for searches := 1; ; searches++ {
		r, err := f.search(ctx)
		if err != nil || !f.ownStep {
			return r, err
		}
		held, wanted := f.base.Dt, r.plan.Rule.DefaultTimeStep(r.plan)
		if wanted >= held {
			return r, nil
		}
		if searches == mostSearches {
			r.plan.Notes = append(r.plan.Notes, "the fitted rates call for a time step of "+text.FormatFloat(wanted)+"; --dt with --exits sets one")
			return r, nil
		}
		for i, name := range f.Free {
			f.guess[i] = r.Parameters[name].Value
		}
		f.base.Dt = max(wanted, held/8)
	}
}

// holdStep fixes a time step that the plan of the first guess has chosen. If it changed from trial to trial, the
// sum of squares would jump.
func (f *Problem) holdStep() {
	f.ownStep = f.plan.ChoseTimeStep
	if f.ownStep {
		f.base.Dt = f.plan.Scenario.Dt
		f.base.Exits = f.plan.Scenario.Exits
	}
}

// Notes returns the remarks on the scenario with the fitted values.
func (r *Result) Notes() []string { return r.plan.Notes }
