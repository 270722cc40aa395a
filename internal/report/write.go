package report

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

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
		flag  string
		start func(io.Writer, *plan.Plan) func(ensemble.Tables) error
	}{
		{"--outcomes", OutcomesTable},
		{"--events", EventsTable},
		{"--trajectories", TrajectoriesTable},
	}
	if p.Runs == 1 { // Its trajectory is its time series, which Write has.
		streamed = streamed[:2]
	}
	var emitters []func(ensemble.Tables) error
	for _, table := range streamed {
		if memory := o.Kept.file(table.flag); memory != nil {
			emitters = append(emitters, table.start(memory, p))
		}
		path := o.path(table.flag)
		if path == "" {
			continue
		}
		file, err := output.Create(path)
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
	if len(o.streams) == 0 || o.JSON || o.Kept != nil || slices.ContainsFunc(o.streams, isRead) {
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
		errs = append(errs, o.Deliver("--trajectories", func(w io.Writer) error { return singleTrajectory(w, s) }))
	}
	errs = append(errs,
		output.WriteIf(o.Save, func(w io.Writer) error { return o.saveState(w, o.Save, s) }),
		o.keepState(s),
		o.Deliver("--csv", func(w io.Writer) error { return SeriesTable(w, s) }),
		o.Deliver("--nodes", func(w io.Writer) error { return NodesTable(w, s) }),
		o.Deliver("--place-series", func(w io.Writer) error { return placeSeriesTable(w, s) }),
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
	if k := o.Kept; k != nil && k.Draws && !time.Now().Before(k.DrawsAfter) {
		k.Figure = new(figure())
	}
	return output.WriteIf(o.Plot, func(w io.Writer) error {
		format, err := chart.FormatOf(o.Plot)
		if err != nil {
			return err
		}
		return format.Write(w, figure())
	})
}

// Print writes a result as JSON, or in words. If outputs are kept, it keeps both and prints neither.
func Print[T any](o *Outputs, result T, words func(io.Writer) error) (err error) {
	if o.Kept != nil {
		var summary bytes.Buffer
		o.Kept.JSON, err = json.Marshal(result)
		err = errors.Join(err, words(&summary))
		o.Kept.Words = summary.Bytes()
		return err
	}
	if o.JSON {
		return output.Write(output.Stdout, func(w io.Writer) error { return output.JSON(w, result) })
	}
	return words(o.Files().Console())
}

// keepState keeps the final state as an .npy file, if that is asked for.
func (o *Outputs) keepState(s *run.Session) error {
	if memory := o.Kept.file("--save"); memory != nil {
		return o.saveState(memory, "state.npy", s)
	}
	return nil
}

// saveState writes the final state of a lattice or a field, in the format that the name of the file asks for.
func (o *Outputs) saveState(w io.Writer, path string, s *run.Session) error {
	p := s.Plan
	state, err := s.State()
	if err != nil {
		return err
	}
	if p.Structure == plan.Field {
		return statefile.WriteField(w, path, state.Shares, p.Compartments, p.Cells.Legend.Colors)
	}
	format, err := statefile.FormatOf(path)
	if err != nil {
		return err
	}
	legend := p.Cells.Legend
	legend.Comment = fmt.Sprintf("%s; %s", p.Title(), extent(p, s.Result()))
	if caveat := statefile.Caveat(path, legend); caveat != "" && o.Note != nil {
		o.Note(caveat)
	}
	return format.Write(w, state.Cells, legend)
}
