package sweep

import (
	"io"
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/codec"
	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/run"
)

// startRow writes a point's value on each axis.
func (s *Sweep) startRow(table *output.Table, point int) {
	for a, value := range s.Values(point) {
		table.Text(s.Axes[a].cell(value))
	}
}

// header returns the names of the axes and then some others. No two columns may share a name, so an axis that has the
// name of another column is marked as varied.
func (s *Sweep) header(others []string) (names []string) {
	for _, name := range s.Names() {
		if slices.Contains(others, name) {
			name += "_varied"
		}
		names = append(names, name)
	}
	return append(names, others...)
}

// A tableColumn is one of the table of points.
type tableColumn struct {
	name string
	// write adds the cell of a point.
	write func(*output.Table, Point)
}

// Table writes a row for each point. It has the columns that any point needs, and a cell is empty where its point
// has no such value.
func (r *Result) Table(w io.Writer) error {
	columns := r.sweep.tableColumns()
	header := r.sweep.Names()
	for _, column := range columns {
		header = append(header, column.name)
	}
	table := output.NewTable(w, r.Partial, header...)
	for _, point := range r.Points {
		r.sweep.startRow(table, point.index)
		for _, column := range columns {
			column.write(table, point)
		}
		table.EndRow()
	}
	return table.Flush()
}

func (s *Sweep) tableColumns() (columns []tableColumn) {
	add := func(name string, value func(Point) float64) {
		columns = append(columns, tableColumn{name, func(table *output.Table, p Point) { table.Numbers(value(p)) }})
	}
	addMeans := func(names ...string) {
		for _, name := range names {
			add(name, func(p Point) float64 { return p.measure(name).Mean })
		}
	}
	addQuantiles := func(outcome string, levels []ensemble.Level) {
		for i, name := range report.QuantileColumns(outcome, levels) {
			add(name, func(p Point) float64 { return valueOrNaN(p.measure(outcome).Quantiles, levels[i].String()) })
		}
	}

	runs := "runs"
	if slices.Contains(s.Names(), runs) { // no two columns may share a name
		runs = "runs_made"
	}
	add(runs, Point.runsMade)
	for _, outcome := range s.Outcomes() {
		statistics := report.Statistics(outcome)
		addMeans(outcome)
		add(statistics[0], func(p Point) float64 { return p.measure(outcome).SD })
		add(statistics[1], func(p Point) float64 { return p.measure(outcome).CI[0] })
		add(statistics[2], func(p Point) float64 { return p.measure(outcome).CI[1] })
		addQuantiles(outcome, run.UsualLevels)
	}
	for _, compartment := range s.compartments() {
		add(finalPrefix+compartment, func(p Point) float64 { return p.finalCount(compartment) })
	}
	addMeans(stillGoing, majorShare, majorMeanSize, minorMeanSize)
	columns = append(columns, tableColumn{"digest", func(table *output.Table, p Point) { table.Text(p.digest()) }})

	addMeans(s.cycleMeasures()...)
	var levels []ensemble.Level
	for _, p := range s.Plans() {
		levels = report.AppendNew(levels, run.Levels(p)[len(run.UsualLevels):]...)
	}
	for _, outcome := range s.Outcomes() {
		addQuantiles(outcome, levels)
	}
	if len(s.Empty) > 0 {
		columns = append(columns, tableColumn{"note", func(table *output.Table, p Point) { table.Text(p.Note) }})
	}
	return columns
}

func (p Point) runsMade() float64 {
	if p.Result == nil {
		return math.NaN()
	}
	return float64(p.Runs)
}

func (p Point) finalCount(compartment string) float64 {
	if p.Result == nil {
		return math.NaN()
	}
	return valueOrNaN(p.Final, compartment)
}

func (p Point) digest() string {
	if p.Result == nil {
		return ""
	}
	return p.Digest
}

// SeriesTable writes the time series of each point in turn, with the columns that any of them has.
func (r *Result) SeriesTable(w io.Writer) error {
	// The fields are made twice, so that only those of one point are held at a time.
	var names []string
	rows := 0
	for _, point := range r.ran {
		fields := report.SeriesFields(point.session)
		names = report.AppendNew(names, report.FieldNames(fields)...)
		rows += len(fields[0].Values)
	}
	if err := report.CheckRows("--series", float64(rows), "sample less often with --every"); err != nil {
		return err
	}
	table := output.NewTable(w, r.Partial, r.sweep.header(names)...)
	for _, point := range r.ran {
		columns := make([][]float64, len(names))
		for _, field := range report.SeriesFields(point.session) {
			columns[slices.Index(names, field.Name)] = field.Values
		}
		for sample := range columns[0] {
			r.sweep.startRow(table, point.index)
			for _, column := range columns {
				if column == nil {
					table.Numbers(math.NaN())
				} else {
					table.Numbers(column[sample])
				}
			}
			table.EndRow()
		}
	}
	return table.Flush()
}

// OutcomesTable writes a row for each run of each point. Replay hands out the rows that one of the sweep's Points has
// listed, in order of run. It may repeat some, and may have those of a round that was not finished.
func (r *Result) OutcomesTable(w io.Writer, replay func(point int, emit func(ensemble.Tables)) error) error {
	s := r.sweep
	outcomes := s.Outcomes()
	table := output.NewTable(w, r.Partial, s.header(append([]string{"run"}, outcomes...))...)
	for i, index := range s.indices() {
		p, made := s.Points[i].Plan, float64(s.Points[i].Totals.Runs)
		written := 0.0
		err := replay(i, func(tables ensemble.Tables) {
			for row := range report.OutcomeRows(p, tables) {
				if row[0] != written || written == made {
					continue
				}
				written++
				s.startRow(table, index)
				table.Numbers(row[0])
				for _, name := range outcomes {
					if at := p.OutcomeIndex(name); at >= 0 {
						table.Numbers(row[1+at])
					} else {
						table.Numbers(math.NaN())
					}
				}
				table.EndRow()
			}
		})
		if err != nil {
			return err
		}
		if written != made {
			return codec.Invalid("the rows of its runs")
		}
	}
	return table.Flush()
}
