package lattice

import (
	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/cpu/internal/tiles"
	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/plan"
)

// A round is one of plan.Rounds under the probabilities of one phase. It leaves out what has the probability 0.
type round struct {
	// The certain trials have the probability 1. The sampled ones need a random number, and have the thresholds.
	sampled, certain []plan.Trial
	thresholds       []simd.Threshold
	// transitions lists those that the trials are for, at most one out of each compartment.
	transitions []int
}

func newRounds(d *plan.Disease, phase *plan.Phase) []round {
	rounds := make([]round, len(d.RoundEnds))
	start := 0
	for i, end := range d.RoundEnds {
		r := &rounds[i]
		var probabilities []fixed.Probability
		for t := start; t < end; t++ {
			probability := phase.Thresholds.Trials[t]
			if probability == fixed.Certain {
				r.certain = append(r.certain, d.Trials[t])
			} else if probability != 0 {
				r.sampled = append(r.sampled, d.Trials[t])
				probabilities = append(probabilities, probability)
			}
		}
		r.thresholds = simd.Thresholds(probabilities)
		for _, exits := range d.Exits {
			if i < len(exits) && phase.Thresholds.Transitions[exits[i]] != 0 {
				r.transitions = append(r.transitions, exits[i])
			}
		}
		start = end
	}
	return rounds
}

// transitions makes the transitions of one step for an array of cells, given their numbers of infectious neighbors.
type transitions struct {
	simd.Logic
	disease *plan.Disease
	// flows counts the cells that have made each transition since takeFlows.
	flows []int64

	// masks holds masks of simd.BatchWords words, end to end. Mask c marks the cells of compartment c that have not yet moved
	// in this step. After the compartments comes a mask for each sampled trial of a round.
	masks []uint64
	// success marks the cells whose trial has succeeded in a round, and scratch helps to add the certain ones.
	success, scratch []uint64
	// The kernels' arguments are kept here so that a call allocates nothing.
	sampler  simd.Bernoulli
	moveArgs simd.Move
}

func newTransitions(d *plan.Disease, kernels simd.Set) *transitions {
	t := &transitions{
		Logic:   simd.Logic{Kernels: kernels},
		disease: d,
		flows:   make([]int64, len(d.Transitions)),
		masks:   simd.Words(simd.BatchWords * (len(d.Exits) + len(d.Trials))),
		success: simd.Words(simd.BatchWords),
		scratch: simd.Words(simd.BatchWords),
	}
	t.sampler.Masks = t.masks
	return t
}

// mask returns the first n words of mask i.
func (t *transitions) mask(i, n int) []uint64 { return t.masks[i*simd.BatchWords:][:n] }

// makeTransitions steps the cells that can move, in place.
func (t *transitions) makeTransitions(rounds []round, groups *tiles.Groups) {
	n := len(groups.Movable)
	states := groups.States
	t.sampler.Places = groups.Places
	for c, exits := range t.disease.Exits {
		if len(exits) > 0 {
			t.Match(t.mask(c, n), groups.Movable, states, c)
		}
	}
	for i := range rounds {
		success := t.makeTrials(&rounds[i], i, groups)
		for _, index := range rounds[i].transitions {
			from := t.disease.Transitions[index].From
			to := t.disease.Transitions[index].To
			t.moveArgs = simd.Move{Planes: states, From: t.mask(from, n), Success: success, Flips: from ^ to}
			t.Kernels.Move(&t.moveArgs)
			t.flows[index] += t.moveArgs.Count()
		}
	}
}

// makeTrials makes the trials of the round with some number, and returns those that succeed. A
// spontaneous trial is for all the unmoved cells of its compartment. That of an infection is for those of them that
// have its number of infectious neighbors.
func (t *transitions) makeTrials(r *round, number int, groups *tiles.Groups) []uint64 {
	n := len(groups.Movable)
	success := t.success[:n]
	t.sampler.Success = success
	t.sampler.Starts = t.sampler.Starts[:0]
	t.sampler.Thresholds = r.thresholds
	t.sampler.Draw = plan.Draw(number)
	for j, trial := range r.sampled {
		class := trial.From
		if trial.Cause != plan.Spontaneous {
			class = len(t.disease.Exits) + j
			t.Match(t.mask(class, n), t.mask(trial.From, n), groups.Neighbors[trial.Cause], trial.Neighbors)
		}
		t.sampler.Starts = append(t.sampler.Starts, class*simd.BatchWords)
	}
	clear(success)
	if len(r.sampled) > 0 {
		t.Kernels.Bernoulli(&t.sampler)
	}
	for _, trial := range r.certain {
		cells := t.mask(trial.From, n)
		if trial.Cause != plan.Spontaneous {
			cells = t.scratch[:n]
			t.Match(cells, t.mask(trial.From, n), groups.Neighbors[trial.Cause], trial.Neighbors)
		}
		t.Include(success, cells)
	}
	return success
}

// takeFlows applies the flows to the counts of the compartments, clears them, and returns the number of new cases.
func (t *transitions) takeFlows(counts []int64) (infections int64) {
	for i, flow := range t.flows {
		transition := &t.disease.Transitions[i]
		counts[transition.From] -= flow
		counts[transition.To] += flow
		if transition.IsCase {
			infections += flow
		}
	}
	clear(t.flows)
	return infections
}
