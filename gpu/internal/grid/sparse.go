//go:build cgo

package grid

import (
	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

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
	*Grid
	model TiledKernel
	tiled programs
	// The survey is compiled for the mobility of this phase.
	surveyedPhase *plan.Phase
	changes       changes

	// sparse says that the list is good, and that only its tiles are stepped.
	sparse bool
	// A dense run waits so many passes for a survey, and has made denseSteps since the last.
	surveyWait, denseSteps int
}

// newSparseKernel also readies the way of stepping that a run is likely to start with.
func newSparseKernel(g *Grid, model TiledKernel) (*sparseKernel, error) {
	d := g.Device
	tiling := device.Tiling{MaxShare: model.MaxActiveShare(), TilesPerDispatch: device.SafeWork / TileRows}
	if d.ForcedTiling != nil {
		tiling = *d.ForcedTiling
	}
	shape := model.TileShape(d.Software)
	if d.ForcedShape != nil {
		shape = device.Shape{Words: 1, Rows: min(d.ForcedShape.Rows, TileRows), Stages: d.ForcedShape.Stages}
	}
	startsSparse := g.plan.Cells.StartsSparse()
	if !startsSparse && d.ForcedTiling == nil || d.CompileOnly {
		if err := g.prepareDense(); err != nil {
			return nil, err
		}
	}
	k, err := withTiles(g, model, tiling, model.Nearest(shape))
	if err != nil {
		return nil, err
	}
	if startsSparse && !d.CompileOnly {
		return k, nil
	}
	return k, g.prepareStart()
}

// withTiles gives a grid a list of active tiles, and the programs for it.
func withTiles(g *Grid, model TiledKernel, tiling device.Tiling, shape device.Shape) (k *sparseKernel, err error) {
	k = &sparseKernel{Grid: g, model: model, changes: newChanges(g.layout.Layout)}
	err = g.Allocate(func() error {
		g.list = newTileList(g, tiling, shape)
		return nil
	})
	if err != nil {
		return nil, err
	}
	k.tiled, err = g.compile(Form{Tiled: true}, shape)
	if err != nil {
		return nil, err
	}
	firstPhase := g.plan.FirstPhase()
	if err := k.compileSurvey(firstPhase); err != nil {
		return nil, err
	}
	return k, k.warmUp(k.list.bindEmpty, k.tiled.counting, k.tiled.skipCounting)
}

// compileSurvey readies the survey for the mobility of a phase, and tests it together with the steps of the tiles.
func (k *sparseKernel) compileSurvey(phase *plan.Phase) error {
	k.surveyedPhase = phase
	if err := k.Device.Do(func() error { return k.list.setMobility(k.model.Mobility(phase)) }); err != nil {
		return err
	}
	return k.proveTiles(phase)
}

// setPhase readies the survey for a phase, and reports whether that lets other cells move than the last did.
func (k *sparseKernel) setPhase(phase *plan.Phase) (differs bool, err error) {
	if phase == k.surveyedPhase {
		return false, nil
	}
	if k.model.Mobility(phase).Equal(k.model.Mobility(k.surveyedPhase)) {
		k.surveyedPhase = phase
		return false, k.proveTiles(phase)
	}
	return true, k.compileSurvey(phase)
}

// Load implements cells.Kernel.
func (k *sparseKernel) Load(fill func(*planes.Grid)) error {
	if err := k.loadCells(fill); err != nil {
		return err
	}
	return k.restart(k.list.allRows())
}

// Start implements cells.Starter.
func (k *sparseKernel) Start(stream random.Stream) (engine.Tally, error) {
	first, err := k.startCells(stream)
	if err != nil {
		return first, err
	}
	return first, k.restart(k.list.allRows())
}

// LoadSparse implements cells.SparseKernel.
func (k *sparseKernel) LoadSparse(sparse *planes.Sparse) error {
	if err := k.loadSparse(sparse); err != nil {
		return err
	}
	firstPhase := k.plan.FirstPhase()
	if _, err := k.setPhase(firstPhase); err != nil {
		return err
	}
	if !k.model.Mobility(firstPhase).IsQuiet(int(sparse.Background)) {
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
	k.list.clear()
	if err := k.list.surveyRows(rows, maxListed); err != nil {
		return err
	}
	if k.list.length > maxListed {
		return k.goDense()
	}
	k.sparse = true
	return k.Device.Do(func() error {
		k.setShownAside()
		return nil
	})
}

// goDense turns to stepping the whole lattice.
func (k *sparseKernel) goDense() error {
	k.sparse = false
	k.denseSteps = 0
	if err := k.prepareDense(); err != nil {
		return err
	}
	return k.tune()
}

// Write implements cells.Kernel. It wakes the tiles in which the new cells can move, or make others move.
func (k *sparseKernel) Write(y int, written *planes.Grid) error {
	if err := k.Grid.Write(y, written); err != nil {
		return err
	}
	k.changes.addRows(y, y+written.Height)
	if !k.sparse {
		return nil
	}
	rows := k.list.noRows()
	k.list.addRowsAround(rows, y, y+written.Height)
	if err := k.list.surveyRows(rows, k.list.capacity); err != nil || !k.list.overflowed() {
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
		steps, err := k.advanceTiles(span, tallies[:min(len(tallies), maxTileSpan, k.tallies.maxSteps())])
		if err != nil {
			return err
		}
		span = after(span, tallies[:steps])
		tallies = tallies[steps:]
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
	k.Device.CountSteps(len(tallies), 0)
	return k.Grid.Advance(span, tallies)
}

// advanceTiles is Advance over the listed tiles. It returns the number of steps that it made, as finishSpan finds it.
func (k *sparseKernel) advanceTiles(span cells.Span, tallies []engine.Tally) (made int, err error) {
	steps := len(tallies)
	stages := k.tiled.shape.Stages
	program, form := k.tiled.choose(span, steps)
	var words []uint32
	err = k.Device.Do(func() error {
		k.startSpan(span, steps)
		k.list.startSpan()
		program.Use()
		for step := 0; step < steps; step += stages {
			k.list.pass(program, step, span.Step+step, steps-step)
		}
		k.list.readHeaders()
		words = k.readTallies(steps)
		return nil
	})
	if err != nil {
		return 0, err
	}
	lengths, addsUp := k.list.finishSpan()
	if !addsUp {
		return 0, k.Miscounted(span.Step + len(lengths))
	}
	if !k.IsMiniature {
		for _, length := range lengths {
			k.Device.CountSteps(0, length)
		}
	}
	// A tile at the edge of the lattice may have as little as one cell.
	coversList := func(step int, cells int64) bool {
		tiles := int64(lengths[step])
		return tiles <= cells && cells <= tiles*32*TileRows
	}
	return len(lengths), k.decodeSpan(span, form, stages, words, tallies[:len(lengths)], coversList)
}

// reconsider surveys the whole lattice if a phase lets other cells move than the last, or if a dense run is due for it.
func (k *sparseKernel) reconsider(phase *plan.Phase) error {
	differs, err := k.setPhase(phase)
	if err != nil {
		return err
	}
	if differs {
		return k.relist(k.list.allRows(), k.list.capacity)
	}
	if k.sparse || k.denseSteps < k.surveyWait*k.dense.shape.Stages {
		return nil
	}
	k.surveyWait = min(2*k.surveyWait, maxSurveyWait)
	// The list must have room to grow, or else the run would turn back and forth.
	return k.relist(k.list.allRows(), k.list.capacity*3/4)
}
