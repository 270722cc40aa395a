//go:build cgo

package network

import (
	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/plan"
)

// An exit is a transition, as a way out of a state.
type exit struct {
	plan.Transition
	index     int // This is its place among the disease's transitions.
	round     int // This is its place among the exits of its state.
	infection int // This is its place among the infections, or notByNeighbor.
}

const notByNeighbor = -1

const (
	// exitWords is the size of an Exit in network.comp, whose seven words std430 pads to a multiple of its uvec2.
	exitWords = 8
	// exposureWords is the size of the two probabilities that exposure.comp has for each infection and digit.
	exposureWords = 4
)

// listExits returns all transitions but those of network.Aging, and those of them that a neighbor causes.
func listExits(p *plan.Plan) (exits, infections []exit) {
	disease := network.Disease(p)
	_, states := network.Aging(p)
	for _, state := range states {
		for round, index := range disease.Exits[state] {
			x := exit{Transition: disease.Transitions[index], index: index, round: round, infection: notByNeighbor}
			if x.Cause != plan.Spontaneous {
				x.infection = len(infections)
				infections = append(infections, x)
			}
			exits = append(exits, x)
		}
	}
	return exits, infections
}

// constants returns the fields of an Exit in network.comp that follow its probability.
func (x exit) constants() []int {
	return []int{x.round, x.From, x.To, x.infection, device.Bit(x.IsCase)}
}

// A source is the Source of shaders/graph.glsl.
type source struct {
	seed                                                   uint64
	tracingHigh, tracingLow, complianceHigh, complianceLow uint32
	number, tables                                         uint32
}

// usePhase gives the device what each word of runs draws with, unless it has that. The phase is that of the kernel's own
// plan. In a joint kernel, each plan has its own phase for the same time.
func (k *kernel) usePhase(phase *plan.Phase) {
	if phase == k.phase {
		return
	}
	k.phase = phase
	var sources, exposures, exits []uint32
	tables := -1
	for i, owner := range k.owners {
		rule := network.Of(owner.Plan)
		if i == 0 || owner.Plan != k.owners[i-1].Plan {
			tables++
			if k.isJoint {
				phase, _ = network.Disease(owner.Plan).PhaseAt(k.time)
			}
			exposures = append(exposures, k.encodeExposures(rule, phase)...)
			exits = append(exits, k.encodeExits(phase)...)
		}
		next := source{seed: owner.Plan.Stream(0).Seed, number: uint32(owner.Number), tables: uint32(tables)}
		if q := rule.Quarantine; q != nil {
			next.tracingHigh, next.tracingLow = uint32(q.Tracing>>32), uint32(q.Tracing)
			next.complianceHigh, next.complianceLow = uint32(q.Compliance>>32), uint32(q.Compliance)
		}
		sources = append(sources, device.WordsOf(&next)...)
	}
	k.sources.Write(sources)
	k.exposures.Write(exposures)
	k.exitTable.Write(exits)
}

// encodeExposures lays out the block ExposureTable of shaders/exposure.comp.
func (k *kernel) encodeExposures(rule *network.Rule, phase *plan.Phase) []uint32 {
	var words []uint32
	for _, x := range k.infections {
		for digit := range network.SegmentDigits {
			free, quarantined := rule.Exposure(phase, x.index, digit)
			words = append(words, uint32(free>>32), uint32(free))
			words = append(words, uint32(quarantined>>32), uint32(quarantined))
		}
	}
	return words
}

// encodeExits lays out the block Exits of shaders/network.comp.
func (k *kernel) encodeExits(phase *plan.Phase) []uint32 {
	var words []uint32
	for _, x := range k.exits {
		probability := phase.Thresholds.Transitions[x.index]
		words = append(words, uint32(probability>>32), uint32(probability))
		for _, constant := range x.constants() {
			words = append(words, uint32(constant))
		}
		words = append(words, 0) // This pads the Exit to exitWords.
	}
	return words
}
