// Package fit estimates a scenario's parameters from observed counts, by nonlinear least squares.
//
// New checks the scenario against the data. Solve minimizes the sum of squared residuals by the Nelder-Mead method
// from several starts, refines the best minimum by the Gauss-Newton method, and takes standard errors from the Jacobian.
package fit

import (
	"context"
	"slices"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/format/observed"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// Options say what to fit.
type Options struct {
	// Free names the parameters to estimate. It may also name the start, the population, a part of a change as
	// change.1.beta, and for the mean-field equations starting counts, as init.I.
	Free []string
	// Observe has pairs such as I=in_bed. With none, the columns that are named like compartments are taken.
	Observe []string
	// Starts is the number of searches, each from another initial guess. By default it is 2, or 8 for the mean-field equations.
	Starts int
}

const (
	// MaxStarts is the limit on Options.Starts.
	MaxStarts = 1000
	// MinInterval is the least time that a count may cover. It is the finest that the engines tell apart.
	MinInterval = 1 / plan.FixedScale
)

// A Problem is a scenario, its unknowns and its data.
type Problem struct {
	Options
	// Backend runs the model. The mean-field equations need it only for the run at the fitted values.
	Backend engine.Backend
	// Progress, if set, is told how far the search has got.
	Progress func(what string, done, total float64)

	// ctx is that of the search under way. The optimizer has no way to pass it to the objective function.
	ctx context.Context
	// abort ends that search, for a failure that is not the fault of the values tried.
	abort   context.CancelCauseFunc
	planner *plan.Planner
	// base is the scenario into which each trial puts its values.
	base     *model.Scenario
	unknowns []unknown
	// guess has the initial value of each unknown, and plan is the plan at the first such guess.
	guess []float64
	plan  *plan.Plan

	series []series
	// end is the time until which the data go on.
	end float64
	// times are those at which the model is needed. They are in order, with none twice.
	times []float64
	// points is the number of observations in all the series.
	points int
	data   observed.Summary
}

// New checks all that can be checked before the search. It gives the scenario a length and a seed, if it has none.
func New(planner *plan.Planner, s *model.Scenario, data *observed.Cases, options Options) (*Problem, error) {
	f := &Problem{Options: options, planner: planner, base: s}
	if f.Starts == 0 {
		f.Starts = 2
		if planner.Model(s).Traits(s).MeanField { // Its searches are quick.
			f.Starts = 8
		}
	}
	end := data.End()
	if slices.ContainsFunc(options.Observe, isIncidence) {
		end = data.EndOfIncidence()
	}
	if end > plan.MaxTime {
		return nil, fault.At("--interval", "the last interval ends too far after the start")
	}
	if end == 0 {
		return nil, fault.At(data.Path, "too few points: there are none after the start")
	}
	f.end = end
	if err := f.prepareScenario(); err != nil {
		return nil, err
	}
	if err := f.readSeries(data); err != nil {
		return nil, err
	}
	if f.degreesOfFreedom() <= 0 {
		return nil, fault.At(data.Path, "too few points: %d cannot settle %s", f.points, text.Count(len(f.Free), "parameter"))
	}
	f.indexTimes()
	if err := memory.Check(f.searchBytes()); err != nil {
		return nil, fault.At(data.Path, "too many points: %v", err)
	}
	f.data = data.Summary()
	return f, nil
}

// Work returns a plan like those of the search, and about how often one is run. That is for the choice of a back end.
func (f *Problem) Work() (p *plan.Plan, times int) {
	const trialsPerStart = 100
	return f.plan, trialsPerStart * f.Starts
}

// degreesOfFreedom returns those of the residuals.
func (f *Problem) degreesOfFreedom() int { return f.points - len(f.Free) }

// searchBytes estimates the memory of a search. A trial holds a row of the model for each time. The linear algebra
// holds four matrices of the Jacobian's size and eight vectors. The garbage of earlier trials takes as much again.
func (f *Problem) searchBytes() int {
	const floatBytes, rowOverhead = 8, 64
	rowBytes := rowOverhead + floatBytes*(len(f.plan.Compartments)+1)
	pointBytes := floatBytes * (4*len(f.Free) + 8)
	return 2 * (len(f.times)*rowBytes + f.points*pointBytes)
}

// End returns the time until which the data go on.
func (f *Problem) End() float64 { return f.end }
