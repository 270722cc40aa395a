package cpu

import (
	"github.com/epigpu/epigpu/internal/codec"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
)

// These implement engine.Saver. What they list, in this order, is a stored format.

func (d *draws) save(c *codec.Codec) {
	codec.Values(c, &d.made)
	codec.Values(c, &d.next)
	codec.Array(c, d.words[:])
	codec.Numbers(c, &d.waiting)
}

// savePhase lists a phase, or nil, by its start.
func savePhase(c *codec.Codec, p *plan.Plan, phase *plan.Phase) *plan.Phase {
	start := -1.0
	if phase != nil {
		start = phase.Start
	}
	if codec.Values(c, &start); start >= 0 {
		phase, _ = p.Disease.PhaseFrom(start)
	}
	return phase
}

func (e *mixed) Save(c *codec.Codec) {
	if phase := savePhase(c, e.plan, e.phase); c.Reading() && phase != nil {
		e.usePhase(phase)
	}
	e.Timeline.Save(c)
	e.draws.save(c)
	codec.Array(c, e.counts[:len(e.whole)])
	codec.Array(c, e.waits[:])
	codec.Array(c, e.picks[:])
	codec.Values(c, &e.next)
	codec.Values(c, &e.last)
}

func (e *metapop) Save(c *codec.Codec) {
	e.Timeline.Save(c)
	e.draws.save(c)
	codec.Values(c, &e.ticks, &e.painted)
	codec.Array(c, e.counts)
	codec.Array(c, e.arrivals)
}

func (e *people) Save(c *codec.Codec) {
	if phase := savePhase(c, e.plan, e.rates.phase); c.Reading() && phase != nil {
		e.rates = newRates(e.plan, phase)
	}
	e.Timeline.Save(c)
	e.draws.save(c)
	c.Flag(&e.stale)
	codec.Values(c, &e.painted)
	codec.Array(c, e.states)
	codec.Array(c, e.ends)
	e.scheme.save(c)
	engine.SaveNodes(c, e.into.Node)
	for v, node := range e.into.Node {
		e.infected[v] = node.Runs > 0
	}
	codec.List(c, &e.into.Tables.Events, func(event *ensemble.Event) {
		codec.Values(c, &event.Time)
		codec.Values(c, &event.Node, &event.By)
	})
}

func (e *nextInfection) save(c *codec.Codec) {
	for v := range e.due {
		codec.Values(c, &e.due[v].time)
		codec.Values(c, &e.due[v].by)
	}
	if c.Reading() {
		e.enqueue()
	}
}

func (e *everyMeeting) save(c *codec.Codec) {
	codec.List(c, (*[]appointment)(&e.queue), func(a *appointment) {
		codec.Values(c, &a.time, &a.rate)
		codec.Values(c, &a.a, &a.b)
	})
}

// save keeps the order of the bags. What is in them follows from the states.
func (e *stepwise) save(c *codec.Codec) {
	if c.Reading() {
		e.schedule()
	}
	codec.Values(c, &e.ticks)
	for _, b := range []*bag{&e.cases, &e.edges} {
		codec.Numbers(c, &b.items)
		for i, item := range b.items {
			b.at[item] = int32(i + 1)
		}
	}
}
