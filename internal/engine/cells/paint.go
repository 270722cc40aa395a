package cells

import (
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// paint applies the paints that are due at a step, and corrects the tally of that step.
func (r *Run) paint(step int, tally *engine.Tally) error {
	return r.painter.ApplyPaints(r.Plan, float64(step), engine.CanvasFunc(func(paint plan.Paint) error {
		r.expectDenseSteps()
		from, to := paint.Rows(r.Plan.Cells.Height)
		return engine.ReadBands(r, r.Plan.Cells.Layout, from, to, func(top int, band *planes.Grid) error {
			PaintBand(r.Plan, paint, top, band, tally)
			return r.Kernel.Write(top, band)
		})
	}))
}

// PaintBand paints the rows of a lattice that start at top, and corrects its tally.
func PaintBand(p *plan.Plan, paint plan.Paint, top int, band *planes.Grid, tally *engine.Tally) {
	before := band.Fingerprint(top)
	paint.Each(band.Width, top, top+band.Height, func(x, y int) {
		old := band.At(x, y-top)
		from := p.CompartmentOf[old]
		if old == paint.State || from == plan.Nobody {
			return
		}
		band.Set(x, y-top, paint.State)
		tally.Counts[from]--
		tally.Counts[paint.Compartment]++
		if paint.MakesCase(from) {
			tally.Infections++
		}
	})
	tally.Fingerprint = tally.Fingerprint.Minus(before).Plus(band.Fingerprint(top))
}
