package compare

import (
	"context"
	"fmt"
	"slices"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/model"
)

// A pair is a back end that differs from the standard, and then the standard.
type pair [2]engine.Backend

// locate finds the first run in which two back ends differ, and in it the first step and cell.
func locate(ctx context.Context, p *plan.Plan, backends pair) (*model.Difference, error) {
	number, err := backends.firstRun(ctx, p)
	if err != nil {
		return nil, err
	}
	d := &model.Difference{Backends: [2]string{backends[0].Name(), backends[1].Name()}, Run: number}
	if p.Deterministic {
		d.What = "in the solution of the equations"
		return d, nil
	}
	if p.Structure == plan.Lattice {
		if err := backends.firstCell(ctx, p, d); err != nil {
			return nil, err
		}
		if isFound(d) {
			return d, nil
		}
	}
	return d, backends.firstSample(ctx, p, d)
}

// isFound reports whether a search has filled the difference in.
func isFound(d *model.Difference) bool { return d.What != "" }

// firstRun returns the number of the first run that differs, by bisection.
func (backends pair) firstRun(ctx context.Context, p *plan.Plan) (int, error) {
	from, to := 0, p.Runs
	for to-from > 1 {
		middle := (from + to) / 2
		sessions, err := backends.run(ctx, p, from, middle)
		if err != nil {
			return 0, err
		}
		if sameBits(sessions[0], sessions[1]) {
			from = middle
		} else {
			to = middle
		}
	}
	return from, nil
}

// run makes the runs from..to-1 on both back ends.
func (backends pair) run(ctx context.Context, p *plan.Plan, from, to int) (sessions [2]*run.Session, err error) {
	schema, err := p.Schema(true, false)
	if err != nil {
		return sessions, err
	}
	schema.Single = to-from == 1
	for i, b := range backends {
		sessions[i] = run.New(p, schema)
		sessions[i].Next = from
		if err := sessions[i].Complete(ctx, b, to); err != nil {
			return sessions, err
		}
	}
	return sessions, nil
}

// firstSample fills in the difference from the time series of its run. It is for engines that show no cells along the way.
func (backends pair) firstSample(ctx context.Context, p *plan.Plan, d *model.Difference) error {
	sessions, err := backends.run(ctx, p, d.Run, d.Run+1)
	if err != nil {
		return err
	}
	a := sessions[0].Totals.Series.Paths[0].Samples
	b := sessions[1].Totals.Series.Paths[0].Samples
	width := len(p.Columns)
	for sample := range min(len(a), len(b)) / width {
		d.Step = int(p.SampleTime(sample))
		ours := a[sample*width:][:width]
		theirs := b[sample*width:][:width]
		if !slices.Equal(ours, theirs) {
			d.What = fmt.Sprintf("first at step %d of run %d, where %v are %v against %v", d.Step, d.Run, p.Columns, ours, theirs)
			return nil
		}
	}
	if sameBits(sessions[0], sessions[1]) {
		d.What = "but not when run again, so one of them does not repeat itself; suspect the device or its driver"
	} else {
		d.What = fmt.Sprintf("by the end of run %d, though all its samples agree", d.Run)
	}
	return nil
}
