package run

import (
	"iter"

	"github.com/epigpu/epigpu/internal/ensemble"
)

// A Series is the time series of a run, or the summary of those of an ensemble.
type Series struct {
	Times []float64
	// Columns has the plan's own, and then those that are derived from them.
	Columns []Column
	// Levels are those of the columns' quantiles.
	Levels []ensemble.Level
}

// Column returns the column of a name, or nil.
func (s *Series) Column(name string) *Column {
	for c := range s.Columns {
		if s.Columns[c].Name == name {
			return &s.Columns[c]
		}
	}
	return nil
}

// A Column is one count over time. For a single run it has only Mean, which is the count itself.
type Column struct {
	Name     string
	Mean, SD []float64
	// Margin is half the width of the confidence interval for the mean.
	Margin []float64
	// Quantiles has a line for each of the series' Levels.
	Quantiles [][]float64
	// Paths are the sample paths of the first runs. Each stops where its run did.
	Paths [][]float64
}

// Series returns the time series of the runs made so far. Runs that have ended count with their last sample.
func (s *Session) Series() *Series {
	series := &Series{Levels: Levels(s.Plan)}
	for c := range s.Plan.Columns {
		series.Columns = append(series.Columns, s.column(c, series.Levels))
	}
	// The last sample is taken when the longest run ends, which may be before the next sampling time.
	series.Times = make([]float64, len(series.Columns[0].Mean))
	for i := range series.Times {
		series.Times[i] = min(s.Plan.SampleTime(i), s.endTime(s.Totals))
	}
	s.derive(series)
	return series
}

// endTime returns the length of the longest of some runs, in the plan's time.
func (s *Session) endTime(t *ensemble.Totals) float64 { return float64(t.End) / s.Plan.TimeUnits() }

func (s *Session) column(c int, levels []ensemble.Level) Column {
	t := s.Totals
	column := Column{Name: s.Plan.Columns[c]}
	switch {
	case t.Solution != nil:
		column.Mean = columnOf(t.Solution.Samples, t.Columns, c)
	case t.Single:
		column.Mean = columnOf(t.Series.Paths[0].Samples, t.Columns, c)
	default:
		for _, path := range t.Series.Paths {
			column.Paths = append(column.Paths, columnOf(path.Samples, t.Columns, c))
		}
		column.summarize(t.Column(c), levels, s.Plan.Scenario.Confidence)
	}
	if units := s.Plan.ColumnUnits(c); units != 1 {
		return column.mapped(column.Name, func(_ int, v float64) float64 { return v / units })
	}
	return column
}

// columnOf picks one column out of a table that is stored row by row.
func columnOf[T int64 | float64](table []T, width, c int) []float64 {
	values := make([]float64, len(table)/width)
	for row := range values {
		values[row] = float64(table[row*width+c])
	}
	return values
}

// summarize fills in the statistics, given the distribution over the runs at each sampling time.
func (c *Column) summarize(distributions iter.Seq[*ensemble.Histogram], levels []ensemble.Level, confidence float64) {
	c.Quantiles = make([][]float64, len(levels))
	for distribution := range distributions {
		sum := distribution.Sum()
		c.Mean = append(c.Mean, sum.Mean())
		c.SD = append(c.SD, sum.SD())
		c.Margin = append(c.Margin, sum.Margin(confidence))
		for i, value := range distribution.Quantiles(levels) {
			c.Quantiles[i] = append(c.Quantiles[i], value)
		}
	}
}

// mapped returns the column of a quantity that is in proportion to this one at each sample.
func (c *Column) mapped(name string, scale func(sample int, v float64) float64) Column {
	line := func(values []float64) (scaled []float64) {
		for sample, v := range values {
			scaled = append(scaled, scale(sample, v))
		}
		return scaled
	}
	mapped := Column{Name: name, Mean: line(c.Mean), SD: line(c.SD), Margin: line(c.Margin)}
	for _, quantile := range c.Quantiles {
		mapped.Quantiles = append(mapped.Quantiles, line(quantile))
	}
	for _, path := range c.Paths {
		mapped.Paths = append(mapped.Paths, line(path))
	}
	return mapped
}
