package run

import "github.com/epigpu/epigpu/internal/ensemble"

// A Series is a result over time.
type Series struct {
	Times   []float64
	Columns []Column
}

// A Column is one count over time. Of a single run it has only Mean, which is the count itself.
type Column struct {
	Name     string
	Mean, SD []float64
	// Margin is half the width of the confidence interval for the mean.
	Margin []float64
	// Quantiles has a line for each of the package's Quantiles.
	Quantiles [][]float64
	// Paths are the first runs. Each stops where its run did.
	Paths [][]float64
}

// Series returns the time series of the runs made so far. Runs that have ended count with their last sample.
func (s *Session) Series() *Series {
	t, series := s.Totals, &Series{}
	for c, name := range s.Plan.Columns {
		column := Column{Name: name}
		for _, path := range t.Series.Paths {
			line := make([]float64, 0, len(path.Samples)/t.Columns)
			for i := c; i < len(path.Samples); i += t.Columns {
				line = append(line, float64(path.Samples[i]))
			}
			column.Paths = append(column.Paths, line)
		}
		switch {
		case t.Solution != nil:
			column.Mean = make([]float64, 0, len(t.Solution.Samples)/t.Columns)
			for i := c; i < len(t.Solution.Samples); i += t.Columns {
				column.Mean = append(column.Mean, t.Solution.Samples[i])
			}
		case t.Single:
			column.Mean, column.Paths = column.Paths[0], nil
		default:
			column.Quantiles = make([][]float64, len(Quantiles))
			for h := range t.Column(c) {
				column.add(h, s.Plan.Scenario.Confidence)
			}
		}
		series.Columns = append(series.Columns, column)
	}
	series.Times = make([]float64, len(series.Columns[0].Mean))
	for i := range series.Times {
		series.Times[i] = min(s.Plan.SampleTime(i), float64(t.End)/s.Plan.TimeUnits())
	}
	return series
}

func (c *Column) add(h *ensemble.Histogram, confidence float64) {
	sum := h.Sum()
	c.Mean, c.SD, c.Margin = append(c.Mean, sum.Mean()), append(c.SD, sum.SD()), append(c.Margin, sum.Margin(confidence))
	for i, value := range h.Quantiles(Quantiles) {
		c.Quantiles[i] = append(c.Quantiles[i], value)
	}
}
