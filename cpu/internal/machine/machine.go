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

// wordsPerWorker is the least work for which it pays to start another thread, in words of cells to step.
const wordsPerWorker = 1 << 11

// Workers returns how many threads should share a step of so many words. That is always at least one.
func (m Machine) Workers(words int) int { return min(m.Threads, max(words/wordsPerWorker, 1)) }

// A NewRun makes a model's engine for one run at a time.
type NewRun func(Machine, *plan.Plan, ensemble.Schema) (engine.Run, error)

// A NewBatch makes a model's engine for many runs at once.
type NewBatch func(Machine, *plan.Plan, ensemble.Schema) (engine.Batch, error)

// PoolOf turns an engine for one run into one for many. Each thread has its own copy, and makes whole runs with it.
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
