package fit

import (
	"context"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/format/text"
)

// A rate that the data do not determine could call for ever shorter time steps. So the searches are limited in
// number, and each divides the time step by at most maxShortening.
const (
	maxSearches   = 3
	maxShortening = 8
)

// Solve returns the best fit. A time step that was chosen for the initial guess may be too long for the fitted rates.
// It then searches again from those rates, with a shorter step.
func (f *Problem) Solve(ctx context.Context) (*Result, error) {
	ctx, f.abort = context.WithCancelCause(ctx)
	defer f.abort(nil)
	for searches := 1; ; searches++ {
		r, err := f.search(ctx)
		if failure := context.Cause(ctx); engine.IsDeviceError(failure) {
			return nil, failure
		}
		if err != nil || !f.plan.ChoseTimeStep {
			return r, err
		}
		used := f.base.Dt
		wanted := r.plan.Rule.DefaultTimeStep(r.plan)
		if wanted >= used {
			return r, nil
		}
		if searches == maxSearches {
			r.plan.Notes = append(r.plan.Notes, "the fitted rates call for a time step of "+text.FormatFloat(wanted)+"; --dt with --exits sets one")
			return r, nil
		}
		f.guess = r.values
		f.base.Dt = max(wanted, used/maxShortening)
	}
}

// holdTimeStep keeps, for all trials, a time step that the plan of the initial guess has chosen. If the step changed
// from trial to trial, the sum of squares would jump.
func (f *Problem) holdTimeStep() {
	if f.plan.ChoseTimeStep {
		f.base.Dt = f.plan.Scenario.Dt
		f.base.Exits = f.plan.Scenario.Exits
	}
}
