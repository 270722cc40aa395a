package diffusion

import (
	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models/diffusion"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/field"
)

// reference is the definition of the model: the explicit Euler method with the five-point Laplacian, one cell at a time.
// It checks the tuned kernel, so it calls none of that kernel's rules. Both add in the same order, and each product is
// converted to float32, which keeps the compiler from fusing it with a sum. So they give the same bits.
type reference struct {
	plan *plan.Plan
	// diffusionNumbers has D dt / h^2 for each compartment.
	diffusionNumbers []float32
	current, next    *field.Field
}

// NewReference returns the reference engine.
func NewReference(_ machine.Machine, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	if err := checkMemory(p); err != nil {
		return nil, err
	}
	return diffusion.NewRun(p, &reference{
		plan:             p,
		diffusionNumbers: diffusion.Of(p).DiffusionNumbers,
		current:          field.New(p.FieldShape()),
		next:             field.New(p.FieldShape()),
	}), nil
}

// neighborsOnAxis returns the positions on either side of one, along an axis of some length. On a torus, the two ends
// are neighbors. Nothing crosses a closed boundary, so there a cell stands in for the neighbor that it lacks.
func (e *reference) neighborsOnAxis(at, length int) (before, after int) {
	before, after = at-1, at+1
	last := length - 1
	wraps := e.plan.Cells.Wrap
	if at == 0 {
		before = at
		if wraps {
			before = last
		}
	}
	if at == last {
		after = at
		if wraps {
			after = 0
		}
	}
	return before, after
}

// stepCell is the rule: X += dt (D laplacian(X) + the flows of the disease). It adds the cell's new shares to the sums,
// and its new cases to the last of them.
func (e *reference) stepCell(terms []plan.Term, x, y int, sums []float64) {
	now := e.current
	left, right := e.neighborsOnAxis(x, now.Width)
	above, below := e.neighborsOnAxis(y, now.Height)
	var shares [field.MaxLayers]float32
	for c, diffusionNumber := range e.diffusionNumbers {
		row := now.Row(c, y)
		horizontal := row[left] + row[right]
		vertical := now.Row(c, above)[x] + now.Row(c, below)[x]
		laplacian := horizontal + vertical - float32(4*row[x])
		shares[c] = row[x] + float32(diffusionNumber*laplacian)
	}
	for _, t := range terms {
		ratePerStep := float32(t.Rate * e.plan.Continuous.TimeStep)
		flow := float32(ratePerStep * now.Row(t.From, y)[x])
		if t.By != plan.Spontaneous {
			flow = float32(flow * now.Row(t.By, y)[x])
		}
		if t.IsCase {
			sums[now.Layers] += float64(flow)
		}
		shares[t.From] -= flow
		shares[t.To] += flow
	}
	for c, share := range shares[:now.Layers] {
		if share < field.MinShare {
			share = 0
		}
		e.next.Row(c, y)[x] = share
		sums[c] += float64(share)
	}
}

func (e *reference) Advance(phase *plan.Phase, sums [][]float64) error {
	terms := e.plan.Disease.Terms(phase)
	for _, stepSums := range sums {
		clear(stepSums)
		for y := range e.current.Height {
			for x := range e.current.Width {
				e.stepCell(terms, x, y, stepSums)
			}
		}
		e.current, e.next = e.next, e.current
	}
	return nil
}

func (e *reference) Write(top int, band *field.Field) error {
	for layer := range band.Layers {
		for y := range band.Height {
			copy(e.current.Row(layer, top+y), band.Row(layer, y))
		}
	}
	return nil
}

func (e *reference) Read(top int, band *field.Field) error {
	for layer := range band.Layers {
		for y := range band.Height {
			copy(band.Row(layer, y), e.current.Row(layer, top+y))
		}
	}
	return nil
}

func (*reference) Close() {}
