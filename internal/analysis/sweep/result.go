package sweep

import (
	"cmp"
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/plan"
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
	shown string // the measure in the summary and the figure
	// ran has those of the Points that are not empty.
	ran []Point
}

// A Point is the result at one value of each axis.
type Point struct {
	Values map[string]string `json:"values"`
	// Note says why a point cannot run. It then has no Result.
	Note string `json:"note,omitempty"`
	*model.Result

	// index is the point's place among all the combinations.
	index   int
	session *run.Session
}

// Outcomes returns the names of the outcomes that any point has.
func (s *Sweep) Outcomes() (names []string) {
	for _, point := range s.Points {
		for _, outcome := range point.Plan.Outcomes {
			names = report.AppendNew(names, outcome.Name)
		}
	}
	return names
}

// defaultOutcome returns the outcome that is shown if none is asked for.
func (s *Sweep) defaultOutcome() string {
	if s.Points[0].Plan.HasFinalSize() {
		return plan.FinalSize
	}
	return plan.Peak
}

// Result sums up the runs made so far, or returns nil if there are none. The best point is the one with the least mean
// of the measure minimize, and show is the measure to list and draw. Either may be empty.
func (s *Sweep) Result(minimize, show string) *Result {
	minimize, show = s.fullName(minimize), s.fullName(show)
	r := &Result{
		Seconds:  s.Elapsed().Seconds(),
		Vary:     s.Axes,
		Minimize: minimize,
		sweep:    s,
		shown:    cmp.Or(show, minimize, s.defaultOutcome()),
	}
	indices := s.indices()
	for i, session := range s.Points {
		r.Partial = r.Partial || session.Partial()
		if session.Totals.Runs == 0 {
			continue
		}
		point := Point{Values: s.namedValues(indices[i]), Result: session.Result(), index: indices[i], session: session}
		r.ran = append(r.ran, point)
		r.Model = point.Model
		r.Backend = point.Backend
		r.Device = point.Device
		r.Seed = point.Seed
		mean := point.measure(minimize).Mean
		if !math.IsNaN(mean) && (r.Best == nil || mean < r.Best.measure(minimize).Mean) {
			r.Best = &point
		}
	}
	if len(r.ran) == 0 {
		return nil
	}
	r.Points = slices.Clone(r.ran)
	for _, empty := range s.Empty {
		r.Points = append(r.Points, Point{Values: s.namedValues(empty.Index), Note: empty.Note, index: empty.Index})
	}
	slices.SortFunc(r.Points, func(a, b Point) int { return cmp.Compare(a.index, b.index) })
	return r
}

func (s *Sweep) namedValues(point int) map[string]string {
	values := map[string]string{}
	for a, value := range s.Values(point) {
		values[s.Axes[a].Name] = value
	}
	return values
}

// Names returns the names of the axes.
func (s *Sweep) Names() (names []string) {
	for _, a := range s.Axes {
		names = append(names, a.Name)
	}
	return names
}
