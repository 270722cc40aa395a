//go:build cgo

package gh

// This file steps only the active tiles.

import (
	"slices"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/gpu/internal/grid"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/models/gh"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// Mobility implements grid.TiledKernel.
func (k *kernel) Mobility(*plan.Phase) cells.Mobility { return gh.Of(k.Plan).Mobility() }

// TileShape implements grid.TiledKernel. An outbreak has few tiles for the cores of a GPU, so there several invocations
// share a tile, with the fewer stages that suit a short strip.
func (k *kernel) TileShape(forced *device.Shape) device.Shape {
	switch {
	case forced != nil:
		return device.Shape{Words: 1, Rows: forced.Rows, Stages: forced.Stages}
	case k.Device.Software:
		return device.Shape{Words: 1, Rows: grid.TileRows, Stages: planes.Halo}
	}
	return device.Shape{Words: 1, Rows: grid.TileRows / 2, Stages: 4}
}

// MaxActiveShare implements grid.TiledKernel. A tile's halo is as large as the tile, and larger than a dense strip's.
func (*kernel) MaxActiveShare() float64 { return 0.3 }

// PrepareTiles implements grid.TiledKernel.
func (k *kernel) PrepareTiles(list *grid.TileList) (err error) {
	defines := list.Defines().Bool("FINGERPRINTS", k.Plan.SearchesCycle())
	k.tiled, err = k.preparePrograms(list.Prepare, defines, list.Shape().Stages)
	return err
}

// AdvanceTiles implements grid.TiledKernel.
func (k *kernel) AdvanceTiles(list *grid.TileList, span cells.Span, tallies []engine.Tally) (made int, err error) {
	words := k.hostTallies[:(len(tallies)+k.tiled.stages)*talliesPerStep]
	err = k.Device.Do(func() error {
		k.tallies.Clear(0, len(words))
		list.StartSpan()
		program := k.tiled.choose(span, len(tallies))
		program.Use()
		k.launch(len(tallies), k.tiled.stages, func(steps, firstTally int) { list.Pass(program, steps, firstTally) })
		made = list.FinishSpan()
		k.tallies.Read(0, words)
		return nil
	})
	k.setTallies(tallies[:made], func(word int) int64 { return int64(words[word]) })
	// The shader gives the change in the fingerprint since the start of each pass.
	before := span.Fingerprint
	for pass := range slices.Chunk(tallies[:made], k.tiled.stages) {
		for i := range pass {
			pass[i].Fingerprint = before.Plus(pass[i].Fingerprint)
		}
		before = pass[len(pass)-1].Fingerprint
	}
	return made, err
}
