package fit

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"

	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/plan"
)

// The search is over the logarithms of the parameters, which keeps them positive and treats all scales alike. These
// distances and limits are all in logarithms.
const (
	// A parameter must lie between about 1e-26 and 5e8.
	minLog, maxLog = -60, 20
	// A random start lies within a factor of 30 of the initial guess.
	startSpread = 3.4
	// Two searches agree if they end within about 5% of each other in every parameter.
	agreement = 0.05
)

// candidatesPerStart is the number of random points of which a start is the best.
const candidatesPerStart = 5

// A trial is a set of values for the free parameters, and how well the model fits with them.
type trial struct {
	// logs are the logarithms of the values.
	logs         []float64
	sumOfSquares float64
	// converged says that a search ended here because it could do no better, and not at its limit of trials.
	converged bool
}

func exponentials(logs []float64) []float64 {
	values := make([]float64, len(logs))
	for i, v := range logs {
		values[i] = math.Exp(v)
	}
	return values
}

// isSmooth reports whether the model's output is a smooth function of its parameters, down to very small changes. A
// stochastic model's is not, and neither is that of a field, which is computed in single precision. Cities have whole populations.
func (f *Problem) isSmooth() bool {
	_, freesPopulation := f.valueOf(populationSize, f.guess)
	return f.plan.MeanField || f.plan.Deterministic && f.plan.Structure != plan.Field && !freesPopulation
}

// withinLimits reports whether the search may try some logarithms.
func (f *Problem) withinLimits(logs []float64) bool {
	for i, u := range f.unknowns {
		if logs[i] < minLog || logs[i] > f.mostLog(u) {
			return false
		}
	}
	return true
}

// sumOfSquares is the objective function. It is infinite for values that cannot be used, and after an interruption.
func (f *Problem) sumOfSquares(logs []float64) float64 {
	if f.ctx.Err() != nil || !f.withinLimits(logs) {
		return math.Inf(1)
	}
	residuals, err := f.residuals(logs)
	if err != nil {
		return math.Inf(1)
	}
	return floats.Dot(residuals, residuals)
}

// search runs the Nelder-Mead method from each start, and refines the best minimum by the Gauss-Newton method.
func (f *Problem) search(ctx context.Context) (*Result, error) {
	f.ctx = ctx
	draws := random.Stream{}.Sequence(0, random.Seeding)
	var minima []trial
	for start := range f.Starts {
		if f.Progress != nil {
			f.Progress("fitting", float64(start), float64(f.Starts))
		}
		if from, usable := f.startingPoint(start, draws.Float); usable {
			minima = append(minima, f.nelderMead(from))
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	best, found := bestOf(minima)
	if !found {
		_, cause := f.predict(f.plan, f.times)
		return nil, errors.Join(errors.New("the fit did not converge: the model cannot be solved from any start"), cause)
	}
	return f.result(f.gaussNewton(best), countAgreeing(minima, best))
}

// startingPoint returns the point from which a search begins, unless the model can be solved at no candidate. Start 0
// is the initial guess itself. Each other is the best of a few points that are drawn log-uniformly around it.
func (f *Problem) startingPoint(start int, uniform func() float64) (point trial, usable bool) {
	count, spread := candidatesPerStart, startSpread
	if start == 0 {
		count, spread = 1, 0
	}
	var candidates []trial
	for range count {
		logs := make([]float64, len(f.guess))
		for i, guess := range f.guess {
			logs[i] = math.Log(guess) + spread*(2*uniform()-1)
		}
		candidates = append(candidates, trial{logs: logs, sumOfSquares: f.sumOfSquares(logs)})
	}
	return bestOf(candidates)
}

// bestOf returns the first trial that has the least sum of squares, if any sum is finite.
func bestOf(trials []trial) (best trial, found bool) {
	best.sumOfSquares = math.Inf(1)
	for _, t := range trials {
		if t.sumOfSquares < best.sumOfSquares {
			best, found = t, true
		}
	}
	return best, found
}

// countAgreeing returns the number of searches that ended at the best minimum, the best one included.
func countAgreeing(minima []trial, best trial) (count int) {
	for _, m := range minima {
		if floats.Distance(m.logs, best.logs, math.Inf(1)) <= agreement {
			count++
		}
	}
	return count
}

// nelderMead finds a local minimum by the Nelder-Mead simplex method. It needs no derivatives, which the mean of some
// stochastic runs does not have.
func (f *Problem) nelderMead(from trial) trial {
	problem := optimize.Problem{Func: f.sumOfSquares}
	method := &optimize.NelderMead{SimplexSize: 0.5}
	result, err := optimize.Minimize(problem, from.logs, stoppingRule(from, f.isSmooth()), method)
	if err != nil {
		return from
	}
	return trial{logs: result.X, sumOfSquares: result.F, converged: !result.Status.Early()}
}

// stoppingRule ends a search when the sum of squares has not fallen by a tolerance for some iterations, or at a limit
// of trials. Both of those grow with the number of parameters. The absolute tolerance is for data that the model fits
// exactly, where the sum goes on falling toward 0.
func stoppingRule(from trial, smooth bool) *optimize.Settings {
	parameters := len(from.logs)
	tolerance := 1e-4
	if smooth {
		tolerance = 1e-9
	}
	return &optimize.Settings{
		FuncEvaluations: 600 * parameters,
		Converger: &optimize.FunctionConverge{
			Relative:   tolerance,
			Absolute:   1e-14 * from.sumOfSquares,
			Iterations: 10 + 8*parameters,
		},
	}
}
