package cpu

import (
	"math"

	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/equations"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
)

// solution is the engine.Process of ode, and of metapop as equations.
type solution struct {
	plan    *plan.Plan
	path    *equations.Trajectory
	sampler engine.SolutionSampler
	painted int
	// imported has the cases of each city that were not caught there.
	imported []float64
}

func init() { forms["ode"] = engines{process: newSolution} }

func newSolution(_ backend, p *plan.Plan, _ ensemble.Schema) (engine.Process, error) {
	const copies = 18 // of the state, most of them the solver's
	if p.Cities != nil {
		if err := memory.Check(8 * copies * len(p.Columns) * p.Graph.Nodes()); err != nil {
			return nil, err
		}
	}
	return &solution{plan: p}, nil
}

func (e *solution) Start(_ int, into *ensemble.Totals) error {
	p, start := e.plan, e.plan.Mixing.Start
	if p.Cities != nil {
		start = p.StartCities(0, len(p.Columns))
	}
	e.path = equations.New(p, start, 1)
	e.sampler = engine.SolutionSampler{Kept: into.Columns != 0}
	e.painted = 0
	e.imported = nil
	for v := range e.path.Arrivals {
		e.imported = append(e.imported, *e.cases(v))
	}
	e.paint()
	return nil
}

func (e *solution) cases(city int) *float64 { return &e.path.State[(city+1)*len(e.plan.Columns)-1] }

func (e *solution) paint() {
	for p := e.plan; e.painted < len(p.Paints) && p.Paints[e.painted].Time <= e.Time(); e.painted++ {
		for _, v := range p.Paints[e.painted].Nodes {
			made := p.PaintCity(p.Paints[e.painted], e.path.State[int(v)*len(p.Columns):])
			*e.cases(int(v)) += made
			e.imported[v] += made
		}
		e.path.Edited(p)
	}
}

func (e *solution) Advance(until float64, untilEnd bool) error {
	p := e.plan
	for work := 0; work < 1<<16 && e.Time() < until && (!untilEnd || !e.Over()); work += len(e.path.State) + 50 {
		if err := e.sampler.SampleBefore(p, math.Nextafter(e.Time(), math.Inf(1)), e.path.Row); err != nil {
			return err
		}
		if err := e.path.Toward(min(until, e.sampler.NextSample(p), p.NextPaint(e.painted))); err != nil {
			return err
		}
		e.paint()
	}
	return nil
}

func (e *solution) Time() float64     { return e.path.Time }
func (e *solution) Counts() []float64 { return e.path.Row()[:len(e.plan.Compartments)] }
func (e *solution) Over() bool        { return e.path.Over() }
func (*solution) Close()              {}

// Cities implements engine.Urban.
func (e *solution) Cities() []float64 { return e.path.State }

func (e *solution) Follow(p *plan.Plan) error {
	if len(p.Paints) == len(e.plan.Paints) { // it is a change
		e.path.Edited(p)
	}
	e.plan = p
	e.paint()
	return nil
}

func (e *solution) Finish(into *ensemble.Totals) error {
	e.sampler.Finish(into, hashFloats(e.path.State), e.Time(), e.path.Going(), e.path.Row(), e.path.Outcomes())
	for v := range into.Node {
		into.Node[v].AddCity(e.path.Arrivals[v]*plan.FixedScale, *e.cases(v)-e.imported[v] >= 1)
	}
	return nil
}

func hashFloats(values []float64) (hash uint64) {
	for _, v := range values {
		hash = ensemble.Mix(hash+1) ^ math.Float64bits(v)
	}
	return hash
}
