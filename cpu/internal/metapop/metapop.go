// Package metapop has the CPU's engine for the stochastic form of a metapopulation. It has no reference.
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

// chainBinomial is the stochastic form: a chain-binomial model in each city. In a step of dt, people first leave
// their compartments, as leaveLinearly or leaveExponentially has it, and then each takes a link with the
// probability w dt / N. A city's row has its compartments, and then the cases that arose there.
type chainBinomial struct {
	plan  *plan.Plan
	draws *sampling.Draws
	engine.Timeline
	engine.Painter
	rule         *metapop.Rule
	routes       *routes
	run, ticks   int
	width        int
	counts, next []float64
	arrivals     []float64
	exits        []compartmentExits
	phase        *plan.Phase
	sums         []float64 // of rates, for shareOut
	totals       []int64
	record       ensemble.Record
}

// compartmentExits are the ways out of one compartment, in a phase.
type compartmentExits struct {
	all, infections, spontaneous []plan.Term
	// leaving is the probability of a spontaneous exit in a step, for someone who meets no infection.
	leaving float64
}

// New returns the engine.
func New(m machine.Machine, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	cities, width := p.Graph.Nodes(), len(p.Columns)
	// A city has two rows, twice over while a run starts, and a few numbers more.
	if err := memory.Check(8*(4*width+8)*cities + int(unsafe.Sizeof(link{}))*len(p.Graph.Neighbors)); err != nil {
		return nil, err
	}
	return &chainBinomial{
		plan: p, rule: metapop.Of(p), draws: sampling.New(m.Kernels), routes: newRoutes(p), width: width, totals: make([]int64, len(p.Compartments)),
		counts: make([]float64, width*cities), next: make([]float64, width*cities),
	}, nil
}

func (e *chainBinomial) Start(run int, into *ensemble.Totals) error {
	p := e.plan
	e.run = run
	e.ticks = 0
	e.Painter = engine.Painter{}
	copy(e.counts, p.StartCities(run, e.width))
	e.arrivals = slices.Repeat([]float64{math.NaN()}, p.Graph.Nodes())
	e.draws.Start(p.Stream(run), random.Event)
	e.Timeline.Start(p, e.census(0), into.Columns != 0)
	return e.ApplyPaints(p, e.Time(), e)
}

// census notes arrivals, and returns the counts over all cities.
func (e *chainBinomial) census(time float64) []int64 {
	clear(e.totals)
	for v, arrival := range e.arrivals {
		city := e.counts[v*e.width:]
		for c := range e.totals {
			e.totals[c] += int64(city[c])
		}
		if math.IsNaN(arrival) && slices.ContainsFunc(e.plan.Infected, func(c int) bool { return city[c] > 0 }) {
			e.arrivals[v] = time
		}
	}
	return e.totals
}

// Paint implements engine.Canvas.
func (e *chainBinomial) Paint(paint plan.Paint) error {
	for _, v := range paint.Nodes {
		e.Cases += int64(engine.PaintCity(e.plan, paint, e.counts[int(v)*e.width:]))
	}
	e.Set(e.census(e.Time()))
	return nil
}

func (e *chainBinomial) Advance(until float64, untilEnd bool) error {
	p := e.plan
	for work := 0; work < 1<<18 && e.Time() < until && (e.Infected > 0 || !untilEnd); work += len(e.counts) {
		tick := p.StepTime(e.ticks + 1)
		e.AdvanceClock(min(tick, until, e.NextPaint(p)))
		if e.Time() == tick {
			phase, _ := p.Disease.PhaseFrom(p.StepTime(e.ticks))
			e.usePhase(phase)
			e.step()
			e.ticks++
			e.Set(e.census(tick))
		}
		if err := e.ApplyPaints(p, e.Time(), e); err != nil {
			return err
		}
	}
	return e.Err()
}

func (e *chainBinomial) usePhase(phase *plan.Phase) {
	p := e.plan
	if phase == e.phase {
		return
	}
	e.phase = phase
	e.exits = make([]compartmentExits, len(p.Compartments))
	for _, t := range p.Disease.Terms(phase) {
		exits := &e.exits[t.From]
		exits.all = append(exits.all, t)
		if t.By == plan.Spontaneous {
			exits.spontaneous = append(exits.spontaneous, t)
		} else {
			exits.infections = append(exits.infections, t)
		}
	}
	for c := range e.exits {
		e.exits[c].leaving = e.rule.ExitProbability(p.Disease.ExitRate(phase, c), p.Continuous.TimeStep)
	}
}

func (e *chainBinomial) step() {
	copy(e.next, e.counts)
	for at := 0; at < len(e.counts); at += e.width {
		e.react(e.counts[at:][:e.width-1], e.next[at:][:e.width])
	}
	copy(e.counts, e.next)
	for v, leaving := range e.plan.Cities.Leaving {
		for c, travels := range e.plan.Cities.Travels {
			if here := e.next[v*e.width+c]; travels && here > 0 {
				travelers := e.draws.Binomial(here, leaving*e.plan.Continuous.TimeStep)
				e.counts[v*e.width+c] -= travelers
				e.routes.send(e.draws, v, travelers, e.counts[c:], e.width)
			}
		}
	}
}

// A city is one's counts at the start of a step, and its row for the end.
type city struct {
	now, next []float64
	// people is what the force of infection is divided by.
	people float64
}

func (e *chainBinomial) react(now, next []float64) {
	here := city{now: now, next: next}
	for _, count := range now {
		here.people += count
	}
	if e.plan.Mixing.Density {
		here.people = 1
	}
	for c, count := range now {
		switch exits := &e.exits[c]; {
		case count == 0 || len(exits.all) == 0:
		case e.rule.Linear:
			e.leaveLinearly(&here, count, exits)
		default:
			e.leaveExponentially(&here, count, exits)
		}
	}
}

// leaveLinearly first infects Binomial(n, 1 - exp(-f dt)) of n people, at the force of infection f. Each of the
// rest takes an exit of the rate r with the probability r dt, so that the mean stay is 1/r at any step.
func (e *chainBinomial) leaveLinearly(here *city, n float64, exits *compartmentExits) {
	if force, _ := e.sumRates(here, exits.infections); force > 0 {
		infected := e.draws.Binomial(n, -math.Expm1(-force*e.plan.Continuous.TimeStep))
		e.shareOut(here, infected, exits.infections)
		n -= infected
	}
	if leavers := e.draws.Binomial(n, exits.leaving); leavers > 0 {
		e.sumRates(here, exits.spontaneous)
		e.shareOut(here, leavers, exits.spontaneous)
	}
}

// leaveExponentially moves Binomial(n, 1 - exp(-(f + sum r) dt)) of n people.
func (e *chainBinomial) leaveExponentially(here *city, n float64, exits *compartmentExits) {
	leaving := exits.leaving
	if force, total := e.sumRates(here, exits.all); force > 0 {
		leaving = -math.Expm1(-total * e.plan.Continuous.TimeStep)
	}
	e.shareOut(here, e.draws.Binomial(n, leaving), exits.all)
}

// sumRates sets sums to the running sums of the rates of some exits. It returns the sum over the infections
// among them, and that over all.
func (e *chainBinomial) sumRates(here *city, exits []plan.Term) (force, total float64) {
	e.sums = e.sums[:0]
	for i := range exits {
		rate := exits[i].Rate
		if by := exits[i].By; by != plan.Spontaneous {
			rate *= here.now[by] / here.people
			force += rate
		}
		total += rate
		e.sums = append(e.sums, total)
	}
	return force, total
}

// shareOut sends some people through the exits that sumRates was last given, in proportion to their rates.
// The multinomial draw goes backward, so that the first exit takes whoever is left.
func (e *chainBinomial) shareOut(here *city, left float64, exits []plan.Term) {
	for i := len(exits) - 1; left > 0; i-- {
		moved, t := left, &exits[i]
		if i > 0 {
			moved -= e.draws.Binomial(left, e.sums[i-1]/e.sums[i])
		}
		left -= moved
		here.next[t.From] -= moved
		here.next[t.To] += moved
		if t.IsCase {
			here.next[len(here.now)] += moved
			e.Cases += int64(moved)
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
	for v := range into.Node {
		into.Node[v].AddCity(e.arrivals[v]*plan.FixedScale, e.counts[(v+1)*e.width-1] > 0)
	}
	return nil
}
