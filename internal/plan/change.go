package plan

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/model"
)

// copy returns a plan whose scenario and disease can be edited.
func (p *Plan) copy() *Plan {
	edited := *p
	edited.Scenario = new(*p.Scenario)
	edited.Notes = nil
	if p.HasDisease() {
		edited.Disease = new(*p.Disease)
	}
	return &edited
}

// WithChange returns the plan with a parameter changed from a time on. The engines of p can run it.
func (p *Plan) WithChange(time float64, parameter string, value float64) (*Plan, error) {
	return p.WithChanges(time, map[string]float64{parameter: value})
}

// WithChanges is WithChange for several parameters, whose new values need only hold together.
func (p *Plan) WithChanges(time float64, values map[string]float64) (*Plan, error) {
	if !p.HasDisease() {
		return nil, p.Errorf("change", "%s has no parameters that can change", p.Scenario.Model)
	}
	names := slices.Sorted(maps.Keys(values))
	for _, name := range names {
		if value := values[name]; math.IsNaN(value) || math.IsInf(value, 0) {
			return nil, fault.At(name, "%v is not a finite number", value)
		}
	}
	edited := p.copy()
	edited.Scenario.Changes = withValues(p.Scenario.Changes, time, values)
	if err := edited.replanPhases(); err != nil {
		return nil, fault.Move(strings.Join(names, ", "), err) // The rest of the scenario has been checked, so a new value is at fault.
	}
	return edited, nil
}

// replanPhases works out again all that depends on the values of the parameters.
func (p *Plan) replanPhases() error {
	if err := p.planPhases(); err != nil {
		return err
	}
	p.assignRoles()
	if p.Stepped {
		return p.setAllThresholds()
	}
	return p.checkRates()
}

// withValues returns a copy of some changes, and one more. A slider sends many values for one time, of which only
// the last counts.
func withValues(changes []model.Change, time float64, values map[string]float64) []model.Change {
	names := slices.Sorted(maps.Keys(values))
	changes = slices.DeleteFunc(slices.Clone(changes), func(c model.Change) bool {
		return c.Time == time && slices.Equal(slices.Sorted(maps.Keys(c.Parameters)), names)
	})
	return append(changes, model.Change{Time: time, Parameters: maps.Clone(values)})
}

// WithPaint returns the plan with one more paint. The engines of p can run it.
func (p *Plan) WithPaint(paint model.Paint) (*Plan, error) {
	edited := p.copy()
	edited.Scenario.Paints = append(slices.Clone(p.Scenario.Paints), paint)
	return edited, edited.PlanPaints()
}

// Frozen returns a plan whose parameters stay as they are at a time.
func (p *Plan) Frozen(time float64) *Plan {
	edited := p.copy()
	phase, _ := p.Disease.PhaseFrom(time)
	edited.Disease.Phases = []Phase{*phase}
	edited.Disease.Phases[0].Start = 0
	return edited
}

// WithRuns returns the plan of the first so many runs.
func (p *Plan) WithRuns(runs int) *Plan {
	edited := p.copy()
	edited.Runs = runs
	edited.Scenario.Runs = runs
	return edited
}

// Until returns the plan of runs that end at a time.
func (p *Plan) Until(time float64) *Plan {
	edited := p.copy()
	edited.UntilEnd = p.lengthIsLimit && p.LastPaintTime() == 0
	if p.Stepped {
		edited.Steps = int(time)
		edited.Scenario.Steps = new(edited.Steps)
		return edited
	}
	edited.Scenario.Time = &time
	edited.Continuous = Continuous{End: time, Interval: cmp.Or(p.Scenario.Every, defaultInterval(time))}
	if dt := p.Continuous.TimeStep; dt != 0 {
		edited.PlanTimeStep(dt)
	}
	return edited
}
