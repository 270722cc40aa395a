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

// fastRuns is the number of runs that go through their generations together, with the fast sampler. Near the threshold
// few runs last long, and it takes so many for those few to fill the vectors.
const fastRuns = 4096

// fastCounts is one worker of the tuned engine of the counts form, with the fast sampler.
type fastCounts struct {
	plan     *plan.Plan
	samplers map[*plan.Phase]binomial.FastChain
	kernels  simd.Set
	recorder *reedfrost.Recorder

	// draws has a draw for each run that still has a case, in no order. Its N are the susceptibles, and its Counts
	// the cases. peaks has the peak of each such run, as peakKey gives it.
	draws *simd.Binomials
	peaks []uint64

	// first is the first run under way. The next two slices are in order of run, from that one on.
	first int
	// chains has the runs that have stopped.
	chains []reedfrost.Chain
	// generations has the cases of each step, if a time series is kept.
	generations [][]uint32
}

func newFastCounts(m machine.Machine, p *plan.Plan) (engine.Batch, error) {
	samplers := reedfrost.FastSamplers(p) // The workers only read these tables, and so share them.
	runs := min(fastRuns, p.Runs)
	return machine.NewPool(m.Threads, p, fastRuns, func() (machine.Worker, error) {
		e := &fastCounts{
			plan:        p,
			samplers:    samplers,
			kernels:     m.Kernels,
			recorder:    reedfrost.NewRecorder(p),
			draws:       simd.NewBinomials(runs),
			peaks:       make([]uint64, runs),
			chains:      make([]reedfrost.Chain, runs),
			generations: make([][]uint32, runs),
		}
		e.draws.Seed = p.Stream(0).Seed
		return e.run, nil
	})
}

// run is a machine.Worker.
func (e *fastCounts) run(ctx context.Context, from, to int, into *ensemble.Totals) error {
	for e.first = from; e.first < to; e.first += len(e.chains) {
		if err := ctx.Err(); err != nil {
			return err
		}
		e.runTogether(min(len(e.chains), to-e.first), into)
	}
	return nil
}

// runTogether makes n runs, a generation at a time.
func (e *fastCounts) runTogether(n int, into *ensemble.Totals) {
	e.start(n)
	d := e.draws
	step := 0
	for d.Length > 0 && step < e.plan.Steps {
		phase, phaseEnd := e.plan.Disease.PhaseAt(step)
		escape := e.samplers[phase].Escape
		for d.Length > 0 && step < min(phaseEnd, e.plan.Steps) {
			escape.AtLeastOnceEach(d.Counts[:d.Length], d.P)
			d.Step = uint32(step)
			e.kernels.Binomials(d)
			if into.Columns != 0 {
				e.keepGeneration()
			}
			step++
			e.advance(uint32(step))
		}
	}
	for d.Length > 0 {
		e.stop(d.Length-1, uint32(step))
	}
	for i := range n {
		e.recorder.Add(e.first+i, &e.chains[i], e.generations[i], into)
	}
}

// peakKey returns a number that is greatest for the first step with the most cases.
func peakKey(cases, step uint32) uint64 { return uint64(cases)<<32 | uint64(^step) }

// start puts n runs at time 0.
func (e *fastCounts) start(n int) {
	start := reedfrost.Of(e.plan).StartChain()
	d := e.draws
	d.Length = n
	simd.Fill(d.N[:n], start.Susceptibles)
	simd.Fill(d.Counts[:n], start.Cases)
	simd.Fill(e.peaks[:n], peakKey(start.Cases, 0))
	for i := range n {
		d.Runs[i] = uint32(e.first + i)
		e.generations[i] = e.generations[i][:0]
	}
	if start.Cases == 0 {
		simd.Fill(e.chains[:n], start)
		d.Length = 0
	}
}

// keepGeneration adds the latest draws to the time series.
func (e *fastCounts) keepGeneration() {
	d := e.draws
	for i, run := range d.Runs[:d.Length] {
		series := &e.generations[int(run)-e.first]
		*series = append(*series, d.Counts[i])
	}
}

// advance takes in the latest draws, which bring the runs to a step. It goes backward, so that a run which takes the
// place of one that has stopped has had its turn.
func (e *fastCounts) advance(step uint32) {
	counts := e.draws.Counts[:e.draws.Length]
	susceptibles := e.draws.N[:len(counts)]
	peaks := e.peaks[:len(counts)]
	for i := len(counts) - 1; i >= 0; i-- {
		cases := counts[i]
		susceptibles[i] -= cases
		peaks[i] = max(peaks[i], peakKey(cases, step))
		if cases == 0 {
			e.stop(i, step)
		}
	}
}

// stop stores the run of draw i as it is at a step, and moves the last draw into its place.
func (e *fastCounts) stop(i int, step uint32) {
	d := e.draws
	c := &e.chains[int(d.Runs[i])-e.first]
	c.Susceptibles = d.N[i]
	c.Cases = d.Counts[i]
	c.Peak = uint32(e.peaks[i] >> 32)
	c.PeakTime = ^uint32(e.peaks[i])
	c.Step = step

	last := d.Length - 1
	d.Runs[i] = d.Runs[last]
	d.N[i] = d.N[last]
	d.Counts[i] = d.Counts[last]
	e.peaks[i] = e.peaks[last]
	d.Length = last
}
