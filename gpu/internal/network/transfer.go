//go:build cgo

package network

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/epigpu/epigpu/internal/base/cores"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// These are the layers of the nodes' totals: the number of runs in which a node has been a case, and the low and the
// high word of the sum of the times at which it first was one.
const (
	caseRunsLayer = iota
	timeLowLayer
	timeHighLayer
	nodeTotalLayers
)

// eachBlock visits each block of one plane of the grid that was loaded, on all cores. It gives the block's address, room
// for it, and the words of k.scratch from that of its first node and its first lane on.
func (k *kernel) eachBlock(plane int, visit func(at network.BlockAddress, block *network.Block, words []uint32)) {
	const layerWordsPerCore = 1 << 15
	layer := k.scratch[:k.plan.Population*k.words]
	cores.Split(k.grid.Stride(), layerWordsPerCore/(network.BlockNodes*k.words), func(_, from, to int) {
		var block network.Block
		for word := from; word < to; word++ {
			nodes := layer[word*network.BlockNodes*k.words:]
			nodes = nodes[:min(len(nodes), network.BlockNodes*k.words)]
			for lane := 0; lane < k.Width(); lane += 64 {
				visit(network.BlockAddress{Word: word, Plane: plane, FirstRow: lane - k.firstLane}, &block, nodes[lane/32:])
			}
		}
	})
}

// packPlane lays a plane of the grid out in k.scratch, as a layer.
func (k *kernel) packPlane(plane int) {
	k.eachBlock(plane, func(at network.BlockAddress, block *network.Block, words []uint32) {
		block.Read(k.grid, at)
		for i := 0; i*k.words < len(words); i++ {
			words[i*k.words] = uint32(block[i])
			if k.words > 1 {
				words[i*k.words+1] = uint32(block[i] >> 32)
			}
		}
	})
}

// unpackPlane is the inverse of packPlane.
func (k *kernel) unpackPlane(plane int) {
	k.eachBlock(plane, func(at network.BlockAddress, block *network.Block, words []uint32) {
		for i := 0; i*k.words < len(words); i++ {
			block[i] = uint64(words[i*k.words])
			if k.words > 1 {
				block[i] |= uint64(words[i*k.words+1]) << 32
			}
		}
		block.Write(k.grid, at)
	})
}

// outdate notes that the states or the clocks are being set, which spoils the last tally and the worklists.
func (k *kernel) outdate() {
	k.outdated = true
	k.isSparse = false
}

// IsJoint implements network.JointKernel.
func (k *kernel) IsJoint() bool { return k.isJoint }

// Assign implements network.JointKernel.
func (k *kernel) Assign(words []network.Word) { k.owners = words }

// Load implements network.Kernel.
func (k *kernel) Load(first int, states *planes.Grid) error {
	k.grid = states
	k.firstLane = first % k.Width()
	if !k.isJoint {
		k.owners = []network.Word{{Plan: k.plan, Number: (first - k.firstLane) / 32}}
	}
	k.phase = nil
	k.time = 0
	k.outdate()
	if k.chooser != nil {
		k.chooser.restart()
	}
	return k.Device.Do(func() error {
		layer := k.scratch[:k.layers.layerWords()]
		for plane := range k.depth {
			k.packPlane(plane)
			k.layers.write(plane, 0, layer)
		}
		k.layers.clearFrom(k.depth, k.scratch)
		k.nodeTotals.clearFrom(0, k.scratch)
		return nil
	})
}

// Sync implements network.Kernel. The states may go into a digest or a checkpoint, so they must come to the last tally.
func (k *kernel) Sync() error {
	err := k.Device.Do(func() error {
		for plane := range k.depth {
			k.layers.read(plane, k.scratch)
			k.unpackPlane(plane)
		}
		return nil
	})
	if err != nil || k.outdated {
		return err
	}
	var isMiscounted atomic.Bool
	k.grid.InBands(func(from, to int) {
		for row := from; row < to; row++ {
			for c, count := range cells.Census(k.plan, k.grid.Rows(row, row+1)) {
				if count != int64(k.lastTally[c*k.Width()+k.firstLane+row]) {
					isMiscounted.Store(true)
				}
			}
		}
	})
	if isMiscounted.Load() {
		return k.Device.Miscounted(k.time)
	}
	return nil
}

// Set implements network.Kernel.
func (k *kernel) Set(node int32, state uint8) error {
	k.outdate()
	return k.Device.Do(func() error {
		for plane := range k.depth {
			var lanes uint32
			if state>>plane&1 == 1 {
				lanes = math.MaxUint32
			}
			k.layers.write(plane, int(node)*k.words, slices.Repeat([]uint32{lanes}, k.words))
		}
		// The marks that follow from the state must be made again.
		k.bindAll()
		k.useTransitions(0)
		k.dispatchRange(int(node), int(node)+1)
		return nil
	})
}

// Clocks implements network.Kernel.
func (k *kernel) Clocks(lane int, into []int32) error {
	clear(into)
	return k.Device.Do(func() error {
		for digit := range k.clockDigits {
			k.layers.read(k.clockLayer(digit), k.scratch)
			for node := range into {
				word := k.scratch[node*k.words+lane/32]
				bit := word >> (lane % 32) & 1
				into[node] |= int32(bit) << digit
			}
		}
		return nil
	})
}

// SetClocks implements network.Kernel.
func (k *kernel) SetClocks(clocks []int32) error {
	k.outdate()
	return k.Device.Do(func() error {
		layer := k.scratch[:k.layers.layerWords()]
		clear(layer)
		for node, stepsLeft := range clocks {
			layer[node*k.words] = uint32(min(stepsLeft, 1))
		}
		k.layers.write(k.quarantinedLayer, 0, layer)
		for digit := range k.clockDigits {
			for node, stepsLeft := range clocks {
				layer[node*k.words] = uint32(stepsLeft >> digit & 1)
			}
			k.layers.write(k.clockLayer(digit), 0, layer)
		}
		return nil
	})
}

// Collect implements network.Kernel.
func (k *kernel) Collect(into []ensemble.Node) error {
	return k.Device.Do(func() error {
		for layer := range nodeTotalLayers {
			k.nodeTotals.read(layer, k.scratch)
			for node, word := range k.scratch[:len(into)] {
				switch layer {
				case caseRunsLayer:
					into[node].Add(int64(word), 0)
				case timeLowLayer:
					into[node].Add(0, uint64(word))
				case timeHighLayer:
					into[node].Add(0, uint64(word)<<32)
				}
			}
		}
		return nil
	})
}
