package fit

import (
	"slices"

	"github.com/epigpu/epigpu/internal/engine/equations"
	"github.com/epigpu/epigpu/internal/format/observed"
	"github.com/epigpu/epigpu/internal/numeric/ode"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/run"
)

// predict returns the compartments and the cases at some times: for ode exactly, and for any other model the
// mean over its runs, straight between samples.
func (f *Problem) predict(p *plan.Plan, times []float64) (rows [][]float64, err error) {
	if p.MeanField {
		path, steps := equations.New(p, p.Mixing.Start, 1), 0
		for _, time := range times {
			for ; path.Time < time && err == nil; steps++ {
				err = path.Toward(time)
				if steps > len(times)+50_000 { // a wild guess is not worth more
					err = ode.ErrStiff
				}
			}
			rows = append(rows, path.Row())
		}
		return rows, err
	}
	session, err := run.Whole(f.ctx, f.Backend, p, true)
	if err != nil {
		return nil, err
	}
	series := session.Series()
	for _, time := range times {
		after, _ := slices.BinarySearch(series.Times, time)
		before, part := max(after-1, 0), 0.0
		after = min(after, len(series.Times)-1)
		if series.Times[after] > series.Times[before] {
			part = (time - series.Times[before]) / (series.Times[after] - series.Times[before])
		}
		var row []float64
		for _, column := range series.Columns {
			row = append(row, (1-part)*column.Mean[before]+part*column.Mean[after])
		}
		rows = append(rows, row)
	}
	return rows, nil
}

// sum returns what a series counts in a row.
func (s *series) sum(row []float64) (total float64) {
	for _, c := range s.of {
		total += row[c]
	}
	return total
}

// fitted returns the model's value for each point of a series, given the rows at the problem's times.
func (s *series) fitted(rows [][]float64) (values []float64) {
	for i, at := range s.at {
		values = append(values, s.sum(rows[at]))
		if s.Measure == observed.Incidence {
			values[i] -= s.sum(rows[s.since[i]])
		}
	}
	return values
}

// residuals writes the model less the data, point by point. It reports whether the values make a model.
func (f *Problem) residuals(out, values []float64) bool {
	p, err := f.planAt(values)
	if err != nil {
		return false
	}
	rows, err := f.predict(p, f.times)
	for i := 0; err == nil && i < len(f.series); i++ {
		for j, value := range f.series[i].fitted(rows) {
			out[j] = value - f.series[i].points[j].Value
		}
		out = out[len(f.series[i].points):]
	}
	return err == nil
}
