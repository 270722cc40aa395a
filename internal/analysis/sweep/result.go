package sweep

import (
	"cmp"
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/plan"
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

	// index is the point's place among the sweep's Points.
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

// defaultOutcome returns the outcome that is shown if none is asked for.
func (s *Sweep) defaultOutcome() string {
	if s.Points[0].Plan.HasFinalSize() {
		return plan.FinalSize
	}
	return plan.Peak
}

// CheckOutcome refuses a name, given by a flag, that is neither empty nor an outcome.
func (s *Sweep) CheckOutcome(flag, name string) error {
	known := s.Outcomes()
	if name != "" && !slices.Contains(known, name) {
		return fault.At(flag, "there is no outcome %q%s", name, fault.Suggest(name, known))
	}
	return nil
}

// Result sums up the runs made so far, or returns nil if there are none. The best point is the one with the least mean
// of the outcome minimize, and show is the outcome to list and draw. Either may be empty.
func (s *Sweep) Result(minimize, show string) *Result {
	r := &Result{
		Seconds:  s.Elapsed().Seconds(),
		Vary:     s.Axes,
		Minimize: minimize,
		sweep:    s,
		shown:    cmp.Or(show, minimize, s.defaultOutcome()),
	}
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
		o, has := point.Outcomes[minimize]
		if has && (r.Best == nil || o.Mean < r.Best.Outcomes[minimize].Mean) {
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
	if o, has := p.Outcomes[name]; has {
		return o
	}
	nan := math.NaN()
	missing := model.Outcome{Mean: nan, SD: nan, CI: [2]float64{nan, nan}, Quantiles: map[string]float64{}}
	for _, q := range run.Quantiles {
		missing.Quantiles[run.QuantileName(q)] = nan
	}
	return missing
}

// Names returns the names of the axes.
func (s *Sweep) Names() (names []string) {
	for _, a := range s.Axes {
		names = append(names, a.Name)
	}
	return names
}
