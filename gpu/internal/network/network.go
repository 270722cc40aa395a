//go:build cgo

// Package network has the GPU's engine for the stepped models on a graph. It is bit-sliced over runs: a word has one
// bit, or lane, for each of 32 runs, and an invocation takes one word of one node or one segment of neighbors.
//
// A dense step launches exposure.comp for each infection, and then network.comp. With a quarantine it goes on to launch
// spread.comp twice, and rings.comp. Last comes census.comp, for all rows of the tally. Each of those visits all nodes.
//
// A sparse step launches the same kernels on worklists, which lie on the device and have only the words in which
// something can happen. It starts with push.comp, which lists the exposed, and has no census, since its kernels count
// their changes. Before each pass, schedule.comp sizes an indirect dispatch. Both kinds of step give the same bits, so
// the host chooses between them by their cost, whenever it reads some tallies.
package network

import (
	"fmt"
	"slices"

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

	layout
	depth int // The first so many layers are the bit planes of the state.
	// With a quarantine, one layer marks who is in it, and the next clockDigits layers hold the steps that they have left.
	quarantinedLayer, clockDigits int

	// The layers of the sparse steps start at flagsLayer, if the kernel has a chooser. Without one, all steps are dense.
	flagsLayer, layerCount int
	chooser                chooser

	programs programs
	// graph has the segments and the neighbors, layers the state and the marks of shaders/graph.glsl, and nodeTotals what
	// Collect reads.
	graph, layers, nodeTotals                           layeredArray
	sizes, sources, tallies, live, exposures, exitTable device.Buffer
	// These are the blocks of shaders/worklist.glsl and shaders/schedule.comp.
	worklists, dispatches device.Buffer

	phase     *plan.Phase  // The device has this phase's probabilities.
	grid      *planes.Grid // This grid was loaded last.
	firstLane int          // The first row of the grid is the run in this lane.
	// owners has the plan and the number of each word of runs. Unless the kernel is joint, the first stands for all.
	owners  []network.Word
	time    int
	scratch []uint32 // This is the host's room for a layer.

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
	return newRun(d, []*plan.Plan{p}, schema)
}

// NewBatch returns the engine that makes a run in each lane, for one plan or for some of one Family.
func NewBatch(d *device.Device, plans []*plan.Plan, schema ensemble.Schema) (engine.JointBatch, error) {
	return newRun(d, plans, schema)
}

// Family implements engine.Joiner. Only the first lane has a fingerprint, and a paint is for all lanes of one plan.
func Family(d *device.Device, p *plan.Plan) string {
	// A software driver is busy with so many words, and is much slower where they differ in their probabilities.
	const softwareBusyWords = 1 << 13
	isBusyAlone := d.Software && p.Runs/32*p.Population >= softwareBusyWords
	if isBusyAlone || p.SearchesCycle() || len(p.Paints) > 0 {
		return ""
	}
	var policy network.Quarantine
	if q := network.Of(p).Quarantine; q != nil {
		policy = network.Quarantine{Steps: q.Steps, Delay: q.Delay, Endless: q.Endless, Renew: q.Renew}
	}
	k := describeKernel(p, layout{}, nil)
	var exits [][]int
	for _, x := range k.exits {
		exits = append(exits, append(x.constants(), x.index, x.Cause))
	}
	return fmt.Sprintf("%p %v", p.Graph, fmt.Sprint(k.defines(), exits, policy, p.FreezesAtEnd(), p.Schedule()))
}

func newRun(d *device.Device, plans []*plan.Plan, schema ensemble.Schema) (*network.Run, error) {
	l, err := chooseLayout(d, plans, schema)
	if err != nil {
		return nil, err
	}
	k, err := buildKernel(d, plans, l, chooserFor(d, plans[0], l))
	if err != nil {
		return nil, err
	}
	return network.NewRun(plans[0], k)
}

// Width implements network.Kernel.
func (k *kernel) Width() int { return 32 * k.words }

// tallyWords returns the size of a network.Tally.
func (k *kernel) tallyWords() int {
	return (len(k.plan.Compartments) + network.ExtraRows) * k.Width()
}

// maxSpan returns the most steps whose tallies fit the storage block that every driver allows.
func (k *kernel) maxSpan() int { return min(network.MaxSpan, device.MaxStorageWords/k.tallyWords()) }

// Advance implements network.Kernel.
func (k *kernel) Advance(span network.Span, tallies []network.Tally) (made int, err error) {
	k.time = span.Step
	for made < len(tallies) && (made == 0 || !span.IsOverdue()) {
		sparse, steps := false, min(len(tallies)-made, k.maxSpan())
		if k.chooser != nil && !span.CountOnly {
			sparse, steps = k.chooser.next(k.isSparse, k.entries(span.Live), steps)
		}
		some := tallies[made:][:steps]
		if err := k.advance(&span, sparse, some); err != nil {
			return made, err
		}
		copy(k.lastTally, some[steps-1])
		k.outdated = false
		made += steps
	}
	return made, nil
}

// advance makes steps of one kind, and checks their tallies.
func (k *kernel) advance(span *network.Span, sparse bool, tallies []network.Tally) error {
	prepare := func() {
		k.usePhase(span.Phase)
		k.live.Write(device.HalfWords(span.Live)[:k.words])
		k.bindAll()
	}
	var err error
	addsUp := true
	if sparse {
		// The host does not know how much work these steps are, so their time says nothing of the device.
		err = k.Device.Do(func() error {
			prepare()
			addsUp = k.advanceSparse(tallies)
			return nil
		})
	} else {
		err = k.Timed(func() {
			prepare()
			k.advanceDense(tallies, span.CountOnly)
		})
	}
	if err == nil && (!addsUp || slices.ContainsFunc(tallies, k.isMiscounted)) {
		return k.Device.Miscounted(k.time)
	}
	return err
}

// isMiscounted reports whether the compartments of any lane do not come to the number of nodes.
func (k *kernel) isMiscounted(tally network.Tally) bool {
	width := k.Width()
	for lane := range width {
		nodes := 0
		for c := range k.plan.Compartments {
			nodes += int(tally[c*width+lane])
		}
		if nodes != k.plan.Population {
			return true
		}
	}
	return false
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
	words := k.Read(k.tallies, 0, len(tallies)*k.tallyWords())
	for i, tally := range tallies {
		copy(tally, words[i*k.tallyWords():])
	}
}
