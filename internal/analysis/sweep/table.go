package sweep

import (
	"io"
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/model"
)

// Table writes a row for each point. It has the columns that any point needs, and a cell is empty where its point
// has no such value.
func (r *Result) Table(w io.Writer) error {
	outcomes := r.sweep.Outcomes()
	compartments := r.sweep.compartments()
	table := output.NewTable(w, r.Partial, tableHeader(r.sweep.Names(), outcomes, compartments)...)
	for _, point := range r.Points {
		for a, value := range r.sweep.Values(point.index) {
			table.Text(r.sweep.Axes[a].cell(value))
		}
		table.Numbers(float64(point.Runs))
		for _, name := range outcomes {
			o := point.outcome(name)
			table.Numbers(o.Mean, o.SD, o.CI[0], o.CI[1])
			for _, q := range run.Quantiles {
				table.Numbers(o.Quantiles[run.QuantileName(q)])
			}
		}
		for _, name := range compartments {
			table.Numbers(point.finalCount(name))
		}
		table.Numbers(point.StillGoing)
		table.Numbers(outbreakCells(point.Outbreaks))
		table.Text(point.Digest)
		table.EndRow()
	}
	return table.Flush()
}

func tableHeader(axes, outcomes, compartments []string) []string {
	runs := "runs"
	if slices.Contains(axes, runs) { // no two columns may share a name
		runs = "runs_made"
	}
	header := append(slices.Clone(axes), runs)
	for _, name := range outcomes {
		header = append(header, name)
		header = append(header, report.Statistics(name)...)
	}
	for _, name := range compartments {
		header = append(header, "final_"+name)
	}
	return append(header, "still_going", "major_share", "major_mean_size", "minor_mean_size", "digest")
}

// compartments returns the names of the compartments that any point has.
func (s *Sweep) compartments() (names []string) {
	for _, point := range s.Points {
		for _, name := range point.Plan.Compartments {
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}

// finalCount returns the mean final count of a compartment, or NaN if the point does not have it.
func (p Point) finalCount(compartment string) float64 {
	if count, has := p.Final[compartment]; has {
		return count
	}
	return math.NaN()
}

// outbreakCells returns NaN for a model that does not tell major outbreaks from minor ones.
func outbreakCells(o *model.Outbreaks) (majorShare, majorSize, minorSize float64) {
	if o == nil {
		return math.NaN(), math.NaN(), math.NaN()
	}
	return o.Major.Share, meanSize(o.Major), meanSize(o.Minor)
}

// meanSize is NaN for a kind of outbreak that no run had.
func meanSize(o model.Outbreak) float64 {
	if o.Share == 0 {
		return math.NaN()
	}
	return o.MeanSize
}
