package cpu

import (
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/format/codec"
	"github.com/epigpu/epigpu/internal/plan"
)

// These implement engine.Saver. What each lists, in this order, is the stored format that its Layout names.

func (d *draws) save(c *codec.Codec) {
	codec.Values(c, &d.made)
	codec.Values(c, &d.next)
	codec.Array(c, d.words[:])
	codec.Numbers(c, &d.waiting)
	c.Require(d.made%drawBlocks == 0 && codec.Within(0, len(d.words), d.next) && areWaits(d.waiting), "its random draws")
}

func areWaits(waits []float64) bool { return codec.Within(0, math.MaxFloat64, waits...) }

// savePhase lists a phase, or nil, by its start.
func savePhase(c *codec.Codec, p *plan.Plan, phase *plan.Phase) *plan.Phase {
	const none = -1
	start := float64(none)
	if phase != nil {
		start = phase.Start
	}
	codec.Values(c, &start)
	if !c.Restoring() || start == none {
		return nil
	}
	phase, _ = p.Disease.PhaseFrom(max(start, 0))
	c.Require(phase.Start == start, "the time of its last change")
	return phase
}

func (*mixed) Layout() codec.Layout { return codec.Layout{Name: "mixed", Version: 1} }

func (e *mixed) Save(c *codec.Codec) {
	if phase := savePhase(c, e.plan, e.phase); phase != nil {
		e.usePhase(phase)
	}
	e.Timeline.Save(c)
	e.draws.save(c)
	counts := e.counts[:len(e.whole)]
	codec.Array(c, counts)
	codec.Array(c, e.waits[:])
	codec.Array(c, e.picks[:])
	codec.Values(c, &e.next)
	codec.Values(c, &e.last)
	c.Require(slices.Equal(counts, e.Counts()), "the counts of its run")
	c.Require(areWaits(e.waits[:]) && codec.Within(0, math.Nextafter(1, 0), e.picks[:]...) && codec.Within(0, len(e.waits), e.next), "its random draws")
	c.Require(codec.Within(0, e.Time(), e.last) && (e.phase == nil || e.phase.Start <= e.last), "the time of its last event")
}

func (*metapop) Layout() codec.Layout { return codec.Layout{Name: "metapop", Version: 1} }

func (e *metapop) Save(c *codec.Codec) {
	e.Timeline.Save(c)
	e.draws.save(c)
	codec.Values(c, &e.ticks, &e.painted)
	codec.Array(c, e.counts)
	codec.Array(c, e.arrivals)
	if !c.Restoring() {
		return
	}
	p, now := e.plan, e.Time()
	c.Require(p.HasMadeSteps(e.ticks, now) && e.painted == p.PaintsBy(now), "the number of its steps or paints")
	c.Require(!slices.ContainsFunc(e.arrivals, func(time float64) bool { return time < 0 || time > now }), "its times of arrival")
	isCount := codec.Within(0, 1<<53, e.counts...) && !slices.ContainsFunc(e.counts, func(n float64) bool { return n != math.Trunc(n) })
	c.Require(isCount && slices.Equal(e.census(now), e.Timeline.Counts), "the counts of its cities")
}

var _, _, _ engine.Saver = (*mixed)(nil), (*metapop)(nil), (*people)(nil)
