package plan

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/model"
)

// A Phase is an interval of time over which the parameters are constant.
type Phase struct {
	Start      float64
	Parameters map[string]float64
	// Values has the rate of each transition, or in a stepped model its probability.
	Values []float64
	// Thresholds are for a stepped model.
	Thresholds Thresholds
	// ChangeKey is the key of the change that starts the phase, or empty for the first.
	ChangeKey string
}

// planPhases makes a phase of the starting values, and one for each time at which some of them change.
func (p *Plan) planPhases() error {
	s := p.Scenario
	first, err := p.firstPhase()
	if err != nil {
		return err
	}
	s.Parameters = first.Parameters
	phases := []Phase{first}
	for _, i := range orderByTime(s.Changes) {
		last := phases[len(phases)-1]
		next := Phase{Start: s.Changes[i].Time, Parameters: maps.Clone(last.Parameters), ChangeKey: "change." + strconv.Itoa(i)}
		if err := p.assign(&next, s.Changes[i].Parameters); err != nil {
			return err
		}
		// Changes at one time act together, so only their joint effect has to make sense.
		if next.Start == last.Start && last.ChangeKey != "" {
			phases = phases[:len(phases)-1]
		}
		phases = append(phases, next)
	}
	p.Disease.Phases = phases
	for i := range phases {
		if err := p.evaluate(&phases[i]); err != nil {
			return err
		}
	}
	return nil
}

// firstPhase takes each parameter from the scenario, or else from the defaults of the disease.
func (p *Plan) firstPhase() (Phase, error) {
	s, d := p.Scenario, p.Disease.Definition
	first := Phase{Parameters: map[string]float64{}}
	maps.Copy(first.Parameters, d.Defaults)
	if err := p.assign(&first, s.Parameters); err != nil {
		return Phase{}, err
	}
	var missing []string
	for _, name := range d.Parameters {
		if _, given := first.Parameters[name]; !given {
			missing = append(missing, name)
		}
	}
	if len(missing) > 0 {
		return Phase{}, p.Errorf("set."+missing[0], "missing: %s needs a value for %s", d.Name, strings.Join(missing, ", "))
	}
	return first, nil
}

// orderByTime returns the indices of some changes, in order of time. Those of one time keep their order.
func orderByTime(changes []model.Change) []int {
	order := make([]int, len(changes))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(changes[a].Time, changes[b].Time) })
	return order
}

// assign gives some parameters of a phase new values, and refuses a name that the disease does not have.
func (p *Plan) assign(phase *Phase, values map[string]float64) error {
	d := p.Disease.Definition
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if !slices.Contains(d.Parameters, name) {
			message := fmt.Sprintf("the disease %s has no parameter %s%s", d.Name, name, fault.Suggest(name, d.Parameters))
			if phase.ChangeKey != "" {
				return p.Errorf(phase.ChangeKey, "%s", message)
			}
			return p.Ignoredf("set."+name, "%s", message)
		}
		phase.Parameters[name] = values[name]
	}
	return nil
}

// evaluate works out the Values of a phase from its parameters.
func (p *Plan) evaluate(phase *Phase) error {
	for _, t := range p.Disease.Transitions {
		value := t.value.Value(phase.Parameters)
		phase.Values = append(phase.Values, value)
		if value < 0 || math.IsNaN(value) || math.IsInf(value, 0) {
			return p.ValueError(phase, t, "%s is %v, which is negative or not finite", p.DescribeTransition(t), value)
		}
	}
	return nil
}

// ValueError reports a bad value of a transition. It blames the change that starts the phase, or else the
// transition's first parameter.
func (p *Plan) ValueError(phase *Phase, t Transition, format string, args ...any) error {
	key := "disease"
	if names := t.value.Names(); len(names) > 0 {
		key = "set." + names[0]
	}
	return p.Errorf(cmp.Or(phase.ChangeKey, key), format, args...)
}

// ExitRate returns the sum of a compartment's spontaneous rates.
func (d *Disease) ExitRate(phase *Phase, compartment int) (rate float64) {
	for i, t := range d.Transitions {
		if t.From == compartment && t.Cause == Spontaneous {
			rate += phase.Values[i]
		}
	}
	return rate
}

// PhaseFrom returns the phase that holds from a time on, and when it ends, which may be never.
func (d *Disease) PhaseFrom(time float64) (phase *Phase, end float64) {
	next := sort.Search(len(d.Phases), func(i int) bool { return d.Phases[i].Start > time })
	end = math.Inf(1)
	if next < len(d.Phases) {
		end = d.Phases[next].Start
	}
	return &d.Phases[next-1], end
}

// PhaseAt returns the phase that governs the step from a time, and the time at which it ends.
func (d *Disease) PhaseAt(step int) (phase *Phase, end int) {
	phase, until := d.PhaseFrom(float64(step))
	return phase, int(min(until, MaxSteps))
}
