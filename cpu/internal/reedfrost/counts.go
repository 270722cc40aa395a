// Package reedfrost has the CPU's engines for the Reed-Frost model, by counts and by individuals.
package reedfrost

import (
	"context"

	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models/reedfrost"
	"github.com/epigpu/epigpu/internal/numeric/binomial"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/plan"
)

// chainGrain is how many runs go through their generations together. Their table look-ups, which miss
// the cache, then overlap, and their random blocks come from one call of a kernel.
const chainGrain = 256

type chains struct {
	plan     *plan.Plan
	samplers map[*plan.Phase]*binomial.Chain
	kernels  simd.Set
	recorder *reedfrost.Recorder

	runs        [chainGrain]reedfrost.Chain
	generations [chainGrain][]uint32
	blocks      simd.Blocks
}

// NewCounts returns the tuned engine of the counts form.
func NewCounts(m machine.Machine, p *plan.Plan, _ ensemble.Schema) (engine.Batch, error) {
	samplers := reedfrost.Samplers(p)
	return machine.NewPool(m.Threads, p, chainGrain, func() (machine.Worker, error) {
		e := &chains{plan: p, samplers: samplers, recorder: reedfrost.NewRecorder(p), kernels: m.Kernels, blocks: simd.NewBlocks(chainGrain)}
		return func(ctx context.Context, from, to int, into *ensemble.Totals) error {
			for ; from < to && ctx.Err() == nil; from += chainGrain {
				e.run(from, min(chainGrain, to-from), into)
			}
			return nil
		}, nil
	})
}

func (e *chains) run(first, n int, into *ensemble.Totals) {
	p := e.plan
	b := &e.blocks
	series := into.Columns != 0
	live := b.Runs[:0]
	start := reedfrost.Of(p).StartChain()
	for i := range n {
		e.runs[i], e.generations[i] = start, e.generations[i][:0]
		if e.runs[i].Cases > 0 {
			live = append(live, uint32(first+i))
		}
	}
	for step := 0; len(live) > 0 && step < p.Steps; step++ {
		phase, _ := p.Disease.PhaseAt(step)
		sampler := e.samplers[phase]
		b.Length, b.Seed, b.Step, b.Draw = len(live), p.Stream(0).Seed, uint32(step), random.Binomial
		e.kernels.Philox(b)
		// The draws have a loop to themselves, so that no branch waits on a look-up.
		drawn := b.Words[0][:len(live)]
		for j, run := range live {
			if c := &e.runs[uint8(run-uint32(first))]; binomial.Tabulated(c.Susceptibles, c.Cases) {
				drawn[j] = sampler.LookUp(c.Susceptibles, c.Cases, drawn[j], b.Words[1][j], b.Words[2][j], b.Words[3][j])
			} else {
				drawn[j] = sampler.Next(p.Stream(int(run)), uint32(step), c.Susceptibles, c.Cases)
			}
		}
		kept := 0
		for j, run := range live {
			i := uint8(run - uint32(first))
			e.runs[i].Add(drawn[j])
			if series {
				e.generations[i] = append(e.generations[i], drawn[j])
			}
			live[kept] = run
			kept += int(min(drawn[j], 1))
		}
		live = live[:kept]
	}
	for i := range n {
		e.recorder.Add(first+i, &e.runs[i], e.generations[i], into)
	}
}
