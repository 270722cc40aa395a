package cpu

import (
	"math"
	"slices"
	"unsafe"

	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/plan"
)

// metapop is the stochastic form: a chain-binomial model in each city. In a step of dt, people first leave
// their compartments, as leaveLinearly or leaveExponentially has it, and then each takes a link with the
// probability w dt / N. A city's row has its compartments, and then the cases that arose there.
type metapop struct {
	plan  *plan.Plan
	draws *draws
	engine.Timeline
	routes              *routes
	run, ticks, painted int
	width               int
	counts, next        []float64
	arrivals            []float64
	exits               []compartmentExits
	phase               *plan.Phase
	sums                []float64 // of rates, for shareOut
	totals              []int64
	record              ensemble.Record
}

// compartmentExits are the ways out of one compartment, in a phase.
type compartmentExits struct {
	all, infections, spontaneous []plan.Term
	// leaving is the probability of a spontaneous exit in a step, for someone who meets no infection.
	leaving float64
}

func init() { forms["metapop"] = engines{process: newMetapop} }

func newMetapop(b backend, p *plan.Plan, _ ensemble.Schema) (engine.Process, error) {
	cities, width := p.Graph.Nodes(), len(p.Columns)
	// A city has two rows, twice over while a run starts, and a few numbers more.
	if err := memory.Check(8*(4*width+8)*cities + int(unsafe.Sizeof(link{}))*len(p.Graph.Neighbors)); err != nil {
		return nil, err
	}
	return &metapop{
		plan: p, draws: newDraws(b.kernels), routes: newRoutes(p), width: width, totals: make([]int64, len(p.Compartments)),
		counts: make([]float64, width*cities), next: make([]float64, width*cities),
	}, nil
}

func (e *metapop) Start(run int, into *ensemble.Totals) error {
	p := e.plan
	e.run, e.ticks, e.painted = run, 0, 0
	copy(e.counts, p.StartCities(run, e.width))
	e.arrivals = slices.Repeat([]float64{math.NaN()}, p.Graph.Nodes())
	e.draws.start(p.Stream(run), random.Event)
	e.Timeline.Start(p, e.census(0), into.Columns != 0)
	e.paint()
	return nil
}

// census notes arrivals, and returns the counts over all cities.
func (e *metapop) census(time float64) []int64 {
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

func (e *metapop) paint() {
	for p := e.plan; e.painted < len(p.Paints) && p.Paints[e.painted].Time <= e.Time(); e.painted++ {
		for _, v := range p.Paints[e.painted].Nodes {
			e.Cases += int64(p.PaintCity(p.Paints[e.painted], e.counts[int(v)*e.width:]))
		}
		e.Set(e.census(e.Time()))
	}
}

func (e *metapop) Advance(until float64, untilEnd bool) error {
	p := e.plan
	for work := 0; work < 1<<18 && e.Time() < until && (e.Infected > 0 || !untilEnd); work += len(e.counts) {
		tick := p.StepTime(e.ticks + 1)
		e.AdvanceClock(min(tick, until, p.NextPaint(e.painted)))
		if e.Time() == tick {
			phase, _ := p.Disease.PhaseFrom(p.StepTime(e.ticks))
			e.usePhase(phase)
			e.step()
			e.ticks++
			e.Set(e.census(tick))
		}
		e.paint()
	}
	return e.Err()
}

func (e *metapop) usePhase(phase *plan.Phase) {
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
		e.exits[c].leaving = p.Cities.ExitProbability(p.Disease.ExitRate(phase, c), p.Continuous.TimeStep)
	}
}

func (e *metapop) step() {
	copy(e.next, e.counts)
	for at := 0; at < len(e.counts); at += e.width {
		e.react(e.counts[at:][:e.width-1], e.next[at:][:e.width])
	}
	copy(e.counts, e.next)
	for v, leaving := range e.plan.Cities.Leaving {
		for c, travels := range e.plan.Cities.Travels {
			if here := e.next[v*e.width+c]; travels && here > 0 {
				travelers := e.draws.binomial(here, leaving*e.plan.Continuous.TimeStep)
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

func (e *metapop) react(now, next []float64) {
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
		case e.plan.Cities.Linear:
			e.leaveLinearly(&here, count, exits)
		default:
			e.leaveExponentially(&here, count, exits)
		}
	}
}

// leaveLinearly first infects Binomial(n, 1 - exp(-f dt)) of n people, at the force of infection f. Each of the
// rest takes an exit of the rate r with the probability r dt, so that the mean stay is 1/r at any step.
func (e *metapop) leaveLinearly(here *city, n float64, exits *compartmentExits) {
	if force, _ := e.sumRates(here, exits.infections); force > 0 {
		infected := e.draws.binomial(n, -math.Expm1(-force*e.plan.Continuous.TimeStep))
		e.shareOut(here, infected, exits.infections)
		n -= infected
	}
	if leavers := e.draws.binomial(n, exits.leaving); leavers > 0 {
		e.sumRates(here, exits.spontaneous)
		e.shareOut(here, leavers, exits.spontaneous)
	}
}

// leaveExponentially moves Binomial(n, 1 - exp(-(f + sum r) dt)) of n people.
func (e *metapop) leaveExponentially(here *city, n float64, exits *compartmentExits) {
	leaving := exits.leaving
	if force, total := e.sumRates(here, exits.all); force > 0 {
		leaving = -math.Expm1(-total * e.plan.Continuous.TimeStep)
	}
	e.shareOut(here, e.draws.binomial(n, leaving), exits.all)
}

// sumRates sets sums to the running sums of the rates of some exits. It returns the sum over the infections
// among them, and that over all.
func (e *metapop) sumRates(here *city, exits []plan.Term) (force, total float64) {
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
func (e *metapop) shareOut(here *city, left float64, exits []plan.Term) {
	for i := len(exits) - 1; left > 0; i-- {
		moved, t := left, &exits[i]
		if i > 0 {
			moved -= e.draws.binomial(left, e.sums[i-1]/e.sums[i])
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

func (e *metapop) Time() float64     { return e.Timeline.Time }
func (e *metapop) Counts() []float64 { return engine.Floats(e.Timeline.Counts) }
func (e *metapop) Over() bool        { return e.Infected == 0 }
func (*metapop) Close()              {}

// Cities implements engine.Urban.
func (e *metapop) Cities() []float64 { return e.counts }

func (e *metapop) Follow(p *plan.Plan) error {
	e.plan = p
	e.Timeline.Follow(p)
	e.paint()
	return nil
}

func (e *metapop) Finish(into *ensemble.Totals) error {
	e.Record(e.run, hashFloats(e.counts), &e.record)
	into.Add(&e.record)
	for v := range into.Node {
		into.Node[v].AddCity(e.arrivals[v]*plan.FixedScale, e.counts[(v+1)*e.width-1] > 0)
	}
	return nil
}
