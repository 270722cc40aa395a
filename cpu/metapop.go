package cpu

import (
	"cmp"
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/random"
)

// metapop is the stochastic form. In a step of dt, each person first leaves their compartment with the
// chance 1 - exp(-rate dt), by a way chosen in proportion to its rate, and then takes a link with the chance
// w dt / N. A city's row has its compartments, and then the cases caught there.
type metapop struct {
	plan  *plan.Plan
	draws *draws
	engine.Timeline
	routes              *routes
	run, ticks, painted int
	width               int
	counts, next        []float64
	arrivals            []float64
	// exits has the terms of each compartment, and stays the chance of leaving one that has no infection.
	exits  [][]plan.Term
	stays  []float64
	phase  *plan.Phase
	rates  []float64
	totals []int64
	record ensemble.Record
}

func init() { forms["metapop"] = engines{process: newMetapop} }

func newMetapop(b backend, p *plan.Plan, _ ensemble.Schema) (engine.Process, error) {
	return &metapop{plan: p, draws: newDraws(b.kernels), routes: newRoutes(p), width: len(p.Columns), totals: make([]int64, len(p.Compartments))}, nil
}

func (e *metapop) Start(run int, into *ensemble.Totals) error {
	p := e.plan
	e.run, e.ticks, e.painted, e.counts = run, 0, 0, p.StartCities(run, e.width)
	e.next, e.arrivals = slices.Clone(e.counts), slices.Repeat([]float64{math.NaN()}, p.Graph.Nodes())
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
		tick := p.TickTime(e.ticks + 1)
		if e.Reach(min(tick, until, p.NextPaint(e.painted))); e.Time() == tick {
			phase, _ := p.Disease.PhaseFrom(p.TickTime(e.ticks))
			e.usePhase(phase)
			e.step()
			e.ticks++
			e.Set(e.census(tick))
		}
		e.paint()
	}
	return nil
}

func (e *metapop) usePhase(phase *plan.Phase) {
	if p := e.plan; phase != e.phase {
		e.phase, e.exits, e.stays = phase, make([][]plan.Term, len(p.Compartments)), nil
		for _, t := range p.Disease.Terms(phase) {
			e.exits[t.From] = append(e.exits[t.From], t)
		}
		for c := range e.exits {
			e.stays = append(e.stays, -math.Expm1(-p.Disease.ExitRate(phase, c)*p.Continuous.Tick))
		}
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
				travelers := e.draws.binomial(here, leaving*e.plan.Continuous.Tick)
				e.counts[v*e.width+c] -= travelers
				e.routes.send(e.draws, v, travelers, e.counts[c:], e.width)
			}
		}
	}
}

func (e *metapop) react(now, next []float64) {
	people := 0.0
	for _, count := range now {
		people += count
	}
	if e.plan.Mixing.Density {
		people = 1
	}
	for c, exits := range e.exits {
		if now[c] == 0 || len(exits) == 0 {
			continue
		}
		var total, force float64
		e.rates = e.rates[:0]
		for _, t := range exits {
			if t.By != plan.Spontaneous {
				t.Rate *= now[t.By] / people
				force += t.Rate
			}
			total, e.rates = total+t.Rate, append(e.rates, t.Rate)
		}
		chance := e.stays[c]
		if force > 0 {
			chance = -math.Expm1(-total * e.plan.Continuous.Tick)
		}
		// Going backward, the first exit is left with the sum of its own rate alone.
		for i := 1; i < len(e.rates); i++ {
			e.rates[i] += e.rates[i-1]
		}
		for i, left := len(exits)-1, e.draws.binomial(now[c], chance); left > 0; i-- {
			moved := left
			if i > 0 {
				moved -= e.draws.binomial(left, e.rates[i-1]/e.rates[i])
			}
			next[c], left = next[c]-moved, left-moved
			if next[exits[i].To] += moved; exits[i].By != plan.Spontaneous {
				next[len(now)] += moved
				e.Cases += int64(moved)
			}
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
		into.Node[v].AddCity(e.arrivals[v]*plan.Fine, e.counts[(v+1)*e.width-1] > 0)
	}
	return nil
}

// routes shares a city's travelers out among its links, which it holds busiest first.
type routes struct {
	starts []uint32
	links  []link
}

type link struct {
	to int32
	// share is of the traffic on this link and the later ones.
	share float64
	// Walker's alias table: a traveler who draws this link keeps it with the chance keep, and else goes to other.
	keep  float64
	other int32
}

func newRoutes(p *plan.Plan) *routes {
	g := p.Graph
	r := &routes{g.Starts, make([]link, len(g.Neighbors))}
	for i, to := range g.Neighbors {
		r.links[i] = link{to: to, share: p.Cities.Rates[i]}
	}
	for v, leaving := range p.Cities.Leaving {
		links := r.links[g.Starts[v]:g.Starts[v+1]]
		slices.SortStableFunc(links, func(a, b link) int { return cmp.Compare(b.share, a.share) })
		var light, heavy []*link
		for i, later := len(links)-1, 0.0; i >= 0 && leaving > 0; i-- {
			l := &links[i]
			later += l.share
			if l.keep, l.other, l.share = l.share/leaving*float64(len(links)), links[0].to, l.share/max(later, math.SmallestNonzeroFloat64); l.keep < 1 {
				light = append(light, l)
			} else {
				heavy = append(heavy, l)
			}
		}
		for len(light) > 0 && len(heavy) > 0 {
			light[0].other, heavy[0].keep = heavy[0].to, heavy[0].keep-(1-light[0].keep)
			if light = light[1:]; heavy[0].keep < 1 {
				light, heavy = append(light, heavy[0]), heavy[1:]
			}
		}
	}
	return r
}

// send adds some travelers from a city to counts[destination*width]: one by one if they are few, and else
// by a binomial draw for each link.
func (r *routes) send(d *draws, city int, travelers float64, counts []float64, width int) {
	links := r.links[r.starts[city]:r.starts[city+1]]
	if travelers > float64(12*len(links)-12) {
		for i := 0; travelers > 0; i++ {
			taken := d.binomial(travelers, links[i].share)
			counts[int(links[i].to)*width] += taken
			travelers -= taken
		}
	}
	for range int(travelers) {
		drawn := d.uniform() * float64(len(links))
		l := &links[int(drawn)]
		to := l.other
		if drawn-float64(int(drawn)) < l.keep {
			to = l.to
		}
		counts[int(to)*width]++
	}
}
