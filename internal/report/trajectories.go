package report

import (
	"io"
	"slices"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/run"
)

// MaxRows is the limit on the rows of a table of trajectories, and of a sweep's series or outcomes.
const MaxRows = 100_000_000

// CheckRows refuses the table of a flag if it would have too many rows.
func CheckRows(flag string, rows float64, remedy string) error {
	if rows > MaxRows {
		return fault.At(flag, "about %s rows are past the limit of %s; %s", text.Rounded(rows), text.Grouped(MaxRows), remedy)
	}
	return nil
}

func checkTrajectoryRows(rows float64) error {
	return CheckRows("--trajectories", rows, "make fewer runs, or sample less often with --every")
}

// checkTrajectories refuses a table that cannot be written for a plan.
func checkTrajectories(p *plan.Plan) error {
	if slices.Contains(p.Compartments, "run") {
		return fault.At("--trajectories", "a compartment is named run, like the first column")
	}
	return checkTrajectoryRows(float64(p.Runs) * float64(p.LeastSamples()))
}

// A PathBudget counts the rows of trajectories whose lengths are not known before they are made.
type PathBudget struct{ runs, rows float64 }

// Allow takes in more runs of a plan. It refuses them as soon as the table is past the limit, or is sure to get there.
func (b *PathBudget) Allow(p *plan.Plan, paths []ensemble.Path) error {
	const enoughRuns, margin = 1000, 1.5
	for _, path := range paths {
		b.runs++
		b.rows += float64(len(path.Samples) / len(p.Columns))
	}
	if expected := b.rows / b.runs * float64(p.Runs); b.runs >= enoughRuns && expected > margin*MaxRows {
		return checkTrajectoryRows(expected)
	}
	return checkTrajectoryRows(b.rows)
}

// TrajectoriesTable writes the header of the table with a row for each run of an ensemble and each time, and returns what
// writes its rows.
func TrajectoriesTable(w io.Writer, p *plan.Plan) func(ensemble.Tables) error {
	table := output.NewTable(w, false, slices.Concat([]string{"run", "time"}, run.UsualColumns(p), p.Scenario.Also)...)
	reader := run.NewPathReader(p)
	return func(tables ensemble.Tables) error {
		for _, path := range tables.Paths {
			for time, row := range reader.Rows(path) {
				table.Numbers(float64(path.Run), time)
				table.Numbers(row...)
				table.EndRow()
			}
		}
		return table.Flush()
	}
}

// singleTrajectory writes the same table for a single run, from its time series.
func singleTrajectory(w io.Writer, s *run.Session) error {
	series := s.Series()
	fields := []Field{{"run", make([]float64, len(series.Times))}, {"time", series.Times}}
	for _, name := range append(run.UsualColumns(s.Plan), s.Plan.Scenario.Also...) {
		fields = append(fields, Field{name, series.Column(name).Mean})
	}
	return writeFields(w, s.Partial(), fields)
}
