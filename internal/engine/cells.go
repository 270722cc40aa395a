package engine

import (
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
)

// A CellProcess is a Run as a Process.
type CellProcess struct{ Run *Run }

// NewCellProcess makes the engine for a plan that has Cells.
func NewCellProcess(b Backend, p *plan.Plan) (CellProcess, error) {
	run, err := NewRun(b, p)
	return CellProcess{run}, err
}

// Start implements Process.
func (c CellProcess) Start(run int, into *ensemble.Totals) error {
	return c.Run.Start(run, Keep{Samples: into.Columns != 0, Cycle: into.Single && c.Run.Plan.SearchesCycle()})
}

// Advance implements Process.
func (c CellProcess) Advance(until float64, untilEnd bool) error {
	return c.Run.Advance(int(until), untilEnd)
}

// Time implements Process.
func (c CellProcess) Time() float64 { return float64(c.Run.Step) }

// Counts implements Process.
func (c CellProcess) Counts() []float64 { return Floats(c.Run.Counts) }

// Over implements Process.
func (c CellProcess) Over() bool { return !c.Run.Infected }

// Follow implements Process.
func (c CellProcess) Follow(p *plan.Plan) error {
	painted := len(p.Paints) != len(c.Run.Plan.Paints)
	c.Run.Plan = p
	if painted {
		return c.Run.Repaint()
	}
	return nil
}

// Finish implements Process.
func (c CellProcess) Finish(into *ensemble.Totals) error { return c.Run.AddTo(into) }

// Close implements Process.
func (c CellProcess) Close() { c.Run.Close() }
