package sweep

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/model"
)

// A Result is a sweep summed up.
type Result struct {
	Model   string  `json:"model"`
	Backend string  `json:"backend"`
	Device  string  `json:"device"`
	Seed    int64   `json:"seed"`
	Seconds float64 `json:"seconds"`
	Partial bool    `json:"partial,omitempty"`
	Vary    []Axis  `json:"vary"`
	// Points leaves out those that have no runs yet.
	Points   []Point `json:"points"`
	Minimize string  `json:"minimize,omitempty"`
	Best     *Point  `json:"best,omitempty"`

	sweep *Sweep
	shown string // the outcome in the summary and the figure
}

// A Point is the result at one value of each axis.
type Point struct {
	Values map[string]string `json:"values"`
	*model.Result

	index int
}

// Outcomes returns the names of the outcomes that any point has.
func (s *Sweep) Outcomes() (names []string) {
	for _, point := range s.Points {
		for _, outcome := range point.Plan.Outcomes {
			if !slices.Contains(names, outcome.Name) {
				names = append(names, outcome.Name)
			}
		}
	}
	return names
}

// CheckOutcome refuses a name, given by a flag, that is neither empty nor an outcome.
func (s *Sweep) CheckOutcome(flag, name string) error {
	if known := s.Outcomes(); name != "" && !slices.Contains(known, name) {
		return fault.At(flag, "there is no outcome %q%s", name, fault.Suggest(name, known))
	}
	return nil
}

// Result sums up the runs made so far, or returns nil if there are none. Either outcome may be empty.
func (s *Sweep) Result(minimize, show string) *Result {
	r := &Result{Seconds: s.Elapsed().Seconds(), Vary: s.Axes, Minimize: minimize, sweep: s, shown: cmp.Or(show, minimize, s.Outcomes()[0])}
	for i, session := range s.Points {
		r.Partial = r.Partial || session.Partial()
		if session.Totals.Runs == 0 {
			continue
		}
		point := Point{Values: map[string]string{}, Result: session.Result(), index: i}
		for a, value := range s.Values(i) {
			point.Values[s.Axes[a].Name] = value
		}
		r.Points = append(r.Points, point)
		r.Model = point.Model
		r.Backend = point.Backend
		r.Device = point.Device
		r.Seed = point.Seed
		if o, has := point.Outcomes[minimize]; has && (r.Best == nil || o.Mean < r.Best.Outcomes[minimize].Mean) {
			r.Best = &point
		}
	}
	if len(r.Points) == 0 {
		return nil
	}
	return r
}

// outcome returns an outcome of a point, as NaN if the point does not have it.
func (p Point) outcome(name string) model.Outcome {
	o, has := p.Outcomes[name]
	nan := math.NaN()
	if !has {
		o = model.Outcome{Mean: nan, SD: nan, CI: [2]float64{nan, nan}, Quantiles: map[string]float64{}}
		for _, q := range run.Quantiles {
			o.Quantiles[run.QuantileName(q)] = nan
		}
	}
	return o
}

// Names returns the names of the axes.
func (s *Sweep) Names() (names []string) {
	for _, a := range s.Axes {
		names = append(names, a.Name)
	}
	return names
}

// Table writes a row for each point.
func (r *Result) Table(w io.Writer) error {
	header := append(r.sweep.Names(), "runs")
	outcomes := r.sweep.Outcomes()
	if at := slices.Index(header, "runs"); at < len(header)-1 {
		header[len(header)-1] = "runs_made"
	}
	for _, name := range outcomes {
		header = append(append(header, name), report.Statistics(name)...)
	}
	var compartments []string
	for _, point := range r.sweep.Points {
		for _, name := range point.Plan.Compartments {
			if !slices.Contains(compartments, name) {
				compartments = append(compartments, name)
				header = append(header, "final_"+name)
			}
		}
	}
	table := output.NewTable(w, r.Partial, append(header, "still_going", "major_share", "major_mean_size", "minor_mean_size", "digest")...)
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
			table.Numbers(where(point.Final[name], slices.Contains(r.sweep.Points[point.index].Plan.Compartments, name)))
		}
		o := cmp.Or(point.Outbreaks, &model.Outbreaks{})
		table.Numbers(point.StillGoing, where(o.Major.Share, point.Outbreaks != nil), where(o.Major.MeanSize, o.Major.Share > 0), where(o.Minor.MeanSize, o.Minor.Share > 0))
		table.Text(point.Digest)
		table.EndRow()
	}
	return table.Flush()
}

func where(v float64, exists bool) float64 {
	if !exists {
		return math.NaN()
	}
	return v
}

func (r *Result) heading() (title, extent string) {
	name, setting := r.sweep.Points[0].Plan.Heading()
	for _, point := range r.sweep.Points {
		if n, s := point.Plan.Heading(); n != name || s != setting {
			name, setting = r.Model, ""
		}
	}
	extent = fmt.Sprintf("%s, %s each, seed %d", text.Count(len(r.Points), "point"), text.Count(r.Points[0].Runs, "run"), r.Seed)
	if r.Partial {
		extent = "PARTIAL, interrupted after " + extent
	}
	return strings.TrimSpace("sweep of " + name + " " + setting), extent
}

// Write gives the shown outcome at each point, and the best point.
func (r *Result) Write(w io.Writer) error {
	out := report.Columns(w)
	title, extent := r.heading()
	fmt.Fprintf(out, "%s\n%s\n%s: %s\n%.3g s\n\n", title, extent, r.Backend, r.Device, r.Seconds)
	r.list(out)
	if r.Best != nil {
		best, rivals := r.Best.Outcomes[r.Minimize], 0
		fmt.Fprintf(out, "\nbest: %s, where the mean %s is %s\n", r.sweep.Label(r.Best.index), r.Minimize, text.Rounded(best.Mean))
		for _, point := range r.Points {
			if point.index != r.Best.index && point.outcome(r.Minimize).CI[0] <= best.CI[1] {
				rivals++
			}
		}
		if rivals > 0 {
			fmt.Fprintf(out, "Its confidence interval overlaps that of %s.\n", text.Count(rivals, "other point"))
		}
	}
	return out.Flush()
}

func (r *Result) list(out io.Writer) {
	if !slices.ContainsFunc(r.Points, func(p Point) bool { return p.Runs > 1 }) {
		fmt.Fprintf(out, "%s\t%s\n", strings.Join(r.sweep.Names(), "\t"), r.shown)
		for _, point := range r.Points {
			fmt.Fprintf(out, "%s\t%s\n", strings.Join(r.sweep.Values(point.index), "\t"), text.Rounded(point.outcome(r.shown).Mean))
		}
		return
	}
	fmt.Fprintf(out, "%s\t%s: 95%% of runs lie in\tmean\t%s confidence interval for the mean\n",
		strings.Join(r.sweep.Names(), "\t"), r.shown, report.Percent(r.Points[0].Confidence))
	for _, point := range r.Points {
		o := point.outcome(r.shown)
		mean, margin := text.PlusMinus(o.Mean, o.CI[1]-o.Mean)
		fmt.Fprintf(out, "%s\t%s to %s\t%s\t%s\n", strings.Join(r.sweep.Values(point.index), "\t"),
			text.Rounded(o.Quantiles["0.025"]), text.Rounded(o.Quantiles["0.975"]), mean, margin)
	}
}
