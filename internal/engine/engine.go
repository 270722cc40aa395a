// Package engine is the contract between the back ends and the code that drives them. There are two kinds of
// engine: a Run makes one run, which can be watched, edited and stored, and a Batch makes many whole runs at once.
//
// The package also has what engines share, so that all of them sample, paint and work out outcomes alike.
package engine

import (
	"cmp"
	"context"
	"time"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
)

// A Backend makes engines for plans.
type Backend interface {
	Name() string
	Device() string
	// Emulated reports whether the device is a software driver standing in for a GPU.
	Emulated() bool
	// RunsAs names the back end whose code runs a plan. That is the back end's own name, unless it borrows the engine.
	RunsAs(*plan.Plan) string
	// NewRun returns an engine for one run at a time. The plan must not be BatchOnly.
	NewRun(*plan.Plan, ensemble.Schema) (Run, error)
	// NewBatch returns an engine for many runs at once, or nil if one run at a time does as well.
	NewBatch(*plan.Plan, ensemble.Schema) (Batch, error)
	Close() error
}

// A Run holds the state of one run. Only one goroutine may use it at a time. How a run is cut into calls of
// Advance changes nothing.
type Run interface {
	// Start sets up a run, by its number, at time 0. The schema of the totals says what to keep. As the run goes on, it
	// may add to them what they list by infection or by node.
	Start(run int, listed *ensemble.Totals) error
	// Advance goes toward a time, but returns within a moment. With untilEnd it stops where the epidemic ends.
	Advance(until float64, untilEnd bool) error
	Time() float64
	// Counts returns the present row of the time series, or at least its compartments.
	Counts() []float64
	// Over reports whether a run that goes to the end of its epidemic has got there.
	Over() bool
	// Read gives the present state of every cell, node or city.
	Read(into *State) error
	// Follow goes on under a plan that has gained a change or a paint at the present time.
	Follow(*plan.Plan) error
	// Finish adds the run, as if it ended now, to some totals. The run can go on afterward.
	Finish(into *ensemble.Totals) error
	Checkpointer
	Close()
}

// A Batch makes whole runs.
type Batch interface {
	// Grain is the fewest runs that keep the engine busy.
	Grain() int
	// Run adds the runs from..to-1 to the totals. If the context ends first, they hold unfinished runs. Their
	// Overhead gains the part of the call's own time that went on setting runs up and on digests.
	Run(ctx context.Context, from, to int, into *ensemble.Totals) error
	Close()
}

// ErrBatchOnly is what NewRun returns for a plan that is BatchOnly.
var ErrBatchOnly = fault.New("this model cannot be stepped; make its runs whole")

// Done reports whether a run has reached the end that its plan sets.
func Done(r Run, p *plan.Plan) bool { return r.Time() >= p.Length() || p.UntilEnd && r.Over() }

// Complete makes the runs from..to-1 whole, one after another. If the context ends, the last one is added unfinished.
func Complete(ctx context.Context, r Run, p *plan.Plan, from, to int, into *ensemble.Totals) error {
	for run := from; run < to; run++ {
		start := func() error { return r.Start(run, into) }
		if err := MakeWhole(ctx, r, p, start, into); err != nil {
			return err
		}
	}
	return nil
}

// MakeWhole sets a run up by calling start, takes it to its end, and adds it to some totals. The time of the first and
// the last of these goes to their Overhead. If the context ends, it adds the run unfinished.
func MakeWhole(ctx context.Context, r Run, p *plan.Plan, start func() error, into *ensemble.Totals) error {
	began := time.Now()
	if err := start(); err != nil {
		return err
	}
	started := time.Since(began)
	if err := AdvanceToEnd(ctx, r, p); err != nil {
		return err
	}
	ended := time.Since(began)
	err := r.Finish(into)
	into.Overhead += started + time.Since(began) - ended
	return cmp.Or(err, ctx.Err())
}

// AdvanceToEnd goes on until the run is done or the context ends, which is no error.
func AdvanceToEnd(ctx context.Context, r Run, p *plan.Plan) error {
	for ctx.Err() == nil && !Done(r, p) {
		if err := r.Advance(p.Length(), p.UntilEnd); err != nil {
			return err
		}
	}
	return nil
}

// Floats converts counts.
func Floats(counts []int64) []float64 {
	converted := make([]float64, len(counts))
	for i, count := range counts {
		converted[i] = float64(count)
	}
	return converted
}

// SameCode reports whether some back ends of different names all run a plan with one engine. Their agreement
// then shows only that it repeats itself.
func SameCode(p *plan.Plan, backends ...Backend) bool {
	first := backends[0]
	borrowed := false
	for _, b := range backends {
		if b.RunsAs(p) != first.RunsAs(p) {
			return false
		}
		borrowed = borrowed || b.RunsAs(p) != b.Name()
	}
	return borrowed
}
