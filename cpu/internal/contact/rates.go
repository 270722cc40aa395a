package contact

import (
	"math"
	"slices"

	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/models/contact"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// rates has the values of one phase of a disease, in tables by compartment.
type rates struct {
	phase *plan.Phase
	// exits has the spontaneous exits, exitRates their rates, and totalExitRate the sum of those.
	exits         [][]exit
	exitRates     [][]float64
	totalExitRate []float64
	// transmissions[a][b] is what can come of a meeting in which someone in a may infect someone in b.
	transmissions [][]transmission
	// meanDelays[a][b] is the mean time until such a meeting transmits, over an edge of weight 1.
	meanDelays []*[planes.MaxStates]float64
	// infectious says whether a compartment can be the a of a transmission, and susceptible whether it can be the b. The
	// latter is 0 or 1, so that a loop can count with it in place of a branch.
	infectious  []bool
	susceptible [planes.MaxStates]uint8
}

// An exit is a spontaneous way out of a compartment. One that makes a case is an import.
type exit struct {
	to     uint8
	isCase bool
}

// A transmission has the compartments into which a meeting can move someone, with the probability of each. A meeting
// tries the infections in their order, so they exclude each other.
type transmission struct {
	to            []uint8
	probabilities []float64
	// probability is their sum.
	probability float64
}

func newRates(p *plan.Plan, phase *plan.Phase) rates {
	n := len(p.Compartments)
	r := rates{
		phase:         phase,
		exits:         make([][]exit, n),
		exitRates:     make([][]float64, n),
		totalExitRate: make([]float64, n),
		transmissions: make([][]transmission, n),
		meanDelays:    make([]*[planes.MaxStates]float64, n),
		infectious:    make([]bool, n),
	}
	for c := range n {
		r.transmissions[c] = make([]transmission, n)
		r.meanDelays[c] = new([planes.MaxStates]float64)
		simd.Fill(r.meanDelays[c][:n], math.Inf(1))
	}
	for i, t := range p.Disease.Transitions {
		value := phase.Values[i]
		if t.Cause == plan.Spontaneous {
			r.exits[t.From] = append(r.exits[t.From], exit{to: uint8(t.To), isCase: t.IsCase})
			r.exitRates[t.From] = append(r.exitRates[t.From], value)
			r.totalExitRate[t.From] += value
			continue
		}
		for cause := range n {
			if value == 0 || !slices.Contains(p.Disease.Causes[t.Cause], cause) {
				continue
			}
			pair := &r.transmissions[cause][t.From]
			probability := (1 - pair.probability) * value
			pair.to = append(pair.to, uint8(t.To))
			pair.probabilities = append(pair.probabilities, probability)
			pair.probability += probability
			r.meanDelays[cause][t.From] = 1 / (pair.probability * contact.Of(p).Scale)
			r.infectious[cause] = true
			r.susceptible[t.From] = 1
		}
	}
	return r
}
