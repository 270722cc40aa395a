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
)

// These are the uniform locations of shaders/graph.glsl and shaders/rows.glsl. Each launch function names those of
// its own shader.
const (
	firstInvocationLocation = 0
	stepAndWordLocation     = 1
	tallyStartLocation      = 6
)

func (k *kernel) bindAll() {
	gl.BindTexture(gl.TEXTURE_2D, k.graph)
	k.layers.bindImage(layersUnit)
	k.nodeTotals.bindImage(nodeTotalsUnit)
	k.tallies.BindStorage(talliesBinding)
	k.live.BindStorage(liveBinding)
	k.exitTable.BindStorage(tableBinding)
	k.worklists.BindStorage(worklistsBinding)
	k.dispatches.BindStorage(dispatchesBinding)
}

const (
	workPerInvocation = 4 // An invocation may read 255 neighbors.
	maxInvocations    = device.WorkPerDispatch / workPerInvocation
)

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
	gl.Uniform2ui(stepAndWordLocation, uint32(k.time), uint32(k.firstWord))
	end := to * k.words
	for first := from * k.words; first < end; first += maxInvocations {
		invocations := min(end-first, maxInvocations)
		gl.Uniform1i(firstInvocationLocation, int32(first))
		device.Dispatch(invocations)
		k.Device.Queue(workPerInvocation * invocations)
	}
	gl.MemoryBarrier(gl.SHADER_IMAGE_ACCESS_BARRIER_BIT)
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
	device.SetSeed(k.plan.Stream(0))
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
		tracingLocation  = 5
	)
	k.stepPrograms().transitions.Use()
	k.setTallyStart()
	device.SetSeed(k.plan.Stream(0))
	gl.Uniform1i(movingLocation, int32(steps))
	if q := k.rule.Quarantine; q != nil {
		time := k.time + steps
		policyHasBegun := time >= q.Delay
		oldCasesTrigger := time == q.Delay || q.Renew
		gl.Uniform2i(triggersLocation, int32(device.Bit(policyHasBegun)), int32(device.Bit(oldCasesTrigger)))
		device.SetProbability(tracingLocation, q.Tracing)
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
	const (
		durationLocation   = 2
		complianceLocation = 5
	)
	q := k.rule.Quarantine
	k.stepPrograms().rings.Use()
	k.setTallyStart()
	device.SetSeed(k.plan.Stream(0))
	gl.Uniform2ui(durationLocation, uint32(q.Steps), uint32(device.Bit(!q.Endless)))
	device.SetProbability(complianceLocation, q.Compliance)
	k.dispatch(k.plan.Population)
}

// launchCensus runs shaders/census.comp for some rows of the tally. It is a positional population count: for each
// lane, it counts the nodes whose word has a 1 there.
func (k *kernel) launchCensus(counts func(row int) bool) {
	const (
		rowLocation   = 2
		nodesPerBlock = 255
	)
	k.programs.census.Use()
	gl.Uniform1i(tallyStartLocation, int32(k.tallyStart))
	for row := range len(k.plan.Compartments) + network.ExtraRows {
		if k.countsRow(row) && counts(row) {
			gl.Uniform1i(rowLocation, int32(row))
			k.dispatchRange(0, (k.plan.Population+nodesPerBlock-1)/nodesPerBlock)
		}
	}
}

// countsRow reports whether a row of the tally needs a dispatch.
func (k *kernel) countsRow(row int) bool {
	switch row - len(k.plan.Compartments) {
	case network.QuarantinedRow, network.EnclosedRow:
		return k.rule.Quarantine != nil
	case network.FingerprintLowRow:
		return k.plan.SearchesCycle()
	case network.FingerprintHighRow:
		return false // The dispatch for the low row fills this one too.
	default:
		return true
	}
}
