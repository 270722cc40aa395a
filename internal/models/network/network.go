// Package network is any disease in steps on a graph, with ring quarantine. A node with n infectious neighbors is
// infected with the probability 1 - (1-beta)^n.
//
// The random stream suits bit-sliced engines, which make many runs at once, one in each bit, or lane, of a word. A back
// end supplies a Kernel with some lanes, and this package's Run drives it.
package network

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// Model is the row of the table of models.
var Model = plan.Model{Name: "network", Traits: traits, Build: build}

// The model's own outcomes.
const (
	// quarantineMass is the number of steps spent in quarantine, for each person.
	quarantineMass = "quarantine_mass"
	// peakLoad is the most that a weighted sum of the infectious, the enclosed and the quarantined has been.
	peakLoad = "peak_load"
	// cost is the mass, plus a weight for each step of sickness, for each person.
	cost = "cost"
)

// Traits returns those of any plan that this package's engines run.
func Traits() plan.Traits {
	return plan.Traits{Engine: "network", Structure: plan.Network, Stepped: true, RunsTogether: 64, Pace: 5}
}

func traits(s *model.Scenario) plan.Traits {
	t := Traits()
	t.Quarantines = cmp.Or(s.Quarantine, "none") != "none"
	return t
}

func build(p *plan.Plan) (err error) {
	rule := &Rule{}
	p.Rule = rule
	if rule.Quarantine, err = planQuarantine(p); err != nil {
		return err
	}
	if err := p.PlanDisease(); err != nil {
		return err
	}
	if err := p.PlanDiseaseNodes(); err != nil {
		return err
	}
	p.NoteUnusedWeights()
	rule.Segmentation = segmentation.Of(p.Graph)
	if err := p.PlanSteps(1); err != nil {
		return err
	}
	rule.planOutcomes(p)
	if p.Quarantines {
		p.Setting += fmt.Sprintf(", %s quarantine", p.Scenario.Quarantine)
	}
	return nil
}

func (r *Rule) planOutcomes(p *plan.Plan) {
	s := p.Scenario
	s.CaseCost = cmp.Or(s.CaseCost, new(5.0))
	s.LoadWeights = cmp.Or(s.LoadWeights, &[3]float64{1, 1, 1})
	for i, weight := range s.LoadWeights {
		r.loadWeights[i] = int64(math.Round(plan.LoadScale * weight))
	}
	r.caseCost = float64(*s.CaseCost*infectiousPeriod(p)) / float64(p.Population)

	p.AddOutcome(quarantineMass, plan.FixedScale)
	p.AddOutcome(peakLoad, plan.LoadScale)
	if !math.IsNaN(r.caseCost) && !math.IsInf(r.caseCost, 0) {
		p.AddOutcome(cost, plan.FixedScale)
	}
}

// infectiousPeriod returns the mean number of steps for which a case transmits, under the starting values. That is
// an entry of V^-1 t, where V has the flows out of and among the infected compartments, and t marks those that
// transmit. It is NaN or infinite if a case may never stop.
func infectiousPeriod(p *plan.Plan) float64 {
	d, n := p.Disease, len(p.Infected)
	flows := mat.NewDense(n, n, nil)
	entered := -1
	for i, t := range d.Transitions {
		from := slices.Index(p.Infected, t.From)
		to := slices.Index(p.Infected, t.To)
		if t.Cause != plan.Spontaneous && entered < 0 {
			entered = to
		}
		if t.Cause != plan.Spontaneous || from < 0 {
			continue
		}
		probability := d.Phases[0].Values[i]
		flows.Set(from, from, flows.At(from, from)+probability)
		if to >= 0 {
			flows.Set(from, to, flows.At(from, to)-probability)
		}
	}
	times := mat.NewVecDense(n, nil)
	for i, c := range p.Infected {
		if slices.Contains(p.Transmitting, c) {
			times.SetVec(i, 1)
		}
	}
	if entered < 0 || times.SolveVec(flows, times) != nil {
		return math.NaN()
	}
	// Rounding hides the last digits, which depend on the processor.
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(times.AtVec(entered), 'e', 10, 64), 64)
	return rounded
}
