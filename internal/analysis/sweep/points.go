// Package sweep runs a scenario at every combination of some values.
package sweep

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/model"
)

// A Sweep is its points, with the last axis running fastest. All have the same seed, so each equals a run
// of its own scenario, and neighbors differ less by chance.
type Sweep struct {
	Axes   []Axis
	Points []*run.Session
	// Notes are the remarks on all points, each once.
	Notes []string

	lastRound []run.Mark
}

// New checks every point and makes its plan. A point's keys come from the scenario, then its variant, then
// override, then the axes.
func New(planner *plan.Planner, base *model.Scenario, override func(*model.Scenario) error, axes []Axis) (*Sweep, error) {
	s := &Sweep{Axes: axes}
	if len(base.Variants) > 0 && s.variants() < 0 {
		all := Axis{Name: variantAxis}
		for _, v := range base.Variants {
			all.Values = append(all.Values, v.Name)
		}
		s.Axes = append([]Axis{all}, axes...)
	}
	n, err := s.size()
	if err != nil {
		return nil, err
	}
	seed := planner.DrawSeed(base)
	dropped, reasons := map[string]int{}, map[string]plan.Ignored{}
	var plans []*plan.Plan
	var bytes int
	for i := range n {
		scenario, err := s.scenario(i, base, override)
		if err != nil {
			return nil, err
		}
		if scenario.Seed == nil {
			scenario.Seed = &seed
		}
		p, ignored, err := planner.Lenient(scenario)
		if err != nil {
			return nil, fmt.Errorf("at %s: %w", s.Label(i), err)
		}
		for _, key := range ignored {
			dropped[key.Key]++
			reasons[key.Key] = key
		}
		plans = append(plans, p)
		bytes += p.PointBytes()
	}
	if err := memory.Check(bytes); err != nil {
		return nil, fmt.Errorf("--vary: %s: %w", text.Count(n, "point"), err)
	}
	if err := plan.ShareTimeStep(plans); err != nil {
		return nil, err
	}
	s.Notes = gatherNotes(plans)
	for _, p := range plans {
		schema, _ := p.Schema(false, false) // only a time series can be refused
		schema.Nodes = 0                    // a sweep says nothing of single cities
		s.Points = append(s.Points, run.New(p, schema))
	}
	for _, key := range slices.Sorted(maps.Keys(dropped)) {
		switch reason := reasons[key]; {
		case dropped[key] < n:
		case reason.InFile && s.leavesOut(base.Variants):
			s.Notes = append(s.Notes, reason.Note())
		default:
			return nil, reason
		}
	}
	return s, nil
}

// gatherNotes returns the notes of all plans, each once. Of many that differ only in their numbers, it keeps
// the first few.
func gatherNotes(plans []*plan.Plan) (notes []string) {
	const mostAlike = 3
	numbers := regexp.MustCompile(`\d[\d.,]*`)
	alike := map[string]int{}
	for _, p := range plans {
		for _, note := range p.Notes {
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
	}
	return notes
}

// variants returns the index of the axis of variants, or -1.
func (s *Sweep) variants() int {
	return slices.IndexFunc(s.Axes, func(a Axis) bool { return a.Name == variantAxis })
}

func (s *Sweep) leavesOut(variants []model.Variant) bool {
	return slices.ContainsFunc(variants, func(v model.Variant) bool { return !slices.Contains(s.Axes[s.variants()].Values, v.Name) })
}

func (s *Sweep) size() (n int, err error) {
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
		point, position[a] = point/len(s.Axes[a].Values), point%len(s.Axes[a].Values)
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

func (s *Sweep) scenario(point int, base *model.Scenario, override func(*model.Scenario) error) (*model.Scenario, error) {
	values := s.Values(point)
	scenario, err := base.Clone()
	if a := s.variants(); a >= 0 {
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
		return nil, fault.At("--vary", "%s", strings.ReplaceAll(err.Error(), "--", ""))
	}
	return scenario, nil
}
