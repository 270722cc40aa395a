package lattice

import (
	"math/bits"

	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/plan"
)

// rounds is the trials of a stepped disease in one phase, without those that cannot happen.
type rounds struct {
	phase *plan.Phase
	each  []round
}

type round struct {
	byLot, certain []plan.Trial
	limits         [][4]uint64 // of byLot
	transitions    []int
}

func (r *rounds) update(d *plan.Disease, phase *plan.Phase) {
	if r.phase == phase {
		return
	}
	r.phase, r.each = phase, make([]round, len(d.RoundEnds))
	next := 0
	for i, end := range d.RoundEnds {
		round := &r.each[i]
		var chances []fixed.Probability
		for ; next < end; next++ {
			if chance := phase.Thresholds.Trials[next]; chance == fixed.Certain {
				round.certain = append(round.certain, d.Trials[next])
			} else if chance != 0 {
				round.byLot = append(round.byLot, d.Trials[next])
				chances = append(chances, chance)
			}
		}
		round.limits = simd.Limits(chances)
		for _, exits := range d.Exits {
			if i < len(exits) && phase.Thresholds.Transitions[exits[i]] != 0 {
				round.transitions = append(round.transitions, exits[i])
			}
		}
	}
}

// trials makes the transitions of one step for an array of individuals, given their neighbor counts.
type trials struct {
	simd.Logic
	disease *plan.Disease
	// neighbors holds, for each set of causes, each individual's number of neighbors among them.
	neighbors []simd.Planes
	// flows counts those who made each transition.
	flows []int64

	// The arena has an array for the unmoved of each compartment, and then one for each case.
	arena         []uint64
	length        int
	success, sure []uint64
	// The kernels' arguments live here so that a call allocates nothing.
	lot    simd.Lot
	moving simd.Move
}

func newTrials(p *plan.Plan, kernels simd.Set, length, neighbors int) trials {
	d := p.Disease
	t := trials{
		disease: d, Logic: simd.Logic{Kernels: kernels}, length: length, flows: make([]int64, len(d.Transitions)),
		arena: simd.Words(length * (len(d.Exits) + len(d.Trials))), success: simd.Words(length), sure: simd.Words(length),
	}
	t.lot.Arena, t.lot.Undecided = t.arena, simd.Words(length)
	depth := bits.Len(uint(neighbors))
	for range d.Causes {
		t.neighbors = append(t.neighbors, simd.NewPlanes(length, depth))
	}
	return t
}

// try steps, in place, the states of the individuals that the first so many words of among mark.
func (t *trials) try(r *rounds, states simd.Planes, among []uint64, words int) {
	n := simd.Pad(words)
	array := func(i int) []uint64 { return t.arena[i*t.length:][:n] }
	for c, exits := range t.disease.Exits {
		if len(exits) > 0 {
			t.Match(array(c), among, states, c)
			clear(array(c)[words:])
		}
	}
	for i := range r.each {
		round := &r.each[i]
		t.lot.Starts = t.lot.Starts[:0]
		t.lot.Limits = round.limits
		t.lot.Draw = plan.Draw(i)
		t.lot.Success = t.success[:n]
		for j, c := range round.byLot {
			slot := c.From
			if c.Cause != plan.Spontaneous {
				slot = len(t.disease.Exits) + j
				t.Match(array(slot), array(c.From), t.neighbors[c.Cause], c.Neighbors)
			}
			t.lot.Starts = append(t.lot.Starts, slot*t.length)
		}
		clear(t.lot.Success)
		if len(round.byLot) > 0 {
			t.Kernels.Decide(&t.lot)
		}
		for _, c := range round.certain {
			sure := array(c.From)
			if c.Cause != plan.Spontaneous {
				sure = t.sure[:n]
				t.Match(sure, array(c.From), t.neighbors[c.Cause], c.Neighbors)
			}
			t.Include(t.lot.Success, sure)
		}
		for _, index := range round.transitions {
			from := t.disease.Transitions[index].From
			to := t.disease.Transitions[index].To
			t.moving = simd.Move{Planes: states, From: array(from), Success: t.lot.Success, Flips: from ^ to}
			t.Kernels.Move(&t.moving)
			t.flows[index] += t.moving.Count()
		}
	}
}

// settle applies the flows to the counts of the compartments, clears them, and returns the infections.
func (t *trials) settle(counts []int64) (infections int64) {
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
