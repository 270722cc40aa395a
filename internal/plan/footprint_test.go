package plan

import (
	"runtime"
	"testing"

	"github.com/epigpu/epigpu/model/network"
)

func TestEstimatesOfMemoryByHand(t *testing.T) {
	sized := func(runs, threads int, traits Traits) *Plan {
		return &Plan{
			Planner:  &Planner{Threads: threads},
			Traits:   traits,
			Runs:     runs,
			Columns:  make([]string, 5),
			Outcomes: []Outcome{{Peak, 1}, {PeakTime, FixedScale}, {Duration, FixedScale}},
			Graph:    &Graph{Adjacency: &network.Adjacency{Starts: make([]uint32, 10+1)}},
		}
	}
	few := sized(3, 8, Traits{})
	many := sized(1000, 8, Traits{Structure: Metapopulation})
	// A page of a histogram has 256 bytes, and the totals of a node have 32.
	for what, c := range map[string]struct{ got, want int }{
		"the workers of few runs":    {few.workers(), 3},
		"the workers of many":        {many.workers(), 8},
		"the workers by default":     {sized(1<<30, 0, Traits{}).workers(), runtime.GOMAXPROCS(0)},
		"a sample of one run":        {sized(1, 8, Traits{}).sampleBytes(), 5 * 64},
		"a sample of few runs":       {few.sampleBytes(), 5 * (2*960 + 3*704)},
		"a sample of many":           {many.sampleBytes(), 5 * (2*1216 + 8*704)},
		"a table of nodes":           {few.nodeTableBytes(), 10 * (5*32 + 32)},
		"a table of cities":          {many.nodeTableBytes(), 10 * (10*32 + 600)},
		"a point of equations":       {sized(1, 8, Traits{Deterministic: true}).PointBytes(), 16384},
		"a point of few runs":        {few.PointBytes(), 16384 + 2*(768+2*7936)},
		"a point of many":            {many.PointBytes(), 16384 + 2*(4096+2*39936)},
		"a graph":                    {graphBytes(1000, 10), 48_080},
		"cities, beside their graph": {citiesBytes(1000, 10), 1_202_560},
	} {
		if c.got != c.want {
			t.Errorf("%s: got %d, want %d", what, c.got, c.want)
		}
	}
}
