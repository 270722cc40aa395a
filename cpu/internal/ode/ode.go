// Package ode has the CPU's engine for the differential equations, of one population or of cities. It has no reference.
package ode

import (
	"math"

	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/equations"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/codec"
	"github.com/epigpu/epigpu/internal/plan"
)

// solution is the engine.Run of ode, and of metapop as equations.
type solution struct {
	plan    *plan.Plan
	path    *equations.Trajectory
	sampler engine.SolutionSampler
	engine.Painter
	// imported has the cases of each city that were not caught there.
	imported []float64
}

// New returns the engine.
func New(_ machine.Machine, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	const copies = 18 // of the state, most of them the solver's
	if p.Structure == plan.Metapopulation {
		if err := memory.Check(8 * copies * len(p.Columns) * p.Graph.Nodes()); err != nil {
			return nil, err
		}
	}
	return &solution{plan: p}, nil
}

func (e *solution) Start(_ int, into *ensemble.Totals) error {
	p, start := e.plan, e.plan.Mixing.Start
	if p.Structure == plan.Metapopulation {
		start = p.StartCities(0, len(p.Columns))
	}
	e.path = equations.New(p, start, 1)
	e.sampler = engine.SolutionSampler{Kept: into.Columns != 0}
	e.Painter = engine.Painter{}
	e.imported = nil
	for v := range e.path.Arrivals {
		e.imported = append(e.imported, *e.cases(v))
	}
	return e.ApplyPaints(p, e.Time(), e)
}

func (e *solution) cases(city int) *float64 { return &e.path.State[(city+1)*len(e.plan.Columns)-1] }

// Paint implements engine.Canvas.
func (e *solution) Paint(paint plan.Paint) error {
	p := e.plan
	for _, v := range paint.Nodes {
		made := engine.PaintCity(p, paint, e.path.State[int(v)*len(p.Columns):])
		*e.cases(int(v)) += made
		e.imported[v] += made
	}
	e.path.Edited(p)
	return nil
}

func (e *solution) Advance(until float64, untilEnd bool) error {
	p := e.plan
	for work := 0; work < 1<<16 && e.Time() < until && (!untilEnd || !e.Over()); work += len(e.path.State) + 50 {
		if err := e.sampler.SampleBefore(p, math.Nextafter(e.Time(), math.Inf(1)), e.path.Row); err != nil {
			return err
		}
		if err := e.path.Toward(min(until, e.sampler.NextSample(p), e.NextPaint(p))); err != nil {
			return err
		}
		if err := e.ApplyPaints(p, e.Time(), e); err != nil {
			return err
		}
	}
	return nil
}

func (e *solution) Time() float64     { return e.path.Time }
func (e *solution) Counts() []float64 { return e.path.Row()[:len(e.plan.Compartments)] }
func (e *solution) Over() bool        { return e.path.Over() }
func (*solution) Close()              {}

func (e *solution) Read(into *engine.State) error {
	into.Counts = e.path.State
	return nil
}

// Header says that the solver's state is not stored. A checkpoint holds no part of the run, which is solved again.
func (*solution) Header() engine.Header { return engine.Header{} }

func (*solution) Save(*codec.Codec) {}

func (e *solution) Follow(p *plan.Plan) error {
	if len(p.Paints) == len(e.plan.Paints) { // it is a change
		e.path.Edited(p)
	}
	e.plan = p
	return e.ApplyPaints(p, e.Time(), e)
}

func (e *solution) Finish(into *ensemble.Totals) error {
	e.sampler.Finish(e.plan, engine.Solved{
		Time: e.Time(), Hash: ensemble.HashFloats(e.path.State), Going: e.path.Going(), Row: e.path.Row(), Outcomes: e.path.Outcomes(),
	}, into)
	for v := range into.Node {
		into.Node[v].AddCity(e.path.Arrivals[v]*plan.FixedScale, *e.cases(v)-e.imported[v] >= 1)
	}
	return nil
}
