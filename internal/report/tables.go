package report

import (
	"io"
	"slices"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/run"
)

// Statistics returns the names of the columns that describe a number over an ensemble, after its mean.
func Statistics(name string) []string {
	names := []string{name + "_sd", name + "_ci_low", name + "_ci_high"}
	for _, q := range run.Quantiles {
		names = append(names, name+"_q"+run.QuantileName(q))
	}
	return names
}

// SeriesTable writes the time series: the time, the counts or their means, and then for an ensemble the
// statistics of each. The matching equations come last, if the session has them.
func SeriesTable(w io.Writer, s *run.Session) error {
	series := s.Series()
	header := []string{"time"}
	var withStatistics []run.Column
	for _, column := range series.Columns {
		header = append(header, column.Name)
		if column.SD != nil {
			withStatistics = append(withStatistics, column)
		}
	}
	for _, column := range withStatistics {
		header = append(header, Statistics(column.Name)...)
	}
	var matched [][]float64
	for c, name := range s.Plan.Columns {
		if column := s.Against.Column(s.Plan, c); column != nil {
			header = append(header, "ode_"+name)
			matched = append(matched, column)
		}
	}
	table := output.NewTable(w, s.Partial(), header...)
	for i, time := range series.Times {
		table.Numbers(time)
		for _, column := range series.Columns {
			table.Numbers(column.Mean[i])
		}
		for _, column := range withStatistics {
			table.Numbers(column.SD[i], column.Mean[i]-column.Margin[i], column.Mean[i]+column.Margin[i])
			for _, quantile := range column.Quantiles {
				table.Numbers(quantile[i])
			}
		}
		for _, column := range matched {
			table.Numbers(column[i])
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
		for row := range slices.Chunk(tables.Outcomes, len(header)) {
			number, values := row[0], row[1:]
			table.Numbers(float64(number))
			for i, outcome := range p.Outcomes {
				table.Numbers(float64(values[i]) / outcome.Units)
			}
			table.EndRow()
		}
		if tables.Solved != nil { // a deterministic model has only run 0
			table.Numbers(0)
			table.Numbers(tables.Solved...)
			table.EndRow()
		}
		return table.Flush()
	}
}
