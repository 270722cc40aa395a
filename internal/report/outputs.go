package report

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/internal/format/statefile"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report/chart"
	"github.com/epigpu/epigpu/internal/run"
)

// Outputs is what the output flags ask for. An empty path asks for nothing.
type Outputs struct {
	JSON     bool   `json:"json"`
	Exact    bool   `json:"exact"`
	CSV      string `json:"csv"`
	Outcomes string `json:"outcomes"`
	Plot     string `json:"plot"`
	Save     string `json:"save"`
	Events   string `json:"events"`
	Nodes    string `json:"nodes"`
	// Against is "ode", or empty.
	Against string `json:"against"`
	// Minimize and Show name outcomes of a sweep.
	Minimize string `json:"minimize"`
	Show     string `json:"show"`

	streams []*output.File
}

// Files lists the paths that were given.
func (o *Outputs) Files() output.Files {
	return output.Files{
		{Flag: "--csv", Path: o.CSV}, {Flag: "--outcomes", Path: o.Outcomes}, {Flag: "--plot", Path: o.Plot}, {Flag: "--save", Path: o.Save},
		{Flag: "--events", Path: o.Events}, {Flag: "--nodes", Path: o.Nodes},
	}
}

func (o *Outputs) paths() []*string {
	return []*string{&o.CSV, &o.Outcomes, &o.Plot, &o.Save, &o.Events, &o.Nodes}
}

// Within makes relative paths count from a folder, if that still exists.
func (o *Outputs) Within(folder string) {
	if _, err := os.Stat(folder); err != nil {
		return
	}
	for _, path := range o.paths() {
		if *path != "" && *path != output.Stdout && !filepath.IsAbs(*path) {
			*path = filepath.Join(folder, *path)
		}
	}
}

// Override takes whatever later flags ask for. Standard output goes to the latest that wants it.
func (o *Outputs) Override(later Outputs) {
	console := later.JSON || later.Files().UsesStdout()
	for i, path := range o.paths() {
		if *path == output.Stdout && console {
			*path = ""
		}
		*path = cmp.Or(*later.paths()[i], *path)
	}
	o.JSON = later.JSON || o.JSON && !console
	o.Exact = later.Exact || o.Exact
	o.Against = cmp.Or(later.Against, o.Against)
	o.Minimize = cmp.Or(later.Minimize, o.Minimize)
	o.Show = cmp.Or(later.Show, o.Show)
}

// Wanted reports whether any output was asked for.
func (o *Outputs) Wanted() bool {
	return o.JSON || o.Exact || o.Against != "" || slices.ContainsFunc(o.Files(), func(f output.Flagged) bool { return f.Path != "" })
}

// Check refuses, before any work is done, outputs that could not be written or would replace an input.
func (o *Outputs) Check(inputs ...string) error {
	if _, err := chart.FormatOf(o.Plot); o.Plot != "" && err != nil {
		return err
	}
	if _, err := statefile.FormatOf(o.Save); o.Save != "" && err != nil {
		return err
	}
	return o.Files().Check(o.JSON, inputs)
}

// Schema returns what a session must keep for the outputs, and refuses those that the plan has nothing for.
func (o *Outputs) Schema(p *plan.Plan) (ensemble.Schema, error) {
	if err := o.checkComparisons(p); err != nil {
		return ensemble.Schema{}, err
	}
	switch {
	case p.Structure == plan.Field && statefile.CheckField(o.Save) != nil:
		return ensemble.Schema{}, statefile.CheckField(o.Save)
	case o.Save != "" && !p.HasCells():
		return ensemble.Schema{}, fault.At("--save", "%s has no cells to save", p.Scenario.Model)
	case o.Save != "" && p.Runs > 1:
		return ensemble.Schema{}, fault.At("--save", "an ensemble has no one final state; leave out --runs")
	case o.Events != "" && !p.ListsInfections:
		return ensemble.Schema{}, fault.At("--events", "only %s knows who infected whom", p.ModelsWith(func(t plan.Traits) bool { return t.ListsInfections }))
	case o.Nodes != "" && !p.OnGraph():
		return ensemble.Schema{}, fault.At("--nodes", "there is no graph")
	}
	schema, err := p.Schema(o.CSV != "" || o.Plot != "" || o.Against != "", o.Outcomes != "")
	schema.Events = o.Events != ""
	if o.Nodes != "" {
		schema.Nodes = p.Graph.Nodes()
	}
	return schema, err
}

// checkComparisons refuses the exact distribution and the matching equations, where the plan has none.
func (o *Outputs) checkComparisons(p *plan.Plan) error {
	if o.Exact {
		if _, err := p.Rule.Exact(p); err != nil {
			return fault.Place("--exact", err)
		}
	}
	if o.Against != "" {
		return fault.Place("--against", run.CheckMatch(p))
	}
	return nil
}

// Attach starts the outputs that are written while a session runs, and returns what writes their rows.
// Write or Discard must follow.
func (o *Outputs) Attach(p *plan.Plan) (func(ensemble.Tables) error, error) {
	var emitters []func(ensemble.Tables) error
	for i, table := range []func(io.Writer, *plan.Plan) func(ensemble.Tables) error{OutcomesTable, EventsTable} {
		if path := []string{o.Outcomes, o.Events}[i]; path != "" {
			file, err := output.Create(path)
			if err != nil {
				return nil, err
			}
			o.streams, emitters = append(o.streams, file), append(emitters, table(file, p))
		}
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
		return false // as nearly always, and this is asked at every pause of a run
	}
	wanted := slices.DeleteFunc(o.Files(), func(f output.Flagged) bool { return f.Path == "" })
	return len(wanted) == len(o.streams)
}

// Discard drops the outputs that Attach started, unless they were written.
func (o *Outputs) Discard() {
	for _, file := range o.streams {
		file.Discard()
	}
}

// Write writes all the outputs. One that fails does not stop the others.
func (o *Outputs) Write(s *run.Session) error {
	errs := []error{nil}
	if o.Against != "" {
		s.Against, errs[0] = s.Match()
	}
	for _, file := range o.streams {
		errs = append(errs, file.Commit())
	}
	return errors.Join(append(errs,
		output.WriteIf(o.Save, func(w io.Writer) error { return o.saveState(w, s) }),
		output.WriteIf(o.CSV, func(w io.Writer) error { return SeriesTable(w, s) }),
		output.WriteIf(o.Nodes, func(w io.Writer) error { return NodesTable(w, s) }),
		o.WritePlot(func() chart.Figure { return Figure(s) }),
		Print(o, s.Result(), func(w io.Writer) error { return Summary(w, s) }),
	)...)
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

func (o *Outputs) saveState(w io.Writer, s *run.Session) error {
	state, err := s.State()
	if err != nil {
		return err
	}
	if p := s.Plan; p.Structure == plan.Field {
		return statefile.WriteField(w, o.Save, state.Shares, p.Compartments, p.Cells.Legend.Colors)
	}
	format, err := statefile.FormatOf(o.Save)
	if err != nil {
		return err
	}
	legend := s.Plan.Cells.Legend
	legend.Comment = fmt.Sprintf("%s; %s", s.Plan.Title(), extent(s.Plan, s.Result()))
	if caveat := statefile.Caveat(o.Save, legend); caveat != "" {
		fmt.Fprintln(os.Stderr, "epigpu: note:", caveat)
	}
	return format.Write(w, state.Cells, legend)
}
