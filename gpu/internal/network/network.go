//go:build cgo

// Package network has the GPU's engine for the stepped models on a graph. It is bit-sliced over runs: a word has one
// bit, or lane, for each of 32 runs, and an invocation takes one word of one node or one segment of neighbors.
//
// A step launches exposure.comp for each infection, and then network.comp. With a quarantine it goes on to launch
// spread.comp twice, and rings.comp. Last comes census.comp, for each row of the tally.
package network

import (
	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A kernel is the network.Kernel of this back end.
type kernel struct {
	*device.Objects
	plan *plan.Plan
	rule *network.Rule
	// exits has all transitions but those of network.Aging, and infections those of them that a neighbor causes.
	exits, infections []exit

	words int // A node has so many words of runs in each layer.
	depth int // The first so many layers are the bit planes of the state.
	// With a quarantine, one layer marks who is in it, and the next clockDigits layers hold the steps that they have left.
	quarantinedLayer, clockDigits int

	programs programs
	graph    uint32 // This texture has the segments and the neighbors.
	// layers has the state and the marks of shaders/graph.glsl, and nodeTotals has what Collect reads.
	layers, nodeTotals                  layeredArray
	tallies, live, exposures, exitTable device.Buffer

	phase     *plan.Phase  // The device has this phase's probabilities.
	grid      *planes.Grid // This grid was loaded last.
	firstLane int          // The first row of the grid is the run in this lane.
	firstWord int          // Lane 0 is in this word, among those of all runs.
	time      int
	scratch   []uint32 // This is the host's room for a layer, or for the tallies of a span.
}

// programs has a program for each shader. Without a quarantine, there is none for spread and rings.
type programs struct{ exposure, transitions, spread, rings, census device.Program }

// New returns the engine for one run at a time.
func New(d *device.Device, p *plan.Plan, schema ensemble.Schema) (engine.Run, error) {
	return newRun(d, p, schema)
}

// NewBatch returns the engine that makes a run in each lane.
func NewBatch(d *device.Device, p *plan.Plan, schema ensemble.Schema) (engine.Batch, error) {
	return newRun(d, p, schema)
}

func newRun(d *device.Device, p *plan.Plan, schema ensemble.Schema) (*network.Run, error) {
	k, err := device.Build(d, func(objects *device.Objects) (*kernel, error) {
		return newKernel(objects, p, schema.Nodes != 0)
	})
	if err != nil {
		return nil, err
	}
	return network.NewRun(p, k)
}

// Width implements network.Kernel.
func (k *kernel) Width() int { return 32 * k.words }

// tallyWords returns the size of a network.Tally.
func (k *kernel) tallyWords() int {
	return (len(k.plan.Compartments) + network.ExtraRows) * k.Width()
}

// Advance implements network.Kernel.
func (k *kernel) Advance(span network.Span, tallies []network.Tally) error {
	words := k.scratch[:len(tallies)*k.tallyWords()]
	err := k.Device.Do(func() error {
		k.time = span.Step
		k.usePhase(span.Phase)
		k.live.Write(device.HalfWords(span.Live)[:k.words])
		k.tallies.Clear(0, len(words))
		k.bindAll()
		for step := range tallies {
			k.step(span.CountOnly)
			k.launchCensus(step * k.tallyWords())
		}
		k.tallies.Read(0, words)
		return nil
	})
	for step, tally := range tallies {
		copy(tally, words[step*k.tallyWords():])
	}
	return err
}

// step makes a time step, unless it is only to count, and places the rings of the next.
func (k *kernel) step(countOnly bool) {
	if countOnly {
		k.launchTransitions(0)
	} else {
		k.launchExposure()
		k.launchTransitions(1)
		k.time++
	}
	if k.rule.Quarantine != nil {
		k.launchSpread()
		k.launchRings()
	}
}
