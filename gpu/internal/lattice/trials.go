//go:build cgo

package lattice

import (
	"math"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/gpu/internal/stateset"
	"github.com/epigpu/epigpu/internal/gl/glsl"
	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/plan"
)

// defineTrials adds the macros of shaders/trials.glsl.
func defineTrials(defines glsl.Defines, p *plan.Plan) glsl.Defines {
	disease := p.Disease
	var trials [][]int
	start := 0
	for round, end := range disease.RoundEnds {
		for i := start; i < end; i++ {
			t := disease.Trials[i]
			isCase := device.Bit(disease.Transitions[t.Transition].IsCase)
			trials = append(trials, []int{i, round, t.From, t.To, t.Cause, t.Neighbors, isCase})
		}
		start = end
	}
	return defines.
		Int("COMPARTMENTS", len(p.Compartments)).
		Range("EACH_COMPARTMENT", len(p.Compartments)).
		Int("CAUSES", len(disease.Causes)).
		Range("EACH_CAUSE", len(disease.Causes)).
		List("IN_CAUSE", stateset.Causes(disease)).
		Int("TRIALS", len(trials)).
		List("EACH_TRIAL", trials).
		Int("ROUNDS", len(disease.RoundEnds))
}

const wordsPerThreshold = 4

// thresholdWords lays out the probabilities of the trials as the block Thresholds of shaders/trials.glsl has them.
func thresholdWords(probabilities []fixed.Probability) []uint32 {
	var words []uint32
	for _, p := range probabilities {
		digits := p.Digits()
		var needsDraw, certain uint32
		if p == fixed.Certain {
			certain = math.MaxUint32
		} else if p > 0 {
			needsDraw = math.MaxUint32
		}
		words = append(words, uint32(digits>>32), uint32(digits), needsDraw, certain)
	}
	return words
}
