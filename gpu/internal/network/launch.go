//go:build cgo

package network

import (
	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/models/network"
)

// These are the image units and the storage blocks of the shaders. exposure.comp and network.comp each have a table
// of probabilities, and take turns at tableBinding.
const (
	layersUnit     = 0
	nodeTotalsUnit = 1

	talliesBinding    = 0
	liveBinding       = 1
	tableBinding      = 2
	worklistsBinding  = 3
	dispatchesBinding = 4
	graphBinding      = 5
	layersBinding     = 6
	sourcesBinding    = 7

	sizesUniformBinding   = 0
	sourcesUniformBinding = 1
)

// These are the uniform locations of shaders/graph.glsl and shaders/rows.glsl. Each launch function names those of
// its own shader.
const (
	firstAndTimeLocation = 0
	tallyStartLocation   = 6
)

func (k *kernel) bindAll() {
	if k.inBlocks {
		k.graph.buffer.BindStorage(graphBinding)
		k.layers.buffer.BindStorage(layersBinding)
	} else {
		gl.BindTexture(gl.TEXTURE_2D_ARRAY, k.graph.texture)
		k.layers.bindImage(layersUnit)
	}
	k.nodeTotals.bindImage(nodeTotalsUnit)
	k.sizes.BindUniform(sizesUniformBinding)
	k.sources.BindUniform(sourcesUniformBinding)
	k.sources.BindStorage(sourcesBinding)
	k.tallies.BindStorage(talliesBinding)
	k.live.BindStorage(liveBinding)
	k.exitTable.BindStorage(tableBinding)
	k.worklists.BindStorage(worklistsBinding)
	k.dispatches.BindStorage(dispatchesBinding)
}

const workPerInvocation = 4 // An invocation may read 255 neighbors.

// setFirstInvocation gives the program in use the number of the first invocation of a dispatch, and the time.
func (k *kernel) setFirstInvocation(first int) {
	gl.Uniform2i(firstAndTimeLocation, int32(first), int32(k.time))
}

// dispatch runs the program in use for each word of so many items, which are nodes, segments or blocks of nodes. In a
// sparse step it runs it for the worklist that was scheduled last.
func (k *kernel) dispatch(items int) {
	if k.isSparse {
		k.dispatchListed()
	} else {
		k.dispatchRange(0, items)
	}
}

// dispatchRange runs the program in use for each word of the items from..to-1, and perhaps for a few after them.
func (k *kernel) dispatchRange(from, to int) {
	// The bands are of whole work groups, so that no invocation is in two.
	workGroups := device.CeilDiv((to-from)*k.words, device.WorkGroupSize)
	most := min(k.WorkPerDispatch()/workPerInvocation/device.WorkGroupSize, device.MaxWorkGroups)
	for first, end := range device.Bands(0, workGroups, most) {
		k.setFirstInvocation(from*k.words + first*device.WorkGroupSize)
		device.Dispatch((end - first) * device.WorkGroupSize)
		k.Queue(workPerInvocation * (end - first) * device.WorkGroupSize)
	}
	device.Swap()
}

// stepPrograms returns those for the kind of step that is under way.
func (k *kernel) stepPrograms() *stepPrograms {
	if k.isSparse {
		return &k.programs.sparse
	}
	return &k.programs.dense
}

// setTallyStart tells a program of a sparse step where to add its changes.
func (k *kernel) setTallyStart() {
	if k.isSparse {
		gl.Uniform1i(tallyStartLocation, int32(k.tallyStart))
	}
}

// launchExposure runs shaders/exposure.comp for each infection. Each segment pulls from its neighbors: it counts the n
// who are infectious, and makes a Bernoulli trial for each binary digit j of n that is 1, with the probability
//
//	1 - (1-beta)^(2^j).
//
// At least one of those succeeds with the probability 1 - (1-beta)^n.
func (k *kernel) launchExposure() {
	const infectionLocation = 2
	k.stepPrograms().exposure.Use()
	k.exposures.BindStorage(tableBinding)
	for _, x := range k.infections {
		gl.Uniform4i(infectionLocation, int32(x.infection), int32(x.round), int32(x.From), int32(x.Cause))
		k.dispatch(len(k.rule.Segments))
	}
	k.exitTable.BindStorage(tableBinding)
}

// useTransitions readies shaders/network.comp for 1 step or for 0. In a step, each node takes the first of its exits
// whose Bernoulli trial succeeds. In either case the shader then marks the causes, the cases and the triggers.
func (k *kernel) useTransitions(steps int) {
	const (
		movingLocation   = 2
		triggersLocation = 3
	)
	k.stepPrograms().transitions.Use()
	k.setTallyStart()
	gl.Uniform1i(movingLocation, int32(steps))
	if q := k.rule.Quarantine; q != nil {
		time := k.time + steps
		policyHasBegun := time >= q.Delay
		oldCasesTrigger := time == q.Delay || q.Renew
		gl.Uniform2i(triggersLocation, int32(device.Bit(policyHasBegun)), int32(device.Bit(oldCasesTrigger)))
	}
}

// launchSpread runs shaders/spread.comp for one of the two hops of a breadth-first search, which pushes from the triggers:
//
//	frontier = neighbors(triggers),  ring = neighbors(frontier).
func (k *kernel) launchSpread(hop int32) {
	const hopLocation = 2
	k.stepPrograms().spread.Use()
	gl.Uniform1i(hopLocation, hop)
	k.dispatch(len(k.rule.Segments))
}

// launchRings runs shaders/rings.comp. A susceptible who is in the ring but not in the frontier makes a Bernoulli
// trial of compliance, and
//
//	clock' = the length of a quarantine if that succeeds, or else max(clock - 1, 0).
func (k *kernel) launchRings() {
	const durationLocation = 2
	q := k.rule.Quarantine
	k.stepPrograms().rings.Use()
	k.setTallyStart()
	gl.Uniform2ui(durationLocation, uint32(q.Steps), uint32(device.Bit(!q.Endless)))
	k.dispatch(k.plan.Population)
}

// launchCensus runs shaders/census.comp for some rows of the tally. It is a positional population count: for each
// lane, it counts the nodes whose word has a 1 there.
// All compartments are counted, and those of the extra rows that the function counts asks for.
func (k *kernel) launchCensus(counts func(row int) bool) {
	const (
		blocksAndPlaceLocation = 2
		extraRowsLocation      = 3
		maxNodesPerBlock       = 255
	)
	rows := len(k.plan.Compartments)
	var extraRows [4]int32
	for row := rows; row < len(k.plan.Compartments)+network.ExtraRows; row++ {
		if k.countsRow(row) && counts(row) {
			extraRows[rows-len(k.plan.Compartments)] = int32(row)
			rows++
		}
	}
	k.programs.census.Use()
	k.setFirstInvocation(0)
	gl.Uniform1i(tallyStartLocation, int32(k.tallyStart))
	gl.Uniform4iv(extraRowsLocation, 1, &extraRows[0])
	// Reading a node's word is about a quarter of a unit of work.
	layerWords := k.plan.Population * k.words
	for first, end := range device.Bands(0, rows, 4*k.WorkPerDispatch()/layerWords) {
		nodesPerBlock := maxNodesPerBlock
		if !k.Device.Software {
			nodesPerBlock = min(max(layerWords*(end-first)/(2*device.BusyInvocations), 1), maxNodesPerBlock)
		}
		blocks := device.CeilDiv(k.plan.Population, nodesPerBlock)
		gl.Uniform2i(blocksAndPlaceLocation, int32(blocks), int32(first))
		gl.DispatchCompute(uint32(device.CeilDiv(blocks*k.words, device.WorkGroupSize)), uint32(end-first), 1)
		k.Queue(layerWords * (end - first) / 4)
	}
	device.Swap()
}

// countsRow reports whether a row of the tally is to be counted.
func (k *kernel) countsRow(row int) bool {
	switch row - len(k.plan.Compartments) {
	case network.QuarantinedRow, network.EnclosedRow:
		return k.rule.Quarantine != nil
	case network.FingerprintLowRow:
		return k.plan.SearchesCycle()
	case network.FingerprintHighRow:
		return false // Counting the low row fills this one too.
	default:
		return true
	}
}
