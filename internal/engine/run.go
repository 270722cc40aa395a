package engine

import (
	"context"
	"encoding/binary"
	"time"

	"github.com/cespare/xxhash/v2"

	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A Run drives a Stepper through time.
type Run struct {
	Plan *plan.Plan
	Track
	// Busy is the time spent stepping, over all runs.
	Busy time.Duration

	stepper Stepper
	tallies []Tally
	chunk   int // steps that take about chunkTime
	budget  plan.SampleBudget
}

const (
	// chunkTime bounds how long a cancellation waits.
	chunkTime = 100 * time.Millisecond
	// stride is the most steps that a kernel makes in one pass. Shorter spans waste some of a pass.
	stride = planes.Halo
)

// NewRun makes the engine for a plan. Call Start before anything else.
func NewRun(b Backend, p *plan.Plan) (*Run, error) {
	stepper, err := b.Stepper(p)
	if err != nil {
		return nil, err
	}
	return &Run{Plan: p, stepper: stepper, tallies: NewTallies(MaxSpan, len(p.Compartments)), chunk: stride}, nil
}

// Stepper returns the engine.
func (r *Run) Stepper() Stepper { return r.stepper }

// Close releases the engine.
func (r *Run) Close() { r.stepper.Close() }

// Start sets up a run, by its number, at time 0.
func (r *Run) Start(run int, keep Keep) error {
	var first *Tally
	err := r.stepper.Load(func(g *planes.Grid) {
		r.Plan.Cells.Fill(g, r.Plan.Stream(run))
		first = census(r.Plan, g, keep)
	})
	if err != nil {
		return err
	}
	if err := r.paint(0, first); err != nil {
		return err
	}
	first.Infections = 0 // whoever is a case at time 0 counts, however they came to be one
	r.Track = StartTrack(r.Plan, run, keep, first)
	return nil
}

// Restore takes a run up where it stood: with its track, and the cells that fill writes.
func (r *Run) Restore(track Track, fill func(*planes.Grid)) error {
	r.Track = track
	return r.stepper.Load(fill)
}

func census(p *plan.Plan, g *planes.Grid, keep Keep) *Tally {
	t := &Tally{Counts: make([]int64, len(p.Compartments))}
	for state, count := range g.Histogram(p.Cells.States()) {
		if c := p.Cells.CompartmentOf[state]; c != plan.Nobody {
			t.Counts[c] += count
		}
	}
	if keep.Cycle {
		t.Fingerprint = g.Fingerprint(0)
	}
	return t
}

// Done reports whether the run has reached the end that its plan sets.
func (r *Run) Done() bool { return r.Step >= r.Plan.Steps || r.Plan.UntilEnd && !r.Infected }

// Finish steps to the end. Between spans it calls pause, if there is one.
func (r *Run) Finish(ctx context.Context, pause func() error) error {
	for !r.Done() {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := r.Advance(r.Plan.Steps, r.Plan.UntilEnd); err != nil {
			return err
		}
		if pause != nil {
			if err := pause(); err != nil {
				return err
			}
		}
	}
	return nil
}

// Advance makes a short span of steps toward a time, or until the infection ends, and leaves Counts current.
func (r *Run) Advance(until int, untilEnd bool) error {
	p := r.Plan
	span := Span{Stream: p.Stream(r.Number), Counts: r.Counts}
	_, nextPaint := p.PaintsAt(r.Step)
	steps := min(until-r.Step, nextPaint-r.Step, r.chunk)
	if p.Disease != nil {
		var end int
		span.Phase, end = p.Disease.PhaseAt(r.Step)
		steps = min(steps, end-r.Step)
	}
	if untilEnd {
		// Steps past the end are wasted, and are harmless only if nothing moves in them.
		steps = min(steps, r.Step/4+1)
		if !p.FreezesAtEnd() {
			steps = 1
		}
	}
	if r.Keep.Samples {
		if err := r.budget.Allow(p, float64(r.Step+steps)); err != nil {
			return err
		}
	}
	skimmed := 0
	if p.SkipsCounting() {
		steps = min(steps, p.Every-r.Step%p.Every)
		skimmed = (steps - 1) / stride * stride
	}
	began := time.Now()
	for i, n := range []int{skimmed, steps - skimmed} {
		if n == 0 {
			continue
		}
		span.Step, span.SkipCounting = r.Step, i == 0
		if err := r.stepper.Advance(span, r.tallies[:n]); err != nil {
			return err
		}
		if r.Step+n == nextPaint {
			if err := r.paint(nextPaint, &r.tallies[n-1]); err != nil {
				return err
			}
		}
		for i := 0; i < n && (r.Infected || !untilEnd); i++ {
			r.Add(p, &r.tallies[i], span.SkipCounting)
		}
	}
	spent := time.Since(began)
	r.Busy += spent
	if spent < chunkTime/2 && steps == r.chunk {
		r.chunk = min(2*r.chunk, MaxSpan)
	} else if spent > 2*chunkTime && (r.chunk > stride || p.GH == nil) {
		r.chunk = max(r.chunk/2, 1)
	}
	return nil
}

// Bands reads the cells a few rows at a time, so that no whole copy is needed.
func (r *Run) Bands(visit func(y int, band *planes.Grid) error) error {
	return r.bands(0, r.Plan.Cells.Height, visit)
}

func (r *Run) bands(from, to int, visit func(y int, band *planes.Grid) error) error {
	layout := r.Plan.Cells.Layout
	layout.Height = min(to-from, max(1, layout.Height*(4<<20)/layout.Bytes()))
	room := planes.New(layout)
	for y := from; y < to; y += layout.Height {
		band := room.Rows(0, min(layout.Height, to-y))
		if err := r.stepper.Read(y, band); err != nil {
			return err
		}
		if err := visit(y, band); err != nil {
			return err
		}
	}
	return nil
}

// Hash returns the hash of the present state.
func (r *Run) Hash() (uint64, error) {
	hash := xxhash.New()
	_, _ = hash.Write(binary.LittleEndian.AppendUint64(nil, uint64(r.Plan.Cells.Width))) // it never fails
	err := r.Bands(func(_ int, band *planes.Grid) error {
		band.Hash(hash)
		return nil
	})
	return hash.Sum64(), err
}

// AddTo adds the run, as if it ended now, to some totals.
func (r *Run) AddTo(totals *ensemble.Totals) error {
	hash, err := r.Hash()
	if err == nil {
		var record ensemble.Record
		r.Record(r.Plan, hash, &record)
		totals.Add(&record)
	}
	return err
}

// Grid returns a copy of the present state.
func (r *Run) Grid() (*planes.Grid, error) {
	if err := memory.Check(r.Plan.Cells.Bytes()); err != nil {
		return nil, err
	}
	g := planes.New(r.Plan.Cells.Layout)
	return g, r.stepper.Read(0, g)
}
