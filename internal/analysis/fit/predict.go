package fit

import (
	"slices"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/equations"
	"github.com/epigpu/epigpu/internal/format/observed"
	"github.com/epigpu/epigpu/internal/numeric/ode"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/run"
)

// maxSolverSteps limits the steps of the solver in one trial, beyond the one that it takes to reach each time. A
// wild guess can make the equations very hard to solve, and is not worth more.
const maxSolverSteps = 50_000

// predict returns a row for each of some times, which must be in order. A row has the count of each compartment,
// and then the cumulative cases. For a stochastic model, those are means over its runs.
func (f *Problem) predict(p *plan.Plan, times []float64) ([][]float64, error) {
	if p.MeanField {
		return solveEquations(p, times, maxSolverSteps)
	}
	session, err := run.Whole(f.ctx, f.Backend, p, true)
	if engine.IsDeviceError(err) {
		f.abort(err)
	}
	if err != nil {
		return nil, err
	}
	samples := session.Series()
	var rows [][]float64
	for _, time := range times {
		rows = append(rows, interpolate(samples, time))
	}
	return rows, nil
}

// solveEquations returns the solution of the mean-field equations at exactly the times asked for. It gives up when
// it has taken a step for each time, and more than spareSteps besides.
func solveEquations(p *plan.Plan, times []float64, spareSteps int) ([][]float64, error) {
	trajectory := equations.New(p, p.Mixing.Start, 1)
	stepsLeft := len(times) + spareSteps
	var rows [][]float64
	for _, time := range times {
		for trajectory.Time < time {
			if stepsLeft < 0 {
				return nil, ode.ErrStiff
			}
			stepsLeft--
			if err := trajectory.Toward(time); err != nil {
				return nil, err
			}
		}
		rows = append(rows, trajectory.Row())
	}
	return rows, nil
}

// interpolate returns the mean of each column at a time, by linear interpolation between the samples around it. The
// last sample stands for all later times.
func interpolate(samples *run.Series, time float64) []float64 {
	times := samples.Times
	next, _ := slices.BinarySearch(times, time)
	before := max(next-1, 0)
	after := min(next, len(times)-1)
	weight := 0.0
	if times[after] > times[before] {
		weight = (time - times[before]) / (times[after] - times[before])
	}
	var row []float64
	for _, column := range samples.Columns {
		row = append(row, (1-weight)*column.Mean[before]+weight*column.Mean[after])
	}
	return row
}

// sum adds up the columns of a row that a series counts.
func (s *series) sum(row []float64) (total float64) {
	for _, column := range s.columns {
		total += row[column]
	}
	return total
}

// fitted returns the model's value for each point of a series, given the rows at the problem's times. Incidence is
// the cumulative cases at the end of a point's interval, less those at its start.
func (s *series) fitted(rows [][]float64) []float64 {
	values := make([]float64, len(s.points))
	for i := range s.points {
		values[i] = s.sum(rows[s.endRows[i]])
		if s.Measure == observed.Incidence {
			values[i] -= s.sum(rows[s.startRows[i]])
		}
	}
	return values
}

// residuals returns the model less the data, point by point, given the logarithms of the free parameters. It fails if
// the model refuses those values, or cannot be solved with them.
func (f *Problem) residuals(logs []float64) ([]float64, error) {
	values := exponentials(logs)
	p, err := f.planAt(values)
	if err != nil {
		return nil, err
	}
	rows, err := f.predict(p, modelTimes(f.times, f.startTime(values)))
	if err != nil {
		return nil, err
	}
	residuals := make([]float64, 0, f.points)
	for _, s := range f.series {
		for i, fitted := range s.fitted(rows) {
			residuals = append(residuals, fitted-s.points[i].Value)
		}
	}
	return residuals, nil
}
