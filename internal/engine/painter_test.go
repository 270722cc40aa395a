package engine_test

import (
	"io"
	"math"
	"testing"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
)

func TestEachPaintIsAppliedOnceAndInOrder(t *testing.T) {
	p := plantest.Plan(t, seirLattice)
	p = plantest.Painted(t, p, 5, "R", "0,0")
	p = plantest.Painted(t, p, 2, "I", "0,0")
	var painter engine.Painter
	applied := ""
	canvas := engine.CanvasFunc(func(paint plan.Paint) error {
		applied += p.Compartments[paint.Compartment]
		return nil
	})
	paintBy := func(time float64) string {
		plantest.OK(t, painter.ApplyPaints(p, time, canvas))
		return applied
	}
	plantest.Equal(t, "by time 1", paintBy(1), "")
	plantest.Equal(t, "by time 2", paintBy(2), "I")
	p = plantest.Painted(t, p, 2, "E", "0,0")
	plantest.Equal(t, "with one more at time 2", paintBy(2), "IE")
	plantest.Equal(t, "the next step to paint", painter.NextPaintStep(p), 5)
	plantest.Equal(t, "by time 9", paintBy(9), "IER")
	plantest.Equal(t, "the next time, with none left", painter.NextPaint(p), math.Inf(1))
	plantest.Equal(t, "the next step, with none left", painter.NextPaintStep(p), plan.MaxSteps)

	painter.SkipPaints(p, 2)
	plantest.Equal(t, "the next time after going back", painter.NextPaint(p), 5)
	broken := engine.CanvasFunc(func(plan.Paint) error { return io.ErrClosedPipe })
	plantest.Equal(t, "the error of a canvas", painter.ApplyPaints(p, 5, broken), io.ErrClosedPipe)
}

func TestPaintingACity(t *testing.T) {
	p := plantest.Plan(t, seirMixed)
	for name, trial := range map[string]struct {
		compartment   int
		before, after []float64
		cases         float64
	}{
		"ten cases":    {compartment: infectious, before: []float64{50, 1, 2, 3}, after: []float64{40, 1, 12, 3}, cases: 10},
		"all there is": {compartment: exposed, before: []float64{4, 1, 2, 3}, after: []float64{0, 5, 2, 3}, cases: 4},
		"immunizing":   {compartment: recovered, before: []float64{50, 1, 2, 3}, after: []float64{0, 1, 2, 53}},
		"clearing":     {compartment: susceptible, before: []float64{50, 1, 2, 3}, after: []float64{56, 0, 0, 0}},
	} {
		cases := engine.PaintCity(p, plan.Paint{Compartment: trial.compartment}, trial.before)
		plantest.Equal(t, name, trial.before, trial.after)
		plantest.Equal(t, name+": the cases", cases, trial.cases)
	}
}
