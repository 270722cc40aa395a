package grid

import (
	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
)

// PoolOf returns the batch of a model on a lattice. A small lattice cannot keep several threads busy, but several runs
// can. For a large one it makes no batch, so that its runs go one at a time, each on all the threads.
func PoolOf(newRun machine.NewRun) machine.NewBatch {
	return func(m machine.Machine, p *plan.Plan, schema ensemble.Schema) (engine.Batch, error) {
		if isSmall := p.Population*min(p.Steps, 1000) < 1<<28; isSmall && m.Threads > 1 {
			return machine.PoolOf(newRun)(m, p, schema)
		}
		return nil, nil
	}
}
