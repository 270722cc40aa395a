package grid

import (
	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
)

// A run is small if it updates fewer cells than smallRun, in its first stepsCounted steps.
const (
	smallRun     = 1 << 28
	stepsCounted = 1000
)

// PoolOf turns an engine for one run on a lattice into one for many. A small lattice cannot keep several threads busy,
// but several runs can. For a large one it makes no batch, so that the runs go one at a time, each on all the threads.
// The function busySteps estimates in how many steps of a run a cell takes any work.
func PoolOf(newRun machine.NewRun, busySteps func(*plan.Plan) int) machine.NewBatch {
	return func(m machine.Machine, p *plan.Plan, schema ensemble.Schema) (engine.Batch, error) {
		updates := p.Population * min(busySteps(p), stepsCounted)
		if updates < smallRun && m.Threads > 1 {
			return machine.PoolOf(newRun)(m, p, schema)
		}
		return nil, nil
	}
}

// EveryStep is the busySteps of a model whose cells may all be busy for the whole run.
func EveryStep(p *plan.Plan) int { return p.Steps }
