//go:build cgo

package grid

import (
	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A TiledKernel is a Kernel that can also step only the active tiles, because a cell looks only at its neighbors.
type TiledKernel interface {
	Kernel
	// Mobility says which cells can move in a phase, which is nil for a model with no disease.
	Mobility(*plan.Phase) cells.Mobility
	// TileShape returns the strips that suit a tile, or the nearest that the kernel has to a forced shape.
	TileShape(forced *device.Shape) device.Shape
	// MaxActiveShare returns the share of active tiles past which stepping the whole lattice is faster.
	MaxActiveShare() float64
	// PrepareTiles prepares the programs of AdvanceTiles. It is called on the context's thread.
	PrepareTiles(*TileList) error
	// AdvanceTiles is Advance over the listed tiles, for at most MaxTileSpan steps. It returns the number that it made,
	// as TileList.FinishSpan gives it.
	AdvanceTiles(list *TileList, span cells.Span, tallies []engine.Tally) (steps int, err error)
}

// minTiledGroups is the size of the largest lattice that is always stepped whole. A dispatch over so few groups costs
// little more than an empty one.
const minTiledGroups = 1 << 13

// While the whole lattice is stepped, it is surveyed after so many passes to see whether few tiles are left active. The
// wait doubles each time that they are still many.
const (
	minSurveyWait = 16
	maxSurveyWait = 128
)

// A sparseKernel is the cells.SparseKernel of a TiledKernel. It steps the active tiles while they are few, and the
// whole lattice while they are many. The programs for each way are compiled when they are first needed, and the dense
// ones are tuned then, on cells that are dense.
type sparseKernel struct {
	TiledKernel
	grid     *Grid
	list     *TileList
	mobility cells.Mobility
	changes  changes

	// sparse says that the list is good, and that only its tiles are stepped.
	sparse                       bool
	tilesPrepared, densePrepared bool
	// A dense run waits so many passes for a survey, and has made denseSteps since the last.
	surveyWait, denseSteps int
}

// NewTiledRun is NewRun for a kernel that can step only the active tiles.
func NewTiledRun(d *device.Device, p *plan.Plan, newKernel func(*Grid) TiledKernel) (engine.Run, error) {
	isSmall := p.Cells.Groups()*p.Cells.Height <= minTiledGroups
	if isSmall && d.ForcedTiling == nil {
		return NewRun(d, p, func(g *Grid) Kernel { return newKernel(g) })
	}
	kernel, err := device.Build(d, func(objects *device.Objects) (*sparseKernel, error) {
		g := newGrid(objects, p)
		if err := g.checkMemory(); err != nil {
			return nil, err
		}
		return newSparseKernel(g, newKernel(g))
	})
	if err != nil {
		return nil, err
	}
	return cells.NewRun(p, kernel), nil
}

func newSparseKernel(g *Grid, tiled TiledKernel) (*sparseKernel, error) {
	g.kernel = tiled
	tiling := device.Tiling{MaxShare: tiled.MaxActiveShare(), TilesPerDispatch: device.WorkPerDispatch / TileRows}
	if g.Device.ForcedTiling != nil {
		tiling = *g.Device.ForcedTiling
	}
	shape := tiled.TileShape(g.Device.ForcedShape)
	shape.Rows = min(shape.Rows, TileRows)
	k := &sparseKernel{
		TiledKernel: tiled,
		grid:        g,
		list:        newTileList(g, tiling, shape),
		changes:     newChanges(g.layout.Layout),
	}
	k.mobility = k.firstMobility()
	return k, k.list.setMobility(k.mobility)
}

// firstMobility returns the mobility at the start of a run.
func (k *sparseKernel) firstMobility() cells.Mobility {
	if p := k.grid.Plan; p.HasDisease() {
		return k.Mobility(&p.Disease.Phases[0])
	}
	return k.Mobility(nil)
}

// setMobility prepares the survey for a mobility, and reports whether that differs from the last.
func (k *sparseKernel) setMobility(mobility cells.Mobility) (differs bool, err error) {
	if mobility.Equal(k.mobility) {
		return false, nil
	}
	k.mobility = mobility
	return true, k.grid.Device.Do(func() error { return k.list.setMobility(mobility) })
}

// Load implements cells.Kernel.
func (k *sparseKernel) Load(fill func(*planes.Grid)) error {
	if err := k.grid.loadCells(fill); err != nil {
		return err
	}
	return k.restart(k.list.allRows())
}

// LoadSparse implements cells.SparseKernel.
func (k *sparseKernel) LoadSparse(sparse *planes.Sparse) error {
	if err := k.grid.loadSparse(sparse); err != nil {
		return err
	}
	if _, err := k.setMobility(k.firstMobility()); err != nil {
		return err
	}
	if !k.mobility.IsQuiet(int(sparse.Background)) {
		return k.restart(k.list.allRows())
	}
	rows := k.list.noRows()
	for _, cell := range sparse.Cells {
		k.list.addRowsAround(rows, cell.Y, cell.Y+1)
	}
	return k.restart(rows)
}

// restart chooses how to step the cells that were just loaded. Outside some rows they are quiet, and in both textures.
func (k *sparseKernel) restart(rows tileRows) error {
	k.changes.addAll()
	k.surveyWait = minSurveyWait
	return k.relist(rows, k.list.capacity)
}

// relist makes a new list from some rows, and steps by it if it has at most so many tiles.
func (k *sparseKernel) relist(rows tileRows, maxListed int) error {
	err := k.grid.Device.Do(func() error {
		k.list.clear()
		k.sparse = k.list.surveyRows(rows, maxListed)
		if !k.sparse {
			return nil
		}
		k.setShownAside()
		if k.tilesPrepared {
			return nil
		}
		k.tilesPrepared = true
		return k.PrepareTiles(k.list)
	})
	if err != nil || k.sparse {
		return err
	}
	return k.goDense()
}

// goDense turns to stepping the whole lattice.
func (k *sparseKernel) goDense() error {
	k.sparse = false
	k.denseSteps = 0
	if k.densePrepared {
		return nil
	}
	k.densePrepared = true
	if err := k.grid.Device.Do(k.grid.setFirstShape); err != nil {
		return err
	}
	return k.grid.tune()
}

// Write implements cells.Kernel. It wakes the tiles in which the new cells can move, or make others move.
func (k *sparseKernel) Write(y int, written *planes.Grid) error {
	if err := k.grid.Write(y, written); err != nil {
		return err
	}
	k.changes.addRows(y, y+written.Height)
	if !k.sparse {
		return nil
	}
	rows := k.list.noRows()
	k.list.addRowsAround(rows, y, y+written.Height)
	err := k.grid.Device.Do(func() error {
		k.list.surveyRows(rows, k.list.capacity)
		return nil
	})
	if err != nil || !k.list.overflowed() {
		return err
	}
	return k.goDense()
}

// Advance implements cells.Kernel.
func (k *sparseKernel) Advance(span cells.Span, tallies []engine.Tally) error {
	if err := k.reconsider(span.Phase); err != nil {
		return err
	}
	for k.sparse && len(tallies) > 0 {
		steps, err := k.AdvanceTiles(k.list, span, tallies[:min(len(tallies), MaxTileSpan)])
		if err != nil {
			return err
		}
		if steps > 0 {
			span.Step += steps
			span.Counts = tallies[steps-1].Counts
			span.Fingerprint = tallies[steps-1].Fingerprint
			tallies = tallies[steps:]
		}
		if k.list.overflowed() {
			k.surveyWait = minSurveyWait
			if err := k.goDense(); err != nil {
				return err
			}
		}
	}
	if len(tallies) == 0 {
		return nil
	}
	k.changes.addAll()
	k.denseSteps += len(tallies)
	k.grid.Device.DenseSteps += int64(len(tallies))
	return k.TiledKernel.Advance(span, tallies)
}

// reconsider surveys the whole lattice if a phase lets other cells move than the last, or if a dense run is due for it.
func (k *sparseKernel) reconsider(phase *plan.Phase) error {
	differs, err := k.setMobility(k.Mobility(phase))
	if err != nil {
		return err
	}
	if differs {
		return k.relist(k.list.allRows(), k.list.capacity)
	}
	if k.sparse || k.denseSteps < k.surveyWait*k.grid.shape.Stages {
		return nil
	}
	k.surveyWait = min(2*k.surveyWait, maxSurveyWait)
	// The list must have room to grow, or else the run would turn back and forth.
	return k.relist(k.list.allRows(), k.list.capacity*3/4)
}
