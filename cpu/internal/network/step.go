package network

import (
	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// follow takes up a phase.
func (e *tuned) follow(phase *plan.Phase) {
	if e.phase == phase {
		return
	}
	e.phase = phase
	e.odds = make([][]odds, len(e.rule.Transitions))
	for _, exits := range e.rule.Exits {
		for round, exit := range exits {
			if e.rule.Transitions[exit].Cause == plan.Spontaneous {
				e.odds[exit] = []odds{newOdds(network.Draw(round, 0), phase.Thresholds.Transitions[exit], 0)}
				continue
			}
			for digit := range network.SegmentDigits {
				free, kept := e.model.Exposure(phase, exit, digit)
				e.odds[exit] = append(e.odds[exit], newOdds(network.Draw(round, digit), free, kept))
			}
		}
	}
}

// begin opens a batch, and returns its states.
func (e *tuned) begin(b *batch) simd.Planes {
	states := e.states.open(b)
	for p := range states.Depth {
		copy(e.before.Words[p*batchNodes:], states.Words[p*states.Span:][:b.words()])
	}
	e.lottery.seat(e.places.runs(b))
	return states
}

// nodesIn returns the number of a batch's words that are not the padding of the last line.
func (e *tuned) nodesIn(b *batch) int {
	return b.words() - max(b.node(b.words()-1)+1-e.graph.Nodes(), 0)
}

// find marks, in out, the live runs in which a batch's nodes are in one of some states.
func (e *tuned) find(b *batch, out []uint64, numbers simd.Planes, states network.StateSet) []uint64 {
	out = out[:b.words()]
	if len(states) == 0 {
		clear(out)
	}
	for i, block := range states {
		into := out
		if i > 0 {
			into = e.spare[:len(out)]
		}
		if low := block.Digits; low == numbers.Depth {
			copy(into, e.everyone)
		} else {
			e.Match(into, e.everyone, simd.Planes{Words: numbers.Words[low*numbers.Span:], Span: numbers.Span, Depth: numbers.Depth - low}, block.First>>low)
		}
		if i > 0 {
			e.Include(out, into)
		}
	}
	clear(out[e.nodesIn(b):])
	return out
}

// survey works out all that follows from the states.
func (e *tuned) survey(trigger bool) {
	counters := make([]laneCounter, len(e.counts))
	e.fingerprint, e.stale = planes.Fingerprint{}, false
	simd.Fill(e.awake, 2)
	e.awake.each(&e.batch, func(b *batch) {
		states := e.begin(b)
		for state, c := range e.plan.CompartmentOf {
			e.tally(&counters[c], e.find(b, e.moved, states, network.StateSet{{First: state}}))
		}
		e.mark(b, states)
		if trigger && e.rings != nil {
			e.trigger(b, states)
		}
	})
	for c := range counters {
		e.counts[c] = counters[c].take()
	}
	for v := 0; e.plan.SearchesCycle() && v < e.graph.Nodes(); v++ {
		e.fingerprint = e.fingerprint.Plus(network.NodeTerm(e.graph.Original[v], uint8(numberAt(e.states.Planes, v, 0))))
	}
	e.turnCauses()
}

func (e *tuned) step(infections []uint32) {
	e.expose()
	e.time++
	e.awake.each(&e.batch, e.stepBatch)
	e.turnCauses()
	for exit, t := range e.rule.Transitions {
		if e.flows[exit].added == 0 {
			continue
		}
		from := &e.counts[e.plan.CompartmentOf[t.From]]
		to := &e.counts[e.plan.CompartmentOf[t.To]]
		for lane, n := range e.flows[exit].take() {
			from[lane] -= n
			to[lane] += n
			if t.IsCase {
				infections[lane] += n
			}
		}
	}
}

// stepBatch is reference.nextState for a batch. The clock already shows the end of the step.
func (e *tuned) stepBatch(b *batch) {
	states := e.begin(b)
	for k := range e.causes {
		e.count(b, &e.causes[k])
	}
	for _, state := range e.leaving {
		unmoved := e.find(b, e.unmoved, e.before, network.StateSet{{First: state}})
		for _, exit := range e.rule.Exits[state] {
			var moved []uint64
			t := &e.rule.Transitions[exit]
			if t.Cause == plan.Spontaneous {
				copy(e.lottery.cases[0], unmoved)
				moved = e.lottery.try(&e.odds[exit][0], e.time-1)
				e.Exclude(unmoved, moved)
			} else {
				moved = e.infect(b, unmoved, &e.causes[t.Cause], e.odds[exit])
			}
			e.Assign(states, moved, t.To)
			e.tally(&e.flows[exit], moved)
		}
	}
	if len(e.aging) > 0 {
		e.Increment(states, e.find(b, e.moved, e.before, e.aging), e.unmoved[:b.words()])
	}
	e.states.close(b)
	e.mark(b, states)
	if e.rings != nil {
		e.trigger(b, states)
	}
	if e.plan.SearchesCycle() {
		e.reprint(b, states)
	}
}

// mark notes what the next step must know of a batch's new states.
func (e *tuned) mark(b *batch, states simd.Planes) {
	e.find(b, e.atRisk.blank(b), states, e.susceptible)
	e.atRisk.close(b)
	for k := range e.causes {
		e.markCause(b, &e.causes[k], states)
	}
	restless := e.occupied(e.find(b, e.moved, states, e.restless), e.live)
	for i, line := range b.lines {
		e.awake[line] = e.awake[line]>>1 | restless.inLine(i)<<1
	}
	if e.totals != nil {
		cases := e.find(b, e.moved, states, e.cases)
		for i := range e.occupied(cases, e.live).all {
			e.noteCase(b.node(i), cases[i])
		}
	}
}

// reprint brings the fingerprint up to date with a batch.
func (e *tuned) reprint(b *batch, states simd.Planes) {
	for i := range e.nodesIn(b) {
		if was, is := numberAt(e.before, i, 0), numberAt(states, i, 0); was != is {
			node := e.graph.Original[b.node(i)]
			e.fingerprint = e.fingerprint.Plus(network.NodeTerm(node, uint8(is))).Minus(network.NodeTerm(node, uint8(was)))
		}
	}
}
