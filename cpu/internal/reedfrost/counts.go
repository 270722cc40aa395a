// Package reedfrost has the CPU's engines for the Reed-Frost chain-binomial model, in its two forms.
//
// The counts form draws each generation from a binomial distribution. For a small population that takes two look-ups in
// alias tables, which package binomial makes, and one Philox block. The tuned engine interleaves many runs, so that
// their blocks come from one call of a vector kernel, and their look-ups, which miss the cache, overlap. With
// the fast sampler, a generation of all the interleaved runs is one call of simd.Binomials.
//
// The individuals form makes a Bernoulli trial for each susceptible. Its tuned engine is bit-sliced, and compares 64
// uniform numbers a word with the probability of infection, bit-serially, in simd.Bernoulli.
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

// The compartments are in this order, and their numbers are the states of the individuals form.
const (
	susceptible = iota
	infectious
	removed
)

// interleavedRuns is the number of runs that go through their generations together. It is 256 so that a uint8 can
// index them with no bounds check.
const interleavedRuns = 256

// counts is one worker of the tuned engine of the counts form.
type counts struct {
	plan     *plan.Plan
	samplers map[*plan.Phase]*binomial.Chain
	kernels  simd.Set
	recorder *reedfrost.Recorder

	chains [interleavedRuns]reedfrost.Chain
	// generations has the cases of each step of each run, if a time series is kept.
	generations [interleavedRuns][]uint32
	blocks      simd.Blocks
}

// NewCounts returns the tuned engine of the counts form.
func NewCounts(m machine.Machine, p *plan.Plan, _ ensemble.Schema) (engine.Batch, error) {
	if reedfrost.Of(p).Fast {
		return newFastCounts(m, p)
	}
	samplers := reedfrost.Samplers(p) // The workers only read these tables, and so share them.
	return machine.NewPool(m.Threads, p, interleavedRuns, func() (machine.Worker, error) {
		e := &counts{
			plan:     p,
			samplers: samplers,
			kernels:  m.Kernels,
			recorder: reedfrost.NewRecorder(p),
			blocks:   simd.NewBlocks(interleavedRuns),
		}
		return e.run, nil
	})
}

// run is a machine.Worker.
func (e *counts) run(ctx context.Context, from, to int, into *ensemble.Totals) error {
	for first := from; first < to; first += interleavedRuns {
		if err := ctx.Err(); err != nil {
			return err
		}
		e.runTogether(first, min(interleavedRuns, to-first), into)
	}
	return nil
}

// runTogether makes n runs, from run first on, a generation at a time.
func (e *counts) runTogether(first, n int, into *ensemble.Totals) {
	// live lists the runs that still have a case. It is also the list of runs for the Philox kernel.
	live := e.blocks.Runs[:0]
	start := reedfrost.Of(e.plan).StartChain()
	for i := range n {
		e.chains[i] = start
		e.generations[i] = e.generations[i][:0]
		if start.Cases > 0 {
			live = append(live, uint32(first+i))
		}
	}
	keepsSeries := into.Columns != 0
	for step := 0; len(live) > 0 && step < e.plan.Steps; step++ {
		cases := e.drawGeneration(first, live, step)
		stillLive := 0
		for j, run := range live {
			i := uint8(run - uint32(first))
			e.chains[i].Add(cases[j])
			if keepsSeries {
				e.generations[i] = append(e.generations[i], cases[j])
			}
			// The list is compacted with no branch, because the processor cannot predict which runs end.
			live[stillLive] = run
			stillLive += int(min(cases[j], 1))
		}
		live = live[:stillLive]
	}
	for i := range n {
		e.recorder.Add(first+i, &e.chains[i], e.generations[i], into)
	}
}

// drawGeneration returns the new cases of each live run in a step. Nothing in its loop depends on a result, so the
// processor can have many look-ups under way at once.
func (e *counts) drawGeneration(first int, live []uint32, step int) []uint32 {
	p := e.plan
	phase, _ := p.Disease.PhaseAt(step)
	sampler := e.samplers[phase]
	b := &e.blocks
	b.Length = len(live)
	b.Seed = p.Stream(0).Seed
	b.Step = uint32(step)
	b.Draw = random.Binomial
	e.kernels.Philox(b)

	// Each result takes the place of the first word of its block.
	cases := b.Words[0][:len(live)]
	for j, run := range live {
		c := &e.chains[uint8(run-uint32(first))]
		if binomial.Tabulated(c.Susceptibles, c.Cases) {
			cases[j] = sampler.LookUp(c.Susceptibles, c.Cases, cases[j], b.Words[1][j], b.Words[2][j], b.Words[3][j])
		} else {
			cases[j] = sampler.Next(p.Stream(int(run)), uint32(step), c.Susceptibles, c.Cases)
		}
	}
	return cases
}
