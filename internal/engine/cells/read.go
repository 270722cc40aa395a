package cells

import (
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// Read implements engine.Run.
func (r *Run) Read(into *engine.State) error {
	if source, has := r.Kernel.(engine.TextureSource); has && into.WantsTextures {
		if _, err := r.takeChanges(into.Changed, nil); err != nil {
			return err
		}
		return into.TakeTextures(source)
	}
	updated, err := r.takeChanges(into.Changed, into.Cells)
	if err != nil || updated {
		return err
	}
	if into.Cells == nil {
		if err := memory.Check(r.Plan.Cells.Bytes()); err != nil {
			return err
		}
		into.Cells = planes.New(r.Plan.Cells.Layout)
	}
	return r.Kernel.Read(into.Top, into.Cells)
}

// takeChanges adds the cells that may have changed to a region, if there is one. It reports whether it has also brought
// a copy of the lattice up to date, which only a SparseKernel does.
func (r *Run) takeChanges(changed *planes.Region, stale *planes.Grid) (updated bool, err error) {
	if changed == nil {
		return false, nil
	}
	kernel, isSparse := r.Kernel.(SparseKernel)
	if !isSparse {
		changed.AddAll()
		return false, nil
	}
	return stale != nil, kernel.TakeChanges(changed, stale)
}
