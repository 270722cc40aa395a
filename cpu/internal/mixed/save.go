package mixed

import (
	"math"
	"slices"

	"github.com/epigpu/epigpu/cpu/internal/sampling"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/format/codec"
)

func (*directMethod) Header() engine.Header { return engine.ListedHeader("mixed", 1) }

// Save lists the parts of the layout, in their stored order.
func (e *directMethod) Save(c *codec.Codec) {
	if phase := engine.SavePhase(c, e.plan, e.phase); phase != nil {
		e.enterPhase(phase)
	}
	e.Timeline.Save(c)
	e.draws.Save(c)
	counts := e.counts[:len(e.plan.Compartments)]
	codec.Array(c, counts)
	codec.Array(c, e.exponentials[:])
	codec.Array(c, e.uniforms[:])
	codec.Values(c, &e.nextDraw)
	codec.Values(c, &e.lastEventTime)

	c.Require(slices.Equal(counts, e.Counts()), "the counts of its run")
	validDraws := sampling.AreExponentials(e.exponentials[:]) && codec.Within(0, math.Nextafter(1, 0), e.uniforms[:]...)
	c.Require(validDraws && codec.Within(0, sampling.BatchSize, e.nextDraw), "its random draws")
	inPhase := e.phase == nil || e.phase.Start <= e.lastEventTime
	c.Require(inPhase && codec.Within(0, e.Time(), e.lastEventTime), "the time of its last event")
}
