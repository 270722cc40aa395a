package report

import (
	"cmp"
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
	JSON         bool   `json:"json"`
	Exact        bool   `json:"exact"`
	CSV          string `json:"csv"`
	Outcomes     string `json:"outcomes"`
	Plot         string `json:"plot"`
	Save         string `json:"save"`
	Events       string `json:"events"`
	Nodes        string `json:"nodes"`
	Trajectories string `json:"trajectories,omitempty"`
	PlaceSeries  string `json:"place_series,omitempty"`
	// Series is for a sweep.
	Series  string  `json:"series,omitempty"`
	Framing Framing `json:"framing,omitzero"`
	// Against is "ode", or empty.
	Against string `json:"against"`
	// Minimize and Show name outcomes of a sweep.
	Minimize string `json:"minimize"`
	Show     string `json:"show"`

	// Kept, if set, takes outputs in memory.
	Kept *Kept `json:"-"`

	// Note, if set, is given the remarks on the files that are written.
	Note func(string) `json:"-"`

	// streams are the files that are written while the runs are made.
	streams []*output.File
}

// Files lists the flags that name an output file, each with its path, which may be empty.
func (o *Outputs) Files() output.Files {
	return output.Files{
		{Flag: "--csv", Path: o.CSV},
		{Flag: "--outcomes", Path: o.Outcomes},
		{Flag: "--plot", Path: o.Plot},
		{Flag: "--save", Path: o.Save},
		{Flag: "--events", Path: o.Events},
		{Flag: "--nodes", Path: o.Nodes},
		{Flag: "--trajectories", Path: o.Trajectories},
		{Flag: "--place-series", Path: o.PlaceSeries},
		{Flag: "--series", Path: o.Series},
	}
}

func (o *Outputs) paths() []*string {
	return []*string{&o.CSV, &o.Outcomes, &o.Plot, &o.Save, &o.Events, &o.Nodes, &o.Trajectories, &o.PlaceSeries, &o.Series}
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
	laterUsesStdout := later.JSON || later.Files().UsesStdout()
	laterPaths := later.paths()
	for i, path := range o.paths() {
		if *path == output.Stdout && laterUsesStdout {
			*path = ""
		}
		*path = cmp.Or(*laterPaths[i], *path)
	}
	o.JSON = later.JSON || o.JSON && !laterUsesStdout
	o.Framing.override(later.Framing)
	o.Exact = later.Exact || o.Exact
	o.Against = cmp.Or(later.Against, o.Against)
	o.Minimize = cmp.Or(later.Minimize, o.Minimize)
	o.Show = cmp.Or(later.Show, o.Show)
}

// Wanted reports whether any output was asked for.
func (o *Outputs) Wanted() bool {
	return o.JSON || o.Exact || o.Against != "" || o.countFiles() > 0
}

// countFiles returns the number of files that were asked for.
func (o *Outputs) countFiles() (count int) {
	for _, path := range o.paths() {
		if *path != "" {
			count++
		}
	}
	return count
}

// Check refuses, before any work is done, outputs that could not be written or would replace an input.
func (o *Outputs) Check(inputs ...string) error {
	if o.Plot != "" {
		if _, err := chart.FormatOf(o.Plot); err != nil {
			return err
		}
	}
	if o.Save != "" {
		if _, err := statefile.FormatOf(o.Save); err != nil {
			return err
		}
	}
	return o.Files().Check(o.JSON, inputs)
}

// Schema returns what a session must keep for the outputs, and refuses those that the plan has nothing for.
func (o *Outputs) Schema(p *plan.Plan) (ensemble.Schema, error) {
	if err := o.checkComparisons(p); err != nil {
		return ensemble.Schema{}, err
	}
	if err := o.checkFiles(p); err != nil {
		return ensemble.Schema{}, err
	}
	if err := o.Framing.Check(p); err != nil {
		return ensemble.Schema{}, err
	}
	schema, err := p.Schema(o.UsesSeries() || o.Against != "", o.Wants("--outcomes"))
	schema.Events = o.Wants("--events")
	schema.Paths = o.Wants("--trajectories") && p.Runs > 1
	if o.Wants("--nodes") {
		schema.Nodes = p.Graph.Nodes()
	}
	if o.Wants("--place-series") && err == nil {
		schema.PlaceColumns, err = checkPlaceSeries(p)
	}
	return schema, err
}

// UsesSeries reports whether an output of a run shows its time series.
func (o *Outputs) UsesSeries() bool {
	return o.Draws() || slices.ContainsFunc([]string{"--csv", "--trajectories", "--place-series"}, o.Wants)
}

// checkFiles refuses a final state, or a table of infections, nodes or trajectories, where the plan has none.
func (o *Outputs) checkFiles(p *plan.Plan) error {
	if p.Structure == plan.Field {
		if err := statefile.CheckField(o.Save); err != nil {
			return err
		}
	}
	switch {
	case o.Wants("--save") && !p.HasCells():
		return fault.At("--save", "%s has no cells to save", p.Scenario.Model)
	case o.Wants("--save") && p.Runs > 1:
		return fault.At("--save", "an ensemble has no one final state; leave out --runs")
	case o.Wants("--events") && !p.ListsInfections:
		listsInfections := func(t plan.Traits) bool { return t.ListsInfections }
		return fault.At("--events", "only %s knows who infected whom", p.ModelsWith(listsInfections))
	case o.Wants("--nodes") && !p.OnGraph():
		return fault.At("--nodes", "there is no graph")
	case o.Wants("--trajectories"):
		return checkTrajectories(p)
	}
	return nil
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
