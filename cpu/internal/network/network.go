// Package network has the CPU's engines for the stepped models on a graph: any disease, with ring quarantine, and the
// Greenberg-Hastings automaton.
//
// The tuned engine holds up to 64 runs, each in a lane, and has two ways to step them. Every random word has an address,
// so both give the same bits. A scheduler estimates what the next step would cost either way, and moves the runs across
// as their outbreaks grow and die down.
//
// # The sparse engine
//
// The sparse engine takes one run at a time, and its cost does not depend on the size of the graph. It keeps a list of
// the nodes in each active state, which is one that transmits or has a spontaneous exit. The infectious nodes push: they
// add 1 to a count at each susceptible neighbor. The trials of a list are made together, so that each vector of Philox
// blocks is full. Each stage is a short loop over a list, with no branch that depends on a random number.
//
// # The dense engine
//
// The dense engine is bit-sliced across runs, which physicists call multi-spin coding. A node has one 64-bit word in
// each plane of an array, and bit r of that word belongs to the run in lane r. So one visit to a node, or one walk along
// an edge, serves 64 runs. That pays if they have their active nodes in common: because those are many, or because the
// runs start alike.
//
// Its nodes are renumbered in order of degree. Loops over neighbors then have lengths that the processor can predict,
// and nodes that lie together tend to be busy at the same time. Eight nodes in a row make a line, which is one cache
// line and one vector. Up to 32 lines make a batch, which is what a kernel of package simd gets in one call. A step
// visits only the active set: the lines in which something can happen in some run.
//
// To find who is exposed, it chooses between two directions in each step, as direction-optimizing breadth-first search
// does. While the infectious nodes have few edges, they push: they mark their susceptible neighbors. Otherwise every
// susceptible node pulls: it counts its infectious neighbors, in all lanes at once, with carry-save adders.
//
// # Trials
//
// In both engines an infection is tried once for each binary digit of the number of infectious neighbors, as
// network.Rule explains. Each trial is a bit-serial comparison of a uniform number with a probability, which is
// simd.ListedTrials in the sparse engine and simd.Bernoulli in the dense one.
package network

import (
	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/plan"
)

// lanes is the number of runs that the tuned engine makes at once.
const lanes = 64

// New returns the tuned engine for one run, which uses one lane.
func New(m machine.Machine, p *plan.Plan, schema ensemble.Schema) (engine.Run, error) {
	m.Threads = 1
	return newTunedRun(m, p, schema)
}

func newTunedRun(m machine.Machine, p *plan.Plan, schema ensemble.Schema) (*network.Run, error) {
	// The dense engines are made when they are needed, but a lack of memory must be reported before any work is done.
	if err := checkDenseMemory(p, min(m.Threads, (p.Runs+lanes-1)/lanes)); err != nil {
		return nil, err
	}
	kernel, err := newTuned(m, p, schema.Nodes != 0)
	if err != nil {
		return nil, err
	}
	return network.NewRun(p, kernel)
}

// NewBatch returns the tuned engine for many runs. Each thread makes 64 at a time.
func NewBatch(m machine.Machine, p *plan.Plan, schema ensemble.Schema) (engine.Batch, error) {
	return machine.NewPool(m.Threads, p, lanes, func() (machine.Worker, error) {
		r, err := newTunedRun(m, p, schema)
		if err != nil {
			return nil, err
		}
		return r.Run, nil
	})
}

// NewReference returns the reference engine.
func NewReference(_ machine.Machine, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	return network.NewRun(p, newReference(p))
}
