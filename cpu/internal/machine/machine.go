// Package machine is what every engine of the CPU runs on: some threads, and a set of vector kernels.
package machine

import (
	"context"

	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
)

// A Machine is the part of the processor that an engine may use. It never changes a result.
type Machine struct {
	Threads int
	Kernels simd.Set
}

// Workers returns how many of the threads have enough of some words each to be worth waking.
func (m Machine) Workers(words int) int { return min(m.Threads, max(words>>11, 1)) }

// A NewRun makes a model's engine for one run at a time.
type NewRun func(Machine, *plan.Plan, ensemble.Schema) (engine.Run, error)

// A NewBatch makes its engine for many runs at once.
type NewBatch func(Machine, *plan.Plan, ensemble.Schema) (engine.Batch, error)

// PoolOf returns the batch of a model that has no better one. It gives each thread a run of its own.
func PoolOf(newRun NewRun) NewBatch {
	return func(m Machine, p *plan.Plan, schema ensemble.Schema) (engine.Batch, error) {
		return NewPool(m.Threads, p, 1, func() (Worker, error) {
			r, err := newRun(Machine{Threads: 1, Kernels: m.Kernels}, p, schema)
			work := func(ctx context.Context, from, to int, into *ensemble.Totals) error {
				return engine.Complete(ctx, r, p, from, to, into)
			}
			return work, err
		})
	}
}
