package compare

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/state/planes"
)

type pair [2]engine.Backend

// locate finds the first run in which two back ends differ, and in it the first step and cell.
func locate(ctx context.Context, p *plan.Plan, backends pair) (*Difference, error) {
	from, to := 0, p.Runs
	for to-from > 1 {
		middle := (from + to) / 2
		sessions, err := backends.run(ctx, p, from, middle)
		if err != nil {
			return nil, err
		}
		if same(sessions[0], sessions[1]) {
			from = middle
		} else {
			to = middle
		}
	}
	d := &Difference{Backends: [2]string{backends[0].Name(), backends[1].Name()}, Run: from}
	if p.Deterministic {
		d.What = "in the solution of the equations"
		return d, nil
	}
	if p.Structure == plan.Lattice {
		if err := backends.lockstep(ctx, p, d); err != nil || d.What != "" {
			return d, err
		}
	}
	return d, backends.firstSample(ctx, p, d)
}

func (backends pair) run(ctx context.Context, p *plan.Plan, from, to int) (sessions [2]*run.Session, err error) {
	schema, err := p.Schema(true, false)
	schema.Single = to-from == 1
	if err != nil {
		return sessions, err
	}
	for i, b := range backends {
		sessions[i] = run.New(p, schema)
		sessions[i].Next = from
		if err := sessions[i].Complete(ctx, b, to); err != nil {
			return sessions, err
		}
	}
	return sessions, nil
}

// firstSample compares the counts of a run, for engines that show no cells along the way.
func (backends pair) firstSample(ctx context.Context, p *plan.Plan, d *Difference) error {
	sessions, err := backends.run(ctx, p, d.Run, d.Run+1)
	if err != nil {
		return err
	}
	a := sessions[0].Totals.Series.Paths[0].Samples
	b := sessions[1].Totals.Series.Paths[0].Samples
	width := len(p.Columns)
	for at := 0; at < min(len(a), len(b)); at += width {
		d.Step = int(p.SampleTime(at / width))
		if !slices.Equal(a[at:at+width], b[at:at+width]) {
			d.What = fmt.Sprintf("first at step %d of run %d, where %v are %v against %v", d.Step, d.Run, p.Columns, a[at:at+width], b[at:at+width])
			return nil
		}
	}
	d.What = fmt.Sprintf("by the end of run %d, though all its samples agree", d.Run)
	if same(sessions[0], sessions[1]) {
		d.What = "but not when run again, so one of them does not repeat itself; suspect the device or its driver"
	}
	return nil
}

// lockstep compares the cells of a run. A fault may show only when a kernel makes several steps at once,
// so it goes in strides, and then tries ever longer parts of the first stride that differs.
func (backends pair) lockstep(ctx context.Context, p *plan.Plan, d *Difference) error {
	var runs [2]*cells.Run
	for i, b := range backends {
		r, err := cells.Open(b, p, d.Run, engine.Keep{Samples: true})
		if err != nil {
			return err
		}
		defer r.Close()
		runs[i] = r
	}
	stride := 1
	if p.FusesSteps {
		stride = 16
	}
	agreed, err := describe(runs, d)
	for err == nil && d.What == "" && !engine.Done(runs[1], p) {
		track, before := runs[1].Track.Clone(), agreed
		end := min(track.Step+stride, p.Steps)
		agreed, err = advance(ctx, runs, end, d)
		if err != nil || d.What == "" {
			continue
		}
		for step := track.Step + 1; step < end && err == nil; step++ {
			earlier := Difference{Backends: d.Backends, Run: d.Run}
			for _, r := range runs {
				if err := r.Rewind(track.Clone(), func(g *planes.Grid) { copy(g.Words, before.Words) }); err != nil {
					return err
				}
			}
			_, err = advance(ctx, runs, step, &earlier)
			if earlier.What != "" {
				*d = earlier
				break
			}
		}
	}
	return err
}

func advance(ctx context.Context, runs [2]*cells.Run, until int, d *Difference) (*planes.Grid, error) {
	for _, r := range runs {
		for r.Step < until {
			if err := r.Advance(float64(until), false); err != nil {
				return nil, err
			}
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return describe(runs, d)
}

// describe fills in d if the runs differ now. It returns the cells of the second.
func describe(runs [2]*cells.Run, d *Difference) (*planes.Grid, error) {
	var states [2]engine.State
	if err := cmp.Or(runs[0].Read(&states[0]), runs[1].Read(&states[1])); err != nil {
		return nil, err
	}
	a, b := states[0].Cells, states[1].Cells
	d.Step = runs[0].Step
	when := fmt.Sprintf("first at step %d of run %d", d.Step, d.Run)
	if x, y, differs := planes.FirstDifference(a, b); differs {
		d.Cell = []int{x, y}
		d.What = fmt.Sprintf("%s, where %s is in state %d against %d", when, runs[0].Plan.CellName(x, y), a.At(x, y), b.At(x, y))
	} else if !slices.Equal(runs[0].Samples, runs[1].Samples) {
		d.What = fmt.Sprintf("%s, where the cells agree but are counted as %v against %v", when, runs[0].Track.Counts, runs[1].Track.Counts)
	}
	// Only the samples since the last look matter, and copying all at each would take quadratic time.
	runs[0].Samples, runs[1].Samples = nil, nil
	return b, nil
}
