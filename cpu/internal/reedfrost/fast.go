package reedfrost

import (
	"context"

	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models/reedfrost"
	"github.com/epigpu/epigpu/internal/numeric/binomial"
	"github.com/epigpu/epigpu/internal/plan"
)

// fastRuns is the number of runs that go through their generations together, with the fast sampler.
const fastRuns = simd.MaxBinomials

// fastCounts is one worker of the tuned engine of the counts form, with the fast sampler.
type fastCounts struct {
	// draws has a draw for each run that still has a case. It comes first so that its arrays are aligned.
	draws simd.Binomials

	plan     *plan.Plan
	samplers map[*plan.Phase]binomial.FastChain
	kernels  simd.Set
	recorder *reedfrost.Recorder

	// A run has the index in these of its number modulo fastRuns.
	chains [fastRuns]reedfrost.Chain
	// generations has the cases of each step, if a time series is kept.
	generations [fastRuns][]uint32
}

func newFastCounts(m machine.Machine, p *plan.Plan) (engine.Batch, error) {
	samplers := reedfrost.FastSamplers(p) // The workers only read these tables, and so share them.
	return machine.NewPool(m.Threads, p, fastRuns, func() (machine.Worker, error) {
		e := &fastCounts{plan: p, samplers: samplers, kernels: m.Kernels, recorder: reedfrost.NewRecorder(p)}
		e.draws.Seed = p.Stream(0).Seed
		return e.run, nil
	})
}

// run is a machine.Worker.
func (e *fastCounts) run(ctx context.Context, from, to int, into *ensemble.Totals) error {
	for first := from; first < to; first += fastRuns {
		if err := ctx.Err(); err != nil {
			return err
		}
		e.runTogether(first, min(first+fastRuns, to), into)
	}
	return nil
}

// runTogether makes the runs from..to-1, a generation at a time.
func (e *fastCounts) runTogether(from, to int, into *ensemble.Totals) {
	e.start(from, to)
	d := &e.draws
	for step := 0; d.Length > 0 && step < e.plan.Steps; step++ {
		d.Step = uint32(step)
		e.kernels.Binomials(d)
		if into.Columns != 0 {
			e.keepGeneration()
		}
		e.advance(step + 1)
	}
	for run := from; run < to; run++ {
		e.recorder.Add(run, &e.chains[run%fastRuns], e.generations[run%fastRuns], into)
	}
}

// start puts some runs at time 0, and sets up their first draws.
func (e *fastCounts) start(from, to int) {
	start := reedfrost.Of(e.plan).StartChain()
	infection := e.samplerAt(0).Escape.AtLeastOnce(start.Cases)
	d := &e.draws
	for run := from; run < to; run++ {
		e.chains[run%fastRuns] = start
		e.generations[run%fastRuns] = e.generations[run%fastRuns][:0]
		d.Runs[run-from] = uint32(run)
		d.N[run-from] = start.Susceptibles
		d.P[run-from] = infection
	}
	d.Length = to - from
	if start.Cases == 0 {
		d.Length = 0
	}
}

func (e *fastCounts) samplerAt(step int) binomial.FastChain {
	phase, _ := e.plan.Disease.PhaseAt(step)
	return e.samplers[phase]
}

// keepGeneration adds the latest draws to the time series.
func (e *fastCounts) keepGeneration() {
	d := &e.draws
	for i, run := range d.Runs[:d.Length] {
		e.generations[run%fastRuns] = append(e.generations[run%fastRuns], d.Counts[i])
	}
}

// advance takes the latest draws into the chains, which brings them to a step, and sets up the draws of that step.
func (e *fastCounts) advance(step int) {
	d := &e.draws
	live := uint(0)
	for i, run := range d.Runs[:d.Length] {
		cases := d.Counts[i]
		c := &e.chains[run%fastRuns]
		c.Add(cases)
		// The list is compacted with no branch, because the processor cannot predict which runs end.
		next := live % fastRuns
		d.Runs[next] = run
		d.N[next] = c.Susceptibles
		d.Counts[next] = cases
		live += uint(min(cases, 1))
	}
	d.Length = int(live)
	e.samplerAt(step).Escape.AtLeastOnceEach(d.Counts[:live], d.P[:])
}
