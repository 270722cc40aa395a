package diffusion

import (
	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models/diffusion"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/field"
)

type reference struct {
	plan          *plan.Plan
	spread        []float32
	current, next *field.Field
}

// NewReference returns the reference engine.
func NewReference(_ machine.Machine, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	if err := checkMemory(p); err != nil {
		return nil, err
	}
	e := &reference{plan: p, spread: diffusion.Of(p).Spread, current: field.New(p.FieldShape()), next: field.New(p.FieldShape())}
	return diffusion.NewRun(p, e), nil
}

// beside returns the cell at a position that may be just outside. Nothing crosses a closed boundary, as if
// the cell beyond it were the same as the one within.
func beside(at, size int, wrap bool) int {
	if wrap {
		return (at + size) % size
	}
	return min(max(at, 0), size-1)
}

// stepCell is the rule: X += dt (D laplacian(X) + the flows of the disease).
func (e *reference) stepCell(terms []plan.Term, x, y int, sums []float64) {
	d, now := e.plan.Cells, e.current
	var shares [field.MaxLayers]float32
	for c, rate := range e.spread {
		row := now.Row(c, y)
		shares[c] = simd.Spreading(row[x], row[beside(x-1, d.Width, d.Wrap)], row[beside(x+1, d.Width, d.Wrap)],
			now.Row(c, beside(y-1, d.Height, d.Wrap))[x], now.Row(c, beside(y+1, d.Height, d.Wrap))[x], rate)
	}
	for _, t := range terms {
		moved := float32(diffusion.PerStep(e.plan, t) * now.Row(t.From, y)[x])
		if t.By != plan.Spontaneous {
			moved = float32(moved * now.Row(t.By, y)[x])
		}
		if t.IsCase {
			sums[len(e.spread)] += float64(moved)
		}
		shares[t.From] -= moved
		shares[t.To] += moved
	}
	for c, share := range shares[:len(e.spread)] {
		if share < field.MinShare {
			share = 0
		}
		e.next.Row(c, y)[x] = share
		sums[c] += float64(share)
	}
}

func (e *reference) Advance(phase *plan.Phase, sums [][]float64) error {
	terms := e.plan.Disease.Terms(phase)
	for _, total := range sums {
		clear(total)
		for y := range e.current.Height {
			for x := range e.current.Width {
				e.stepCell(terms, x, y, total)
			}
		}
		e.current, e.next = e.next, e.current
	}
	return nil
}

func (e *reference) Write(y int, rows *field.Field) error {
	for i := range rows.Layers * rows.Height {
		copy(e.current.Row(i/rows.Height, y+i%rows.Height), rows.Row(0, i))
	}
	return nil
}

func (e *reference) Read(y int, into *field.Field) error {
	for i := range into.Layers * into.Height {
		copy(into.Row(0, i), e.current.Row(i/into.Height, y+i%into.Height))
	}
	return nil
}

func (*reference) Close() {}
