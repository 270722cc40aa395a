//go:build cgo

package network

import (
	"math"
	"slices"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/ensemble"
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

// hostLanes returns the words of one bit plane of a node, within a grid of states on the host.
func (k *kernel) hostLanes(states *planes.Grid, node, plane int) []uint32 {
	start := states.Stride() * (node*k.depth + plane)
	return device.HalfWords(states.Words[start:])[:k.words]
}

// Load implements network.Kernel.
func (k *kernel) Load(first int, states *planes.Grid) error {
	k.firstWord = first / 32
	k.time = 0
	return k.Device.Do(func() error {
		layer := k.scratch[:k.layers.layerWords()]
		for plane := range k.depth {
			for node := range states.Height {
				copy(layer[node*k.words:], k.hostLanes(states, node, plane))
			}
			k.layers.write(plane, 0, layer)
		}
		clear(layer)
		for i := k.depth; i < k.layers.count; i++ {
			k.layers.write(i, 0, layer)
		}
		if k.nodeTotals != k.layers {
			for i := range k.nodeTotals.count {
				k.nodeTotals.write(i, 0, layer[:k.nodeTotals.layerWords()])
			}
		}
		return nil
	})
}

// Read implements network.Kernel.
func (k *kernel) Read(into *planes.Grid) error {
	return k.Device.Do(func() error {
		for plane := range k.depth {
			k.layers.read(plane, k.scratch)
			for node := range into.Height {
				copy(k.hostLanes(into, node, plane), k.scratch[node*k.words:])
			}
		}
		return nil
	})
}

// Set implements network.Kernel.
func (k *kernel) Set(node int32, state uint8) error {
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
		k.launchTransitions(0)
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
