package engine

import (
	"cmp"
	"context"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
)

// A Process is one run of a model that has no Stepper. How it is cut into calls of Advance changes nothing.
type Process interface {
	// Start sets up a run at time 0. As it goes, it adds to the totals what they list by event or by node.
	Start(run int, into *ensemble.Totals) error
	// Advance goes toward a time, but returns within a moment. With untilEnd it stops where the run ends.
	Advance(until float64, untilEnd bool) error
	Time() float64
	// Counts returns the present row of the time series.
	Counts() []float64
	// Over reports whether a run that goes to its end has got there.
	Over() bool
	// Follow goes on under a plan that has gained an edit at the present time.
	Follow(*plan.Plan) error
	// Finish adds the run, as if it ended now, to some totals. The run can go on afterward.
	Finish(into *ensemble.Totals) error
	Close()
}

// A Nodal is a Process whose people are the nodes of a graph.
type Nodal interface {
	// Nodes returns each node's state, and whether it is in quarantine, which may be nil.
	Nodes() (states []uint8, quarantined []bool, err error)
}

// An Urban is a Process whose people live in cities.
type Urban interface {
	// Cities returns a row of the plan's columns for each city, until the process next moves.
	Cities() []float64
}

// Done reports whether a run has reached the end that its plan sets.
func Done(process Process, p *plan.Plan) bool {
	return process.Time() >= p.Length() || p.UntilEnd && process.Over()
}

// Complete makes whole runs with a process. If the context ends, the last one is added unfinished.
func Complete(ctx context.Context, process Process, p *plan.Plan, from, to int, into *ensemble.Totals) error {
	for run := from; run < to; run++ {
		err := process.Start(run, into)
		for err == nil && ctx.Err() == nil && !Done(process, p) {
			err = process.Advance(p.Length(), p.UntilEnd)
		}
		if err != nil {
			return err
		}
		if err := cmp.Or(process.Finish(into), ctx.Err()); err != nil {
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
