// Package metapop has the CPU's engine for the stochastic form of a metapopulation. It takes chain-binomial or
// Euler-multinomial steps in each city, and draws whole travelers. It has no reference.
package metapop

import (
	"math"
	"slices"
	"unsafe"

	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/cpu/internal/sampling"
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models/metapop"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/plan"
)

// chainBinomial is a chain-binomial model in each city. In a time step of dt, people first move between compartments,
// as drawLinearExits or drawExponentialExits has it. Each then takes a link with the probability w dt / N, where w is
// the traffic on the link and N is the city's population at the start.
type chainBinomial struct {
	plan  *plan.Plan
	draws *sampling.Draws
	engine.Timeline
	engine.Painter
	rule   *metapop.Rule
	routes *routes
	run    int
	// steps is the number of time steps made.
	steps int
	// counts has a row of width numbers for each city: its compartments, and then the cases that arose there. Within a
	// step, beforeTravel has the same rows after the moves between compartments.
	width                int
	counts, beforeTravel []float64
	// arrivals has the time at which each city first had someone infected, or NaN.
	arrivals []float64
	cities   engine.CityTrack
	// exits has those of each compartment in phase.
	exits []compartmentExits
	phase *plan.Phase
	// cumulativeRates is what accumulateRates leaves for drawMultinomial, and totals is a buffer for census.
	cumulativeRates []float64
	totals          []int64
	record          ensemble.Record
}

// New returns the engine.
func New(m machine.Machine, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	cities := p.Graph.Nodes()
	width := len(p.Columns)
	// A city has two rows, twice over while a run starts, and a few numbers more.
	cityBytes := 8 * (4*width + 8)
	linkBytes := int(unsafe.Sizeof(link{}))
	if err := memory.Check(cityBytes*cities + linkBytes*len(p.Graph.Neighbors)); err != nil {
		return nil, err
	}
	return &chainBinomial{
		plan:         p,
		rule:         metapop.Of(p),
		draws:        sampling.New(m.Kernels),
		routes:       newRoutes(p),
		width:        width,
		counts:       make([]float64, width*cities),
		beforeTravel: make([]float64, width*cities),
		totals:       make([]int64, len(p.Compartments)),
	}, nil
}

func (e *chainBinomial) Start(run int, listed *ensemble.Totals) error {
	p := e.plan
	e.run = run
	e.steps = 0
	e.Painter = engine.Painter{}
	copy(e.counts, p.StartCities(run, e.width))
	e.arrivals = slices.Repeat([]float64{math.NaN()}, p.Graph.Nodes())
	e.cities = engine.StartCityTrack(p, listed.Schema, e.counts, false)
	e.draws.Start(p.Stream(run), random.Event)
	e.Timeline.Start(p, e.census(0), listed.Columns != 0)
	return e.ApplyPaints(p, e.Time(), e)
}

// census returns the counts over all cities. On the way, it gives a time of arrival to each city that has its first
// infected people.
func (e *chainBinomial) census(time float64) []int64 {
	clear(e.totals)
	for v, arrival := range e.arrivals {
		city := e.counts[v*e.width:]
		for c := range e.totals {
			e.totals[c] += int64(city[c])
		}
		isOccupied := func(c int) bool { return city[c] > 0 }
		if math.IsNaN(arrival) && slices.ContainsFunc(e.plan.Infected, isOccupied) {
			e.arrivals[v] = time
		}
	}
	return e.totals
}

// Paint implements engine.Canvas.
func (e *chainBinomial) Paint(paint plan.Paint) error {
	for _, v := range paint.Nodes {
		cases := engine.PaintCity(e.plan, paint, e.counts[int(v)*e.width:])
		e.Cases += int64(cases)
		e.cities.Seeded[v] += cases
	}
	e.Set(e.census(e.Time()))
	return nil
}

func (e *chainBinomial) Advance(until float64, untilEnd bool) error {
	const countsPerAdvance = 1 << 18
	p := e.plan
	for updated := 0; updated < countsPerAdvance; updated += len(e.counts) {
		if e.Time() >= until || untilEnd && e.Over() {
			break
		}
		// The clock may stop within a time step. The step is made when the clock reaches its end.
		stepEnd := p.StepTime(e.steps + 1)
		e.AdvanceClock(min(stepEnd, until, e.NextPaint(p)))
		if err := e.cities.SampleBefore(p, e.Time(), e.counts); err != nil {
			return err
		}
		if e.Time() == stepEnd {
			e.step()
			e.Set(e.census(stepEnd))
		}
		if err := e.ApplyPaints(p, e.Time(), e); err != nil {
			return err
		}
	}
	return e.Err()
}

// step makes one time step, with the rates that held when it began.
func (e *chainBinomial) step() {
	p := e.plan
	phase, _ := p.Disease.PhaseFrom(p.StepTime(e.steps))
	if phase != e.phase {
		e.enterPhase(phase)
	}
	copy(e.beforeTravel, e.counts)
	for at := 0; at < len(e.counts); at += e.width {
		e.drawTransitions(e.counts[at:][:e.width-1], e.beforeTravel[at:][:e.width])
	}
	copy(e.counts, e.beforeTravel)
	e.drawTravel()
	e.steps++
}

// drawTravel moves travelers between cities. Nobody travels twice in a step.
func (e *chainBinomial) drawTravel() {
	for v, departureRate := range e.plan.Cities.Leaving {
		for c, travels := range e.plan.Cities.Travels {
			present := e.beforeTravel[v*e.width+c]
			if travels && present > 0 {
				travelers := e.draws.Binomial(present, departureRate*e.plan.Continuous.TimeStep)
				e.counts[v*e.width+c] -= travelers
				e.routes.send(e.draws, v, travelers, e.counts[c:], e.width)
			}
		}
	}
}

func (e *chainBinomial) Time() float64     { return e.Timeline.Time }
func (e *chainBinomial) Counts() []float64 { return engine.Floats(e.Timeline.Counts) }
func (e *chainBinomial) Over() bool        { return e.Infected == 0 }
func (*chainBinomial) Close()              {}

func (e *chainBinomial) Read(into *engine.State) error {
	into.Counts = e.counts
	return nil
}

func (e *chainBinomial) Follow(p *plan.Plan) error {
	e.plan = p
	e.Timeline.Follow(p)
	return e.ApplyPaints(p, e.Time(), e)
}

func (e *chainBinomial) Finish(into *ensemble.Totals) error {
	e.Record(e.run, ensemble.HashFloats(e.counts), &e.record)
	into.Add(&e.record)
	e.cities.Finish(e.plan, e.counts, e.arrivals, into)
	return nil
}
