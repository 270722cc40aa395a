package plan

// This file makes miniatures: tiny plans that have the disease and the geometry of a real one, and so its kernels. A
// GPU must get a miniature right before it is trusted with the real work.

import (
	"slices"

	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A Regime is a phase of a plan, which stands for all in which the same transitions are impossible or certain. Those run the
// same parts of a kernel. The phase is nil for a model with no disease.
type Regime struct {
	Plan  *Plan
	Phase *Phase
}

// Key is the same for the phases that a regime stands for.
func (r Regime) Key() string {
	if r.Phase == nil {
		return ""
	}
	var key []byte
	for _, threshold := range r.Phase.Thresholds.Transitions {
		switch threshold {
		case 0:
			key = append(key, '0')
		case fixed.Certain:
			key = append(key, '1')
		default:
			key = append(key, '.')
		}
	}
	return string(key)
}

// Regimes returns those of some stepped plans of one disease.
func Regimes(plans ...*Plan) (regimes []Regime) {
	if plans[0].FirstPhase() == nil {
		return []Regime{{Plan: plans[0]}}
	}
	isKnown := map[string]bool{}
	for _, p := range plans {
		for i := range p.Disease.Phases {
			regime := Regime{Plan: p, Phase: &p.Disease.Phases[i]}
			if key := regime.Key(); !isKnown[key] {
				isKnown[key] = true
				regimes = append(regimes, regime)
			}
		}
	}
	return regimes
}

// WithPhase returns the plan of so many steps under one phase, which is nil for a model with no disease. It has no paint.
// A probability near 0 or 1 would leave code unused among few people, so each that is neither becomes about as large as
// typical.
func (p *Plan) WithPhase(phase *Phase, typical float64, steps int) *Plan {
	edited := p.copy()
	edited.Paints = nil
	edited.Steps = steps
	edited.UntilEnd = false
	if phase == nil {
		return edited
	}
	only := Phase{Parameters: phase.Parameters, Values: phase.Values}
	if p.Stepped {
		thresholds := slices.Clone(phase.Thresholds.Transitions)
		for i, threshold := range thresholds {
			if threshold != 0 && threshold != fixed.Certain {
				// They differ, so that one cannot be taken for another.
				thresholds[i] = fixed.FromFloat(typical * float64(3+i%5) / 5)
			}
		}
		only.Thresholds = edited.Disease.thresholdsOf(thresholds)
	}
	edited.Disease.Phases = []Phase{only}
	return edited
}

// WithCells returns the plan on a lattice of another size, which starts in another way.
func (p *Plan) WithCells(width, height int, start Start) *Plan {
	edited := p.copy()
	edited.Cells = new(*p.Cells)
	edited.Cells.Layout = planes.LayoutFor(width, height, p.Cells.States())
	edited.Cells.Start = start
	edited.Population = width * height
	return edited
}

// Scattering returns the start with one more sample, of so many cells.
func (st Start) Scattering(state uint8, count int) Start {
	st.scattered = append(slices.Clone(st.scattered), batch{state: state, count: count})
	return st
}
