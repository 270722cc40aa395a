package report

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/internal/format/statefile"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report/chart"
	"github.com/epigpu/epigpu/internal/run"
)

// Attach starts the outputs that are written while a session runs, and returns what writes their rows.
// Write or Discard must follow.
func (o *Outputs) Attach(p *plan.Plan) (func(ensemble.Tables) error, error) {
	streamed := []struct {
		path  string
		start func(io.Writer, *plan.Plan) func(ensemble.Tables) error
	}{
		{o.Outcomes, OutcomesTable},
		{o.Events, EventsTable},
		{o.Trajectories, TrajectoriesTable},
	}
	if p.Runs == 1 { // Its trajectory is its time series, which Write has.
		streamed = streamed[:2]
	}
	var emitters []func(ensemble.Tables) error
	for _, table := range streamed {
		if table.path == "" {
			continue
		}
		file, err := output.Create(table.path)
		if err != nil {
			return nil, err
		}
		o.streams = append(o.streams, file)
		emitters = append(emitters, table.start(file, p))
	}
	return func(tables ensemble.Tables) (err error) {
		for _, emit := range emitters {
			err = errors.Join(err, emit(tables))
		}
		return err
	}, nil
}

// Unread reports whether every output is a stream whose reader has stopped, so that going on is of no use.
func (o *Outputs) Unread() bool {
	isRead := func(stream *output.File) bool { return !stream.ReaderGone() }
	if len(o.streams) == 0 || o.JSON || slices.ContainsFunc(o.streams, isRead) {
		return false
	}
	return o.countFiles() == len(o.streams)
}

// Discard drops the outputs that Attach started, unless they were written.
func (o *Outputs) Discard() {
	for _, file := range o.streams {
		file.Discard()
	}
}

// Write writes all the outputs. One that fails does not stop the others.
func (o *Outputs) Write(s *run.Session) error {
	var errs []error
	if o.Against != "" {
		match, err := s.Match()
		s.Against = match
		errs = append(errs, err)
	}
	for _, file := range o.streams {
		errs = append(errs, file.Commit())
	}
	if s.Plan.Runs == 1 {
		errs = append(errs, output.WriteIf(o.Trajectories, func(w io.Writer) error { return singleTrajectory(w, s) }))
	}
	errs = append(errs,
		output.WriteIf(o.Save, func(w io.Writer) error { return o.saveState(w, s) }),
		output.WriteIf(o.CSV, func(w io.Writer) error { return SeriesTable(w, s) }),
		output.WriteIf(o.Nodes, func(w io.Writer) error { return NodesTable(w, s) }),
		output.WriteIf(o.PlaceSeries, func(w io.Writer) error { return placeSeriesTable(w, s) }),
		o.writeFigure(s),
		Print(o, s.Result(), func(w io.Writer) error { return Summary(w, s) }),
	)
	return errors.Join(errs...)
}

// writeFigure refuses a stretch of time that the runs have turned out to end before.
func (o *Outputs) writeFigure(s *run.Session) error {
	if o.Framing.HasStretch() && s.Against == nil {
		if err := o.Framing.CheckEnd(s.Result().Time); err != nil {
			return err
		}
	}
	return o.WritePlot(func() chart.Figure { return Figure(s, o.Framing) })
}

// WritePlot draws a figure, if one was asked for.
func (o *Outputs) WritePlot(figure func() chart.Figure) error {
	return output.WriteIf(o.Plot, func(w io.Writer) error {
		format, err := chart.FormatOf(o.Plot)
		if err != nil {
			return err
		}
		return format.Write(w, figure())
	})
}

// Print writes a result as JSON, or in words.
func Print[T any](o *Outputs, result T, words func(io.Writer) error) error {
	if o.JSON {
		return output.Write(output.Stdout, func(w io.Writer) error { return output.JSON(w, result) })
	}
	return words(o.Files().Console())
}

// saveState writes the final state of a lattice or a field, in the format that the name of the file asks for.
func (o *Outputs) saveState(w io.Writer, s *run.Session) error {
	p := s.Plan
	state, err := s.State()
	if err != nil {
		return err
	}
	if p.Structure == plan.Field {
		return statefile.WriteField(w, o.Save, state.Shares, p.Compartments, p.Cells.Legend.Colors)
	}
	format, err := statefile.FormatOf(o.Save)
	if err != nil {
		return err
	}
	legend := p.Cells.Legend
	legend.Comment = fmt.Sprintf("%s; %s", p.Title(), extent(p, s.Result()))
	if caveat := statefile.Caveat(o.Save, legend); caveat != "" {
		fmt.Fprintln(os.Stderr, "epigpu: note:", caveat)
	}
	return format.Write(w, state.Cells, legend)
}
