// Package sweep runs a scenario at every combination of some values.
package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/model"
)

// A Sweep has a point for each combination of values, with the last axis running fastest. All points have the same
// seed (common random numbers). So each equals a run of its own scenario, and there is less noise between neighbors.
type Sweep struct {
	Axes []Axis
	// Points has those that can run, and Empty the others. Both are in order.
	Points []*run.Session
	Empty  []EmptyPoint
	// Notes are the remarks on all points, each once.
	Notes []string

	// lastRound has where each point stood at the end of the last whole round.
	lastRound []run.Mark
}

// An EmptyPoint is one whose values cannot hold together. Its JSON is a stored format.
type EmptyPoint struct {
	// Index is its place among all the combinations.
	Index int    `json:"index"`
	Note  string `json:"note"`
}

// indices returns the place of each of the Points among all the combinations.
func (s *Sweep) indices() (indices []int) {
	empty := s.Empty
	for index := range len(s.Points) + len(s.Empty) {
		if len(empty) > 0 && empty[0].Index == index {
			empty = empty[1:]
		} else {
			indices = append(indices, index)
		}
	}
	return indices
}

// Plans returns those of the Points.
func (s *Sweep) Plans() (plans []*plan.Plan) {
	for _, point := range s.Points {
		plans = append(plans, point.Plan)
	}
	return plans
}

// New checks every point and makes its plan. A point's keys come from the scenario, then its variant, then
// override, then the axes.
func New(planner *plan.Planner, base *model.Scenario, override func(*model.Scenario) error, axes []Axis) (*Sweep, error) {
	s := &Sweep{Axes: axes}
	if len(base.Variants) > 0 && s.variantAxisIndex() < 0 {
		s.Axes = append([]Axis{axisOfVariants(base.Variants)}, axes...)
	}
	plans, neverUsed, err := s.planPoints(planner, base, override)
	if err != nil {
		return nil, err
	}
	if err := checkMemory(plans); err != nil {
		return nil, err
	}
	if err := plan.ShareTimeStep(plans); err != nil {
		return nil, err
	}
	var notes []string
	for _, empty := range s.Empty {
		notes = append(notes, "the point "+s.Label(empty.Index)+" cannot run, so its row is empty: "+empty.Note)
	}
	for _, p := range plans {
		notes = append(notes, p.Notes...)
	}
	s.Notes = distinctNotes(notes)
	for _, ignored := range neverUsed {
		// A key that no point uses is a mistake, unless the file may mean it for a variant that is not run.
		if !ignored.InFile || !s.leavesOut(base.Variants) {
			return nil, ignored
		}
		s.Notes = append(s.Notes, ignored.Note())
	}
	for _, p := range plans {
		s.Points = append(s.Points, run.New(p, withoutCities(p.SummarySchema())))
	}
	return s, nil
}

// withoutCities leaves out of a schema what a sweep says nothing of.
func withoutCities(schema ensemble.Schema) ensemble.Schema {
	schema.Nodes, schema.Cities, schema.Groups = 0, false, 0
	return schema
}

// Keep makes the points of a sweep that has not begun keep their time series, or list their runs. It refuses what
// would be too large.
func (s *Sweep) Keep(series, rows bool) error {
	var runs, samples float64
	bytes := 0
	for _, point := range s.Points {
		p := point.Plan
		schema, err := p.Schema(series, rows)
		if err != nil {
			return err
		}
		point.Totals = ensemble.New(withoutCities(schema))
		runs += float64(p.Runs)
		if series && !p.UntilEnd {
			samples += float64(p.Samples())
			bytes += 2 * p.SeriesBytes() // Each round marks a copy.
		}
	}
	if rows {
		if err := report.CheckRows("--outcomes", runs, "make fewer runs"); err != nil {
			return err
		}
	}
	if err := memory.Check(bytes); err != nil {
		return fault.At("--series", "sample less often with --every, as there is no room for the time series of %s (%v)", text.Count(len(s.Points), "point"), err)
	}
	return report.CheckRows("--series", samples, "sample less often with --every")
}

func axisOfVariants(variants []model.Variant) Axis {
	axis := Axis{Name: variantAxis}
	for _, v := range variants {
		axis.Values = append(axis.Values, v.Name)
	}
	return axis
}

// planPoints makes the plan of each point. A key need only apply to some points. Those that apply to none are
// returned too, in alphabetical order. A point that is infeasible goes to Empty, unless all are.
func (s *Sweep) planPoints(planner *plan.Planner, base *model.Scenario, override func(*model.Scenario) error) (plans []*plan.Plan, neverUsed []plan.Ignored, err error) {
	points, err := s.countPoints()
	if err != nil {
		return nil, nil, err
	}
	seed := planner.DrawSeed(base)
	timesIgnored := map[string]int{}
	reasons := map[string]plan.Ignored{}
	var firstInfeasible error
	for point := range points {
		scenario, err := s.scenario(point, base, override)
		if err != nil {
			return nil, nil, err
		}
		if scenario.Seed == nil {
			scenario.Seed = &seed
		}
		p, ignored, err := planner.Lenient(scenario)
		for _, reason := range ignored {
			timesIgnored[reason.Key]++
			reasons[reason.Key] = reason
		}
		if _, infeasible := errors.AsType[plan.Infeasible](err); infeasible {
			s.Empty = append(s.Empty, EmptyPoint{Index: point, Note: strings.TrimPrefix(err.Error(), "--")})
			firstInfeasible = cmp.Or(firstInfeasible, fmt.Errorf("no point can run; at %s: %w", s.Label(point), err))
			continue
		}
		if err != nil {
			return nil, nil, fmt.Errorf("at %s: %w", s.Label(point), err)
		}
		plans = append(plans, p)
	}
	if len(plans) == 0 {
		return nil, nil, firstInfeasible
	}
	for _, key := range slices.Sorted(maps.Keys(reasons)) {
		if timesIgnored[key] == points {
			neverUsed = append(neverUsed, reasons[key])
		}
	}
	return plans, neverUsed, nil
}

// checkMemory refuses a sweep whose points would not all fit in memory.
func checkMemory(plans []*plan.Plan) error {
	bytes := 0
	for _, p := range plans {
		bytes += p.PointBytes()
	}
	if err := memory.Check(bytes); err != nil {
		return fmt.Errorf("--vary: %s: %w", text.Count(len(plans), "point"), err)
	}
	return nil
}

// distinctNotes returns each note once. Of many that differ only in their numbers, it keeps the first few.
func distinctNotes(all []string) (notes []string) {
	const mostAlike = 3
	numbers := regexp.MustCompile(`\d[\d.,]*`)
	alike := map[string]int{}
	for _, note := range all {
		shape := numbers.ReplaceAllString(note, "")
		if alike[shape] > mostAlike || slices.Contains(notes, note) {
			continue
		}
		alike[shape]++
		if alike[shape] > mostAlike {
			note += " (more notes like this are left out)"
		}
		notes = append(notes, note)
	}
	return notes
}

// variantAxisIndex returns the index of the axis of variants, or -1.
func (s *Sweep) variantAxisIndex() int {
	return slices.IndexFunc(s.Axes, func(a Axis) bool { return a.Name == variantAxis })
}

// leavesOut reports whether any of a scenario's variants is not run.
func (s *Sweep) leavesOut(variants []model.Variant) bool {
	return slices.ContainsFunc(variants, func(v model.Variant) bool { return !slices.Contains(s.Axes[s.variantAxisIndex()].Values, v.Name) })
}

// countPoints returns the number of points. It refuses axes that share a key, or that make too many.
func (s *Sweep) countPoints() (n int, err error) {
	if len(s.Axes) == 0 {
		return 0, fault.At("--vary", "missing: name a key and its values, as in --vary beta=0.1:0.5:0.1")
	}
	var keys []string
	n = 1
	for _, a := range s.Axes {
		for _, key := range a.keys() {
			if slices.Contains(keys, key) {
				return 0, fault.At("--vary", "%s is varied twice", key)
			}
			keys = append(keys, key)
		}
		n *= len(a.Values)
		if n > MaxPoints {
			return 0, fault.At("--vary", "that makes more points than the limit of %d", MaxPoints)
		}
	}
	return n, nil
}

// Position returns the index of a point's value on each axis.
func (s *Sweep) Position(point int) []int {
	position := make([]int, len(s.Axes))
	for a := len(s.Axes) - 1; a >= 0; a-- {
		length := len(s.Axes[a].Values)
		position[a] = point % length
		point /= length
	}
	return position
}

// Values returns a point's value on each axis.
func (s *Sweep) Values(point int) (values []string) {
	for a, i := range s.Position(point) {
		values = append(values, s.Axes[a].Values[i])
	}
	return values
}

// Label names a point.
func (s *Sweep) Label(point int) string {
	var parts []string
	for a, value := range s.Values(point) {
		parts = append(parts, s.Axes[a].Name+"="+value)
	}
	return strings.Join(parts, ", ")
}

// scenario returns that of a point.
func (s *Sweep) scenario(point int, base *model.Scenario, override func(*model.Scenario) error) (*model.Scenario, error) {
	values := s.Values(point)
	scenario, err := base.Clone()
	if a := s.variantAxisIndex(); a >= 0 {
		scenario, err = base.Variant(values[a])
	}
	if err != nil {
		return nil, fault.Place("--vary", err)
	}
	if err := override(scenario); err != nil {
		return nil, err
	}
	for a, axis := range s.Axes {
		for _, key := range axis.keys() {
			if scenario.Disease != nil && slices.Contains(scenario.Disease.Parameters, key) {
				key = "set." + key
			}
			if key != variantAxis {
				err = errors.Join(err, scenario.Set(key, values[a]))
			}
		}
	}
	if err != nil {
		// The errors name the keys as flags, which is not how they were given.
		return nil, fault.At("--vary", "%s", strings.ReplaceAll(err.Error(), "--", ""))
	}
	return scenario, nil
}
