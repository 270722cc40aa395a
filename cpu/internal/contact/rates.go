package contact

import (
	"math"
	"slices"

	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/models/contact"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// rates is a phase of a disease, arranged for contact.
type rates struct {
	phase *plan.Phase
	// For each compartment: its spontaneous exits, and the sum of their rates.
	exits     [][]exit
	exitRates [][]float64
	leaving   []float64
	// meetings[a][b] is what can come of a meeting in which someone in a may infect someone in b.
	meetings [][]meeting
	// waits[a][b] is the mean time to one that transmits, over an edge of weight 1.
	waits []*[planes.MaxStates]float64
	// spreads and catches say whether a compartment has such a meeting as a, and as b.
	spreads []bool
	catches [planes.MaxStates]uint8 // 0 or 1
}

// An exit is a spontaneous way out of a compartment. An import is one that makes a case.
type exit struct {
	to     uint8
	isCase bool
}

// A meeting tries the infections in their order, so these chances exclude each other.
type meeting struct {
	to      []uint8
	chances []float64
	chance  float64 // their sum
}

func newRates(p *plan.Plan, phase *plan.Phase) rates {
	n := len(p.Compartments)
	r := rates{phase, make([][]exit, n), make([][]float64, n), make([]float64, n), make([][]meeting, n), make([]*[planes.MaxStates]float64, n), make([]bool, n), [planes.MaxStates]uint8{}}
	for c := range n {
		r.meetings[c] = make([]meeting, n)
		r.waits[c] = new([planes.MaxStates]float64)
		simd.Fill(r.waits[c][:n], math.Inf(1))
	}
	for i, t := range p.Disease.Transitions {
		value := phase.Values[i]
		if t.Cause == plan.Spontaneous {
			r.exits[t.From] = append(r.exits[t.From], exit{uint8(t.To), t.IsCase})
			r.exitRates[t.From] = append(r.exitRates[t.From], value)
			r.leaving[t.From] += value
			continue
		}
		for cause := range n {
			m := &r.meetings[cause][t.From]
			if value > 0 && slices.Contains(p.Disease.Causes[t.Cause], cause) {
				chance := (1 - m.chance) * value
				*m = meeting{append(m.to, uint8(t.To)), append(m.chances, chance), m.chance + chance}
				r.waits[cause][t.From] = 1 / (m.chance * contact.Of(p).Scale)
				r.spreads[cause], r.catches[t.From] = true, 1
			}
		}
	}
	return r
}
