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

// solution is the engine.Run of ode, and of metapop as equations. It samples and paints a trajectory, which package
// numeric/ode integrates by the adaptive Runge-Kutta method of Dormand and Prince or, if the equations are stiff, by
// extrapolation of the linearly implicit Euler method.
type solution struct {
	plan       *plan.Plan
	trajectory *equations.Trajectory
	sampler    engine.SolutionSampler
	engine.Painter
	// cities is for a metapopulation.
	cities engine.CityTrack
}

// New returns the engine.
func New(_ machine.Machine, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	const copies = 18 // A run holds so many copies of the state, most of them in the solver.
	if p.Structure == plan.Metapopulation {
		if err := memory.Check(8 * copies * len(p.Columns) * p.Graph.Nodes()); err != nil {
			return nil, err
		}
	}
	return &solution{plan: p}, nil
}

func (e *solution) Start(_ int, listed *ensemble.Totals) error {
	p := e.plan
	start := p.Mixing.Start
	if p.Structure == plan.Metapopulation {
		start = p.StartCities(0, len(p.Columns))
	}
	e.trajectory = equations.New(p, start, 1)
	e.sampler = engine.SolutionSampler{Kept: listed.Columns != 0}
	e.Painter = engine.Painter{}
	e.cities = engine.StartCityTrack(p, listed.Schema, e.trajectory.State, true)
	return e.ApplyPaints(p, e.Time(), e)
}

// cases returns the last number of a city's row, which counts its cases so far.
func (e *solution) cases(city int) *float64 {
	return &e.trajectory.State[(city+1)*len(e.plan.Columns)-1]
}

// Paint implements engine.Canvas.
func (e *solution) Paint(paint plan.Paint) error {
	p := e.plan
	for _, v := range paint.Nodes {
		painted := engine.PaintCity(p, paint, e.trajectory.State[int(v)*len(p.Columns):])
		*e.cases(int(v)) += painted
		e.cities.Seeded[v] += painted
	}
	e.trajectory.Edited(p)
	return nil
}

func (e *solution) Advance(until float64, untilEnd bool) error {
	// Work is counted in numbers of the state. A step of the solver costs about stepOverhead more than it has numbers.
	const workPerAdvance, stepOverhead = 1 << 16, 50
	p := e.plan
	for work := 0; work < workPerAdvance; work += len(e.trajectory.State) + stepOverhead {
		if e.Time() >= until || untilEnd && e.Over() {
			break
		}
		justAfterNow := math.Nextafter(e.Time(), math.Inf(1))
		if err := e.sampler.SampleBefore(p, justAfterNow, e.trajectory.Row); err != nil {
			return err
		}
		if err := e.cities.SampleBefore(p, justAfterNow, e.trajectory.State); err != nil {
			return err
		}
		stop := min(until, e.sampler.NextSample(p), e.NextPaint(p))
		if err := e.trajectory.Toward(stop); err != nil {
			return err
		}
		if err := e.ApplyPaints(p, e.Time(), e); err != nil {
			return err
		}
	}
	return nil
}

func (e *solution) Time() float64     { return e.trajectory.Time }
func (e *solution) Counts() []float64 { return e.trajectory.Row()[:len(e.plan.Compartments)] }
func (e *solution) Over() bool        { return e.trajectory.Over() }
func (*solution) Close()              {}

func (e *solution) Read(into *engine.State) error {
	into.Counts = e.trajectory.State
	return nil
}

// Header says that the solver's state is not stored. A checkpoint holds no part of the run, which is solved again.
func (*solution) Header() engine.Header { return engine.Header{} }

func (*solution) Save(*codec.Codec) {}

func (e *solution) Follow(p *plan.Plan) error {
	// A plan with no new paint has gained a change.
	if len(p.Paints) == len(e.plan.Paints) {
		e.trajectory.Edited(p)
	}
	e.plan = p
	return e.ApplyPaints(p, e.Time(), e)
}

func (e *solution) Finish(into *ensemble.Totals) error {
	end := engine.Solved{
		Time:     e.Time(),
		Hash:     ensemble.HashFloats(e.trajectory.State),
		Going:    e.trajectory.Going(),
		Row:      e.trajectory.Row(),
		Outcomes: e.trajectory.Outcomes(),
	}
	e.sampler.Finish(e.plan, end, into)
	e.cities.Finish(e.plan, e.trajectory.State, e.trajectory.Arrivals, into)
	return nil
}
