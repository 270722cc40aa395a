package run

import (
	"iter"
	"slices"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// This file derives the columns of the key also from those that engines record.

// derive adds the new cases and the reproduction number to a series, if the plan asks for them.
func (s *Session) derive(series *Series) {
	p := s.Plan
	if p.Also(model.NewCases) {
		cases := series.Column(plan.CasesColumn)
		column := Column{Name: model.NewCases}
		if s.Totals.Single {
			column.Mean = increases(cases.Mean)
		} else {
			column.summarize(s.Totals.Increases, series.Levels, p.Scenario.Confidence)
		}
		for _, path := range cases.Paths {
			column.Paths = append(column.Paths, increases(path))
		}
		series.Columns = append(series.Columns, column)
	}
	if p.Also(model.Rt) {
		series.Columns = append(series.Columns, reproductionColumn(p, series))
	}
}

// increases returns each value less the one before it. The first is 0.
func increases(values []float64) []float64 {
	differences := make([]float64, len(values))
	for i := 1; i < len(values); i++ {
		differences[i] = max(values[i]-values[i-1], 0) // The solution of equations may fall within its tolerance.
	}
	return differences
}

// reproductionColumn has every statistic if there is one susceptible compartment. With several, it has only the number
// for their mean counts.
func reproductionColumn(p *plan.Plan, series *Series) Column {
	reproducer, _ := p.Reproducer() // The plan has checked that it has one.
	if reproducer.IsProportional() {
		among := func(sample int, susceptibles float64) float64 {
			return reproducer.Among(series.Times[sample], susceptibles)
		}
		return series.Columns[p.Susceptible].mapped(model.Rt, among)
	}
	column := Column{Name: model.Rt}
	counts := make([]float64, len(p.Compartments))
	for sample, time := range series.Times {
		for c := range counts {
			counts[c] = series.Columns[c].Mean[sample]
		}
		column.Mean = append(column.Mean, reproducer.At(time, counts))
	}
	return column
}

// UsualColumns returns the names of the columns that a plan's time series has without the key also.
func UsualColumns(p *plan.Plan) []string { return slices.DeleteFunc(slices.Clone(p.Columns), p.Also) }

// A PathReader turns the samples of single runs into rows of numbers.
type PathReader struct {
	plan       *plan.Plan
	reproducer *plan.Reproducer
}

// NewPathReader returns the reader for a plan's runs.
func NewPathReader(p *plan.Plan) *PathReader {
	r := &PathReader{plan: p}
	if p.Also(model.Rt) {
		r.reproducer, _ = p.Reproducer() // The plan has checked that it has one.
	}
	return r
}

// Rows yields the time and the row of each sample of a run: the UsualColumns, and then those of the key also. A row
// lasts until the next.
func (r *PathReader) Rows(path ensemble.Path) iter.Seq2[float64, []float64] {
	p := r.plan
	width, usual, cases := len(p.Columns), len(UsualColumns(p)), p.GrowthColumn()
	return func(yield func(float64, []float64) bool) {
		var row []float64
		for at := 0; at < len(path.Samples); at += width {
			time := min(p.SampleTime(at/width), float64(path.End)/p.TimeUnits())
			row = row[:0]
			for _, count := range path.Samples[at : at+usual] {
				row = append(row, float64(count))
			}
			for _, name := range p.Scenario.Also {
				switch name {
				case model.NewCases:
					row = append(row, row[cases]-float64(path.Samples[max(at-width, 0)+cases]))
				case model.Rt:
					row = append(row, r.reproducer.At(time, row))
				case model.Load:
					row = append(row, float64(path.Samples[at+usual])/p.ColumnUnits(usual))
				}
			}
			if !yield(time, row) {
				return
			}
		}
	}
}
