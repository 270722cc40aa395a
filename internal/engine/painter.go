package engine

import (
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/plan"
)

// A Canvas is the state of a run, as far as paint is concerned.
type Canvas interface {
	// Paint moves the people at the places of a paint into its compartment, and corrects the run's counts.
	Paint(plan.Paint) error
}

// A Painter applies each of a plan's paints once, in order, when its time has come. A paint that is added at the
// present time goes after those that are due already, so the result is that of a run that had it all along.
type Painter struct {
	// Painted is the number of paints applied.
	Painted int `json:"painted"`
}

// ApplyPaints applies the paints that are due by a time.
func (painter *Painter) ApplyPaints(p *plan.Plan, now float64, canvas Canvas) error {
	for painter.NextPaint(p) <= now {
		paint := p.Paints[painter.Painted]
		painter.Painted++
		if err := canvas.Paint(paint); err != nil {
			return err
		}
	}
	return nil
}

// NextPaint returns the time of the next paint, which is infinite if there is none.
func (painter *Painter) NextPaint(p *plan.Plan) float64 {
	if painter.Painted < len(p.Paints) {
		return p.Paints[painter.Painted].Time
	}
	return math.Inf(1)
}

// NextPaintStep is NextPaint for a stepped model. It returns MaxSteps if there is none.
func (painter *Painter) NextPaintStep(p *plan.Plan) int {
	return int(min(painter.NextPaint(p), plan.MaxSteps))
}

// SkipPaints passes over the paints that are due by a time, in a run that has been restored to that time.
func (painter *Painter) SkipPaints(p *plan.Plan, now float64) { painter.Painted = p.PaintsBy(now) }

// A CanvasFunc is a function that serves as a Canvas.
type CanvasFunc func(plan.Paint) error

// Paint implements Canvas.
func (f CanvasFunc) Paint(paint plan.Paint) error { return f(paint) }

// PaintCity applies a paint to a city's counts. It makes ten cases, or moves all the susceptibles, or makes
// everyone susceptible. It returns the number of new cases.
func PaintCity(p *plan.Plan, paint plan.Paint, counts []float64) (cases float64) {
	const casesPainted = 10
	clears := paint.Compartment == p.Susceptible
	for from := range p.Compartments {
		if from == paint.Compartment || from != p.Susceptible && !clears {
			continue
		}
		moved := counts[from]
		if slices.Contains(p.Cases, paint.Compartment) {
			moved = min(moved, casesPainted)
			cases += moved
		}
		counts[from] -= moved
		counts[paint.Compartment] += moved
	}
	return cases
}
