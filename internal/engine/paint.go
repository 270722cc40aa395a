package engine

import (
	"slices"

	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// Repaint applies the paints of the present step again, after the plan has gained one. The last paint on
// a cell decides, so this comes to the same as a run that had them all along.
func (r *Run) Repaint() error {
	tally := Tally{Counts: r.Counts}
	err := r.paint(r.Step, &tally)
	r.Cases += tally.Infections
	r.Infected = plan.Sum(r.Counts, r.Plan.Infected) > 0
	return err
}

// paint applies the paints of a step to the cells, and corrects their tally.
func (r *Run) paint(step int, tally *Tally) error {
	p := r.Plan
	paints, _ := p.PaintsAt(step)
	for _, paint := range paints {
		from, to := paint.Rows(p.Cells.Height)
		err := r.bands(from, to, func(y int, band *planes.Grid) error {
			before := band.Fingerprint(y)
			paint.Apply(p.Cells, band, y, func(c int) {
				tally.Counts[c]--
				tally.Counts[paint.Compartment]++
				if slices.Contains(p.Cases, paint.Compartment) && !slices.Contains(p.Cases, c) {
					tally.Infections++
				}
			})
			tally.Fingerprint = tally.Fingerprint.Minus(before).Plus(band.Fingerprint(y))
			return r.stepper.Write(y, band)
		})
		if err != nil {
			return err
		}
	}
	return nil
}
