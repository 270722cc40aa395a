package report

import (
	"io"
	"iter"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/run"
)

// Statistics returns the names of the columns that describe a number over an ensemble, after its mean.
func Statistics(name string) []string {
	return append([]string{name + "_sd", name + "_ci_low", name + "_ci_high"}, QuantileColumns(name, run.UsualLevels)...)
}

// QuantileColumns returns the names of the columns for some quantiles of a number.
func QuantileColumns(name string, levels []ensemble.Level) (names []string) {
	for _, level := range levels {
		names = append(names, name+"_q"+level.String())
	}
	return names
}

// A Field is a column of a table.
type Field struct {
	Name   string
	Values []float64
}

// SeriesFields returns the columns of the time series. First come the time, the counts or their means, for an ensemble
// the statistics of each, and the matching equations if the session has them. What the keys also and quantiles add follows.
func SeriesFields(s *run.Session) []Field {
	p, series := s.Plan, s.Series()
	fields := []Field{{"time", series.Times}}
	addColumns := func(names []string) {
		for _, name := range names {
			fields = append(fields, Field{name, series.Column(name).Mean})
		}
		for _, name := range names {
			fields = append(fields, statisticFields(series.Column(name))...)
		}
	}
	addColumns(run.UsualColumns(p))
	for c, name := range p.Columns {
		if column := s.Against.Column(p, c); column != nil {
			fields = append(fields, Field{"ode_" + name, column})
		}
	}
	addColumns(p.Scenario.Also)
	for _, column := range series.Columns {
		names := QuantileColumns(column.Name, series.Levels)
		for i := len(run.UsualLevels); i < len(column.Quantiles); i++ {
			fields = append(fields, Field{names[i], column.Quantiles[i]})
		}
	}
	return fields
}

// statisticFields returns the Statistics of a column, or none for that of a single run.
func statisticFields(c *run.Column) (fields []Field) {
	if c.SD == nil {
		return nil
	}
	low := floats.SubTo(make([]float64, len(c.Mean)), c.Mean, c.Margin)
	high := floats.AddTo(make([]float64, len(c.Mean)), c.Mean, c.Margin)
	values := append([][]float64{c.SD, low, high}, c.Quantiles...)
	for i, name := range Statistics(c.Name) {
		fields = append(fields, Field{name, values[i]})
	}
	return fields
}

// FieldNames returns the header for some fields.
func FieldNames(fields []Field) (names []string) {
	for _, field := range fields {
		names = append(names, field.Name)
	}
	return names
}

// SeriesTable writes the time series.
func SeriesTable(w io.Writer, s *run.Session) error {
	return writeFields(w, s.Partial(), SeriesFields(s))
}

// writeFields writes a row for each value of the first field.
func writeFields(w io.Writer, partial bool, fields []Field) error {
	table := output.NewTable(w, partial, FieldNames(fields)...)
	for i := range fields[0].Values {
		for _, field := range fields {
			table.Numbers(field.Values[i])
		}
		table.EndRow()
	}
	return table.Flush()
}

// OutcomesTable writes the header of the table with a row for each run, and returns what writes its rows.
func OutcomesTable(w io.Writer, p *plan.Plan) func(ensemble.Tables) error {
	header := []string{"run"}
	for _, outcome := range p.Outcomes {
		header = append(header, outcome.Name)
	}
	table := output.NewTable(w, false, header...)
	return func(tables ensemble.Tables) error {
		for row := range OutcomeRows(p, tables) {
			table.Numbers(row...)
			table.EndRow()
		}
		return table.Flush()
	}
}

// OutcomeRows yields a row for each run: its number, and then its outcomes. A row lasts until the next.
func OutcomeRows(p *plan.Plan, tables ensemble.Tables) iter.Seq[[]float64] {
	return func(yield func([]float64) bool) {
		row := make([]float64, 1+len(p.Outcomes))
		for listed := range slices.Chunk(tables.Outcomes, len(row)) {
			row[0] = float64(listed[0])
			for i, outcome := range p.Outcomes {
				row[1+i] = float64(listed[1+i]) / outcome.Units
			}
			if !yield(row) {
				return
			}
		}
		if tables.Solved != nil { // a deterministic model has only run 0
			yield(append([]float64{0}, tables.Solved...))
		}
	}
}
