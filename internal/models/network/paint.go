package network

import (
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/plan"
)

// paint applies the paints that are due, in every lane, and corrects the tally of the present step. The rings of that
// step have been placed already.
func (r *Run) paint(rows Tally) error {
	if r.painter.NextPaint(r.plan) > r.Time() {
		return nil
	}
	if err := r.kernel.Sync(); err != nil {
		return err
	}
	return r.painter.ApplyPaints(r.plan, r.Time(), engine.CanvasFunc(func(paint plan.Paint) error {
		for _, node := range paint.Nodes {
			if err := r.paintNode(paint, node, rows); err != nil {
				return err
			}
		}
		return nil
	}))
}

func (r *Run) paintNode(paint plan.Paint, node int32, rows Tally) error {
	for lane := r.from; lane < r.to; lane++ {
		r.countPaint(paint, node, lane, rows)
	}
	// A kernel that works in the grid must still find the old states there.
	err := r.kernel.Set(node, paint.State)
	for row := range r.states.Height {
		r.states.Set(int(node), row, paint.State)
	}
	return err
}

// countPaint corrects the tally of one lane for a node that is about to be painted.
func (r *Run) countPaint(paint plan.Paint, node int32, lane int, rows Tally) {
	old := r.states.At(int(node), lane-r.from)
	from := r.plan.CompartmentOf[old]
	rows[from*r.width+lane]--
	rows[paint.Compartment*r.width+lane]++
	if paint.MakesCase(from) {
		*r.extra(rows, InfectionsRow, lane)++
	}
	change := NodeTerm(node, paint.State).Minus(NodeTerm(node, old))
	*r.extra(rows, FingerprintLowRow, lane) += change.Low
	*r.extra(rows, FingerprintHighRow, lane) += change.High
}

// Follow implements engine.Run.
func (r *Run) Follow(p *plan.Plan) error {
	r.plan = p
	track, rows := &r.tracks[r.from], r.tallies[0]
	clear(rows)
	for c, count := range track.Counts {
		rows[c*r.width+r.from] = uint32(count)
	}
	err := r.paint(rows)
	track.Amend(p, r.tallyOf(rows, r.from))
	return err
}
