package plan

import (
	"fmt"
	"math"

	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/numeric/random"
)

// Rounding is how far a sum such as 0.1 + 0.2 + 0.7 may miss what it is meant to be.
const Rounding = 1e-12

// These limits on a stepped disease keep a kernel's tables within what OpenGL promises.
const (
	maxCauses = 16
	maxTrials = 1024
)

// Rounds is one time step of a disease, as a series of Bernoulli trials. In round r, whoever has not yet moved in this
// step tries the r-th way out of their compartment, with their r-th uniform random number. Infections come first, with
// a round for each group of infectious compartments. The probability of a spontaneous exit is conditional on the
// earlier spontaneous exits not being taken, so that together they make one multinomial draw.
type Rounds struct {
	// Exits lists, for each compartment, its transitions in the order in which they are tried.
	Exits [][]int
	// Trials spells the trials out for the bit-plane engines, in order of round.
	Trials []Trial
	// RoundEnds gives, for each round, the index after its last trial.
	RoundEnds []int
}

// A Trial is a Bernoulli trial of a transition. That of an infection is for those who have exactly so many Neighbors in
// its group of infectious compartments.
type Trial struct {
	From, To, Cause, Neighbors int
	// Transition is the index of the transition.
	Transition int
}

// Thresholds holds the probabilities of a phase, in fixed point. A trial succeeds if its uniform random number is
// below its threshold.
type Thresholds struct {
	// Transitions has the conditional probability of each spontaneous transition, or that of infection by one neighbor.
	Transitions []fixed.Probability
	// Trials has the probability of each Trial. For an infection by n neighbors, that is 1 - (1-p)^n.
	Trials []fixed.Probability
}

// Draw returns the first draw of the random stream that makes up a round's uniform random number.
func Draw(round int) random.Purpose {
	return random.Transition + random.Purpose(round*random.BlocksPerUniform)
}

// PlanSteps turns the disease into trials for people with so many neighbors, and fixes the length of a run.
func (p *Plan) PlanSteps(neighbors int) error {
	d := p.Disease
	d.listExits(len(p.Compartments))
	d.listTrials(neighbors)
	if len(d.Causes) > maxCauses || len(d.Trials) > maxTrials {
		return p.Errorf("disease", "a stepped model takes at most %d groups of infectious compartments, and %d Bernoulli trials, of which an "+
			"infection has one for each group and each possible number of infectious neighbors; this disease has %d and %d",
			maxCauses, maxTrials, len(d.Causes), len(d.Trials))
	}
	p.PlanLength(p.burnsOut())
	return p.setAllThresholds()
}

// setAllThresholds fills in the Thresholds of every phase, and refuses one that starts between two steps.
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

// listExits fills in Exits, with the infections of each compartment before its spontaneous transitions.
func (d *Disease) listExits(compartments int) {
	d.Exits = make([][]int, compartments)
	for i, t := range d.Transitions {
		if t.Cause != Spontaneous {
			d.Exits[t.From] = append(d.Exits[t.From], i)
		}
	}
	for i, t := range d.Transitions {
		if t.Cause == Spontaneous {
			d.Exits[t.From] = append(d.Exits[t.From], i)
		}
	}
}

// listTrials fills in Trials and RoundEnds.
func (d *Disease) listTrials(neighbors int) {
	rounds := 0
	for _, exits := range d.Exits {
		rounds = max(rounds, len(exits))
	}
	for round := range rounds {
		for _, exits := range d.Exits {
			if round < len(exits) {
				d.addTrials(exits[round], neighbors)
			}
		}
		d.RoundEnds = append(d.RoundEnds, len(d.Trials))
	}
}

// addTrials adds one trial for a spontaneous transition, and for an infection one for each number of neighbors.
func (d *Disease) addTrials(transition, neighbors int) {
	t := d.Transitions[transition]
	trial := Trial{From: t.From, To: t.To, Cause: t.Cause, Transition: transition}
	if t.Cause == Spontaneous {
		d.Trials = append(d.Trials, trial)
		return
	}
	for n := 1; n <= neighbors; n++ {
		trial.Neighbors = n
		d.Trials = append(d.Trials, trial)
	}
}

func (p *Plan) setThresholds(phase *Phase) error {
	d := p.Disease
	thresholds := make([]fixed.Probability, len(d.Transitions))
	for c, exits := range d.Exits {
		staying := 1.0 // This is the probability of taking none of the spontaneous exits so far.
		for _, i := range exits {
			t := d.Transitions[i]
			probability := phase.Values[i]
			switch {
			case probability > 1+Rounding:
				return p.ValueError(phase, t, "%s is %s, but a probability is at most 1", p.DescribeTransition(t), text.FormatFloat(probability))
			case t.Cause != Spontaneous:
				thresholds[i] = fixed.FromFloat(min(probability, 1))
			case probability > staying+Rounding:
				return Infeasible{p.ValueError(phase, t, "the probabilities of leaving %s add up to %.12g, which is more than 1",
					p.Compartments[c], 1-staying+probability)}
			case probability == 0:
				thresholds[i] = 0
			case probability >= staying-Rounding: // The exits add up to 1, so this one takes all who are left.
				thresholds[i] = fixed.Certain
				staying = 0
			default:
				thresholds[i] = fixed.FromFloat(probability / staying)
				staying -= probability
			}
		}
	}
	phase.Thresholds = d.thresholdsOf(thresholds)
	return nil
}

// thresholdsOf works out the probabilities of the trials from those of the transitions.
func (d *Disease) thresholdsOf(transitions []fixed.Probability) Thresholds {
	thresholds := Thresholds{Transitions: transitions}
	for _, trial := range d.Trials {
		attempts := uint32(max(trial.Neighbors, 1))
		thresholds.Trials = append(thresholds.Trials, transitions[trial.Transition].AtLeastOnce(attempts))
	}
	return thresholds
}

// Schedule describes when the runs of a stepped plan change, are painted, are sampled and end. Plans with the same
// schedule can be stepped together.
func (p *Plan) Schedule() string {
	var changes []float64
	if p.HasDisease() {
		for _, phase := range p.Disease.Phases {
			changes = append(changes, phase.Start)
		}
	}
	return fmt.Sprint(changes, p.Scenario.Paints, p.Every, p.Steps, p.UntilEnd, p.Runs == 1)
}
