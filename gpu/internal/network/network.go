//go:build cgo

// Package network has the GPU's engine for the stepped models on a graph. It is bit-sliced over runs: a word has one
// bit, or lane, for each of 32 runs, and an invocation takes one word of one node or one segment of neighbors.
//
// A dense step launches exposure.comp for each infection, and then network.comp. With a quarantine it goes on to launch
// spread.comp twice, and rings.comp. Last comes census.comp, for each row of the tally. Each of those visits all nodes.
//
// A sparse step launches the same kernels on worklists, which lie on the device and have only the words in which
// something can happen. It starts with push.comp, which lists the exposed, and has no census, since its kernels count
// their changes. Before each pass, schedule.comp sizes an indirect dispatch. Both kinds of step give the same bits, so
// the host chooses between them by their cost, whenever it reads some tallies.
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
	exits, infections  []exit
	activeCompartments []int

	words int // A node has so many words of runs in each layer.
	depth int // The first so many layers are the bit planes of the state.
	// With a quarantine, one layer marks who is in it, and the next clockDigits layers hold the steps that they have left.
	quarantinedLayer, clockDigits int

	// The layers of the sparse steps start at flagsLayer, if the kernel has a chooser. Without one, all steps are dense.
	flagsLayer int
	chooser    chooser

	programs programs
	graph    uint32 // This texture has the segments and the neighbors.
	// layers has the state and the marks of shaders/graph.glsl, and nodeTotals has what Collect reads.
	layers, nodeTotals                  layeredArray
	tallies, live, exposures, exitTable device.Buffer
	// These are the blocks of shaders/worklist.glsl and shaders/schedule.comp.
	worklists, dispatches device.Buffer

	phase     *plan.Phase  // The device has this phase's probabilities.
	grid      *planes.Grid // This grid was loaded last.
	firstLane int          // The first row of the grid is the run in this lane.
	firstWord int          // Lane 0 is in this word, among those of all runs.
	time      int
	scratch   []uint32 // This is the host's room for a layer, or for the tallies of a span.

	isSparse   bool // The steps under way are sparse, or else the last were and their worklists are still right.
	tallyStart int  // The tally of the step under way starts at this word of the buffer.
	// These are the worklists that hold the entries: one of the first pair, and one of the second.
	stepList, ringList int
	// longestList is the most entries that a pass visited in the last sparse steps.
	longestList int
	// lastTally is that of the last step. It is outdated if the states or the clocks have been set since.
	lastTally network.Tally
	outdated  bool
}

// programs has a program for each shader. Without a chooser, there is none for the sparse steps.
type programs struct {
	dense, sparse                  stepPrograms
	census, enlist, schedule, push device.Program
}

// stepPrograms are compiled for both kinds of step. Without a quarantine, there is none for spread and rings.
type stepPrograms struct{ exposure, transitions, spread, rings device.Program }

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
		return newKernel(objects, p, schema.Nodes != 0, chooserFor(d, p))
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
func (k *kernel) Advance(span network.Span, tallies []network.Tally) (made int, err error) {
	err = k.Device.Do(func() error {
		k.time = span.Step
		k.usePhase(span.Phase)
		k.live.Write(device.HalfWords(span.Live)[:k.words])
		k.bindAll()
		for len(tallies) > 0 {
			sparse, steps := false, len(tallies)
			if k.chooser != nil && !span.CountOnly {
				sparse, steps = k.chooser.next(k.isSparse, k.entries(span.Live), steps)
			}
			if sparse {
				k.advanceSparse(tallies[:steps])
			} else {
				k.advanceDense(tallies[:steps], span.CountOnly)
			}
			copy(k.lastTally, tallies[steps-1])
			k.outdated = false
			tallies = tallies[steps:]
			made += steps
			if span.IsOverdue() {
				break
			}
		}
		return nil
	})
	return made, err
}

// advanceDense makes a dense step for each tally, unless it is only to count. It then places rings and counts.
func (k *kernel) advanceDense(tallies []network.Tally, countOnly bool) {
	k.isSparse = false
	k.tallies.Clear(0, len(tallies)*k.tallyWords())
	steps := 1 - device.Bit(countOnly)
	for i := range tallies {
		if !countOnly {
			k.launchExposure()
		}
		k.useTransitions(steps)
		k.dispatch(k.plan.Population)
		k.time += steps
		if k.rule.Quarantine != nil {
			k.launchSpread(0)
			k.launchSpread(1)
			k.launchRings()
		}
		k.tallyStart = i * k.tallyWords()
		k.launchCensus(func(int) bool { return true })
	}
	k.readTallies(tallies)
}

// readTallies waits for the steps that have been launched, and reads their tallies.
func (k *kernel) readTallies(tallies []network.Tally) {
	words := k.scratch[:len(tallies)*k.tallyWords()]
	k.tallies.Read(0, words)
	for i, tally := range tallies {
		copy(tally, words[i*k.tallyWords():])
	}
}
