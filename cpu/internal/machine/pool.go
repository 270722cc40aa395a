package machine

import (
	"context"
	"time"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
)

// A Worker adds the runs from..to-1 to some totals, on one thread.
type Worker func(ctx context.Context, from, to int, into *ensemble.Totals) error

// A pool is the engine.Batch of every model on the CPU. It cuts the runs into jobs, and each worker takes the next job
// when it is free. Totals are sums of integers, so it does not matter which worker makes which run.
type pool struct {
	workers []Worker
	// grain is the number of runs that a worker makes together. Jobs are cut only at multiples of it.
	grain int
}

// jobsPerWorker is enough jobs to even out runs of unequal length.
const jobsPerWorker = 16

// NewPool makes a worker for each thread, but no more than the plan has work for.
func NewPool(threads int, p *plan.Plan, grain int, newWorker func() (Worker, error)) (engine.Batch, error) {
	batch := &pool{grain: grain}
	grains := (p.Runs + grain - 1) / grain
	for range min(threads, grains) {
		w, err := newWorker()
		if err != nil {
			return nil, err
		}
		batch.workers = append(batch.workers, w)
	}
	return batch, nil
}

// Grain implements engine.Batch.
func (p *pool) Grain() int { return p.grain * len(p.workers) }

// Run implements engine.Batch.
func (p *pool) Run(ctx context.Context, from, to int, into *ensemble.Totals) error {
	firstGrain := from / p.grain
	grains := (to+p.grain-1)/p.grain - firstGrain
	jobs := min(grains, jobsPerWorker*len(p.workers))
	firstRunOf := func(job int) int {
		run := (firstGrain + job*grains/jobs) * p.grain
		return min(max(run, from), to)
	}

	// Each worker has its own totals. The rows of tables are kept by job, so that they end up in order of run.
	parts := make([]*ensemble.Totals, len(p.workers))
	for i := range parts {
		parts[i] = ensemble.New(into.Schema)
	}
	tables := make([]ensemble.Tables, jobs)

	working, stop := context.WithCancelCause(ctx) // The first failure stops the other workers.
	defer stop(nil)
	Share(len(p.workers), jobs, func(worker, job int) {
		part := parts[worker]
		if working.Err() == nil {
			if err := p.workers[worker](working, firstRunOf(job), firstRunOf(job+1), part); err != nil {
				stop(err)
			}
		}
		tables[job] = part.Tables
		part.Tables = ensemble.Tables{}
	})

	for _, part := range parts {
		into.Merge(part)
		into.Overhead += part.Overhead / time.Duration(len(parts)) // The workers spent theirs side by side.
	}
	for _, t := range tables {
		into.Tables.Append(t)
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	return context.Cause(working)
}

// Close implements engine.Batch.
func (*pool) Close() {}
