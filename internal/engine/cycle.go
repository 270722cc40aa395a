package engine

import (
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// MaxCycleSearch is how many steps from the start are searched for a recurrence. It bounds the memory used.
const MaxCycleSearch = 1_000_000

// A CycleSearch finds the first state of an excitable automaton that is seen twice, by a hash table of all so far.
type CycleSearch struct {
	// History has an entry a step since the last paint, and ends with the cycle once one is found.
	History []StateSummary `json:"history"`
	// Period is 0 until then.
	Period int `json:"period"`

	seen map[StateSummary]int
}

// A StateSummary stands for a state: two states with equal counts are mistaken for each other with a
// chance of about 2^-64.
type StateSummary struct {
	Counts      [3]int64           `json:"counts"`
	Fingerprint planes.Fingerprint `json:"fingerprint"`
}

func (c *CycleSearch) add(tally *Tally) {
	if c.Period != 0 || len(c.History) > MaxCycleSearch {
		return
	}
	if c.seen == nil {
		c.seen = map[StateSummary]int{}
		for step, earlier := range c.History {
			c.seen[earlier] = step
		}
	}
	now := StateSummary{[3]int64(tally.Counts), tally.Fingerprint}
	if first, again := c.seen[now]; again {
		c.Period, c.seen = len(c.History)-first, nil
		return
	}
	c.seen[now] = len(c.History)
	c.History = append(c.History, now)
}

// Result sums the search up, given the time at which it began. A run that has died out has no cycle.
func (c *CycleSearch) Result(began int, infected bool) (cycle ensemble.Cycle) {
	for _, state := range c.History {
		cycle.Trail = ensemble.Mix(cycle.Trail) + uint64(state.Fingerprint.High)<<32 + uint64(state.Fingerprint.Low)
	}
	if !infected || c.Period == 0 {
		return cycle
	}
	cycle.Period, cycle.Transient = c.Period, began+len(c.History)-c.Period
	for _, state := range c.History[len(c.History)-c.Period:] {
		for i, count := range state.Counts {
			cycle.Sum[i], cycle.Max[i] = cycle.Sum[i]+count, max(cycle.Max[i], count)
		}
	}
	return cycle
}
