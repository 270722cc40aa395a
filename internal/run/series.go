package run

import "github.com/epigpu/epigpu/internal/ensemble"

// A Series is the time series of a run, or the summary of those of an ensemble.
type Series struct {
	Times   []float64
	Columns []Column
}

// A Column is one count over time. For a single run it has only Mean, which is the count itself.
type Column struct {
	Name     string
	Mean, SD []float64
	// Margin is half the width of the confidence interval for the mean.
	Margin []float64
	// Quantiles has a line for each of the package's Quantiles.
	Quantiles [][]float64
	// Paths are the sample paths of the first runs. Each stops where its run did.
	Paths [][]float64
}

// Series returns the time series of the runs made so far. Runs that have ended count with their last sample.
func (s *Session) Series() *Series {
	series := &Series{}
	for c := range s.Plan.Columns {
		series.Columns = append(series.Columns, s.column(c))
	}
	// The last sample is taken when the longest run ends, which may be before the next sampling time.
	series.Times = make([]float64, len(series.Columns[0].Mean))
	for i := range series.Times {
		series.Times[i] = min(s.Plan.SampleTime(i), s.endTime(s.Totals))
	}
	return series
}

// endTime returns the length of the longest of some runs, in the plan's time.
func (s *Session) endTime(t *ensemble.Totals) float64 { return float64(t.End) / s.Plan.TimeUnits() }

func (s *Session) column(c int) Column {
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
		column.Quantiles = make([][]float64, len(Quantiles))
		for distribution := range t.Column(c) {
			column.appendSummary(distribution, s.Plan.Scenario.Confidence)
		}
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

// appendSummary adds the next sampling time, given the distribution of the count over the runs.
func (c *Column) appendSummary(distribution *ensemble.Histogram, confidence float64) {
	sum := distribution.Sum()
	c.Mean = append(c.Mean, sum.Mean())
	c.SD = append(c.SD, sum.SD())
	c.Margin = append(c.Margin, sum.Margin(confidence))
	for i, value := range distribution.Quantiles(Quantiles) {
		c.Quantiles[i] = append(c.Quantiles[i], value)
	}
}
