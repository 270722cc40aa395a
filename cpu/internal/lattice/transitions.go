package lattice

import (
	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/cpu/internal/tiles"
	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/plan"
)

// transitions makes those of one step for the groups of one worker.
//
// A small outbreak has only a vector or two of groups in a step. So the arguments of all the kernels are set up once for
// a phase, and a step changes only their lengths.
type transitions struct {
	kernels simd.Set
	disease *plan.Disease
	groups  *tiles.Groups

	// masks holds masks of simd.BatchWords words, end to end. Mask c marks the cells of compartment c that have not yet
	// moved in this step. After the compartments comes a mask for each trial of a round.
	masks []uint64
	// sampler marks the cells whose trial has succeeded in a round.
	sampler simd.Bernoulli

	// sorting fills in the masks of the compartments.
	sorting []simd.Match
	rounds  []round
}

// A round is one of plan.Rounds under the probabilities of one phase. It leaves out what has the probability 0.
type round struct {
	// selecting fills in the masks of the trials of infections. That of a spontaneous exit is its compartment's.
	selecting []simd.Match
	// The trials that need a random number have their masks at the starts, and have the thresholds.
	starts     []int
	thresholds []simd.Threshold
	// certain adds the infections that have the probability 1 to the successes.
	certain []simd.Assign
	// moves has at most one out of each compartment.
	moves []move
}

// A move makes a transition, and counts the cells that have made it since takeFlows.
type move struct {
	simd.Move
	transition *plan.Transition
}

func newTransitions(d *plan.Disease, kernels simd.Set, groups *tiles.Groups) *transitions {
	t := &transitions{kernels: kernels, disease: d, groups: groups}
	t.masks = simd.Words(simd.BatchWords * (len(d.Exits) + len(d.Trials)))
	t.sampler = simd.Bernoulli{Success: simd.Words(simd.BatchWords), Masks: t.masks, Places: groups.Places}
	return t
}

func (t *transitions) mask(i int) []uint64 { return t.masks[i*simd.BatchWords:][:simd.BatchWords] }

func (t *transitions) enterPhase(phase *plan.Phase) {
	d := t.disease
	t.sorting = nil
	for c, exits := range d.Exits {
		if len(exits) > 0 {
			t.sorting = append(t.sorting, simd.Match{Planes: t.groups.States, Out: t.mask(c), Among: t.groups.Movable, Value: c})
		}
	}
	t.rounds = make([]round, len(d.RoundEnds))
	start := 0
	for i, end := range d.RoundEnds {
		t.addTrials(&t.rounds[i], d.Trials[start:end], phase.Thresholds.Trials[start:end])
		for _, exits := range d.Exits {
			if i < len(exits) {
				t.addMove(&t.rounds[i], &d.Transitions[exits[i]], phase.Thresholds.Transitions[exits[i]])
			}
		}
		start = end
	}
}

// addTrials sets up those of a round. A spontaneous trial is for all the unmoved cells of its compartment. That of an
// infection is for those of them that have its number of infectious neighbors.
func (t *transitions) addTrials(r *round, trials []plan.Trial, probabilities []fixed.Probability) {
	var sampled []fixed.Probability
	for i, trial := range trials {
		if probabilities[i] == 0 {
			continue
		}
		class := trial.From
		if trial.Cause != plan.Spontaneous {
			class = len(t.disease.Exits) + i
			counts := t.groups.Neighbors[trial.Cause]
			r.selecting = append(r.selecting, simd.Match{Planes: counts, Out: t.mask(class), Among: t.mask(trial.From), Value: trial.Neighbors})
		}
		if probabilities[i] != fixed.Certain {
			r.starts = append(r.starts, class*simd.BatchWords)
			sampled = append(sampled, probabilities[i])
		} else if trial.Cause != plan.Spontaneous {
			r.certain = append(r.certain, simd.Assign{Planes: simd.OnePlane(t.sampler.Success), Marked: t.mask(class), Value: 1})
		}
	}
	r.thresholds = simd.Thresholds(sampled)
}

func (t *transitions) addMove(r *round, transition *plan.Transition, probability fixed.Probability) {
	if probability == 0 {
		return
	}
	m := simd.Move{Planes: t.groups.States, From: t.mask(transition.From), Success: t.sampler.Success, Flips: transition.From ^ transition.To}
	if transition.Cause == plan.Spontaneous && probability == fixed.Certain {
		m.Success = m.From
	}
	r.moves = append(r.moves, move{Move: m, transition: transition})
}

// step moves the cells of the groups, in place.
func (t *transitions) step() {
	words := len(t.groups.Movable)
	t.match(t.sorting, words)
	for i := range t.rounds {
		r := &t.rounds[i]
		t.match(r.selecting, words)
		t.makeTrials(r, i, words)
		for j := range r.moves {
			m := &r.moves[j].Move
			m.Success = m.Success[:words]
			t.kernels.Move(m)
		}
	}
}

func (t *transitions) match(matches []simd.Match, words int) {
	for i := range matches {
		m := &matches[i]
		m.Out = m.Out[:words]
		t.kernels.Match(m)
	}
}

// makeTrials marks the cells that succeed in the round with some number.
func (t *transitions) makeTrials(r *round, number, words int) {
	s := &t.sampler
	s.Success = s.Success[:words]
	if len(r.starts) == 0 {
		clear(s.Success)
	} else {
		s.Starts = r.starts
		s.Thresholds = r.thresholds
		s.Draw = plan.Draw(number)
		t.kernels.Bernoulli(s)
	}
	for i := range r.certain {
		a := &r.certain[i]
		a.Marked = a.Marked[:words]
		t.kernels.Assign(a)
	}
}

// takeFlows applies the moves that have been made to the counts of the compartments, and returns the number of new cases.
func (t *transitions) takeFlows(counts []int64) (infections int64) {
	for i := range t.rounds {
		for j := range t.rounds[i].moves {
			m := &t.rounds[i].moves[j]
			counts[m.transition.From] -= m.Moved
			counts[m.transition.To] += m.Moved
			if m.transition.IsCase {
				infections += m.Moved
			}
			m.Moved = 0
		}
	}
	return infections
}
