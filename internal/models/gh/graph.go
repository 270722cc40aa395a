package gh

import (
	"cmp"
	"strconv"

	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// planGraph makes the automaton a disease with a compartment for each state, all of whose transitions are certain.
// The engines of the model network can then run it.
func (r *Rule) planGraph(p *plan.Plan) error {
	s := p.Scenario
	err := p.RefuseAny("this is for a lattice, not a graph",
		plan.Given("size", s.Width != 0), plan.Given("neighborhood", s.Neighborhood != ""),
		plan.Given("boundary", s.Boundary != ""), plan.Given("load", s.Load != ""))
	if err != nil {
		return err
	}
	if err := cmp.Or(p.CheckOneStart(), p.OpenGraph()); err != nil {
		return err
	}
	p.NoteUnusedWeights()
	p.Nodes = &plan.Nodes{AtRisk: []int{0}, Cases: p.StatesIn(p.Transmitting)}

	stages := &plan.Plan{Scenario: &model.Scenario{}, Traits: plan.Traits{Stepped: true}}
	if err := stages.UseDisease(r.chainOfStages()); err != nil {
		return err
	}
	if err := stages.PlanSteps(1); err != nil {
		return err
	}
	r.network = network.RuleOfStages(p, stages.Disease)
	if err := p.PlanPaints(); err != nil {
		return err
	}
	if s.Soup {
		p.PlanSoupOfNodes()
		return nil
	}
	seeding, err := r.seeding(p)
	if err != nil {
		return err
	}
	return p.PlanStartingNodes(seeding)
}

func (r *Rule) chainOfStages() *model.Disease {
	states := r.Last() + 1
	name := func(state int) string { return "s" + strconv.Itoa(state%states) }
	infection := model.Transition{From: name(0), To: name(1), Rate: "1", By: map[string]string{}}
	d := &model.Disease{Compartments: []string{name(0)}, Transitions: []model.Transition{infection}}
	for state := 1; state < states; state++ {
		d.Compartments = append(d.Compartments, name(state))
		d.Transitions = append(d.Transitions, model.Transition{From: name(state), To: name(state + 1), Rate: "1"})
		if r.compartment(state) == infectious {
			infection.By[name(state)] = "1"
		}
	}
	return d
}

// NetworkRule implements network.Runnable, for a plan on a graph.
func (r *Rule) NetworkRule() *network.Rule { return r.network }
