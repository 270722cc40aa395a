package contact

import (
	"container/heap"
	"math"

	"github.com/epigpu/epigpu/cpu/internal/sampling"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models/contact"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/plan"
)

// reference is the definition of the model, as a plain discrete-event simulation. Each edge has meetings as a Poisson
// process whose rate is its weight, disease or no disease. A meeting of a susceptible and an infectious node transmits
// with the probability beta. A sojourn in a compartment has the mean 1 / (the sum of its exit rates), and the exit is
// chosen in proportion to its rate. Every meeting and every end of a sojourn goes through one binary heap of absolute
// times.
//
// It checks the tuned engine, so it must call none of that engine's rules, even where the two read alike: a fault in
// a shared rule would be in both, and they would still agree.
type reference struct {
	plan  *plan.Plan
	rule  *contact.Rule
	draws *sampling.Draws
	engine.Timeline
	engine.Painter

	run    int
	states []uint8
	// sojournEnds has the time at which each node leaves its compartment by itself. That is infinite if it never does,
	// and NaN if it has yet to be drawn.
	sojournEnds []float64
	// drawnWeights has the weight of each edge, if weights are drawn for each run.
	drawnWeights []float32
	disease      referenceDisease
	queue        referenceQueue
	// stale says that the start, a paint or a change has made the queue wrong. The queue is made again only when time
	// goes on, so that the number of edits at one time does not change the draws.
	stale bool

	// listed takes the infections as they happen. If it lists nodes, everInfected says which it has counted.
	listed       *ensemble.Totals
	everInfected []bool
	placer       plan.Placer
	record       ensemble.Record
}

// drawWeights gives the edges their weights for this run, if those are random: exponential draws, or the graph's own
// weights permuted.
func (e *reference) drawWeights() {
	rule := e.rule
	if !rule.Exponential && !rule.Shuffled {
		return
	}
	if e.drawnWeights == nil {
		e.drawnWeights = make([]float32, len(rule.EdgeOf)/2)
	}
	weights := e.drawnWeights
	e.draws.Start(e.plan.Stream(e.run), random.Weights)
	if rule.Exponential {
		for edge := range weights {
			weights[edge] = float32(rule.Scale * e.draws.Exponential())
		}
		return
	}
	for entry, weight := range rule.Weights {
		weights[rule.EdgeOf[entry]] = float32(rule.Scale * weight)
	}
	e.draws.Shuffle(len(weights), func(i, j int) {
		weights[i], weights[j] = weights[j], weights[i]
	})
}

// weight returns the rate of meeting over an entry of the graph's Neighbors.
func (e *reference) weight(entry uint32) float64 {
	if e.drawnWeights != nil {
		return float64(e.drawnWeights[e.rule.EdgeOf[entry]])
	}
	if e.rule.Weights != nil {
		return e.rule.Scale * e.rule.Weights[entry]
	}
	return e.rule.Scale
}

// drawSojournEnd returns the end of a sojourn that begins now.
func (e *reference) drawSojournEnd(compartment uint8) float64 {
	exitRate := e.disease.exits[compartment].total
	if exitRate == 0 {
		return math.Inf(1)
	}
	distribution := e.rule.Sojourns[compartment]
	var length float64 // Every distribution is scaled to the mean 1.
	switch distribution.Distribution {
	case contact.Fixed:
		length = 1
	case contact.Exponential:
		length = e.draws.Exponential()
	case contact.Gamma:
		length = e.draws.Gamma(distribution.Shape)
	case contact.Weibull:
		power := 1 / distribution.Shape
		length = math.Pow(e.draws.Exponential(), power) / math.Gamma(1+power)
	case contact.Lognormal:
		sigma := distribution.Shape
		length = math.Exp(sigma*e.draws.NormFloat64() - sigma*sigma/2)
	}
	return e.Time() + length/exitRate
}

// enterPhase takes up the parameters that hold from now on, and gives every sojourn its end under them. A sojourn under
// way keeps the share of it that is left, so the time that is left is multiplied by the old exit rate over the new one.
// An exit rate of 0 cancels the sojourn, and a new one begins when the rate returns.
func (e *reference) enterPhase(phase *plan.Phase) {
	before := e.disease
	if phase != before.phase {
		e.disease = newReferenceDisease(e.plan, phase)
	}
	now := e.Time()
	for node, compartment := range e.states {
		end := e.sojournEnds[node]
		newRate := e.disease.exits[compartment].total
		underWay := !math.IsNaN(end) && !math.IsInf(end, 1)
		if !underWay || newRate == 0 {
			e.sojournEnds[node] = e.drawSojournEnd(compartment)
			continue
		}
		oldRate := before.exits[compartment].total
		if newRate != oldRate {
			e.sojournEnds[node] = now + (end-now)*oldRate/newRate
		}
	}
}

// fillQueue queues the end of every sojourn, and the next meeting over every edge. A Poisson process has no memory, so
// the meetings can be drawn afresh at any time.
func (e *reference) fillQueue() {
	graph := e.plan.Graph
	e.queue = e.queue[:0]
	for node := range int32(len(e.states)) {
		e.queueSojournEnd(node)
		for entry := graph.Starts[node]; entry < graph.Starts[node+1]; entry++ {
			neighbor := graph.Neighbors[entry]
			rate := e.weight(entry)
			if neighbor > node && rate > 0 {
				time := e.Time() + e.draws.Exponential()/rate
				e.queue.add(referenceEvent{time: time, meetingRate: rate, node: node, neighbor: neighbor})
			}
		}
	}
}

func (e *reference) queueSojournEnd(node int32) {
	e.queue.add(referenceEvent{time: e.sojournEnds[node], node: node})
}

// fireFirstEvent makes the earliest event of the queue happen.
func (e *reference) fireFirstEvent() {
	first := e.queue[0]
	e.AdvanceClock(first.time)
	if !first.isMeeting() {
		heap.Pop(&e.queue)
		// If the times differ, an infection has cut the sojourn short.
		if first.time == e.sojournEnds[first.node] {
			e.takeExit(first.node)
		}
		return
	}
	// The pair's next meeting takes the place of this one.
	e.queue[0].time += e.draws.Exponential() / first.meetingRate
	heap.Fix(&e.queue, 0)
	// A meeting transmits in one direction at most.
	if !e.tryToInfect(first.node, first.neighbor) {
		e.tryToInfect(first.neighbor, first.node)
	}
}

// takeExit ends a node's sojourn. The exit makes a case if it is an import.
func (e *reference) takeExit(node int32) {
	exit := e.disease.exits[e.states[node]].choose(e.draws)
	e.moveTo(node, exit.To)
	if exit.IsCase {
		e.Cases++
		e.listInfection(node, nobody)
	}
}

// tryToInfect reports whether a meeting transmitted from one node to the other.
func (e *reference) tryToInfect(source, target int32) bool {
	infections := &e.disease.infections[e.states[source]][e.states[target]]
	if infections.total == 0 || e.draws.Uniform() >= infections.total {
		return false
	}
	e.moveTo(target, infections.choose(e.draws).To)
	e.Cases++
	e.listInfection(target, source)
	return true
}

// moveTo begins a node's sojourn in another compartment.
func (e *reference) moveTo(node int32, compartment int) {
	e.Move(int(e.states[node]), compartment, 1)
	e.states[node] = uint8(compartment)
	e.sojournEnds[node] = e.drawSojournEnd(e.states[node])
	e.queueSojournEnd(node)
}
