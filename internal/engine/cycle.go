package engine

import (
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// MaxCycleSearch is how many steps from the start are searched for a recurrence. It bounds the memory used.
const MaxCycleSearch = 1_000_000

// A CycleSearch finds the period and the transient of a deterministic automaton, from the first state that recurs. It
// keeps a hash table of all states so far. Floyd's and Brent's methods need less memory, but they must step a second
// copy of the lattice to find the transient.
type CycleSearch struct {
	// History has an entry for each step since the last paint. Once a cycle is found, it ends with one period of that.
	History []StateSummary `json:"history"`
	// Period is 0 until then.
	Period int `json:"period"`

	// seen gives the index in History of each entry. It is not stored, and is built again when it is needed.
	seen map[StateSummary]int
}

// A StateSummary stands for a state. Two states with equal counts are mistaken for each other with a probability of
// about 2^-64.
type StateSummary struct {
	// Counts are those of S, I and R.
	Counts      [3]int64           `json:"counts"`
	Fingerprint planes.Fingerprint `json:"fingerprint"`
}

// ended reports whether the search has found a cycle, or given up.
func (c *CycleSearch) ended() bool { return c.Period != 0 || len(c.History) > MaxCycleSearch }

// add takes in the state after the next step.
func (c *CycleSearch) add(tally *Tally) {
	if c.ended() {
		return
	}
	if c.seen == nil {
		c.seen = map[StateSummary]int{}
		for index, earlier := range c.History {
			c.seen[earlier] = index
		}
	}
	state := StateSummary{Counts: [3]int64(tally.Counts), Fingerprint: tally.Fingerprint}
	if first, recurs := c.seen[state]; recurs {
		c.Period = len(c.History) - first
		c.seen = nil
		return
	}
	c.seen[state] = len(c.History)
	c.History = append(c.History, state)
}

// Result sums the search up, given the time at which it began. A run that has died out has no cycle.
func (c *CycleSearch) Result(began int, infected bool) ensemble.Cycle {
	cycle := ensemble.Cycle{Trail: c.trail()}
	if !infected || c.Period == 0 {
		return cycle
	}
	entered := len(c.History) - c.Period
	cycle.Period = c.Period
	cycle.Transient = began + entered
	for _, state := range c.History[entered:] {
		for compartment, count := range state.Counts {
			cycle.Sum[compartment] += count
			cycle.Max[compartment] = max(cycle.Max[compartment], count)
		}
	}
	return cycle
}

// trail hashes the fingerprints in order, so that two back ends can be compared at every step.
func (c *CycleSearch) trail() (hash uint64) {
	for _, state := range c.History {
		fingerprint := uint64(state.Fingerprint.High)<<32 | uint64(state.Fingerprint.Low)
		hash = ensemble.Mix(hash) + fingerprint
	}
	return hash
}
