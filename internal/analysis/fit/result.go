package fit

import (
	"errors"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/epigpu/epigpu/internal/format/observed"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/model"
)

// curvePoints is the number of times at which the figure draws a fitted curve.
const curvePoints = 400

// A Result is the best fit found, and the run that it makes.
type Result struct {
	model.Fit
	// Data says which columns, rows and unit of time were used.
	Data observed.Summary `json:"data"`

	problem *Problem
	// values are those of the unknowns, as the search knows them, and plan has them too.
	values []float64
	plan   *plan.Plan
	// searchFailed is false for a search that found one minimum, however poor its fit.
	searchFailed bool
	// rows has the model at the problem's times, and curveRows has it at the evenly spaced curveTimes.
	rows, curveRows [][]float64
	curveTimes      []float64
}

// result describes the fit at the best minimum, which a number of searches agree on.
func (f *Problem) result(best trial, agreeing int) (*Result, error) {
	r := &Result{Data: f.data, problem: f}
	r.Fit = model.Fit{
		Parameters:   map[string]model.Estimate{},
		SumOfSquares: best.sumOfSquares,
		Points:       f.points,
		Starts:       f.Starts,
		Agreeing:     agreeing,
	}
	values := exponentials(best.logs)
	if err := r.runAt(values); err != nil {
		return nil, err
	}
	sums := r.sumsOfSquares()
	if sums.aboutMean > 0 {
		r.R2 = 1 - best.sumOfSquares/sums.aboutMean
	}
	variance := best.sumOfSquares / float64(f.degreesOfFreedom())
	errorsOfLogs := standardErrors(f.jacobian(best.logs), variance, math.Sqrt(sums.aboutZero))
	r.estimate(values, errorsOfLogs)
	r.diagnose(errorsOfLogs != nil, best.converged, sums)
	return r, nil
}

// runAt runs the model with the fitted values, for its outcomes, its table and its figure.
func (r *Result) runAt(values []float64) (err error) {
	f := r.problem
	r.values = values
	r.plan, err = f.planAt(values)
	if err != nil {
		return err
	}
	session, err := run.Whole(f.ctx, f.Backend, r.plan, false)
	if err != nil {
		return err
	}
	r.Result = session.Result()
	start := f.startTime(values)
	r.rows, err = f.predict(r.plan, modelTimes(f.times, start))
	if err != nil {
		return err
	}
	r.curveTimes = floats.Span(make([]float64, curvePoints), min(start, 0), floats.Max(f.times))
	r.curveRows, err = f.predict(r.plan, modelTimes(r.curveTimes, start))
	return err
}

// estimate fills in the parameters. By the delta method, the standard error of a value is the value times the error
// of its logarithm. The interval is Wald's, with a quantile of Student's t distribution.
func (r *Result) estimate(values, errorsOfLogs []float64) {
	student := distuv.StudentsT{Sigma: 1, Nu: float64(r.problem.degreesOfFreedom())}
	quantile := student.Quantile((1 + r.Confidence) / 2)
	for i, u := range r.problem.unknowns {
		estimate := model.Estimate{Value: values[i]}
		if u.kind == startingTime {
			estimate.Value = r.problem.startTime(values)
		}
		if errorsOfLogs != nil {
			standardError := errorsOfLogs[i] * values[i]
			margin := quantile * standardError
			estimate.SE = &standardError
			estimate.CI = &[2]float64{estimate.Value - margin, estimate.Value + margin}
		}
		r.Parameters[u.name] = estimate
	}
}

// diagnose says what is wrong with the fit, if anything is.
func (r *Result) diagnose(identifiable, converged bool, sums sumsOfSquares) {
	var problems []string
	if !identifiable {
		names := strings.Join(r.problem.Free, ", ")
		problems = append(problems, "the data do not settle "+names+": a value has run to its limit, or other values fit as well")
	} else if !converged {
		problems = append(problems, "the search was still moving at its limit of trials")
	}
	r.searchFailed = problems != nil
	if sums.worseThanFlatLine() {
		problems = append(problems, "the fit is worse than a flat line through the data: check --observe, --start, --init and --population")
	}
	r.Problem = strings.Join(problems, "; ")
	r.Converged = problems == nil
}

// sumsOfSquares are those of the data about the mean of each series, about 0, and about the fitted model.
type sumsOfSquares struct {
	aboutMean, aboutZero, aboutModel float64
}

// sumsOfSquares leaves out a series of one point, which a flat line would always fit.
func (r *Result) sumsOfSquares() (sums sumsOfSquares) {
	for _, s := range r.problem.series {
		values := s.values()
		if len(values) < 2 {
			continue
		}
		distance := floats.Distance(values, s.fitted(r.rows), 2)
		sums.aboutMean += stat.Variance(values, nil) * float64(len(values)-1)
		sums.aboutZero += floats.Dot(values, values)
		sums.aboutModel += distance * distance
	}
	return sums
}

// worseThanFlatLine reports whether the mean of each series fits better than the model does. It fits constant data
// exactly, so there a model need only come within 1% of them.
func (sums sumsOfSquares) worseThanFlatLine() bool {
	if sums.aboutMean == 0 {
		return sums.aboutModel > 1e-4*sums.aboutZero
	}
	return sums.aboutModel > sums.aboutMean
}

// Err says why the fit is not to be trusted, or is nil.
func (r *Result) Err() error {
	if r.searchFailed {
		return errors.New("the fit did not converge: " + r.Problem)
	}
	if !r.Converged {
		return errors.New(r.Problem)
	}
	return nil
}

// Notes returns the remarks on the scenario with the fitted values.
func (r *Result) Notes() []string { return r.plan.Notes }
