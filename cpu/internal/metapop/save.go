package metapop

import (
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/format/codec"
)

func (*chainBinomial) Header() engine.Header { return engine.ListedHeader("metapop", 2) }

// Save lists the parts of the layout, in their stored order. Version 1 lacks the last, so the cases that it has painted
// count toward no city.
func (e *chainBinomial) Save(c *codec.Codec) {
	e.Timeline.Save(c)
	e.draws.Save(c)
	codec.Values(c, &e.steps, &e.Painted)
	codec.Array(c, e.counts)
	codec.Array(c, e.arrivals)
	if !c.Reading() || c.StoredVersion > 1 {
		e.cities.Save(c, e.plan, e.Time())
	}
	if !c.Restoring() {
		return
	}
	p := e.plan
	now := e.Time()
	c.Require(p.HasMadeSteps(e.steps, now) && e.Painted == p.PaintsBy(now), "the number of its steps or paints")
	// NaN, for a city that has not been reached, passes this test.
	isOutsideRun := func(time float64) bool { return time < 0 || time > now }
	c.Require(!slices.ContainsFunc(e.arrivals, isOutsideRun), "its times of arrival")
	isFraction := func(count float64) bool { return count != math.Trunc(count) }
	areWhole := codec.Within(0, 1<<53, e.counts...) && !slices.ContainsFunc(e.counts, isFraction)
	c.Require(areWhole && slices.Equal(e.census(now), e.Timeline.Counts), "the counts of its cities")
}
