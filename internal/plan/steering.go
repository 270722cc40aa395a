package plan

import (
	"slices"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/model"
)

// Steering changes the parameters of a run, and paints it, as it goes, at a cost that does not grow with the changes made. Its
// plan forgets the phases that are over, and only its log has them all.
type Steering struct {
	// Plan is what the engine must follow. It holds for the present step and those to come.
	Plan *Plan

	// scheduled has the changes of the scenario, and log those that were made while the run went on.
	scheduled  []model.Change
	log        []model.Change
	ownsPaints bool
}

// Steer starts from a plan at time 0.
func Steer(p *Plan) *Steering { return &Steering{Plan: p, scheduled: p.Scenario.Changes} }

// Set changes some parameters from the present time on, which is never before that of the last call.
func (s *Steering) Set(now float64, values map[string]float64) error {
	changed, err := s.Plan.withoutPast(now).WithChanges(now, values)
	if err != nil {
		return err
	}
	s.Plan = changed
	// Only the entries of the present time, which are at the end of the log, can be replaced.
	present := len(s.log)
	for present > 0 && s.log[present-1].Time == now {
		present--
	}
	s.log = append(s.log[:present], withValues(s.log[present:], now, values)...)
	return nil
}

// Paint adds some paints at the present time. Its cost does not grow with the earlier ones, unless later ones are scheduled.
func (s *Steering) Paint(now float64, paints []model.Paint) error {
	p := s.Plan
	if !p.TakesPaint() {
		return fault.New("%s has no cells or nodes to paint", p.Scenario.Model)
	}
	paints = slices.Clone(paints)
	planned := make([]Paint, len(paints))
	for i := range paints {
		paints[i].Time = now
		paints[i].At = slices.Clone(paints[i].At)
		var err error
		if planned[i], err = p.readPaint("paint", paints[i]); err != nil {
			return err
		}
	}
	// The lists are extended in place once they are the steering's own. The plans that shared them are no longer followed.
	edited := p.copy()
	if !s.ownsPaints {
		edited.Paints = slices.Clone(p.Paints)
		edited.Scenario.Paints = slices.Clone(p.Scenario.Paints)
		s.ownsPaints = true
	}
	edited.Paints = slices.Insert(edited.Paints, p.PaintsBy(now), planned...)
	edited.Scenario.Paints = append(edited.Scenario.Paints, paints...)
	s.Plan = edited
	return nil
}

// Scenario returns one that repeats the run up to a time. It shares its parts with the steering.
func (s *Steering) Scenario(now float64) *model.Scenario {
	scenario := s.Plan.Until(now).Scenario
	scenario.Changes = slices.Concat(s.scheduled, s.log)
	return scenario
}

// withoutPast returns the plan with the changes before a time folded into at most two: the one that holds at
// that time, and the one that held when the time step under way began.
func (p *Plan) withoutPast(now float64) *Plan {
	if !p.HasDisease() {
		return p
	}
	stepBegan := p.lastStepTime(now)
	edited := p.copy()
	d := edited.Disease
	d.acted = make([]bool, len(d.Transitions))
	copy(d.acted, p.Disease.acted)
	var kept []model.Change
	for i, phase := range d.Phases {
		if phase.Start >= now {
			break
		}
		for t, value := range phase.Values {
			d.acted[t] = d.acted[t] || value > 0
		}
		_, end := d.PhaseFrom(phase.Start)
		isLatest := end >= now
		heldAtStepStart := phase.Start <= stepBegan && stepBegan < end
		isChange := i > 0 // The first phase comes from the parameters of the scenario.
		if isChange && (isLatest || heldAtStepStart) {
			kept = append(kept, model.Change{Time: phase.Start, Parameters: phase.Parameters})
		}
	}
	for _, change := range p.Scenario.Changes {
		if change.Time >= now {
			kept = append(kept, change)
		}
	}
	edited.Scenario.Changes = kept
	return edited
}
