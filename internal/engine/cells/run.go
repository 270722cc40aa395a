package cells

import (
	"fmt"
	"time"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A Run is the engine.Run of a lattice, on any back end.
type Run struct {
	Plan   *plan.Plan
	Kernel Kernel
	engine.Track

	painter engine.Painter
	pacer   engine.Pacer
	budget  plan.SampleBudget
	tallies []engine.Tally
	// phase is that of the last span.
	phase *plan.Phase
	// fingerprint is that of the present state, while the track searches for a cycle.
	fingerprint planes.Fingerprint
}

// stepsPerPass is the most steps that a kernel fuses into one pass over the cells. Shorter spans waste some of a pass.
const stepsPerPass = planes.Halo

// NewRun takes a kernel over. Call Start before anything else.
func NewRun(p *plan.Plan, kernel Kernel) *Run {
	pacer := engine.Pacer{Steps: stepsPerPass, Least: 1, Most: MaxSpan}
	if p.FusesSteps {
		pacer.Least = stepsPerPass
	}
	return &Run{Plan: p, Kernel: kernel, pacer: pacer, tallies: engine.NewTallies(MaxSpan, len(p.Compartments))}
}

// Open starts a run of a lattice on a back end, for a caller that needs its track.
func Open(b engine.Backend, p *plan.Plan, run int, keep engine.Keep) (*Run, error) {
	schema := p.SummarySchema()
	opened, err := b.NewRun(p, schema)
	if err != nil {
		return nil, err
	}
	r, is := opened.(*Run)
	if !is {
		opened.Close()
		return nil, fmt.Errorf("the %s back end does not run this lattice through a kernel", b.Name())
	}
	if err := r.start(run, keep); err != nil {
		r.Close()
		return nil, err
	}
	return r, nil
}

// Start implements engine.Run.
func (r *Run) Start(run int, listed *ensemble.Totals) error {
	return r.start(run, engine.KeepFor(r.Plan, listed.Schema))
}

func (r *Run) start(run int, keep engine.Keep) error {
	first, err := r.load(run, keep)
	if err != nil {
		return err
	}
	r.expectDenseSteps()
	r.painter = engine.Painter{}
	if err := r.paint(0, &first); err != nil {
		return err
	}
	r.fingerprint = first.Fingerprint
	r.Track = engine.StartTrack(r.Plan, run, keep, first)
	return nil
}

// load gives the kernel the starting states of a run, and returns their tally.
func (r *Run) load(run int, keep engine.Keep) (first engine.Tally, err error) {
	p := r.Plan
	if kernel, can := r.Kernel.(SparseKernel); can {
		if sparse, is := p.Cells.SparseStart(p.Stream(run)); is {
			first.Counts = census(p, sparse.Histogram(p.Cells.States()))
			if keep.Cycle {
				first.Fingerprint = sparse.Fingerprint()
			}
			return first, kernel.LoadSparse(sparse)
		}
	}
	if kernel, can := r.Kernel.(Starter); can {
		return kernel.Start(p.Stream(run))
	}
	err = r.Kernel.Load(func(g *planes.Grid) { first = Fill(p, g, p.Stream(run), keep.Cycle) })
	return first, err
}

// Fill puts the starting states of a run in a grid, and returns their tally, with their fingerprint if that is needed.
func Fill(p *plan.Plan, g *planes.Grid, stream random.Stream, needsFingerprint bool) (first engine.Tally) {
	p.Cells.Fill(g, stream)
	first.Counts = Census(p, g)
	if needsFingerprint {
		first.Fingerprint = g.Fingerprint(0)
	}
	return first
}

// Census returns the number of people in each compartment, among some rows of cells.
func Census(p *plan.Plan, g *planes.Grid) []int64 { return census(p, g.Histogram(1<<g.Depth)) }

// census turns the number of cells in each state into that of the people in each compartment.
func census(p *plan.Plan, histogram []int64) []int64 {
	counts := make([]int64, len(p.Compartments))
	for state, c := range p.CompartmentOf {
		if c != plan.Nobody {
			counts[c] += histogram[state]
		}
	}
	return counts
}

// Advance implements engine.Run. It makes one span of steps, and leaves the counts current.
func (r *Run) Advance(until float64, untilEnd bool) error {
	p := r.Plan
	span := Span{Stream: p.Stream(r.Number), Counts: r.Track.Counts, Fingerprint: r.fingerprint, SkipFingerprint: !r.Searching()}
	var phaseEnd int
	span.Phase, phaseEnd = p.PhaseAt(r.Step)
	end := min(int(until), r.painter.NextPaintStep(p), phaseEnd)
	if span.Phase != r.phase {
		r.phase = span.Phase
		r.expectDenseSteps()
	}
	steps := min(end-r.Step, r.pacer.Steps)
	if untilEnd {
		// Steps past the end are wasted, and are harmless only if nothing moves in them.
		steps = min(steps, r.Step/4+r.stepsWorthWasting())
		if !p.FreezesAtEnd() {
			steps = 1
		}
	}
	if r.Keep.Samples {
		if err := r.budget.Allow(p, float64(r.Step+steps)); err != nil {
			return err
		}
	}
	uncounted := 0
	if p.SkipsCounting() {
		// The span stops at the next sample, and only its last pass counts.
		steps = min(steps, p.Every-r.Step%p.Every)
		uncounted = (steps - 1) / stepsPerPass * stepsPerPass
	}

	began := time.Now()
	if err := r.advanceUncounted(span, uncounted); err != nil {
		return err
	}
	if err := r.advanceCounted(span, steps-uncounted, untilEnd); err != nil {
		return err
	}
	r.pacer.Observe(steps, time.Since(began))
	return nil
}

// Watch keeps spans short from now on, for a run that is shown as it goes.
func (r *Run) Watch() { r.pacer.Watched = true }

// expectDenseSteps shortens the next span to what would take a moment if every cell were busy. The steps of a small
// outbreak say nothing of those after a start, a change or a paint, which can wake the whole lattice at once.
func (r *Run) expectDenseSteps() {
	const cellUpdates = 1 << 28
	r.pacer.Steps = min(r.pacer.Steps, max(cellUpdates/r.Plan.Population, r.pacer.Least))
}

// stepsWorthWasting returns how many steps past the end of an epidemic cost less than one more span. With no active tile
// they cost next to nothing.
func (r *Run) stepsWorthWasting() int {
	if _, isSparse := r.Kernel.(SparseKernel); isSparse {
		return 16
	}
	return 1
}

func (r *Run) advanceUncounted(span Span, steps int) error {
	if steps == 0 {
		return nil
	}
	span.Step = r.Step
	span.SkipCounting = true
	tallies := r.tallies[:steps]
	if err := r.Kernel.Advance(span, tallies); err != nil {
		return err
	}
	for i := range tallies {
		r.AddUncounted(tallies[i].Infected)
	}
	return nil
}

func (r *Run) advanceCounted(span Span, steps int, untilEnd bool) error {
	if steps == 0 {
		return nil
	}
	span.Step = r.Step
	tallies := r.tallies[:steps]
	if err := r.Kernel.Advance(span, tallies); err != nil {
		return err
	}
	if err := r.paint(r.Step+steps, &tallies[steps-1]); err != nil {
		return err
	}
	r.fingerprint = tallies[steps-1].Fingerprint
	for i := range tallies {
		if untilEnd && r.Over() {
			break
		}
		r.Add(r.Plan, &tallies[i])
	}
	return nil
}

// Time implements engine.Run.
func (r *Run) Time() float64 { return float64(r.Step) }

// Counts implements engine.Run.
func (r *Run) Counts() []float64 { return engine.Floats(r.Track.Counts) }

// Over implements engine.Run.
func (r *Run) Over() bool { return !r.Infected }

// Close implements engine.Run.
func (r *Run) Close() { r.Kernel.Close() }

// Follow implements engine.Run.
func (r *Run) Follow(p *plan.Plan) error {
	r.Plan = p
	tally := engine.Tally{Counts: r.Track.Counts, Fingerprint: r.fingerprint}
	err := r.paint(r.Step, &tally)
	r.fingerprint = tally.Fingerprint
	r.Amend(p, &tally)
	return err
}

// Finish implements engine.Run.
func (r *Run) Finish(into *ensemble.Totals) error {
	hash, err := r.Hash()
	if err != nil {
		return err
	}
	var record ensemble.Record
	r.Record(r.Plan, hash, &record)
	into.Add(&record)
	return nil
}
