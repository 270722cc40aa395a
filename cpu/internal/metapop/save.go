package metapop

import (
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/format/codec"
)

func (*chainBinomial) Header() engine.Header { return engine.ListedHeader("metapop", 1) }

// Save lists the parts of the layout, in their stored order.
func (e *chainBinomial) Save(c *codec.Codec) {
	e.Timeline.Save(c)
	e.draws.Save(c)
	codec.Values(c, &e.ticks, &e.Painted)
	codec.Array(c, e.counts)
	codec.Array(c, e.arrivals)
	if !c.Restoring() {
		return
	}
	p, now := e.plan, e.Time()
	c.Require(p.HasMadeSteps(e.ticks, now) && e.Painted == p.PaintsBy(now), "the number of its steps or paints")
	c.Require(!slices.ContainsFunc(e.arrivals, func(time float64) bool { return time < 0 || time > now }), "its times of arrival")
	isCount := codec.Within(0, 1<<53, e.counts...) && !slices.ContainsFunc(e.counts, func(n float64) bool { return n != math.Trunc(n) })
	c.Require(isCount && slices.Equal(e.census(now), e.Timeline.Counts), "the counts of its cities")
}
