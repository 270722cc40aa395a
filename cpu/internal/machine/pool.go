package machine

import (
	"context"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
)

// A Worker adds the runs from..to-1 to some totals, on one thread.
type Worker func(ctx context.Context, from, to int, into *ensemble.Totals) error

// A pool is the engine.Batch of every model on the CPU: it spreads runs over its workers.
type pool struct {
	workers []Worker
	// grain is the number of runs that a worker makes together. Its share starts at a multiple of it.
	grain int
}

// NewPool makes a worker for each thread, but no more than the plan has work for.
func NewPool(threads int, p *plan.Plan, grain int, newWorker func() (Worker, error)) (engine.Batch, error) {
	batch := &pool{grain: grain}
	for range min(threads, (p.Runs+grain-1)/grain) {
		w, err := newWorker()
		if err != nil {
			return nil, err
		}
		batch.workers = append(batch.workers, w)
	}
	return batch, nil
}

func (p *pool) Grain() int { return p.grain * len(p.workers) }

func (p *pool) Run(ctx context.Context, from, to int, into *ensemble.Totals) error {
	first := from / p.grain
	grains := (to+p.grain-1)/p.grain - from/p.grain
	// Several jobs for each worker even out runs of unequal length.
	jobs := min(grains, 16*len(p.workers))
	parts := make([]*ensemble.Totals, len(p.workers))
	tables := make([]ensemble.Tables, jobs)
	working, stop := context.WithCancelCause(ctx) // the first failure stops the other workers
	defer stop(nil)
	for i := range parts {
		parts[i] = ensemble.New(into.Schema)
	}
	Share(len(p.workers), jobs, func(w, job int) {
		edge := func(job int) int { return min(max((first+job*grains/jobs)*p.grain, from), to) }
		if working.Err() == nil {
			if err := p.workers[w](working, edge(job), edge(job+1), parts[w]); err != nil {
				stop(err)
			}
		}
		tables[job] = parts[w].Tables
		parts[w].Tables = ensemble.Tables{}
	})
	for _, part := range parts {
		into.Merge(part)
	}
	for _, t := range tables {
		into.Tables.Append(t)
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	return context.Cause(working)
}

func (*pool) Close() {}
