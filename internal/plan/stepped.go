package plan

import (
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/numeric/random"
)

// Rounding is how far a sum such as 0.1 + 0.2 + 0.7 may miss what it is meant to be.
const Rounding = 1e-12

// Limits of a stepped disease, which keep a kernel's tables within what OpenGL promises.
const (
	maxCauses = 16
	maxTrials = 1024
)

// Rounds is a disease as a series of trials. In round r, whoever has not yet moved in this step tries
// the r-th way out of their compartment, with their r-th uniform. Infections come first, a round for
// each set of causes. A spontaneous exit has its chance given that the earlier ones were not taken.
type Rounds struct {
	// Exits lists, for each compartment, its transitions in the order in which they are tried.
	Exits [][]int
	// Trials spells the trials out for the bit-plane engines, in order of round.
	Trials []Trial
	// RoundEnds gives, for each round, the index after its last case.
	RoundEnds []int
}

// A Trial is a transition, for those who have exactly so many neighbors among its causes.
type Trial struct {
	From, To, Cause, Neighbors int
	// Transition is the index of the transition.
	Transition int
}

// Thresholds holds the chances of a phase.
type Thresholds struct {
	// Transitions is the chance of a spontaneous transition, or of infection by a single neighbor.
	Transitions []fixed.Probability
	// Trials has the chance of each Case.
	Trials []fixed.Probability
}

// Draw returns the first random draw of a round's uniform.
func Draw(round int) random.Purpose {
	return random.Transition + random.Purpose(round*random.BlocksPerUniform)
}

// PlanSteps turns the disease into trials for people with so many neighbors, and fixes the length of a run.
func (p *Plan) PlanSteps(neighbors int) error {
	d := p.Disease
	d.Exits = make([][]int, len(p.Compartments))
	for _, infections := range []bool{true, false} {
		for i, t := range d.Transitions {
			if infections == (t.Cause != Spontaneous) {
				d.Exits[t.From] = append(d.Exits[t.From], i)
			}
		}
	}
	d.listTrials(neighbors)
	if len(d.Causes) > maxCauses || len(d.Trials) > maxTrials {
		return p.Errorf("disease", "a stepped model takes at most %d groups of infectious compartments, and %d Bernoulli trials, of which an "+
			"infection has one for each group and each possible number of infectious neighbors; this disease has %d and %d",
			maxCauses, maxTrials, len(d.Causes), len(d.Trials))
	}
	p.PlanLength(p.burnsOut())
	return p.setAllThresholds()
}

func (p *Plan) setAllThresholds() error {
	for i := range p.Disease.Phases {
		phase := &p.Disease.Phases[i]
		if phase.Start != math.Trunc(phase.Start) {
			return p.Errorf(phase.ChangeKey, "time %v is not a whole step", phase.Start)
		}
		p.noteLateChange(phase)
		if err := p.setThresholds(phase); err != nil {
			return err
		}
	}
	return nil
}

func (d *Disease) listTrials(neighbors int) {
	for round := 0; slices.ContainsFunc(d.Exits, func(exits []int) bool { return len(exits) > round }); round++ {
		for _, exits := range d.Exits {
			if round >= len(exits) {
				continue
			}
			t := d.Transitions[exits[round]]
			if t.Cause == Spontaneous {
				d.Trials = append(d.Trials, Trial{t.From, t.To, t.Cause, 0, exits[round]})
				continue
			}
			for n := 1; n <= neighbors; n++ {
				d.Trials = append(d.Trials, Trial{t.From, t.To, t.Cause, n, exits[round]})
			}
		}
		d.RoundEnds = append(d.RoundEnds, len(d.Trials))
	}
}

func (p *Plan) setThresholds(phase *Phase) error {
	d := p.Disease
	each := make([]fixed.Probability, len(d.Transitions))
	for c, exits := range d.Exits {
		left := 1.0
		for _, i := range exits {
			t, chance := d.Transitions[i], phase.Values[i]
			switch {
			case chance > 1+Rounding:
				return p.ValueError(phase, t, "%s is %s, but a probability is at most 1", p.DescribeTransition(t), text.FormatFloat(chance))
			case t.Cause != Spontaneous:
				each[i] = fixed.FromFloat(min(chance, 1))
			case chance > left+Rounding:
				return p.ValueError(phase, t, "the probabilities of leaving %s add up to %.12g, which is more than 1", p.Compartments[c], 1-left+chance)
			case chance > 0 && chance >= left-Rounding:
				each[i], left = fixed.Certain, 0
			case chance > 0:
				each[i], left = fixed.FromFloat(chance/left), left-chance
			}
		}
	}
	phase.Thresholds.Transitions = each
	for _, c := range d.Trials {
		phase.Thresholds.Trials = append(phase.Thresholds.Trials, each[c.Transition].AtLeastOnce(uint32(max(c.Neighbors, 1))))
	}
	return nil
}
