package mixed

import (
	"math"
	"slices"

	"github.com/epigpu/epigpu/cpu/internal/sampling"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/format/codec"
)

func (*mixed) Header() engine.Header { return engine.ListedHeader("mixed", 1) }

// Save lists the parts of the layout, in their stored order.
func (e *mixed) Save(c *codec.Codec) {
	if phase := engine.SavePhase(c, e.plan, e.phase); phase != nil {
		e.usePhase(phase)
	}
	e.Timeline.Save(c)
	e.draws.Save(c)
	counts := e.counts[:len(e.whole)]
	codec.Array(c, counts)
	codec.Array(c, e.waits[:])
	codec.Array(c, e.picks[:])
	codec.Values(c, &e.next)
	codec.Values(c, &e.last)
	c.Require(slices.Equal(counts, e.Counts()), "the counts of its run")
	c.Require(sampling.AreWaits(e.waits[:]) && codec.Within(0, math.Nextafter(1, 0), e.picks[:]...) && codec.Within(0, len(e.waits), e.next), "its random draws")
	c.Require(codec.Within(0, e.Time(), e.last) && (e.phase == nil || e.phase.Start <= e.last), "the time of its last event")
}
