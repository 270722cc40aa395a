// Package network has the CPU's engines for the stepped models on a graph.
package network

import (
	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/plan"
)

// New returns the tuned engine.
func New(m machine.Machine, p *plan.Plan, schema ensemble.Schema) (engine.Run, error) {
	return newTunedRun(m, p, schema)
}

func newTunedRun(m machine.Machine, p *plan.Plan, schema ensemble.Schema) (*network.Run, error) {
	kernel, err := newTuned(m, p, schema.Nodes != 0)
	if err != nil {
		return nil, err
	}
	return network.NewRun(p, kernel)
}

// NewBatch gives each thread 64 runs of its own.
func NewBatch(m machine.Machine, p *plan.Plan, schema ensemble.Schema) (engine.Batch, error) {
	return machine.NewPool(m.Threads, p, 64, func() (machine.Worker, error) {
		lanes, err := newTunedRun(m, p, schema)
		if err != nil {
			return nil, err
		}
		return lanes.Run, nil
	})
}

// NewReference returns the reference engine.
func NewReference(_ machine.Machine, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	return network.NewRun(p, newReference(p))
}
