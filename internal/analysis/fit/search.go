package fit

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"

	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/plan"
)

// The search is over logarithms, which keeps values positive and treats all scales alike.
func exponentials(logs []float64) []float64 {
	values := make([]float64, len(logs))
	for i, v := range logs {
		values[i] = math.Exp(v)
	}
	return values
}

// smooth reports whether the model is exact enough for fine differences.
func (f *Problem) smooth() bool { return f.plan.Deterministic && f.plan.Structure != plan.Field }

func (f *Problem) sumOfSquares(logs []float64) float64 {
	r := make([]float64, f.points)
	if f.ctx.Err() != nil || floats.Max(logs) > 20 || floats.Min(logs) < -60 || !f.residuals(r, exponentials(logs)) {
		return math.Inf(1)
	}
	return floats.Dot(r, r)
}

// A minimum is where a search ended.
type minimum struct {
	logs    []float64
	squares float64
	settled bool
}

// search goes by Nelder and Mead's method from each start, and polishes the best by Gauss and Newton's.
func (f *Problem) search(ctx context.Context) (*Result, error) {
	f.ctx = ctx
	var found []minimum
	draws := random.Stream{}.Sequence(0, random.Seeding)
	best := minimum{squares: math.Inf(1)}
	for start := range f.Starts {
		if f.Progress != nil {
			f.Progress("fitting", float64(start), float64(f.Starts))
		}
		// The first start is the guess, and each other the best of a few up to thirty times off it.
		from := minimum{squares: math.Inf(1)}
		for range min(4*start+1, 5) {
			logs := make([]float64, len(f.guess))
			for i, guess := range f.guess {
				logs[i] = math.Log(guess) + float64(min(start, 1))*3.4*(2*draws.Float()-1)
			}
			if squares := f.sumOfSquares(logs); squares < from.squares {
				from = minimum{logs: logs, squares: squares}
			}
		}
		if from.logs != nil {
			found = append(found, f.descend(from))
			if found[len(found)-1].squares < best.squares {
				best = found[len(found)-1]
			}
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if best.logs == nil {
		_, err := f.predict(f.plan, f.times)
		return nil, errors.Join(errors.New("the fit did not converge: the model cannot be solved from any start"), err)
	}
	agreeing := len(slices.DeleteFunc(found, func(m minimum) bool { return floats.Distance(m.logs, best.logs, math.Inf(1)) > 0.05 }))
	return f.describe(f.polish(best), agreeing)
}

func (f *Problem) descend(from minimum) minimum {
	tolerance := 1e-4
	if f.smooth() {
		tolerance = 1e-9
	}
	n := len(from.logs)
	result, err := optimize.Minimize(optimize.Problem{Func: f.sumOfSquares}, from.logs, &optimize.Settings{
		FuncEvaluations: 600 * n, Converger: &optimize.FunctionConverge{Relative: tolerance, Absolute: 1e-14 * from.squares, Iterations: 10 + 8*n},
	}, &optimize.NelderMead{SimplexSize: 0.5})
	if err != nil {
		return from
	}
	return minimum{result.X, result.F, !result.Status.Early()}
}

// jacobian returns how the residuals change with the logarithms. Where a step leads outside what the model
// takes, they are NaN.
func (f *Problem) jacobian(logs []float64) *mat.Dense {
	step := 0.03
	if f.smooth() {
		step = 1e-5
	}
	j := mat.NewDense(f.points, len(logs), nil)
	fd.Jacobian(j, func(r, logs []float64) {
		if !f.residuals(r, exponentials(logs)) {
			r[0] = math.NaN()
		}
	}, logs, &fd.JacobianSettings{Formula: fd.Central, Step: step})
	return j
}

func (f *Problem) polish(m minimum) minimum {
	for i := 0; i < 20 && f.smooth(); i++ {
		r := make([]float64, f.points)
		var step mat.VecDense
		if !f.residuals(r, exponentials(m.logs)) || step.SolveVec(f.jacobian(m.logs), mat.NewVecDense(len(r), r)) != nil {
			break
		}
		logs := floats.SubTo(make([]float64, len(m.logs)), m.logs, step.RawVector().Data)
		squares := f.sumOfSquares(logs)
		if !(squares < m.squares) {
			break
		}
		m = minimum{logs, squares, m.settled || mat.Norm(&step, 2) < 1e-6}
	}
	return m
}

// relativeErrors returns the standard errors of the logarithms, from s^2 (J'J)^-1, or nil if the data leave
// some combination of the parameters open.
func (f *Problem) relativeErrors(m minimum, size float64) (errs []float64) {
	j := f.jacobian(m.logs)
	var svd mat.SVD
	if math.IsNaN(mat.Sum(j)) || !svd.Factorize(j, mat.SVDThin) {
		return nil
	}
	values := svd.Values(nil)
	if values[len(values)-1] <= 1e-6*max(values[0], size) {
		return nil
	}
	var v mat.Dense
	svd.VTo(&v)
	for i := range m.logs {
		errs = append(errs, math.Sqrt(m.squares/float64(f.points-len(m.logs)))*floats.Norm(floats.DivTo(make([]float64, len(values)), v.RawRowView(i), values), 2))
	}
	return errs
}
