package compare

import (
	"context"
	"fmt"
	"slices"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/model"
)

// A lockstep is one run of a lattice on each back end of a pair. Both are always at the same step.
type lockstep [2]*cells.Run

// firstCell fills in the difference from the cells of its run, unless they agree to the end. A fault may show only
// when a kernel fuses several steps into one pass. So the runs go in strides, and the first stride that differs is
// then narrowed down.
func (backends pair) firstCell(ctx context.Context, p *plan.Plan, d *model.Difference) error {
	var runs lockstep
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
	standard := runs[1]
	agreedCells, err := runs.compare(d)
	if err != nil || isFound(d) {
		return err
	}
	for !engine.Done(standard, p) {
		agreedTrack := standard.Track.Clone()
		end := min(agreedTrack.Step+stride, p.Steps)
		grid, err := runs.compareAt(ctx, end, d)
		if err != nil {
			return err
		}
		if isFound(d) {
			return runs.narrow(ctx, agreedTrack, agreedCells, d)
		}
		agreedCells = grid
	}
	return nil
}

// narrow moves a difference at the end of a stride to the earliest step that shows one. It goes back to the track and
// the cells at which the runs last agreed, and tries ever longer parts of the stride from there.
func (runs lockstep) narrow(ctx context.Context, track engine.Track, agreed *planes.Grid, d *model.Difference) error {
	restoreCells := func(g *planes.Grid) { copy(g.Words, agreed.Words) }
	for step := track.Step + 1; step < d.Step; step++ {
		for _, r := range runs {
			if err := r.Rewind(track.Clone(), restoreCells); err != nil {
				return err
			}
		}
		earlier := model.Difference{Backends: d.Backends, Run: d.Run}
		if _, err := runs.compareAt(ctx, step, &earlier); err != nil {
			return err
		}
		if isFound(&earlier) {
			*d = earlier
			return nil
		}
	}
	return nil
}

// compareAt advances both runs to a step, and compares them there.
func (runs lockstep) compareAt(ctx context.Context, step int, d *model.Difference) (*planes.Grid, error) {
	for _, r := range runs {
		for r.Step < step {
			if err := r.Advance(float64(step), false); err != nil {
				return nil, err
			}
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return runs.compare(d)
}

// compare fills in the difference if the runs differ at their present step. It returns the cells of the standard.
func (runs lockstep) compare(d *model.Difference) (*planes.Grid, error) {
	var states [2]engine.State
	for i, r := range runs {
		if err := r.Read(&states[i]); err != nil {
			return nil, err
		}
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
	// Only the samples since the last comparison matter, and copying all of them at each would take quadratic time.
	runs[0].Samples, runs[1].Samples = nil, nil
	return b, nil
}
