//go:build cgo

package lattice

// This file steps only the active tiles.

import (
	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/gpu/internal/grid"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/plan"
)

// Mobility implements grid.TiledKernel.
func (k *kernel) Mobility(phase *plan.Phase) cells.Mobility {
	return cells.MobilityIn(k.Plan.Disease, phase)
}

// TileShape implements grid.TiledKernel. An outbreak has few tiles for the cores of a GPU, so there many invocations
// share a tile.
func (k *kernel) TileShape(forced *device.Shape) device.Shape {
	shape := device.Shape{Words: 1, Rows: 2}
	if k.Device.Software {
		shape.Rows = grid.TileRows
	}
	if forced != nil {
		shape.Rows = forced.Rows
	}
	return k.nearestShape(shape)
}

// MaxActiveShare implements grid.TiledKernel.
func (*kernel) MaxActiveShare() float64 { return 0.5 }

// PrepareTiles implements grid.TiledKernel.
func (k *kernel) PrepareTiles(list *grid.TileList) (err error) {
	k.bindBuffers()
	k.tiled, err = list.Prepare("lattice.comp", defineTrials(list.Defines(), k.Plan))
	return err
}

// AdvanceTiles implements grid.TiledKernel.
func (k *kernel) AdvanceTiles(list *grid.TileList, span cells.Span, tallies []engine.Tally) (steps int, err error) {
	compartments := len(k.Plan.Compartments)
	words := k.hostTallies[:len(tallies)*compartments]
	err = k.Device.Do(func() error {
		k.tallies.Clear(0, len(words))
		list.StartSpan()
		k.launch(k.tiled, span, len(tallies), func(firstTally int) { list.Pass(k.tiled, 1, firstTally) })
		steps = list.FinishSpan()
		k.tallies.Read(0, words)
		return nil
	})
	// A step's first tally counts its infections, and each other is the change in a compartment, in two's complement.
	before := span.Counts
	for step := range steps {
		t := &tallies[step]
		t.Infections = int64(words[step*compartments])
		t.Counts[0] = k.Cells()
		for c := 1; c < compartments; c++ {
			t.Counts[c] = before[c] + int64(int32(words[step*compartments+c]))
			t.Counts[0] -= t.Counts[c]
		}
		before = t.Counts
	}
	return steps, err
}
