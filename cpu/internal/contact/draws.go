package contact

import (
	"math"

	"github.com/epigpu/epigpu/cpu/internal/sampling"
	"github.com/epigpu/epigpu/internal/models/contact"
	"github.com/epigpu/epigpu/internal/numeric/random"
)

// drawWeights gives the edges their weights for this run, if those are exponential or shuffled.
func (e *epidemic) drawWeights() {
	rule := e.rule
	if !rule.Shuffled && !rule.Exponential {
		return
	}
	if e.drawnWeights == nil {
		e.drawnWeights = make([]float32, len(rule.EdgeOf)/2)
	}
	e.draws.Start(e.plan.Stream(e.run), random.Weights)
	if rule.Exponential {
		for edge := range e.drawnWeights {
			e.drawnWeights[edge] = float32(rule.Scale * e.draws.Exponential())
		}
		return
	}
	for entry, edge := range rule.EdgeOf {
		e.drawnWeights[edge] = float32(rule.Scale * rule.Weights[entry])
	}
	e.draws.Shuffle(len(e.drawnWeights), func(i, j int) {
		e.drawnWeights[i], e.drawnWeights[j] = e.drawnWeights[j], e.drawnWeights[i]
	})
}

// meetingRate returns the rate of meeting over an entry of the graph's Neighbors.
func (e *epidemic) meetingRate(entry uint32) float64 {
	rule := e.rule
	switch {
	case e.drawnWeights != nil:
		return float64(e.drawnWeights[rule.EdgeOf[entry]])
	case rule.Weights != nil:
		return rule.Scale * rule.Weights[entry]
	default:
		return rule.Scale
	}
}

// drawSojournTime draws from a distribution that is scaled to the mean 1.
func drawSojournTime(d *sampling.Draws, s contact.Sojourn) float64 {
	switch s.Distribution {
	case contact.Exponential:
		return d.Exponential()
	case contact.Gamma:
		return d.Gamma(s.Shape)
	case contact.Weibull:
		// An exponential draw to the power 1/k is a Weibull draw of the shape k, and has the mean Gamma(1 + 1/k).
		return math.Pow(d.Exponential(), 1/s.Shape) / math.Gamma(1+1/s.Shape)
	case contact.Lognormal:
		// With a normal Z, exp(sigma Z) has the mean exp(sigma^2 / 2).
		return math.Exp(s.Shape*d.NormFloat64() - s.Shape*s.Shape/2)
	default: // The time is fixed.
		return 1
	}
}
